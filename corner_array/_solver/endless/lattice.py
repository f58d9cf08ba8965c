"""The periodic Green's function G, as weights (of the scan angle) times fixed terms.

With alpha = exp(-j beta d sin phi0),

    G = sum over |m| <= M of alpha^m H0(beta |(x - m d, y)|)  +  T(+1)  +  T(-1),
    T(sigma) = (1/pi) int 2j / sqrt(u^2 + 2j) exp(j beta (sigma x c - y s)) z^(M+1) / (1 - z) du,

where c = 1 - j u^2, s = u sqrt(u^2 + 2j) and z = alpha^sigma exp(-j beta d c). The tails T are
geometric series under the Sommerfeld integral, on its path of steepest descent.

They are summed on the nodes u = n h. Near a Wood anomaly the poles z = 1, at u = +-u_p, close in
on the path. Integrating the sinc interpolant of the rest of the integrand against that pair of
poles multiplies node n's weight by 1 - (-1)^n exp(j pi u_p / h), and changes nothing else. Then
only the node u = 0 has an unbounded weight, and its term is the grazing wave exp(j beta sigma x).
So G is a regular part, computed here, plus the sum over sigma of

    exp(j beta sigma x) / grazing_inverse(sigma),

which has rank two and becomes two more unknowns of the system.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..numerics.arrays import ComplexArray, RealArray, hankel
from ..units import BETA
from .floquet import SIDES


def _pole(d: float, detuning: RealArray) -> ComplexArray:
    """u_p, in the upper half plane: u_p^2 = -j detuning / d."""
    return np.asarray(np.sqrt(np.abs(detuning) / (2 * d)) * (1j - np.sign(detuning)))


def grazing_inverse(d: float, detuning: RealArray) -> ComplexArray:
    """One over the weight of a grazing wave in G. It tends to beta d gamma / 2 at the anomaly."""
    return _pole(d, detuning) * (BETA * d / (1j - 1))


@dataclass(frozen=True)
class Lattice:
    """The split of G for a period d, for targets and sources in |x| <= d/2 and 0 <= y <= height."""

    d: float
    height: float
    decay: float
    """The tails' step and range are set for an error of exp(-decay)."""

    @cached_property
    def images(self) -> int:
        """M. The tails' integrand grows by exp(beta height^2 / 4 M d) before it decays, and then
        cancels. This keeps the growth below 3000."""
        return max(1, math.ceil(self.height * max(1.2, self.height / 5) / self.d))

    @cached_property
    def step(self) -> float:
        """h, from the bandwidth of the integrand's Gaussian and from its branch point 1 - j."""
        bandwidth = math.sqrt(4 * self.decay * BETA * (self.images + 2) * self.d)
        return math.pi / (max(bandwidth, self.decay) + 1.5 * BETA * self.height)

    @cached_property
    def nodes(self) -> RealArray:
        """u >= 0. Each stands for the pair +-u."""
        nearest = self.images * self.d
        peak = self.height / (2 * nearest)
        end = peak + math.sqrt(self.decay / (BETA * nearest) + peak**2)
        return np.arange(math.ceil(end / self.step)) * self.step

    @property
    def terms(self) -> int:
        return len(self.shifts) + 2 * len(self.nodes)

    @cached_property
    def shifts(self) -> RealArray:
        """m d of the near images, with m = -1, 0, 1 first."""
        far = np.arange(2, self.images + 1)
        return np.asarray(np.concatenate([[-1, 0, 1], -far, far]) * self.d)

    def weights(self, detuning: RealArray) -> ComplexArray:
        """The weights of the near images and of the two tails' nodes, of shape (angles, terms)."""
        d, u = self.d, self.nodes
        m = np.round(self.shifts / d)
        near = np.exp(-2j * np.pi * (detuning[:, :1] - math.remainder(d, 1)) * m)

        cycles = detuning[..., None]
        pole = _pole(d, cycles)
        miss = np.expm1(1j * np.pi / self.step * pole)
        correction = np.where(np.arange(len(u)) % 2, 2 + miss, -miss)
        turn, damping = np.expm1(-2j * np.pi * cycles), BETA * d * u**2
        gap = -np.expm1(-damping) - turn * np.exp(-damping)  # 1 - z
        size = 2j * self.step / np.pi / np.sqrt(u**2 + 2j) * np.exp(-(self.images + 1) * damping)
        phase = np.exp(-2j * np.pi * (self.images + 1) * cycles)
        gap[..., 0] = 1
        tails = correction * phase * size / gap
        tails[..., 0] = self._central_weight(detuning) / 2  # u = 0 is its own pair
        return np.concatenate([near, tails.reshape(len(detuning), -1)], axis=1)

    def _central_weight(self, detuning: RealArray) -> ComplexArray:
        """The weight of u = 0 less 1 / grazing_inverse, in a form that does not cancel.

        With x = j pi u_p / h, that weight is (1 + drift) (exp(x) - 1) / (x grazing_inverse).
        """
        x = 1j * np.pi / self.step * _pole(self.d, detuning)
        drift = np.expm1(-2j * np.pi * (self.images + 0.5) * detuning - np.log(np.sinc(detuning)))
        safe = np.where(x == 0, 1, x)
        series = 1 / 2 + x * (1 / 6 + x * (1 / 24 + x * (1 / 120 + x * (1 / 720 + x / 5040))))
        rest = np.where(np.abs(x) < 0.02, series, (np.expm1(safe) - safe) / safe**2)
        scale = (1j - 1) * 1j * np.pi / (self.step * BETA * self.d)
        return np.asarray(scale * (rest + drift * (1 / safe + rest)))

    def paired_weights(self, detuning: RealArray) -> ComplexArray:
        """The weights for phi0, then those for -phi0. Shape (2 angles, terms)."""
        weights = self.weights(detuning)
        near, right = len(self.shifts), len(self.shifts) + len(self.nodes)
        mirrored = [weights[:, :near].conj(), weights[:, right:], weights[:, near:right]]
        return np.concatenate([weights, np.concatenate(mirrored, axis=1)])

    @cached_property
    def _exponents(self) -> tuple[ComplexArray, ComplexArray]:
        u = self.nodes[:, None]
        return BETA * (1j + u**2), -1j * BETA * u * np.sqrt(u**2 + 2j)

    def waves(self, positions: ComplexArray) -> ComplexArray:
        """exp(j beta (sigma x c -+ y s)), of shape (2 nodes, 2, points): side and node, sign."""
        across, up = self._exponents
        factors = np.empty((2, 2, len(across), len(positions)), complex)
        np.exp(across * positions.real, out=factors[0, 0])
        np.exp(up * positions.imag, out=factors[0, 1])
        np.reciprocal(factors[0], out=factors[1])
        waves = factors[:, 0, :, None] * factors[:, 1].swapaxes(0, 1)
        return waves.reshape(2 * len(across), 2, len(positions))

    def own_row(self) -> ComplexArray:
        """The terms of G at a wire from the other wires of its row."""
        distances = np.abs(self.shifts)
        near = np.where(distances > 0, hankel(BETA * np.where(distances > 0, distances, 1)), 0)
        return np.concatenate([near, np.full(2 * len(self.nodes), 2)])


def grazing_waves(positions: ComplexArray) -> ComplexArray:
    """exp(j beta sigma x), of shape (points, 2)."""
    return np.asarray(np.exp(1j * BETA * positions.real[:, None] * SIDES))
