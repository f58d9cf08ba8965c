"""One finite dipole case as the dipoles and the generators that would be built."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..._input.notation.quantity import LIGHT_SPEED
from ..._input.sweep.sweep import Sweep
from ..._model.reflector import vertices
from ..._numerics.arrays import ComplexArray, RealArray


@dataclass(frozen=True)
class Antenna:
    """Lengths are in wavelengths, and angles in degrees."""

    wavelength: float
    """In metres. It is 1 for a run with no frequency."""
    b: float
    length: float
    radius: float
    gap: float
    slant: float
    x: RealArray
    """Of each groove's dipoles."""
    z: RealArray
    """Of each row's feed."""
    weights: ComplexArray
    """Of shape (cells, rows)."""
    feed: float
    phi0: float
    elevation0: float

    @classmethod
    def of(cls, sweep: Sweep, case: Mapping[str, float]) -> "Antenna":
        assert sweep.feed is not None
        wavelength, groove = LIGHT_SPEED / case.get("frequency", LIGHT_SPEED), sweep.groove(case)
        radius, gap = sweep.tube(case)
        return cls(
            wavelength=wavelength,
            b=case["b"] / wavelength,
            length=case["length"] / wavelength,
            radius=radius / wavelength,
            gap=gap / wavelength,
            slant=case.get("slant", 0),
            x=vertices(sweep.cells, groove.d / wavelength if groove else 0),
            z=vertices(sweep.rows, case.get("pitch", 0) / wavelength),
            weights=sweep.port_weights,
            feed=sweep.feed,
            phi0=case["phi0"],
            elevation0=case["elevation0"],
        )

    @property
    def column_height(self) -> float:
        """From the lowest upright dipole's lower end to the highest one's upper end."""
        return float(np.ptp(self.z)) + self.length

    @property
    def voltages(self) -> ComplexArray:
        """EMF = weight exp(-j beta (x cos e0 sin phi0 + z sin e0)), of shape (cells, rows)."""
        phi0, e0 = math.radians(self.phi0), math.radians(self.elevation0)
        path = self.x[:, None] * math.cos(e0) * math.sin(phi0) + self.z * math.sin(e0)
        return np.asarray(self.weights * np.exp(-2j * np.pi * path))
