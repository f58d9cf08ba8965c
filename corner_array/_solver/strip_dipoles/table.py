"""A strip's answer to line currents, tabulated against the transverse wavenumber.

Lengths are in periods, so one table serves every frequency, dipole and scan.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from .. import progress
from ..numerics import chebyshev
from ..numerics.arrays import Array, ComplexArray, RealArray, real_product
from ..tube.precision import HIGHEST_STEP, Precision
from .branches import Branch, ImaginaryBranch, Panel, RealBranch, Screen


@dataclass(frozen=True)
class Curve:
    """One branch's panels, to be read at wavenumbers k of any shape."""

    branch: Branch
    panels: list[Panel]

    def _weights(self, k: RealArray) -> Iterator[tuple[Panel, Array, RealArray]]:
        """Each panel, the k that lie in it, and the weight of each of its points at those."""
        edges = np.array([self.panels[0].low, *(panel.high for panel in self.panels)])
        which, ends = np.searchsorted(edges[1:-1], k), self.branch.stretched(edges)
        s = self.branch.stretched(np.maximum(k, edges[0]))
        for index in np.unique(which):
            panel, inside = self.panels[index], which == index
            x = 2 * (s[inside] - ends[index]) / (ends[index + 1] - ends[index]) - 1
            yield panel, inside, chebyshev.lagrange(x, chebyshev.extremes(len(panel.u))[1])

    def _read(self, k: RealArray, values: Callable[[Panel], Array], size: int) -> ComplexArray:
        """Where a panel has fewer than `size` values, they are the middle ones."""
        cells = self.branch.screen.cells
        read = np.zeros((*k.shape, cells, size), complex)
        for panel, inside, weights in self._weights(k):
            known = values(panel)
            margin = (size - known.shape[2]) // 2
            found = real_product(weights, known.reshape(len(known), -1))
            read[inside, :, margin : size - margin] = found.reshape(len(found), cells, -1)
        return read

    def u(self, k: RealArray) -> ComplexArray:
        """(..., cells, driven cell)"""
        values = self._read(k, lambda panel: panel.u, self.branch.screen.cells)
        return np.asarray(values / self.branch.growth(k)[..., None, None])

    @property
    def terms(self) -> int:
        return int(self.panels[-1].patterns.shape[2])

    def series(self, k: RealArray) -> ComplexArray:
        """The patterns as Fourier series in phi: (..., cells, terms)."""
        return self._read(k, lambda panel: panel.patterns, self.terms)

    def towards(self, k: RealArray, waves: ComplexArray) -> ComplexArray:
        """The patterns, (..., cells, angles), given exp(j n phi) of shape (terms, angles)."""

        def summed(panel: Panel) -> Array:
            margin = (self.terms - panel.patterns.shape[2]) // 2
            return np.asarray(panel.patterns @ waves[margin : self.terms - margin])

        return self._read(k, summed, waves.shape[1])


@dataclass(frozen=True)
class Table:
    real: Curve
    imaginary: Curve

    @property
    def unknowns(self) -> int:
        return max(panel.unknowns for panel in self.real.panels)


@lru_cache(maxsize=HIGHEST_STEP + 1)
def table(screen: Screen, precision: Precision) -> Table:
    """Kept at each step, for the next chunk of a sweep."""
    real, imaginary = RealBranch(screen, precision), ImaginaryBranch(screen, precision)
    with progress.portion(0, 0.9):
        waves = Curve(real, real.solved())
    with progress.portion(0.9, 1):
        return Table(waves, Curve(imaginary, imaginary.solved()))
