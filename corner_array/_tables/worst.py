"""What makes a result's value bad, and the worst value along some axes."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from .._numerics.arrays import Array
from .._results.results import Worst
from .._solver.problems.problem import Status
from .derived import row_of
from .selection import blocks

BLOCK_VALUES = 1 << 18
"""Of one result, read at a time: 4 MB if they are complex."""

EQUAL = 1e-9
"""Against their size: values that symmetry makes equal differ by less."""

WIRE_AXES = ("port", "element", "cell")


def worst_rule(run: xr.Dataset, source: str) -> Worst:
    rule = row_of(run, source).worst
    return Worst.LEAST_RESISTIVE if rule is Worst.MISMATCHED and "reflection" not in run else rule


def _clearly_worse(badness: Array, other: Array) -> Array:
    with np.errstate(invalid="ignore"):
        return np.asarray((badness > other) & ~np.isclose(badness, other, EQUAL, 0))


def first_worst(badness: Array) -> Array:
    """The index along the last axis. Rounding does not choose among those that are equal."""
    return np.asarray(_clearly_worse(badness.max(-1, keepdims=True), badness).argmin(-1))


def _spread(variable: xr.Variable, like: xr.Variable) -> Array:
    return np.asarray(variable.set_dims(dict(like.sizes)).values)


def _badness(part: xr.Dataset, source: str, stored: xr.Variable, over: Collection[str]) -> Array:
    """Larger is worse. It is inf where there is no value, and only there."""
    values: Array = stored.values
    badness: Array
    match rule := worst_rule(part, source):
        case Worst.LEAST:
            badness = -np.abs(values)
        case Worst.MOST | Worst.OFF_ZERO:
            badness = np.abs(values)
        case Worst.MISMATCHED:
            badness = np.abs(_spread(part.variables["reflection"], stored))
        case Worst.LEAST_RESISTIVE:
            badness = -values.real
        case Worst.OFF_AIM | Worst.OFF_TILT:
            aim = part.variables["phi0" if rule is Worst.OFF_AIM else "elevation0"]
            badness = np.abs((values - _spread(aim, stored) + 180) % 360 - 180)
    badness = np.asarray(np.nan_to_num(badness.astype(float), nan=np.inf))
    status = part.variables["status"]
    if source == "status" or not set(status.dims) <= set(stored.dims):
        return badness
    if any(axis in over and axis in stored.dims for axis in WIRE_AXES):
        badness[np.isinf(badness)] = -np.inf  # an undriven wire has no active impedance
    return np.where(_spread(status, stored) >= Status.WIRE_TOUCHES_METAL, np.inf, badness)


@dataclass(frozen=True)
class WorstValues:
    values: xr.Variable
    badness: xr.Variable
    places: dict[str, xr.Variable]
    """Where they are, on each axis that was reduced."""


def worst_over(run: xr.Dataset, source: str, over: Collection[str]) -> WorstValues:
    """A stored result's worst values along the axes `over`.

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
        found += places(part, list(reduced), first_worst(badness)).values()
        if held:
            better = [found[1] > held[1]] * 2 + [_clearly_worse(found[1], held[1])] * len(reduced)
            found = [np.where(*choice) for choice in zip(better, found, held, strict=True)]
        held = found
    held[1] = np.where(np.isinf(held[1]), np.inf, held[1])
    values, worst, *where = (xr.Variable(kept, part) for part in held)
    return WorstValues(values, worst, dict(zip(reduced, where, strict=True)))


def places(run: xr.Dataset, axes: Sequence[str], index: Array) -> dict[str, Array]:
    """The axes' values at an index into all of them together, in C order."""
    indices = np.unravel_index(index, [run.sizes[axis] for axis in axes]) if axes else ()
    return {axis: run[axis].values[i] for axis, i in zip(axes, indices, strict=True)}
