"""The search: a survey on a grid, local searches from its best points, and their refinement."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice, product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._input.goal.goal import Goal
from .._keys import ELEMENT_AXES
from .._numerics import progress
from .._numerics.arrays import Array, RealArray
from .local_search import Optimum
from .objective import Objective
from .rating import Rating, rate
from .region import Region, least_clearance, regions
from .rounding import round_sizes
from .scan import effort_for
from .worker_pool import Runner, Value, WorkerPool, run_serially

SURVEY_PENALTY, PENALTY, STRICT_PENALTY = 3.0, 20.0, 1000.0
"""dB for violating a limit by its own size. The first is mild, since a grid may miss a narrow
window. The second is more than nearly any limit is worth, and the third more than any."""

SIZE_PER_GAIN = (1.5, 3.0)
"""dB of size that a survey credits for each dB over min_gain, and charges for each dB under it.
A corner's least area grows by 2 to 2.7 dB for each dB of gain."""

OUTCLASSED = 3.0
"""dB below the survey's best, from where no local search starts."""

NARROW = 1.1
"""A finite reflector is surveyed in the middle of a band whose ends are within this factor."""

NEAR_METAL = 3
"""Times the least clearance. Nearer wires are surveyed apart, since they would slow the batch."""

ROOMY = 0.17
"""Wavelengths from the metal, within which a solve takes four times as long or more."""

ROUGHLY = 3e-3
"""dB: a first local search stops at steps that promise less."""

CONTENDER = 0.03
"""dB: the most that refinement is expected to add."""

PATTERN_MARGIN = 10
"""Times the usual margin. A pattern's error is a share of its peak, and so more of a low lobe."""

CHECK_ROUNDS = 5


@dataclass(frozen=True)
class Start:
    """A point from which to search on."""

    objective: Objective
    optimum: Optimum

    def is_beside(self, other: "Start") -> bool:
        distance = np.abs(self.optimum.point - other.optimum.point).max()
        return self.objective.region.bounds == other.objective.region.bounds and distance < 0.03


def best_candidates(
    goals: Sequence[Goal], workers: WorkerPool, *, to_build: bool = True
) -> list[Rating | None]:
    """For each goal the best candidate, or else the nearest miss, or None if none can be solved.

    One that is not `to_build` is not rounded, and gets one local search if solves are expensive.
    """
    objectives = [[Objective.rough(region) for region in regions(goal)] for goal in goals]
    tasks = [
        [partial(_surveyed, one, block) for one in some for block in _survey_blocks(one.region)]
        for some in objectives
    ]
    surveys = _in_groups(workers.share(0.4).run, tasks)
    starts = [_starts(*pair) for pair in zip(objectives, surveys, strict=True)]
    sparse = any(effort_for(goal).sparse for goal in goals)
    run = WorkerPool.run_here if sparse else WorkerPool.run
    series = [
        [some if to_build else some[:1]] if sparse else [[start] for start in some]
        for some in starts
    ]
    searches = [[partial(_search_from, one) for one in some] for some in series]
    optima = _in_groups(partial(run, workers.share(0.35)), searches)

    waiting = [_distinct([start for one in some for start in one]) for some in optima]
    rated: list[list[Rating]] = [[] for _ in goals]
    workers = workers.share(0.25)
    while any(chosen := [_contenders(*pair) for pair in zip(waiting, rated, strict=True)]):
        refinements = [[partial(_refined, start, to_build) for start in some] for some in chosen]
        for number, ratings in enumerate(_in_groups(partial(run, workers), refinements)):
            rated[number] += ratings
            del waiting[number][: len(ratings)]
        workers = workers.share(0)
    return [_best(ratings) for ratings in rated]


def _in_groups(run: Runner, groups: Sequence[Sequence[Callable[[], Value]]]) -> list[list[Value]]:
    results = iter(run([task for group in groups for task in group]))
    return [list(islice(results, len(group))) for group in groups]


def _survey_blocks(region: Region) -> list[tuple[slice, ...]]:
    """One for each reflector, and for each wire element, since those share little work."""
    goal = region.goal
    apart = region.expensive | (
        np.isin([*goal.spans], ELEMENT_AXES) & (not goal.has_single_dipoles)
    )
    pairs = zip(region.counts, apart, strict=True)
    return list(
        product(*([slice(k, k + 1) for k in range(n)] if x else [slice(n)] for n, x in pairs))
    )


