"""One case's gain in both polarisations together, at whole degrees. What is missing is solved."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import cached_property

import numpy as np
import xarray as xr

from .._errors import InputError
from .._numerics.arrays import RealArray, squared
from .._results.table import STATUS_MEANINGS
from .._runfile.dataset import from_results, kind_of, sweep_of
from .._running.chunks import plan, solve_in_memory
from .._solver.problems.problem import Status
from .request import Request

AROUND, UPWARDS = np.arange(360.0), np.arange(-90.0, 91)
_FIGURES = ("peak_gain", "peak_elevation", "elevation_beam_angle")

NOTICED_SECONDS = 5
"""A solve that may take longer than this is announced."""


@dataclass(frozen=True)
class Cuts:
    run: xr.Dataset
    case: Mapping[str, float]
    request: Request

    def figure(self, name: str) -> float:
        return float((self.run if name in self.run else self._sphere)[name].item())

    def horizontal(self, elevation: float) -> RealArray:
        """At phi = 0 to 359."""
        if elevation == self.case["elevation0"]:
            stored = self._stored("pattern", "phi", AROUND)
            if stored is not None:
                return stored
        known = elevation in self._elevations
        solved = self._sphere if known else self._solved(np.array([elevation]))
        return self._total(solved.sel(elevation=elevation), "full_pattern")

    def vertical(self) -> RealArray:
        """In the plane of phi = 0, at 0 to 359 degrees: 0 is ahead, 90 down and 180 behind."""
        front, back = (
            self._stored(name, "elevation", UPWARDS) if self.case["phi0"] == 0 else None
            for name in ("elevation_pattern", "back_elevation_pattern")
        )
        if front is None or back is None:
            front, back = (
                self._total(self._sphere.sel(elevation=UPWARDS, phi=phi), "full_pattern")
                for phi in (0, 180)
            )
        return np.roll(np.concatenate([front[::-1], back[1:-1]]), -90)

    def _parts(self, name: str) -> list[str]:
        return [part for part in (name, f"cross_{name}") if part in kind_of(self.run).results]

    def _total(self, run: xr.Dataset, name: str) -> RealArray:
        return np.asarray(sum(squared(run[part].values.ravel()) for part in self._parts(name)))

    def _stored(self, name: str, axis: str, angles: RealArray) -> RealArray | None:
        """None unless the run has both polarisations at every one of these angles."""
        if not all(part in self.run for part in self._parts(name)):
            return None
        index = {angle % 360: i for i, angle in enumerate(self.run[axis].values.round(9).tolist())}
        places = [index.get(angle % 360, -1) for angle in angles.tolist()]
        return None if -1 in places else self._total(self.run, name)[places]

    @cached_property
    def _elevations(self) -> RealArray:
        return np.union1d(UPWARDS, [self.case["elevation0"]])

    @cached_property
    def _sphere(self) -> xr.Dataset:
        return self._solved(self._elevations)

    def _solved(self, elevations: RealArray) -> xr.Dataset:
        sweep = replace(
            sweep_of(self.run),
            axes={axis: np.array([value]) for axis, value in self.case.items()},
            save=(*self._parts("full_pattern"), *_FIGURES, "error", "status"),
            pattern_angles=AROUND,
            pattern_elevations=elevations,
        )
        output, note = self.request.output, self.request.note
        if plan(sweep).seconds > NOTICED_SECONDS:
            note(f"{output}: the run lacks a cut that this format holds, so it is solved again.")
        solved = from_results(sweep, solve_in_memory(sweep), datetime.now(UTC))
        if (status := solved["status"].item()) >= Status.WIRE_TOUCHES_METAL:
            raise InputError(
                f"{output}: solved again for its cuts, this case has status {status} "
                f"({STATUS_MEANINGS[status]}). Choose another with --at."
            )
        if status:
            error = solved["error"].item()
            note(f"{output}: the cuts missed the tolerance, and their error is {error:.1e}.")
        return solved
