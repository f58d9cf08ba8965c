"""Solves a run's antenna again at values that the run does not hold."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr
from threadpoolctl import threadpool_limits

from .._input.notation.axis import Axis
from .._input.sweep.sweep import Sweep
from .._keys import CASE_AXES
from .._numerics.arrays import RealArray
from .._running.chunks import plan, solve_in_memory

MOST_SECONDS = 60.0
"""Of all the solving for one table, by the cost model. Longer work belongs in `run`."""


@dataclass
class ExtraSolver:
    sweep: Sweep
    """That of the whole run."""
    seconds: float = 0
    """Spent so far."""

    def solve(
        self, part: xr.Dataset, changed: Mapping[str, RealArray], names: Sequence[str]
    ) -> xr.Dataset | None:
        """The cases of `part`, with other values on some axes. None if it would take too long."""
        given = {name: part[name].values for name in self.sweep.axes} | dict(changed)
        axes: dict[str, Axis] = {name: given[name] for name in CASE_AXES if name in given}
        band = np.append(given["frequency"], self.sweep.band or ())
        sweep = replace(self.sweep, axes=axes, whole_band=(band.min(), band.max()))
        sweep = replace(sweep, save=(*names, "error", "status"))
        seconds = plan(sweep).seconds
        if self.seconds + seconds > MOST_SECONDS:
            return None
        self.seconds += seconds
        with threadpool_limits(None if sweep.kind.finite else 1):
            results = solve_in_memory(sweep)
        solved = xr.Dataset(
            {row.name: (sweep.dimensions(row), results[row.name]) for row in sweep.results},
            {name: axis[:] for name, axis in sweep.coordinates.items()},
        )
        return solved.sel({str(a): part[a].values for a in solved.dims if a not in axes})
