"""The patterns of a driven array. Their squares add up to the realised gain.

Arrays lead with the axes (polarisations, batch, rows, columns), for the table of drives in `feeds`.
Angles are in degrees.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import chebyshev

from ..._model.constants import BETA
from ..._numerics.arrays import ComplexArray, RealArray, phases, spans, squared
from ..beam import OVERSAMPLING
from .crossed import polarised
from .feeds import Feeds
from .network import RadiatedField
from .peak import SpherePeak, find_peak

BLOCK = 1 << 19
"""Values held at a time."""

SPARE_TERMS = 6
"""Beyond beta times the reach: the harmonics that a small antenna's pattern still has."""


def _waves(terms: int, phi: RealArray) -> ComplexArray:
    """exp(j n phi), of shape (terms, angles)."""
    return phases(np.radians(phi), terms | 1)[:, :terms].T


def _summed(series: ComplexArray, phi: RealArray) -> ComplexArray:
    """Fourier series along the last axis, at these angles."""
    flat, terms = series.reshape(-1, series.shape[-1]), series.shape[-1]
    parts = [flat @ _waves(terms, phi[part]) for part in spans(len(phi), BLOCK // terms)]
    return np.concatenate(parts, axis=1).reshape(*series.shape[:-1], -1)


@dataclass
class Patterns:
    feeds: Feeds

    @cached_property
    def _field(self) -> RadiatedField:
        return self.feeds.network.far_field(self.feeds.scaled_voltages)

    def _polarised(self, field: ComplexArray, axis: int = 2) -> ComplexArray:
        return polarised(field, self.feeds.drive.crossed, axis)

    def _cones(self, elevations: RealArray) -> ComplexArray:
        return self._polarised(self._field.cones(elevations))

    @property
    def harmonics(self) -> int:
        """The highest that matters in any cut round the sphere."""
        return math.ceil(BETA * self.feeds.network.reach) + SPARE_TERMS

    @cached_property
    def radiated(self) -> RealArray:
        """The share of the available power. Unlike the power fed, it keeps its digits if small."""
        return self._field.mean_power()

    @cached_property
    def cone(self) -> ComplexArray:
        """The cut at elevation0, as a Fourier series in phi."""
        return self._cones(self.feeds.drive.row_elevations[None, :, None])[..., 0, :]

    def cone_at(self, elevations: RealArray) -> ComplexArray:
        """The same at each drive's own elevation: (batch, rows, columns).

        The drives of a row can only be read at shared elevations. So each is interpolated between
        Chebyshev nodes that span the row's, to about 1e-8.
        """
        low, high = elevations.min(axis=2, keepdims=True), elevations.max(axis=2, keepdims=True)
        middle, half = (high + low) / 2, (high - low) / 2
        turns = self.harmonics * math.radians(half.max())
        count = math.ceil(turns + 7 * math.cbrt(turns)) + 2 if turns else 1
        nodes = chebyshev.chebpts1(count)
        places = (elevations - middle) / np.where(half > 0, half, 1)
        weights = chebyshev.chebvander(places, count - 1) @ np.linalg.inv(
            chebyshev.chebvander(nodes, count - 1)
        )
        total = np.zeros_like(self.cone)
        for part in spans(count, BLOCK // self.cone.size):
            rings = self._field.cones(middle + half * nodes[part])
            total += (weights[..., None, part] @ rings)[..., 0, :]
        return self._polarised(total)

    @cached_property
    def gains(self) -> RealArray:
        """In the scan direction."""
        waves = _waves(self.cone.shape[-1], self.feeds.drive.phi0)
        return squared((self.cone * waves.T).sum(axis=-1))

    def peak(self, error: RealArray) -> SpherePeak:
        return find_peak(self._field, self.harmonics, self.cone.shape[-1], error)

    def _meridians(self, elevations: RealArray) -> ComplexArray:
        """At phi0 and opposite it: (..., 2, elevations)."""
        sides = self.feeds.drive.phi0[:, None] + [0, 180]
        return self._polarised(self._field.meridians(sides, elevations))

    def circle(self, oversampling: int = OVERSAMPLING) -> ComplexArray:
        """The cut at phi0, at equal steps from straight ahead, over the top and back again.

        Both unit vectors turn round at a pole, so the back's sign is changed to keep it smooth.
        """
        count = oversampling * self.harmonics
        cuts = self._meridians(np.linspace(-90, 90, count // 2 + 1))
        circle = np.concatenate([cuts[..., 0, :], -cuts[..., 1, -2:0:-1]], axis=-1)
        return np.roll(circle, -(count // 4), axis=-1)

    @property
    def pattern(self) -> ComplexArray:
        return _summed(self.cone, self.feeds.drive.pattern_angles)

    @cached_property
    def _vertical(self) -> ComplexArray:
        return self._meridians(self.feeds.drive.pattern_elevations)

    @property
    def elevation_pattern(self) -> ComplexArray:
        return self._vertical[..., 0, :]

    @property
    def back_elevation_pattern(self) -> ComplexArray:
        return self._vertical[..., 1, :]

    @cached_property
    def full_pattern(self) -> ComplexArray:
        drive, tilts = self.feeds.drive, self.cone.shape[2]
        elevations = np.broadcast_to(
            drive.pattern_elevations, (1, tilts, len(drive.pattern_elevations))
        )
        parts = spans(elevations.shape[-1], BLOCK // self.cone.size)
        rings = (self._cones(elevations[..., part]) for part in parts)
        return np.concatenate([_summed(ring, drive.pattern_angles) for ring in rings], axis=-2)

    @cached_property
    def embedded_pattern(self) -> ComplexArray:
        """Each connector's cut in phi: (polarisations, batch, elevation0, phi0, connectors, phi).

        With a join it is each input's pattern. Without one it is the same at every phi0.
        """
        drive, field = self.feeds.drive, self.feeds.network.far_field
        if drive.network.join:
            return np.array([drive.by_input(part) for part in self.pattern])
        cones = field(self.feeds.embedded_voltages[:, None]).cones(drive.elevation0[None, None])
        cones = self._polarised(cones[:, :, 0]).swapaxes(2, 3)
        values = _summed(cones, drive.pattern_angles)[:, :, :, None]
        return np.broadcast_to(values, (*values.shape[:3], len(drive.phi0), *values.shape[4:]))
