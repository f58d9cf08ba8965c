"""The groove, and points in its plane. A point (x, y) is the complex number x + jy."""

import math
from dataclasses import dataclass

import numpy as np

from .numerics.arrays import Array, ComplexArray, RealArray


@dataclass(frozen=True)
class Groove:
    """One V-groove of angle psi and width d, with its vertex at the origin."""

    psi: float
    d: float

    @property
    def face_length(self) -> float:
        """a = d / (2 sin(psi/2))."""
        return self.d / (2 * math.sin(math.radians(self.psi / 2)))

    @property
    def depth(self) -> float:
        """(d/2) cot(psi/2), exactly 0 for the flat screen."""
        return self.d / 2 * math.tan(math.radians(90 - self.psi / 2))

    @property
    def ridge(self) -> complex:
        """The upper end of the right face."""
        return complex(self.d / 2, self.depth)

    def clearance(self, b: RealArray) -> RealArray:
        """The distance from a wire's axis at (0, b) to the metal."""
        foot = np.clip(b * self.depth / self.face_length**2, 0, 1)
        return np.asarray(np.abs(1j * b - foot * self.ridge))

    def surface(self, x: RealArray) -> RealArray:
        """The height of the periodic screen at x."""
        return np.abs(x - self.d * np.round(x / self.d)) * (2 * self.depth / self.d)


@dataclass(frozen=True)
class Points:
    """Points given as anchor + offset, both of shape (points,).

    Matching points crowd to within 1e-14 of a corner. With that corner as their anchor, their
    distances to the faces that meet there keep all their digits.
    """

    anchor: ComplexArray
    offset: ComplexArray

    @classmethod
    def at(cls, positions: Array) -> "Points":
        return cls(np.zeros(len(positions), complex), np.asarray(positions, complex))

    @property
    def positions(self) -> ComplexArray:
        return self.anchor + self.offset

    def __len__(self) -> int:
        return len(self.anchor)

    def __getitem__(self, index: slice | Array) -> "Points":
        return Points(self.anchor[index], self.offset[index])

    def __add__(self, other: "Points") -> "Points":
        """These points, followed by the others."""
        return Points(
            np.concatenate([self.anchor, other.anchor]), np.concatenate([self.offset, other.offset])
        )

    def mirrored(self) -> "Points":
        """x -> -x."""
        return Points(-self.anchor.conj(), -self.offset.conj())

    def shifted(self, shifts: Array) -> "Points":
        """One copy of the points for each shift along x, copy after copy."""
        offset = self.offset[None].repeat(len(shifts), axis=0)
        return Points((self.anchor + shifts[:, None]).ravel(), offset.ravel())
