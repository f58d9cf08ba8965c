"""The frequencies and the directions in which a screen is tried."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from numpy.polynomial import polynomial
from scipy import special

from .._goal.goal import Goal
from .._solver.numerics.arrays import RealArray
from .._sweep.sweep import in_wavelengths

BESIDE_WOOD = (-0.1, 0, 1e-3, 0.01, 0.03, 0.1, 0.3, 1)
"""Degrees from a Wood anomaly. Results change there as the root of the distance."""


@dataclass(frozen=True)
class Scan:
    """Every combination. Negative angles are the mirror images of these."""

    frequencies: RealArray
    elevations: RealArray
    angles: RealArray
    tolerance: float

    @classmethod
    def even(cls, goal: Goal, steps: tuple[float, float], tolerance: float) -> "Scan":
        """Over the whole band, with at most these steps in elevation and in phi0."""
        elevations, angles = (
            np.linspace(0, end, max(2, math.ceil(end / step)) + 1 if end else 1)
            for end, step in zip((goal.elevation_sector, goal.sector), steps, strict=True)
        )
        return cls(np.array(goal.band), elevations, angles, tolerance)

    @property
    def axes(self) -> dict[str, RealArray]:
        return {"frequency": self.frequencies, "elevation0": self.elevations, "phi0": self.angles}

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.axes.values()))

    def including(self, places: Sequence[tuple[float, float, float]]) -> "Scan":
        """Each is a frequency, an elevation and phi0."""
        added = zip(self.axes.values(), zip(*places, strict=True), strict=True)
        frequencies, elevations, angles = (np.union1d(*pair) for pair in added)
        return replace(self, frequencies=frequencies, elevations=elevations, angles=angles)


@dataclass(frozen=True)
class Lattice:
    """The periods and the pitches of some infinite arrays. Line currents have no pitch.

    In wavelengths, order (k, q) grazes where
        (cos e sin phi0 + k / d)^2 + (sin e + q / pitch)^2 = 1.
    """

    periods: RealArray
    pitches: RealArray

    def wood_angles(self, scan: Scan) -> RealArray:
        """The phi0 ≥ 0 at which an order grazes, at the scan's frequencies and elevations."""
        lean, found = special.cosdg(scan.elevations)[:, None, None], []
        for frequency in scan.frequencies:
            across, along = self._steps(frequency)
            rest = 1 - (special.sindg(scan.elevations)[:, None] + along) ** 2
            reach = np.sqrt(np.where(rest < 0, np.nan, rest))[..., None]
            sines = np.round(np.abs(reach + across) / lean, 15)
            found.append(sines[sines < 1 - 1e-12])
        return np.unique(np.degrees(np.arcsin(np.concatenate(found))))

    def wood_elevations(self, frequency: float, phi0: float) -> RealArray:
        """The elevations from 0 to 90 at which an order grazes at this phi0.

        With t = tan(e / 2), the condition is a quartic.
        """
        sine, found = special.sindg(phi0), []
        for x, z in product(*self._steps(frequency)):
            size, lean = x * x + z * z, 1 - sine**2
            if 0 < size <= 4:
                quartic = [size + 2 * x * sine - lean, 4 * z, 2 * (size + lean), 4 * z]
                roots = polynomial.polyroots([*quartic, size - 2 * x * sine - lean])
                found += [t.real for t in roots if abs(t.imag) < 1e-9 and 0 <= t.real <= 1]
        return np.unique(2 * np.degrees(np.arctan(found)))

    def _steps(self, frequency: float) -> tuple[RealArray, RealArray]:
        """k / d and q / pitch, for every order that can be seen. Both include 0."""

        def multiples(spacings: RealArray) -> RealArray:
            sizes = [in_wavelengths(spacing, frequency) for spacing in spacings]
            ratios = [np.arange(-(n := math.floor(2 * s)), n + 1) / s for s in sizes]
            return np.unique(np.concatenate([[0.0], *ratios]))

        return multiples(self.periods), multiples(self.pitches)


def beside(anomalies: RealArray, offsets: Sequence[float], end: float) -> RealArray:
    """The angles at these distances from the anomalies, as far as they are within the sector."""
    angles = np.add.outer(anomalies, offsets)
    return np.unique(angles[(angles >= 0) & (angles <= end)])
