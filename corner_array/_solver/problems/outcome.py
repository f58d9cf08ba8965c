"""The solver's entry point: a problem in, its results and their status out."""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

import numpy as np

from ..._numerics import progress
from ..._numerics.arrays import Array
from ..accuracy import TooManyUnknownsError
from .problem import Problem, Status

_BLANKS = {"c": complex(np.nan, np.nan), "f": np.nan, "i": 0}


def solve_into(tasks: Sequence[tuple[Mapping[str, Array], Problem]]) -> None:
    """Fills arrays that lead with each problem's shape. `status` and `error` are among them.

    The problems differ only in their feed. They take turns block by block, so that the field
    solve of the first is still in the solver's cache for the others, however many blocks there are.
    A geometry that is not solved gets NaN and its status.
    """
    leader, *others = (_fill_by_blocks(*task) for task in tasks)
    for _ in leader:
        with progress.listening(lambda _: None):
            for other in others:
                next(other, None)
    for other in others:
        deque(other, maxlen=0)


def _fill_by_blocks(results: Mapping[str, Array], problem: Problem) -> Iterator[None]:
    screened, status = problem.screened(), results["status"]
    possible, names = screened == Status.GOOD, [name for name in results if name != "status"]
    results["error"][...] = np.nan
    if possible.any():
        with suppress(np.linalg.LinAlgError, TooManyUnknownsError):
            for indices, result in problem.responses(possible):
                block = _block(indices)
                for name in names:
                    results[name][block] = result(name)
                yield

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
