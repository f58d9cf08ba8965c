"""A comparison as a table, or as JSON."""

import math
from collections.abc import Iterator

import numpy as np

from .._goal.goal import Goal
from .._notation.display import with_unit
from .._notation.quantity import INCH
from .._solver.problems.dipoles import TIGHTEST_PITCH
from .comparison import Comparison, Entrant
from .models import model_of

BINDING = 0.005
"""A limit binds when the screen is within this share of it."""

AT_AN_END = 1e-3
"""A size is at an end of its range when it is within this share of the range."""

_SIZES = {
    "psi": "groove angle psi",
    "d": "period d",
    "a": "face length a",
    "b": "wire height b",
    "length": "dipole length",
    "pitch": "pitch",
}


def vswr(reflection: float) -> float:
    return math.inf if reflection >= 1 else (1 + reflection) / (1 - reflection)


def decibels(power: float) -> str:
    return f"{10 * math.log10(power):.1f} dB" if power else "none"


def _shown_sizes(goal: Goal) -> list[str]:
    return [n for n in _SIZES if n in goal.spans or n == "d" or (n == "a" and goal.kind.finite)]


def as_json(comparison: Comparison) -> dict[str, object]:
    goal = comparison.goal

    def number(value: float) -> float | None:
        return value if math.isfinite(value) else None

    def described(entrant: Entrant) -> dict[str, object]:
        values, extras = entrant.rating.values, entrant.extras
        names = [*_shown_sizes(goal), *["pitch"] * ("length" in goal.spans)]
        screen: dict[str, object] = {name: values.get(name) for name in names}
        screen["worst_gain_db"] = number(values["gain"])
        screen["worst_reflection"] = number(values["reflection"])
        if "one_match" in extras:
            screen["worst_reflection_one_match"] = number(extras["one_match"])
        if "built_gain" in extras:
            lobe = extras["built_side_lobe"]
            screen["built"] = {
                "worst_gain_db": number(extras["built_gain"]),
                "worst_side_lobe_db": number(10 * math.log10(lobe)) if lobe else None,
                "worst_reflection": number(extras["built_reflection"]),
            }
        return screen

    screens = {name: described(entrant) for name, entrant in comparison.entrants.items()}
    return {
        "best": screens["best"],
        "flat": screens["flat"] if comparison.has_flat else None,
        "half_wave": screens.get("half_wave"),
        "saving": number(comparison.saving("best")),
    }


def _binding(goal: Goal, entrant: Entrant) -> str:
    """The limits that it fails, or else those that hold it back."""
    rating, values = entrant.rating, entrant.rating.values
    if failed := [limit.key for limit, excess in rating.excesses(goal).items() if excess > 0]:
        return f"fails {', '.join(dict.fromkeys(failed))}"
    names = [
        "the lobe's skirt" if limit.key in ("cells", "rows") else limit.key
        for limit, excess in rating.excesses(entrant.goal).items()
        if excess > -BINDING
    ]
    for name, (low, high) in entrant.goal.spans.items():
        ends, near = (("min", low), ("max", high)), AT_AN_END * (high - low)
        names += [f"{name} {end}" for end, at in ends if near and abs(values[name] - at) <= near]
    clearance = rating.screen.groove.clearance(np.array(values["b"]))
    if clearance < model_of(goal).least_clearance * (1 + BINDING):
        names.append("the wire meets the metal")
    if "pitch" in values and values["pitch"] < TIGHTEST_PITCH * values["length"] * (1 + BINDING):
        names.append("the dipoles' ends meet")
    return ", ".join(dict.fromkeys(names)) or ("none" if entrant.goal.limits else "-")


def _place(goal: Goal, place: tuple[float, float, float]) -> str:
    frequency, elevation, phi0 = place
    parts = [f"{phi0:.2f}°"] * (goal.sector > 0 or not goal.kind.finite)
    parts += [f"elevation {elevation:.2f}°"] * (goal.elevation_sector > 0)
    return ", ".join(parts + [with_unit(frequency, "Hz")] * bool(goal.frequencies))


def _length(goal: Goal, value: float, digits: int = 6) -> str:
    inches = f" ({value / float(INCH):.3f} in)" * goal.inches
    return with_unit(value, goal.length_units, digits) + inches


