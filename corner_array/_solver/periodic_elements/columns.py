"""The free-space coupling of an element to the rest of its own column and to the columns beside it.

A sum over harmonics along z converges slowly, or not at all, for these. So they are summed in
space. Far along a column, the reaction is exp(-j beta n pitch) / n times a smooth function of
1 / n. That function is replaced by a polynomial, and each of its powers sums to a Lerch function.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.polynomial import polyvander
from scipy import special

from ..._model.constants import BETA, ETA
from ..._numerics import chebyshev
from ..._numerics.arrays import Array, ComplexArray, RealArray, turn
from ..elements.terms import Terms

TAIL_RATE = math.log(4)
"""The polynomial's error falls by this for each term, from two of the element's sizes away."""

LOG_STEP = 0.25
_T = np.exp(np.arange(-75, 4.5, LOG_STEP))
"""The trapezoid rule in log t, good to 1e-12 for phases down to 1e-20."""


def lerch_sums(cycles: RealArray, first: int, count: int) -> ComplexArray:
    """The sum from n = first of exp(-2 pi j cycles n) (first / n)^(i + 1), for each i < count."""
    phase, i = -2j * np.pi * cycles[..., None], np.arange(count)
    weights = LOG_STEP * np.exp(np.outer(np.log(_T), i + 1) - _T[:, None] - special.gammaln(i + 1))
    return np.asarray(np.exp(first * phase) * (-1 / np.expm1(phase - _T / first) @ weights))


@dataclass(frozen=True)
class NearColumns:
    """Impedances between the terms of the element and of its copies in columns -M to M."""

    level: ComplexArray
    """(columns, terms, terms): for the copies in the element's own row."""
    above: ComplexArray
    """(rows, columns, terms, terms), less the phase of the distance along z. The first rows are
    1, 2 and so on, and the rest are the coefficients of `lerch_sums`."""
    first: int
    """The row at which the tail starts."""

    @classmethod
    def of(cls, terms: Terms, d: float, pitch: float, beside: int, decay: float) -> "NearColumns":
        width, depth, height = np.ptp(terms.ends.reshape(-1, 3), axis=0)
        across = math.hypot(beside * d + width, depth)
        first = math.ceil(max(2 * math.hypot(across, height), BETA * across**2 / 2) / pitch)
        u = (chebyshev.roots(math.ceil(decay / TAIL_RATE))[0] + 1) / 2
        z = pitch * np.concatenate([np.arange(1, first), first / u])
        x = d * np.arange(-beside, beside + 1)

        def impedances(x: RealArray, z: Array) -> ComplexArray:
            offsets = np.stack(np.broadcast_arrays(x, 0.0, z), axis=-1)
            return np.asarray(1j * ETA * BETA * terms.reaction(offsets, np.array([BETA]))[0])

        above = impedances(x, z[:, None]) * turn(BETA * z)[:, None, None, None]
        tail = above[first - 1 :].reshape(len(u), -1)
        tail[:] = np.linalg.solve(polyvander(u, len(u) - 1) * u[:, None], tail)
        level = np.zeros(above.shape[1:], complex)
        if beside:
            level[beside + 1 :] = impedances(x[beside + 1 :], np.zeros(1))
        return cls(
            level + reciprocal(level),
            np.concatenate([above[: first - 1], tail.reshape(-1, *level.shape)]),
            first,
        )

    def summed(self, detuning: RealArray) -> ComplexArray:
        """Of each whole column, given pitch (1 + sin e0) and pitch (1 - sin e0), wrapped."""
        near = turn(-2 * np.pi * np.outer(detuning, np.arange(1, self.first)))
        far = lerch_sums(detuning, self.first, len(self.above) - self.first + 1)
        above, below = np.tensordot(np.hstack([near, far]), self.above, 1)
        return np.asarray(self.level + above + reciprocal(below))


def reciprocal(columns: ComplexArray) -> ComplexArray:
    """The impedances to the copies on the opposite side."""
    return columns[::-1].swapaxes(1, 2)
