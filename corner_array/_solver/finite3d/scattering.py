"""A finite reflector, solved for the terms of the elements before it.

With Z the reactions between the screen's functions, and V those between them and the terms, the
screen adds -V^T Z^-1 V to the terms' reactions. Arrays lead with the frequencies of a band.
"""

from typing import Protocol

from ..._numerics.arrays import ComplexArray, RealArray
from ..accuracy import TooManyUnknownsError
from . import dense
from .antennas import MOST_CLASS, largest_class
from .dipoles import Terms
from .screen import Screen, Symmetry


class Scattering(Protocol):
    """Of the field of one array of elements."""

    def subtract_from(self, reaction: ComplexArray) -> None:
        """Takes V^T Z^-1 V from an array of shape (k, terms, terms), in place."""

    def unknowns(self, moments: ComplexArray) -> dict[Symmetry, ComplexArray]:
        """-Z^-1 V moments in each class that is excited: (k, cases, terms) -> (k, cases, size)."""


def band_accuracy(digits: int) -> float:
    return 0.3 * 10.0**-digits


def scatter(
    screen: Screen, arrays: tuple[Terms, ...], k: RealArray, digits: int
) -> list[Scattering]:
    """One for each of the arrays that share the screen."""
    if largest_class(screen) > MOST_CLASS:
        raise TooManyUnknownsError
    return [*dense.scatter(screen, arrays, k, band_accuracy(digits))]
