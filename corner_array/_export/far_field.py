"""One case's far field as the antenna is mounted: rolled about y. What the run lacks is solved.

Angles are in degrees. A field's first axis holds its parts along ê and φ̂, the unit vectors of
rising elevation and φ, and the squares of the two add up to the realised gain.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import cached_property

import numpy as np
import xarray as xr
from scipy.ndimage import map_coordinates
from scipy.special import cosdg, sindg

from .._errors import InputError
from .._input.sweep.grids import with_grids
from .._input.sweep.sweep import Sweep
from .._model.element import rotation
from .._numerics.arrays import Array, ComplexArray, RealArray, squared
from .._results.table import STATUS_MEANINGS
from .._runfile.dataset import from_results, kind_of, sweep_of
from .._running.chunks import plan, solve_in_memory
from .._solver.ports.crossed import polarised
from .._solver.problems.problem import Status
from .request import ExportRequest

AROUND, UPWARDS = np.arange(360.0), np.arange(-90.0, 91)
_FIGURES = ("peak_gain", "peak_phi", "peak_elevation", "beam_angle", "elevation_beam_angle")

NOTICED_SECONDS = 5
"""A solve that may take longer than this is announced."""

MOST_SAMPLES = 4_000_000
"""Of the sphere from which a rolled field is interpolated. They take about 1 GB."""

Direction = tuple[float, float]
"""φ and elevation."""


@dataclass(frozen=True)
class MountedField:
    run: xr.Dataset
    """Selected down to the one case."""
    case: Mapping[str, float]
    request: ExportRequest

    def figure(self, name: str) -> float:
        return float((self.run if name in self.run else self._sphere)[name].item())

    def mounted(self, phi: float, elevation: float) -> Direction:
        """Where one of the run's directions points after the roll."""
        if not self.request.roll:
            return phi, elevation
        turned = _angles(rotation(self.request.roll) @ _unit_vectors(phi, elevation)[0])
        return round(float(turned[0]), 9), round(float(turned[1]), 9)

    def horizontal(self, elevation: float) -> RealArray:
        """The gain at φ = 0 to 359."""
        if elevation == self.case["elevation0"]:
            stored = self._stored("pattern", "phi", AROUND)
            if stored is not None:
                return stored
        return _gain(self.field(AROUND, np.array([elevation]))[:, 0])

    def vertical(self, phi: float) -> RealArray:
        """The gain in the plane of this φ, at 0 to 359 degrees: 0 is ahead, 90 down, 180 behind."""
        front, back = (
            self._stored(name, "elevation", UPWARDS) if self.case["phi0"] == phi else None
            for name in ("elevation_pattern", "back_elevation_pattern")
        )
        if front is None or back is None:
            front, back = _gain(self.field(np.array([phi, phi + 180]) % 360, UPWARDS)).T
        return np.roll(np.concatenate([front[::-1], back[1:-1]]), -90)

    def field(self, phi: RealArray, elevation: RealArray) -> ComplexArray:
        """(2, elevations, φ), with φ from 0 up to 360."""
        solved, roll = self._sphere, self.request.roll
        known = np.isin(phi, solved["phi"]).all() and np.isin(elevation, solved["elevation"]).all()
        if not (roll or known):
            solved = self._solved(np.unique(phi), np.unique(elevation))
        return field_on(solved, roll, phi, elevation)

    def _stored(self, name: str, axis: str, angles: RealArray) -> RealArray | None:
        """The gain, if the run has both polarisations at every one of these angles."""
        parts = _both_polarisations(self.run, name)
        if self.request.roll or not all(part in self.run for part in parts):
            return None
        index = {angle % 360: i for i, angle in enumerate(self.run[axis].values.round(9).tolist())}
        places = [index.get(angle % 360, -1) for angle in angles.tolist()]
        if -1 in places:
            return None
        return _gain(np.array([self.run[part].values.ravel()[places] for part in parts]))

    @cached_property
    def _sphere(self) -> xr.Dataset:
        if self.request.roll:
            return self._solved(*sphere_grid(self.run, self.request))
        steered = np.array([self.case["phi0"], self.case["phi0"] + 180]) % 360
        elevations = np.union1d(UPWARDS, [self.case["elevation0"]])
        return self._solved(np.union1d(AROUND, steered), elevations)

    def _solved(self, phi: RealArray, elevation: RealArray) -> xr.Dataset:
        solved = solved_again(self.run, self.request, phi, elevation, _FIGURES)
        return solved.isel({axis: 0 for axis in solved.dims if axis not in ("phi", "elevation")})


def _gain(field: ComplexArray) -> RealArray:
    return np.asarray(squared(field).sum(axis=0))


def _both_polarisations(run: xr.Dataset, name: str) -> list[str]:
    return [part for part in (name, f"cross_{name}") if part in kind_of(run).results]


def _selected_sweep(run: xr.Dataset) -> Sweep:
    sweep = sweep_of(run)
    return replace(sweep, axes={axis: run[axis].values for axis in sweep.axes})


