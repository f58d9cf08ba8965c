"""Solves a sweep in the calling process, for the Python interface."""

import os
import warnings
from datetime import UTC, datetime

import xarray as xr
from threadpoolctl import threadpool_limits

from .._errors import InputError
from .._input.sweep.sweep import Sweep
from .._runfile.dataset import from_results
from .._runfile.destination import byte_size
from .chunks import solve_in_memory
from .summary import Tally


def solved(sweep: Sweep, caller: str) -> xr.Dataset:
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
