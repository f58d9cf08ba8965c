"""The search: a survey on a grid, a climb from each of its peaks, and a check of the best."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._goal.goal import Goal
from .._solver import progress
from .._solver.numerics.arrays import Array, RealArray
from .climb import Shares, Summit, Trials, climb
from .crew import Crew, Value
from .models import model_of
from .rating import Rating, rate
from .region import Region, regions
from .scan import Scan, beside
from .screen import depths

SURVEY_PENALTY = 3.0
PENALTY = 20.0
STERN_PENALTY = 1000.0
"""dB for passing a limit by its own size. The first is mild, since a grid may miss a narrow window
that a climb will find. The second is more than nearly any limit is worth, and the last than any."""

ROUGHLY = 3e-3
"""dB: a first climb stops at steps that promise less."""

CONTENDER = 0.03
"""dB: the most that a polish is expected to add to a first climb."""

OUTCLASSED = 3.0
"""dB below the survey's best, from where no climb starts."""

MOST_VALUES = 40
"""Of one size, in a survey."""

NEAR_METAL = 3
"""Times the least clearance. Lower wires are surveyed apart, or they would slow the whole batch."""

CHECK_ROUNDS = 5

NEAR_WOOD = (0, 0.03, 0.3)
"""Degrees past a Wood angle that a climb tries. The check tries more."""


@dataclass(frozen=True)
class Ground:
    """A region, and where its screens are tried."""

    region: Region
    scan: Scan
    margins: tuple[float, ...]
    """The share by which to keep inside each limit."""

    @classmethod
    def rough(cls, region: Region) -> "Ground":
        """At the band's ends. The check adds any frequency at which a screen does worse."""
        goal, effort = region.goal, model_of(region.goal).effort
        scan = Scan.even(goal, effort.rough_degrees, effort.rough)
        ends = replace(scan, frequencies=np.unique(scan.frequencies[[0, -1]]))
        return cls(region, ends, (0.0,) * len(goal.limits))

    def counts(self) -> list[int]:
        """Of the survey's values of each size."""
        goal, extents = self.region.goal, self.region.extents()
        effort = model_of(goal).effort
        steps = np.minimum(extents / [effort.steps[name] for name in goal.spans], MOST_VALUES)
        while True:
            counts = np.where(extents > 1e-12, np.maximum(np.ceil(steps), 2) + 1, 1).astype(int)
            if counts.prod() <= effort.screens:
                return list(counts)
            steps *= 0.9

    def trials(self, shares: list[Shares], offsets: Sequence[float] = NEAR_WOOD) -> Trials:
        """Wood angles move with the screen, so together they count as one more direction."""
        goal, grids = self.region.goal, [self.region.grid(some) for some in shares]
        model, fixed = model_of(goal), len(self.scan.angles)
        cusps = beside(model.lattice(grids).wood_angles(self.scan), offsets, goal.sector)
        scan = replace(self.scan, angles=np.append(self.scan.angles, cusps))
        found = [model.measures(grid, scan) for grid in grids]

        def gathered(name: str) -> RealArray:
            if name == "depth":
                return np.concatenate(list(map(depths, grids))).reshape(-1, 1, 1, 1)
            return np.concatenate([measures[name] for measures in found])

        def by_direction(badness: RealArray) -> RealArray:
            # The sector's edge is among them, so that a Wood angle can enter without a jump.
            moving = badness[..., min(fixed, badness.shape[-1]) - 1 :].max(axis=-1, keepdims=True)
            return np.concatenate([badness[..., :fixed], moving], axis=-1).reshape(len(badness), -1)

        excesses = []
        for limit, margin in zip(goal.limits, self.margins, strict=True):
            excess = limit.excess(gathered(limit.measure)) + margin
            if limit.measure == "reflection":  # |Γ| has a kink at 0, and its square has none
                excess += excess**2 / 2
            excesses.append(by_direction(excess))
        return Trials(-by_direction(-gathered("gain")), excesses)


@dataclass(frozen=True)
class Peak:
    ground: Ground
    summit: Summit

    def is_beside(self, other: "Peak") -> bool:
        distance = np.abs(self.summit.point - other.summit.point).max()
        return self.ground.region.bounds == other.ground.region.bounds and bool(distance < 0.03)


def best_screens(goals: Sequence[Goal], crew: Crew) -> list[Rating | None]:
    """For each goal the best screen, or else the nearest miss, or None if none can be solved."""
    grounds = [[Ground.rough(region) for region in regions(goal)] for goal in goals]
    surveys = _each(crew.share(0.35), [[t for g in some for t in _survey(g)] for some in grounds])
    starts = [_starts(*pair) for pair in zip(grounds, surveys, strict=True)]
    peaks = _each(crew.share(0.4), [[partial(_climbed, start) for start in s] for s in starts])

    waiting = [_distinct(some) for some in peaks]
    rated: list[list[Rating]] = [[] for _ in goals]
    crew = crew.share(0.25)
    while True:
        chosen = [_contenders(*three) for three in zip(goals, waiting, rated, strict=True)]
        if not any(chosen):
            return [_best(*pair) for pair in zip(goals, rated, strict=True)]
        polished = _each(crew, [[partial(_polished, peak) for peak in some] for some in chosen])
        for number, ratings in enumerate(polished):
            rated[number] += ratings
            del waiting[number][: len(ratings)]
        crew = crew.share(0)


