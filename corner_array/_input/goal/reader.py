"""Reads a design goal. Its antenna goes through the sweep's own reader, rules and messages."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..._keys import KEYS, SCAN_AXES
from ..._model.constants import LIGHT_SPEED
from ..._numerics.arrays import RealArray
from ..notation import quantity
from ..notation.entries import Entries, named_entries
from ..notation.tree import Items, Node, Refusal, Scalar, Table, scalars, to_yaml
from ..sweep import keys
from ..sweep.keys import Bounded
from ..sweep.limits import check_limits
from ..sweep.network_reader import NetworkRange, network_node, read_network_ranges
from ..sweep.reader import open_file, open_python, read_sweep
from ..sweep.shape_reader import has_rod_list
from ..sweep.sweep import Sweep
from .defaults import fill_in
from .goal import Goal, Span
from .keys import GOAL_KEYS, OF_ONE_GROOVE, SHARED
from .limits import extent, plus_minus, read_limits

MOST_FREQUENCIES = 1000

TRIED = 9
"""Values of each range, among which some antenna must be inside the solver's limits."""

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
    excitation = entries.read("excitation", lambda node: keys.choice(node, ("line", "dipole")), "")
    cells = entries.read("cells", keys.read_cells, 0) or 0
    band = entries.read("frequency", _read_band, np.empty(0)).tolist()
    if entries.faulty & {"excitation", "cells", "frequency"}:
        entries.raise_problems()  # what the other keys may hold depends on these
    given = dict(entries.nodes)
    dipoles, single = excitation == "dipole", cells == 1
    rows = _row_count(entries)
    for key, reason in _misplaced(entries, dipoles=dipoles, single=single, rows=rows):
        if entries.nodes.pop(key, None):
            entries.report(key, f'"{key}" does not apply {reason}.')
    limits = tuple(read_limits(entries, dipoles=dipoles, single=single))
    gain = next((limit.bound for limit in limits if limit.measure == "gain"), 0)
    wavelengths = (LIGHT_SPEED / band[-1], LIGHT_SPEED / band[0]) if band else None
    defaults = fill_in(entries, wavelengths, gain, dipoles=dipoles, single=single, rows=rows)
    if not single:
        entries.require("sector", "20")

    def size(key: str, limits: Bounded) -> float:
        """± may stand before it."""
        return entries.read(key, lambda node: limits.number(_unsigned(node)), 0.0)

    sweep, spans, network_ranges = _read_antenna(entries, name, band, dipoles=dipoles)
    heights = spans.pop("height", None) if cells > 1 else None
    fixed = [
        key for key in sweep.axes if not KEYS[key].ranged and key not in (*SCAN_AXES, "frequency")
    ]
    sizes = [node for key, node in given.items() if key in (*spans, "profile", "rods")]
    goal = Goal(
        sweep=sweep,
        kind=sweep.kind,
        shape=sweep.shape,
        spans=spans | {label: (one.low, one.high) for label, one in network_ranges.items()},
        network_ranges=network_ranges,
        fixed={key: float(sweep.axes[key][:1][0]) for key in fixed},
        defaults=defaults,
        built_heights=tuple(_spread(heights, BUILT_HEIGHTS).tolist()) if heights else (),
        sector=size("sector", _SECTOR),
        tilt=float(sweep.axes.get("elevation0", np.zeros(1))[:1][0]),
        elevation_sector=size("elevation_sector", _ELEVATIONS),
        frequencies=tuple(band),
        limits=limits,
        minimize=entries.read("minimize", lambda node: keys.choice(node, ("area", "depth")), None),
        lobe=next((limit.bound for limit in limits if limit.measure == "lobe"), 0.0),
        build_error=size("build_error", extent(entries, "an error")),
        written={key.name: to_yaml(given[key.name]) for key in SHARED if key.name in given},
        inches=bool(band) and any(map(_in_inches, sizes)),
    )
    goal = goal if single else goal.as_periodic()
    for key, problem in _conflicts(goal, entries):
        entries.report(key, f"{key}: {problem}")
    entries.raise_problems()
    _check_solver_limits(goal, entries)
    return goal


