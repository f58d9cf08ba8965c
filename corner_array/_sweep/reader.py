"""Builds a sweep from a file, from its text or from Python keywords, by one set of rules."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from .._kinds.kind import Kind
from .._kinds.line_array import LINE_ARRAY
from .._kinds.line_sheet import LINE_SHEET
from .._kinds.plane_wave import PLANE_WAVE
from .._results import CASE_AXES
from .._solver.endless.floquet import visible_orders
from .._solver.numerics.arrays import RealArray
from .._solver.problems.problem import LONGEST, SHORTEST_PERIOD
from . import keys
from .axis import MOST_CASES, Axis, bounds
from .doubts import doubts
from .entries import Entries
from .limits import check_limits
from .sweep import DEFAULT_TOLERANCE, Sweep, in_wavelengths
from .text import decode, read_bytes
from .tree import from_python, parse

_MIDPOINTS = np.arange(-99, 100, 2) / 100
_NOT_FOR = {
    LINE_ARRAY: ("taper",),
    PLANE_WAVE: ("b", "radius", "match_phi0", "taper", "pattern_angles"),
    LINE_SHEET: ("match_phi0",),
}


def open_file(path: str, allowed: Mapping[str, str], fallback: str) -> tuple[Entries, str, str]:
    """A file's entries, its text, and the name that a run of it has by default."""
    source = "<stdin>" if path == "-" else path
    text = decode(read_bytes(path), source)
    stem = Path(path).stem.encode(errors="replace").decode()
    return Entries(parse(text, source), source, allowed), text, fallback if path == "-" else stem


def read_file(path: str, settings: Sequence[str] = ()) -> Sweep:
    entries, text, name = open_file(path, keys.KEYS, "sweep")
    entries.override(settings)
    sweep = build(entries, name)
    return sweep if settings else replace(sweep, text=text)


def open_text(text: str, source: str) -> Entries:
    return Entries(parse(text, source), source, keys.KEYS)


def read_text(text: str, source: str) -> Sweep:
    return build(open_text(text, source), "sweep")


def read_keywords(keywords: Mapping[str, object], caller: str) -> Sweep:
    """A keyword that is None counts as absent."""
    given = {key: value for key, value in keywords.items() if value is not None}
    return build(Entries(from_python(given, caller), caller, keys.KEYS), "sweep")


def build(entries: Entries, name: str) -> Sweep:
    kind, cells = _read_kind(entries)
    physical = "frequency" in entries
    axes = _read_axes(entries, kind)
    if "Q" in entries and "tolerance" in entries:
        entries.report(
            "tolerance",
            '"Q" and "tolerance" cannot both be given. Keep "Q" for the paper\'s scheme, or '
            '"tolerance" to let the solver choose (--set KEY=null removes a key).',
        )
    directions = keys.FULL_CIRCLE if cells else keys.SCAN_ANGLE
    angles = entries.read("pattern_angles", directions.samples, None)
    weights = None
    if cells:
        weights = entries.read("taper", lambda node: keys.read_taper(node, cells), (1.0,) * cells)
    sweep = Sweep(
        kind=kind,
        axes=axes,
        tolerance=entries.read("tolerance", keys.TOLERANCE.number, DEFAULT_TOLERANCE),
        radius=entries.read("radius", keys.length("radius", physical=physical).number, None),
        match_phi0=entries.read("match_phi0", keys.SCAN_ANGLE.number, 0.0),
        weights=weights,
        save=entries.read("save", lambda node: keys.read_save(node, kind), tuple(kind.results)),
        pattern_angles=np.empty(0),
        current_points=entries.read("current_points", keys.POSITION.samples, _MIDPOINTS)[:],
        orders=np.empty(0, int),
        name=entries.read("name", keys.read_name, name),
    )
    if sweep.cases > MOST_CASES:
        entries.report(
            max(axes, key=lambda axis: len(axes[axis])),
            f"the axes make {sweep.cases:,} cases, over the limit of 10^8. Take fewer values.",
        )
    needed = {"psi", "d", "phi0", *(name for name in CASE_AXES if name in entries)}
    if needed <= axes.keys():
        check_limits(sweep, entries)
    entries.raise_problems()

    highest = bounds(axes["frequency"])[1] if physical else None
    period = min(max(in_wavelengths(bounds(axes["d"])[1], highest), SHORTEST_PERIOD), LONGEST)
    text = entries.to_yaml()
    return replace(
        sweep,
        pattern_angles=_default_angles(cells, period) if angles is None else angles[:],
        orders=visible_orders(period, *bounds(axes["phi0"])),
        text=text,
        canonical=text,
        notes=tuple(doubts(sweep, entries)),
    )


def _read_kind(entries: Entries) -> tuple[Kind, int | None]:
    excitation = entries.read("excitation", lambda n: keys.choice(n, ("line", "plane-wave")), "")
    cells = entries.read("cells", keys.read_cells, 0)
    kind = PLANE_WAVE if excitation == "plane-wave" else LINE_SHEET if cells else LINE_ARRAY
    if kind is PLANE_WAVE and cells:
        entries.report(
            "cells",
            'a plane wave on a finite screen is not supported. Remove "cells", or use '
            '"excitation: line".',
        )
    refused = ("excitation" in entries and not excitation) or ("cells" in entries and cells == 0)
    for name in _NOT_FOR[kind]:
        if entries.nodes.pop(name, None) and not refused:
            fix = 'Remove it, or add "cells".' if kind is LINE_ARRAY else "Remove it."
            article = "an" if kind is LINE_ARRAY else "a"
            entries.report(name, f'"{name}" does not apply to {article} {kind.name}. {fix}')
    if refused:  # what these may hold depends on the kind
        for name in ("save", "pattern_angles"):
            entries.nodes.pop(name, None)
    elif kind is not PLANE_WAVE:
        entries.require("b", "30 mm" if "frequency" in entries else "0.3")
    return kind, cells if kind is LINE_SHEET else None


def _read_axes(entries: Entries, kind: Kind) -> dict[str, Axis]:
    physical = "frequency" in entries
    entries.require("psi", "90")
    entries.require("d", "75 mm" if physical else "0.75")
    limits = {
        "psi": keys.PSI,
        "d": keys.length("d", physical=physical),
        "b": keys.length("b", physical=physical),
        "frequency": keys.HERTZ,
        "Q": keys.INTERVALS,
        "phi0": keys.INCIDENCE if kind is PLANE_WAVE else keys.SCAN_ANGLE,
    }
    axes: dict[str, Axis] = {}
    for name in limits:
        axis = entries.read(name, limits[name].axis, np.zeros(1) if name == "phi0" else None)
        if axis is not None:
            axes[name] = axis
    return axes


def _default_angles(cells: int | None, period: float) -> RealArray:
    """Every degree, or finer so that each lobe of a finite array gets six samples."""
    if not cells:
        return np.arange(-90.0, 91)
    needed = 6 * cells * period * np.pi / 180
    per_degree = next((n for n in (1, 2, 4, 5, 10, 20, 50, 100) if n >= needed), 200)
    return np.arange(-180 * per_degree, 180 * per_degree + 1) / per_degree
