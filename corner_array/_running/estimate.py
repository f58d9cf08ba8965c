"""How a run's time falls on its chunks and its workers, and how fast this machine is.

Seconds are the reference machine's, until `calibrate` scales them.
"""

import math
import signal
import time
from bisect import bisect_right
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special
from threadpoolctl import threadpool_limits

from .._input.sweep.sweep import Sweep
from .._solver.pieces import PIECE_SECONDS
from .chunks import BYTES_A_SECOND, Plan, block_seconds, sampled_costs, solve_part

MOST_SAMPLES = 64
SAMPLE_SECONDS = 0.25
"""A chunk's cost is worked out for each such time of the run, so that it adds under a hundredth."""

SMALL_RUN_SECONDS = 0.4
"""A run shorter than this stays in one process."""

LONG_SECONDS, BRIEF_SECONDS = 5.0, 0.5
"""A chunk above the first always hands out and keeps its pieces, and one below the second never.

Between them it does if the workers have few chunks each.
"""

FEW_CHUNKS = 8

UNEVEN = 0.1
"""The share of the pieces' time that further workers do not shorten, as some wait for the last."""

GOLDEN = (math.sqrt(5) - 1) / 2
"""Its multiples spread evenly, and never fall in step with an axis."""


@dataclass(frozen=True)
class Estimate:
    starts: list[int]
    """The chunks are taken in runs of equal cost. These begin the runs, and the last ends them."""
    each: list[float]
    """For each run, the seconds of one of its chunks."""
    longest: float
    """The seconds of the longest chunk, if no other has done its set-up."""
    in_pieces: float = 0.0
    """The share of that chunk."""

    @cached_property
    def seconds(self) -> float:
        return float(np.diff(self.starts) @ self.each)

    def of(self, chunk: int) -> float:
        return self.each[bisect_right(self.starts, chunk) - 1]

    def at(self, share: float) -> int:
        """The chunk in hand when this share, under 1, of the time has gone."""
        gone = np.cumsum([0, *np.diff(self.starts) * self.each])
        return int(np.interp(share * gone[-1], gone, self.starts))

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
        divides = (1 - UNEVEN) * self.in_pieces * self.divided(workers)
        return max(self.seconds / workers, self.longest * (1 - divides + divides / workers))


