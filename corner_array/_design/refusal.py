"""Why a goal cannot be met."""

import math
from dataclasses import replace

from .._goal.goal import Goal, Limit
from .._notation.display import with_unit
from .lobes import spacing_limits
from .rating import Rating
from .region import Region, regions
from .report import decibels, vswr
from .screen import Screen

UNSOLVABLE = (
    "No screen in these ranges can be fed over the whole band: the wire is too near the metal, "
    "or radiates nothing, or a size is past the solver's limits. Widen the ranges, b first."
)

_LOBES = {
    "max_grating_lobe": "a grating lobe",
    "cells": "the skirt of a grating lobe",
    "rows": "the skirt of a grating lobe",
}


def ruled_out(goal: Goal) -> str | None:
    """The reason, if the limits on spacing and depth leave no screen. It takes no solving."""
    if regions(goal):
        return None
    unlimited = replace(goal, limits=(), lobe=1.0, weights=(), row_weights=())
    if not (every := regions(unlimited)):
        return UNSOLVABLE
    deep = regions(replace(goal, limits=()))
    # Spacings are least at the narrowest groove angle, and depths at the widest.
    corners = [_smallest(region, end).dimensions for region in deep or every for end in (0, 1)]
    lines = []
    for limit in (*spacing_limits(goal), *goal.limits):
        if limit.measure in corners[0]:
            least = min(sizes[limit.measure] for sizes in corners)
            if least > limit.bound:
                lines.append(_beyond(goal, limit, least))
    return "\n".join(["No screen meets the limits.", *lines, _advice(goal)])


def _advice(goal: Goal) -> str:
    scanned = goal.sector > 0 or goal.elevation_sector > 0
    return f"Relax that limit{', narrow the sector' * scanned} or widen the ranges."


def _smallest(region: Region, end: int) -> Screen:
    psi = region.bounds["psi"][end]
    return Screen({name: region.ends(name, psi)[0] for name in region.goal.spans} | {"psi": psi})


def _beyond(goal: Goal, limit: Limit, least: float) -> str:
    least_text, bound = (with_unit(size, goal.length_units, 4) for size in (least, limit.bound))
    if limit.measure == "depth":
        return f"max_depth binds: the shallowest groove that the rest allows is {least_text} deep."
    return (
        f"{limit.key} binds: {_LOBES[limit.key]} is in sight unless {limit.measure} ≤ {bound}, "
        f"and the ranges start at {limit.measure} = {least_text}."
    )


def nearest_miss(goal: Goal, rating: Rating) -> str:
    values, units = rating.values, goal.length_units
    reflection = values["reflection"]
    reasons = {
        "max_reflection": f"its reflection is {reflection:.3g}",
        "max_vswr": f"its VSWR is {vswr(reflection):.3g}",
        "max_grating_lobe": f"its grating lobe is {decibels(values.get('lobe', 0))}",
        "min_resistance": f"its resistance is {values.get('resistance', math.nan):.4g} Ω/λ",
        "max_depth": f"its depth is {with_unit(values['depth'], units, 4)}",
    }
    sizes = ", ".join(
        f"{name} = {with_unit(size, 'degree' if name == 'psi' else units)}"
        for name, size in rating.screen.sizes.items()
    )
    passed = [limit.key for limit, excess in rating.excesses(goal).items() if excess > 0]
    return "\n".join(
        [
            f"No screen meets the limits. The nearest has {sizes}.",
            *(f"{key} binds: {reasons.get(key, 'a grating lobe is in sight')}." for key in passed),
            _advice(goal),
        ]
    )