def _row_count(entries: Entries) -> int:
    """The sweep's reader reports what is wrong with it."""
    try:
        return keys.read_rows(entries.nodes["rows"]) if "rows" in entries else 1
    except Refusal:
        return 2


def _read_antenna(
    entries: Entries, name: str, band: list[float], *, dipoles: bool
) -> tuple[Sweep, dict[str, Span], dict[str, NetworkRange]]:
    """Each range is noted, and stands at its least value while the sweep's reader does the rest."""
    spans, ranges = {}, list[NetworkRange]()
    for key in SHARED:
        if key.name in entries and key.ranged:
            spans[key.name] = _take_range(entries, key.name)
        elif key.name in entries and key.axis and key.name != "frequency":
            _require_one_value(entries, key.name)

    def least_network(node: Node) -> Node:
        ends = (band[0], band[-1]) if band else None
        network, found = read_network_ranges(node, ends, entries.folder_of("network"))
        ranges.extend(found)
        return network_node(network, node.where) if found else node

    if dipoles and "network" in entries:
        if node := entries.read("network", least_network, None):
            entries.nodes["network"] = node
        else:
            del entries.nodes["network"]
    match_phi0 = 0.0
    if not dipoles:  # its feeds are matched to the periodic array, whatever is built
        match_phi0 = entries.read("match_phi0", keys.SCAN_ANGLE.number, 0.0)
        entries.nodes.pop("match_phi0", None)
    sweep, unused = read_sweep(entries, name), np.zeros(1)
    sweep = replace(sweep, gap=None, match_phi0=sweep.match_phi0 or match_phi0)
    sweep = replace(sweep, pattern_angles=unused, pattern_elevations=unused)
    kept = {key: span for key, span in spans.items() if key in entries}
    return sweep, kept, {one.label: one for one in ranges}


def _misplaced(
    entries: Entries, *, dipoles: bool, single: bool, rows: int
) -> Iterator[tuple[str, str]]:
    """The keys that do not apply, each with the reason, beyond those that a sweep refuses."""
    if dipoles:
        yield "min_resistance", 'to dipoles, whose "feed" sets the resistance. Remove it'
    else:
        for key in ("elevation_sector", "max_upper_side_lobe", "min_xpd"):
            yield key, 'to line currents. Remove it, or add "excitation: dipole"'
    if has_rod_list(entries):
        yield "max_depth", 'to a list of "rods", which fixes the depth. Remove it'
    if not single:
        reason = 'to an array, which is searched as a periodic one. Remove it, or design "cells: 1"'
        yield from ((key.name, reason) for key in OF_ONE_GROOVE)
        return
    for key in ("taper", "match_phi0"):
        along = '. The taper along a groove is "row_taper"' * (rows > 1 and key == "taper")
        yield key, f'to a single corner reflector. Remove it, or take more "cells"{along}'
    yield "max_grating_lobe", 'to a single corner reflector. Its limit is "max_side_lobe"'
    for key in ("pitch", "row_taper") * (dipoles and rows == 1):
        yield key, 'to a single corner reflector with one dipole. Remove it, or add "rows"'


