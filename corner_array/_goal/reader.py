"""Reads a design goal, with the same rules and messages as a sweep."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .._notation import quantity
from .._notation.entries import Entries, named_entries
from .._notation.tree import Items, Node, Refusal, Scalar, Table
from .._solver.numerics.arrays import RealArray
from .._sweep import keys
from .._sweep.keys import Bounded
from .._sweep.limits import check_limits
from .._sweep.reader import open_file
from .._sweep.sweep import DEFAULT_FEED
from .._sweep.taper import read_taper
from .goal import Goal, Limit, Span, kind_for

GOAL_KEYS = {
    "sector": "the largest scan angle",
    "elevation_sector": "the largest elevation",
    "excitation": "line or dipole",
    **{name: keys.KEYS[name] for name in ("psi", "d", "a", "b", "length", "pitch", "frequency")},
    "max_reflection": "the limit on |Γ|",
    "max_vswr": "the limit on the VSWR",
    "max_grating_lobe": "the limit on other orders, in dB",
    "min_resistance": "the least matched resistance",
    "max_depth": "the deepest groove",
    **{name: keys.KEYS[name] for name in ("cells", "taper", "rows", "row_taper")},
    **{name: keys.KEYS[name] for name in ("radius", "gap", "feed", "match_phi0", "name")},
}

MOST_FREQUENCIES = 1000

TRIED = 9
"""Values of each range, among which some screen must be inside the solver's limits."""

_SECTOR = Bounded(quantity.ANGLE, 0, 89.9, "0° ≤ sector ≤ 89.9°, since there is no gain at 90°")
_ELEVATIONS = Bounded(quantity.ANGLE, 0, 89, "0° ≤ elevation_sector ≤ 89°")
_REFLECTION = Bounded(quantity.NUMBER, 1e-3, 1, "0.001 ≤ max_reflection ≤ 1, or -60 dB to 0 dB")
_ECHO = Bounded(quantity.DECIBELS, -60, 0, "-60 dB to 0 dB, so a return loss of 10 dB is -10 dB")
_VSWR = Bounded(quantity.NUMBER, 1.002, 1e6, "1.002 ≤ max_vswr ≤ 1e6")
_LOBE = Bounded(quantity.DECIBELS, -100, 0, "from -100 dB to 0 dB against the beam, as in -15 dB")
_RESISTANCE = Bounded(quantity.RESISTANCE, 0, 1e6, "0 ≤ min_resistance ≤ 1e6 ohms per wavelength")

_EXAMPLES = {
    "psi": ("{min: 60, max: 180}", "{min: 60, max: 180}"),
    "d": ("{min: 0.5, max: 1}", "{min: 50 mm, max: 100 mm}"),
    "b": ("{min: 0.2, max: 0.6}", "{min: 20 mm, max: 60 mm}"),
    "length": ("{min: 0.4, max: 0.5}", "{min: 40 mm, max: 50 mm}"),
    "pitch": ("0.55", "55 mm"),
}
"""For a missing key: without a frequency, and with one."""


def read_goal(path: str) -> Goal:
    entries, _, name = open_file(path, GOAL_KEYS, "design")
    physical, excitations = "frequency" in entries, ("line", "dipole")
    excitation = entries.read("excitation", lambda node: keys.choice(node, excitations), "")
    cells = entries.read("cells", keys.read_cells, -1)
    if ("excitation" in entries and not excitation) or ("cells" in entries and cells == -1):
        entries.raise_problems()  # what the other keys may hold depends on these
    kind, cells = kind_for(excitation or "line", finite=cells == 1), max(cells or 0, 0)
    dipoles = kind.excitation == "dipole"
    for key, reason in _misplaced(dipoles, cells):
        if entries.nodes.pop(key, None):
            entries.report(key, f'"{key}" does not apply {reason}.')

    sizes = ["psi", "a" if "a" in entries else "d", "b", *["length", "pitch"] * dipoles]
    spans = {key: _read_span(entries, key) for key in sizes if key != "pitch" or not kind.finite}
    if not kind.finite:
        entries.require("sector", "20")
    if dipoles and physical:
        entries.require("radius", "1 mm")
    rows = entries.read("rows", lambda node: int(keys.ROWS.number(node)), 1)
    lobe = entries.read("max_grating_lobe", _read_lobe, 0.0)

    def weights(key: str, count: int, of: str) -> tuple[complex, ...]:
        return entries.read(key, lambda node: read_taper(node, count, of), (1.0,) * count)

    def length(key: str) -> float | None:
        return entries.read(key, keys.length(key, physical=physical).number, None)

    depth = Bounded(keys.length("d", physical=physical).measure, 0, 1e30, "a depth is not negative")
    least = entries.read("min_resistance", _RESISTANCE.number, 0.0 if dipoles else 100.0)
    deepest = entries.read("max_depth", lambda node: [depth.number(node)], ())
    goal = Goal(
        kind=kind,
        spans=spans,
        sector=entries.read("sector", lambda node: _SECTOR.number(_unsigned(node)), 0.0),
        elevation_sector=entries.read(
            "elevation_sector", lambda node: _ELEVATIONS.number(_unsigned(node)), 0.0
        ),
        frequencies=tuple(entries.read("frequency", _read_band, np.empty(0)).tolist()),
        limits=(
            _read_reflection_limit(entries),
            *[Limit("max_grating_lobe", "lobe", lobe)] * (lobe > 0),
            *[Limit("min_resistance", "resistance", least, least=True)] * (least > 0),
            # A flat screen's depth is exactly 0, which is inside the least positive bound.
            *(Limit("max_depth", "depth", max(bound, 1e-200)) for bound in deepest),
        ),
        lobe=lobe,
        weights=weights("taper", cells, "cells"),
        row_weights=weights("row_taper", rows, "rows"),
        radius=length("radius"),
        gap=length("gap"),
        feed=entries.read("feed", keys.read_feed, DEFAULT_FEED if dipoles else None),
        match_phi0=entries.read("match_phi0", keys.SCAN_ANGLE.number, 0.0),
        name=entries.read("name", keys.read_name, name),
    )
    _check_company(goal, entries)
    entries.raise_problems()
    _check_limits(goal, entries)
    lengths = [entries.nodes[key] for key in spans if physical and key != "psi"]
    return replace(goal, inches=any(map(_in_inches, lengths)))


