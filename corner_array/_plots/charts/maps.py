"""A result over two axes."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.patheffects import AbstractPathEffect, Stroke, TickedStroke
from matplotlib.ticker import FixedLocator, MaxNLocator, NullLocator, StrMethodFormatter

from ..._results import AXES, CASE_AXES, SCAN_AXES, WHOLE_AXES
from ..._runfile.dataset import kind_of
from ..._solver.numerics.arrays import RealArray
from ..._view.derived import GAINS, converted, form_of, split_name
from ..data.grating_lobes import grazing_orders, overshoot
from ..data.quantities import VSWR, Panel, Scale, zero_by_construction
from ..data.source import Source, fixed_values, swept_axes
from ..data.thinning import grid
from ..words.labels import axis_scale, minus, value_label
from .curves import usual_case, usual_index
from .ranges import GAIN_SPAN, LOBES_SPAN, floor_of, top_of, widened
from .rectangular import ANGLES, LINEAR_VSWR, VSWR_TICKS, angle_ticks, groove_ticks

MOST_BOUNDARIES = 60
"""More would hide the map."""

FEW_CELLS = 7
"""Along a side. Each then has a tick of its own, which says where it was solved."""

HIGHEST_VSWR = 10
"""Where the colours end, unless nearly all of the map is above it."""

_INNER = ("phi", "elevation", "t", "z", "cell", "port", "source")
_UNITS = {"1": "", "degree": "°", "ohm": "Ω", "ohm/wavelength": "{}", "1/wavelength": "1/λ"}


def panel_named(name: str, run: xr.Dataset, panels: Sequence[Panel]) -> Panel:
    """For --var. A stored result is drawn as in the other figures, and a form of one as it is."""
    result, suffix = split_name(name)
    usual = next((panel for panel in panels if panel.result == result), None)
    if suffix == "vswr":
        return VSWR
    form = form_of(run, name if suffix else f"{name}_abs")
    assert form
    if usual and (not suffix or (suffix == "db" and (result in GAINS or form.units == "dBi"))):
        return usual
    level, _, unit = form.units.rpartition(" re 1 ")
    unit = f"{level} against 1 {_UNITS.get(unit, unit)}" if level else _UNITS.get(unit, unit)
    scale = {"deg": Scale.PHASE, "db": Scale.LOBES}.get(suffix, Scale.FREE)
    scale = Scale.GAIN if suffix == "db" and result == "scan_pattern" else scale
    title = form.long_name.partition(";")[0].removesuffix(", whose square is the gain")
    panel = Panel(result, f"{title} ({unit})" if unit else title, partial(converted, form), scale)
    if usual and suffix in ("db", "abs"):  # their worst is the result's
        return replace(panel, worst=usual.worst, worst_port=usual.worst_port)
    return panel


def map_axes(panel: Panel, run: xr.Dataset) -> list[str]:
    """Across and up: the result's own axes first, then the two planes of scan, then the rest."""
    swept = [axis for axis in swept_axes(run) if axis in panel.axes(run)]
    inner = [axis for axis in _INNER if axis in panel.axes(run) and run.sizes[axis] > 1]
    first = ("phi0", "elevation0", "frequency")
    return (inner + sorted(swept, key=lambda axis: [axis != name for name in first]))[:2]


def held_index(source: Source, panels: Sequence[Panel], drawn: Sequence[str]) -> dict[str, int]:
    """Where the other axes are held. A map of reflection is not held where the feed is matched."""
    run = source.data
    index = {a: usual_index(run, a) for p in panels for a in p.axes(run) if a not in CASE_AXES}
    index = {axis: i for axis, i in index.items() if axis not in drawn} | usual_case(run, drawn)
    if any(zero_by_construction(panel, [(source, run.isel(index))]) for panel in panels):
        for axis in index.keys() & SCAN_AXES:
            index[axis] = int(np.abs(run[axis].values - float(run[axis][index[axis]])).argmax())
    return {axis: index[axis] for axis in AXES if axis in index}


def worst_note(source: Source, panel: Panel, index: dict[str, int]) -> list[str]:
    """Where the worst case is, if it is not on this map."""
    held = [axis for axis in index if axis in CASE_AXES and source.data.sizes[axis] > 1]
    worst = panel.worst(source) if panel.worst and held else None
    if not worst or all(worst.index[axis] == index[axis] for axis in held):
        return []
    case = source.data.isel(worst.index)
    return [f"the {worst.words} is at " + ", ".join(value_label(case, axis) for axis in held)]


