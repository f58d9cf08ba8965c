"""A comparison as the plain values that --json prints."""

import math

from .._input.goal.goal import Goal
from .comparison import Comparison, Entrant
from .sizes import sizes


def as_record(comparison: Comparison) -> dict[str, object]:
    names = _names(comparison.goal)
    screens = {name: _screen(entrant, names) for name, entrant in comparison.entrants.items()}
    return {
        "best": screens["best"],
        "flat": screens["flat"] if comparison.has_flat else None,
        "half_wave": screens.get("half_wave"),
        "saving": _number(comparison.saving("best")),
    }


def _names(goal: Goal) -> list[str]:
    """The sizes that every screen has an entry for, even if that is null."""
    rods = ["rods", "rod_spacing", "rod_radius"] * bool(goal.shape.rod_radius)
    return [
        *("psi", "d", *["a"] * goal.kind.finite, *goal.spans),
        *("pitch", "gap") * ("length" in goal.spans),
        *(*["height"] * bool(goal.built_heights), *goal.fixed, *rods),
        *["profile"] * bool(goal.shape.profile),
    ]


def _number(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _level(power: float, sign: int = 1) -> float | None:
    return _number(sign * 10 * math.log10(power)) if power else None


def side_lobe(values: dict[str, float]) -> float:
    """The higher of the two cuts'."""
    return max(values["side_lobe"], values.get("elevation_side_lobe", 0))


def _screen(entrant: Entrant, names: list[str]) -> dict[str, object]:
    values, shape = entrant.rating.values, entrant.goal.shape
    known: dict[str, object] = {**sizes(entrant)}
    if shape.profile:
        known["profile"] = [[point.real, point.imag] for point in shape.profile]
    if shape.rod_list:
        known["rods"] = [
            [rod.position.real, rod.position.imag, rod.length or values["height"]]
            for rod in shape.rod_list
        ]
    screen = {name: known.get(name) for name in names}
    screen["worst_gain_db"] = _number(values["gain"])
    screen["worst_reflection"] = _number(values["reflection"])
    if entrant.goal.kind.finite:
        screen["worst_front_to_back_db"] = _level(values["back"], -1)
        screen["worst_side_lobe_db"] = _level(side_lobe(values))
        screen["beamwidth"] = [_number(values["narrowest"]), _number(values["widest"])]
    if entrant.one_match is not None:
        screen["worst_reflection_one_match"] = _number(entrant.one_match)
    if entrant.built:
        built = entrant.built.rating.values
        screen["built"] = {
            "worst_gain_db": _number(built["gain"]),
            "worst_side_lobe_db": _level(built["side_lobe"]),
            "worst_reflection": _number(built["reflection"]),
        }
    return screen
