"""The lattice's tails for H0^(2), under the Sommerfeld integral on its path of steepest descent:

    T(sigma) = (1/pi) int 2j / sqrt(u^2 + 2j) exp(j k (sigma x c - y s)) z^(M+1) / (1 - z) du,

where c = 1 - j u^2, s = u sqrt(u^2 + 2j) and z = alpha^sigma exp(-j k d c).

They are summed on the nodes v = n h, with u = A sinh(v / A). That map keeps the nodes few however
small k d is. Near a Wood anomaly the poles z = 1, at v = +-v_p, close in on the path. Integrating
the sinc interpolant of the rest of the integrand against that pair of poles multiplies node n's
weight by 1 - (-1)^n exp(j pi v_p / h), and changes nothing else. Then only the node v = 0 has an
unbounded weight, and its term is the grazing wave exp(j k sigma x). So G is a regular part,
computed here, plus the sum over sigma of

    exp(j k sigma x) / grazing_inverse(sigma),

which has rank two and becomes two more unknowns of the system.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._numerics.arrays import ComplexArray, RealArray, turn
from ..kernels import Kernel
from .floquet import SIDES
from .lattice import Lattice

STRETCH = 3.0
"""A. With this, the map narrows the integrand's strip of analyticity by only a twentieth."""


@dataclass(frozen=True)
class PropagatingLattice(Lattice):
    sides = SIDES

    @property
    def _least_images(self) -> int:
        """The tails' integrand grows by exp(k height^2 / 4 M d) before it decays, and then
        cancels. This keeps the growth below 3000."""
        heights = max(1.2, self.height * self.band.highest / (10 * np.pi))
        return max(1, math.ceil(self.height * heights / self.d))

    @cached_property
    def _step(self) -> float:
        """h, from the bandwidth of the integrand's Gaussian and from its branch point 1 - j."""
        k = self.band.highest
        bandwidth = math.sqrt(4 * self.decay * k * (self.images + self.overhang + 2) * self.d)
        return math.pi / (max(bandwidth, 1.05 * self.decay) + 1.5 * k * self.height)

    @cached_property
    def _nodes(self) -> RealArray:
        """u >= 0. Each stands for the pair +-u."""
        nearest = self._clear * self.d
        peak = self.height / (2 * nearest)
        end = peak + math.sqrt(self.decay / (self.band.lowest * nearest) + peak**2)
        step = self._step / STRETCH
        count = math.ceil(math.asinh(end / STRETCH) / step)
        return np.asarray(STRETCH * np.sinh(np.arange(count) * step))

    @cached_property
    def exponents(self) -> tuple[ComplexArray, ComplexArray]:
        u = self._nodes
        return 1j + u**2, -1j * u * np.sqrt(u**2 + 2j)

    def turns(self, kernel: Kernel) -> RealArray:
        return kernel.wavenumbers * (self.d / (2 * np.pi))

    def _pole(self, kernel: Kernel, detuning: RealArray) -> ComplexArray:
        """u_p, in the upper half plane: u_p^2 = -j detuning / turns."""
        size = np.sqrt(np.abs(detuning) / (2 * self.turns(kernel)[:, None, None]))
        return np.asarray(size * (1j - np.sign(detuning)))

    def grazing_inverse(self, kernel: Kernel, detuning: RealArray) -> ComplexArray:
        """It tends to k d gamma / 2 at the anomaly."""
        span = kernel.wavenumbers[:, None, None] * self.d
        return np.asarray(self._pole(kernel, detuning) * (span / (1j - 1)))

    def tail_weights(self, kernel: Kernel, detuning: RealArray) -> ComplexArray:
        u, span = self._nodes, kernel.wavenumbers[:, None, None] * self.d
        pole = self._pole(kernel, detuning) / STRETCH
        mapped = np.arcsinh(pole)
        x = 1j * np.pi * STRETCH / self._step * mapped
        miss = np.expm1(x)
        phase = turn(-2 * np.pi * (self.images + 1) * detuning)

        damping = span[..., None] * u**2
        gap = np.expm1(-2j * np.pi * detuning)[..., None] * -np.exp(-damping)
        gap -= np.expm1(-damping)  # 1 - z
        gap[..., 0] = 1
        size = 2j * self._step / np.pi * np.sqrt((1 + (u / STRETCH) ** 2) / (u**2 + 2j))
        tails = size * np.exp(-(self.images + 1) * damping) / gap
        tails[..., ::2] *= (-miss * phase)[..., None]
        tails[..., 1::2] *= ((2 + miss) * phase)[..., None]

        # The weight of u = 0 is (1 + drift) (exp(x) - 1) / (x grazing_inverse). This takes
        # 1 / grazing_inverse from it without cancelling, and halves it: u = 0 is its own pair.
        ratio = np.divide(mapped, pole, out=np.ones_like(pole), where=pole != 0)
        lag = -2j * np.pi * (self.images + 0.5) * detuning
        drift = np.expm1(lag + np.log(ratio / np.sinc(detuning)))
        safe = np.where(x == 0, 1, x)
        series = 1 / 2 + x * (1 / 6 + x * (1 / 24 + x * (1 / 120 + x * (1 / 720 + x / 5040))))
        rest = np.where(np.abs(x) < 0.02, series, (miss - safe) / safe**2)
        scale = (1j - 1) * 0.5j * np.pi / (self._step * span)
        tails[..., 0] = scale * ratio * (rest + drift * (1 / safe + rest))
        return np.asarray(tails)
