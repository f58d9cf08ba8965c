"""From a goal to its winner, and the flat reflectors that the winner is compared with."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from .._errors import InputError
from .._input.goal.goal import Goal, Span
from .._input.sweep.shape import Shape
from .._keys import ELEMENT_AXES, SCREEN_AXES
from .._solver.problems.dipoles import TIGHTEST_PITCH
from . import explanation
from .candidate import Candidate
from .global_search import best_candidates
from .rating import Rating, one_match, rate_as_built
from .region import regions, solvable
from .worker_pool import WorkerPool


class UnmetError(InputError):
    """No antenna meets the goal. The message says why."""


@dataclass(frozen=True)
class Design:
    """The best antenna that one search found."""

    rating: Rating
    one_match: float | None = None
    """The worst |Γ| over a band, if a matched feed keeps one impedance."""
    built: Rating | None = None
    """Of the whole array, when its periodic form was searched."""


@dataclass(frozen=True)
class Comparison:
    goal: Goal
    designs: dict[str, Design]
    """`best`, and then `flat` and `half_wave` unless there is none. `flat` may be a near miss."""

    def saving(self, name: str) -> float:
        """How many times fewer elements than the half-wave screen give the same worst gain."""
        gains = {name: design.rating.gain for name, design in self.designs.items()}
        return float(10 ** ((gains[name] - gains.get("half_wave", math.nan)) / 10))

    def comparable(self, *names: str) -> bool:
        """Whether these are all there, with no blind angle."""
        return all(n in self.designs and not self.designs[n].rating.is_blind for n in names)

    @property
    def has_flat(self) -> bool:
        return "flat" in self.designs and self.designs["flat"].rating.meets_goal


def compare(goal: Goal, workers: WorkerPool, *, brief: bool = False) -> Comparison:
    """If `brief`, a single groove gets no half-wave plate, which only its JSON would show."""
    if not regions(goal):
        raise UnmetError(explanation.ruled_out(goal))
    searching = 0.3 if goal.built_heights else 0.6 if goal.has_built_form else 0.95
    search = partial(_single, brief=brief) if goal.kind.finite else _periodic
    ratings = search(goal, workers.share(searching))
    if "best" not in ratings:
        raise UnmetError(explanation.unsolvable(goal))
    if not ratings["best"].meets_goal:
        raise UnmetError(explanation.nearest_miss(ratings["best"]))

    workers, designs = workers.share(1 - searching), {}
    heights: tuple[float | None, ...] = goal.built_heights or (None,)
    if len(heights) > 1:  # all are built to the height that suits the winner best
        tried = workers.share(0.7).run([partial(_completed, ratings["best"], h) for h in heights])
        gains = [one.built.gain if one.built else math.nan for one in tried]
        best = int(np.nan_to_num(gains, nan=-np.inf).argmax())
        designs, heights, workers = {"best": tried[best]}, (heights[best],), workers.share(0.3)
    rest = [name for name in ratings if name not in designs]
    done = workers.run([partial(_completed, ratings[name], *heights) for name in rest])
    return Comparison(goal, designs | dict(zip(rest, done, strict=True)))


def _single(goal: Goal, workers: WorkerPool, brief: bool) -> dict[str, Rating]:
    """The plates are of the winner's own metal, so they are searched after it."""
    (best,) = best_candidates([goal], workers.share(0.85))
    if not (best and best.meets_goal) or goal.shape.rod_list:
        return {"best": best} if best else {}
    plate = _unfolded(goal, best.candidate)
    plates = [plate] if brief else [plate, _half_wave(plate)]
    flat, *usual = best_candidates(plates, workers.share(0.15), to_build=False)
    found = {"best": best, "flat": _better(plate, flat, best), "half_wave": next(iter(usual), None)}
    return {name: rating for name, rating in found.items() if rating}


def _periodic(goal: Goal, workers: WorkerPool) -> dict[str, Rating]:
    ends = ({name: span[end] for name, span in goal.spans.items()} for end in (0, 1))
    low, high = map(goal.shape.period, ends)
    plate = _flattened(goal, d=(low, high))
    already_flat = plate.spans == goal.spans and not (goal.shape.profile or goal.minimize)
    best, usual, *others = best_candidates(
        [goal, _half_wave(goal), *[plate] * (not already_flat)], workers
    )
    flat = others[0] if others else None
    found = {"best": _better(goal, best, flat), "flat": _better(plate, flat, best)}
    return {name: rating for name, rating in (found | {"half_wave": usual}).items() if rating}


def _better(goal: Goal, own: Rating | None, other: Rating | None) -> Rating | None:
    """The search for another goal may have found a candidate that suits this one better."""
    if not other or not any(region.holds(other.candidate) for region in regions(goal)):
        return own

    def adopted(rating: Rating) -> Rating:
        known = rating.candidate.dimensions
        candidate = Candidate.of(goal, {name: known[name] for name in goal.spans})
        return Rating(
            goal, candidate, rating.worsts, rating.unrounded and adopted(rating.unrounded)
        )

    both = [*filter(None, [own]), adopted(other)]
    return max(both, key=lambda rating: rating.merit if rating.meets_goal else -math.inf)


def _flattened(goal: Goal, **spans: Span) -> Goal:
    """A plate, for the most gain. The spans start with d or a, in place of the goal's own."""
    size, *_ = spans
    kept = {name: span for name, span in goal.spans.items() if name not in ("psi", "d", "a")}
    kept |= {name: (0.0, 0.0) for name in kept if name in SCREEN_AXES and name != "height"}
    flat = {"psi": (180.0, 180.0), size: spans[size]} | kept | spans
    return replace(goal, spans=flat, shape=replace(goal.shape, profile=()), minimize=None)


def _unfolded(goal: Goal, winner: Candidate) -> Goal:
    """The winner's metal as a plate, before an element of the same shape and any length."""
    kept = {"height", *ELEMENT_AXES} - {goal.length_key, "scale"}
    fixed = {name: (size, size) for name, size in winner.sizes.items() if name in kept}
    plate = _flattened(goal, a=(winner.dimensions["unfolded"] / 2,) * 2, **fixed)
    return replace(plate, fixed=_without(goal.fixed, "width"))


def _half_wave(goal: Goal) -> Goal:
    """It has no limits to meet. Its pitch is as near to half a wave as the goal's ranges allow."""
    half = goal.wavelengths[0] / 2
    spans = {"d": (half, half), "b": (half / 2, half / 2)}
    if "pitch" in goal.spans:
        low, high = solvable(goal)["pitch"]
        roomy = TIGHTEST_PITCH * (goal.spans.get("length", (0,))[0] + goal.build_error)
        spans["pitch"] = (min(max(half, low, roomy), high),) * 2
    sheet = replace(goal, defaults=(), shape=Shape(), fixed=_without(goal.fixed, "width", "rods"))
    return _flattened(replace(sheet, limits=(), lobe=math.inf), **spans)


def _without(sizes: dict[str, float], *names: str) -> dict[str, float]:
    return {name: size for name, size in sizes.items() if name not in names}


def _completed(rating: Rating, height: float | None) -> Design:
    """With the figures that only some goals ask for."""
    goal, candidate = rating.goal, rating.candidate
    return Design(
        rating,
        one_match(goal, candidate) if goal.is_matched and len(goal.band) > 1 else None,
        rate_as_built(goal.as_built(height), candidate) if goal.has_built_form else None,
    )
