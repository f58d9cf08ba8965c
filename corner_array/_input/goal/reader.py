"""Reads a design goal, with the same rules and messages as a sweep."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..._numerics.arrays import RealArray
from ..._results.kinds.kind import Kind
from ..notation import quantity
from ..notation.entries import Entries, named_entries
from ..notation.tree import Items, Node, Refusal, Scalar, Table, scalars, to_yaml
from ..sweep import keys
from ..sweep.keys import Bounded
from ..sweep.limits import check_limits
from ..sweep.reader import open_file, open_python
from ..sweep.rules import check_company, check_shape_keys, read_kind
from ..sweep.shape_reader import has_rod_list, read_shape
from ..sweep.sweep import DEFAULT_FEED
from ..sweep.taper import read_taper
from .goal import Goal, Span, kind_for
from .keys import AS_IN_A_SWEEP, EXAMPLES, FIXED, GOAL_KEYS, RANGES, misplaced
from .limits import extent, plus_minus, read_limits

MOST_FREQUENCIES = 1000

TRIED = 9
"""Values of each range, among which some screen must be inside the solver's limits."""

BUILT_HEIGHTS = 5
"""Of a range, for several grooves. Each takes a solve of the whole screen."""

_SECTOR = Bounded(quantity.ANGLE, 0, 89.9, "0° ≤ sector ≤ 89.9°, since there is no gain at 90°")
_ELEVATIONS = Bounded(quantity.ANGLE, 0, 89, "0° ≤ elevation_sector ≤ 89°")


def read_goal(path: str, settings: Sequence[str] = ()) -> Goal:
    entries, _, name = open_file(path, GOAL_KEYS, "design")
    entries.override(settings)
    return _build(entries, name)


def read_goal_keywords(keywords: Mapping[str, object], caller: str, path: object) -> Goal:
    entries, _, name = open_python(path, keywords, GOAL_KEYS, caller, "design")
    return _build(entries, name)


def _build(entries: Entries, name: str) -> Goal:
    written = {key: to_yaml(entries.nodes[key]) for key in AS_IN_A_SWEEP if key in entries}
    physical, match_phi0 = "frequency" in entries, _read_match(entries)
    built, cells = _read_kind(entries)
    dipoles = built.excitation == "dipole"
    rows = entries.read("rows", keys.read_rows, 1)
    feed = entries.read("feed", keys.read_feed, DEFAULT_FEED)
    check_shape_keys(entries, cells)
    check_company(entries, built, rows, feed)

    def weights(key: str, count: int, of: str) -> tuple[complex, ...]:
        return entries.read(key, lambda node: read_taper(node, count, of), (1.0,) * count)

    def size(key: str, limits: Bounded) -> float:
        """± may stand before it."""
        return entries.read(key, lambda node: limits.number(_unsigned(node)), 0.0)

    spans = {key: _read_span(entries, key) for key in RANGES if key in entries}
    heights = spans.pop("height") if cells > 1 and "height" in spans else None
    limits = tuple(read_limits(entries, dipoles=dipoles))
    fixed = [k for k in FIXED if k in entries and not (k == "rods" and has_rod_list(entries))]
    goal = Goal(
        kind=built if cells == 1 else kind_for(built.excitation, finite=False),
        spans=spans,
        fixed={key: _read_fixed(entries, key) for key in fixed},
        shape=read_shape(entries),
        built_heights=tuple(_spread(heights, BUILT_HEIGHTS).tolist()) if heights else (),
        sector=size("sector", _SECTOR),
        tilt=_read_fixed(entries, "elevation0"),
        elevation_sector=size("elevation_sector", _ELEVATIONS),
        frequencies=tuple(entries.read("frequency", _read_band, np.empty(0)).tolist()),
        limits=limits,
        lobe=next((limit.bound for limit in limits if limit.measure == "lobe"), 0.0),
        build_error=size("build_error", extent(entries, "an error")),
        weights=weights("taper", cells, "cells"),
        row_weights=weights("row_taper", rows, "rows"),
        radius=keys.read_radius(entries),
        gap=entries.read("gap", keys.length("gap", physical=physical).number, None),
        feed=feed if dipoles else None,
        match_phi0=match_phi0,
        name=entries.read("name", keys.read_name, name),
        written=written,
    )
    entries.raise_problems()
    _check_limits(goal, entries)
    sizes = [entries.nodes[key] for key in (*RANGES, "profile", "rods") if key in entries]
    return replace(goal, inches=physical and any(map(_in_inches, sizes)))


def _read_match(entries: Entries) -> float:
    return entries.read("match_phi0", keys.SCAN_ANGLE.number, 0.0)


