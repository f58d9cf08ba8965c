"""A local search in the unit cube, for the highest of the least of many gains, under limits.

The least of smooth functions has ridges, on which simple methods stall. So each gain and each
excess gets its own quadratic, fitted to a small grid round the current point, and SLSQP finds the
best point of those within the grid's reach.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from .._numerics import progress
from .._numerics.arrays import Array, RealArray
from .quadratics import Quadratics
from .stencil import Shares, Stencil

MOST_STEPS = 24
USUAL_STEPS = 8

FALL = 1.0
"""dB. A step that ends so far below the best point is taken back."""

HOPE = 0.2
"""dB. What a climb may yet find, beyond the usual number of steps at its present pace."""

SAME_HILL = 0.1
"""Of each axis. A finite screen's survey seldom has finer steps."""

KEPT = 0.01
"""The share by which a first climb may pass the limits, and still be expected to meet them."""

BLIND = 200.0
"""dB. What a blind angle costs, which is more than the gain at any angle that can be asked for."""

NOISE = 0.02
"""The solver's, against the curved part of a quadratic at the end of its reach."""

REACHES = (5e-4, 0.25)
"""The least keeps the solver's error out of the slopes. Beyond the most, no quadratic fits."""


@dataclass(frozen=True)
class Trials:
    """Of some points, along the first axis."""

    gains: RealArray
    """(points, directions), in dB."""
    excesses: list[RealArray]
    """For each limit, (points, directions). Up to zero it is met."""
    blind: Array | bool = False
    """(points,): whether the gain is nil somewhere between the directions."""

    @property
    def violated(self) -> RealArray:
        """In all, by how much each point passes the limits."""
        shares = [np.log1p(np.maximum(values.max(axis=1), 0)) for values in self.excesses]
        return np.asarray(sum(shares, np.zeros(len(self.gains))))

    def merits(self, penalty: float) -> RealArray:
        """The worst gain, less `penalty` dB for passing a limit by about its own size."""
        merits = self.gains.min(axis=1) - penalty * self.violated - BLIND * self.blind
        return np.where(np.isnan(merits), -np.inf, merits)


@dataclass(frozen=True)
class Summit:
    point: RealArray
    merit: float
    violated: float


def climb(
    trials: Callable[[list[Shares]], Trials],
    start: RealArray,
    reach: RealArray,
    stencil: Stencil,
    penalty: float,
    enough: float,
    rivals: Sequence[Summit] = (),
) -> Summit:
    """Stops when a step promises less than `enough` dB, or it can add nothing to the `rivals`.

    Those are earlier climbs' tops. One that is further from the limits does not count.
    An axis with no `reach` stays fixed.
    """
    free, point, reach = reach > 0, start, reach.copy()
    best, last, resting = Summit(start, -np.inf, np.inf), np.zeros(len(start)), ~free
    before, promise = -np.inf, np.inf
    steps: list[tuple[RealArray, Trials]] = []
    for number in range(MOST_STEPS):
        grids = stencil.grids(point, reach, resting)
        with progress.portion(*(1 - 0.5 ** (np.array([number, number + 1]) * 3 / USUAL_STEPS))):
            tried = trials(grids)
        points = np.array([p for grid in grids for p in product(*grid)])
        steps = [(points, tried), *steps * stencil.lean]
        merit = float(tried.merits(penalty)[0])
        if merit > best.merit:
            best = Summit(point, merit, float(tried.violated[0]))
        elif best.merit == -np.inf:
            break
        elif merit < best.merit - FALL:
            point, reach, before = best.point, reach / 3, -np.inf
            continue
        if not free.any():
            break

        model = _fitted(steps, reach, resting)
        trust = 0.5 if merit < before - enough else 1  # the last quadratics misled
        borne_out = promise < enough or abs(merit - before - promise) < 10 * enough
        box = np.clip((np.array([[0], [1]]) - point)[:, free] / reach[free], -trust, trust)
        step = np.zeros(len(point))
        step[free], promise = model.best_step(box, penalty)

        moved = np.clip(point + step * reach, 0, 1)
        moved = np.where(np.minimum(moved, 1 - moved) < 1e-9, moved.round(), moved)
        on_edge = (moved == 0) | (moved == 1)
        held_back = (np.abs(step) > 0.9 * trust) & ~on_edge
        if borne_out and promise < enough * (0.1 if held_back.any() else 1):
            break
        hope = best.merit + USUAL_STEPS * max(promise, 0) + HOPE if number >= 2 else np.inf
        if any(
            rival.merit > (best.merit if np.abs(rival.point - point).max() < SAME_HILL else hope)
            for rival in rivals
            if rival.violated < max(KEPT, best.violated)
        ):
            break
        growth = _growth(step / trust, last, held_back)
        reach = np.where(free, np.clip(reach * growth * trust, *REACHES), 0)
        resting = ~free | (on_edge & (moved == point))
        point, last, before = moved, step, merit
    return best


def _growth(step: RealArray, last: RealArray, held_back: Array) -> RealArray:
    """Of each reach. On the way, it is to be some steps long. At the top it closes in."""
    if not held_back.any():
        return np.clip(np.abs(step), 0.3, 0.6)
    return np.where(held_back & (step * last < 0), 0.5, np.clip(3 * np.abs(step), 0.6, 2))


def _fitted(steps: list[tuple[RealArray, Trials]], reach: RealArray, resting: Array) -> Quadratics:
    """Round the first point of the first step. The others' points count by their nearness."""
    free, points = reach > 0, np.concatenate([points for points, _ in steps])
    apart = (points - points[0])[:, free]
    offsets, own = apart / reach[free], len(steps[0][0])
    # A quadratic misses by about its curved part, times the distance over half the cube.
    weights = 1 / (NOISE + 2 * np.linalg.norm(apart, axis=1) * (offsets**2).sum(axis=1))
    # The step's own points decide, and those off the axes only the mixed terms.
    weights[:own] = 1e6 * 0.03 ** np.count_nonzero(offsets[:own], axis=1)
    parts = zip(*([-tried.gains, *tried.excesses] for _, tried in steps), strict=True)
    return Quadratics(offsets, weights, ~resting[free], [np.concatenate(part) for part in parts])
