"""The reflectors, in any one unit of length. Each is symmetric about x = 0 and z = 0."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .._numerics.arrays import RealArray
from .groove import Groove, Segment

SPACING_SLACK = 1.01
"""Rods may be this much further apart than was asked, so rounded sizes give the count meant."""

SAME_PLACE = 1e-9
"""Of the period: two grooves' rods this close are one."""


def vertices(cells: int, d: float) -> RealArray:
    """x of each groove's middle."""
    return (np.arange(cells) - (cells - 1) / 2) * d


def _mirrored(point: complex) -> complex:
    return -point.conjugate() + 0.0


@dataclass(frozen=True)
class Sheet:
    faces: tuple[Segment, ...]
    """All of them, fences too."""
    height: float

    @classmethod
    def of(cls, groove: Groove, cells: int, height: float, width: float | None = None) -> "Sheet":
        """A `width` must be over (cells - 1) d, so that the outer grooves keep their middles."""
        middles = vertices(cells, groove.d).tolist()
        outer = groove if width is None else _reaching(groove, width / 2 - middles[-1])
        faces: list[Segment] = []
        for cell, x in enumerate(middles):
            left = outer.faces if cell == 0 else pairwise(groove.corners)
            faces += [(x + _mirrored(p), x + _mirrored(q)) for p, q in left]
            faces += [(x + p, x + q) for p, q in (outer if cell == cells - 1 else groove).faces]
        return cls(tuple(faces), float(height))

    def scaled(self, factor: float) -> "Sheet":
        return Sheet(tuple((p * factor, q * factor) for p, q in self.faces), self.height * factor)


def _reaching(groove: Groove, x: float) -> Groove:
    """The groove cut at x, or with its last face continued to there."""
    inside = [corner for corner in groove.corners[1:-1] if corner.real < x * (1 - SAME_PLACE)]
    start, end = groove.corners[len(inside) : len(inside) + 2]
    rise = (end - start).imag * (x - start.real) / (end - start).real
    return Groove((0j, *inside, complex(x, start.imag + rise)), groove.fence)


@dataclass(frozen=True)
class Rods:
    positions: tuple[complex, ...]
    """All of them."""
    lengths: tuple[float, ...]
    radius: float

    @classmethod
    def along(cls, groove: Groove, cells: int, count: int, height: float, radius: float) -> "Rods":
        """`count` a groove, evenly spaced along its line from end to end, fences included."""
        corners = np.array([0, *(end for _, end in groove.faces)])
        arc = np.append(0, np.abs(np.diff(corners)).cumsum())
        t = (2 * np.arange(count) - (count - 1)) / max(count - 1, 1)
        right = np.interp(np.abs(t) * arc[-1], arc, corners)
        one = np.where(t < 0, -right.conj(), right)
        # The next groove has the same rods on the ridge and the fence between the two.
        own = one[one.real > -groove.d * (0.5 - SAME_PLACE)]
        first, *others = vertices(cells, groove.d)
        positions = np.concatenate([first + one, *(x + own for x in others)])
        return cls(tuple(positions.tolist()), (float(height),) * len(positions), float(radius))

    @classmethod
    def listed(cls, rods: Sequence[tuple[complex, float]], radius: float) -> "Rods":
        """From the position and the length of each rod with x >= 0."""
        left = [(_mirrored(position), length) for position, length in rods if position.real > 0]
        positions, lengths = zip(*left[::-1], *rods, strict=True)
        return cls(tuple(map(complex, positions)), tuple(map(float, lengths)), float(radius))

    @property
    def height(self) -> float:
        return max(self.lengths)

    def scaled(self, factor: float) -> "Rods":
        positions = tuple(position * factor for position in self.positions)
        return Rods(positions, tuple(size * factor for size in self.lengths), self.radius * factor)


@dataclass(frozen=True)
class Grooves:
    """A sheet that is infinitely long along z."""

    groove: Groove
    cells: int
    """0 for the periodic screen."""

    @property
    def faces(self) -> tuple[Segment, ...]:
        """All of them, or those of one period."""
        return Sheet.of(self.groove, self.cells or 1, 0).faces

    def scaled(self, factor: float) -> "Grooves":
        return Grooves(self.groove.scaled(factor), self.cells)


FiniteReflector = Sheet | Rods
Reflector = Grooves | FiniteReflector


def line_length(groove: Groove) -> float:
    """Along one groove from end to end, fences included."""
    return 2 * sum(abs(end - start) for start, end in groove.faces)


def rod_count(groove: Groove, spacing: float) -> int:
    """The least odd count whose rods are no further apart than this along the groove's line."""
    return 2 * math.ceil(line_length(groove) / 2 / (SPACING_SLACK * spacing) - 1e-12) + 1
