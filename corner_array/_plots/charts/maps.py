"""A result over two axes."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.patheffects import AbstractPathEffect, Stroke, TickedStroke

from ..._keys import CASE_AXES, SCAN_AXES
from ..._numerics.arrays import RealArray
from ..._results.table import AXES
from ..._tables.derived import GAINS, form_of, split_name
from ..data.cases import Index, usual_case, usual_index, worst_case
from ..data.grating_lobes import grazing_orders, lattice, overshoot
from ..data.quantities import S11, VSWR, Panel, Scale, zero_by_construction
from ..data.source import Case, Source, swept_axes
from ..data.thinning import grid
from ..words.labels import axis_scale, value_label
from .marks import blind_places
from .ranges import (
    DEEPEST_S11,
    GAIN_SPAN,
    LEAST_VSWR,
    LOBES_SPAN,
    POLAR_SPAN,
    floor_of,
    top_of,
    widened,
)
from .rectangular import LINEAR_VSWR, set_ticks, set_vswr_ticks
from .traces import say_if_empty

MOST_BOUNDARIES = 60
"""More would hide the map."""

FEW_CELLS = 7
"""Along a side. Each then has a tick of its own, which says where it was solved."""

HIGHEST_VSWR = 10
"""Where the colours end, unless nearly all of the map is above it."""

COUNTED_AXES = ("cell", "element", "port", "source")
_INNER = ("phi", "elevation", "t", "z", *COUNTED_AXES)
_UNITS = {"1": "", "degree": "°", "ohm": "Ω", "ohm/wavelength": "{}", "1/wavelength": "1/λ"}


def panel_named(name: str, source: Source, panels: Sequence[Panel]) -> Panel:
    """For --var. A stored result is drawn as in the other figures, and a form of one as it is."""
    result, suffix = split_name(name)
    usual = next((panel for panel in panels if panel.result == result), None)
    same = next((panel for panel in (VSWR, S11, *panels) if panel.name == name), None)
    if same and not same.against and same.then is np.asarray:  # else the form asks for plain values
        return same
    name = name if suffix or source.data[name].dtype.kind != "c" else f"{name}_abs"
    form = form_of(source.data, name)
    assert form
    if usual and (not suffix or (suffix == "db" and (result in GAINS or form.units == "dBi"))):
        return usual
    level, _, unit = form.units.rpartition(" re 1 ")
    unit = f"{level} against 1 {_UNITS.get(unit, unit)}" if level else _UNITS.get(unit, unit)
    scale = {"deg": Scale.PHASE, "db": Scale.LOBES}.get(suffix, Scale.FREE)
    scale = Scale.GAIN if suffix == "db" and result == "scan_pattern" else scale
    is_2d = result in GAINS and not source.dipoles and suffix != "db"
    title = "2D " * is_2d + form.label
    panel = Panel(name, f"{title} ({unit})" if unit else title, scale)
    if usual and suffix in ("db", "abs"):  # their worst is the result's
        return replace(panel, worst=usual.worst, worst_port=usual.worst_port)
    return replace(panel, worst=worst_case(result))


def map_axes(panel: Panel, run: xr.Dataset, most: int | None = 2) -> list[str]:
    """Across and up: the result's own axes first, then the two planes of scan, then the rest."""
    swept = [axis for axis in swept_axes(run) if axis in panel.axes(run)]
    inner = [axis for axis in _INNER if axis in panel.axes(run) and run.sizes[axis] > 1]
    first = ("phi0", "elevation0", "frequency")
    return (inner + sorted(swept, key=lambda axis: [axis != name for name in first]))[:most]


def held_index(source: Source, panels: Sequence[Panel], drawn: Sequence[str]) -> Index:
    """Where the other axes are held. A map of reflection is not held where the feed is matched."""
    run = source.data
    index = {a: usual_index(source, a) for p in panels for a in p.axes(run) if a not in CASE_AXES}
    index = {axis: i for axis, i in index.items() if axis not in drawn} | usual_case(source, drawn)
    if any(zero_by_construction(panel, [(source, run.isel(index))]) for panel in panels):
        for axis in index.keys() & SCAN_AXES:
            index[axis] = int(np.abs(run[axis].values - float(run[axis][index[axis]])).argmax())
    return {axis: index[axis] for axis in AXES if axis in index}


def worst_note(source: Source, panel: Panel, index: Index) -> list[str]:
    """Where the worst case is, if it is not on this map."""
    held = [axis for axis in index if axis in CASE_AXES and source.data.sizes[axis] > 1]
    worst = panel.worst(source) if panel.worst and held else None
    if not worst or all(worst[1][axis] == index[axis] for axis in held):
        return []
    case = source.data.isel(worst[1])
    return [f"the {worst[0]} is at " + ", ".join(value_label(case, axis) for axis in held)]


