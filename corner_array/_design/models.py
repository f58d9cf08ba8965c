"""What the search measures of each kind of problem."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from .._input.goal.goal import Goal, kind_for
from .._input.sweep.sweep import DEFAULT_RADIUS, Sweep, in_wavelengths
from .._numerics.arrays import Array, ComplexArray, RealArray, squared
from .._running.chunks import Results, solve_part
from .._solver.problems.dipoles import LEAST_CLEARANCE
from .._solver.problems.problem import Status
from . import effort
from .blind import blind
from .effort import Effort
from .scan import Lattice, Scan
from .screen import Grid, depths, periods

Measures = dict[str, RealArray]
"""By name, with the screens and then a scan's axes. The gain is in dB, the reflection is |Γ|, and
a lobe is a power over the beam's. A screen that fails has NaN."""

BEAM = {
    "narrowest": "beamwidth",
    "widest": "beamwidth",
    "back": "front_to_back",
    "side_lobe": "side_lobe",
    "elevation_side_lobe": "elevation_side_lobe",
}
"""The measures of a finite screen's beam, and the results that they are read from."""


@dataclass(frozen=True)
class Model(ABC):
    goal: Goal
    whole_beam: bool = False
    """Whether to measure all of a finite screen's beam, and not only what has a limit."""

    effort: ClassVar[Effort]
    gain_unit: ClassVar[str]
    per_wavelength: ClassVar[bool]
    """Whether impedances are for a wavelength of wire."""

    @abstractmethod
    def measures(self, grid: Grid, scan: Scan) -> Measures: ...

    @abstractmethod
    def lattice(self, grids: list[Grid]) -> Lattice:
        """Whose Wood anomalies put cusps in these screens' results."""

    @property
    def least_clearance(self) -> float:
        """From a wire's axis to the metal."""
        longest = self.goal.wavelengths[1]
        radius = self.goal.radius or DEFAULT_RADIUS * longest
        return max(radius, 0 if self.per_wavelength else LEAST_CLEARANCE * longest)

    def sweep(self, grid: Grid, scan: Scan, *save: str) -> Sweep:
        return self.goal.sweep(scan.axes_of(grid), save, scan.tolerance)

    def solved(self, grid: Grid, scan: Scan, *save: str) -> Results:
        """With the axes of `Measures`, then each result's own."""
        return _solved(self.sweep(grid, scan, *save), grid, scan)

    def impedance(self, grid: Grid, scan: Scan) -> ComplexArray:
        """Of a periodic array, or of a single wire."""
        return self.solved(grid, scan, "impedance")["impedance"].reshape(-1, *scan.shape)


def _solved(sweep: Sweep, grid: Grid, scan: Scan) -> Results:
    results, cases = solve_part(sweep), len(sweep.axes)
    bad = results.pop("status") != Status.GOOD
    for values in results.values():
        values[bad] = np.nan
    heights, lengths, pitches = (len(grid.get(name, "1")) for name in ("b", "length", "pitch"))
    b_errors, length_errors, *directions = scan.shape
    apart = (-1, heights, b_errors, lengths, length_errors, pitches, math.prod(directions))
    return {
        name: np.moveaxis(values.reshape(apart + values.shape[cases:]), (2, 4), (4, 5)).reshape(
            -1, *scan.shape, *values.shape[cases:]
        )
        for name, values in results.items()
    }


def _decibels(power: Array) -> RealArray:
    return np.asarray(10 * np.log10(np.maximum(power, 1e-30)))


class _Periodic(Model):
    def lattice(self, grids: list[Grid]) -> Lattice:
        spacings = [[periods(self.goal, grid) for grid in grids]]
        spacings += [[grid.get("pitch", np.empty(0)) for grid in grids]]
        return Lattice(*(np.unique(np.concatenate(some)) for some in spacings))

    def measures(self, grid: Grid, scan: Scan) -> Measures:
        """Line currents are solved at the matched angle too, for their resistance."""
        matched = [self.goal.match_phi0] * self.per_wavelength
        whole = replace(scan, angles=np.append(scan.angles, matched))
        sweep = self.sweep(grid, whole, "gain", "reflection", "impedance", "scan_pattern")
        is_beam = np.outer(sweep.orders == 0, sweep.orders_z == 0).ravel()
        if is_beam.size > 1:
            sweep = replace(sweep, save=(*sweep.save, "efficiency"))
        results = _solved(sweep, grid, whole)
        resistance = results["impedance"][..., -1:].real
        results = {name: x[:, :, :, :, :, : len(scan.angles)] for name, x in results.items()}
        gain, reflection, field = results["gain"], results["reflection"], results["scan_pattern"]
        shares = results.get("efficiency", np.ones(gain.shape)).reshape(*gain.shape, -1)
        others = shares[..., ~is_beam].max(axis=-1, initial=0)
        if not self.per_wavelength:  # a dipole's is for an EMF, which drives a current of 1 - Γ
            field = field * (1 - reflection).conj()
        scales = np.array([in_wavelengths(1, frequency) for frequency in scan.frequencies])
        tops = np.multiply.outer(depths(self.goal, grid), scales)[:, None, None, :, None, None]
        return {
            "gain": _decibels(gain),
            "reflection": np.abs(reflection),
            "lobe": others / np.maximum(shares[..., is_beam.argmax()], 1e-30),
            "blind": blind(field, others == 0, scan, tops).astype(float),
        } | ({"resistance": np.broadcast_to(resistance, gain.shape)} if matched else {})


