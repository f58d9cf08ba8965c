"""The figures of a beam, in one cut through a pattern.

The beam is the span between the half-power points round the lobe that the steered direction lies
in, measured from the highest level in that span. Maxima inside it are ripple.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .._numerics.arrays import Array, ComplexArray, RealArray
from .cut import CutPoints, SampledCut, highest, wrapped

OVERSAMPLING = 16
"""Samples for each period of the fastest wave."""

LEAST_NOISE = 1e-7
"""Of the highest field: more than interpolation and rounding can part two equal lobes by."""

ONE_PLACE = 0.05
"""In samples. Maxima that are closer than this are one, found twice."""

BEAM_FIGURES = ("beam_angle", "beamwidth", "side_lobe", "front_to_back")

_SIDES = np.array([1, -1])


def sampled(terms: ComplexArray) -> ComplexArray:
    """A Fourier series along the last axis, up to a phase, at twice the angles that define it."""
    return np.fft.ifft(terms, 1 << (2 * terms.shape[-1]).bit_length(), norm="forward")


@dataclass(frozen=True)
class Beam:
    """A figure has a value for each cut, or NaN if that has no lobe. Angles are in degrees."""

    cut: SampledCut
    steered: RealArray
    error: RealArray | float = 0
    """Of the field. Levels that it cannot tell apart are equal, and the greater angle wins."""
    sector: float = 180
    """Only lobes within this angle of 0 count. One that an end cuts off peaks at that end."""

    @classmethod
    def of_series(
        cls, terms: ComplexArray, steered: RealArray, error: RealArray | float = 0
    ) -> "Beam":
        """For Fourier series in phi, of shape ([polarisations,] cuts, terms)."""
        series = terms.reshape(-1, len(steered), terms.shape[-1])
        return cls(
            SampledCut.of_series(series, OVERSAMPLING * (terms.shape[-1] // 2)), steered, error
        )

    @property
    def co_polar(self) -> "Beam":
        """The beam of the first polarisation alone."""
        return (
            self if len(self.cut.field) == 1 else replace(self, cut=SampledCut(self.cut.field[:1]))
        )

    @cached_property
    def _noise(self) -> RealArray:
        return np.asarray(2 * self.error + LEAST_NOISE * np.sqrt(self.cut.power.max(axis=1)))

    def _at(self, position: RealArray) -> tuple[RealArray, RealArray, RealArray]:
        """For positions of shape (cuts, any)."""
        return self.cut.at(np.arange(len(position))[:, None], position)

    @cached_property
    def _extremes(self) -> tuple[CutPoints, CutPoints]:
        maxima, minima = self.cut.extremes()
        if self.sector < 180:
            ends = np.tile(_SIDES * self.sector / self.cut.step, (len(self.steered), 1))
            power, slope, _ = self._at(ends)
            inside = np.abs(wrapped(maxima.position * self.cut.step)) <= self.sector
            powers = np.where(inside, maxima.power, -1), np.where(_SIDES * slope > 0, power, -1)
            maxima = CutPoints(np.hstack([maxima.position, ends]), np.hstack(powers))
        return maxima, minima

    def _away(self, start: RealArray, position: RealArray) -> RealArray:
        """How far positions are from the start, each way round: (cuts, 2, positions)."""
        return np.asarray(_SIDES[:, None] * (position - start[:, None])[:, None] % self.cut.count)

    def _first(self, start: RealArray, points: CutPoints, power: RealArray) -> RealArray:
        """How far the first point under this power is, each way: (cuts, 2). It may be inf."""
        under = (points.power >= 0) & (points.power < power[:, None])
        away = np.where(under[:, None], self._away(start, points.position), np.inf)
        return np.asarray(away.min(axis=2))

    def _joined(self, start: RealArray, power: RealArray) -> Array:
        """Which maxima are reached each way without falling under this power: (cuts, 2, maxima)."""
        maxima, minima = self._extremes
        near = self._away(start, maxima.position) < self._first(start, minima, power)[..., None]
        return np.asarray(near & (maxima.power >= power[:, None])[:, None])

    def _highest(self, chosen: Array) -> tuple[RealArray, RealArray]:
        maxima = self._extremes[0]
        among = CutPoints(maxima.position, np.where(chosen, maxima.power, -1))
        return among.pick(
            highest(among.power, wrapped(among.position * self.cut.step), self._noise)
        )

    @cached_property
    def _top(self) -> tuple[RealArray, RealArray]:
        """The position and the power of the beam's highest point.

        The first lobe is found by going uphill. From a null or a dip, it is the higher of the two.
        """
        maxima, start = self._extremes[0], self.steered / self.cut.step
        # Errors at nearby points are alike, so only their square can hide the way up.
        level = self._at(start[:, None])[0][:, 0] * (1 - 1e-9) - (2 * self._noise) ** 2
        above = self._joined(start, level) & (maxima.power > self._noise[:, None] ** 2)[:, None]
        away = np.where(above, self._away(start, maxima.position), np.inf)
        position, power = self._highest((above & (away == away.min(2, keepdims=True))).any(axis=1))
        span = self._joined(position, power / 2).any(1) & (power >= 0)[:, None]
        return self._highest(span)[0], np.where(span, maxima.power, -1).max(axis=1)

    @cached_property
    def _inside(self) -> Array:
        """Which maxima are in the beam."""
        return np.asarray(self._joined(self._top[0], self._top[1] / 2).any(axis=1))

    @cached_property
    def _edges(self) -> RealArray:
        """From the top to the half-power point, each way: (cuts, 2). NaN if there is none."""
        top, half = self._top[0], self._top[1][:, None] / 2
        dips, count = self._first(top, self._extremes[1], half[:, 0]), self.cut.count
        under = self.cut.power < half
        cuts, index = np.nonzero(under & ~(np.roll(under, 1, axis=1) & np.roll(under, -1, axis=1)))
        samples = CutPoints.of(len(top), cuts, index.astype(float), self.cut.power[cuts, index])
        first = self._first(top, samples, half[:, 0])
        outer = np.minimum(np.minimum(first, dips), count)
        away = inner = np.maximum(outer - 1, 0)
        for _ in range(5):
            power, slope, _ = self._at(top[:, None] + _SIDES * away)
            step = (half - power) / np.where(slope == 0, np.inf, _SIDES * slope)
            away = np.minimum(np.maximum(away + step, inner), outer)
        return np.where(np.isfinite(dips), away, np.nan)

    def _if_found(self, values: RealArray) -> RealArray:
        return np.where(self._top[1] > 0, values, np.nan)

    @cached_property
    def _aim(self) -> RealArray:
        """The top if it is the span's one maximum, or else the span's middle. In degrees."""
        top, step = self._top[0], self.cut.step
        others = self._away(top, self._extremes[0].position).min(axis=1) > ONE_PLACE
        angle = wrapped(top * step)
        ends = angle[:, None] + _SIDES * self._edges * step
        if self.sector < 180:
            ends = ends.clip(-self.sector, self.sector)
        rippled = (others & self._inside).any(axis=1) & ~np.isnan(ends[:, 0])
        return wrapped(np.where(rippled, ends.mean(axis=1), angle))

    @property
    def beam_angle(self) -> RealArray:
        return self._if_found(self._aim)

    @property
    def beamwidth(self) -> RealArray:
        """NaN if the power never falls to half."""
        return self._if_found(self._edges.sum(axis=1) * self.cut.step)

    @property
    def middle(self) -> RealArray:
        """Of the half-power points."""
        ends = self._top[0][:, None] + _SIDES * self._edges
        return self._if_found(wrapped(ends.mean(axis=1) * self.cut.step))

    def _relative(self, lobe: RealArray) -> RealArray:
        level = lobe / np.maximum(self._top[1], 1e-300)
        return self._if_found(np.where(level > LEAST_NOISE**2, level, 0))

    @property
    def next_lobe(self) -> RealArray:
        """The first side lobe at a greater angle than the beam, or 0 if there is none."""
        maxima = self._extremes[0]
        angle = wrapped(maxima.position * self.cut.step)
        beyond = angle > wrapped(self._top[0] * self.cut.step)[:, None]
        beyond &= ~self._inside & (maxima.power > self._noise[:, None] ** 2)
        first = maxima.pick(np.where(beyond, angle, np.inf).argmin(axis=1))[1]
        return self._relative(np.where(beyond.any(axis=1), first, 0))

    @property
    def side_lobe(self) -> RealArray:
        outside = np.where(self._inside, 0, self._extremes[0].power)
        return self._relative(outside.max(axis=1, initial=0))

    @property
    def front_to_back(self) -> RealArray:
        front, back = self._at((self._aim[:, None] + [0, 180]) / self.cut.step)[0].T
        return self._if_found(front / np.maximum(back, 1e-300))
