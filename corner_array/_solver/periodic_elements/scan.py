"""A harmonic's solution at many scan angles, and at many elevations, from a few solves."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ..._model.floquet import wood_elevations
from ..._numerics import chebyshev
from ..._numerics.arrays import Array, ComplexArray, RealArray, turn
from ..._numerics.band import interpolant
from ..periodic.floquet import SIDES, Scan, wrap
from ..periodic.scan import arcs
from .columns import reciprocal
from .harmonic import Harmonic

SHORTEST_ARC = 12
"""Elevations. An interpolant takes about so many solves."""

ON_END = 1e-4
"""In degrees: well above the error of an anomaly's elevation."""

LEAST_DETUNING = 1e-20
"""Of a period in wavelengths. Over a flat screen, a grazing wave makes the screen's own system
singular although the array's is not. So an order that grazes is taken to miss by this, which is
far less than the rounding of its sine."""


def phasing(harmonic: Harmonic, cycles: RealArray) -> Scan:
    """Of a harmonic that propagates, at these lags from groove to groove."""
    turns = harmonic.kernel.wavenumbers / (2 * np.pi)
    scan = Scan.at_phases(turns, cycles[None])
    return replace(
        scan, detuning=np.where(scan.detuning == 0, -LEAST_DETUNING * turns, scan.detuning)
    )


def scanned(harmonic: Harmonic, cycles: RealArray, accuracy: float) -> list[Array]:
    """`Harmonic.solve` at these lags, but with no currents if the harmonic is evanescent.

    Between two Wood anomalies the solution is analytic but for poles, which are the screen's
    surface waves. So the interpolant is rational. It is fitted to the screen's currents too, in
    which a surface wave shows even if the element hardly feels it.
    """
    if not harmonic.kernel.oscillation:
        place = np.arcsinh(2 * np.pi * wrap(cycles) / harmonic.kernel.highest)
        return _along_arc(harmonic, wrap(cycles)[:, None] * SIDES, place, accuracy)
    scan = phasing(harmonic, cycles)
    first, place = (part[0] for part in arcs(scan))
    groups = [np.flatnonzero(on) for on in (first, ~first) if on.any()]
    parts = [_along_arc(harmonic, scan.detuning[0, on], place[on], accuracy) for on in groups]
    order = np.argsort(np.concatenate(groups))
    return (
        parts[0]
        if len(parts) == 1
        else [np.concatenate(both)[order] for both in zip(*parts, strict=True)]
    )


def _along_arc(
    harmonic: Harmonic, detuning: RealArray, place: RealArray, accuracy: float
) -> list[Array]:
    places, first, inverse = np.unique(place, return_index=True, return_inverse=True)

    def solved(some: RealArray) -> list[Array]:
        values = harmonic.solve(detuning[first[np.searchsorted(places, some)]])
        # As one column each, they are accurate against their largest entry.
        return [
            part.reshape(len(some), -1, 1)
            for part in values[: 2 if harmonic.kernel.oscillation else 1]
        ]

    values = interpolant(solved, places, accuracy)(places)
    return [part.reshape(len(places), -1, harmonic.terms)[inverse] for part in values]


def elevation_arcs(
    d: float, pitch: float, elevation0: RealArray, phi0: RealArray
) -> Iterator[tuple[Array, RealArray]]:
    """The elevations between each two anomalies, with an angle in which the solution is analytic.

    The arcs also end where a harmonic starts to propagate. Elevations on an end are in none.
    """
    sines = 1 - np.arange(math.floor(2 * pitch) + 1) / pitch
    ends = np.concatenate(
        [
            np.degrees(np.arcsin(np.maximum(sines, -1))),
            *(wood_elevations(d, pitch, phi) for phi in phi0.tolist()),
        ]
    )
    for low, high in pairwise(np.unique([ends, -ends]).tolist()):
        arc = np.flatnonzero((elevation0 > low + ON_END) & (elevation0 < high - ON_END))
        if len(arc) >= SHORTEST_ARC:
            yield arc, np.arcsin(np.sqrt((elevation0[arc] - low) / (high - low)))


def by_column(harmonic: Harmonic, reach: int) -> ComplexArray:
    """An evanescent harmonic's impedance to each of the columns -reach to reach, by a DFT."""
    lags, columns = wrap(np.arange(2 * reach + 1) / (2 * reach + 1)), np.arange(-reach, reach + 1)
    values = harmonic.solve(lags[:, None] * SIDES)[0]
    return np.tensordot(turn(2 * np.pi * np.outer(columns, lags)) / len(lags), values, 1)


@dataclass(frozen=True)
class ColumnSeries:
    """`by_column` as a polynomial in |w|, summed over the harmonics that it serves."""

    weights: RealArray
    """(elevations, 2, nodes): for the harmonics with w > 0, and for those with w < 0."""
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
            radius = math.exp(math.acosh((middle - 1) / half))
            count = 1 + chebyshev.points_for_wave(half * size, decay, radius)
            if count < len(distinct):
                nodes, transform = chebyshev.roots(count)
                return middle + half * nodes, chebyshev.lagrange((w - middle) / half, transform)
        return distinct, np.eye(len(distinct))[inverse]

    def at(self, elevation: int) -> ComplexArray:
        upwards, downwards = np.tensordot(self.weights[elevation], self.values, 1)
        return np.asarray(upwards + reciprocal(downwards))