class _Finite(Model):
    def lattice(self, grids: list[Grid]) -> Lattice:
        return Lattice(np.empty(0), np.empty(0))

    def over_driven_ports(self, values: Array) -> Array:
        weights = np.outer(self.goal.weights, self.goal.row_weights).ravel()
        return values[..., weights != 0]

    def _with_beam(self, grid: Grid, scan: Scan, *save: str) -> tuple[Results, Measures]:
        limited = {limit.measure for limit in self.goal.limits}
        sources = {
            name: result
            for name, result in BEAM.items()
            if result in self.goal.kind.results and (self.whole_beam or name in limited)
        }
        results = self.solved(grid, scan, *save, *dict.fromkeys(sources.values()))
        if "beamwidth" in results:  # of a beam that never falls to half, it is the whole circle
            results["beamwidth"][np.isnan(results["beamwidth"]) & ~np.isnan(results["error"])] = 360
        if "front_to_back" in results:  # the back lobe's power is smooth, even through a null
            results["front_to_back"] = 1 / np.maximum(results["front_to_back"], 1e-30)
        return results, {name: results[result] for name, result in sources.items()}


class PeriodicLineModel(_Periodic):
    effort = effort.PERIODIC_LINES
    gain_unit, per_wavelength = "dB", True


class PeriodicDipoleModel(_Periodic):
    effort = effort.PERIODIC_DIPOLES
    gain_unit, per_wavelength = "dBi", False


class StripLineModel(_Finite):
    effort = effort.FINITE2D_LINES
    gain_unit, per_wavelength = "dB", True

    def measures(self, grid: Grid, scan: Scan) -> Measures:
        """One wire is matched to itself. An array's feeds are matched to the periodic array."""
        results, beam = self._with_beam(grid, scan, "directivity", "impedance")
        z = match = self.over_driven_ports(results["impedance"])
        if len(self.goal.weights) > 1:
            at = replace(scan, angles=np.array([self.goal.match_phi0]))
            periodic = replace(self.goal, kind=kind_for("line", finite=False))
            match = PeriodicLineModel(periodic).impedance(grid, at)[..., None]
        currents = self.over_driven_ports(squared(np.array(self.goal.weights, complex)))
        with np.errstate(invalid="ignore", divide="ignore"):
            available = (squared(z + match.conj()) / (4 * match.real)) @ currents
            return beam | {
                "gain": _decibels(results["directivity"] * (z.real @ currents) / available),
                "reflection": np.abs((z - match) / (z + match.conj())).max(axis=-1),
                "resistance": np.broadcast_to(match[..., 0].real, available.shape),
            }


class StripDipoleModel(_Finite):
    effort = effort.FINITE2D_DIPOLES
    gain_unit, per_wavelength = "dBi", False

    def measures(self, grid: Grid, scan: Scan) -> Measures:
        results, beam = self._with_beam(grid, scan, "gain", "reflection")
        return beam | {
            "gain": _decibels(results["gain"]),
            "reflection": np.abs(self.over_driven_ports(results["reflection"])).max(axis=-1),
        }


class BoundedDipoleModel(StripDipoleModel):
    effort = effort.FINITE3D_DIPOLES


class BoundedColumnModel(StripDipoleModel):
    effort = effort.BOUNDED_COLUMN


_MODELS: dict[tuple[str, bool, bool], type[Model]] = {
    ("line", False, False): PeriodicLineModel,
    ("line", True, False): StripLineModel,
    ("dipole", False, False): PeriodicDipoleModel,
    ("dipole", True, False): StripDipoleModel,
    ("dipole", True, True): BoundedDipoleModel,
}


def model_of(goal: Goal, *, whole_beam: bool = False) -> Model:
    kind = goal.kind
    if kind.finite3d and len(goal.row_weights) > 1:
        return BoundedColumnModel(goal, whole_beam)
    return _MODELS[kind.excitation, kind.finite, kind.finite3d](goal, whole_beam)
