"""The groove, and points in its plane. A point (x, y) is the complex number x + jy."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from .._numerics.arrays import Array, ComplexArray, RealArray, joined

Segment = tuple[complex, complex]
"""A straight face, from its start to its end."""

UNSEEN = 1e-14
"""Of a groove's extent: a corner this near to a straight line is on it, but for rounding."""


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
        ends = pairwise((*self.corners, self.ridge + 1j * self.fence))
        return tuple((start, end) for start, end in ends if start != end)

    @cached_property
    def straightened(self) -> "Groove":
        """The same metal, without corners that do not turn or faces that are lost in rounding."""
        kept, unseen = [self.corners[0]], UNSEEN * self.extent
        for corner, after in pairwise(self.corners[1:]):
            if distance_to([(kept[-1], after)], np.array(corner)) > unseen:
                kept.append(corner)
        return Groove((*kept, self.ridge), self.fence if self.fence > unseen else 0)

    @property
    def top(self) -> float:
        """The highest y of the metal."""
        return max(0, *(end.imag for _, end in self.faces))

    @property
    def bottom(self) -> float:
        """The lowest y of the metal, which is 0 or less."""
        return min(corner.imag for corner in self.corners)

    @property
    def extent(self) -> float:
        """From the origin to the furthest metal."""
        return max(abs(end) for _, end in self.faces)

    @property
    def longest_face(self) -> float:
        return max(abs(end - start) for start, end in self.faces)

    def radius(self, cells: int, b: float) -> float:
        """Of a circle about the middle of so many grooves, that holds them and their wires."""
        return math.hypot(cells * self.d / 2, max(b, self.top, -self.bottom))

    def clearance(self, b: RealArray) -> RealArray:
        """The distance from a wire's axis at (0, b) to the metal."""
        return distance_to(self.straightened.faces, np.asarray(1j * b))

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

    @classmethod
    def joined(cls, parts: Sequence["Points"]) -> "Points":
        return cls(joined([part.anchor for part in parts]), joined([part.offset for part in parts]))

    @property
    def positions(self) -> ComplexArray:
        return self.anchor + self.offset

    def __len__(self) -> int:
        return len(self.anchor)

    def __getitem__(self, index: slice | Array) -> "Points":
        return Points(self.anchor[index], self.offset[index])

    def __add__(self, other: "Points") -> "Points":
        """These points, followed by the others."""
        return Points.joined([self, other])

    def mirrored(self) -> "Points":
        """x -> -x."""
        return Points(-self.anchor.conj(), -self.offset.conj())

    def shifted(self, shifts: Array) -> "Points":
        """One copy of the points for each shift along x, copy after copy."""
        offset = self.offset[None].repeat(len(shifts), axis=0)
        return Points((self.anchor + shifts[:, None]).ravel(), offset.ravel())
