"""What a sheet and rods have in common: four symmetry classes, and functions on product grids.

A function of a class lives on the quarter x >= 0, z > 0, and has its mirror images on the others.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from ..._numerics.arrays import Array, ComplexArray, RealArray, spans
from ..._numerics.quadrature import ellipse_radius
from .tiling import Tiling

GROWTH = 1.38
"""The factor by which the functions that resolve edges and sources grow with each digit. The error
falls at least as their cube, so the difference between two steps exceeds the error of the finer."""

PLACES = 11
"""Points that agree to so many decimals of a wavelength are the same."""


class Symmetry(NamedTuple):
    """Whether the current along z is even (1) or odd (-1) in x, and in z. 0 is no mirror."""

    x: int
    z: int


SYMMETRIES = tuple(Symmetry(x, z) for x in (1, -1) for z in (1, -1))


@dataclass(frozen=True)
class Grid:
    """Functions that are a product of one across and a mode along z, with a rule to integrate them.

    The unknowns run over the axial functions and then the transverse ones, and each over its modes.
    All weights include those of the rule.
    """

    points: ComplexArray
    radius: float
    """Of a rod at each point, or 0 on a sheet."""
    axial: RealArray
    """(points, axial functions)"""
    directions: ComplexArray
    """At each point, the direction of the transverse current, as x + jy."""
    transverse: RealArray
    """(points, transverse functions)"""
    divergence: RealArray
    """The same for its divergence."""
    z: RealArray
    sines: RealArray
    """(z, modes): the current along z."""
    slopes: RealArray
    """The same for its divergence."""
    cosines: RealArray
    """The same for the transverse current."""

    @property
    def size(self) -> int:
        return int((self.axial.shape[1] + self.transverse.shape[1]) * self.sines.shape[1])

    def split(self, coefficients: ComplexArray) -> list[ComplexArray]:
        """(..., size) -> the axial and the transverse part, each (..., functions, modes)."""
        modes = self.sines.shape[1]
        table = coefficients.reshape(*coefficients.shape[:-1], self.size // modes, modes)
        return np.split(table, [self.axial.shape[1]], axis=-2)


class Screen(Protocol):
    """The basis on a screen's metal, at one precision."""

    @property
    def digits(self) -> int: ...

    @property
    def samples(self) -> int:
        """The points of all its grids."""

    def size(self, symmetry: Symmetry) -> int: ...

    def grids(self, symmetry: Symmetry) -> list[Grid]:
        """In the order of the unknowns. Their points do not depend on the symmetry."""

    def matrix(self, symmetry: Symmetry, k: RealArray) -> ComplexArray:
        """The reactions between the functions, of shape (k, size, size)."""

    def tiling(self, cells: int, period: float) -> Tiling:
        """The same functions, groove by groove."""


@dataclass(frozen=True)
class Sources:
    """Points along the elements, mirrored into the quarter. A basis must resolve their field."""

    plane: ComplexArray
    z: RealArray
    radius: float

    def beside(self, distance: RealArray) -> RealArray:
        """A distance from the wire's axis, less its radius, but at least a fifth of itself."""
        return np.asarray(np.maximum(distance - self.radius, 0.2 * distance))


def folded(moments: ComplexArray, column: Array, sign: RealArray, columns: int) -> ComplexArray:
    """(..., terms) -> (..., columns), where each term adds to one column with a sign."""
    found = np.zeros((columns, *moments.shape[:-1]), complex)
    np.add.at(found, column, np.moveaxis(moments * sign, -1, 0))
    return np.moveaxis(found, 0, -1)


def subtract_unfolded(
    reaction: ComplexArray, values: ComplexArray, column: Array, sign: RealArray
) -> None:
    """Takes reactions between such columns from those between the terms, in place."""
    for rows in spans(len(column), (1 << 19) // reaction[..., 0].size):
        part = values[..., column[rows], :].take(column, axis=-1)
        reaction[..., rows, :] -= part * np.outer(sign[rows], sign)


def place(point: complex) -> complex:
    return complex(round(point.real, PLACES), round(point.imag, PLACES))


def rate(singular: Array) -> float:
    """A polynomial's error on [-1, 1] falls by exp of this with each degree."""
    return float(np.log(ellipse_radius(singular).min()))


def fineness(digits: int) -> float:
    return float(GROWTH ** (digits - 5))


def rule_decay(digits: int) -> float:
    """Quadrature aims a digit beyond the basis."""
    return 2.3 * (digits + 1)


def levels_for(degree: float, height: float, nearness: float, digits: int) -> int:
    """The points along z > 0 for modes up to a degree, times a wave with a singularity's `rate`."""
    return math.ceil((degree + math.pi * height + rule_decay(digits) / min(nearness, 1.5)) / 4)
