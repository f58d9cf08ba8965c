"""Builds a sweep from a file, from its text or from Python keywords, by one set of rules."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from .._kinds import KINDS
from .._kinds.kind import Kind
from .._notation.axis import MOST_CASES, Axis
from .._notation.entries import Entries
from .._notation.text import decode, read_bytes
from .._notation.tree import from_python, parse
from .._results import CASE_AXES, LENGTH_AXES
from .._solver.accuracy import CHECKED_POINTS
from . import keys
from .doubts import doubts
from .grids import with_grids
from .limits import check_limits
from .sweep import DEFAULT_FEED, Sweep
from .taper import read_taper

_EXAMPLES = {
    "psi": ("90", "90"),
    "d": ("0.75", "75 mm"),
    "b": ("0.3", "30 mm"),
    "length": ("0.47", "47 mm"),
    "pitch": ("0.5", "50 mm"),
    "radius": ("0.001", "1 mm"),
}
"""For a missing key: without a frequency, and with one."""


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
    rows = entries.read("rows", keys.read_rows, 0 if "rows" in entries else 1)
    if not rows:  # refused, so its weights cannot be counted
        entries.nodes.pop("row_taper", None)
        rows = 1
    feed = entries.read("feed", keys.read_feed, DEFAULT_FEED)
    _check_company(entries, kind, rows, feed)
    directions = keys.FULL_CIRCLE if cells else keys.SCAN_ANGLE
    usual = tuple(result.name for result in kind.rows if result.by_default)
    unset = np.empty(0)

    def weights(key: str, count: int, of: str) -> tuple[complex, ...]:
        return entries.read(key, lambda node: read_taper(node, count, of), (1.0,) * count)

    sweep = Sweep(
        kind=kind,
        axes=_read_axes(entries, kind),
        tolerance=entries.read("tolerance", keys.tolerance(kind).number, kind.tolerances[1]),
        radius=entries.read("radius", keys.length("radius", physical=physical).number, None),
        gap=entries.read("gap", keys.length("gap", physical=physical).number, None),
        feed=feed,
        match_phi0=entries.read("match_phi0", keys.SCAN_ANGLE.number, 0.0),
        weights=weights("taper", cells, "cells"),
        row_weights=weights("row_taper", rows, "rows"),
        save=entries.read("save", lambda node: keys.read_save(node, kind), usual),
        pattern_angles=entries.read("pattern_angles", directions.samples, unset)[:],
        pattern_elevations=entries.read("pattern_elevations", keys.SCAN_ANGLE.samples, unset)[:],
        current_points=entries.read("current_points", keys.POSITION.samples, CHECKED_POINTS)[:],
        orders=np.empty(0, int),
        orders_z=np.empty(0, int),
        name=entries.read("name", keys.read_name, name),
    )
    axes = sweep.axes
    if sweep.cases > MOST_CASES:
        entries.report(
            max(axes, key=lambda axis: len(axes[axis])),
            f"the axes make {sweep.cases:,} cases, over the limit of 10^8. Take fewer values.",
        )
    needed = {"psi", *kind.requires, *(name for name in CASE_AXES if name in entries)}
    unread = "radius" in entries and sweep.radius is None
    if needed <= axes.keys() and len({"d", "a"} & axes.keys()) == 1 and not unread:
        sweep = with_grids(sweep)
        check_limits(sweep, entries)
    entries.raise_problems()
    text = entries.to_yaml()
    return replace(sweep, text=text, canonical=text, notes=tuple(doubts(sweep, entries)))


def _read_kind(entries: Entries) -> tuple[Kind, int]:
    """With the number of grooves, 0 if they are endless. Keys that do not apply are removed."""
    excitations = tuple(dict.fromkeys(kind.excitation for kind in KINDS.values()))
    excitation = entries.read("excitation", lambda node: keys.choice(node, excitations), "")
    cells = entries.read("cells", keys.read_cells, 0)
    refused = ("excitation" in entries and not excitation) or ("cells" in entries and cells == 0)
    alike = [kind for kind in KINDS.values() if kind.excitation == (excitation or "line")]
    kind = next((kind for kind in alike if kind.finite == bool(cells)), alike[0])
    if cells and not kind.finite:
        entries.report(
            "cells",
            f'a {kind.name} on a finite screen is not supported. Remove "cells", or use '
            '"excitation: line".',
        )
    optional = {name for other in KINDS.values() for name in other.takes}
    for name in [name for name in entries.nodes if name in optional - {*kind.takes}]:
        del entries.nodes[name]
        if not refused:
            entries.report(
                name, f'"{name}" does not apply to {_subject(name, kind)}. {_fix(name, kind)}.'
            )
    if refused:  # what these may hold depends on the kind
        for name in ("save", "pattern_angles", "tolerance"):
            entries.nodes.pop(name, None)
    for name in ("psi", *("d",) * ("a" not in entries), *kind.requires * (not refused)):
        entries.require(name, _EXAMPLES[name]["frequency" in entries])
    return kind, (cells or 0) * kind.finite


def _subject(key: str, kind: Kind) -> str:
    """What a key does not apply to. Line currents are the default, so the file may not say so."""
    if kind.excitation == "line" and not any(
        key in other.takes for other in KINDS.values() if other.excitation == "line"
    ):
        return "line currents"
    return f"{'an' if kind.name[0] in 'aeiou' else 'a'} {kind.name}"


def _fix(key: str, kind: Kind) -> str:
    """For a key that does not apply: the least change that would make it do so."""
    if key in kind.refuses:
        return kind.refuses[key]
    changes = [
        ['"cells"'] * (other.finite > kind.finite)
        + [f'"excitation: {other.excitation}"'] * (other.excitation != kind.excitation)
        for other in KINDS.values()
        if key in other.takes and other.finite >= kind.finite
        if kind.excitation in (other.excitation, "line")
    ]
    least: list[str] = min(changes, key=len, default=[])
    return f"Remove it, or add {' and '.join(least)}" if least else "Remove it"


def _check_company(entries: Entries, kind: Kind, rows: int, feed: float | None) -> None:
    """Keys that need or exclude one another."""
    physical = "frequency" in entries
    if "Q" in entries and "tolerance" in entries:
        entries.report(
            "tolerance",
            '"Q" and "tolerance" cannot both be given. Keep "Q" for the paper\'s scheme, or '
            '"tolerance" to let the solver choose (--set KEY=null removes a key).',
        )
    if "a" in entries and "d" in entries:
        entries.report(
            "a",
            '"a" and "d" cannot both be given, since d = 2 a sin(psi/2). Keep one '
            "(--set KEY=null removes a key).",
        )
    if rows > 1:
        entries.require("pitch", _EXAMPLES["pitch"][physical])
    if "length" in kind.takes and physical:
        entries.require("radius", _EXAMPLES["radius"][physical])
    if feed is None and "match_phi0" not in kind.takes:
        entries.report(
            "feed", 'feed: only an infinite array can be "matched". Give a resistance, such as 50.'
        )
    elif feed is not None and "feed" in kind.takes and "match_phi0" in entries:
        entries.report(
            "match_phi0",
            '"match_phi0" does not apply to a fixed feed. Remove it, or add "feed: matched".',
        )


def _read_axes(entries: Entries, kind: Kind) -> dict[str, Axis]:
    limits = {
        "psi": keys.PSI,
        **{name: keys.length(name, physical="frequency" in entries) for name in LENGTH_AXES},
        "frequency": keys.HERTZ,
        "Q": keys.INTERVALS,
        "elevation0": keys.ELEVATION,
        "phi0": keys.SCAN_ANGLE if "b" in kind.takes else keys.INCIDENCE,
    }
    axes: dict[str, Axis] = {}
    for name in CASE_AXES:
        steered = name == "phi0" or (name == "elevation0" and name in kind.takes)
        axis = entries.read(name, limits[name].axis, np.zeros(1) if steered else None)
        if axis is not None:
            axes[name] = axis
    return axes
