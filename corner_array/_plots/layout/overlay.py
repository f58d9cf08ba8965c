"""Which rows a figure has, and which runs share each."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._errors import InputError
from ..._input.notation.display import counted
from ..._tables.derived import find_result
from ..._tables.selection import axis_bounds, printable
from ..charts.maps import COUNTED_AXES, map_axes, panel_named
from ..data import quantities as p
from ..data.cases import usual_index
from ..data.source import Source, swept_axes
from ..pictures.current import draw_current
from ..pictures.element import draw_element_current
from ..pictures.views import views_of
from ..words.labels import run_name
from .menus import LAYOUTS, Row, Shape

Placed = tuple[Row, Sequence[Source]]

VIEWS_IN_A_ROW = 3

_MEASURED = {
    None: (p.S11, p.VSWR, p.SMITH),
    "s11": (p.S11,),
    "vswr": (p.VSWR,),
    "smith": (p.SMITH,),
    "impedance": (p.RESISTANCE, p.REACTANCE, p.SMITH),
}


def check_kind(source: Source, kind: str) -> None:
    layout = LAYOUTS[source.kind.name]
    offered = [*layout.menu(Shape(source, [source]))[0], "geometry", "map", "field"]
    if kind not in offered or kind in layout.refusals:
        raise InputError(
            f"--kind {printable(kind)}: does not apply to {run_name(source)} ({source.kind.name}). "
            f"{layout.refusals.get(kind, 'There is no such figure')}. "
            f"Choose from {', '.join(name for name in offered if name not in layout.refusals)}."
        )


def arrange(sources: Sequence[Source], kind: str | None) -> list[Placed]:
    """Runs that cannot share axes, such as 2D gains and dBi, get rows of their own."""
    if kind == "geometry":
        return _drawings(sources, overview=False)
    placed: list[Placed] = []
    rest = list(sources)
    for source in sources if kind == "current" else ():
        on_wires = source.dipoles and not source.is_plain_dipole and "wire_current" in source.data
        views = (draw_current,) * source.kind.finite3d + (draw_element_current,) * on_wires
        placed += [(Row((), views=(view,)), [source]) for view in views]
        if on_wires or (views and "wire_current" not in source.data):
            rest.remove(source)
    # An isolated reflector or an embedded pattern is drawn over the periodic screens.
    rest.sort(key=lambda source: kind in ("scan", "element") and source.kind.finite)
    while rest:
        alike = [source for source in rest if source.kind is rest[0].kind]
        leader = max(alike, key=lambda source: len(swept_axes(source.data)) > 0)
        rows = _rows(kind, leader, alike)
        fitting = {source: _fitted(source, leader, rows, kind) for source in rest}
        group = [fitted for fitted in fitting.values() if fitted]
        for row in rows:
            having = [s for s in group if _is_saved(row, s)]
            saved = tuple(x for x in row.panels if any(x.result in s.data for s in having))
            parts = [[source] for source in having] if row.up else [having] * bool(having)
            placed += [(replace(row, panels=saved), part) for part in parts]
        rest = [source for source in rest if not fitting[source]]
    if kind:
        return placed
    views, drawings = views_of(sources[0], overview=True), _drawings(sources, overview=True)
    for number, (row, _) in enumerate(placed if len(sources) == len(views) == 1 else ()):
        if len(row.panels) < VIEWS_IN_A_ROW and not row.polar:
            placed[number] = (replace(row, views=views), sources)
            return placed
    return drawings + placed if sources[0].kind.finite3d else placed + drawings


def _drawings(sources: Sequence[Source], *, overview: bool) -> list[Placed]:
    """Rows in which each view comes with its run."""
    pairs = [(view, source) for source in sources for view in views_of(source, overview=overview)]
    count = 2 if len(pairs) == 4 else VIEWS_IN_A_ROW
    rows = [pairs[n : n + count] for n in range(0, len(pairs), count)]
    return [(Row((), views=tuple(v for v, _ in row)), [s for _, s in row]) for row in rows]


def _is_saved(row: Row, source: Source) -> bool:
    return any(panel.result in source.data for panel in row.panels)


def _rows(kind: str | None, leader: Source, alike: Sequence[Source]) -> list[Row]:
    kinds, overview = LAYOUTS[leader.kind.name].menu(shape := Shape(leader, alike))
    rows = kinds[kind] if kind else overview
    if any(_is_saved(row, leader) for row in rows):
        return rows
    if kind:
        lack = f'{run_name(leader)}: this run has no "{rows[0].panels[0].result}".'
        raise InputError(f'{lack} Choose another --kind, or add it to "save".')
    # If none of the overview's results was saved, the first figure that has one is drawn.
    last = [Row((panel,), shape.along) for panel in (p.DIRECTIVITY_2D, p.ERROR)]
    return [row for rows in (*kinds.values(), last) for row in rows if _is_saved(row, leader)][:1]


def _fitted(source: Source, leader: Source, rows: Sequence[Row], kind: str | None) -> Source | None:
    """The run as it joins the leader's rows, or None if it cannot."""
    if source is leader:
        return source
    first, same_sources = rows[0].panels[0], source.kind.excitation == leader.kind.excitation
    if first.result == "scan_pattern" and kind and same_sources and source.kind.finite:
        source = _as_scan(source, leader)
    elif source.kind is not leader.kind:
        theirs = LAYOUTS[source.kind.name].menu(Shape(source, [source]))[0].get(kind or "", [])
        alike = theirs and theirs[0].panels[0] == first
        if not alike or len({s.kind.results[first.result].units for s in (source, leader)}) > 1:
            return None
    data = source.data
    saved = [row for row in rows if _is_saved(row, source)]
    fits = saved and all(
        axis in data.dims
        and (axis not in leader.data.dims or data[axis].units == leader.data[axis].units)
        and (data.sizes[axis] > 1 or not row.up)
        for row in saved
        for axis in filter(None, (row.along, row.up))
        if axis not in ("phi", "elevation") or row.up
    )
    return source if fits else None


