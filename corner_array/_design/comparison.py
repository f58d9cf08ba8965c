"""The winner, and the flat screens that it is measured against."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from .._goal.goal import Goal, Span
from .._solver.problems.dipoles import TIGHTEST_PITCH
from .._sweep.sweep import period
from .crew import Crew
from .rating import Rating, one_match, rate_as_built
from .region import regions, solvable
from .search import best_screens

FLAT = (180.0, 180.0)


@dataclass(frozen=True)
class Entrant:
    """One of the screens that are compared."""

    goal: Goal
    """That it was sought for."""
    rating: Rating
    extras: dict[str, float]
    """The worst values that only some goals ask for."""


@dataclass(frozen=True)
class Comparison:
    goal: Goal
    entrants: dict[str, Entrant]
    """`best`, and then `flat` and `half_wave` unless there is none. `flat` may be a near miss."""

    def saving(self, name: str) -> float:
        """How many times fewer elements than the half-wave screen give the same worst gain."""
        gains = {name: entrant.rating.gain for name, entrant in self.entrants.items()}
        return float(10 ** ((gains[name] - gains.get("half_wave", math.nan)) / 10))

    @property
    def has_flat(self) -> bool:
        return "flat" in self.entrants and self.entrants["flat"].rating.meets(self.goal)


def _with_spans(goal: Goal, **spans: Span) -> Goal:
    """A flat screen. The spans start with d or a, which takes the place of the goal's own."""
    others = {name: span for name, span in goal.spans.items() if name not in ("psi", "d", "a")}
    width, *_ = spans
    return replace(goal, spans={"psi": FLAT, width: spans[width]} | others | spans)


def _flat_array(goal: Goal) -> Goal:
    """With any period that the goal's ranges can give."""
    if "d" in goal.spans:
        return _with_spans(goal, d=goal.spans["d"])
    low, high = map(float, map(period, goal.spans["psi"], np.array(goal.spans["a"])))
    return _with_spans(goal, d=(low, high))


def _half_wave(goal: Goal) -> Goal:
    """It has no limits to meet. Its pitch is as near to half a wave as the goal's ranges allow."""
    half = goal.wavelengths[0] / 2
    spans = {"d": (half, half), "b": (half / 2, half / 2)}
    if "pitch" in goal.spans:
        low, high = solvable(goal)["pitch"]
        roomy = TIGHTEST_PITCH * goal.spans["length"][0]
        spans["pitch"] = (min(max(half, low, roomy), high),) * 2
    free = replace(goal, limits=(), lobe=1.0, weights=goal.weights if goal.kind.finite else ())
    return _with_spans(replace(free, row_weights=(1.0,)), **spans)


def search(goal: Goal, crew: Crew) -> dict[str, tuple[Goal, Rating]]:
    """The entrants that can be solved. All get the same search. `best` may be a near miss."""
    goals = {"best": goal, "half_wave": _half_wave(goal)}
    if goal.kind.finite:  # the plate is the winner's own sheet, unfolded
        ratings = dict(zip(goals, best_screens([*goals.values()], crew.share(0.85)), strict=True))
        if ratings["best"]:
            goals["flat"] = _with_spans(goal, a=(ratings["best"].values["a"],) * 2)
            (ratings["flat"],) = best_screens([goals["flat"]], crew.share(0.15))
    else:
        goals["flat"] = _flat_array(goal)
        sought = {name: g for name, g in goals.items() if name == "best" or g != goal}
        ratings = dict(zip(sought, best_screens([*sought.values()], crew), strict=True))

    # Each of the two searches may have found a screen that suits the other better.
    pair = [rating for name in ("best", "flat") if (rating := ratings.get(name))]
    for name in {"best", "flat"} & goals.keys():
        inside = [r for r in pair if any(g.holds(r.screen) for g in regions(goals[name]))]
        own = [rating] if (rating := ratings.get(name)) else []
        ratings[name] = max(own + inside, key=lambda r: _rank(goal, r), default=None)
    order = ("best", "flat", "half_wave")
    return {name: (goals[name], rating) for name in order if (rating := ratings.get(name))}


def _rank(goal: Goal, rating: Rating) -> float:
    return rating.gain if rating.meets(goal) else -math.inf


def compare(goal: Goal, found: dict[str, tuple[Goal, Rating]], crew: Crew) -> Comparison:
    extras = crew.do([partial(_extras, goal, rating) for _, rating in found.values()])
    entrants = (Entrant(*pair, more) for pair, more in zip(found.values(), extras, strict=True))
    return Comparison(goal, dict(zip(found, entrants, strict=True)))


def _extras(goal: Goal, rating: Rating) -> dict[str, float]:
    extras = {}
    if goal.feed is None and len(goal.band) > 1:
        extras["one_match"] = one_match(goal, rating.screen).value
    if len(goal.weights) > 1:
        built = rate_as_built(goal, rating.screen).worsts
        extras |= {
            f"built_{name}": built[name].value for name in ("gain", "side_lobe", "reflection")
        }
    return extras
