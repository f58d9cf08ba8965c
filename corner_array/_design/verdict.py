"""The sentences under a comparison's table: what it comes to, and what it leaves out."""

import math
from collections.abc import Iterator

import numpy as np

from .._input.notation.display import counted, with_unit
from .._tables.band import MAX_VSWR, band_of
from . import words
from .comparison import Comparison, Entrant
from .models import model_of
from .rating import rate_between
from .scan import Scan

BEYOND, FREQUENCIES, TOLERANCE = 1.15, 21, 1e-3
"""Of the sweep that finds the winner's own band. A dipole's is seldom wider by that factor."""

RINGING = 0.05
"""The share by which a limit is passed between the frequencies, from which that is worth saying."""


def verdict(comparison: Comparison) -> Iterator[str]:
    goal, best = comparison.goal, comparison.entrants["best"]
    if goal.kind.finite and goal.feed and goal.frequencies:
        yield from _matched_band(best)
    yield from faults(best)
    if not goal.shape.rod_list:
        yield from (_on_a_corner if goal.kind.finite else _on_an_array)(comparison)
    yield from _cautions(comparison)


def faults(best: Entrant) -> Iterator[str]:
    """Where the winner is worse than its figures. These are told even when the table is not."""
    goal = best.goal
    if goal.kind.finite3d and goal.shape.rod_radius and len(goal.band) > 1:
        yield from _ringing(best)
    if best.rating.is_blind:
        at = words.place(goal, best.rating.worsts["blind"].place)
        yield f"The best screen is blind just past {at}, so its worst gain is in truth nil."


def _matched_band(best: Entrant) -> Iterator[str]:
    goal, bound = best.goal, best.goal.limits[0].bound
    frequencies = np.geomspace(goal.band[0] / BEYOND, goal.band[-1] * BEYOND, FREQUENCIES)
    tolerance = max(TOLERANCE, model_of(goal).effort.polish)
    scan = Scan(frequencies, np.array([goal.tilt]), np.zeros(1), tolerance)
    reflection = model_of(goal).solved(best.rating.screen.grid, scan, "reflection")["reflection"]
    limit = words.vswr(bound) if bound < 1 else MAX_VSWR
    band = band_of(frequencies, reflection.reshape(FREQUENCIES, -1), limit)
    if band.kept:
        solved = frequencies[~np.isnan(reflection).reshape(FREQUENCIES, -1).all(axis=1)]
        low, high = (
            f"{past} {with_unit(end, 'Hz', 4)}" if math.isnan(edge) else with_unit(edge, "Hz", 4)
            for edge, past, end in (
                (band.low.frequency.item(), "under", solved[0]),
                (band.high.frequency.item(), "over", solved[-1]),
            )
        )
        cut = "Cut exactly, it" if goal.build_error else "It"
        yield f"{cut} keeps a VSWR of {limit:.3g} from {low} to {high}."


def _ringing(best: Entrant) -> Iterator[str]:
    """Rods that are near an odd number of half waves long have resonances, some very narrow."""
    goal, rating = best.goal, rate_between(best.goal, best.rating.screen)
    for limit, excess in rating.excesses(goal).items():
        if excess > RINGING:
            worst = rating.worsts[limit.measure]
            what, value = words.figure(goal, limit, worst.value)
            yield (
                f"Between the goal's frequencies it fails {limit.key}: its {what} is {value} at "
                f"{with_unit(worst.place.frequency, 'Hz', 5)}. Give more of them, or other rods."
            )


def _fold(comparison: Comparison) -> tuple[str, str]:
    """What parts the winner from the flat screen, and the gain of that."""
    best, flat = (comparison.entrants[name].rating for name in ("best", "flat"))
    shaped = best.screen.shape.profile or any(best.values.get(n) for n in ("base", "fence"))
    return "the shape" if shaped else "the fold", f"{best.gain - flat.gain:+.2f} dB"


def _on_a_corner(comparison: Comparison) -> Iterator[str]:
    goal, screen = comparison.goal, comparison.entrants["best"].rating.screen
    metal = "rods" if goal.shape.rod_radius else "sheet"
    plate = f"flat plate of the same {metal}, {words.length(goal, screen.unfolded)} wide"
    if comparison.has_flat:
        yield "Against the best {}, {} gives {}.".format(plate, *_fold(comparison))
        flat = comparison.entrants["flat"]
        limit = "That plate's b is at the goal's limit"
        if not np.ptp(goal.spans["b"]):
            yield f"{limit}, which fixes it. With a range it may do better."
        elif {"b min", "b max"} & {*words.range_ends(flat.goal, flat.rating)}:
            yield f"{limit}. With a wider range it may do better."
    else:
        yield f"No {plate}, meets the limits in these ranges."


def _on_an_array(comparison: Comparison) -> Iterator[str]:
    goal, saving = comparison.goal, comparison.saving("best")
    if comparison.sighted("best", "half_wave"):
        elevations = f" by ±{goal.elevation_sector:g}°" * (goal.elevation_sector > 0)
        yield (
            f"For the same worst gain over ±{goal.sector:g}°{elevations}, the half-wave screen "
            f"needs {saving:.2f} times as many elements as the best one."
        )
    if not comparison.has_flat:
        yield "No flat screen in these ranges meets the limits."
    elif comparison.entrants["flat"].rating.is_blind:
        yield "Every flat screen that was found within the limits is blind in the sector."
    elif comparison.sighted("best", "half_wave"):
        sizes = "the sizes" if "length" in goal.spans else "period and height"
        cause, gain = _fold(comparison)
        yield (
            f"Of that, a factor {comparison.saving('flat'):.2f} comes from {sizes} alone "
            f"(the best flat screen), and {saving / comparison.saving('flat'):.2f} from {cause} "
            f"({gain})."
        )


def _cautions(comparison: Comparison) -> Iterator[str]:
    goal, best = comparison.goal, comparison.entrants["best"]
    if goal.build_error:
        sizes = "b and the length each" if "length" in goal.spans else "b"
        error = words.length(goal, goal.build_error)
        yield f"Every figure is the worst with {sizes} off by {error}."
    if model_of(goal).per_wavelength:
        yield "Gains are two-dimensional, for endless wires. They are not dBi."
    elif goal.weights and not (best.built or best).goal.kind.finite3d:
        yield 'With no "height" the screen is endless, and its back lobe too good for a real one.'
    if best.one_match is not None:
        middle = with_unit((goal.band[0] + goal.band[-1]) / 2, "Hz")
        yield (
            "The search and the gains match the feed anew at each frequency. "
            f'"One match" keeps that of {middle} for the whole band.'
        )
    if best.built:
        shape = f"{len(goal.weights)} grooves"
        if "length" in goal.spans:
            shape += f' with {counted(len(goal.row_weights), "dipole")} in each ("rows")'
        rest = "the periodic array" + ", upright before an endless sheet" * bool(goal.built_heights)
        yield f'"As built" is the whole screen of {shape}. The rest is for {rest}.'
        if best.built.rating.values["reflection"] > goal.limits[0].bound:
            yield f"As built, the best screen's worst port is past {goal.limits[0].key}."