def _as_scan(source: Source, leader: Source) -> Source:
    """One element's pattern, named so that it overlays a periodic screen's scan pattern. That is
    an isolated reflector's, or else the embedded pattern of the middle port or of those chosen."""
    run, angles = source.data, leader.data["phi0"]
    name = "pattern" if source.sweep.port_weights.size == 1 else "embedded_pattern"
    if name not in run or (name == "pattern" and run.sizes["phi0"] > 1):
        return source
    low, high = axis_bounds(angles) if len(angles) > 1 else (-90, 90)
    index = {"phi0": 0, "phi": np.flatnonzero((run["phi"] >= low) & (run["phi"] <= high))}
    if name != "pattern" and run.sizes["port"] == source.sweep.connectors:
        index["port"] = [usual_index(source, "port")]
    lone = run[[name]].isel(index, drop=True).rename({"phi": "phi0", name: "scan_pattern"})
    return replace(source, data=lone) if lone.sizes["phi0"] else source


def arrange_measured(sources: Sequence[Source], kind: str | None) -> list[Placed]:
    """The match against frequency, which is where a measurement goes."""
    if kind not in _MEASURED:
        raise InputError(
            f"--measured: cannot be laid over --kind {printable(kind)}. "
            f"Remove --kind, or choose from {', '.join(filter(None, _MEASURED))}."
        )
    panels = _MEASURED[kind]
    for source in sources:
        if not source.dipoles or "frequency" not in source.data.dims:
            raise InputError(f"--measured: {run_name(source)} has no antenna over frequency.")
        if lacking := [panel.result for panel in panels if panel.result not in source.data]:
            raise InputError(f'{run_name(source)}: has no "{lacking[0]}". Add it to "save".')
    return [(Row(panels, "frequency"), sources)]


def arrange_variable(sources: Sequence[Source], variable: str) -> list[Placed]:
    """For --var alone: curves if the result runs along one axis, and otherwise a map."""
    rows = []
    for source in sources:
        run = source.data
        panel = panel_named(find_result(run, variable), source, LAYOUTS[source.kind.name].maps)
        axes = map_axes(panel, run, most=None)
        along = [axis for axis in axes if axis not in COUNTED_AXES] or axes
        if len(along) > 1 and len(sources) == 1:
            return [arrange_map(source, variable)]
        if not along:
            raise InputError(
                f"--var {panel.name}: has one value in {run_name(source)}, so there is no curve "
                "or map. Sweep an axis, or print it with show."
            )
        rows.append((Row((panel,), along[0]), run[along[0]].attrs["units"]))
    pairs = list(zip(rows, sources, strict=True))
    return [(key[0], [s for own, s in pairs if own == key]) for key in dict.fromkeys(rows)]


def one_plot_each(rows: Sequence[Placed], polar: Sequence[bool]) -> list[Placed]:
    """The first plots of a figure, for a caller's axes, of which these are polar."""
    plots: list[Placed] = []
    for row, sources in rows:
        if row.panels[:2] == (p.RESISTANCE, p.REACTANCE) and len(polar) == 1:
            row = replace(row, panels=(p.IMPEDANCE,))
        owners = [sources[0]] * len(row.views) if row.panels else sources
        plots += [(Row((), views=(v,)), [s]) for v, s in zip(row.views, owners, strict=True)]
        for panel in row.panels:
            plot = (Row((panel,), row.along, row.up), sources)
            plots += [plot] * (plot not in plots)
    if len(polar) > len(plots):
        count = counted(len(plots), "plot")
        raise InputError(f"ax: has {len(polar)} axes, and this kind has {count}. Give fewer.")
    for number, is_polar in enumerate(polar):
        row, sources = plots[number]
        if is_polar and (row.along != "phi" or row.up):
            raise InputError("ax: is polar, which suits only a pattern. Give rectangular axes.")
        plots[number] = (replace(row, polar=is_polar), sources)
    return plots[: len(polar)]


def arrange_map(source: Source, variable: str | None) -> Placed:
    run, usual = source.data, LAYOUTS[source.kind.name].maps
    panels = [panel for panel in usual if panel.result in run]
    if variable:
        panels = [panel_named(find_result(run, variable), source, usual)]
    elif not swept_axes(run):  # a matrix or a current is not what a map of one case is asked for
        panels = [panel for panel in panels if panel is p.FULL_PATTERN]
    elif len(swept_axes(run)) > 1:
        panels.sort(key=lambda panel: panel is p.FULL_PATTERN)
    # With too few axes for a map of the worst port, the ports themselves make one.
    for panel in (*panels, *(replace(panel, worst_port=False) for panel in panels)):
        if len(axes := map_axes(panel, run)) == 2 and (variable or axes[0] not in ("t", "z")):
            return Row((panel,), axes[0], axes[1]), [source]
    count = len(map_axes(panels[0], run)) if variable else len(swept_axes(run))
    sphere = p.FULL_PATTERN in usual and not variable
    raise InputError(
        f"a map needs two swept axes, and this run has {count}. Sweep another, "
        + 'add full_pattern to "save", ' * sphere
        + "or leave out --kind map."
    )
