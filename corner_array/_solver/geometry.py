"""The groove, and points in its plane. A point (x, y) is the complex number x + jy."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .numerics.arrays import Array, ComplexArray, RealArray

Segment = tuple[complex, complex]
"""A straight face, from its start to its end."""


def distance_to(faces: Sequence[Segment], points: Array) -> RealArray:
    """From each point to the nearest face."""
    start, end = np.array(faces, complex).T
    along = (points[..., None] - start) / (end - start)
    return np.asarray(np.abs((along - np.clip(along.real, 0, 1)) * (end - start)).min(axis=-1))


@dataclass(frozen=True)
class Groove:
    """One symmetric groove: a line of straight faces, and a fence along +y on each ridge."""

    corners: tuple[complex, ...]
    """Of the right half, from the origin to the ridge."""
    fence: float = 0

    @classmethod
    def folded(cls, psi: float, d: float, base: float = 0, fence: float = 0) -> "Groove":
        """A floor of width `base` between two faces that open at the angle psi."""
        ridge = complex(d / 2, (d - base) / 2 * math.tan(math.radians(90 - psi / 2)))
        return cls((0j, complex(base / 2), ridge) if base else (0j, ridge), float(fence))

    def scaled(self, factor: float) -> "Groove":
        corners = tuple(complex(corner * factor) for corner in self.corners)
        return Groove(corners, float(self.fence * factor))

    @property
    def ridge(self) -> complex:
        """The end of the right half, where its fence stands."""
        return self.corners[-1]

    @property
    def d(self) -> float:
        return 2 * self.ridge.real

    @property
    def depth(self) -> float:
        """The ridge's height over the origin."""
        return self.ridge.imag

    @property
    def faces(self) -> tuple[Segment, ...]:
        """Of the right half, from the origin outwards and then up the fence."""
        tip = (self.ridge + 1j * self.fence,) if self.fence else ()
        return tuple(pairwise(self.corners + tip))

    @property
    def psi(self) -> float:
        return round(2 * math.degrees(math.atan2(self.ridge.real, self.depth)), 12)

    @property
    def face_length(self) -> float:
        return abs(self.ridge)

    def clearance(self, b: RealArray) -> RealArray:
        """The distance from a wire's axis at (0, b) to the metal."""
        return distance_to(self.faces, np.asarray(1j * b))

    def surface(self, x: RealArray) -> RealArray:
        """The height of the periodic screen at x, fences aside."""
        corners = np.array(self.corners)
        inside = np.abs(x - self.d * np.round(x / self.d))
        return np.asarray(np.interp(inside, corners.real, corners.imag))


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