def _surveyed(objective: Objective, block: tuple[slice, ...]) -> RealArray:
    """Each candidate's merit and its violation of the limits, with no building errors."""
    region, goal, scan = objective.region, objective.region.goal, objective.scan.exact()
    if goal.kind.finite and scan.frequencies[-1] < NARROW * scan.frequencies[0]:
        scan = replace(scan, frequencies=scan.frequencies.mean(keepdims=True))
    grid = region.grid([values[part] for values, part in zip(region.survey, block, strict=True)])
    sizes, b = {name: float(values[-1]) for name, values in grid.items()}, grid["b"]
    tried = np.ones(len(b), bool)
    if "b" in goal.defaults:  # of the elements near the metal one will do, moved away from it
        roomy = min(region.lowest_b(sizes, ROOMY * goal.wavelengths[0], whole=True), b[-1])
        tried, b = np.append(b[1:], np.inf) > roomy, np.maximum(b, roomy)
    near = goal.shape.groove(sizes).clearance(b) < NEAR_METAL * least_clearance(goal)
    axis, found = list(grid).index("b"), np.full((*map(len, grid.values()), 2), -np.inf)
    for some in filter(np.any, (tried & near, tried & ~near)):
        part = grid | {"b": b[some]}
        trials = replace(objective, scan=scan).trials([part], offsets=())
        merits = trials.merits(SURVEY_PENALTY)
        for limit, excess in zip(goal.limits, trials.excesses, strict=True):
            if goal.minimize and limit.measure == "gain":
                spare = np.nan_to_num(-excess.max(axis=1) / limit.weight)
                merits += np.multiply.outer(SIZE_PER_GAIN, spare).min(axis=0)
        pairs = np.stack([merits, trials.violation], axis=-1)
        found[(slice(None),) * axis + (some,)] = pairs.reshape(*map(len, part.values()), 2)
    return found


def _starts(objectives: list[Objective], surveys: list[RealArray]) -> list[Start]:
    """The survey's highest local maxima, and its best point among those nearest to the limits."""

    def start(objective: Objective, survey: RealArray, index: Array) -> Start:
        point = [values[at] for values, at in zip(objective.region.survey, index, strict=True)]
        return Start(objective, Optimum(np.array(point), *survey[tuple(index)].tolist()))

    maxima: list[Start] = []
    safest: list[Start] = []
    rest = iter(surveys)
    for one in objectives:
        survey = np.empty((*one.region.counts, 2))
        for block in _survey_blocks(one.region):
            survey[block] = next(rest)
        merits, violation = survey[..., 0], survey[..., 1]
        around = np.pad(merits, 1, constant_values=-np.inf)
        for axis in range(merits.ndim):
            around = sliding_window_view(around, 3, axis).max(axis=-1)
        solved = merits > -np.inf
        safety = np.lexsort((-merits[solved], violation[solved]))
        maxima += (start(one, survey, at) for at in np.argwhere(solved & (merits == around)))
        safest += (start(one, survey, at) for at in np.argwhere(solved)[safety[:1]])
    if not maxima:
        return []
    highest = _distinct(maxima)[: effort_for(objectives[0].region.goal).starts]
    least = highest[0].optimum.merit - OUTCLASSED
    safe = min(safest, key=lambda one: (one.optimum.violation, -one.optimum.merit))
    return _distinct([*(one for one in highest if one.optimum.merit > least), safe])


def _distinct(starts: list[Start]) -> list[Start]:
    """The best first."""
    kept: list[Start] = []
    for start in sorted(starts, key=lambda start: -start.optimum.merit):
        if start.optimum.merit > -np.inf and not any(map(start.is_beside, kept)):
            kept.append(start)
    return kept


def _search_from(starts: list[Start], run: Runner = run_serially) -> list[Start]:
    """One after another, so that each knows the optima of those before it."""
    found: list[Start] = []
    for start, portion in zip(starts, progress.portions([1] * len(starts)), strict=True):
        objective, known = start.objective, [one.optimum for one in found]
        reach = np.minimum(objective.region.spacing, 0.25)
        with portion:
            optimum = objective.maximise(start.optimum.point, reach, PENALTY, ROUGHLY, run, known)
        found.append(Start(objective, optimum))
    return found


