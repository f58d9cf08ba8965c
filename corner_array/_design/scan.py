"""The frequencies and the directions in which a screen is tried."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial
from scipy import special

from .._input.goal.goal import Goal, Span
from .._input.sweep.sweep import in_wavelengths
from .._numerics.arrays import RealArray
from .screen import Grid

BESIDE_WOOD = (-0.1, 0, 1e-3, 0.01, 0.03, 0.1, 0.3, 1)
"""Degrees from a Wood anomaly. Results change there as the root of the distance."""


class Place(NamedTuple):
    """One of a scan's combinations."""

    b_error: float
    length_error: float
    frequency: float
    elevation: float
    phi0: float


@dataclass(frozen=True)
class Scan:
    """Every combination, with b and the length off by each of their errors."""

    frequencies: RealArray
    elevations: RealArray
    angles: RealArray
    tolerance: float
    b_errors: RealArray = field(default_factory=lambda: np.zeros(1))
    length_errors: RealArray = field(default_factory=lambda: np.zeros(1))

    @classmethod
    def even(cls, goal: Goal, steps: tuple[float, float], tolerance: float) -> "Scan":
        """Over the whole band, with at most these steps in elevation and in phi0."""
        elevations, angles = map(evenly, (goal.elevations, goal.angles), steps)
        errors = np.unique(goal.build_error * np.array([-1, 0, 1])) + 0.0
        length_errors = errors if "length" in goal.spans else np.zeros(1)
        return cls(np.array(goal.band), elevations, angles, tolerance, errors, length_errors)

    @property
    def axes(self) -> tuple[RealArray, ...]:
        """In the order of a place."""
        return self.b_errors, self.length_errors, self.frequencies, self.elevations, self.angles

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.axes))

    def axes_of(self, grid: Grid) -> dict[str, RealArray]:
        """Those of a sweep that tries these screens."""
        errors = {"b": self.b_errors, "length": self.length_errors}
        built = {n: np.add.outer(grid[n], errors[n]).ravel() for n in errors if n in grid}
        steered = {"elevation0": self.elevations, "phi0": self.angles}
        return grid | built | {"frequency": self.frequencies} | steered

    def including(self, places: Sequence[Place]) -> "Scan":
        added = zip(self.axes, zip(*places, strict=True), strict=True)
        b, length, frequencies, elevations, angles = (np.union1d(*pair) for pair in added)
        return Scan(frequencies, elevations, angles, self.tolerance, b, length)


def evenly(span: Span, step: float) -> RealArray:
    """The ends and the middle at least."""
    low, high = span
    return np.unique(np.linspace(low, high, 1 + max(2, math.ceil((high - low) / step))))


@dataclass(frozen=True)
class Lattice:
    """The periods and the pitches of some periodic arrays. Line currents have no pitch.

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


def beside(anomalies: RealArray, offsets: Sequence[float], span: Span) -> RealArray:
    """The angles at these distances from the anomalies, and their mirror images, within a span."""
    angles = np.add.outer(anomalies, offsets).ravel()
    angles = np.append(angles, -angles[angles > 0])
    return np.unique(angles[(angles >= span[0]) & (angles <= span[1])])
