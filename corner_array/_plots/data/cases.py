"""The cases that a figure shows when it cannot show them all: the usual one, and the worst."""

import math
from collections.abc import Callable, Sequence

import numpy as np
import xarray as xr

from ..._keys import CASE_AXES, SCAN_AXES
from ..._numerics.arrays import RealArray
from ..._results.results import RESULTS, Worst
from ..._tables.selection import axis_bounds, nearest
from .levels import covers_every_lobe
from .source import Source, blocks, case_axes

MOST_SEARCHED = 20_000_000
"""Values of stored patterns that are searched for side lobes: about a second."""

Index = dict[str, int]
Criterion = Callable[[Source], tuple[str, Index] | None]
"""Gives words for the worst case, and its place along the case axes and any ports."""


def highest(data: xr.Dataset, result: str, badness: Callable[[xr.Dataset], RealArray]) -> Index:
    """The case where `badness`, which has a block's case axes first, is highest. NaN is no case."""
    axes = [axis for axis in (*CASE_AXES, "input") if axis in data[result].dims]
    depth = data[result].size // math.prod(data.sizes[axis] for axis in axes)
    most, found = -np.inf, {}
    for box, block in blocks(data, dict.fromkeys(axes, 1), depth):
        values = np.nan_to_num(badness(block), nan=-np.inf, neginf=-np.inf)
        if values.max() > most:
            most, place = values.max(), np.unravel_index(values.argmax(), values.shape)
            found = {axis: box[axis].start + int(i) for axis, i in zip(axes, place, strict=False)}
            if data[result].dims[-1] == "port":
                found["port"] = int(place[-1])
    return found


def usual_index(source: Source, axis: str) -> int:
    """Where an axis is held: broadside, the main order, or else the middle."""
    values, sweep = source.data[axis], source.sweep
    if axis in ("port", "source", "element") and source.dipoles:
        middle = (sweep.cells - 1) // 2 * sweep.rows + (sweep.rows - 1) // 2
        is_connector = sweep.join and axis != "element"
        return nearest(values, 0 if is_connector else middle * (2 if sweep.crossed else 1))
    if axis in (*SCAN_AXES, "order", "order_z", "phi", "elevation"):
        return nearest(values, 0)
    return (len(values) - 1) // 2


def usual_case(source: Source, free: Sequence[str] = ()) -> Index:
    """Where the case axes but the `free` ones are held. Failing that, the nearest solved case."""
    run = source.data
    index = {axis: usual_index(source, axis) for axis in case_axes(run) if axis not in free}
    if "status" not in run or run["status"].isel(index).values.min() <= 1:
        return index

    def nearness(block: xr.Dataset) -> RealArray:
        score = xr.where(block["status"].variable > 1, np.nan, 0)
        for axis, usual in index.items():
            span = np.ptp(axis_bounds(run[axis])) or 1
            score = score - abs(block[axis].variable - float(run[axis][usual])) / span
        return np.asarray(score.values)

    solved = highest(run, "status", nearness)
    return {axis: solved.get(axis, usual) for axis, usual in index.items()}


def _by_size(result: str, sign: int, words: str) -> Criterion:
    def find(source: Source) -> tuple[str, Index] | None:
        def badness(block: xr.Dataset) -> RealArray:
            size = abs(block[result].variable).astype("f4").astype(float)  # rounding picks no case
            if not source.kind.finite:  # at the horizon every case is as bad as can be
                size = size.where(abs(block["phi0"].variable) < 90)
            # Of mirror images, the one to the positive side, where curves are picked.
            sides = sum(np.sign(block[axis].variable) for axis in SCAN_AXES if axis in block.dims)
            return np.asarray((size * (sign + 1e-9 * sides)).values)

        index = highest(source.data, result, badness) if result in source.data else {}
        return (words, index) if index else None

    return find


def worst_case(result: str, words: str = "") -> Criterion | None:
    """By the result's row, if that ranks its values by size."""
    row = RESULTS[result]
    sign = {Worst.LEAST: -1, Worst.MOST: 1}.get(row.worst)
    if not sign or row.axes:
        return None
    return _by_size(result, sign, words or f"{'least' if sign < 0 else 'most'} {row.label}")


LEAST_GAIN = _by_size("gain", -1, "least gain")
LEAST_DIRECTIVITY = _by_size("directivity", -1, "least directivity")
MOST_REFLECTION = _by_size("reflection", 1, "most reflection")


def _sampled_side_lobes(block: xr.Dataset) -> RealArray:
    """The highest maximum of the stored pattern but the one nearest phi0, over that one."""
    phi, first = np.unique(block["phi"].values % 360, return_index=True)
    size = np.abs(block["pattern"].values[..., first])
    tops = (size > np.roll(size, 1, -1)) & (size >= np.roll(size, -1, -1))
    away = np.abs((phi - block["phi0"].values[:, None] + 180) % 360 - 180)
    beam = np.where(tops, away, np.inf).argmin(axis=-1)[..., None]
    np.put_along_axis(tops, beam, False, axis=-1)
    return np.asarray((size * tops).max(axis=-1) / np.take_along_axis(size, beam, -1)[..., 0])


def worst_side_lobe(source: Source) -> tuple[str, Index] | None:
    """A run that did not save `side_lobe` has its patterns searched, if they hold every lobe."""
    if "side_lobe" in source.data:
        return _by_size("side_lobe", 1, "worst side lobe")(source)
    searched = "pattern" in source.data and source.data["pattern"].size <= MOST_SEARCHED
    if searched and covers_every_lobe(source, whole := source.whole_at(source.data)):
        index = highest(whole, "pattern", _sampled_side_lobes)
        return ("worst side lobe", index) if index else None
    return LEAST_GAIN(source) or LEAST_DIRECTIVITY(source)