def _in_inches(span: Node) -> bool:
    if isinstance(span, Table):
        return any(_in_inches(end) for _, end in span.entries)
    unit = quantity.split(span, quantity.METRES)[1]
    return quantity.METRES.units[unit] in (quantity.INCH, 12 * quantity.INCH)


def _misplaced(dipoles: bool, cells: int) -> Iterator[tuple[str, str]]:
    """The keys that do not apply, each with the reason."""
    if dipoles:
        yield "min_resistance", 'to dipoles, whose "feed" sets the resistance. Remove it'
    else:
        for key in ("length", "pitch", "gap", "feed", "elevation_sector", "rows", "row_taper"):
            yield key, 'to line currents. Remove it, or add "excitation: dipole"'
    if cells == 1:
        for key in ("pitch", "max_grating_lobe", "taper", "rows", "row_taper", "match_phi0"):
            yield key, 'to a single corner reflector. Remove it, or take more "cells"'
    elif not cells:
        for key in ("taper", "rows", "row_taper"):
            yield key, 'to an infinite array. Remove it, or add "cells"'


def _check_company(goal: Goal, entries: Entries) -> None:
    """Keys that exclude one another."""
    if "a" in entries and "d" in entries:
        entries.report("a", '"a" and "d" cannot both be given, since d = 2 a sin(psi/2). Keep one.')
    if "max_vswr" in entries and "max_reflection" in entries:
        entries.report("max_vswr", '"max_vswr" and "max_reflection" are one limit. Keep one.')
    if "feed" in entries and goal.feed is None and goal.weights:
        entries.report(
            "feed", 'feed: only an infinite array can be "matched". Give a resistance, such as 50.'
        )
    elif goal.feed is not None and "match_phi0" in entries:
        entries.report(
            "match_phi0",
            '"match_phi0" does not apply to a fixed feed. Remove it, or add "feed: matched".',
        )


def _unsigned(node: Node) -> Node:
    if isinstance(node, Scalar):
        return Scalar(node.where, node.text.removeprefix("±").removeprefix("+/-"))
    return node


def _read_band(node: Node) -> RealArray:
    axis = keys.HERTZ.axis(node)
    if len(axis) > MOST_FREQUENCIES:
        raise Refusal(node, f"over a goal's limit of {MOST_FREQUENCIES:,} frequencies. Take fewer.")
    return np.sort(axis[:])


def _read_reflection_limit(entries: Entries) -> Limit:
    def from_vswr(node: Node) -> float:
        if isinstance(node, Scalar):
            node = Scalar(node.where, re.sub(r" *: *1$", "", node.text))
        vswr = _VSWR.number(node)
        return (vswr - 1) / (vswr + 1)

    def from_ratio(node: Node) -> float:
        if quantity.split(node, quantity.DECIBELS)[1]:
            return float(10 ** (_ECHO.number(node) / 20))
        return _REFLECTION.number(node)

    key, read = ("max_vswr", from_vswr) if "max_vswr" in entries else ("max_reflection", from_ratio)
    return Limit(key, "reflection", entries.read(key, read, 1 / 3))


def _read_lobe(node: Node) -> float:
    level = _LOBE.number(node)
    if not quantity.split(node, quantity.DECIBELS)[1] and not level < 0:
        raise Refusal(node, 'could be a ratio or a level. Write it in dB, as in "-15 dB".')
    return float(10 ** (level / 10))


def _read_span(entries: Entries, key: str) -> Span:
    form, physical = "Write {min: ..., max: ...}, or one fixed value.", "frequency" in entries
    limit = keys.PSI if key == "psi" else keys.length(key, physical=physical)

    def read(node: Node) -> Span:
        if isinstance(node, Items):
            raise Refusal(node, f"a goal takes no list here. {form}")
        if not isinstance(node, Table):
            return (limit.number(node),) * 2
        ends = named_entries(node, ("min", "max"), form)
        if len(ends) < 2:
            raise Refusal(node, f'a range needs both "min" and "max". {form}')
        low, high = limit.number(ends["min"]), limit.number(ends["max"])
        if low > high:
            raise Refusal(node, '"min" is above "max". Swap them.')
        return low, high

    if key in _EXAMPLES:
        entries.require(key, _EXAMPLES[key][physical])
    return entries.read(key, read, (0.0, 0.0))


def _check_limits(goal: Goal, entries: Entries) -> None:
    """At each end of the band, some screen in the ranges must be inside the solver's limits."""
    sizes = {key: np.unique(np.linspace(*span, TRIED)) for key, span in goal.spans.items()}
    for form in (goal, goal.as_built()) if goal.weights else (goal,):
        for frequency in (goal.band[-1], goal.band[0]):
            scan = {"frequency": np.array([frequency]), "phi0": np.zeros(1)}
            check_limits(form.sweep(sizes | scan | {"elevation0": np.zeros(1)}, (), 1e-3), entries)
            entries.raise_problems()
