"""The winner, and the flat screens that it is measured against."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from .._input.goal.goal import Goal, Span
from .._input.sweep.shape import Shape
from .._solver.problems.dipoles import TIGHTEST_PITCH
from .crew import Crew
from .rating import Rating, one_match, rate_as_built
from .region import regions, solvable
from .screen import Screen
from .search import best_screens


@dataclass(frozen=True)
class Built:
    """The whole screen of several grooves."""

    goal: Goal
    rating: Rating


@dataclass(frozen=True)
class Entrant:
    """One of the screens that are compared."""

    goal: Goal
    """That it was sought for."""
    rating: Rating
    one_match: float | None = None
    """The worst |Γ| over a band, if a matched feed keeps one impedance."""
    built: Built | None = None


@dataclass(frozen=True)
class Comparison:
    goal: Goal
    entrants: dict[str, Entrant]
    """`best`, and then `flat` and `half_wave` unless there is none. `flat` may be a near miss."""

    def saving(self, name: str) -> float:
        """How many times fewer elements than the half-wave screen give the same worst gain."""
        gains = {name: entrant.rating.gain for name, entrant in self.entrants.items()}
        return float(10 ** ((gains[name] - gains.get("half_wave", math.nan)) / 10))

    def sighted(self, *names: str) -> bool:
        """Whether these are all there, with no blind angle. Only such gains can be compared."""
        return all(n in self.entrants and not self.entrants[n].rating.is_blind for n in names)

    @property
    def has_flat(self) -> bool:
        return "flat" in self.entrants and self.entrants["flat"].rating.meets(self.goal)


def _flattened(goal: Goal, **spans: Span) -> Goal:
    """With no floor and no fence. The spans start with d or a, in place of the goal's own."""
    size, *_ = spans
    kept = {name: span for name, span in goal.spans.items() if name not in ("psi", "d", "a")}
    kept |= {name: (0.0, 0.0) for name in ("base", "fence") if name in kept}
    flat = {"psi": (180.0, 180.0), size: spans[size]} | kept | spans
    return replace(goal, spans=flat, shape=replace(goal.shape, profile=()))


def _flat_array(goal: Goal) -> Goal:
    """With any period that the goal's ranges can give."""
    ends = ({name: span[end] for name, span in goal.spans.items()} for end in (0, 1))
    low, high = map(goal.shape.period, ends)
    return _flattened(goal, d=(low, high))


def _unfolded(goal: Goal, winner: Screen) -> Goal:
    """The winner's own metal as a plate."""
    heights = {name: (size, size) for name, size in winner.sizes.items() if name == "height"}
    plate = _flattened(goal, a=(winner.unfolded / 2,) * 2, **heights)
    return replace(plate, fixed=_without(goal.fixed, "width"))


def _half_wave(goal: Goal) -> Goal:
    """It has no limits to meet. Its pitch is as near to half a wave as the goal's ranges allow."""
    half = goal.wavelengths[0] / 2
    spans = {"d": (half, half), "b": (half / 2, half / 2)}
    if "pitch" in goal.spans:
        low, high = solvable(goal)["pitch"]
        roomy = TIGHTEST_PITCH * (goal.spans["length"][0] + goal.build_error)
        spans["pitch"] = (min(max(half, low, roomy), high),) * 2
    sheet = replace(goal, shape=Shape(), fixed=_without(goal.fixed, "width", "rods"))
    return _flattened(replace(sheet, limits=(), lobe=math.inf), **spans)


def _without(sizes: dict[str, float], *names: str) -> dict[str, float]:
    return {name: size for name, size in sizes.items() if name not in names}


def search(goal: Goal, crew: Crew) -> dict[str, Entrant]:
    """The entrants that can be solved. All get the same search. `best` may be a near miss."""
    goals = {"best": goal}
    if goal.kind.finite:  # the plates follow from the winner
        ratings = {"best": best_screens([goal], crew.share(0.85))[0]}
        if (best := ratings["best"]) and best.meets(goal) and not goal.shape.rod_list:
            plate = _unfolded(goal, best.screen)
            goals |= {"flat": plate, "half_wave": _half_wave(plate)}
        sought, crew = list(goals)[1:], crew.share(0.15)
    else:
        goals |= {"flat": _flat_array(goal), "half_wave": _half_wave(goal)}
        ratings, sought = {}, [name for name in goals if name == "best" or goals[name] != goal]
    ratings |= zip(sought, best_screens([goals[name] for name in sought], crew), strict=True)

    # Each of the two searches may have found a screen that suits the other better.
    pair = [rating for name in ("best", "flat") if (rating := ratings.get(name))]
    for name in {"best", "flat"} & goals.keys():
        inside = [r for r in pair if any(g.holds(r.screen) for g in regions(goals[name]))]
        own = [rating] if (rating := ratings.get(name)) else []
        ratings[name] = max(own + inside, key=lambda r: _rank(goal, r), default=None)
    return {name: Entrant(goals[name], rating) for name in goals if (rating := ratings.get(name))}


def _rank(goal: Goal, rating: Rating) -> float:
    return rating.merit if rating.meets(goal) else -math.inf


def compare(goal: Goal, found: dict[str, Entrant], crew: Crew) -> Comparison:
    """Adds the figures that only some goals ask for. All are built to the winner's best height."""
    heights: tuple[float | None, ...] = goal.built_heights or (None,)
    if len(heights) > 1:
        tasks = [partial(_completed, found["best"], height) for height in heights]
        tried = [entrant.built for entrant in crew.share(0.6).do(tasks) if entrant.built]
        chosen = max(tried, key=lambda built: np.nan_to_num(built.rating.gain, nan=-np.inf))
        heights, crew = (chosen.goal.fixed["height"],), crew.share(0.4)
    entrants = crew.do([partial(_completed, entrant, *heights) for entrant in found.values()])
    return Comparison(goal, dict(zip(found, entrants, strict=True)))


def _completed(entrant: Entrant, height: float | None) -> Entrant:
    goal, screen = entrant.goal, entrant.rating.screen
    if goal.feed is None and len(goal.band) > 1:
        entrant = replace(entrant, one_match=one_match(goal, screen).value)
    if len(goal.weights) > 1:
        built = goal.as_built(height)
        entrant = replace(entrant, built=Built(built, rate_as_built(built, screen)))
    return entrant
