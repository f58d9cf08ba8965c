"""The solver's entry point: a problem in, its results and their status out."""

from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from ..._numerics.arrays import Array
from ..accuracy import TooManyUnknownsError
from .problem import Problem, Status

_BLANKS = {"c": complex(np.nan, np.nan), "f": np.nan, "i": 0}


def solve_into(results: Mapping[str, Array], problem: Problem) -> None:
    """Fills arrays that lead with the problem's shape. `status` and `error` are among them.

    A geometry that is not solved gets NaN and its status.
    """
    screened, status = problem.screened(), results["status"]
    possible, names = screened == Status.GOOD, [name for name in results if name != "status"]
    results["error"][...] = np.nan
    if possible.any():
        with suppress(np.linalg.LinAlgError, TooManyUnknownsError):
            for indices, result in problem.responses(possible):
                block = _block(indices)
                for name in names:
                    results[name][block] = result(name)

    error = results["error"]
    status[...] = np.where(error <= problem.allowed, Status.GOOD, Status.TOLERANCE_MISSED)
    failed = possible & np.isnan(error).reshape(*possible.shape, -1).any(axis=-1)
    screened[failed] = Status.FAILED
    if (unsolved := screened != Status.GOOD).any():
        status[unsolved] = screened[unsolved].reshape(-1, *[1] * (status.ndim - screened.ndim))
        for name in names:
            results[name][unsolved] = _BLANKS[results[name].dtype.kind]


def _block(indices: tuple[Array, ...]) -> tuple[Array | slice, ...]:
    """As slices if they are such, which copy faster."""
    if all((np.diff(index) == 1).all() for index in indices):
        return tuple(slice(index[0], index[-1] + 1) for index in indices)
    return np.ix_(*indices)
