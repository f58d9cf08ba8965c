"""The Python interface."""

import os
import warnings
from datetime import UTC, datetime
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits

from ._design.crew import Crew
from ._design.design import designed
from ._design.record import as_record
from ._design.verdict import faults
from ._design.winner import winners_run
from ._errors import InputError
from ._input.goal.reader import read_goal_keywords
from ._input.sweep.reader import read_keywords
from ._input.sweep.sweep import Sweep, in_wavelengths
from ._numerics.arrays import ComplexArray, RealArray
from ._runfile.dataset import from_results, open_run
from ._runfile.destination import byte_size
from ._running import workers
from ._running.chunks import solve_in_memory
from ._running.summary import Tally
from ._solver.accuracy import TooManyUnknownsError
from ._solver.problems.lines import LineProblem
from ._solver.problems.nearfield import near_field
from ._solver.problems.problem import Status


def _read(keys: dict[str, object], caller: str, path: object = None) -> Sweep:
    sweep = read_keywords(keys, caller, path)
    for note in sweep.notes:
        warnings.warn(note, stacklevel=3)
    return sweep


def solve(path: str | os.PathLike[str] | None = None, /, **keys: object) -> xr.Dataset:
    """Solves a sweep in this process, and returns it laid out as a run file.

    The keywords are a sweep file's keys. With the `path` of such a file they override its keys,
    and None removes one. An axis may be a number, a list, a NumPy array or a dict such as
    {"start": 0, "stop": 60, "step": 5}. A value with a unit is a string, "75 mm", or a pair,
    (values, "mm"). A bare frequency of 1e5 or more is in hertz.

        run = solve(psi=90, d=0.75, b=0.3, phi0=[0, 10, 20])
        run = solve("corner.yaml", b=(np.linspace(200, 260, 7), "mm"))

    Bad input raises InputError. Cases whose `status` is not 0 give a warning.
    """
    return _solved(_read(keys, "solve()", path), "solve()")


def _solved(sweep: Sweep, caller: str) -> xr.Dataset:
    started = datetime.now(UTC)
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    if sweep.bytes > memory:
        raise InputError(
            f"{caller}: the results need {byte_size(sweep.bytes)}, over the limit of this "
            'machine\'s memory. Keep fewer with "save", or use corner-solve run.'
        )
    # Threads slow down small systems. A finite screen's one large system gains from them.
    with threadpool_limits(None if sweep.kind.finite else 1):
        results = solve_in_memory(sweep)
    tally = Tally()
    tally.add(0, sweep, results)
    for problem in tally.problems(sweep):
        warnings.warn(problem, stacklevel=3)
    return from_results(sweep, results, started)


def design(goal: str | os.PathLike[str] | None = None, **overrides: object) -> dict[str, Any]:
    """Searches for the best screen in this process, and returns what `design --json` prints.

    `goal` is a goal file's path, whose keys the keywords override, as in `solve`. Without it they
    are the whole goal. The entry "run" is the winner's scan, as a dataset.

        found = design("corner-goal.yaml", max_vswr=1.3)
        found = design(sector=20, psi={"min": 60, "max": 180}, d=0.7, b=0.3)

    Bad input raises InputError. So does a goal that no screen meets, with the limits that bind.
    A winner that is blind, or whose rods ring between the frequencies, gives a warning.
    """
    checked = read_goal_keywords(overrides, "design()", goal)
    with workers.pool(1) as pool:
        found = designed(checked, Crew(pool, lambda _: None))
    sweep = winners_run(best := found.entrants["best"])
    for note in (*faults(best), *sweep.notes):
        warnings.warn(note, stacklevel=2)
    return as_record(found) | {"run": _solved(sweep, "design()")}


def load(path: str | os.PathLike[str]) -> xr.Dataset:
    """Opens a run file. Results are read when they are used, so close it, or use `with`.

    A missing, foreign, damaged or newer file raises InputError.
    """
    return open_run(path)


def field(x: ArrayLike, y: ArrayLike, **keys: object) -> ComplexArray:
    """The total field U of one case at the points (x, y), which are broadcast together.

    The keywords are those of `solve`, with one value on each axis. x and y are in wavelengths, or
    in metres when there is a frequency. U is 0 on and under a periodic screen, and NaN on a
    wire's axis. `tolerance` applies to U at these points, with a warning if it is missed.
    """
    sweep = _read(keys, "field()")
    if swept := [name for name, axis in sweep.axes.items() if len(axis) > 1]:
        raise InputError(f'field(): "{swept[0]}" has several values. Give one case.')
    ((_, problem),) = sweep.problems()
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
