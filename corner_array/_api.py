"""The Python interface."""

import os
import warnings
from collections.abc import Mapping
from typing import Unpack

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ._errors import InputError
from ._input.keywords import SweepKeys, with_keywords
from ._input.sweep.problems import problems
from ._input.sweep.reader import read_keywords
from ._input.sweep.sweep import Sweep, in_wavelengths
from ._numerics.arrays import ComplexArray, RealArray
from ._runfile.dataset import open_run
from ._running.python import solved
from ._solver.accuracy import TooManyUnknownsError
from ._solver.problems.lines import LineProblem
from ._solver.problems.nearfield import near_field
from ._solver.problems.problem import Status
from ._tables.given import as_keywords


def _read(keys: Mapping[str, object], caller: str, path: object = None) -> Sweep:
    try:
        sweep = read_keywords(keys, caller, path)
    except InputError as error:
        raise InputError(as_keywords(str(error))) from None
    for note in sweep.notes:
        warnings.warn(as_keywords(note), stacklevel=3)
    return sweep


@with_keywords(SweepKeys)
def solve(path: str | os.PathLike[str] | None = None, /, **keys: Unpack[SweepKeys]) -> xr.Dataset:
    """Solves a sweep in this process, and returns it laid out as a run file.

    The keywords are a sweep file's keys. With the `path` of such a file they override its keys,
    and None removes one. An axis may be a number, a list, a NumPy array or a dict such as
    {"start": 0, "stop": 60, "step": 5}. A value with a unit is a string, "75 mm", or a pair,
    (values, "mm"). A bare frequency of 1e5 or more is in hertz.

        run = solve(psi=90, d=0.75, b=0.3, phi0=[0, 10, 20])
        run = solve("corner.yaml", b=(np.linspace(200, 260, 7), "mm"))

    `run.corner` has its tables and derived results, such as `run.corner["vswr"]`.
    Bad input raises InputError. Cases whose `status` is not 0 give a warning.
    """
    return solved(_read(keys, "solve()", path), "solve()")


def load(path: str | os.PathLike[str]) -> xr.Dataset:
    """Opens a run file. Results are read when they are used, so close it, or use `with`.

    A missing, foreign, damaged or newer file raises InputError.
    """
    return open_run(path)


@with_keywords(SweepKeys)
def field(x: ArrayLike, y: ArrayLike, **keys: Unpack[SweepKeys]) -> ComplexArray:
    """The total field U of one case at the points (x, y), which are broadcast together.

    The keywords are those of `solve`, with one value on each axis. x and y are in wavelengths, or
    in metres when there is a frequency. U is 0 on and under a periodic screen, and NaN on a
    wire's axis. `tolerance` applies to U at these points, with a warning if it is missed.
    """
    sweep = _read(keys, "field()")
    if swept := [name for name, axis in sweep.axes.items() if len(axis) > 1]:
        raise InputError(f'field(): "{swept[0]}" has several values. Give one case.')
    ((_, problem),) = problems(sweep)
    if not isinstance(problem, LineProblem):
        raise InputError(
            "field(): the near field is computed for line currents and plane waves only, since "
            'a dipole\'s is three-dimensional. Remove "excitation: dipole" and its keys.'
        )
    if problem.screened().item() != Status.GOOD:
        raise InputError("field(): the wire touches the metal. Raise b, or lower the radius.")
    frequency = sweep.axes["frequency"][:][0] if "frequency" in sweep.axes else None
    across, up = _points(x, y)
    positions = np.asarray(across + 1j * up, complex).ravel() * in_wavelengths(1, frequency)
    try:
        values, error = near_field(problem, positions)
    except TooManyUnknownsError:
        limit = f"over the limit of {problem.most_unknowns:,} unknowns"
        raise InputError(f"field(): {limit}. Take fewer cells, or a smaller groove.") from None
    if not error <= problem.tolerance:
        warnings.warn(f"field(): the tolerance was missed, the error is {error:.1e}", stacklevel=2)
    return values.reshape(across.shape)


def _points(x: ArrayLike, y: ArrayLike) -> tuple[RealArray, RealArray]:
    try:
        across, up = np.broadcast_arrays(x, y)
    except ValueError:
        raise InputError("field(): x and y must have shapes that broadcast together.") from None
    for values in (across, up):
        if values.dtype.kind not in "iuf" or not np.isfinite(values).all():
            raise InputError("field(): x and y must be finite real numbers.")
    return across.astype(float), up.astype(float)
