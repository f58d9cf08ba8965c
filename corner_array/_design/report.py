"""The result as text: a table of sizes and figures, and the sentences under it."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .._input.goal.goal import Goal
from .._input.notation.display import counted, with_unit
from .._input.notation.quantity import INCH
from .._keys import KEYS, Key, Part
from .._model.element import OUTLINES
from .._model.network import Tabulated
from .._numerics.arrays import ComplexArray, RealArray
from .._running.gap import gap_note
from .._tables.band import MAX_VSWR, band_of
from . import explanation
from .comparison import Comparison, Design
from .explanation import LEVELS, level
from .measures import driven, solve
from .rating import Rating
from .scan import Conditions, effort_for
from .winner import sizes, winners_run

Rows = Iterator[tuple[str, str]]

BEYOND, FREQUENCIES, HALVINGS, TOLERANCE = 1.15, 31, 4, 1e-3
"""Of the sweep that finds the winner's own band. A dipole's is seldom wider by that factor."""

_DERIVED = {
    "outer_face": "outermost face, to that width",
    "all_rods": "rods in all",
    "unfolded": "sheet's width, unfolded",
    "depth": "depth",
    "area": "area",
}
"""The sizes that are no keys of a sweep."""


def as_text(comparison: Comparison) -> str:
    """One antenna is the answer by itself. An array stands beside the flat screens."""
    goal, best = comparison.goal, comparison.designs["best"]
    names = ["best"] if goal.kind.finite else list(comparison.designs)
    columns = [[title for title, _ in _rows(comparison, "best")]]
    columns += [[text for _, text in _rows(comparison, name)] for name in names]
    if goal.kind.finite:
        head, verdict = [_answer(best.rating), ""], _against_a_plate(comparison)
    else:
        flat = "best flat" if comparison.has_flat else "nearest flat"
        titles = {"best": "best", "flat": flat, "half_wave": "half-wave flat"}
        for column, title in zip(columns, ["", *map(titles.__getitem__, names)], strict=True):
            column.insert(0, title)
        head, verdict = [], _against_flat_screens(comparison)
    widths = [max(map(len, column)) for column in columns]
    table = ["   ".join(map(str.ljust, row, widths)).rstrip() for row in zip(*columns, strict=True)]
    notes = [*_matched_band(best.rating), *warnings(best), *verdict, *_assumptions(goal, best)]
    return "\n".join([*head, *table, "", *notes])


def _length(goal: Goal, value: float, digits: int = 6) -> str:
    inches = f" ({value / float(INCH):.3f} in)" * goal.inches
    return with_unit(value, goal.length_units, digits) + inches


def _area(goal: Goal, value: float) -> str:
    return f"{value:.4g} {'m' if goal.frequencies else 'λ'}{'²' * goal.kind.finite3d}"


def _answer(best: Rating) -> str:
    goal, values = best.goal, best.values
    gain = f"{best.gain:.2f} {goal.gain_unit}{' or more' * bool(goal.band[1:] or goal.sector)}"
    if goal.minimize == "area":
        area = _area(goal, values["area"])
        return f"The smallest antenna found has {area} of reflector, and {gain}."
    if goal.minimize:
        depth = _length(goal, values["depth"], 4)
        return f"The shallowest antenna found is {depth} deep, and has {gain}."
    return f"The best antenna found has {gain}."


def _rows(comparison: Comparison, name: str) -> Rows:
    goal, design = comparison.goal, comparison.designs[name]
    yield from _sizes(goal, sizes(design), sizes(comparison.designs["best"]))
    if goal.frequencies:
        bands = (dict.fromkeys(with_unit(end, "Hz") for end in band) for band in goal.bands)
        yield "band", ", ".join(map(" to ".join, bands))
    yield from _figures(design)
    if not goal.kind.finite and "half_wave" in comparison.designs:
        known = comparison.comparable(name, "half_wave")
        yield "elements needed", f"{100 / comparison.saving(name):.1f}%" if known else "-"
    yield "limits that bind", explanation.binding(design.rating)
    if built := design.built:
        rows, solved = f" × {len(goal.row_weights)}" * goal.has_dipoles, not math.isnan(built.gain)
        yield (
            f"as built, {len(goal.weights)}{rows or ' grooves'}",
            "cannot be solved" * (not solved),
        )
        figures = [("worst gain", f"{built.gain:.2f} {goal.gain_unit}"), *_levels(built)]
        figures.append(("worst active reflection", f"{built.values['reflection']:.3f}"))
        yield from ((f"  {title}", text if solved else "-") for title, text in figures)


def _title(goal: Goal, key: Key) -> str:
    """A symbol follows its meaning, and an element's size the element's name."""
    outline, words = OUTLINES.get(goal.sweep.element_shape.name), key.name.replace("_", " ")
    if key.part is Part.ELEMENT:
        return f"{outline.title if outline and goal.has_dipoles else 'wire'} {words}"
    return f"{key.meaning}, {words}" if len(words) <= 3 else words


def _sizes(goal: Goal, known: dict[str, float], winners: dict[str, float]) -> Rows:
    """Those of the winner's sizes that say something of this goal, in a sweep's order."""
    single, by_width = goal.kind.finite, "outer_face" in winners and goal.kind.finite
    idle = {
        "d": by_width,
        "a": by_width or not (single or "a" in goal.spans or goal.has_built_form),
        "all_rods": winners.get("all_rods") == winners.get("rods"),
        "unfolded": not goal.kind.finite3d or goal.shape.rod_radius,
        "area": not (goal.kind.finite3d or goal.minimize == "area"),
    }
    titles = {name: _title(goal, key) for name, key in KEYS.items()} | {
        n: n for n in goal.network_ranges
    }
    titles |= _DERIVED | ({"d": "opening, d"} if single else {"rods": "rods a groove"})
    if goal.shape.rod_radius and not any(rod.length for rod in goal.shape.rod_list):
        titles["height"] = "rod length, height"
    if "gap" not in goal.spans:
        titles["gap"] = "feed gap, assumed"
    for name in (name for name in titles if name in winners and not idle.get(name)):
        digits = 6 if name in goal.spans or name in goal.fixed else 4
        if name not in known:
            yield titles[name], "-"
        elif name in ("area", "all_rods"):
            yield titles[name], _area(goal, known[name]) if name == "area" else f"{known[name]}"
        elif name in _DERIVED or goal.units(name) == goal.length_units:
            yield titles[name], _length(goal, known[name], digits)
        else:
            yield titles[name], goal.text(name, known[name])


def _figures(design: Design) -> Rows:
    rating, goal, values = design.rating, design.rating.goal, design.rating.values
    blind = rating.is_blind
    yield "worst gain", "nil: it is blind" if blind else f"{rating.gain:.3f} {goal.gain_unit}"
    if not goal.kind.finite or goal.band[1:] or goal.sector or goal.elevation_sector:
        yield "  at", explanation.where(goal, rating.worsts["blind" if blind else "gain"].condition)
    if not (goal.is_matched and goal.kind.finite):  # one wire that is matched to itself has none
        yield "worst reflection", f"{values['reflection']:.3f}"
        if not goal.is_matched or (goal.limits and goal.limits[0].key == "max_vswr"):
            yield "  as VSWR", f"{explanation.vswr(values['reflection']):.2f}"
    if design.one_match is not None:
        yield "reflection, one match", f"{design.one_match:.3f}"
    if goal.kind.finite:
        widths = dict.fromkeys(f"{values[end]:.1f}°" for end in ("narrowest", "widest"))
        yield "beamwidth in phi", "no beam ahead" if values["off_beam"] else " to ".join(widths)
    yield from _levels(rating)
    if "resistance" in values:
        yield "matched resistance", f"{values['resistance']:.0f} Ω/λ"


def _levels(rating: Rating) -> Rows:
    for name, (title, _) in LEVELS.items():
        if name in rating.worsts:
            yield f"worst {title}", level(name, rating.worsts[name].value)


def warnings(best: Design) -> Iterator[str]:
    """Where the winner is worse than it looks. These are given even when the table is not."""
    rating = best.rating
    if rating.is_blind:
        at = explanation.where(rating.goal, rating.worsts["blind"].condition)
        yield f"The best screen is blind near {at}, so its worst gain is in truth nil."
    if rating.values.get("off_beam"):
        yield "Its beam points away from the wanted direction, and is counted as a side lobe."
    if note := gap_note(winners_run(best)):
        yield f"{note[0].upper()}{note[1:]}."


def _matched_band(best: Rating) -> Iterator[str]:
    """How far past a narrow band it keeps its VSWR."""
    goal, bound = replace(best.goal, build_error=0), best.goal.limits[0].bound
    narrow = goal.frequencies and goal.band[-1] < BEYOND**2 * goal.band[0]
    if not (goal.kind.finite and goal.has_dipoles and narrow):
        return
    tolerance = max(TOLERANCE, effort_for(goal).refined)

    def reflection(frequencies: RealArray) -> ComplexArray:
        scan = Conditions(frequencies, np.array([goal.tilt]), np.zeros(1), tolerance)
        found = solve(goal, best.candidate.grid, scan, "reflection")["reflection"]
        return driven(goal, found).reshape(len(frequencies), -1)

    files = [step.frequencies for step in goal.sweep.network.steps if isinstance(step, Tabulated)]
    ends = (
        max([goal.band[0] / BEYOND, *(known[0] for known in files)]),
        min([goal.band[-1] * BEYOND, *(known[-1] for known in files)]),
    )
    frequencies, limit = np.geomspace(*ends, FREQUENCIES), explanation.vswr(bound)
    limit, values = MAX_VSWR if limit == math.inf else limit, reflection(frequencies)
    rounds = iter(range(HALVINGS))  # rods have resonances that would take hundreds more

    def more(frequencies: RealArray) -> ComplexArray | None:
        return None if next(rounds, None) is None else reflection(frequencies)

    if (band := band_of(frequencies, values, limit, solve=more)).kept:
        solved = frequencies[~np.isnan(values).all(axis=1)]
        first, last = (
            f"{past} {with_unit(end, 'Hz', 4)}" if math.isnan(edge) else with_unit(edge, "Hz", 4)
            for edge, past, end in (
                (band.low.frequency.item(), "under", solved[0]),
                (band.high.frequency.item(), "over", solved[-1]),
            )
        )
        cut = "Cut exactly, it" if best.goal.build_error else "It"
        yield f"{cut} keeps a VSWR of {limit:.3g} from {first} to {last}."


def _fold(comparison: Comparison) -> tuple[str, str]:
    """What sets the winner apart from the flat reflector, and the gain of that."""
    best, flat = (comparison.designs[name].rating for name in ("best", "flat"))
    cause = "the fold" if len(best.candidate.groove.faces) == 1 else "the shape"
    return cause, f"{best.gain - flat.gain:+z.2f} dB"


def _against_a_plate(comparison: Comparison) -> Iterator[str]:
    goal = comparison.goal
    if "flat" not in comparison.designs:
        return
    flat, metal = comparison.designs["flat"].rating, "rods" if goal.shape.rod_radius else "sheet"
    plate = f"A flat plate of the same {metal} has {flat.gain:.2f} {goal.gain_unit}"
    if not flat.meets_goal:
        yield f"{plate}, and {explanation.binding(flat)}."
    elif not np.ptp(goal.spans["b"]) or {"b min", "b max"} & {*explanation.range_ends(flat)}:
        yield "{}, so {} gives {}. The plate's b is at the goal's limit.".format(
            plate, *_fold(comparison)
        )
    else:
        yield "{} at best, so {} gives {}.".format(plate, *_fold(comparison))


def _against_flat_screens(comparison: Comparison) -> Iterator[str]:
    goal, saving = comparison.goal, comparison.saving("best")
    if comparison.comparable("best", "half_wave"):
        elevations = f" by ±{goal.elevation_sector:g}°" * (goal.elevation_sector > 0)
        yield (
            f"For the same worst gain over ±{goal.sector:g}°{elevations}, the half-wave screen "
            f"needs {saving:.2f} times as many elements as the best one."
        )
    if not comparison.has_flat:
        yield "No flat screen in these ranges meets the limits."
    elif comparison.designs["flat"].rating.is_blind:
        yield "Every flat screen that was found within the limits is blind in the sector."
    elif comparison.comparable("best", "half_wave"):
        (cause, gain), flat = _fold(comparison), comparison.saving("flat")
        yield (
            f"Of that, a factor {flat:.2f} comes from the sizes alone (the best flat screen), "
            f"and {saving / flat:.2f} from {cause} ({gain})."
        )


def _assumptions(goal: Goal, best: Design) -> Iterator[str]:
    yield from explanation.default_ranges(goal)
    if goal.build_error:
        which = f"b and the {goal.length_key} each" if goal.length_key else "b"
        yield f"Every figure is the worst with {which} off by {_length(goal, goal.build_error)}."
    if not goal.has_dipoles:
        yield "Gains are two-dimensional, for infinitely long wires. They are not dBi."
    elif goal.weights and not (best.built or best.rating).goal.kind.finite3d:
        yield 'With no "height" the reflector is infinitely long, and its back lobe is too good.'
    if best.one_match is not None:
        middle = with_unit((goal.band[0] + goal.band[-1]) / 2, "Hz")
        yield (
            "The search and the gains match the feed anew at each frequency. "
            f'"One match" keeps that of {middle} for the whole band.'
        )
    if best.built:
        rows = f" of {counted(len(goal.row_weights), 'row')}" * goal.has_dipoles
        yield f'"As built" is all {len(goal.weights)} grooves{rows}. The rest is periodic.'
        if best.built.values["reflection"] > goal.limits[0].bound:
            yield f"As built, the best screen's worst port exceeds {goal.limits[0].key}."
