"""The periodic Green's function G, as weights (of the scan angle) times fixed terms.

With alpha = exp(-2 pi j cycles) from one groove to the next, and K the kernel,

    G = sum over |m| <= M of alpha^m K(|(x - m d, y)|)  +  T(+1)  +  T(-1).

The tails T are geometric series under an integral over plane waves, whose nodes give terms

    exp(k (sigma across x +- up y)).

Those split into a factor for the target and one for the source. `propagating` and `evanescent`
have the integral for each kernel.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from ..._numerics.arrays import ComplexArray, RealArray, turn
from ..kernels import Kernel


@dataclass(frozen=True)
class Lattice(ABC):
    """The split of G for a period d, between points in |x| <= d/2 up to `height` apart in y."""

    band: Kernel
    """It serves every wavenumber from this batch's lowest to its highest."""
    d: float
    height: float
    decay: float
    """The tails' step and range are set for an error of exp(-decay)."""
    overhang: int = 0
    """The periods by which two points may be further than d apart in x."""

    sides: ClassVar[RealArray]
    """sigma of each wave that can graze the screen. The weights leave those waves out of G."""

    @property
    @abstractmethod
    def _least_images(self) -> int:
        """The periods that must lie between any point and the tails' nearest source."""

    @cached_property
    def _clear(self) -> int:
        """The periods that do."""
        return max(self._least_images, self.overhang)

    @cached_property
    def images(self) -> int:
        """M"""
        return self._clear + self.overhang

    @property
    @abstractmethod
    def exponents(self) -> tuple[ComplexArray, ComplexArray]:
        """`across` and `up`, each of shape (nodes,)."""

    @abstractmethod
    def tail_weights(self, kernel: Kernel, detuning: RealArray) -> ComplexArray:
        """Shape (batch, angles, 2, nodes), for detunings of shape (batch, angles, 2)."""

    @abstractmethod
    def turns(self, kernel: Kernel) -> RealArray:
        """Each wavenumber's period in wavelengths: its detuning at broadside."""

    @abstractmethod
    def grazing_inverse(self, kernel: Kernel, detuning: RealArray) -> ComplexArray:
        """One over the weight of each grazing wave in G, of shape (batch, angles, sides)."""

    @property
    def rank(self) -> int:
        """The terms of the tails: one for each side, node and sign."""
        return 4 * len(self.exponents[0])

    @property
    def reach(self) -> float:
        """The longest distance in any term."""
        return float(np.hypot((self.images + 1 + self.overhang) * self.d, self.height))

    @cached_property
    def shifts(self) -> RealArray:
        """m d of the near images, with m = -1, 0, 1 first."""
        far = np.arange(2, self.images + 1)
        return np.asarray(np.concatenate([[-1, 0, 1], -far, far]) * self.d)

    def near_weights(self, kernel: Kernel, detuning: RealArray) -> ComplexArray:
        """alpha^m: (batch, angles, images)."""
        cycles = detuning[..., :1] - np.fmod(self.turns(kernel), 1)[:, None, None]
        return turn(cycles * (-2 * np.pi * np.round(self.shifts / self.d)))

    def weights(self, kernel: Kernel, detuning: RealArray) -> tuple[ComplexArray, ComplexArray]:
        """Of the near images, (batch, angles, images), and of the tails, (..., rank)."""
        near, tails = self.near_weights(kernel, detuning), self.tail_weights(kernel, detuning)
        return near, tails.repeat(2, axis=-1).reshape(*near.shape[:2], self.rank)

    def waves(self, kernel: Kernel, positions: ComplexArray) -> ComplexArray:
        """The targets' factors, (batch, rank, points). A source's are those at -position.

        `positions` has the shape (points,) or (batch, points).
        """
        scaled = (kernel.wavenumbers[:, None] * positions)[:, None]
        across, up = (part[:, None] for part in self.exponents)
        x, y = np.exp(across * scaled.real), np.exp(up * scaled.imag)
        waves = np.stack([x, 1 / x], axis=1)[:, :, :, None] * np.stack([y, 1 / y], axis=2)[:, None]
        return np.asarray(waves.reshape(len(kernel), self.rank, positions.shape[-1]))

    def grazing_waves(self, kernel: Kernel, positions: ComplexArray) -> ComplexArray:
        """exp(j k sigma x), of shape (batch, points, sides)."""
        return turn(np.multiply.outer(kernel.wavenumbers, positions.real[:, None] * self.sides))