def solved_again(
    run: xr.Dataset,
    request: ExportRequest,
    phi: RealArray,
    elevation: RealArray,
    figures: tuple[str, ...] = (),
) -> xr.Dataset:
    """The selected cases and input, with `full_pattern` in both polarisations on this grid."""
    sweep = replace(
        _selected_sweep(run),
        save=(*_both_polarisations(run, "full_pattern"), *figures, "error", "status"),
        pattern_angles=phi,
        pattern_elevations=elevation,
    )
    output, note = request.output, request.note
    if plan(sweep).seconds > NOTICED_SECONDS:
        note(f"{output}: the run lacks directions that this format holds, so it is solved again.")
    solved = from_results(sweep, solve_in_memory(sweep), datetime.now(UTC))
    if (status := int(solved["status"].max())) >= Status.WIRE_TOUCHES_METAL:
        raise InputError(
            f"{output}: solved again for its pattern, a case has status {status} "
            f"({STATUS_MEANINGS[status]}). Choose another with --at."
        )
    if status:
        error = float(solved["error"].max())
        note(f"{output}: the pattern missed the tolerance, and its error is {error:.1e}.")
    return solved.sel(input=run["input"].values) if "input" in run.coords else solved


def components(case: xr.Dataset) -> ComplexArray:
    """(2, elevations, φ), from one case's co- and cross-polar `full_pattern`."""
    co = case["full_pattern"].values
    cross = case["cross_full_pattern"].values if "cross_full_pattern" in case else 0 * co
    crossed = sweep_of(case).crossed
    # Each input's own two parts are a unitary matrix times those of the first element.
    matrices = polarised(np.dstack([np.eye(2, dtype=complex)] * 2), crossed, axis=2)
    co, cross = np.tensordot(matrices[..., int(case.get("input", 0))].conj().T, [co, cross], 1)
    slant = float(case.get("slant", 0))
    sine, cosine = sindg(slant), cosdg(slant)
    return np.array([co * cosine - cross * sine, co * sine + cross * cosine])


def sphere_grid(run: xr.Dataset, request: ExportRequest) -> tuple[RealArray, RealArray]:
    """φ and elevation in equal steps, which include the whole degrees.

    For a roll they are at least half as fine as a run's default grid. That leaves six samples to
    the field's shortest period, at which a quintic spline is good to 1e-4 of the peak.
    """
    if not request.roll:
        return AROUND, UPWARDS
    empty = np.empty(0)
    usual = with_grids(
        replace(_selected_sweep(run), pattern_angles=empty, pattern_elevations=empty)
    )
    across = math.ceil((len(usual.pattern_angles) - 1) / 720)
    up = max(across, math.ceil((len(usual.pattern_elevations) - 1) / 360))
    if 360 * across * 180 * up > MOST_SAMPLES:
        raise InputError(
            f"{request.output}: this antenna's lobes are too fine to be rolled. Remove --roll."
        )
    return np.arange(360 * across) / across, np.arange(-90 * up, 90 * up + 1) / up


def field_on(case: xr.Dataset, roll: float, phi: RealArray, elevation: RealArray) -> ComplexArray:
    """(2, elevations, φ), from one case that has these directions, or `sphere_grid` for a roll."""
    if roll:
        return _rolled(case, roll, phi, elevation)
    return components(case.sel(phi=phi, elevation=elevation))


def _unit_vectors(phi: Array | float, elevation: Array | float) -> RealArray:
    """The direction, ê and φ̂, of shape (3, ..., 3)."""
    phi, e = np.broadcast_arrays(phi, elevation)
    vectors = (
        (cosdg(e) * sindg(phi), cosdg(e) * cosdg(phi), sindg(e)),
        (-sindg(e) * sindg(phi), -sindg(e) * cosdg(phi), cosdg(e)),
        (cosdg(phi), -sindg(phi), 0 * phi),
    )
    return np.moveaxis(np.array(vectors), 1, -1)


def _angles(direction: RealArray) -> RealArray:
    """φ and elevation, of shape (2, ...)."""
    x, y, z = np.moveaxis(direction, -1, 0)
    return np.degrees([np.arctan2(x, y), np.arctan2(z, np.hypot(x, y))])


def _rolled(case: xr.Dataset, roll: float, phi: RealArray, elevation: RealArray) -> ComplexArray:
    """Interpolates the field's x, y and z parts, which unlike ê and φ̂ are smooth over the poles."""
    stored = _unit_vectors(case["phi"].values, case["elevation"].values[:, None])[1:]
    front = np.einsum("pea,peax->xea", components(case), stored)
    behind = np.roll(front[:, -2:0:-1], front.shape[2] // 2, axis=2)
    torus = np.concatenate([front, behind], axis=1)  # the elevation goes on from 90° to 270°
    wanted = _unit_vectors(phi, elevation[:, None]) @ rotation(roll)  # in the run's own axes
    own_phi, own_elevation = _angles(wanted[0])
    places = [(own_elevation + 90) / 360 * torus.shape[1], own_phi / 360 * torus.shape[2]]
    field = [map_coordinates(part, places, order=5, mode="grid-wrap") for part in torus]
    return np.asarray(np.einsum("xea,peax->pea", field, wanted[1:]))
