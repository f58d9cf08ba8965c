"""Builds a sweep from a file, from its text or from Python keywords, by one set of rules."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..._errors import InputError
from ..._numerics.arrays import RealArray
from ..._results.kinds.kind import Kind
from ..._results.table import CASE_AXES, SCAN_AXES
from ..._solver.accuracy import CHECKED_POINTS, FENCED_POINTS
from ..notation.axis import MOST_CASES, Axis
from ..notation.entries import Entries
from ..notation.from_python import assume_hertz, from_python
from ..notation.from_yaml import parse
from ..notation.text import decode, read_bytes
from . import keys
from .grids import with_grids
from .limits import check_limits
from .rules import check_company, check_shape_keys, read_kind
from .shape_reader import has_rod_list, read_rod_counts, read_shape
from .sweep import DEFAULT_FEED, Sweep
from .taper import read_port_weights
from .warnings import doubts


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


def open_python(
    path: object,
    keywords: Mapping[str, object],
    allowed: Mapping[str, str],
    caller: str,
    fallback: str,
) -> tuple[Entries, str, str]:
    """As `open_file`, from keywords, which override the file's keys if there is a path.

    A keyword that is None counts as absent. The text is empty unless it is the file's, unchanged.
    """
    if path is None:
        given = {key: value for key, value in keywords.items() if value is not None}
        entries, text, name = Entries(from_python(given, caller), caller, allowed), "", fallback
        entries.how_to_remove = ""
    elif isinstance(path, str | os.PathLike):
        entries, text, name = open_file(os.fsdecode(path), allowed, fallback)
        entries.update(keywords, caller)
    else:
        raise InputError(
            f"{caller}: takes a file's path, keywords or both. Give a dict of keys as **keys."
        )
    if "frequency" in entries and entries.nodes["frequency"].where == caller:
        assume_hertz(entries.nodes["frequency"])
    return entries, "" if keywords else text, name


def read_keywords(keywords: Mapping[str, object], caller: str, path: object = None) -> Sweep:
    entries, text, name = open_python(path, keywords, keys.KEYS, caller, "sweep")
    sweep = build(entries, name)
    return replace(sweep, text=text or sweep.text)


def build(entries: Entries, name: str) -> Sweep:
    kind, cells = read_kind(entries)
    check_shape_keys(entries, cells)
    rows = entries.read("rows", keys.read_rows, 0 if "rows" in entries else 1)
    if not rows:  # refused, so the ports cannot be counted
        for key in ("row_taper", "weights", "dead"):
            entries.nodes.pop(key, None)
        rows = 1
    feed = entries.read("feed", keys.read_feed, DEFAULT_FEED)
    check_company(entries, kind, rows, feed)
    directions = keys.FULL_CIRCLE if cells else keys.SCAN_ANGLE
    usual = tuple(result.name for result in kind.rows if result.by_default)
    unset, gap = np.empty(0), keys.length("gap", physical="frequency" in entries)
    sweep = Sweep(
        kind=kind,
        axes=_read_axes(entries, kind),
        tolerance=entries.read("tolerance", keys.tolerance(kind).number, kind.tolerances[1]),
        radius=keys.read_radius(entries),
        gap=entries.read("gap", gap.number, None),
        feed=feed,
        match_phi0=entries.read("match_phi0", keys.SCAN_ANGLE.number, 0.0),
        port_weights=read_port_weights(entries, cells, rows),
        save=entries.read("save", lambda node: keys.read_save(node, kind), usual),
        pattern_angles=entries.read("pattern_angles", directions.samples, unset)[:],
        pattern_elevations=entries.read("pattern_elevations", keys.SCAN_ANGLE.samples, unset)[:],
        current_points=unset,
        orders=np.empty(0, int),
        orders_z=np.empty(0, int),
        shape=read_shape(entries),
        name=entries.read("name", keys.read_name, name),
    )
    sweep = replace(sweep, current_points=_read_current_points(entries, sweep))
    whole = _is_whole(sweep, entries)
    _check_axes(sweep, entries)
    if whole:
        sweep = with_grids(sweep)
        check_limits(sweep, entries)
    entries.raise_problems()
    text = entries.to_yaml()
    return replace(sweep, text=text, canonical=text, notes=tuple(doubts(sweep, entries)))


def _read_axes(entries: Entries, kind: Kind) -> dict[str, Axis]:
    axes: dict[str, Axis] = {}
    for name in CASE_AXES:
        limits = keys.axis_limits(name, physical="frequency" in entries)
        if name == "phi0" and "b" not in kind.takes:
            limits = keys.INCIDENCE
        steered = name == "phi0" or (name == "elevation0" and name in kind.takes)
        if name != "rods" or not has_rod_list(entries):
            axis = entries.read(
                name,
                read_rod_counts if name == "rods" else limits.axis,
                np.zeros(1) if steered else None,
            )
            if axis is not None:
                axes[name] = axis
    return axes


def _read_current_points(entries: Entries, sweep: Sweep) -> RealArray:
    limits = keys.FENCED_POSITION if "fence" in entries else keys.POSITION
    usual = FENCED_POINTS if sweep.has("fence") else CHECKED_POINTS
    return entries.read("current_points", limits.samples, usual)[:]


def _check_axes(sweep: Sweep, entries: Entries) -> None:
    if sweep.cases > MOST_CASES:
        entries.report(
            max(sweep.axes, key=lambda axis: len(sweep.axes[axis])),
            f"the axes make {sweep.cases:,} cases, over the limit of 10^8. Take fewer values.",
        )
    shaped = [*filter(sweep.has, ("base", "fence")), *["profile"] * ("profile" in entries)]
    if "Q" in entries and shaped:
        entries.report(
            "Q",
            f'"Q" is the paper\'s scheme for a plain V, and does not apply with "{shaped[0]}". '
            'Remove it, and set "tolerance".',
        )


def _is_whole(sweep: Sweep, entries: Entries) -> bool:
    """Whether the screen and its sources were read in full, so that their limits can be checked."""
    sizes = {*CASE_AXES, "profile", "rod_spacing", *keys.DIAMETERS, *keys.DIAMETERS.values()}
    return not entries.faulty & (sizes - {*SCAN_AXES}) and {*sweep.kind.requires} <= {*sweep.axes}
