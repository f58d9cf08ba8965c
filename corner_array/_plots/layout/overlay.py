"""Which rows a figure has, and which runs share each."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._errors import InputError
from ..._tables.selection import axis_bounds, printable
from ..data import quantities as p
from ..data.cases import usual_index
from ..data.source import Source, swept_axes
from ..pictures.current import draw_current
from ..pictures.element import draw_element_current
from ..pictures.views import views_of
from ..words.labels import run_name
from .menus import FIGURES, Placed, Row, RunShape

VIEWS_IN_A_ROW = 3

_MEASURED = {
    None: (p.S11, p.VSWR, p.SMITH),
    "s11": (p.S11,),
    "vswr": (p.VSWR,),
    "smith": (p.SMITH,),
    "impedance": (p.RESISTANCE, p.REACTANCE, p.SMITH),
}


def check_kind(source: Source, kind: str) -> None:
    figures = FIGURES[source.kind.name]
    offered = [*figures.menu(RunShape(source, [source]))[0], "geometry", "map", "field"]
    if kind not in offered or kind in figures.refusals:
        raise InputError(
            f"--kind {printable(kind)}: does not apply to {run_name(source)} ({source.kind.name}). "
            f"{figures.refusals.get(kind, 'There is no such figure')}. "
            f"Choose from {', '.join(name for name in offered if name not in figures.refusals)}."
        )


def arrange(sources: Sequence[Source], kind: str | None) -> list[Placed]:
    """Runs that cannot share axes, such as 2D gains and dBi, get rows of their own."""
    if kind == "geometry":
        return _drawings(sources, overview=False)
    placed: list[Placed] = []
    rest = list(sources)
    for source in sources if kind == "current" else ():
        on_wires = source.dipoles and not source.is_plain_dipole and "wire_current" in source.data
        pictures = (draw_current,) * source.kind.finite3d + (draw_element_current,) * on_wires
        placed += [(Row((), views=(view,)), [source]) for view in pictures]
        if on_wires or (pictures and "wire_current" not in source.data):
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
    kinds, overview = FIGURES[leader.kind.name].menu(shape := RunShape(leader, alike))
    rows = kinds[kind] if kind else overview
    if any(_is_saved(row, leader) for row in rows):
        return rows
    if kind and rows[0].panels[0].result not in {r.name for r in leader.sweep.available}:
        raise InputError(
            f"--kind {kind}: {run_name(leader)} has one polarisation only. Choose another --kind."
        )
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
        theirs = FIGURES[source.kind.name].menu(RunShape(source, [source]))[0].get(kind or "", [])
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
    single = run[[name]].isel(index, drop=True).rename({"phi": "phi0", name: "scan_pattern"})
    return replace(source, data=single) if single.sizes["phi0"] else source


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
