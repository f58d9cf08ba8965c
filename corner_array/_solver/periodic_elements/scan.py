"""A harmonic's solution at many scan angles, and at many elevations, from a few solves."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..._numerics import chebyshev
from ..._numerics.arrays import Array, ComplexArray, RealArray, turn
from ..._numerics.band import interpolant
from ..periodic.floquet import SIDES, Scan, wrap
from ..periodic.scan import arcs
from .harmonic import Harmonic

LEAST_DETUNING = 1e-20
"""Of a period in wavelengths. Over a flat screen, a grazing wave makes the screen's own system
singular although the array's is not. So an order that grazes is taken to miss by this, which is
far less than the rounding of its sine."""


class ScannedHarmonic:
    """A harmonic at these lags from groove to groove, in cycles.

    Between two Wood anomalies its solution is analytic but for poles, which are the screen's
    surface waves. So the interpolant is rational. It is fitted to the screen's currents too, in
    which a surface wave shows even if the element hardly feels it.
    """

    def __init__(self, harmonic: Harmonic, cycles: RealArray, accuracy: float) -> None:
        self.harmonic, turns = harmonic, harmonic.kernel.highest / (2 * np.pi)
        self.radiates = harmonic.kernel.oscillation > 0
        if self.radiates:
            scan = Scan.at_phases(np.array([turns]), cycles[None])
            detuning = np.where(scan.detuning == 0, -LEAST_DETUNING * turns, scan.detuning)
            self.scan = Scan(scan.d, scan.sine, detuning)
            self._arc, self._place = (part[0] for part in arcs(self.scan))
            self._detuning = detuning[0]
        else:
            self._arc, self._place = np.ones(len(cycles), bool), np.arcsinh(wrap(cycles) / turns)
            self._detuning = wrap(cycles)[:, None] * SIDES
        self._functions = {
            arc: self._fitted(np.flatnonzero(self._arc == arc), accuracy)
            for arc in np.unique(self._arc)
        }

    def _fitted(self, angles: Array, accuracy: float) -> Callable[[RealArray], list[Array]]:
        places, first = np.unique(self._place[angles], return_index=True)

        def solved(some: RealArray) -> list[Array]:
            values = self.harmonic.solve(
                self._detuning[angles[first[np.searchsorted(places, some)]]]
            )
            return values if self.radiates else values[:1]

        return interpolant(solved, places, accuracy)

    def __call__(self, angles: slice) -> list[Array]:
        """As `Harmonic.solve`, but with no currents unless the harmonic radiates."""
        arc, place = self._arc[angles], self._place[angles]
        found: list[Array] = []
        for one in np.unique(arc):
            values = self._functions[one](place[arc == one])
            if (arc == one).all():
                return values
            found = found or [np.empty((len(arc), *part.shape[1:]), complex) for part in values]
            for whole, part in zip(found, values, strict=True):
                whole[arc == one] = part
        return found


def by_column(harmonic: Harmonic, reach: int) -> ComplexArray:
    """An evanescent harmonic's impedance to each of the columns -reach to reach, by a DFT."""
    lags, columns = wrap(np.arange(2 * reach + 1) / (2 * reach + 1)), np.arange(-reach, reach + 1)
    values = harmonic.solve(lags[:, None] * SIDES)[0]
    return np.tensordot(turn(2 * np.pi * np.outer(columns, lags)) / len(lags), values, 1)


@dataclass(frozen=True)
class ColumnSeries:
    """`by_column` for one harmonic over a range of elevations, as a polynomial in w."""

    weights: RealArray
    """(elevations, nodes). They are 0 at the elevations that it does not serve."""
    values: ComplexArray
    """(nodes, columns, terms, terms)"""

    @staticmethod
    def nodes(w: RealArray, size: float, decay: float) -> tuple[RealArray, RealArray]:
        """The values of w to solve, and their weights at each of these.

        The impedance has a branch point at |w| = 1, and varies as a wave over `size` radians.
        """
        distinct, inverse = np.unique(w, return_inverse=True)
        middle, half = (distinct[-1] + distinct[0]) / 2, (distinct[-1] - distinct[0]) / 2
        if half > 0:
            radius = math.exp(math.acosh((abs(middle) - 1) / half))
            count = 1 + chebyshev.points_for_wave(half * size, decay, radius)
            if count < len(distinct):
                nodes, transform = chebyshev.roots(count)
                return middle + half * nodes, chebyshev.lagrange((w - middle) / half, transform)
        return distinct, np.eye(len(distinct))[inverse]

    def at(self, elevation: int) -> ComplexArray:
        return np.tensordot(self.weights[elevation], self.values, 1)
