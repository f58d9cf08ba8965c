"""What makes a result's value bad, and the worst value along some axes."""

import math
from collections.abc import Collection
from enum import Enum

import numpy as np
import xarray as xr

from .._solver.numerics.arrays import Array
from .._solver.problems.problem import Status
from .derived import GAINS, PATTERNS
from .selection import blocks

BLOCK_VALUES = 1 << 18
"""Of one result, read at a time: 4 MB if they are complex."""

WIRE_AXES = ("port", "cell")


class Worst(Enum):
    """Which value is the worst. The text takes the results' names."""

    LEAST = "the least {}"
    MOST = "the largest {}"
    MISMATCHED = "{} where |reflection| is largest"
    LEAST_RESISTIVE = "{} where its real part is least"
    OFF_AIM = "the {} farthest from phi0"


_WANTED = (*GAINS, *PATTERNS, "amplitude", "efficiency", "front_to_back")


def worst_rule(run: xr.Dataset, source: str) -> Worst:
    """Complex values are compared by their size."""
    if source == "impedance":
        return Worst.MISMATCHED if "reflection" in run else Worst.LEAST_RESISTIVE
    if source == "beam_angle":
        return Worst.OFF_AIM
    return Worst.LEAST if source in _WANTED else Worst.MOST


def _spread(variable: xr.Variable, like: xr.Variable) -> Array:
    return np.asarray(variable.set_dims(dict(like.sizes)).values)


def _badness(part: xr.Dataset, source: str, stored: xr.Variable, over: Collection[str]) -> Array:
    """Larger is worse. It is inf where there is no value, and only there."""
    values: Array = stored.values
    badness: Array
    match worst_rule(part, source):
        case Worst.LEAST:
            badness = -np.abs(values)
        case Worst.MOST:
            badness = np.abs(values)
        case Worst.MISMATCHED:
            badness = np.abs(_spread(part.variables["reflection"], stored))
        case Worst.LEAST_RESISTIVE:
            badness = -values.real
        case Worst.OFF_AIM:
            badness = np.abs((values - _spread(part.variables["phi0"], stored) + 180) % 360 - 180)
    badness = np.asarray(np.nan_to_num(badness.astype(float), nan=np.inf))
    status = part.variables["status"]
    if source == "status" or not set(status.dims) <= set(stored.dims):
        return badness
    if any(axis in over and axis in stored.dims for axis in WIRE_AXES):
        badness[np.isinf(badness)] = -np.inf  # an undriven wire has no active impedance
    return np.where(_spread(status, stored) >= Status.WIRE_TOUCHES_METAL, np.inf, badness)


def worst_over(
    run: xr.Dataset, source: str, over: Collection[str]
) -> tuple[xr.Variable, xr.Variable]:
    """A stored result's worst values along the axes `over`, and their badness.

    A case that was not solved is worse than any other, so its NaN is kept.
    """
    sizes = {str(axis): size for axis, size in run.variables[source].sizes.items()}
    kept = [axis for axis in sizes if axis not in over]
    reduced = {axis: size for axis, size in sizes.items() if axis in over}
    shape = tuple(sizes[axis] for axis in kept)
    held: list[Array] = []
    for block in blocks(reduced, max(1, BLOCK_VALUES // math.prod(shape))):
        part = run.isel(block)
        stored = part.variables[source].compute().transpose(*kept, *reduced)
        badness = _badness(part, source, stored, over).reshape(*shape, -1)
        index = badness.argmax(-1)[..., None]
        found = [
            np.take_along_axis(values, index, -1)[..., 0]
            for values in (stored.values.reshape(*shape, -1), badness)
        ]
        if held:
            found = [np.where(found[1] > held[1], *pair) for pair in zip(found, held, strict=True)]
        held = found
    return xr.Variable(kept, held[0]), xr.Variable(
        kept, np.where(np.isinf(held[1]), np.inf, held[1])
    )
