"""The search: a survey on a grid, a climb from each of its peaks, and a check of the best."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from .._input.goal.goal import Goal
from .._numerics import progress
from . import survey
from .crew import Crew, Doer, Value, in_turn
from .ground import Ground, Peak, distinct
from .models import BEAM, model_of
from .rating import Rating, rate
from .region import regions

PENALTY = 20.0
STERN_PENALTY = 1000.0
"""dB for passing a limit by its own size. The first is more than nearly any limit is worth, and
the second than any."""

ROUGHLY = 3e-3
"""dB: a first climb stops at steps that promise less."""

CONTENDER = 0.03
"""dB: the most that a polish is expected to add to a first climb."""

BEAM_MARGIN = 10
"""Times the usual margin. A pattern's error is a share of its peak, and so more of a low lobe."""

CHECK_ROUNDS = 5


def best_screens(goals: Sequence[Goal], crew: Crew) -> list[Rating | None]:
    """For each goal the best screen, or else the nearest miss, or None if none can be solved."""
    grounds = [[Ground.rough(region) for region in regions(goal)] for goal in goals]
    tasks = [[task for ground in some for task in survey.tasks(ground)] for some in grounds]
    surveys = _each(crew.share(0.35).do, tasks)
    starts = [survey.starts(*pair) for pair in zip(grounds, surveys, strict=True)]
    lean = any(model_of(goal).effort.lean for goal in goals)
    climbing = Crew.lead if lean else Crew.do
    races = [[some] if lean else [[start] for start in some] for some in starts]
    climbs = [[partial(_climbed, race) for race in some] for some in races]
    peaks = _each(partial(climbing, crew.share(0.4)), climbs)

    waiting = [distinct([peak for race in some for peak in race]) for some in peaks]
    rated: list[list[Rating]] = [[] for _ in goals]
    crew = crew.share(0.25)
    while True:
        chosen = [_contenders(*three) for three in zip(goals, waiting, rated, strict=True)]
        if not any(chosen):
            return [_best(*pair) for pair in zip(goals, rated, strict=True)]
        polishes = [[partial(_polished, peak) for peak in some] for some in chosen]
        for number, ratings in enumerate(_each(partial(climbing, crew), polishes)):
            rated[number] += ratings
            del waiting[number][: len(ratings)]
        crew = crew.share(0)


def _each(do: Doer, groups: Sequence[Sequence[Callable[[], Value]]]) -> list[list[Value]]:
    responses = iter(do([task for group in groups for task in group]))
    return [list(islice(responses, len(group))) for group in groups]


def _climbed(starts: list[Peak], do: Doer = in_turn) -> list[Peak]:
    """One after another. The rivals of each are the earlier ones."""
    peaks: list[Peak] = []
    for start, portion in zip(starts, progress.portions([1] * len(starts)), strict=True):
        ground, reach = start.ground, np.minimum(start.ground.spacing, 0.25)
        rivals = [peak.summit for peak in peaks]
        with portion:
            summit = ground.climb(start.summit.point, reach, PENALTY, ROUGHLY, do, rivals)
        peaks.append(Peak(ground, summit))
    return peaks


def _contenders(goal: Goal, waiting: list[Peak], rated: list[Rating]) -> list[Peak]:
    """The first few of the waiting peaks, if they may yet win."""
    good = [rating.merit for rating in rated if rating.meets(goal)]
    if not waiting or (rated and not good and waiting[0].summit.violated > 0.1):
        return []
    bar = max(good, default=waiting[0].summit.merit)
    return [peak for peak in waiting if peak.summit.merit > bar - CONTENDER]


def _polished(peak: Peak, do: Doer = in_turn) -> Rating:
    """Climbs on at a tight tolerance. Where the check finds worse, that spot joins the climb."""
    region, point = peak.ground.region, peak.summit.point
    goal, effort = region.goal, model_of(region.goal).effort
    scan = replace(peak.ground.scan, tolerance=effort.polish)
    margins = (effort.margin * BEAM_MARGIN ** (limit.measure in BEAM) for limit in goal.limits)
    ground, sought = Ground(region, scan, tuple(margins)), {limit.measure for limit in goal.limits}
    reach, penalty, checked = ground.spacing / 10, PENALTY, []
    enough = ROUGHLY / 2 if effort.lean else effort.margin
    for number in range(CHECK_ROUNDS if reach.any() else 0):
        with progress.portion(1 - 0.2**number, 1 - 0.2 ** (number + 1)):
            summit = ground.climb(point, reach, penalty, enough, do)
            point, missed = summit.point, summit.violated > max(ground.margins, default=0)
            if missed and penalty < STERN_PENALTY:
                penalty = STERN_PENALTY
                continue
            checked.append(rating := rate(goal, region.screen(point)))
        if missed or math.isnan(rating.gain):
            break
        places = [w.place for name, w in rating.worsts.items() if name in sought | {"gain"}]
        scan = ground.scan.including(places)
        nothing_new, excesses = scan.shape == ground.scan.shape, rating.excesses(goal)
        if rating.meets(goal) and (nothing_new or rating.gain > summit.merit - 1e-3):
            break
        # With no new spot, what passed a limit was the rounding of the sizes, or the tolerance.
        lacking = [
            2 * max(excesses[limit], 0) * (nothing_new or number > 1) for limit in goal.limits
        ]
        ground = Ground(region, scan, tuple(np.add(ground.margins, lacking)))
    return _best(goal, checked) or rate(goal, region.screen(point))


def _best(goal: Goal, ratings: list[Rating]) -> Rating | None:
    def order(rating: Rating) -> tuple[float, float]:
        violated = sum(math.log1p(max(0, excess)) for excess in rating.excesses(goal).values())
        return violated, -rating.merit

    return min((r for r in ratings if not math.isnan(r.gain)), key=order, default=None)