def _conflicts(goal: Goal, entries: Entries) -> Iterator[tuple[str, str]]:
    """Keys whose values do not go with the rest of the goal, and why."""
    crossed, single = goal.sweep.crossed, goal.kind.finite
    if goal.minimize and not entries.means("min_gain"):
        yield "minimize", 'needs a gain to keep. Add "min_gain", such as "min_gain: 13 dBi".'
    if goal.minimize == "area" and not single:
        yield "minimize", 'an array\'s area follows from its elements. Use "depth", or "cells: 1".'
    if goal.minimize == "depth" and goal.shape.rod_list:
        yield "minimize", 'a list of "rods" fixes the depth. Use "area", or give a count of rods.'
    if "crossed" not in entries.faulty:
        if "min_isolation" in entries and crossed != "dual":
            yield "min_isolation", 'is between two inputs. Remove it, or use "crossed: dual".'
        if "max_axial_ratio" in entries and crossed not in ("rhcp", "lhcp"):
            yield "max_axial_ratio", 'is for circular pairs. Remove it, or use "crossed: rhcp".'
    if "min_xpd" in entries and goal.has_upright_dipoles and not single:
        yield "min_xpd", 'upright dipoles have no cross-polar part. Remove it, or add "slant".'
    scanned = not single or goal.sector or goal.elevation_sector
    if goal.sweep.join == "parallel" and goal.sweep.port_weights.size != 1 and scanned:
        fix = 'Use "join: divider", or "cells: 1" with no sector.'
        yield "network", f"branches in parallel cannot be scanned as an array. {fix}"
    if (steepest := abs(goal.tilt) + goal.elevation_sector) > keys.ELEVATION.high:
        limit = f"over the limit of {keys.ELEVATION.high:g}°"
        yield "elevation_sector", f'with "elevation0" it reaches {steepest:g}°, {limit}. Lower it.'
    for key in {"b", goal.length_key} & goal.spans.keys() - entries.faulty:
        if 0 < goal.build_error >= goal.spans[key][1] and not (key == "b" and goal.shape.rod_list):
            yield "build_error", f"is not less than {key}. Check its unit."


def _in_inches(node: Node) -> bool:
    units = [u for u, size in quantity.METRES.units.items() if size / quantity.INCH in (1, 12)]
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
    return np.unique(axis[:])


def _stand_in(entries: Entries, key: str) -> None:
    """Puts a valid value in place of a refused one, so that its problem is reported once."""
    unit = " m" * (KEYS[key].is_length and "frequency" in entries)
    entries.nodes[key] = Scalar(entries.nodes[key].where, f"{KEYS[key].example or 1}{unit}")


def _require_one_value(entries: Entries, key: str) -> None:
    def check(node: Node) -> Node:
        several = not isinstance(node, Scalar) or quantity.PLUS_MINUS.search(node.text)
        if several and not (key == "rods" and has_rod_list(entries)):
            fix = "Give one value, and compare others with --set"
            if key == "elevation0":
                fix = 'Give one tilt, and the angles about it as "elevation_sector"'
            elif not entries.how_to_remove.startswith(" (--"):
                fix = "Give one value"
            raise Refusal(node, f"is not searched. {fix}.")
        if not several and key not in ("feed", "rods"):
            keys.limits(key, "frequency" in entries).number(node)
        return node

    if not entries.read(key, check, None):
        _stand_in(entries, key)


def _take_range(entries: Entries, key: str) -> Span:
    form, physical = "Write {min: ..., max: ...}, or one fixed value.", "frequency" in entries
    among_rods = key == "b" and has_rod_list(entries)
    limits = keys.among_rods(physical) if among_rods else keys.limits(key, physical)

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
        entries.nodes[key] = ends["min"]
        return low, high

    if not (span := entries.read(key, read, None)):
        _stand_in(entries, key)
    return span or (0.0, 0.0)


def _check_solver_limits(goal: Goal, entries: Entries) -> None:
    """At each end of the band, some antenna in the ranges must be inside the solver's limits."""
    count = TRIED if goal.has_single_dipoles or not goal.has_dipoles else 2
    sizes = {key: np.unique(np.linspace(*span, count)) for key, span in goal.spans.items()}
    heights: Sequence[float | None] = goal.built_heights[:1] or (None,)
    for form in (goal, *(goal.as_built(height) for height in heights if goal.has_built_form)):
        for frequency in dict.fromkeys((goal.band[-1], goal.band[0])):
            scan = {name: np.zeros(1) for name in SCAN_AXES} | {"frequency": np.array([frequency])}
            check_limits(form.sweep_over(sizes | scan), entries)
            entries.raise_problems()
