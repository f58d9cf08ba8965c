"""Why a goal cannot be met."""

import math
from dataclasses import replace

from .._input.goal.goal import Goal, Limit
from .._input.notation.display import with_unit
from . import words
from .lobes import spacing_limits
from .models import model_of
from .rating import Rating
from .region import regions

_LOBES = {
    "max_grating_lobe": "a grating lobe",
    "cells": "the skirt of a grating lobe",
    "rows": "the skirt of a grating lobe",
}


def unsolvable(goal: Goal) -> str:
    rods = bool(goal.shape.rod_radius)
    return (
        f"No screen in these ranges can be fed over the whole band: {'the rods touch, or ' * rods}"
        "the wire is too near the metal, or radiates nothing, or a size is past the solver's "
        f"limits. Widen the ranges, b first{', or take fewer or thinner rods' * rods}."
    )


def ruled_out(goal: Goal) -> str | None:
    """The reason, if the limits on spacing and depth leave no screen. It takes no solving."""
    if regions(goal):
        return None
    unlimited = replace(goal, limits=(), lobe=math.inf)
    if not (every := regions(unlimited)):
        return unsolvable(goal)
    deep = regions(replace(goal, limits=()))
    # Spacings are least at the narrowest groove angle, and depths at the widest.
    corners = [r.smallest(psi)[0].dimensions for r in deep or every for psi in r.bounds["psi"]]
    lines = []
    for limit in (*spacing_limits(goal), *goal.limits):
        if limit.measure in corners[0]:
            least = min(sizes[limit.measure] for sizes in corners)
            if least > limit.bound:
                lines.append(_beyond(goal, limit, least))
    return "\n".join(["No screen meets the limits.", *lines, _advice(goal)])


def _advice(goal: Goal, limits: int = 1) -> str:
    scanned = goal.sector > 0 or goal.elevation_sector > 0
    which = "one of those limits" if limits > 1 else "that limit"
    return f"Relax {which}{', narrow the sector' * scanned} or widen the ranges."


def _beyond(goal: Goal, limit: Limit, least: float) -> str:
    least_text, bound = (with_unit(size, goal.length_units, 4) for size in (least, limit.bound))
    if limit.measure == "depth":
        return f"max_depth binds: the shallowest groove that the rest allows is {least_text} deep."
    return (
        f"{limit.key} binds: {_LOBES[limit.key]} is in sight unless {limit.measure} ≤ {bound}, "
        f"and the ranges start at {limit.measure} = {least_text}."
    )


def nearest_miss(goal: Goal, rating: Rating) -> str:
    """The limits that it passes, and then those that stand in the way of meeting them."""
    sizes = ", ".join(
        f"{name} = {with_unit(size, 'degree' if name == 'psi' else goal.length_units)}"
        for name, size in rating.screen.sizes.items()
    )
    violated = [limit for limit, excess in rating.excesses(goal).items() if excess > 0]
    tight = [limit for limit in words.tight_limits(goal, rating) if limit in goal.limits]
    lines = [f"No screen meets the limits. The nearest has {sizes}."]
    for limit in violated:
        what, value = words.figure(goal, limit, rating.values[limit.measure])
        bound = words.figure(goal, limit, limit.bound)[1]
        lines.append(f"{limit.key} binds: its {what} is {value}, and the limit {bound}.")
    if holding := [*dict.fromkeys(limit.key for limit in tight), *words.range_ends(goal, rating)]:
        lines.append(f"It is held there by {', '.join(holding)}.")
    lines.append(f"Its worst gain is {rating.gain:.2f} {model_of(goal).gain_unit}.")
    return "\n".join([*lines, _advice(goal, len({limit.key for limit in violated + tight}))])