def _contenders(waiting: list[Start], rated: list[Rating]) -> list[Start]:
    """The first few of the waiting optima, if they may yet win."""
    good = [(rating.unrounded or rating).merit for rating in rated if rating.meets_goal]
    if not waiting or (rated and not good and waiting[0].optimum.violation > 0.1):
        return []
    bar = max(good, default=waiting[0].optimum.merit)
    contenders = [start for start in waiting if start.optimum.merit > bar - CONTENDER]
    if effort_for(waiting[0].objective.region.goal).sparse:  # only what may beat the best so far
        return [start for start in contenders[:1] if not good or start.optimum.merit > bar + 0.01]
    return contenders


def _refined(start: Start, rounded: bool, run: Runner = run_serially) -> Rating:
    """Searches on at a tight tolerance. Where the check finds worse, that joins the search."""
    region, point = start.objective.region, start.optimum.point
    goal, effort = region.goal, effort_for(region.goal)
    plain = ("reflection", "lobe", "resistance", "depth")
    margins = (effort.margin * PATTERN_MARGIN ** (one.measure not in plain) for one in goal.limits)
    scan = replace(start.objective.scan, tolerance=effort.refined)
    objective, penalty, checked = Objective(region, scan, tuple(margins)), PENALTY, []
    reach, enough = region.spacing / 10, ROUGHLY / 2 if effort.sparse else effort.margin
    for number in range(CHECK_ROUNDS if reach.any() else 0):
        with progress.portion(1 - 0.4**number, 1 - 0.4 ** (number + 1)):
            optimum = objective.maximise(point, reach, penalty, enough, run)
            point, missed = optimum.point, optimum.violation > max(objective.margins, default=0)
            if missed and penalty < STRICT_PENALTY:
                penalty = STRICT_PENALTY
                continue
            checked.append(rating := rate(goal, region.candidate(point)))
        if missed or math.isnan(rating.gain) or (rating.is_blind and number):
            break
        scan = objective.scan.including(rating.critical_conditions)
        nothing_new = scan.shape == objective.scan.shape
        if rating.meets_goal and (nothing_new or rating.merit > optimum.merit - 1e-3):
            break
        if detuned := _clear_of_resonance(region, rating):
            region, point[list(goal.spans).index("height")] = detuned
            scan = objective.scan
        # With no new condition, a violation came from the tolerance, and a wider margin cures it.
        stuck, excesses = nothing_new or (number > 1 and not detuned), rating.excesses
        lacking = [2 * max(excesses[limit], 0) * stuck for limit in goal.limits]
        objective = Objective(region, scan, tuple(np.add(objective.margins, lacking)))
    best = _best(checked) or rate(goal, region.candidate(point))
    return round_sizes(objective, best, run) if rounded and best.meets_goal else best


def _clear_of_resonance(region: Region, rating: Rating) -> tuple[Region, float] | None:
    """If the rods resonate in the band: the heights that move that out, and their nearest end.

    Such a resonance is narrow and moves with the height, so no added frequency can follow it.
    """
    goal, height = region.goal, rating.candidate.sizes.get("height")
    violated = (limit.measure for limit in rating.violated if limit.measure in rating.worsts)
    at = [rating.worsts[name].condition.frequency for name in violated]
    inner = [frequency for frequency in at if frequency not in goal.band]
    if not (goal.kind.finite3d and goal.shape.rod_radius and height and inner):
        return None
    low, high = region.bounds["height"]
    shorter, longer = height * min(inner) / goal.band[-1], height * max(inner) / goal.band[0]
    for span, end in (((low, 0.99 * shorter), 1.0), ((1.01 * longer, high), 0.0)):
        if span[0] < span[1] and goal.band[-1] < NARROW * goal.band[0]:
            return Region(goal, region.bounds | {"height": span}), end
    return None


def _best(ratings: list[Rating]) -> Rating | None:
    def order(rating: Rating) -> tuple[float, float]:
        return sum(math.log1p(max(0, x)) for x in rating.excesses.values()), -rating.merit

    return min((r for r in ratings if not math.isnan(r.gain)), key=order, default=None)
