"""How slow this machine is now, beside the one that the solver's costs are written for.

That one takes 1 s for a bare complex solve of order 2048. The solver's time goes to such algebra
and to functions of arrays in about equal parts, so both are tried.
"""

import math
import time
from collections.abc import Callable

import numpy as np
from scipy import special
from threadpoolctl import threadpool_limits

TRIAL_SECONDS = 0.15
"""For each of the two. It spans many time slices, so the load of other programs counts."""

ALGEBRA_SECONDS, FUNCTION_SECONDS = 1.03e-2, 3.0e-3
"""One call of each trial on the reference machine: their ratios to that solve on an EPYC core."""


def slowness() -> float:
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
