"""The global search, a local polish, and the check of the winner on a fine scan."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize

from .._solver.numerics.arrays import RealArray
from .._sweep.goal import Goal, Span
from .rating import Rating, Sampling, Screen, longest_period_without_lobe, rate

SEED = 1980
GENERATIONS = 45
MEMBERS = 16
"""Of the population, for each free dimension."""

POLISHED = 3
"""The best members on different peaks, each of which gets a polish."""

POLISH_STEPS = 200

MARGIN = 1e-4
"""Solved limits are kept by this share, so that a winner passes at the check's tight tolerance."""

PENALTY = 20.0
"""dB for passing a limit by its own size: more than any limit is worth."""

CHECK_TOLERANCE = 1e-8
CHECK_ROUNDS = 4

Advance = Callable[[int], object]


def fine_sampling(goal: Goal) -> Sampling:
    return Sampling(goal.band, np.linspace(0, goal.sector, 1001), CHECK_TOLERANCE)


def _free(spans: dict[str, Span]) -> list[str]:
    return [name for name, (low, high) in spans.items() if low < high]


def evaluations(goal: Goal) -> int:
    """Roughly how many screens `best_screen` tries."""
    free = len(_free(goal.spans))
    return MEMBERS * free * (GENERATIONS + 1) + (POLISHED + 1) * POLISH_STEPS * bool(free)


@dataclass
class _Search:
    """Works in the unit cube of the free dimensions."""

    goal: Goal
    spans: dict[str, Span]
    sampling: Sampling
    advance: Advance

    def screen(self, point: RealArray) -> Screen:
        shares = dict(zip(_free(self.spans), point, strict=True))
        values = {}
        for name, (low, high) in self.spans.items():
            # Six digits, so that the winner as printed is the screen that was checked.
            value = float(f"{low + shares.get(name, 0) * (high - low):.6g}")
            values[name] = min(max(value, low), high)
        return Screen(**values)

    def score(self, point: RealArray) -> tuple[float, float]:
        """The total by which limits are passed, and the worst gain's negative. Lower is better."""
        self.advance(1)
        rating = rate(self.screen(point), self.goal, self.sampling)
        if math.isnan(rating.gain.value):
            return 1e3, 0
        exact = ("max_depth", "max_grating_lobe")[: 1 + (self.goal.max_grating_lobe is None)]
        passed = sum(
            math.log1p(max(0, excess + MARGIN * (name not in exact)))
            for name, excess in rating.excesses(self.goal).items()
        )
        return passed, -rating.gain.value

    def ranked(self, point: RealArray) -> float:
        """Any screen within the limits beats all that are not."""
        passed, loss = self.score(point)
        return 1e3 + passed if passed else loss

    def peaks(self) -> list[RealArray]:
        """The best points of a differential evolution, apart from each other."""
        seen: list[tuple[float, RealArray]] = []

        def recorded(point: RealArray) -> float:
            seen.append((self.ranked(point), point.copy()))
            return seen[-1][0]

        optimize.differential_evolution(
            recorded,
            [(0, 1)] * len(_free(self.spans)),
            strategy="rand1bin",
            recombination=0.9,
            popsize=MEMBERS,
            maxiter=GENERATIONS,
            tol=0,
            atol=1e-3,
            polish=False,
            rng=SEED,
        )
        peaks: list[RealArray] = []
        for _, point in sorted(seen, key=lambda pair: pair[0]):
            if len(peaks) < POLISHED and all(np.abs(point - peak).max() > 0.15 for peak in peaks):
                peaks.append(point)
        return peaks

    def polish(self, start: RealArray, size: float) -> tuple[tuple[float, float], RealArray]:
        """The best point that Nelder-Mead visits. It needs no gradient, so kinks do no harm."""
        seen: list[tuple[tuple[float, float], RealArray]] = []

        def recorded(point: RealArray) -> float:
            inside = np.clip(point, 0, 1)
            passed, loss = self.score(inside)
            seen.append(((passed, loss), inside))
            return float(loss + PENALTY * passed + np.abs(point - inside).sum())

        steps = np.diag(np.where(start < 0.5, size, -size))
        options = {
            "initial_simplex": np.vstack([start, start + steps]),
            "maxfev": POLISH_STEPS,
            "xatol": 1e-5,
            "fatol": 1e-5,
        }
        optimize.minimize(recorded, start, method="Nelder-Mead", options=options)
        return min(seen, key=lambda pair: pair[0])


def best_screen(goal: Goal, advance: Advance) -> Rating:
    """The best screen found, rated on the fine scan. If none meets the limits, the nearest miss."""
    spans = dict(goal.spans)
    if goal.max_grating_lobe is None:
        low, high = spans["d"]
        spans["d"] = low, max(low, min(high, longest_period_without_lobe(goal) * (1 - 1e-6)))
    if goal.max_depth == 0:
        spans["psi"] = (spans["psi"][1],) * 2
    # The band's ends at first. The check adds any frequency at which the winner does worse.
    ends = tuple(dict.fromkeys((goal.band[0], goal.band[-1])))
    angles = np.linspace(0, goal.sector, max(5, math.ceil(goal.sector / 2.5) + 1))
    sampling = Sampling(ends, angles, 1e-3)
    search = _Search(goal, spans, sampling, advance)
    if not _free(spans):
        return rate(search.screen(np.empty(0)), goal, fine_sampling(goal))

    point = min((search.polish(peak, 0.03) for peak in search.peaks()), key=lambda pair: pair[0])[1]
    search.sampling = replace(sampling, tolerance=1e-5)
    checked = []
    for _ in range(CHECK_ROUNDS):
        (passed, loss), point = search.polish(point, 0.005)
        rating = rate(search.screen(point), goal, fine_sampling(goal))
        checked.append(rating)
        if passed or (rating.meets(goal) and rating.gain.value > -loss - 1e-3):
            break
        # The fine scan found worse between the samples. Sample there too, and polish again.
        search.sampling = replace(
            search.sampling,
            frequencies=tuple(
                f
                for f in goal.band
                if f in (*search.sampling.frequencies, *(w.frequency for w in rating.worsts))
            ),
            angles=np.append(search.sampling.angles, [worst.phi0 for worst in rating.worsts]),
        )
    return max(
        (r for r in checked if r.meets(goal)), key=lambda r: r.gain.value, default=checked[-1]
    )
