"""The field of a unit line current in free space, for a batch of wavenumbers.

The basis and the screens take a kernel as a value. The axis of the wavenumbers, called `batch`,
leads every array. Wavenumbers are in radians for each unit of the geometry's lengths.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np
from scipy import special

from .._numerics import chebyshev
from .._numerics.arrays import Array, ComplexArray, RealArray, real_product

BAND_RATIO = 1.5
"""The wavenumbers of a band lie within this factor. They share a mesh at little loss."""

WIDE_RATIO = 6.0
FEW = 16
"""A few decaying fields, which need no interpolation, share a mesh over this wider factor."""

DECAYING_DEGREE = 14
"""K0 needs no more over any panel that has current: those are a few clearances long."""


@dataclass(frozen=True)
class Kernel(ABC):
    wavenumbers: RealArray

    scale: ClassVar[complex]
    """U is this times `function`."""

    @staticmethod
    @abstractmethod
    def function(argument: RealArray) -> Array:
        """Of wavenumber times distance."""

    @property
    @abstractmethod
    def oscillation(self) -> float:
        """The highest wavenumber at which a current in this field oscillates."""

    @abstractmethod
    def degree(self, half_length: float) -> int:
        """Of the polynomial that follows the kernel along a panel."""

    def __len__(self) -> int:
        return len(self.wavenumbers)

    def __getitem__(self, batch: slice | Array) -> Self:
        return replace(self, wavenumbers=self.wavenumbers[batch])

    def __call__(self, distance: RealArray) -> Array:
        """Shape (batch, *distance.shape)."""
        return self.function(np.multiply.outer(self.wavenumbers, distance))

    @property
    def lowest(self) -> float:
        return float(self.wavenumbers.min())

    @property
    def highest(self) -> float:
        return float(self.wavenumbers.max())

    def bands(self) -> Iterator[Array]:
        """The wavenumbers in groups of like wavenumber, each in rising order."""
        order = np.argsort(self.wavenumbers, kind="stable")
        ratio = BAND_RATIO if self.oscillation or len(self) > FEW else WIDE_RATIO
        position = np.log(self.wavenumbers[order] / self.lowest) / math.log(ratio)
        band = np.floor(position * (math.ceil(position[-1]) / (position[-1] + 1e-9)))
        return iter(np.split(order, np.flatnonzero(np.diff(band)) + 1))

    def skeleton(self, reach: float, decay: float) -> "Skeleton":
        """For fields at distances up to `reach`, with an error of exp(-decay).

        A field is analytic in the wavenumber but for a logarithm at 0, and grows off the real axis
        no faster than a wave over that distance.
        """
        middle, half = (self.highest + self.lowest) / 2, (self.highest - self.lowest) / 2
        if 1 < self.highest / self.lowest < 1.001 * BAND_RATIO and len(self) > 3:
            phase = half * reach if self.oscillation else 0
            count = chebyshev.points_for_wave(phase, decay, middle / half)
            if count < len(self):
                nodes, transform = chebyshev.roots(count)
                weights = chebyshev.lagrange((self.wavenumbers - middle) / half, transform)
                return Skeleton(replace(self, wavenumbers=middle + half * nodes), weights)
        distinct, inverse = np.unique(self.wavenumbers, return_inverse=True)
        return Skeleton(replace(self, wavenumbers=distinct), np.eye(len(distinct))[inverse])


@dataclass(frozen=True)
class Skeleton:
    """A few wavenumbers, from which a field at those of a whole batch is interpolated."""

    kernel: Kernel
    weights: RealArray
    """(batch, the few)"""

    def spread(self, values: Array) -> Array:
        """(the few, ...) -> (batch, ...)"""
        if self.weights.shape == (1, 1):
            return values
        flat = real_product(self.weights, values.reshape(len(values), -1))
        return flat.reshape(len(self.weights), *values.shape[1:])


@dataclass(frozen=True)
class Propagating(Kernel):
    """H0^(2)(k r)"""

    scale = 1

    @staticmethod
    def function(argument: RealArray) -> ComplexArray:
        """J0 and Y0 apart are seven times faster than scipy's hankel2."""
        values = np.empty(argument.shape, complex)
        special.j0(argument, out=values.real)
        np.negative(special.y0(argument), out=values.imag)
        return values

    @property
    def oscillation(self) -> float:
        return self.highest

    def degree(self, half_length: float) -> int:
        return math.ceil(self.highest * half_length)


@dataclass(frozen=True)
class Evanescent(Kernel):
    """K0(tau r), for the wavenumber -j tau. It is real, and H0^(2) is 2j / pi times it."""

    scale = 2j / math.pi

    @staticmethod
    def function(argument: RealArray) -> RealArray:
        return np.asarray(special.k0(argument))

    @property
    def oscillation(self) -> float:
        return 0

    def degree(self, half_length: float) -> int:
        return min(math.ceil(self.highest * half_length), DECAYING_DEGREE)