def estimate(plan: Plan) -> Estimate:
    """From one chunk of each run. The first is a run by itself, for the set-up that it may keep."""
    count, samples = len(plan), min(MOST_SAMPLES, int(plan.seconds / SAMPLE_SECONDS))
    if samples < 2:
        return Estimate([0, count], [plan.seconds / count], plan.seconds / count)
    samples = min(samples, count - 1)
    starts = [0, *(1 + (count - 1) * run // samples for run in range(samples)), count]
    picks = [s + int(n * GOLDEN % 1 * (starts[n + 1] - s)) for n, s in enumerate(starts[:-1])]
    times = np.array([_chunk_seconds(plan, chunk) for chunk in picks])
    _, longest, in_pieces = times[times[:, 1].argmax()].tolist()
    return Estimate(starts, times[:, 0].tolist(), longest, in_pieces / longest)


def _chunk_seconds(plan: Plan, chunk: int) -> tuple[float, float, float]:
    """After the chunks before it; alone; and of that, in pieces."""
    part = plan.part(chunk)
    extents, lengths = ({n: len(axis) for n, axis in s.axes.items()} for s in (part, plan.sweep))
    middle = part.part({name: slice(size // 2, size // 2 + 1) for name, size in extents.items()})
    expensive = len(plan) <= FEW_CHUNKS and plan.seconds >= len(plan) * BRIEF_SECONDS
    costs = sampled_costs(part if expensive else middle)
    split = block_seconds(part, costs, extents)
    after = alone = split.sum(axis=1)
    if chunk:
        whole, first = (block_seconds(part, costs, s).sum(axis=1) for s in (lengths, plan.extents))
        after = np.where([cost.kept for cost in costs], (whole - first) / (len(plan) - 1), alone)
    writing = part.bytes / BYTES_A_SECOND
    return after.mean() + writing, alone.mean() + writing, split[:, 1].mean()


SOLVING_SECONDS, MOST_SOLVES = 1.5, 24
"""For the sweep's own screens, in all."""

TRIAL_SECONDS = 0.12
"""For algebra, and for functions. It spans many time slices, so other programs' load counts."""

ALGEBRA_SECONDS, FUNCTION_SECONDS = 1.03e-2, 3.0e-3
"""One call of each trial on the reference machine: their ratios to that solve on an EPYC core."""


class _OverdueError(BaseException):
    pass


def calibrate(plan: Plan, times: Estimate) -> float:
    """This machine's seconds for one of the cost model's, from a short timed trial.

    The best trial is some of the sweep's own screens, since it also corrects the model. They are
    taken evenly through the run's time, so a plain mean weighs them rightly. Where they take too
    long, the machine is timed at algebra and at functions of arrays instead.
    """
    machine = slowness()
    ratios: list[float] = []
    chunks = dict.fromkeys(times.at((0.5 + n * GOLDEN) % 1) for n in range(MOST_SOLVES))
    deadline = time.perf_counter() + SOLVING_SECONDS
    with threadpool_limits(1), suppress(_OverdueError):
        for chunk in chunks:
            part, seconds, whole = _one_screen(plan.part(chunk))
            started = time.perf_counter()
            # A set-up that an earlier chunk would have left says nothing of the rest.
            if whole < 2 * times.of(chunk) and machine * seconds < deadline - started:
                try:
                    with _alarm(deadline - started):
                        solve_part(part)
                except _OverdueError:  # it takes longer than this, and no less than the others
                    least = (time.perf_counter() - started) / seconds
                    ratios.append(max(least, float(np.mean(ratios or [machine]))))
                    raise
                ratios.append((time.perf_counter() - started) / seconds)
    return float(np.mean(ratios[len(ratios) > 2 :] or [machine]))  # the first also fills caches


def _one_screen(chunk: Sweep) -> tuple[Sweep, float, float]:
    """The chunk's middle problem, its estimated seconds, and at that rate the chunk's."""
    box = {name: slice(0, len(axis)) for name, axis in chunk.axes.items()}
    box |= {n: slice(box[n].stop // 2, box[n].stop // 2 + 1) for n in chunk.outer_axes}
    part = chunk.part(box)
    extents = {name: len(axis) for name, axis in part.axes.items()}
    seconds = float(block_seconds(part, sampled_costs(part), extents).sum(axis=1).mean())
    return part, seconds, seconds * chunk.problem_count


@contextmanager
def _alarm(seconds: float) -> Iterator[None]:
    def ring(*_: object) -> None:
        raise _OverdueError

    previous = signal.signal(signal.SIGALRM, ring)
    try:
        signal.setitimer(signal.ITIMER_REAL, seconds)
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)


def slowness() -> float:
    """Beside the reference machine, which takes 1 s for a bare complex solve of order 2048."""
    x = np.linspace(0.1, 30, 20_000)
    matrix = np.exp(1j * np.arange(400.0**2) ** 1.5).reshape(400, 400)
    with threadpool_limits(1):
        algebra = _timed(lambda: np.linalg.solve(matrix, matrix[0]))
        functions = _timed(lambda: (special.j0(x) - 1j * special.y0(x)) * np.exp(1j * x))
    return math.sqrt(algebra / ALGEBRA_SECONDS * functions / FUNCTION_SECONDS)


def _timed(trial: Callable[[], object]) -> float:
    trial()  # the first call also fetches its code and its memory
    started, calls = time.perf_counter(), 0
    while (elapsed := time.perf_counter() - started) < TRIAL_SECONDS:
        trial()
        calls += 1
    return elapsed / calls
