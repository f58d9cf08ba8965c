"""A 2D finite reflector's response to line currents, tabulated against the transverse wavenumber.

Lengths are in periods, so one table serves every frequency, dipole and scan.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ..._numerics import chebyshev, progress
from ..._numerics.arrays import Array, ComplexArray, RealArray, joined
from ..finite2d.responses import for_all_wires
from ..wire.precision import HIGHEST_STEP, Precision
from .branches import Branch, ImaginaryBranch, RealBranch, TabulatedScreen
from .intervals import Interval, Values, driven, driven_at, in_pieces, mixed, sums_over
from .refine import refined, usual_seconds

NEGLIGIBLE = 1e-4
"""Of the accuracy: a weight that is not worth a solve."""


def _middle(series: ComplexArray, terms: int) -> ComplexArray:
    """A view of the middle terms, which are all that a low interval has."""
    margin = (series.shape[-1] - terms) // 2
    return series[..., margin : margin + terms]


@dataclass(frozen=True)
class BranchTable:
    """One branch's intervals, to be read at wavenumbers k of any shape."""

    branch: Branch
    intervals: list[Interval]
    held: dict[Interval, Values]

    @cached_property
    def terms(self) -> int:
        return self.intervals[-1].terms

    @cached_property
    def starts(self) -> Array:
        """Of each interval among all the points, and then their number."""
        return np.cumsum([0, *(interval.count for interval in self.intervals)])

    def interval_weights(self, k: RealArray) -> Iterator[tuple[int, Array, RealArray]]:
        """Each interval's index, the k that lie in it, and the weight of each of its points there.

        They give the response times its growth.
        """
        edges = np.array([self.intervals[0].low, *(interval.high for interval in self.intervals)])
        which, ends = np.searchsorted(edges[1:-1], k), self.branch.stretched(edges)
        s = self.branch.stretched(np.maximum(k, edges[0]))
        for index in np.unique(which):
            inside, transform = which == index, chebyshev.extremes(self.intervals[index].count)[1]
            x = 2 * (s[inside] - ends[index]) / (ends[index + 1] - ends[index]) - 1
            yield index, inside, chebyshev.lagrange(x, transform)

    def weights(self, k: RealArray) -> Array:
        """Of all the points, for the response at k: (...) -> (..., points)."""
        weights = np.zeros((*k.shape, self.starts[-1]))
        for index, inside, some in self.interval_weights(k):
            weights[inside, self.starts[index] : self.starts[index + 1]] = some
        return np.asarray(weights / self.branch.growth(k)[..., None])

    def u(self, weights: Array) -> ComplexArray:
        """Sums over the points: (..., points) -> (..., driven, cells)."""
        return self._summed(weights, far=False)

    def series(self, k: RealArray) -> ComplexArray:
        """Every wire's pattern as a Fourier series in phi: (..., cells, terms)."""
        return for_all_wires(self._summed(self.weights(k), far=True), self.branch.screen.cells)

    def _summed(self, weights: Array, *, far: bool) -> ComplexArray:
        """An interval that is solved again gives only as many sums as its weights have rank."""
        reflector, flat = self.intervals[0].reflector, weights.reshape(-1, weights.shape[-1])
        total = np.zeros(
            (len(flat), reflector.driven, self.terms if far else reflector.cells), complex
        )
        least, calls, factors = NEGLIGIBLE * self.branch.precision.accuracy, [], []

        def add(weights: Array, values: Values) -> None:
            _middle(total, values[far].shape[2])[...] += mixed(weights, values[far])

        for interval, some in zip(
            self.intervals, np.split(flat, self.starts[1:-1], 1), strict=True
        ):
            if not some.any():
                continue
            if interval in self.held:
                add(some, self.held[interval])
                continue
            left, singular, right = np.linalg.svd(some, full_matrices=False)
            rank = np.count_nonzero(singular > least * singular[0])
            points = np.flatnonzero(np.abs(right[:rank]).max(axis=0) > least)
            calls.append((interval, points, interval.terms if far else 0, right[:rank]))
            factors.append(left[:, :rank] * singular[:rank])
        for factor, parts in zip(factors, in_pieces(sums_over, calls), strict=True):
            for part in parts:
                add(factor, part)
        return total.reshape(*weights.shape[:-1], *total.shape[1:])

    def driven(self, currents: ComplexArray) -> "PatternTable":
        """For these currents on the wires, of shape (cells, drives)."""
        others = [interval for interval in self.intervals if interval not in self.held]
        calls = [(interval, interval.points, interval.terms, currents) for interval in others]
        found = in_pieces(driven_at, calls, currents.shape[1])
        values = [
            driven(currents, self.held[p][1]) if p in self.held else joined(found.pop(0), 0)
            for p in self.intervals
        ]
        return PatternTable(self, values)


@dataclass(frozen=True)
class PatternTable:
    """The far fields of a few sets of currents on the wires, at every real wavenumber."""

    curve: BranchTable
    values: list[ComplexArray]
    """For each interval: (points, drives, terms)."""

    def series(self, k: RealArray) -> ComplexArray:
        """As Fourier series in phi: (..., drives, terms)."""
        read = np.zeros((*k.shape, self.values[0].shape[1], self.curve.terms), complex)
        for index, inside, weights in self.curve.interval_weights(k):
            _middle(read, self.values[index].shape[2])[inside] = mixed(weights, self.values[index])
        read *= 1 / self.curve.branch.growth(k)[..., None, None]
        return read

    def towards(self, k: RealArray, waves: ComplexArray) -> ComplexArray:
        """(..., drives, angles), given exp(j n phi) of shape (terms, angles)."""
        read = np.empty((*k.shape, self.values[0].shape[1], waves.shape[1]), complex)
        for index, inside, weights in self.curve.interval_weights(k):
            known = self.values[index]
            read[inside] = mixed(weights, known @ _middle(waves.T, known.shape[2]).T)
        return np.asarray(read / self.curve.branch.growth(k)[..., None, None])


@dataclass(frozen=True)
class ResponseTable:
    real: BranchTable
    imaginary: BranchTable

    @property
    def unknowns(self) -> int:
        return max(interval.reflector.size for interval in self.real.intervals)


@lru_cache(maxsize=HIGHEST_STEP + 1)
def table(screen: TabulatedScreen, precision: Precision) -> ResponseTable:
    """Kept at each step, for the next chunk of a sweep."""
    branches, curves = (RealBranch(screen, precision), ImaginaryBranch(screen, precision)), []
    seconds = list(map(usual_seconds, branches))
    for branch, step in zip(branches, progress.portions(seconds), strict=True):
        with step:
            curves.append(BranchTable(branch, *refined(branch)))
    return ResponseTable(*curves)
