"""A base-station data sheet's figures, in one cut in phi. They are found between its samples."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._numerics.arrays import ComplexArray, RealArray
from ..beam import OVERSAMPLING, Beam
from ..cut import Cut, wrapped

AZIMUTH_FIGURES = ("front_to_back_30", "xpd_sector", "sector_power", "squint")

SECTOR = 60
REAR = 30
"""In degrees: half the widths of the sector round phi = 0, and of that round 180."""

NEAREST_SAMPLE = 0.9
"""Of a maximum's power: less than its nearest sample has, at the samples' density."""

RATIO_STEPS = 6
"""Of the search for the least ratio, whose error is squared at each."""


@dataclass(frozen=True)
class AzimuthFigures:
    """Each has a value for each cut. Ratios are of power."""

    series: ComplexArray
    """The field's Fourier series in phi: (co [and cross], cuts, terms)."""
    steered: RealArray
    noise: RealArray
    """Of the field. A cross-polar field under it counts as none."""

    @cached_property
    def _total(self) -> Cut:
        return Cut.of_series(self.series, OVERSAMPLING * (self.series.shape[-1] // 2))

    @cached_property
    def _co(self) -> Cut:
        return self._total.co_polar

    @cached_property
    def _angles(self) -> RealArray:
        return wrapped(np.arange(self._total.count) * self._total.step)

    def _greatest(self, cut: Cut, middle: float, half_width: float) -> RealArray:
        """The greatest power within so many degrees of the middle."""
        cuts = np.arange(len(self.steered))[:, None]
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
        return np.asarray(self._greatest(self._co, 0, 180) / np.maximum(rear, 1e-300))

    @property
    def sector_power(self) -> RealArray:
        """The power is a short Fourier series too, so its integral is an exact sum of samples."""
        power, share = self._total.power, SECTOR / 180
        harmonics = np.arange(self._total.count // 2 + 1)
        inside = power @ np.fft.irfft(share * np.sinc(share * harmonics), self._total.count)
        return np.asarray(np.maximum(power.mean(axis=1) - inside, 0) / np.maximum(inside, 1e-300))

    @property
    def squint(self) -> RealArray:
        return wrapped(Beam(self._co, self.steered, self.noise).middle - self.steered)

    @property
    def xpd_sector(self) -> RealArray:
        """By Dinkelbach's method: with r the least ratio so far, a lower one lies where
        co - r cross is below 0, so Newton's steps go down that from every dip. inf if there is no
        cross-polar field."""
        least = np.full(len(self.steered), np.inf)
        if len(self.series) == 1:
            return least
        co, cross = self._co, Cut(self._total.field[1:])
        edge, floor = SECTOR / co.step, self.noise**2
        samples = np.arange(-int(edge) - 1, int(edge) + 2)
        dips = np.zeros((len(least), len(samples)), bool)
        dips[:, [0, -1]] = True
        sampled = co.power[:, samples]
        for values in (sampled, sampled / np.maximum(cross.power[:, samples], 1e-200)):
            dips[:, 1:-1] |= (values[:, 1:-1] <= values[:, :-2]) & (values[:, 1:-1] < values[:, 2:])
        cuts, index = np.nonzero(dips)
        position = samples[index].clip(-edge, edge)
        for _ in range(RATIO_STEPS):
            top, bottom = np.array(co.at(cuts, position)), np.array(cross.at(cuts, position))
            seen = bottom[0] > floor[cuts]
            np.minimum.at(least, cuts[seen], top[0, seen] / bottom[0, seen])
            _, slope, bend = top - np.where(np.isfinite(least), least, 0)[cuts] * bottom
            step = slope / np.maximum(bend, np.abs(slope) + 1e-300)  # one sample at most
            position = (position - step).clip(-edge, edge)
        return least
