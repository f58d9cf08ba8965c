"""The survey: every screen of a grid, from whose peaks the climbs start."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import islice, product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._numerics.arrays import Array, RealArray
from .climb import Summit
from .ground import Ground, Peak, distinct
from .models import model_of
from .stencil import Shares

PENALTY = 3.0
"""dB for passing a limit by its own size. It is mild, since a grid may miss a narrow window that a
climb will find."""

OUTCLASSED = 3.0
"""dB below the survey's best, from where no climb starts."""

NARROW = 1.1
"""A finite screen is surveyed in the middle of a band whose ends are within this factor."""

NEAR_METAL = 3
"""Times the least clearance. Lower wires are surveyed apart, or they would slow the whole batch."""


def tasks(ground: Ground) -> list[Callable[[], RealArray]]:
    """One for each shape of the metal, of the screens as they are meant."""
    meant = replace(ground.scan, b_errors=np.zeros(1), length_errors=np.zeros(1))
    if ground.region.goal.kind.finite and meant.frequencies[-1] < NARROW * meant.frequencies[0]:
        meant = replace(meant, frequencies=meant.frequencies.mean(keepdims=True))
    pairs = zip(ground.shares, ground.region.dear, strict=True)
    choices = [list(values[:, None]) if dear else [values] for values, dear in pairs]
    return [partial(_surveyed, replace(ground, scan=meant), one) for one in product(*choices)]


def _surveyed(ground: Ground, shares: Shares) -> RealArray:
    """Each screen's merit, and by how much it passes the limits."""
    goal, grid = ground.region.goal, ground.region.grid(shares)
    groove = goal.shape.groove({name: values[-1] for name, values in grid.items()})
    near = groove.clearance(grid["b"]) < NEAR_METAL * model_of(goal).least_clearance
    axis, found = list(grid).index("b"), np.empty((*map(len, shares), 2))
    for some in filter(np.any, (near, ~near)):
        part = [*shares[:axis], shares[axis][some], *shares[axis + 1 :]]
        tried = ground.trials([part], offsets=())
        pairs = np.stack([tried.merits(PENALTY), tried.violated], axis=-1)
        found[(slice(None),) * axis + (some,)] = pairs.reshape(*map(len, part), 2)
    return found


def starts(grounds: list[Ground], surveys: list[RealArray]) -> list[Peak]:
    """The highest local maxima, and the best screen of those that are nearest to the limits."""
    maxima: list[Peak] = []
    safest: list[Peak] = []
    rest = iter(surveys)
    for ground in grounds:
        shapes = ground.counts[ground.region.dear].prod()
        survey = np.reshape(list(islice(rest, shapes)), (*ground.counts, 2))
        merits, violated = survey[..., 0], survey[..., 1]
        around = np.pad(merits, 1, constant_values=-np.inf)
        for axis in range(merits.ndim):
            around = sliding_window_view(around, 3, axis).max(axis=-1)
        solved = merits > -np.inf
        safety = np.lexsort((-merits[solved], violated[solved]))
        maxima += (_peak(ground, survey, at) for at in np.argwhere(solved & (merits == around)))
        safest += (_peak(ground, survey, at) for at in np.argwhere(solved)[safety[:1]])
    if not maxima:
        return []
    maxima.sort(key=lambda peak: -peak.summit.merit)
    count = model_of(grounds[0].region.goal).effort.starts
    least = maxima[0].summit.merit - OUTCLASSED
    safe = min(safest, key=lambda peak: (peak.summit.violated, -peak.summit.merit))
    return distinct([*(peak for peak in maxima[:count] if peak.summit.merit > least), safe])


def _peak(ground: Ground, survey: RealArray, index: Array) -> Peak:
    point = np.array([values[at] for values, at in zip(ground.shares, index, strict=True)])
    return Peak(ground, Summit(point, *survey[tuple(index)].tolist()))
