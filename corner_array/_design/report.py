"""A comparison as a table."""

import math
from collections.abc import Iterator

from .._input.goal.goal import Goal
from .._input.notation.display import with_unit
from . import words
from .comparison import Built, Comparison, Entrant
from .models import model_of
from .sizes import TITLES, shown, sizes
from .verdict import verdict
from .words import decibels

Rows = Iterator[tuple[str, str]]


def as_text(comparison: Comparison) -> str:
    goal = comparison.goal
    flat = "flat plate" if goal.kind.finite else "flat"
    in_rods = goal.shape.rod_radius
    titles = {
        "best": "best",
        "flat": f"{'best' if comparison.has_flat else 'nearest'} {flat}",
        "half_wave": f"half-wave {'sheet' if in_rods else flat.removeprefix('flat ')}",
    }
    cells = [["", *(title for title, _ in _rows(comparison, "best"))]]
    cells += [[titles[n], *(text for _, text in _rows(comparison, n))] for n in comparison.entrants]
    widths = [max(map(len, column)) for column in cells]
    lines = ["   ".join(map(str.ljust, row, widths)).rstrip() for row in zip(*cells, strict=True)]
    return "\n".join([*lines, "", *verdict(comparison)])


def _rows(comparison: Comparison, name: str) -> Rows:
    goal, entrant = comparison.goal, comparison.entrants[name]
    yield from _sizes(goal, sizes(entrant), shown(goal, comparison.entrants["best"]))
    if goal.frequencies:
        ends = dict.fromkeys(with_unit(end, "Hz") for end in (goal.band[0], goal.band[-1]))
        yield "band", " to ".join(ends)
    yield from _figures(goal, entrant)
    if not goal.kind.finite and "half_wave" in comparison.entrants:
        sighted = comparison.sighted(name, "half_wave")
        yield "elements needed", f"{100 / comparison.saving(name):.1f}%" if sighted else "-"
    yield "limits that bind", _binding(goal, entrant)
    if entrant.built:
        yield from _as_built(entrant.built)


def _sizes(goal: Goal, known: dict[str, float], names: list[str]) -> Rows:
    titles = TITLES | ({"d": "opening d", "rods": "rods"} if goal.kind.finite else {})
    if goal.shape.rod_radius and not any(rod.length for rod in goal.shape.rod_list):
        titles["height"] = "rod length, height"
    if not goal.gap:
        titles["gap"] = "feed gap, assumed"
    for name in names:
        if name not in known:
            yield titles[name], "-"
        elif name in ("psi", "slant"):
            yield titles[name], with_unit(known[name], "degree")
        elif name in ("rods", "all_rods"):
            yield titles[name], f"{known[name]:.0f}"
        else:
            yield (
                titles[name],
                words.length(goal, known[name], 4 if name in ("depth", "gap") else 6),
            )


def _figures(goal: Goal, entrant: Entrant) -> Rows:
    values, blind = entrant.rating.values, entrant.rating.is_blind
    gain = f"{values['gain']:.3f} {model_of(goal).gain_unit}"
    yield "worst gain", "nil: it is blind" if blind else gain
    if place := words.place(goal, entrant.rating.worsts["blind" if blind else "gain"].place):
        yield "  at", place
    if goal.feed or not goal.kind.finite:  # one wire that is matched to itself has none
        yield "worst reflection", f"{values['reflection']:.3f}"
        if goal.feed or goal.limits[0].key == "max_vswr":
            yield "  as VSWR", f"{words.vswr(values['reflection']):.2f}"
    if entrant.one_match is not None:
        yield "reflection, one match", f"{entrant.one_match:.3f}"
    if goal.kind.finite:
        widths = dict.fromkeys(f"{values[end]:.1f}°" for end in ("narrowest", "widest"))
        yield "beamwidth in phi", " to ".join(widths)
        yield "worst front to back", words.front_to_back(values["back"])
        yield from _side_lobes(values, "")
    if "lobe" in values:
        yield "worst grating lobe", decibels(values["lobe"])
    if "resistance" in values:
        yield "matched resistance", f"{values['resistance']:.0f} Ω/λ"


def _side_lobes(values: dict[str, float], indent: str) -> Rows:
    yield f"{indent}worst side lobe in phi", decibels(values["side_lobe"])
    if "elevation_side_lobe" in values:
        yield f"{indent}  in elevation, in front", decibels(values["elevation_side_lobe"])


def _as_built(built: Built) -> Rows:
    goal, values = built.goal, built.rating.values
    rows = f" × {len(goal.row_weights)}" * ("length" in goal.spans)
    solved = not math.isnan(values["gain"])
    yield f"as built, {len(goal.weights)}{rows or ' grooves'}", "" if solved else "cannot be solved"
    figures = [
        ("  worst gain", f"{values['gain']:.2f} {model_of(goal).gain_unit}"),
        *_side_lobes(values, "  "),
        ("  worst front to back", words.front_to_back(values["back"])),
        ("  worst active reflection", f"{values['reflection']:.3f}"),
    ]
    yield from ((title, text if solved else "-") for title, text in figures)


def _binding(goal: Goal, entrant: Entrant) -> str:
    """The limits that it fails, or else those that hold it back."""
    rating = entrant.rating
    if failed := [limit.key for limit, excess in rating.excesses(goal).items() if excess > 0]:
        return f"fails {', '.join(dict.fromkeys(failed))}"
    names = [
        "the lobe's skirt" if limit.key in ("cells", "rows") else limit.key
        for limit in words.tight_limits(entrant.goal, rating)
    ]
    names += words.range_ends(entrant.goal, rating)
    return ", ".join(dict.fromkeys(names)) or ("none" if entrant.goal.limits else "-")
