"""The result as data: each design's sizes, the JSON record, and the winner's sweep file."""

import json
import math
from collections.abc import Iterable
from decimal import Decimal

import numpy as np
import yaml

from .._input.goal.goal import Goal
from .._input.notation.display import display_unit
from .._input.notation.tree import to_yaml
from .._input.sweep.network_reader import network_node
from .._input.sweep.reader import build, open_text
from .._input.sweep.sweep import Sweep
from .._keys import KEYS
from .._model.network import FeedNetwork, Tabulated
from .._model.reflector import Sheet, line_length
from .._numerics.arrays import RealArray
from .comparison import Comparison, Design
from .explanation import LEVELS
from .grating_lobes import wood_angles
from .rating import Rating, built_tolerance
from .scan import Conditions, effort_for

DENSE, FEW = (11, 201), (3, 5)
"""The elevations and the phi0 of a periodic array's run, and of every other sweep."""

_ENTRIES = {
    "back": "worst_front_to_back_db",
    "upper_side_lobe": "worst_upper_side_lobe_db",
    "coupling": "worst_isolation_db",
    "sector_cross_level": "worst_xpd_db",
    "cross_level": "worst_xpd_db",
    "other_hand": "worst_axial_ratio_db",
}
"""The JSON's names for levels."""


def sizes(design: Design) -> dict[str, float]:
    """What a builder needs, by the keys of a sweep where there are any. An array's are as built."""
    goal, candidate = (design.built or design.rating).goal, design.rating.candidate
    found, shape, cells = candidate.dimensions | goal.fixed, goal.shape, len(goal.weights)
    if goal.sweep.radius or not goal.frequencies:
        found["radius"] = goal.radius
    if goal.has_dipoles:
        element = goal.sweep.element(candidate.sizes)
        found["gap"] = element.gap
        found |= {"cross_offset": element.cross_offset} if element.cross_offset else {}
        found |= {} if element.name == "wires" else {"length": found.get("length", element.length)}
    if shape.rod_radius:
        found["rod_radius"] = shape.rod_radius
        found["all_rods"] = len(getattr(shape.reflector(found, cells), "positions", ()))
        if count := shape.rod_count(found):
            found["rods"] = count
        if count > 1:
            found["rod_spacing"] = line_length(candidate.groove) / (count - 1)
    elif goal.kind.finite3d and "width" in found and not shape.check(found, cells):
        faces = Sheet.of(candidate.groove, cells, 0, found["width"]).faces
        found["outer_face"] = next(abs(q - p) for p, q in faces[::-1] if q.real != p.real)
    return found


def as_record(comparison: Comparison) -> dict[str, object]:
    goal = comparison.goal
    # Every design has an entry for each of these, even if that is null.
    names = ["psi", "d", *["a"] * goal.kind.finite, *goal.spans]
    names += ["pitch", "gap"] * goal.has_dipoles + ["height"] * bool(goal.built_heights)
    names += [*goal.fixed, *["rods", "rod_spacing", "rod_radius"] * bool(goal.shape.rod_radius)]
    names += ["profile"] * bool(goal.shape.profile) + [*filter(None, [goal.minimize])]
    names = [name for name in names if name not in goal.network_ranges]
    records = {name: _record(design, names) for name, design in comparison.designs.items()}
    return {
        "best": records["best"],
        "flat": records["flat"] if comparison.has_flat else None,
        "half_wave": records.get("half_wave"),
        "saving": _finite(comparison.saving("best")),
    }


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _record(design: Design, names: list[str]) -> dict[str, object]:
    goal, values = design.rating.goal, design.rating.values
    known: dict[str, object] = {**sizes(design)}
    if goal.shape.profile:
        known["profile"] = [[point.real, point.imag] for point in goal.shape.profile]
    if rods := goal.shape.rod_list:
        known["rods"] = [
            [r.position.real, r.position.imag, r.length or values["height"]] for r in rods
        ]
    record = {name: known.get(name) for name in names}
    if goal.network_ranges:
        record["network"] = yaml.safe_load(_network(design.rating, with_data=False))
    record |= _figures(values)
    if goal.kind.finite:
        lobe = max(values["side_lobe"], values.get("elevation_side_lobe", 0))
        record["worst_side_lobe_db"] = _finite(LEVELS["side_lobe"][1](lobe))
        ends = (math.nan if values["off_beam"] else values[end] for end in ("narrowest", "widest"))
        record["beamwidth"] = list(map(_finite, ends))
    if design.one_match is not None:
        record["worst_reflection_one_match"] = _finite(design.one_match)
    if design.built:
        lobe = LEVELS["side_lobe"][1](design.built.values["side_lobe"])
        record["built"] = _figures(design.built.values) | {"worst_side_lobe_db": _finite(lobe)}
    return record


