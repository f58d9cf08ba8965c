"""How a run's time falls on its chunks, and on its workers. Seconds are the reference machine's."""

import math
from bisect import bisect_right
from dataclasses import dataclass

import numpy as np

from .._solver.pieces import PIECE_SECONDS
from .chunks import Plan, _costs, _seconds

MOST_SAMPLES = 64
SAMPLE_SECONDS = 0.25
"""A chunk's cost is worked out for each such time of the run, so that it adds under a hundredth."""

SMALL_RUN_SECONDS = 0.25
"""A run shorter than this stays in one process."""

LONG_SECONDS, BRIEF_SECONDS = 4.0, 0.5
"""A chunk above the first always hands out and keeps its pieces, and one below the second never.

Between them it does if the workers have few chunks each.
"""

FEW_CHUNKS = 8

UNDIVIDED = 0.25
"""The share of a long case that is outside its pieces, or is lost in waiting for the last."""

_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True)
class Estimate:
    starts: list[int]
    """The chunks are taken in runs of equal cost. These begin the runs, and the last ends them."""
    each: list[float]
    """For each run, the seconds of one of its chunks."""
    longest: float
    """The seconds of the longest chunk, if no other has done its set-up."""

    @property
    def seconds(self) -> float:
        return float(np.diff(self.starts) @ self.each)

    def of(self, chunk: int) -> float:
        return self.each[bisect_right(self.starts, chunk) - 1]

    def divided(self, workers: int) -> bool:
        few = self.seconds < FEW_CHUNKS * workers * self.longest
        return self.longest >= (BRIEF_SECONDS if few else LONG_SECONDS)

    def workers(self, offered: int) -> int:
        """As many as can be kept busy."""
        if self.seconds < SMALL_RUN_SECONDS:
            return 1
        pieces = int(self.seconds / PIECE_SECONDS) if self.divided(offered) else 1
        return min(offered, max(self.starts[-1], pieces))

    def shared_by(self, workers: int) -> float:
        """The seconds on so many cores."""
        divides = (1 - UNDIVIDED) * self.divided(workers)
        return max(self.seconds / workers, self.longest * (1 - divides + divides / workers))


def estimate(plan: Plan) -> Estimate:
    """From one chunk of each run. The first is a run by itself, for the set-up that it may keep."""
    count, samples = len(plan), min(MOST_SAMPLES, int(plan.seconds / SAMPLE_SECONDS))
    if count == 1 or samples < 2:
        return Estimate([0, count], [plan.seconds / count], plan.seconds / count)
    samples = min(samples, count - 1)
    starts = [0, *(1 + (count - 1) * run // samples for run in range(samples + 1))]
    # A fixed place in each run could fall in step with an inner axis.
    picks = [s + int(n * _GOLDEN % 1 * (starts[n + 1] - s)) for n, s in enumerate(starts[:-1])]
    each, alone = zip(*(_chunk_seconds(plan, chunk) for chunk in picks), strict=True)
    return Estimate(starts, list(each), max(alone))


def _chunk_seconds(plan: Plan, chunk: int) -> tuple[float, float]:
    """After the chunks before it, and alone."""
    part = plan.part(chunk)
    extents, lengths = ({n: len(axis) for n, axis in s.axes.items()} for s in (part, plan.sweep))
    middle = part.part({name: slice(size // 2, size // 2 + 1) for name, size in extents.items()})
    times = []
    for cost in _costs(part if len(plan) <= FEW_CHUNKS else middle):
        alone = after = _seconds(cost, extents)
        if cost.kept and chunk:
            after = (_seconds(cost, lengths) - _seconds(cost, plan.extents)) / (len(plan) - 1)
        times.append((after, alone))
    after, alone = np.mean(times, axis=0) + part.bytes / 6e8
    return after, alone
