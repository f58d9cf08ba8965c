"""Solves a sweep in the calling process, for the Python interface."""

import warnings
from datetime import UTC, datetime

import xarray as xr
from threadpoolctl import threadpool_limits

from .._errors import InputError
from .._input.sweep.sweep import Sweep
from .._keys import LENGTH_AXES
from .._runfile.dataset import from_results
from .._runfile.destination import byte_size
from .chunks import plan, solve_in_memory
from .memory import check_memory, machine_bytes
from .summary import Tally

SMALL_PORTS, SMALL_WAVELENGTHS = 4, 4.0
"""One case within these is not checked for memory: the estimate would add a fifth to its time."""


def _is_small(sweep: Sweep) -> bool:
    sizes = (sweep.extremes(name)[1] for name in sweep.axes if name in LENGTH_AXES)
    few = sweep.cases == 1 and sweep.element_ports <= SMALL_PORTS
    return few and max(sizes, default=0) <= SMALL_WAVELENGTHS


def solved(sweep: Sweep, caller: str) -> xr.Dataset:
    started = datetime.now(UTC)
    if sweep.bytes > machine_bytes():
        raise InputError(
            f"{caller}: the results need {byte_size(sweep.bytes)}, over the limit of this "
            'machine\'s memory. Keep fewer with "save", or use corner-solve run.'
        )
    cut = None if _is_small(sweep) else plan(sweep)
    if cut:
        check_memory(cut, caller)
    # Threads slow down small systems. A finite screen's one large system gains from them.
    with threadpool_limits(None if sweep.kind.finite else 1):
        results = solve_in_memory(sweep, cut)
    tally = Tally()
    tally.add(0, sweep, results)
    for problem in tally.problems(sweep):
        warnings.warn(problem, stacklevel=3)
    return from_results(sweep, results, started)
