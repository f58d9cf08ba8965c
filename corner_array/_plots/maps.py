"""A result over two swept axes."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from .._errors import InputError
from .._results import AXES
from .._runfile.dataset import kind_of
from .._view.selection import find_result
from . import panels as p
from .curves import axis_scale, in_wavelengths, swept_axes, thinned, usual_index, value_labels
from .panels import Panel

MOST_CELLS = 600
"""Along each side of a map."""

_PANELS = (
    p.GAIN,
    p.SCAN,
    p.EFFICIENCY,
    p.DIRECTIVITY,
    p.REFLECTION,
    p.RESISTANCE,
    p.AMPLITUDE,
    p.ELEMENT,
    p.PATTERN,
    p.CURRENT,
    p.ERROR,
)
"""The first that a run has is its default."""


def _magnitude(result: xr.DataArray) -> Panel:
    title, units = str(result.name).replace("_", " "), result.attrs["units"]
    title = f"|{title}|" if result.dtype.kind == "c" else title
    return Panel(str(result.name), title if units == "1" else f"{title} ({units})")


def draw_map(figure: Figure, run: xr.Dataset, variable: str | None) -> None:
    name = find_result(run, variable) if variable else None
    panel = next(
        (panel for panel in _PANELS if panel.result in run and name in (None, panel.result)), None
    ) or _magnitude(run[name])
    dimensions = run[panel.result].dims
    swept = [axis for axis in swept_axes(run) if axis in dimensions]
    inner = [a for a in ("phi", "t", "cell", "source") if a in dimensions and run.sizes[a] > 1]
    axes_used = (inner + sorted(swept, key=lambda a: (a != "phi0", a != "frequency")))[:2]
    if len(axes_used) < 2:
        raise InputError(
            f"a map needs two swept axes, and this run has {len(axes_used)}. "
            "Sweep another, or choose another --kind and no --var."
        )
    held = [axis for axis in AXES if axis in dimensions and axis not in axes_used]
    data = run.isel({axis: usual_index(run, axis) for axis in held})
    for axis in axes_used:
        data = thinned(data, axis, MOST_CELLS)
    (x_factor, x_title), (y_factor, y_title) = (axis_scale(data[axis]) for axis in axes_used)
    x, y = data[axes_used[0]].values / x_factor, data[axes_used[1]].values / y_factor
    values = panel.convert(data[panel.result].compute().transpose(*axes_used[::-1]).values)

    axes = figure.add_subplot()
    top = np.fmax.reduce(values, axis=None)
    clipped = bool(panel.span and np.any(values < top - panel.span))
    lowest = top - panel.span if clipped and panel.span else None
    mesh = axes.pcolormesh(x, y, values, shading="nearest", vmin=lowest, rasterized=True)
    figure.colorbar(mesh, label=panel.title, extend="min" if clipped else "neither")
    axes.set(xlabel=x_title, ylabel=y_title)
    axes.grid(visible=False)
    notes = [*value_labels(data, held), *p.caveats([panel], [run], [data])]
    axes.set_title(", ".join(notes), fontsize="medium")

    if not kind_of(run).finite:
        # A grating lobe appears where d (1 + |sin phi0|) passes a whole number.
        sine = np.abs(np.sin(np.radians(data["phi0"].variable)))
        sizes = {axis: data.sizes[axis] for axis in axes_used[::-1]}
        reach = (in_wavelengths(data, "d").variable * (1 + sine)).set_dims(sizes).values
        if levels := [k for k in range(1, 41) if reach.min() < k < reach.max()]:
            axes.contour(x, y, reach, levels, colors="#D55E00", linestyles="--", linewidths=1.5)
            line = Line2D([], [], color="#D55E00", linestyle="--")
            label = "grating-lobe boundary (Wood anomaly)"
            figure.legend([line], [label], loc="outside lower center", frameon=False)