def _figures(values: dict[str, float]) -> dict[str, float | None]:
    found = {"worst_gain_db": values["gain"], "worst_reflection": values["reflection"]}
    found |= {entry: LEVELS[n][1](values[n]) for n, entry in _ENTRIES.items() if n in values}
    return {name: _finite(value) for name, value in found.items()}


def winners_run(best: Design) -> Sweep:
    """Of the antenna that was searched, with no building errors."""
    goal = best.rating.goal
    keys = _keys(best.rating, FEW if goal.kind.finite else DENSE, effort_for(goal).check)
    keys |= {"network": _network(best.rating, with_data=True)} if goal.sweep.network else {}
    return build(open_text(_text(goal, keys), "the winner's sweep"), goal.sweep.name)


def sweep_file(best: Design) -> str:
    """Of the antenna as it is built, with its errors. Its worst cases are the table's."""
    rating = best.built or best.rating
    goal = rating.goal
    keys = _keys(rating, FEW, built_tolerance(goal) if best.built else effort_for(goal).check)
    for name in filter(None, ("b", goal.length_key) * (goal.build_error > 0)):
        keys[name] += f" ± {_value(goal, name, goal.build_error)}"
    keys |= {"network": _network(rating, with_data=False)} if goal.network_ranges else {}
    return _text(goal, keys)


def _text(goal: Goal, chosen: dict[str, str]) -> str:
    """The goal's own keys that apply, with the chosen values, in the table's order."""
    keys = goal.written | chosen
    applies = {*goal.kind.takes} - (set() if goal.kind.finite else {"cells"})
    order = dict.fromkeys(("name", "excitation", "cells", "rows", *KEYS))
    return "".join(f"{key}: {keys[key]}\n" for key in order if keys.get(key) and key in applies)


def _network(rating: Rating, *, with_data: bool) -> str:
    """As YAML. A Touchstone file is given by its name, or else with its data."""
    network = rating.goal.with_network(rating.goal.sweep, rating.candidate.sizes).network
    steps = [
        f"{{file: {json.dumps(step.name)}}}"
        if isinstance(step, Tabulated) and not with_data
        else to_yaml(network_node(FeedNetwork((step,))))[1:-1]
        for step in network.steps
    ]
    return f"[{', '.join(steps)}]"


def _keys(rating: Rating, counts: tuple[int, int], tolerance: float) -> dict[str, str]:
    """The scan includes the worst directions and frequencies, and the Wood angles."""
    goal, candidate = rating.goal, rating.candidate
    spans = zip((goal.elevations, goal.angles), counts, strict=True)
    elevations, angles = (np.linspace(*span, count) for span, count in spans)
    band = np.array(goal.band)
    ends = Conditions(band[[0, -1]], np.array([goal.tilt]), angles, tolerance)
    cusps = wood_angles(goal, [candidate.grid], ends, [0])
    worst = [worst.condition for worst in rating.worsts.values()]
    chosen = candidate.sizes | {name: x for name, x in goal.fixed.items() if name == "height"}
    keys = {n: _value(goal, n, x) for n, x in chosen.items() if n not in goal.network_ranges}
    keys["elevation0"] = _angles(elevations, [at.elevation for at in worst])
    keys["phi0"] = _angles(angles, [at.phi0 for at in worst], cusps)
    keys["tolerance"] = "" if tolerance == goal.kind.tolerances[1] else f"{tolerance:g}"
    band = np.union1d(band, [at.frequency for at in rating.critical_conditions])
    if len(band) > len(goal.band):
        unit, symbol = display_unit(band[0], "Hz")
        keys["frequency"] = f"[{', '.join(_number(value, unit) for value in band)}] {symbol}"
    return keys


def _number(value: float, unit: float = 1) -> str:
    """With every digit, so that it is read back as the same double."""
    return f"{(Decimal(repr(float(value))) / Decimal(repr(unit))).normalize():f}"


def _value(goal: Goal, name: str, size: float) -> str:
    if goal.units(name) != "m":
        return _number(size)
    unit, symbol = display_unit(size or 1e-3, "m")
    return f"{_number(size, unit)} {symbol}"


def _angles(*parts: Iterable[float] | RealArray) -> str:
    """Grid angles lose their rounding errors. A Wood angle needs all its digits."""
    angles = {float(a) for part in parts for a in part}
    tidy = sorted({round(a, 9) + 0.0 if abs(a - round(a, 6)) < 1e-13 else a for a in angles})
    text = ", ".join(map(_number, tidy))
    return f"[{text}]" if len(tidy) > 1 else "" if text == "0" else text
