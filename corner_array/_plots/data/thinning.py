"""The points of a curve or a map: fewer than a run has, with its peaks and with its holes."""

import math

import numpy as np
import xarray as xr

from ..._numerics.arrays import Array, RealArray
from ..._tables.holes import holes
from .quantities import Panel, Scale
from .source import blocks

MOST_GROUPS = 4000
"""Along a curve: several to a pixel."""

MOST_CELLS = 400
"""Along each side of a map: fewer than its pixels, so that drawing it drops none."""


def _broken(x: Array, y: Array, even: Array, axis: int = 0) -> tuple[RealArray, Array]:
    """With NaN one step into each hole, from both its ends. `even` is x, or every so many of it."""
    (starts,), steps = np.nonzero(jumps := holes(even)), np.diff(even)
    step = steps[~jumps].min(initial=np.ptp(even))
    blanks = np.column_stack([even[starts] + step, even[starts + 1] - step]).ravel()
    places = np.searchsorted(x, blanks)
    return np.insert(x.astype(float), places, blanks), np.insert(y, places, np.nan, axis)


def trace(panel: Panel, data: xr.Dataset, along: str) -> tuple[RealArray, Array]:
    """x and y of a curve. Of a long one, each group of points keeps its highest and lowest."""
    if along not in data[panel.result].dims:  # one point on a Smith chart, beside a curve
        return np.zeros(1), panel.read(data).values.reshape(1)
    width = -(-data.sizes[along] // MOST_GROUPS)
    even = data.isel({along: slice(None, None, width if width > 2 else 1)})
    if width <= 2 or panel.scale is Scale.SMITH:
        return _broken(even[along].values, panel.read(even).values, even[along].values)
    xs, ys = [], []
    for _, block in blocks(data, {along: width}, data[panel.result].size // data.sizes[along]):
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
    return _broken(np.concatenate(xs), np.concatenate(ys), even[along].values)


def grid(
    panel: Panel, data: xr.Dataset, across: str, up: str
) -> tuple[RealArray, RealArray, RealArray, str]:
    """x, y and the values (y, x) of a map, with words for what a cell holds if it is thinned."""
    widths = {axis: -(-data.sizes[axis] // MOST_CELLS) for axis in (up, across)}
    lowest = panel.scale is Scale.GAIN or panel.name == "isolation_db"
    which = "first" if panel.scale is Scale.PHASE else "lowest" if lowest else "highest"
    y, x = (_middles(data[axis], width) for axis, width in widths.items())
    cells, depth = np.empty((len(y), len(x))), data[panel.result].size // data.sizes[up]
    for box, block in blocks(data, widths, depth // data.sizes[across]):
        values = panel.read(block).transpose(up, across).values
        for number, width in enumerate(widths.values()):
            starts = np.arange(0, values.shape[number], width)
            keep = np.fmin if which == "lowest" else np.fmax
            first = which == "first"
            values = values.take(starts, number) if first else keep.reduceat(values, starts, number)
        row, column = (box[axis].start // width for axis, width in widths.items())
        cells[row : row + len(values), column : column + values.shape[1]] = values
    y, cells = _broken(y, cells, y)
    x, cells = _broken(x, cells, x, 1)
    count = math.prod(widths.values())
    return x, y, cells, f"each cell shows the {which} of {count:,} values" if count > 1 else ""


def _middles(axis: xr.DataArray, width: int) -> Array:
    """Stored values, so that none lies in a hole."""
    return axis[np.minimum(np.arange(0, len(axis), width) + width // 2, len(axis) - 1)].values
