"""The solver's entry point: a problem in, its results and their status out."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..numerics.arrays import Array
from .line_array import ArraySolution, solve_infinite
from .line_sheet import solve_finite
from .problem import Problem, Status


def solve_into(results: Mapping[str, Array], problem: Problem) -> None:
    """Fills arrays that lead with the axes (heights, angles). `status` and `error` are among them.

    impedance_matrix has no axis of angles. A case that is not solved gets NaN and its status.
    """
    screened = problem.screened()
    status = results["status"]
    status[:] = np.where(screened == Status.GOOD, Status.FAILED, screened)[:, None]
    possible = np.flatnonzero(screened == Status.GOOD)
    if len(possible):
        if problem.b is not None:
            problem = replace(problem, b=problem.b[possible])
        solutions = (solve_infinite if problem.weights is None else solve_finite)(problem)
        allowed = problem.tolerance if problem.Q is None else np.finfo(float).max
        with suppress(np.linalg.LinAlgError):
            for heights, solution in solutions:
                rows = possible[heights]
                for name in results.keys() - {"status"}:
                    values = getattr(solution, name)
                    if isinstance(solution, ArraySolution) and name != "unknowns":
                        values = values[:, :-1]  # less the matched angle
                    results[name][rows] = values
                error = results["error"][rows]
                missed = np.where(np.isnan(error), Status.FAILED, Status.TOLERANCE_MISSED)
                status[rows] = np.where(error <= allowed, Status.GOOD, missed)

    if (unsolved := status >= Status.WIRE_TOUCHES_METAL).any():
        for name in results.keys() - {"status"}:
            values = results[name]
            blank = {"c": complex(np.nan, np.nan), "f": np.nan, "i": 0}[values.dtype.kind]
            values[unsolved.any(axis=1) if name == "impedance_matrix" else unsolved] = blank
