"""The lattice's tails for K0. They have no anomaly, so the trapezoid rule sums them:

    T(sigma) = int from 0 of exp(sigma tau x cosh t) cos(tau y sinh t) z^(M+1) / (1 - z) dt,

where z = alpha^sigma exp(-tau d cosh t). The detuning is sigma times the lag in cycles.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._numerics.arrays import ComplexArray, RealArray
from ..kernels import Kernel
from .lattice import Lattice

STRIP = 0.7
"""With M d >= 1.2 height, the integrand decays for |Im t| < 0.87. This leaves a margin."""


@dataclass(frozen=True)
class EvanescentLattice(Lattice):
    sides = np.empty(0)

    @property
    def _range(self) -> float:
        """The number of periods over which the field dies out."""
        return self.decay / (self.band.lowest * self.d)

    @property
    def _least_images(self) -> int:
        return max(1, math.ceil(min(1.2 * self.height / self.d, self._range)))

    @property
    def _step(self) -> float:
        return 2 * np.pi * STRIP / self.decay

    @cached_property
    def _nodes(self) -> RealArray:
        if self._clear >= self._range:
            return np.empty(0)
        return np.arange(0, math.acosh(1 + self._range / self._clear), self._step)

    @cached_property
    def exponents(self) -> tuple[ComplexArray, ComplexArray]:
        return np.cosh(self._nodes) + 0j, 1j * np.sinh(self._nodes)

    def turns(self, kernel: Kernel) -> RealArray:
        return np.zeros(len(kernel))

    def grazing_inverse(self, kernel: Kernel, detuning: RealArray) -> ComplexArray:
        return np.empty((*detuning.shape[:2], 0), complex)

    def tail_weights(self, kernel: Kernel, detuning: RealArray) -> ComplexArray:
        damping = kernel.wavenumbers[:, None, None, None] * self.d * np.cosh(self._nodes)
        log = -2j * np.pi * detuning[..., None] - damping
        share = self._step / np.where(self._nodes == 0, 4, 2)
        return np.asarray(share * np.exp((self.images + 1) * log) / -np.expm1(log))
