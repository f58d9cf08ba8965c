"""The dipoles of one finite array over a band. Lengths are in wavelengths."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._model.constants import BETA
from ..._numerics.arrays import Array, RealArray
from ..wire.isolated import Dipole
from ..wire.precision import Precision
from .branches import TabulatedScreen

MOST_TERMS = 6000
TERMS_GROWTH = 1.15
"""The cap on the Legendre terms of one half at step 0, which bounds memory, and its growth."""


@dataclass(frozen=True)
class DipoleArray:
    """One antenna at the frequencies of a band."""

    screen: TabulatedScreen
    rows: int
    d: tuple[float, ...]
    pitch: tuple[float, ...]
    dipoles: tuple[Dipole, ...]

    @property
    def ports(self) -> int:
        return self.screen.cells * self.rows

    @cached_property
    def k(self) -> RealArray:
        """beta d, of shape (batch, 1) like the next two."""
        return np.array([[BETA * d] for d in self.d])

    @cached_property
    def length(self) -> RealArray:
        return np.array([[dipole.length] for dipole in self.dipoles])

    @cached_property
    def radius(self) -> RealArray:
        return np.array([[dipole.radius] for dipole in self.dipoles])

    @cached_property
    def z(self) -> RealArray:
        """Of each row's centre: (batch, rows)."""
        return np.outer(self.pitch, np.arange(self.rows) - (self.rows - 1) / 2)

    @cached_property
    def height(self) -> RealArray:
        """From the lowest end to the highest: (batch, 1)."""
        return self.length + 2 * self.z[:, -1:]

    def needed_orders(self, precision: Precision) -> Array:
        """The Legendre terms that couple. By symmetry, a single row has no odd ones."""
        length, path = self.dipoles[0].length, self.screen.apart - 2 * self.screen.radius
        ends = self.pitch[0] / length - 1 if self.rows > 1 else math.inf
        longest = float(self.length.max())
        count = precision.moments(longest, longest * path * self.d[0] / length, longest * ends)
        return np.arange(0, count, 1 if self.rows > 1 else 2)

    def orders(self, precision: Precision) -> Array:
        """As many of them as fit."""
        most = (
            MOST_TERMS * TERMS_GROWTH**precision.step / ((self.screen.cells + 1) // 2 * self.rows)
        )
        return self.needed_orders(precision)[: math.ceil(most)]