def _each(crew: Crew, groups: Sequence[Sequence[Callable[[], Value]]]) -> list[list[Value]]:
    answers = iter(crew.do([task for group in groups for task in group]))
    return [list(islice(answers, len(group))) for group in groups]


def _survey(ground: Ground) -> list[Callable[[], RealArray]]:
    """A task for each groove angle."""
    angles, *others = (np.linspace(0, 1, count) for count in ground.counts())
    return [partial(_surveyed, ground, [psi, *others]) for psi in angles[:, None]]


def _surveyed(ground: Ground, shares: Shares) -> RealArray:
    """Each screen's merit, and by how much it passes the limits."""
    psi, widths, heights, *rest = shares
    grid, least = ground.region.grid(shares), model_of(ground.region.goal).least_clearance
    near = grid["b"] * math.sin(math.radians(grid["psi"].item() / 2)) < NEAR_METAL * least
    parts = []
    for some in filter(len, (heights[near], heights[~near])):
        tried = ground.trials([[psi, widths, some, *rest]], offsets=())
        pairs = np.stack([tried.merits(SURVEY_PENALTY), tried.passed], axis=-1)
        parts.append(pairs.reshape(len(widths), len(some), -1, 2))
    return np.concatenate(parts, axis=1)


def _starts(grounds: list[Ground], surveys: list[RealArray]) -> list[Peak]:
    """The highest local maxima, and the best screen of those that are nearest to the limits."""
    maxima: list[Peak] = []
    safest: list[Peak] = []
    rest = iter(surveys)
    for ground in grounds:
        counts = ground.counts()
        survey = np.reshape(list(islice(rest, counts[0])), (*counts, 2))
        merits, passed = survey[..., 0], survey[..., 1]
        around = np.pad(merits, 1, constant_values=-np.inf)
        for axis in range(len(counts)):
            around = sliding_window_view(around, 3, axis).max(axis=-1)
        solved = merits > -np.inf
        safety = np.lexsort((-merits[solved], passed[solved]))
        maxima += (_peak(ground, survey, at) for at in np.argwhere(solved & (merits == around)))
        safest += (_peak(ground, survey, at) for at in np.argwhere(solved)[safety[:1]])
    if not maxima:
        return []
    maxima.sort(key=lambda peak: -peak.summit.merit)
    count = model_of(grounds[0].region.goal).effort.starts
    least = maxima[0].summit.merit - OUTCLASSED
    safe = min(safest, key=lambda peak: (peak.summit.passed, -peak.summit.merit))
    return _distinct([*(peak for peak in maxima[:count] if peak.summit.merit > least), safe])


def _peak(ground: Ground, survey: RealArray, index: Array) -> Peak:
    point = index / np.maximum(np.array(survey.shape[:-1]) - 1, 1)
    return Peak(ground, Summit(point, *survey[tuple(index)].tolist()))


def _distinct(peaks: list[Peak]) -> list[Peak]:
    """The best first."""
    kept: list[Peak] = []
    for peak in sorted(peaks, key=lambda peak: -peak.summit.merit):
        if peak.summit.merit > -np.inf and not any(map(peak.is_beside, kept)):
            kept.append(peak)
    return kept


def _spacing(ground: Ground) -> RealArray:
    """Of the survey, and 0 for a size that is fixed."""
    return np.array([1 / (count - 1) if count > 1 else 0 for count in ground.counts()])


def _climbed(start: Peak) -> Peak:
    reach = np.minimum(_spacing(start.ground), 0.25)
    summit = climb(start.ground.trials, start.summit.point, reach, PENALTY, ROUGHLY)
    return Peak(start.ground, summit)


def _contenders(goal: Goal, waiting: list[Peak], rated: list[Rating]) -> list[Peak]:
    """The first few of the waiting peaks, if they may yet win."""
    good = [rating.gain for rating in rated if rating.meets(goal)]
    if not waiting or (rated and not good and waiting[0].summit.passed > 0.1):
        return []
    bar = max(good, default=waiting[0].summit.merit)
    return [peak for peak in waiting if peak.summit.merit > bar - CONTENDER]


def _polished(peak: Peak) -> Rating:
    """Climbs on at a tight tolerance. Where the check finds worse, that spot joins the climb."""
    region, point = peak.ground.region, peak.summit.point
    goal, effort = region.goal, model_of(region.goal).effort
    scan = replace(peak.ground.scan, tolerance=effort.polish)
    ground = Ground(region, scan, (effort.margin,) * len(goal.limits))
    reach, penalty, checked = _spacing(ground) / 10, PENALTY, []
    for number in range(CHECK_ROUNDS if reach.any() else 0):
        with progress.portion(1 - 0.2**number, 1 - 0.2 ** (number + 1)):
            summit = climb(ground.trials, point, reach, penalty, effort.margin)
            point, missed = summit.point, summit.passed > max(ground.margins, default=0)
            if missed and penalty < STERN_PENALTY:
                penalty = STERN_PENALTY
                continue
            checked.append(rating := rate(goal, region.screen(point)))
        if missed or math.isnan(rating.gain):
            break
        scan = ground.scan.including([worst.place for worst in rating.worsts.values()])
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
        passed = sum(math.log1p(max(0, excess)) for excess in rating.excesses(goal).values())
        return passed, -rating.gain

    return min((r for r in ratings if not math.isnan(r.gain)), key=order, default=None)
