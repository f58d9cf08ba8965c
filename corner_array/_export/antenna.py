"""One finite dipole case as the metal and the generators that would be built."""

import math
from dataclasses import dataclass

import numpy as np
import xarray as xr

from .._notation.quantity import LIGHT_SPEED
from .._results import CASE_AXES
from .._runfile.dataset import sweep_of
from .._solver.geometry import Groove
from .._solver.numerics.arrays import ComplexArray, RealArray
from .._sweep.sweep import DEFAULT_RADIUS


@dataclass(frozen=True)
class Antenna:
    """Lengths are in wavelengths, and angles in degrees."""

    wavelength: float
    """In metres. It is 1 for a run with no frequency."""
    groove: Groove
    b: float
    length: float
    radius: float
    gap: float
    pitch: float
    weights: ComplexArray
    """Of shape (cells, rows)."""
    feed: float
    phi0: float
    elevation0: float

    @property
    def x(self) -> RealArray:
        """Of each groove's vertex."""
        return _centred(self.weights.shape[0], self.groove.d)

    @property
    def z(self) -> RealArray:
        """Of each row's feed."""
        return _centred(self.weights.shape[1], self.pitch)

    @property
    def column_height(self) -> float:
        """From the lowest dipole's lower end to the highest one's upper end."""
        return float(np.ptp(self.z)) + self.length

    @property
    def voltages(self) -> ComplexArray:
        """EMF = weight exp(-j beta (x cos e0 sin phi0 + z sin e0)), of shape (cells, rows)."""
        phi0, e0 = math.radians(self.phi0), math.radians(self.elevation0)
        path = self.x[:, None] * math.cos(e0) * math.sin(phi0) + self.z * math.sin(e0)
        return np.asarray(self.weights * np.exp(-2j * np.pi * path))


def _centred(count: int, spacing: float) -> RealArray:
    return np.asarray((np.arange(count) - (count - 1) / 2) * spacing, float)


def antenna_of(run: xr.Dataset) -> Antenna:
    """That of the run's first case."""
    sweep = sweep_of(run)
    assert sweep.weights
    assert sweep.feed is not None
    case = {axis: float(run[axis][0]) for axis in CASE_AXES if axis in run.coords}
    wavelength = LIGHT_SPEED / case.get("frequency", LIGHT_SPEED)
    d = case["d"] if "d" in case else 2 * case["a"] * math.sin(math.radians(case["psi"] / 2))
    return Antenna(
        wavelength=wavelength,
        groove=Groove.folded(case["psi"], d / wavelength),
        b=case["b"] / wavelength,
        length=case["length"] / wavelength,
        radius=DEFAULT_RADIUS if sweep.radius is None else sweep.radius / wavelength,
        gap=(case["length"] / 20 if sweep.gap is None else sweep.gap) / wavelength,
        pitch=case.get("pitch", 0) / wavelength,
        weights=np.outer(sweep.weights, sweep.row_weights).astype(complex),
        feed=sweep.feed,
        phi0=case["phi0"],
        elevation0=case["elevation0"],
    )
