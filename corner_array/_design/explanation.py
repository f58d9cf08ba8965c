"""Limits in words: each measure's value, the limits that bind, and why a goal cannot be met."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from .._input.goal.goal import Goal, Limit
from .._input.notation.display import with_unit
from .._solver.problems.dipoles import TIGHTEST_PITCH
from .grating_lobes import spacing_limits
from .rating import Rating
from .region import least_clearance, regions
from .scan import Condition

BINDING = 0.01
"""A limit binds when the optimum is within this share of it."""

AT_AN_END = 1e-3
"""A size is at an end of its range when it is within this share of the range."""

_LOBES = {"max_grating_lobe": "a grating lobe"}
_LOBES |= dict.fromkeys(("cells", "rows"), "the skirt of a grating lobe")


def vswr(reflection: float) -> float:
    return math.inf if reflection >= 1 else (1 + reflection) / (1 - reflection)


def decibels(power: float, sign: int = 1) -> float:
    return sign * (10 * math.log10(power) if power else -math.inf)


def axial_ratio(other_hand: float) -> float:
    """In dB, from the other hand's power over the wanted one's."""
    return decibels(vswr(math.sqrt(other_hand)) ** 2)


LEVELS: dict[str, tuple[str, Callable[[float], float]]] = {
    "back": ("front to back", partial(decibels, sign=-1)),
    "side_lobe": ("side lobe in phi", decibels),
    "elevation_side_lobe": ("side lobe in elevation", decibels),
    "upper_side_lobe": ("upper side lobe", decibels),
    "lobe": ("grating lobe", decibels),
    "coupling": ("isolation", partial(decibels, sign=-1)),
    "sector_cross_level": ("XPD within ±60°", partial(decibels, sign=-1)),
    "cross_level": ("XPD in the beam", partial(decibels, sign=-1)),
    "other_hand": ("axial ratio", axial_ratio),
}
"""The measures that are given in dB: what each is called, and its level."""


def level(measure: str, value: float, digits: int = 1) -> str:
    found = LEVELS[measure][1](value)
    if found == -math.inf or (found > 100 and measure != "other_hand"):
        return "none" if found < 0 else "over 100 dB"
    return "of the wrong hand" if found == math.inf else f"{found:z.{digits}f} dB"


def _figure(goal: Goal, limit: Limit, value: float) -> tuple[str, str]:
    """What the limit is on, and a value of that."""
    if limit.measure in LEVELS:
        return LEVELS[limit.measure][0], level(limit.measure, value, 2)
    if limit.key == "beamwidth":
        return f"{limit.measure} beam", f"{value:.2f}°"
    if limit.key == "max_vswr":
        return "VSWR", f"{vswr(value):.4g}"
    if limit.measure == "gain":
        return "worst gain", f"{value:.2f} {goal.gain_unit}"
    if limit.measure in ("reflection", "resistance"):
        return limit.measure, f"{value:.4g}{' Ω/λ' * (limit.measure == 'resistance')}"
    return limit.measure, with_unit(value, goal.length_units, 4)


def where(goal: Goal, at: Condition) -> str:
    parts = [f"{at.phi0:.2f}°"] * (goal.sector > 0 or not goal.kind.finite)
    parts += [f"elevation {at.elevation:.2f}°"] * any(goal.elevations)
    return ", ".join(parts + [with_unit(at.frequency, "Hz")] * bool(goal.frequencies))


def _tight(rating: Rating) -> list[Limit]:
    """The limits that it meets with nothing to spare. A reflection of 1 is no limit."""
    tight = (limit for limit, excess in rating.excesses.items() if -BINDING < excess <= 0)
    return [limit for limit in tight if (limit.measure, limit.bound) != ("reflection", 1)]


def range_ends(rating: Rating) -> list[str]:
    """The ends of the ranges, and of what can be built, that it stands at."""
    goal, values, names = rating.goal, rating.values, []
    for name, (low, high) in goal.spans.items():
        ends, near = (("min", low), ("max", high)), AT_AN_END * (high - low)
        names += [f"{name} {end}" for end, at in ends if near and abs(values[name] - at) <= near]
    clearance = rating.candidate.groove.clearance(np.array(values["b"] - goal.build_error))
    if clearance < least_clearance(goal) * (1 + BINDING) and not goal.shape.rod_list:
        names.append("the wire meets the metal")
    if "pitch" in values and goal.has_upright_dipoles:
        longest = (values["length"] + goal.build_error) * (1 + BINDING)
        names += ["the dipoles' ends meet"] * (values["pitch"] < TIGHTEST_PITCH * longest)
    return names


def binding(rating: Rating) -> str:
    """The limits that it fails, or else those that hold its optimum back."""
    if rating.violated:
        return f"fails {', '.join(dict.fromkeys(limit.key for limit in rating.violated))}"
    exact = rating.unrounded or rating
    keys = ["the lobe's skirt" if x.key in ("cells", "rows") else x.key for x in _tight(exact)]
    names = dict.fromkeys([*keys, *range_ends(exact)])
    return ", ".join(names) or ("none" if rating.goal.limits else "-")


def default_ranges(goal: Goal) -> list[str]:
    """A sentence on the ranges that the goal left out, if there are any."""
    spans = [
        f"{name} {' to '.join(dict.fromkeys(goal.text(name, end) for end in goal.spans[name]))}"
        for name in goal.defaults
    ]
    return [f"Searched by default: {', '.join(spans)}."] * bool(spans)


def unsolvable(goal: Goal) -> str:
    rods = bool(goal.shape.rod_radius)
    return (
        f"No antenna in these ranges can be fed over the whole band: {'the rods touch, or ' * rods}"
        "the element is too near the metal or its neighbour, or radiates nothing, or a size "
        f"exceeds the solver's limits. Widen the ranges, b first{', or thin the rods' * rods}."
    )


def ruled_out(goal: Goal) -> str:
    """Why the limits on spacing and depth leave nothing to solve."""
    if not (every := regions(replace(goal, limits=(), lobe=math.inf))):
        return unsolvable(goal)
    deep = regions(replace(goal, limits=()))
    # Spacings are least at the narrowest groove angle, and depths at the widest.
    corners = [r.smallest(psi)[0].dimensions for r in deep or every for psi in r.bounds["psi"]]
    lines = ["No screen meets the limits."]
    for limit in (*spacing_limits(goal), *goal.limits):
        least = min(sizes.get(limit.measure, -math.inf) for sizes in corners)
        if least > limit.bound:
            start, bound = (with_unit(size, goal.length_units, 4) for size in (least, limit.bound))
            lines.append(
                f"max_depth binds: the shallowest groove that the rest allows is {start} deep."
                if limit.measure == "depth"
                else f"{limit.key} binds: {_LOBES[limit.key]} is in sight unless {limit.measure} "
                f"≤ {bound}, and the ranges start at {limit.measure} = {start}."
            )
    return "\n".join([*lines, _advice(goal)])


def _advice(goal: Goal, limits: int = 1) -> str:
    scanned = goal.sector > 0 or goal.elevation_sector > 0
    which = "one of those limits" if limits > 1 else "that limit"
    return f"Relax {which}{', narrow the sector' * scanned} or widen the ranges."


def nearest_miss(rating: Rating) -> str:
    """The limits that it violates, and then those that stand in the way of meeting them."""
    goal, values = rating.goal, rating.values
    sizes = ", ".join(f"{n} = {goal.text(n, x, 4)}" for n, x in rating.candidate.sizes.items())
    lines = [f"No screen meets the limits. The nearest has {sizes}."]
    for limit in rating.violated:
        what, value = _figure(goal, limit, values[limit.measure])
        bound, worst = _figure(goal, limit, limit.bound)[1], rating.worsts.get(limit.measure)
        at = f" It is worst at {where(goal, worst.condition)}." if worst and goal.band[1:] else ""
        if limit.key == "beamwidth" and values["off_beam"]:
            lines.append("beamwidth binds: it has no beam in the wanted direction.")
        else:
            lines.append(f"{limit.key} binds: its {what} is {value}, and the limit {bound}.{at}")
    tight = [limit for limit in _tight(rating) if limit in goal.limits]
    if holding := [*dict.fromkeys(limit.key for limit in tight), *range_ends(rating)]:
        lines.append(f"It is held there by {', '.join(holding)}.")
    if rating.is_blind:
        lines.append(f"It is blind near {where(goal, rating.worsts['blind'].condition)}.")
    elif all(limit.measure != "gain" for limit in rating.violated):
        lines.append(f"Its worst gain is {rating.gain:.2f} {goal.gain_unit}.")
    count = len({limit.key for limit in rating.violated + tight})
    return "\n".join([*dict.fromkeys(lines), *default_ranges(goal), _advice(goal, count)])
