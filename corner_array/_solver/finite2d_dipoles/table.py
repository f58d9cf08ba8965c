"""A strip's answer to line currents, tabulated against the transverse wavenumber.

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
from .branches import Branch, ImaginaryBranch, RealBranch, Screen
from .panels import Panel, Values, driven, driven_at, in_pieces, mixed, sums_over
from .resolve import first_panels, resolved

NEGLIGIBLE = 1e-4
"""Of the accuracy: a weight that is not worth a solve."""


def _middle(series: ComplexArray, terms: int) -> ComplexArray:
    """A view of the middle terms, which are all that a low panel has."""
    margin = (series.shape[-1] - terms) // 2
    return series[..., margin : margin + terms]


@dataclass(frozen=True)
class Curve:
    """One branch's panels, to be read at wavenumbers k of any shape."""

    branch: Branch
    panels: list[Panel]
    held: dict[Panel, Values]

    @cached_property
    def terms(self) -> int:
        return self.panels[-1].terms

    @cached_property
    def starts(self) -> Array:
        """Of each panel among all the points, and then their number."""
        return np.cumsum([0, *(panel.count for panel in self.panels)])

    def panel_weights(self, k: RealArray) -> Iterator[tuple[int, Array, RealArray]]:
        """Each panel's index, the k that lie in it, and the weight of each of its points there.

        They give the answer times its growth.
        """
        edges = np.array([self.panels[0].low, *(panel.high for panel in self.panels)])
        which, ends = np.searchsorted(edges[1:-1], k), self.branch.stretched(edges)
        s = self.branch.stretched(np.maximum(k, edges[0]))
        for index in np.unique(which):
            inside, transform = which == index, chebyshev.extremes(self.panels[index].count)[1]
            x = 2 * (s[inside] - ends[index]) / (ends[index + 1] - ends[index]) - 1
            yield index, inside, chebyshev.lagrange(x, transform)

    def weights(self, k: RealArray) -> Array:
        """Of all the points, for the answer at k: (...) -> (..., points)."""
        weights = np.zeros((*k.shape, self.starts[-1]))
        for index, inside, some in self.panel_weights(k):
            weights[inside, self.starts[index] : self.starts[index + 1]] = some
        return np.asarray(weights / self.branch.growth(k)[..., None])

    def u(self, weights: Array) -> ComplexArray:
        """Sums over the points: (..., points) -> (..., driven, cells)."""
        return self._summed(weights, far=False)

    def series(self, k: RealArray) -> ComplexArray:
        """Every wire's pattern as a Fourier series in phi: (..., cells, terms)."""
        return for_all_wires(self._summed(self.weights(k), far=True), self.branch.screen.cells)

    def _summed(self, weights: Array, *, far: bool) -> ComplexArray:
        """A panel that is solved again gives only as many sums as its weights have rank."""
        strip, flat = self.panels[0].strip, weights.reshape(-1, weights.shape[-1])
        total = np.zeros((len(flat), strip.driven, self.terms if far else strip.cells), complex)
        least, calls, factors = NEGLIGIBLE * self.branch.precision.accuracy, [], []

        def add(weights: Array, values: Values) -> None:
            _middle(total, values[far].shape[2])[...] += mixed(weights, values[far])

        for panel, some in zip(self.panels, np.split(flat, self.starts[1:-1], 1), strict=True):
            if not some.any():
                continue
            if panel in self.held:
                add(some, self.held[panel])
                continue
            left, singular, right = np.linalg.svd(some, full_matrices=False)
            rank = np.count_nonzero(singular > least * singular[0])
            points = np.flatnonzero(np.abs(right[:rank]).max(axis=0) > least)
            calls.append((panel, points, panel.terms if far else 0, right[:rank]))
            factors.append(left[:, :rank] * singular[:rank])
        for factor, parts in zip(factors, in_pieces(sums_over, calls), strict=True):
            for part in parts:
                add(factor, part)
        return total.reshape(*weights.shape[:-1], *total.shape[1:])

    def driven(self, currents: ComplexArray) -> "Patterns":
        """For these currents on the wires, of shape (cells, drives)."""
        others = [panel for panel in self.panels if panel not in self.held]
        calls = [(panel, panel.points, panel.terms, currents) for panel in others]
        found = in_pieces(driven_at, calls, currents.shape[1])
        values = [
            driven(currents, self.held[p][1]) if p in self.held else joined(found.pop(0), 0)
            for p in self.panels
        ]
        return Patterns(self, values)


@dataclass(frozen=True)
class Patterns:
    """The far fields of a few sets of currents on the wires, at every real wavenumber."""

    curve: Curve
    values: list[ComplexArray]
    """For each panel: (points, drives, terms)."""

    def series(self, k: RealArray) -> ComplexArray:
        """As Fourier series in phi: (..., drives, terms)."""
        read = np.zeros((*k.shape, self.values[0].shape[1], self.curve.terms), complex)
        for index, inside, weights in self.curve.panel_weights(k):
            _middle(read, self.values[index].shape[2])[inside] = mixed(weights, self.values[index])
        read *= 1 / self.curve.branch.growth(k)[..., None, None]
        return read

    def towards(self, k: RealArray, waves: ComplexArray) -> ComplexArray:
        """(..., drives, angles), given exp(j n phi) of shape (terms, angles)."""
        read = np.empty((*k.shape, self.values[0].shape[1], waves.shape[1]), complex)
        for index, inside, weights in self.curve.panel_weights(k):
            known = self.values[index]
            read[inside] = mixed(weights, known @ _middle(waves.T, known.shape[2]).T)
        return np.asarray(read / self.curve.branch.growth(k)[..., None, None])


@dataclass(frozen=True)
class Table:
    real: Curve
    imaginary: Curve

    @property
    def unknowns(self) -> int:
        return max(panel.strip.size for panel in self.real.panels)


@lru_cache(maxsize=HIGHEST_STEP + 1)
def table(screen: Screen, precision: Precision) -> Table:
    """Kept at each step, for the next chunk of a sweep."""
    branches, curves = (RealBranch(screen, precision), ImaginaryBranch(screen, precision)), []
    seconds = [sum(p.seconds(p.count, 0) for p in first_panels(branch)) for branch in branches]
    for branch, step in zip(branches, progress.portions(seconds), strict=True):
        with step:
            curves.append(Curve(branch, *resolved(branch)))
    return Table(*curves)