def _rows(comparison: Comparison, name: str) -> Iterator[tuple[str, str]]:
    goal, entrant = comparison.goal, comparison.entrants[name]
    values, extras = entrant.rating.values, entrant.extras
    unit = model_of(goal).gain_unit
    for size in _shown_sizes(goal):
        title = "opening d" if size == "d" and goal.kind.finite else _SIZES[size]
        value = values[size]
        yield title, with_unit(value, "degree") if size == "psi" else _length(goal, value)
    yield "depth", _length(goal, values["depth"], 4)
    yield "worst gain", f"{values['gain']:.3f} {unit}"
    if place := _place(goal, entrant.rating.worsts["gain"].place):
        yield "  at", place
    if goal.feed or not goal.kind.finite:  # one wire that is matched to itself has none
        yield "worst reflection", f"{values['reflection']:.3f}"
        if goal.feed or goal.limits[0].key == "max_vswr":
            yield "  as VSWR", f"{vswr(values['reflection']):.2f}"
    if "one_match" in extras:
        yield "reflection, one match", f"{extras['one_match']:.3f}"
    if "lobe" in values:
        yield "worst grating lobe", decibels(values["lobe"])
    if "resistance" in values:
        yield "matched resistance", f"{values['resistance']:.0f} Ω/λ"
    if not goal.kind.finite and "half_wave" in comparison.entrants:
        yield "elements needed", f"{100 / comparison.saving(name):.1f}%"
    yield "limits that bind", _binding(goal, entrant)
    if "built_gain" in extras:
        rows = f" × {len(goal.row_weights)}" * ("length" in goal.spans)
        yield f"as built, {len(goal.weights)}{rows or ' grooves'}", ""
        yield "  worst gain", f"{extras['built_gain']:.2f} {unit}"
        yield "  worst side lobe in phi", decibels(extras["built_side_lobe"])
        yield "  worst active reflection", f"{extras['built_reflection']:.3f}"


def as_text(comparison: Comparison) -> str:
    goal = comparison.goal
    flat = "flat plate" if goal.kind.finite else "flat"
    titles = {
        "best": "best",
        "flat": f"{'best' if comparison.has_flat else 'nearest'} {flat}",
        "half_wave": f"half-wave {flat.removeprefix('flat ')}",
    }
    cells = [["", *(title for title, _ in _rows(comparison, "best"))]]
    cells += [[titles[n], *(text for _, text in _rows(comparison, n))] for n in comparison.entrants]
    widths = [max(map(len, column)) for column in cells]
    lines = ["   ".join(map(str.ljust, row, widths)).rstrip() for row in zip(*cells, strict=True)]
    verdict = _on_a_corner if goal.kind.finite else _on_an_array
    return "\n".join([*lines, "", *verdict(comparison), *_cautions(comparison)])


def _fold(comparison: Comparison) -> str:
    best, flat = (comparison.entrants[name].rating for name in ("best", "flat"))
    return f"{best.gain - flat.gain:+.2f} dB"


def _on_a_corner(comparison: Comparison) -> Iterator[str]:
    sheet = 2 * comparison.entrants["best"].rating.values["a"]
    plate = f"flat plate of the same sheet, {_length(comparison.goal, sheet)} wide"
    if comparison.has_flat:
        yield f"Against the best {plate}, the fold gives {_fold(comparison)}."
        flat = comparison.entrants["flat"]
        (low, high), b = flat.goal.spans["b"], flat.rating.values["b"]
        if min(b - low, high - b) <= AT_AN_END * (high - low):
            yield "That plate's b is at the goal's limit. With a wider range it may do better."
    else:
        yield f"No {plate}, meets the limits in these ranges."


def _on_an_array(comparison: Comparison) -> Iterator[str]:
    goal, saving = comparison.goal, comparison.saving("best")
    if "half_wave" in comparison.entrants:
        elevations = f" by ±{goal.elevation_sector:g}°" * (goal.elevation_sector > 0)
        yield (
            f"For the same worst gain over ±{goal.sector:g}°{elevations}, the half-wave screen "
            f"needs {saving:.2f} times as many elements as the best one."
        )
    if not comparison.has_flat:
        yield "No flat screen in these ranges meets the limits."
    elif "half_wave" in comparison.entrants:
        sizes = "the sizes" if "length" in goal.spans else "period and height"
        yield (
            f"Of that, a factor {comparison.saving('flat'):.2f} comes from {sizes} alone "
            f"(the best flat screen), and {saving / comparison.saving('flat'):.2f} from the fold "
            f"({_fold(comparison)})."
        )


def _cautions(comparison: Comparison) -> Iterator[str]:
    goal, extras = comparison.goal, comparison.entrants["best"].extras
    if model_of(goal).per_wavelength:
        yield "Gains are two-dimensional, for endless wires. They are not dBi."
    if "one_match" in extras:
        middle = with_unit((goal.band[0] + goal.band[-1]) / 2, "Hz")
        yield (
            "The search and the gains match the feed anew at each frequency. "
            f'"One match" keeps that of {middle} for the whole band.'
        )
    if "built_gain" in extras:
        shape = f"{len(goal.weights)} grooves"
        if "length" in goal.spans:
            rows = len(goal.row_weights)
            shape += f' with {rows} dipole{"s" * (rows > 1)} in each ("rows")'
        yield f'"As built" is the whole screen of {shape}. The rest is for the infinite array.'
        if extras["built_reflection"] > goal.limits[0].bound:
            yield f"As built, the best screen's worst port is past {goal.limits[0].key}."
