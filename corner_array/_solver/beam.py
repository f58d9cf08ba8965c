"""The figures of a beam, from its field at equal steps round a closed cut.

The samples only have to be dense. Peaks and half-power points are found between them.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import polynomial

from .numerics.arrays import Array, ComplexArray, RealArray, squared

OVERSAMPLING = 16
"""Samples for each period of the fastest wave, at which eight of them interpolate it to 1e-8."""

RIVALS = 4
"""The highest sampled lobes that are measured exactly, since sampling can swap their order."""

BEAM_FIGURES = ("beam_angle", "beamwidth", "side_lobe", "front_to_back")

_WINDOW = np.arange(-3, 5)
_FIT = np.linalg.inv(polynomial.polyvander(_WINDOW - 0.5, len(_WINDOW) - 1))


def sampled(terms: ComplexArray) -> ComplexArray:
    """A Fourier series along the last axis, up to a phase, at twice the angles that define it."""
    return np.fft.ifft(terms, 1 << (2 * terms.shape[-1]).bit_length(), norm="forward")


@dataclass(frozen=True)
class Beam:
    """The lobe that each cut's `steered` direction lies in. Angles are in degrees."""

    field: ComplexArray
    """(cuts, samples)"""
    start: float
    span: float
    """Sample i is at start + span i / samples, and the cut closes on itself."""
    steered: RealArray

    @classmethod
    def of_series(cls, terms: ComplexArray, steered: RealArray) -> "Beam":
        """For patterns that are Fourier series in phi, from the most negative term up."""
        half = terms.shape[1] // 2
        padded = np.zeros((len(terms), 1 << (OVERSAMPLING * half).bit_length()), complex)
        padded[:, np.arange(-half, half + 1)] = terms
        return cls(np.fft.ifft(padded, norm="forward"), 0, 360, steered)

    @cached_property
    def _power(self) -> RealArray:
        return squared(self.field)

    @property
    def _count(self) -> int:
        return int(self.field.shape[1])

    def _at(self, position: RealArray) -> tuple[RealArray, RealArray, RealArray]:
        """The power and its first two derivatives, at fractional indices of shape (cuts, any)."""
        below = np.floor(position).astype(int)
        rows = np.arange(len(position))[:, None, None]
        series = self.field[rows, (below[..., None] + _WINDOW) % self._count] @ _FIT.T
        k = np.arange(len(_WINDOW))
        powers = (position - below - 0.5)[..., None] ** k
        value = (series * powers).sum(axis=-1)
        slope = ((series * k)[..., 1:] * powers[..., :-1]).sum(axis=-1)
        bend = ((series * (k * (k - 1)))[..., 2:] * powers[..., :-2]).sum(axis=-1)
        first, second = (value.conj() * slope).real, (value.conj() * bend).real + squared(slope)
        return squared(value), 2 * first, 2 * second

    def _summits(self, index: Array) -> tuple[RealArray, RealArray]:
        """The position and the power of the maxima beside these samples, by Newton's method."""
        position = index.astype(float)
        for _ in range(3):
            _, slope, bend = self._at(position)
            step = slope / np.where(bend < 0, -bend, np.inf)
            position = np.clip(position + step, index - 1, index + 1)
        return position, self._at(position)[0]

    def _outwards(self, index: Array, direction: Array | int) -> RealArray:
        """The samples of each cut from `index` on, once round."""
        steps = np.multiply.outer(direction, np.arange(self._count + 1))
        return np.take_along_axis(self._power, (index[:, None] + steps) % self._count, axis=1)

    @cached_property
    def _top(self) -> Array:
        """The sample that is reached by climbing from the steered direction."""
        position = (self.steered - self.start) * (self._count / self.span)
        uphill = np.where(self._at(position[:, None])[1][:, 0] < 0, -1, 1)
        first = (uphill * np.floor(uphill * position)).astype(int)
        path = self._outwards(first, uphill)
        falls = path[:, 1:] <= path[:, :-1]
        # The first sample lies behind the steered direction, maybe across a null.
        falls[:, 0] &= path[:, 0] >= self._outwards(first, -uphill)[:, 1]
        falls[:, 0] &= self._at(position[:, None])[2][:, 0] < 0
        return np.asarray((first + uphill * falls.argmax(axis=1)) % self._count)

    @cached_property
    def _peak(self) -> tuple[RealArray, RealArray]:
        position, power = self._summits(self._top[:, None])
        return position[:, 0], power[:, 0]

    @property
    def beam_angle(self) -> RealArray:
        angle = self.start + self._peak[0] * (self.span / self._count)
        return np.asarray(np.round((angle + 180) % 360 - 180, 8) + 0.0)

    @property
    def beamwidth(self) -> RealArray:
        """NaN if the power never falls to half."""
        half, sides = self._peak[1][:, None] / 2, np.array([1, -1])
        steps = np.stack([(self._outwards(self._top, s) < half).argmax(axis=1) for s in sides], 1)
        middle = self._top[:, None] + sides * (steps - 0.5)
        position = middle
        for _ in range(4):
            power, slope, _ = self._at(position)
            step = (half - power) / np.where(slope == 0, np.inf, slope)
            position = np.clip(position + step, middle - 0.5, middle + 0.5)
        width = (position @ sides) * (self.span / self._count)
        return np.where(steps[:, 0] > 0, width, np.nan)

    @property
    def side_lobe(self) -> RealArray:
        power = self._power
        before, after = np.roll(power, 1, axis=1), np.roll(power, -1, axis=1)
        # A beam that peaks midway has two equal samples, so its neighbours are no lobes either.
        beside = (np.arange(self._count) - self._top[:, None] + 1) % self._count <= 2
        is_lobe = (power > before) & (power >= after) & ~beside
        bend = np.where(is_lobe, 2 * power - before - after, 1)
        height = np.where(is_lobe, power + (after - before) ** 2 / (8 * bend), -1)
        rivals = np.argpartition(-height, RIVALS, axis=1)[:, :RIVALS]
        levels = self._summits(rivals)[1] * np.take_along_axis(is_lobe, rivals, axis=1)
        return np.asarray(levels.max(axis=1) / np.maximum(self._peak[1], 1e-300))

    @property
    def front_to_back(self) -> RealArray:
        back = self._at(self._peak[0][:, None] + self._count / 2)[0][:, 0]
        return np.asarray(self._peak[1] / np.maximum(back, 1e-300))