def draw_map(
    axes: Axes, panel: Panel, source: Source, data: xr.Dataset, drawn: Sequence[str]
) -> list[str]:
    """Returns notes of what the map leaves out. Cross-polar takes the colours of its partner."""
    (x_unit, x_title), (y_unit, y_title) = (axis_scale(source, data[axis]) for axis in drawn)
    x, y, values, thinned = grid(panel, data, *drawn)
    partner, both = replace(panel, name=panel.name.removeprefix("cross_")), values
    if partner != panel and panel.scale is Scale.LOBES and partner.result in data:
        both = np.vstack([grid(partner, data, *drawn)[2], values])
    low, top = _colour_range(panel, both)
    norm = (LogNorm if panel.scale is Scale.VSWR and top > LINEAR_VSWR else Normalize)(low, top)
    extend = "min" if np.any(values < low) else "max" if np.any(values > top) else None
    say_if_empty(axes, [values])
    # Infinite values would be left blank, as if they were unsolved.
    values = np.where(np.isinf(values), np.clip(values, low, top), values)
    colours = {Scale.VSWR: "viridis_r", Scale.PHASE: "twilight"}.get(panel.scale, "viridis")
    mesh = axes.pcolormesh(x / x_unit, y / y_unit, values, norm=norm, cmap=colours, rasterized=True)
    bar = axes.figure.colorbar(mesh, ax=axes, label=panel.title, extend=extend)
    if isinstance(norm, LogNorm):
        set_vswr_ticks(bar.ax.yaxis, top / 3)
    axes.set(xlabel=x_title, ylabel=y_title)
    axes.grid(visible=False)
    for name, axis, unit in zip(drawn, (axes.xaxis, axes.yaxis), (x_unit, y_unit), strict=True):
        stored = data[name][:: -(-data.sizes[name] // 400)].values / unit
        set_ticks(axis, source, name, stored, each=len(stored) <= FEW_CELLS)
        if name in ("phi", "elevation"):
            (axes.set_xlim if name == drawn[0] else axes.set_ylim)(*data[name].values[[0, -1]])
    notes = [thinned] if thinned else []
    if not source.kind.finite:
        notes += _draw_boundaries(axes, source, data, {drawn[0]: x, drawn[1]: y}, (x_unit, y_unit))
    if set(drawn) <= set(CASE_AXES) and len((blind := blind_places(source, data, drawn[0]))[1]):
        axes.plot(blind[1], blind[0] / y_unit, "o", ms=4, c="#D55E00", mew=0, label="blind angle")
    return notes


def _colour_range(panel: Panel, values: RealArray) -> tuple[float, float]:
    top = top_of([values])
    if top is None or panel.scale is Scale.PHASE:
        return (-180, 180) if panel.scale is Scale.PHASE else (1, 2)
    low = float(values[np.isfinite(values)].min())
    if panel.scale is Scale.VSWR:
        return 1, max(min(top, max(HIGHEST_VSWR, 3 * low)), LEAST_VSWR)
    if panel.scale is Scale.S11:
        low = max(low, min(DEEPEST_S11, top - GAIN_SPAN))
    elif panel.name == "isolation_db":  # on a plane of symmetry it has no bound
        top = min(top, low + POLAR_SPAN)
    elif panel.name == "cross_level_db":
        low = max(low, top - POLAR_SPAN)
    elif panel.scale is Scale.GAIN:
        low = max(low, top - GAIN_SPAN)
    elif panel.scale is Scale.LOBES:
        strongest = values[np.nan_to_num(values, nan=-np.inf).max(axis=1).argmax()]
        low = max(low, floor_of([strongest], LOBES_SPAN, lobes=True))
    return widened(low, top, panel)


def _draw_boundaries(
    axes: Axes, source: Source, data: xr.Dataset, drawn: Case, units: tuple[float, float]
) -> list[str]:
    """On a grid of their own, so that they are as true on a coarse map as on a fine one."""
    x, y = (np.linspace(values.min(), values.max(), 200) for values in drawn.values())
    case = lattice(source, data, dict(zip(drawn, np.meshgrid(x, y), strict=True)))
    orders = list(islice(grazing_orders(case), MOST_BOUNDARIES + 1))
    width = 1.1 if len(orders) < 12 else 0.5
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
            line = axes.contour(x / units[0], y / units[1], values, [0], colors="white")
            line.set(linewidth=width, path_effects=effects)
    if len(axes.collections) > 1:  # the map is the first
        label = f"boundary of {source.kind.lobes} (Wood anomaly), ticked on their side"
        axes.plot([], [], color="white", linewidth=width, path_effects=effects, label=label)
    many = len(orders) > MOST_BOUNDARIES
    return [f"boundaries of the {MOST_BOUNDARIES} lowest orders only"] if many else []
