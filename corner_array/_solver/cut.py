"""A field at equal steps round a circle, and its power between those samples."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from .._numerics.arrays import Array, ComplexArray, RealArray, squared

WINDOW = np.arange(-5, 7)
"""The samples round a step that interpolate it: to 1e-9 at 16 a period, and to 3e-6 at 8."""

CLOSER = 8
"""Points a step, where a maximum and a minimum may hide between two samples."""

_AROUND = np.arange(-CLOSER - 1, 2 * CLOSER - 1) / CLOSER


@cache
def _cardinal(count: int) -> RealArray:
    """Lagrange's polynomials for unit steps about 0, and two derivatives: (powers, 3 count)."""
    nodes = np.arange(count) - (count - 1) / 2
    series = np.zeros((count, count))
    series[0] = 1
    for root in nodes:
        others = nodes != root
        raised = np.vstack([np.zeros(count), series[:-1]]) - root * series
        series[:, others] = raised[:, others] / (nodes[others] - root)
    slope = np.diag(np.arange(1.0, count), 1)
    return np.hstack([series, slope @ series, slope @ slope @ series])


def stencil(position: RealArray, count: int) -> RealArray:
    """The weights of `count` samples about 0, for a value and two derivatives: (..., 3, count)."""
    powers = np.vander(position.ravel(), count, increasing=True)
    return np.asarray(powers @ _cardinal(count)).reshape(*position.shape, 3, count)


def wrapped(degrees: RealArray) -> RealArray:
    """Into -180 < angle <= 180, without the rounding that would choose a side of 0 or 180."""
    angle = np.round(180 - (180 - degrees) % 360, 6) + 0.0
    return np.where(angle < -179.999, 180.0, angle)


def highest(power: RealArray, angle: RealArray, noise: RealArray) -> Array:
    """Each row's index of the highest power. Of fields within its noise, the greater angle wins."""
    size = np.sqrt(np.maximum(power, 0))
    equal = (size >= (size.max(axis=1) - noise)[:, None]) & (power >= 0)
    return np.asarray(np.where(equal, angle, -np.inf).argmax(axis=1))


@dataclass(frozen=True)
class CutPoints:
    """Some points of each cut: (cuts, most). Rows are filled up with a power of -1."""

    position: RealArray
    power: RealArray

    @classmethod
    def of(cls, cuts: int, cut: Array, position: RealArray, power: RealArray) -> "CutPoints":
        """From a list, in the order of the cuts."""
        column = np.arange(len(cut)) - np.searchsorted(cut, cut)
        shape = cuts, column.max(initial=0) + 1
        points = cls(np.zeros(shape), np.full(shape, -1.0))
        points.position[cut, column], points.power[cut, column] = position, power
        return points

    def pick(self, index: Array) -> tuple[RealArray, RealArray]:
        cuts = np.arange(len(index))
        return self.position[cuts, index], self.power[cuts, index]


@dataclass(frozen=True)
class SampledCut:
    """Positions are in samples. The first sample is at 0 degrees."""

    field: ComplexArray
    """(polarisations, cuts, samples)"""

    @classmethod
    def of_series(cls, terms: ComplexArray, samples: int) -> "SampledCut":
        """From Fourier series, with at least so many samples: a count that the FFT likes."""
        half = terms.shape[-1] // 2
        least = max(samples, terms.shape[-1], 32)
        unit = 1 << (least.bit_length() - 3)
        count = -(-least // unit) * unit
        padded = np.zeros((*terms.shape[:-1], count), complex)
        padded[..., : half + 1], padded[..., count - half :] = terms[..., half:], terms[..., :half]
        return cls(np.fft.ifft(padded, norm="forward", out=padded))

    @cached_property
    def power(self) -> RealArray:
        return np.asarray(sum(map(squared, self.field)))

    @property
    def count(self) -> int:
        return int(self.field.shape[2])

    @property
    def step(self) -> float:
        """In degrees."""
        return 360 / self.count

    def _near(self, cut: Array, index: Array) -> ComplexArray:
        return self.field[:, cut[..., None], (index[..., None] + WINDOW) % self.count]

    def at(self, cut: Array, position: RealArray) -> tuple[RealArray, RealArray, RealArray]:
        """The power and its first two derivatives."""
        below = np.floor(position)
        near = self._near(cut, below.astype(int))
        parts = np.ascontiguousarray(near.transpose(*range(1, near.ndim), 0)).view(float)
        values = stencil(position - below - 0.5, len(WINDOW)) @ parts
        products = values[..., :2, :] @ values.swapaxes(-1, -2)
        bend = 2 * (products[..., 0, 2] + products[..., 1, 1])
        return products[..., 0, 0], 2 * products[..., 0, 1], bend

    def _level(self, cut: Array, start: RealArray, reach: float) -> tuple[RealArray, RealArray]:
        """Where the power is level, within reach of the start, and the power there, by Newton."""
        position = start
        for _ in range(3 if reach >= 1 else 2):
            power, slope, bend = self.at(cut, position)
            goal = position - slope / np.where(bend == 0, np.inf, bend)
            step = np.minimum(np.maximum(goal, start - reach), start + reach) - position
            position = position + step
        return position, np.maximum(power + step * (slope + bend * step / 2), 0)

    def maxima(self, least: RealArray, samples: Array | bool = True) -> CutPoints:
        """Those whose nearest sample is among these, and has at least each cut's given power."""
        cut, index = np.nonzero((self.power >= least[:, None]) & samples)
        before, here, after = (self.power[cut, (index + i) % self.count] for i in (-1, 0, 1))
        top = (here >= before) & (here >= after) & (here > 0)
        return CutPoints.of(len(least), cut[top], *self._level(cut[top], index[top] + 0.0, 1))

    def extremes(self) -> tuple[CutPoints, CutPoints]:
        """All the maxima, and all the minima. One may be listed twice."""
        rise = np.roll(self.power, -1, axis=1) - self.power
        size = np.abs(rise)
        turns = (rise > 0) != np.roll(rise > 0, 1, axis=1)
        pauses = (size < np.roll(size, 1, axis=1)) & (size <= np.roll(size, -1, axis=1))
        cut, index = np.nonzero(turns | (pauses & ~np.roll(turns, -1, axis=1)))
        closer = self._near(cut, index) @ stencil(_AROUND - 0.5, len(WINDOW))[:, 0].T
        rises = np.diff(squared(closer).sum(axis=0), axis=1) > 0
        which, point = np.nonzero(rises[:, :-1] != rises[:, 1:])
        cut, is_top = cut[which], rises[which, point]
        position, power = self._level(cut, index[which] + _AROUND[point + 1], 1 / CLOSER)
        maxima, minima = (
            CutPoints.of(len(rise), cut[kind], position[kind], power[kind])
            for kind in (is_top, ~is_top)
        )
        return maxima, minima
