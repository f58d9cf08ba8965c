"""A base-station data sheet's figures, in one cut in phi. They are found between its samples."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._numerics.arrays import Array, RealArray
from ..beam import Beam
from ..cut import SampledCut, wrapped

AZIMUTH_FIGURES = ("front_to_back_30", "xpd_sector", "sector_power", "squint")

SECTOR = 60
REAR = 30
"""In degrees: half the widths of the sector round phi = 0, and of that round 180."""

NEAREST_SAMPLE = 0.9
"""Of a maximum's power: less than its nearest sample has, at the samples' density."""

RATIO_STEPS = 6
"""Of the search for the least ratio. Five gave 1e-5 dB on random arrays with deep nulls."""


@dataclass(frozen=True)
class AzimuthFigures:
    """Each has a value for each cut. Ratios are of power."""

    beam: Beam
    """Of both polarisations. A cross-polar field under its `error` counts as none."""

    @property
    def _total(self) -> SampledCut:
        return self.beam.cut

    @cached_property
    def _co(self) -> Beam:
        return self.beam.co_polar

    @cached_property
    def _angles(self) -> RealArray:
        return wrapped(np.arange(self._total.count) * self._total.step)

    def _greatest(self, cut: SampledCut, middle: float, half_width: float) -> RealArray:
        """The greatest power within so many degrees of the middle."""
        cuts = np.arange(len(self.beam.steered))[:, None]
        ends = np.array([middle - half_width, middle + half_width]) / cut.step
        at_ends = cut.at(cuts, np.broadcast_to(ends, (len(cuts), 2)))[0].max(axis=1)
        away = np.abs(wrapped(self._angles - middle))
        least = NEAREST_SAMPLE * np.maximum(at_ends, cut.power[:, away <= half_width].max(axis=1))
        tops = cut.maxima(least, away <= half_width + cut.step)
        inside = np.abs(wrapped(tops.position * cut.step - middle)) <= half_width
        return np.asarray(np.maximum(np.where(inside, tops.power, 0).max(axis=1), at_ends))

    @property
    def front_to_back_30(self) -> RealArray:
        rear = self._greatest(self._total, 180, REAR)
        return np.asarray(self._greatest(self._co.cut, 0, 180) / np.maximum(rear, 1e-300))

    @property
    def sector_power(self) -> RealArray:
        """The power is a short Fourier series too, so its integral is an exact sum of samples."""
        power, share = self._total.power, SECTOR / 180
        harmonics = np.arange(self._total.count // 2 + 1)
        inside = power @ np.fft.irfft(share * np.sinc(share * harmonics), self._total.count)
        return np.asarray(np.maximum(power.mean(axis=1) - inside, 0) / np.maximum(inside, 1e-300))

    @property
    def squint(self) -> RealArray:
        return wrapped(self._co.middle - self.beam.steered)

    @property
    def xpd_sector(self) -> RealArray:
        """inf if there is no cross-polar field.

        An array's two polarisations have their nulls at nearly the same angles, so the ratio can
        dip between two samples. Searches start from the co-polar minima as well as the ratio's.
        """
        least = np.full(len(self.beam.steered), np.inf)
        if len(self._total.field) == 1:
            return least
        co, cross = self._co.cut, SampledCut(self._total.field[1:])
        edge, floor = SECTOR / co.step, np.broadcast_to(self.beam.error, least.shape) ** 2
        samples = np.arange(-int(edge) - 1, int(edge) + 2)
        sampled = co.power[:, samples]
        ratios = sampled / np.maximum(cross.power[:, samples], 1e-200)
        cuts, index = np.nonzero(_dips(sampled) | _dips(ratios))
        position = samples[index].clip(-edge, edge)
        for _ in range(RATIO_STEPS):
            top, bottom = np.array(co.at(cuts, position)), np.array(cross.at(cuts, position))
            seen = bottom[0] > floor[cuts]
            np.minimum.at(least, cuts[seen], top[0, seen] / bottom[0, seen])
            position = (position + _to_least_ratio(top, bottom)).clip(-edge, edge)
        return least


def _dips(values: RealArray) -> Array:
    """The local minima along the last axis, and both of its ends."""
    dips, inner = np.ones(values.shape, bool), values[..., 1:-1]
    dips[..., 1:-1] = (inner <= values[..., :-2]) & (inner < values[..., 2:])
    return dips


def _to_least_ratio(top: RealArray, bottom: RealArray) -> RealArray:
    """The step to the least ratio of two parabolas, each given by its value and two derivatives.

    The ratio's slope has the sign of a t^2 + b t + c. A step is one sample at most.
    """
    a = (top[2] * bottom[1] - top[1] * bottom[2]) / 2
    b = top[2] * bottom[0] - top[0] * bottom[2]
    c = top[1] * bottom[0] - top[0] * bottom[1]
    divisor = (b + np.sqrt(np.maximum(b * b - 4 * a * c, 0))) / 2
    return np.asarray(-c / np.where(np.abs(divisor) > np.abs(c), divisor, np.abs(c) + 1e-300))