def draw_map(
    axes: Axes, panel: Panel, source: Source, data: xr.Dataset, drawn: Sequence[str]
) -> list[str]:
    """Returns notes of what the map leaves out."""
    across, up = drawn
    (x_factor, x_title), (y_factor, y_title) = (axis_scale(source, data[a]) for a in drawn)
    x, y, values, thinned = grid(panel, data, across, up)
    norm, extend = _colour_range(panel, values)
    # Infinite values would be left blank, as if they were unsolved.
    values = np.where(np.isinf(values), np.clip(values, norm.vmin, norm.vmax), values)
    colours = {Scale.VSWR: "viridis_r", Scale.PHASE: "twilight"}.get(panel.scale, "viridis")
    mesh = axes.pcolormesh(
        x / x_factor,
        y / y_factor,
        values,
        shading="nearest",
        norm=norm,
        cmap=colours,
        rasterized=True,
    )
    assert axes.figure
    bar = axes.figure.colorbar(mesh, ax=axes, label=panel.title, extend=extend)
    if isinstance(norm, LogNorm):
        bar.ax.yaxis.set_minor_locator(NullLocator())
        bar.set_ticks(FixedLocator([*VSWR_TICKS, 200, 500, 1000]))
        bar.ax.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.set(xlabel=x_title, ylabel=y_title)
    axes.grid(visible=False)
    for name, axis, limit, middles in (
        (across, axes.xaxis, axes.set_xlim, x / x_factor),
        (up, axes.yaxis, axes.set_ylim, y / y_factor),
    ):
        if name in ("port", "source") and 1 < source.rows < len(middles) / 2:
            axis.set_major_locator(groove_ticks(source, middles))
        elif len(middles) <= FEW_CELLS:
            axis.set_ticks(middles, [minus(f"{value:.6g}") for value in middles])
        elif name in WHOLE_AXES:
            axis.set_major_locator(MaxNLocator(integer=True))
        elif name in ANGLES:
            axis.set_major_locator(angle_ticks(float(np.ptp(axis.get_view_interval()))))
        if name in ("phi", "elevation"):
            limit(data[name].values.min(), data[name].values.max())
    notes = [thinned] if thinned else []
    if not np.isfinite(values).any():
        axes.text(0.5, 0.5, "no values here (NaN)", ha="center", transform=axes.transAxes)
    if not source.kind.finite:
        notes += _draw_boundaries(axes, data, {across: x, up: y}, (x_factor, y_factor))
    return notes


def _colour_range(panel: Panel, values: RealArray) -> tuple[Normalize, str]:
    """With the end of the colour bar past which some values lie."""
    top = top_of([values])
    if top is None:
        return Normalize(1, 2), "neither"
    low = float(values[np.isfinite(values)].min())
    if panel.scale is Scale.PHASE:
        return Normalize(-180, 180), "neither"
    if panel.scale is Scale.VSWR:
        top = min(top, max(HIGHEST_VSWR, 3 * low))
        norm = LogNorm(1, top) if top > LINEAR_VSWR else Normalize(1, max(top, 1.01))
        return norm, "max" if np.any(values > top) else "neither"
    if panel.scale is Scale.GAIN:
        low = max(low, top - GAIN_SPAN)
    elif panel.scale is Scale.LOBES:
        strongest = values[np.nan_to_num(values, nan=-np.inf).max(axis=1).argmax()]
        low = max(low, floor_of([strongest], LOBES_SPAN, lobes=True))
    low, top = widened(low, top, panel.scale)
    return Normalize(low, top), "min" if np.any(values < low) else "neither"


def _draw_boundaries(
    axes: Axes, data: xr.Dataset, drawn: dict[str, RealArray], factors: tuple[float, float]
) -> list[str]:
    """On a grid of their own, so that they are as true on a coarse map as on a fine one."""
    x, y = (np.linspace(values.min(), values.max(), 200) for values in drawn.values())
    case = fixed_values(data) | dict(zip(drawn, np.meshgrid(x, y), strict=True))
    orders = list(islice(grazing_orders(case), MOST_BOUNDARIES + 1))
    count, width = 0, 1.1 if len(orders) < 12 else 0.5
    # White edged with black shows on every colour. A contour has the higher values on its left.
    styles: tuple[dict[str, Any], ...] = ({"linewidth": 2.3 * width, "foreground": "black"}, {})
    effects: list[AbstractPathEffect] = [
        effect
        for style in styles
        for effect in (Stroke(**style), TickedStroke(angle=-90, spacing=14, length=0.3, **style))
    ]
    for order in orders[:MOST_BOUNDARIES]:
        values = np.broadcast_to(overshoot(case, *order), (len(y), len(x)))
        if values.min() < 0 < values.max():
            count += 1
            axes.contour(
                x / factors[0],
                y / factors[1],
                values,
                [0],
                colors="white",
                linewidths=width,
            ).set_path_effects(effects)
    if count:
        label = f"boundary of {kind_of(data).lobes} (Wood anomaly), ticked on their side"
        axes.plot([], [], color="white", linewidth=width, path_effects=effects, label=label)
    many = len(orders) > MOST_BOUNDARIES
    return [f"boundaries of the {MOST_BOUNDARIES} lowest orders only"] if many else []
