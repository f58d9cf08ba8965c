"""This machine's seconds for one of the costs', found by a short timed trial.

The best trial is some of the sweep's own screens, since it also mends what the costs have wrong.
Where they take too long, the machine is timed at algebra and at functions of arrays, which share
the solver's time about equally.
"""

import math
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import numpy as np
from scipy import special
from threadpoolctl import threadpool_limits

from .._input.sweep.sweep import Sweep
from .chunks import Plan, block_seconds, sampled_costs, solve_part
from .estimate import GOLDEN, Estimate

SOLVING_SECONDS, MOST_SOLVES = 1.5, 24
"""For the sweep's own screens, in all."""

TRIAL_SECONDS = 0.12
"""For algebra, and for functions. It spans many time slices, so other programs' load counts."""

ALGEBRA_SECONDS, FUNCTION_SECONDS = 1.03e-2, 3.0e-3
"""One call of each trial on the reference machine: their ratios to that solve on an EPYC core."""


class _OverdueError(BaseException):
    pass


def pace(plan: Plan, times: Estimate) -> float:
    """The screens are taken evenly through the run's time, so a plain mean weighs them rightly."""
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
