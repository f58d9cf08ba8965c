"""The coupling between dipoles on one axis, in free space.

Averaged round the wires, exp(-j beta R) / R is the integral of

    J0^2(rho sqrt(g^2 + beta^2)) exp(-g s)   over g = j beta + x, x > 0,

where s is the distance along the axis. That splits into a factor for each dipole, and makes an
infinite column a geometric series. The trapezoid rule in log x sums it.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from ..._model.constants import BETA, ETA
from ..._numerics.arrays import ComplexArray, RealArray
from .isolated import Dipole


@dataclass(frozen=True)
class Column:
    """Impedances between Legendre terms, as `isolated.Response` defines them."""

    pitch: float
    exponents: ComplexArray
    """g, (nodes,)"""
    weights: ComplexArray
    """For the next dipole."""
    factors: ComplexArray
    """(nodes, moments): int P_k(x) exp(g L (x - 1) / 2) dx"""

    @classmethod
    @lru_cache(maxsize=64)
    def of(cls, dipole: Dipole, pitch: float, moments: int, decay: float) -> "Column":
        length, ends = dipole.length, pitch - dipole.length
        # Off the real axis J0^2 grows against the decay, which narrows the usable strip.
        strip = 0.8 * min(math.atan(ends / (2 * dipole.radius)), math.pi / 2)
        step = 2 * math.pi * strip / (decay + 3)
        x = np.exp(np.arange(-decay - 3, math.log((decay + 6) / ends), step))
        g, across = 1j * BETA + x, x * (x + 2j * BETA)
        weights = 1j * ETA / (4 * np.pi * BETA) * length**2 * step * x * across * np.exp(-g * ends)
        weights *= special.jv(0, dipole.radius * np.sqrt(across)) ** 2
        k, half = np.arange(moments), g[:, None] * (length / 2)
        scaled = special.ive(k + 0.5, half) * np.exp(-1j * half.imag)
        return cls(pitch, g, weights, np.sqrt((2 * k + 1) * np.pi / half) * scaled)

    def _summed(self, series: ComplexArray) -> ComplexArray:
        """On a dipole from those below it: (..., nodes) -> (..., moments, moments)."""
        flipped = self.factors * (-1) ** np.arange(self.factors.shape[1])
        return np.asarray((flipped.T * (series * self.weights)[..., None, :]) @ self.factors)

    def mutual(self, rows: int) -> ComplexArray:
        """On a dipole from the one that is 1, 2, ... rows - 1 below it."""
        return self._summed(np.exp(-np.outer(np.arange(rows - 1) * self.pitch, self.exponents)))

    def infinite(self, sine: RealArray) -> ComplexArray:
        """On a dipole from all others, phased for each elevation's sine."""
        below, above = (
            self._summed(np.exp(lead) / -np.expm1(lead - self.pitch * self.exponents))
            for lead in np.multiply.outer([1j, -1j], BETA * self.pitch * sine[:, None])
        )
        return below + above.swapaxes(1, 2)
