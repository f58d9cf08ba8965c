"""Fewer points than a run has, without losing its peaks."""

import math
from collections.abc import Sequence

import numpy as np
import xarray as xr

from ..._solver.numerics.arrays import Array, RealArray
from .quantities import Panel, Scale
from .source import blocks, in_order

MOST_GROUPS = 4000
"""Along a curve: several to a pixel."""

MOST_CELLS = 400
"""Along each side of a map: fewer than its pixels, so that drawing it drops none."""


def _depth(panel: Panel, data: xr.Dataset, axes: Sequence[str]) -> int:
    return data[panel.result].size // math.prod(data.sizes[axis] for axis in axes)


def trace(panel: Panel, data: xr.Dataset, along: str) -> tuple[RealArray, Array]:
    """x and y of a curve. Of a long one, each group of points keeps its highest and lowest."""
    if along not in data[panel.result].dims:  # one point on a Smith chart, beside a curve
        return np.zeros(1), panel.read(data).values.reshape(1)
    data, width = in_order(data, along), -(-data.sizes[along] // MOST_GROUPS)
    if width <= 2 or panel.scale is Scale.SMITH:
        data = data.isel({along: slice(None, None, width)}) if width > 2 else data
        return data[along].values, panel.read(data).values
    xs, ys = [], []
    for _, block in blocks(data, {along: width}, _depth(panel, data, [along])):
        y = panel.read(block).values
        groups = np.pad(y, (0, -len(y) % width), "edge").reshape(-1, width)
        unknown, starts = np.isnan(groups), np.arange(0, len(y), width)
        places = (
            np.where(unknown, np.inf, groups).argmin(axis=1),
            np.where(unknown, -np.inf, groups).argmax(axis=1),
            unknown.argmax(axis=1),  # so that a gap stays one
        )
        kept = np.unique(np.append(starts + np.array(places), [0, len(y) - 1]))
        xs.append(block[along].values[kept])
        ys.append(y[kept])
    return np.concatenate(xs), np.concatenate(ys)


def grid(
    panel: Panel, data: xr.Dataset, across: str, up: str
) -> tuple[RealArray, RealArray, RealArray, str]:
    """x, y and the values (y, x) of a map, with words for what a cell holds if it is thinned."""
    data = in_order(in_order(data, across), up)
    widths = {axis: -(-data.sizes[axis] // MOST_CELLS) for axis in (up, across)}
    which = {Scale.GAIN: "lowest", Scale.PHASE: "first"}.get(panel.scale, "highest")
    cells = np.empty([-(-data.sizes[axis] // width) for axis, width in widths.items()])
    for box, block in blocks(data, widths, _depth(panel, data, [up, across])):
        values = panel.read(block).transpose(up, across).values
        for number, width in enumerate(widths.values()):
            starts = np.arange(0, values.shape[number], width)
            keep = np.fmin if which == "lowest" else np.fmax
            first = which == "first"
            values = values.take(starts, number) if first else keep.reduceat(values, starts, number)
        row, column = (box[axis].start // width for axis, width in widths.items())
        cells[row : row + len(values), column : column + values.shape[1]] = values
    y, x = (_middles(data[axis], width) for axis, width in widths.items())
    count = math.prod(widths.values())
    return x, y, cells, f"each cell shows the {which} of {count:,} values" if count > 1 else ""


def _middles(axis: xr.DataArray, width: int) -> RealArray:
    starts = np.arange(0, len(axis), width)
    ends = np.minimum(starts + width, len(axis)) - 1
    return np.asarray((axis[starts].values + axis[ends].values) / 2)
