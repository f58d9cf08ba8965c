"""What the search must know of each kind of problem: what to measure, and how finely to look."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from .._batch.chunks import Results, solve_part
from .._goal.goal import Goal, kind_for
from .._solver.numerics.arrays import Array, ComplexArray, RealArray, squared
from .._solver.problems.dipoles import LEAST_CLEARANCE
from .._solver.problems.problem import Status
from .._sweep.sweep import DEFAULT_RADIUS, Sweep
from .scan import Lattice, Scan
from .screen import Grid, periods

Measures = dict[str, RealArray]
"""By name, with the axes (screens, frequencies, elevations, angles). The gain is in dB, the
reflection is |Γ|, and a lobe is a power over the beam's. A screen that fails has NaN."""


@dataclass(frozen=True)
class Effort:
    rough: float
    polish: float
    check: float
    """The tolerances of the three stages."""
    margin: float
    """The share by which the polish keeps inside a limit, so that the check passes too."""
    steps: dict[str, float]
    """Of the survey: in the logarithm of psi, and in wavelengths for the other sizes."""
    screens: int
    """The most that the survey of one region takes."""
    starts: int
    rough_degrees: tuple[float, float]
    fine_degrees: tuple[float, float]
    """The steps in elevation and in phi0, of the search and of the check."""


_STEPS = {"psi": 0.11, "d": 0.05, "a": 0.05, "b": 0.05, "length": 0.025, "pitch": 0.1}
_SHEET_STEPS = {"psi": 0.25, "d": 0.4, "a": 0.3, "b": 0.1, "length": 0.025}
"""A finite screen has no sharp resonances, and each of its shapes takes a solve of its own."""


@dataclass(frozen=True)
class Model(ABC):
    goal: Goal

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

    def solved(self, grid: Grid, scan: Scan, *save: str) -> Results:
        """With the axes of `Measures`, then each result's own."""
        return _solved(self.goal.sweep(grid | scan.axes, save, scan.tolerance), scan)

    def impedance(self, grid: Grid, scan: Scan) -> ComplexArray:
        """Of an infinite array, or of a single wire."""
        values = self.solved(grid, scan, "impedance")["impedance"]
        return values.reshape(values.shape[:4])


def _solved(sweep: Sweep, scan: Scan) -> Results:
    results, shape = solve_part(sweep), (-1, *scan.shape)
    bad = (results.pop("status") != Status.GOOD).reshape(shape)
    for name, values in results.items():
        results[name] = values.reshape(bad.shape + values.shape[len(sweep.axes) :])
        results[name][bad] = np.nan
    return results


def _decibels(power: Array) -> RealArray:
    return np.asarray(10 * np.log10(np.maximum(power, 1e-30)))


class _Infinite(Model):
    def lattice(self, grids: list[Grid]) -> Lattice:
        pitches = [grid.get("pitch", np.empty(0)) for grid in grids]
        return Lattice(
            *(np.unique(np.concatenate(s)) for s in (list(map(periods, grids)), pitches))
        )

    def _measures(self, grid: Grid, scan: Scan) -> tuple[Measures, ComplexArray]:
        """With the impedance."""
        save = ("gain", "reflection", "impedance")
        sweep = self.goal.sweep(grid | scan.axes, save, scan.tolerance)
        is_beam = np.outer(sweep.orders == 0, sweep.orders_z == 0).ravel()
        if is_beam.size > 1:
            sweep = replace(sweep, save=(*sweep.save, "efficiency"))
        results = _solved(sweep, scan)
        gain = results["gain"]
        shares = results.get("efficiency", np.ones(gain.shape)).reshape(*gain.shape, -1)
        others = shares[..., ~is_beam].max(axis=-1, initial=0)
        measures = {
            "gain": _decibels(gain),
            "reflection": np.abs(results["reflection"]),
            "lobe": others / np.maximum(shares[..., is_beam.argmax()], 1e-30),
        }
        return measures, results["impedance"]


class _Finite(Model):
    def lattice(self, grids: list[Grid]) -> Lattice:
        return Lattice(np.empty(0), np.empty(0))

    def _over_driven_ports(self, values: Array) -> Array:
        weights = np.outer(self.goal.weights, self.goal.row_weights).ravel()
        return values[..., weights != 0]

    @property
    def _beam(self) -> tuple[str, ...]:
        """Only an array's side lobe is reported."""
        return ("side_lobe",) * (len(self.goal.weights) > 1)


class LineArrayModel(_Infinite):
    effort = Effort(1e-3, 1e-6, 1e-8, 2e-5, _STEPS, 5000, 4, (90, 2.5), (90, 0.02))
    gain_unit, per_wavelength = "dB", True

    def measures(self, grid: Grid, scan: Scan) -> Measures:
        angles = np.append(scan.angles, self.goal.match_phi0)
        measures, impedance = self._measures(grid, replace(scan, angles=angles))
        measures["resistance"] = np.broadcast_to(impedance[..., -1:].real, impedance.shape)
        return {name: values[..., :-1] for name, values in measures.items()}


class DipoleArrayModel(_Infinite):
    effort = Effort(1e-2, 1e-4, 1e-4, 3e-4, _STEPS, 20_000, 3, (15, 5), (2.5, 0.1))
    gain_unit, per_wavelength = "dBi", False

    def measures(self, grid: Grid, scan: Scan) -> Measures:
        return self._measures(grid, scan)[0]


class LineSheetModel(_Finite):
    effort = Effort(1e-3, 1e-6, 1e-8, 2e-5, _SHEET_STEPS, 500, 3, (90, 5), (90, 0.25))
    gain_unit, per_wavelength = "dB", True

    def measures(self, grid: Grid, scan: Scan) -> Measures:
        """One wire is matched to itself. An array's feeds are matched to the infinite array."""
        results = self.solved(grid, scan, "directivity", "impedance", *self._beam)
        z = match = self._over_driven_ports(results["impedance"])
        if len(self.goal.weights) > 1:
            at = replace(scan, angles=np.array([self.goal.match_phi0]))
            endless = replace(self.goal, kind=kind_for("line", finite=False))
            match = LineArrayModel(endless).impedance(grid, at)[..., None]
        currents = self._over_driven_ports(squared(np.array(self.goal.weights, complex)))
        with np.errstate(invalid="ignore", divide="ignore"):
            available = (squared(z + match.conj()) / (4 * match.real)) @ currents
            return {
                "gain": _decibels(results["directivity"] * (z.real @ currents) / available),
                "reflection": np.abs((z - match) / (z + match.conj())).max(axis=-1),
                "resistance": np.broadcast_to(match[..., 0].real, available.shape),
            } | {name: results[name] for name in self._beam}


class DipoleSheetModel(_Finite):
    effort = Effort(1e-2, 1e-4, 1e-4, 3e-4, _SHEET_STEPS, 1200, 2, (15, 5), (2.5, 0.5))
    gain_unit, per_wavelength = "dBi", False

    def measures(self, grid: Grid, scan: Scan) -> Measures:
        results = self.solved(grid, scan, "gain", "reflection", *self._beam)
        return {
            "gain": _decibels(results["gain"]),
            "reflection": np.abs(self._over_driven_ports(results["reflection"])).max(axis=-1),
        } | {name: results[name] for name in self._beam}


_MODELS: dict[tuple[str, bool], type[Model]] = {
    ("line", False): LineArrayModel,
    ("line", True): LineSheetModel,
    ("dipole", False): DipoleArrayModel,
    ("dipole", True): DipoleSheetModel,
}


def model_of(goal: Goal) -> Model:
    return _MODELS[goal.kind.excitation, goal.kind.finite](goal)
