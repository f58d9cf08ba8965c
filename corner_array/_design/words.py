"""A screen's figures, and the limits that hold it back, as people read them."""

import math

import numpy as np

from .._input.goal.goal import Goal, Limit
from .._input.notation.display import with_unit
from .._input.notation.quantity import INCH
from .._solver.problems.dipoles import TIGHTEST_PITCH
from .models import model_of
from .rating import Rating
from .scan import Place

BINDING = 0.01
"""A limit binds when the screen is within this share of it."""

AT_AN_END = 1e-3
"""A size is at an end of its range when it is within this share of the range."""


def vswr(reflection: float) -> float:
    return math.inf if reflection >= 1 else (1 + reflection) / (1 - reflection)


def decibels(power: float, digits: int = 1) -> str:
    return f"{10 * math.log10(power):.{digits}f} dB" if power else "none"


def front_to_back(back: float, digits: int = 1) -> str:
    return decibels(1 / max(back, 1e-300), digits)


def length(goal: Goal, value: float, digits: int = 6) -> str:
    inches = f" ({value / float(INCH):.3f} in)" * goal.inches
    return with_unit(value, goal.length_units, digits) + inches


def place(goal: Goal, at: Place) -> str:
    parts = [f"{at.phi0:.2f}°"] * (goal.sector > 0 or not goal.kind.finite)
    parts += [f"elevation {at.elevation:.2f}°"] * any(goal.elevations)
    return ", ".join(parts + [with_unit(at.frequency, "Hz")] * bool(goal.frequencies))


def tight_limits(goal: Goal, rating: Rating) -> list[Limit]:
    """Those that it meets with nothing to spare. A reflection of 1 is no limit."""
    tight = (limit for limit, excess in rating.excesses(goal).items() if -BINDING < excess <= 0)
    return [limit for limit in tight if (limit.measure, limit.bound) != ("reflection", 1)]


def range_ends(goal: Goal, rating: Rating) -> list[str]:
    """The ends of the ranges, and of what can be built, that it stands at."""
    values, names = rating.values, []
    for name, (low, high) in goal.spans.items():
        ends, near = (("min", low), ("max", high)), AT_AN_END * (high - low)
        names += [f"{name} {end}" for end, at in ends if near and abs(values[name] - at) <= near]
    clearance = rating.screen.groove.clearance(np.array(values["b"] - goal.build_error))
    if clearance < model_of(goal).least_clearance * (1 + BINDING) and not goal.shape.rod_list:
        names.append("the wire meets the metal")
    if "pitch" in values and not goal.is_slanted:
        longest = (values["length"] + goal.build_error) * (1 + BINDING)
        names += ["the dipoles' ends meet"] * (values["pitch"] < TIGHTEST_PITCH * longest)
    return names


def figure(goal: Goal, limit: Limit, value: float) -> tuple[str, str]:
    """What the limit is on, and a value of that."""
    lobes = {
        "lobe": "grating lobe",
        "side_lobe": "side lobe in phi",
        "elevation_side_lobe": "side lobe in elevation",
    }
    if limit.measure in lobes:
        return lobes[limit.measure], decibels(value, 2)
    if limit.measure == "back":
        return "front to back", front_to_back(value, 2)
    if limit.key == "beamwidth":
        return f"{limit.measure} beam", f"{value:.2f}°"
    if limit.key == "max_vswr":
        return "VSWR", f"{vswr(value):.4g}"
    if limit.measure in ("reflection", "resistance"):
        return limit.measure, f"{value:.4g}{' Ω/λ' * (limit.measure == 'resistance')}"
    return limit.measure, with_unit(value, goal.length_units, 4)
