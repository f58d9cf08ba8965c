"""A sheet's faces, cut along z into strips. Across each are polynomials in -1 < v < 1.

The position along a strip is a piece of the cubic 3t - t^3, which stands still at t = -1 and 1.
So an end at an edge or a corner absorbs the root singularity that the current has there. Per dv,
the charge and the axial current are Legendre polynomials. The transverse current is two hats and
the integrals of those polynomials.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ...._model.groove import Segment, distance_to
from ...._numerics.arrays import Array, ComplexArray, RealArray
from ...._numerics.quadrature import gauss, legendre, projection
from ..screen import place

LONGEST_STRIP = 2.6
"""In wavelengths. Longer ones save few unknowns, and their integrals are slow."""

MOST_CLEARANCES = 12
"""A strip is at most this many times as long as its distance from an element."""

WEAK_BEND = math.radians(12)
"""Under this, a bend's singularity costs fewer terms than crowding towards it would."""

SHORT_NEIGHBOUR = 0.2
"""Beside a strip that is shorter by this factor, there may as well be a corner."""

_SPANS = {
    (True, True): (-1.0, 1.0),
    (True, False): (-1.0, 0.0),
    (False, True): (0.0, 1.0),
    (False, False): (-0.01, 0.01),
}


def _cubic(t: Array | float) -> Array:
    return np.asarray(t * (3 - t * t))


@dataclass(frozen=True, slots=True)
class Strip:
    start: complex
    end: complex
    crowded: tuple[bool, bool]
    """Whether points crowd towards the start, and the end."""
    order: int = 0
    """Legendre terms of the charge."""

    @property
    def length(self) -> float:
        return abs(self.end - self.start)

    @property
    def direction(self) -> complex:
        return (self.end - self.start) / self.length

    @property
    def mirrored(self) -> "Strip":
        if self.on_axis:
            return self
        return replace(self, start=-self.start.conjugate(), end=-self.end.conjugate())

    def moved(self, x: float) -> "Strip":
        return replace(self, start=self.start + x, end=self.end + x)

    @property
    def on_axis(self) -> bool:
        """Whether it is its own mirror image: the fence in the middle of the screen."""
        return place(self.start).real == 0 == place(self.end).real

    @property
    def phase(self) -> float:
        """The most that a wave turns for each unit of v."""
        return math.pi * self.length * (1.5 if any(self.crowded) else 1)

    def points(self, v: RealArray) -> ComplexArray:
        low, high = _SPANS[self.crowded]
        along = _cubic(low + (high - low) * (v + 1) / 2) - _cubic(low)
        return np.asarray(self.start + along * ((self.end - self.start) / _rise(self.crowded)))

    def preimage(self, points: ComplexArray) -> ComplexArray:
        """The complex v at which the strip, continued, would reach these points."""
        low, high = _SPANS[self.crowded]
        level = _cubic(low) + (points - self.start) * (
            _rise(self.crowded) / (self.end - self.start)
        )
        return np.asarray((2 * np.sin(np.arcsin(level / 2) / 3) - low) * (2 / (high - low)) - 1)


@cache
def _rise(crowded: tuple[bool, bool]) -> float:
    low, high = _SPANS[crowded]
    return float(_cubic(high) - _cubic(low))


def slope(crowded: tuple[bool, bool], v: RealArray) -> RealArray:
    """The rate at which v moves along a strip of length 1."""
    low, high = _SPANS[crowded]
    t = low + (high - low) * (v + 1) / 2
    return 3 * (1 - t * t) * (high - low) / 2 / _rise(crowded)


@cache
def transverse_series(crowded: tuple[bool, bool], order: int) -> tuple[RealArray, RealArray]:
    """The transverse currents of a strip of length 1, and their charges, as Legendre series per dv.

    The shapes are (order + 3, order + 1) and (order, order + 1). The first two functions are 1 at
    the start and at the end.
    """
    v, k = gauss(order + 3)[0], np.arange(1, order)
    plain = legendre(v, order + 1) / np.sqrt(np.arange(order + 1) + 0.5)[:, None]
    bubbles = (plain[k + 1] - plain[k - 1]) / np.sqrt(4 * k + 2)[:, None]
    shapes = np.vstack([(1 - v) / 2, (1 + v) / 2, bubbles])
    currents = (shapes * slope(crowded, v)) @ projection(len(v), len(v))
    charges = np.eye(order, order + 1, 1)
    charges[0, :2] = -(0.5**0.5), 0.5**0.5
    return currents.T, charges


def right_half(faces: tuple[Segment, ...], near: ComplexArray, above: RealArray) -> list[Strip]:
    """The strips with x >= 0, for sources `near` in the plane and so far `above` the top edge."""

    def pieces(start: complex, end: complex) -> Iterator[Segment]:
        clearance = np.hypot(distance_to([(start, end)], near), above).min()
        if abs(end - start) <= min(LONGEST_STRIP, MOST_CLEARANCES * clearance):
            yield start, end
        else:
            yield from (*pieces(start, (start + end) / 2), *pieces((start + end) / 2, end))

    cut = [
        piece
        for p, q in faces
        if min(place(p).real, place(q).real) >= 0 and place(p) != place(q)
        for piece in pieces(p, q)
    ]
    leaving = defaultdict(list)
    for p, q in cut:
        for here, there in ((p, q), (q, p)):
            leaving[place(here)].append(there - here)
            if place(here).real == 0 != place(there).real:
                leaving[place(here)].append((here - there).conjugate())

    def crowded(here: complex, there: complex) -> bool:
        directions = leaving[place(here)]
        if len(directions) != 2 or abs(np.angle(-directions[0] / directions[1])) > WEAK_BEND:
            return True
        return bool(min(map(abs, directions)) < SHORT_NEIGHBOUR * abs(there - here))

    return [Strip(p, q, (crowded(p, q), crowded(q, p))) for p, q in cut]