def _read_kind(entries: Entries) -> tuple[Kind, int]:
    """Of the screen as it is built, with its grooves. Keys that do not apply are removed."""
    excitation = entries.read("excitation", lambda node: keys.choice(node, ("line", "dipole")), "")
    cells = entries.read("cells", keys.read_cells, 0) or 0
    if entries.faulty & {"excitation", "cells"}:
        entries.raise_problems()  # what the other keys may hold depends on these
    dipoles, listed = excitation == "dipole", has_rod_list(entries)
    rows = "rows" in entries and to_yaml(entries.nodes["rows"]) != "1"
    for key, reason in misplaced(cells, dipoles=dipoles, rows=rows, listed=listed):
        if entries.nodes.pop(key, None):
            entries.report(key, f'"{key}" does not apply {reason}.')
    if not dipoles:  # its feeds are matched to the periodic array, whatever is built
        entries.nodes.pop("match_phi0", None)
    folded = not listed and "profile" not in entries
    needed = {
        "psi": folded,
        "d": folded and "a" not in entries,
        "b": True,
        "length": dipoles,
        "pitch": dipoles and (cells != 1 or rows),
        "sector": cells != 1,
    }
    for key in filter(needed.__getitem__, needed):
        entries.require(key, EXAMPLES[key]["frequency" in entries])
    return read_kind(entries)


def _in_inches(node: Node) -> bool:
    units = [
        unit for unit, size in quantity.METRES.units.items() if size / quantity.INCH in (1, 12)
    ]
    return any(value.full_text.lower().endswith(tuple(units)) for _, value in scalars(node))


def _unsigned(node: Node) -> Node:
    if isinstance(node, Scalar) and (sign := quantity.PLUS_MINUS.match(node.text)):
        return replace(node, text=node.text[sign.end() :].strip())
    return node


def _spread(span: Span, count: int) -> RealArray:
    return np.unique([float(f"{value:.12g}") for value in np.linspace(*span, count)])


def _read_band(node: Node) -> RealArray:
    axis = keys.HERTZ.axis(node)
    if len(axis) > MOST_FREQUENCIES:
        raise Refusal(node, f"over a goal's limit of {MOST_FREQUENCIES:,} frequencies. Take fewer.")
    return np.sort(axis[:])


def _read_fixed(entries: Entries, key: str) -> float:
    limits = keys.axis_limits(key, physical="frequency" in entries)

    def read(node: Node) -> float:
        if not isinstance(node, Scalar) or plus_minus(node, limits):
            fix = "Give one value, and compare others with --set"
            if key == "elevation0":
                fix = 'Give one tilt, and the angles about it as "elevation_sector"'
            raise Refusal(node, f"is not searched. {fix}.")
        return limits.number(node)

    return entries.read(key, read, 0.0)


def _read_span(entries: Entries, key: str) -> Span:
    form = "Write {min: ..., max: ...}, or one fixed value."
    limits = keys.axis_limits(key, physical="frequency" in entries)

    def read(node: Node) -> Span:
        if isinstance(node, Items):
            raise Refusal(node, f"a goal takes no list here. {form}")
        if plus_minus(node, limits):
            error = ' How far off it may be built is "build_error".' * (key in ("b", "length"))
            raise Refusal(node, f"a goal takes no ± here. {form}{error}")
        if not isinstance(node, Table):
            return (limits.number(node),) * 2
        ends = named_entries(node, ("min", "max"), form)
        if len(ends) < 2:
            raise Refusal(node, f'a range needs both "min" and "max". {form}')
        low, high = limits.number(ends["min"]), limits.number(ends["max"])
        if low > high:
            raise Refusal(node, '"min" is above "max". Swap them.')
        return low, high

    return entries.read(key, read, (0.0, 0.0))


def _check_limits(goal: Goal, entries: Entries) -> None:
    """At each end of the band, some screen in the ranges must be inside the solver's limits."""
    if (steepest := abs(goal.tilt) + goal.elevation_sector) > keys.ELEVATION.high:
        past = f"reaches {steepest:g}°, past the limit of {keys.ELEVATION.high:g}°"
        entries.report(
            "elevation_sector", f'elevation_sector: with "elevation0" it {past}. Lower it.'
        )
    for key in ("b", "length"):
        if key in goal.spans and 0 < goal.build_error >= goal.spans[key][1]:
            entries.report("build_error", f"build_error: is not less than {key}. Check its unit.")
    entries.raise_problems()
    sizes = {key: np.unique(np.linspace(*span, TRIED)) for key, span in goal.spans.items()}
    heights: Sequence[float | None] = goal.built_heights[:1] or (None,)
    for form in (goal, *(goal.as_built(height) for height in heights if len(goal.weights) > 1)):
        for frequency in (goal.band[-1], goal.band[0]):
            scan = {"frequency": np.array([frequency]), "phi0": np.zeros(1)}
            check_limits(form.sweep(sizes | scan | {"elevation0": np.zeros(1)}, (), 1e-3), entries)
            entries.raise_problems()
