"""A finite reflector, solved for the terms of the elements before it.

With Z the reactions between the screen's functions, and V those between them and the terms, the
screen adds -V^T Z^-1 V to the terms' reactions. Arrays lead with the frequencies of a band.
"""

from typing import Protocol

from ..._numerics.arrays import ComplexArray, RealArray
from ..accuracy import TooManyUnknownsError
from . import dense
from .antennas import MOST_CLASS, largest_class
from .array import ArrayTerms
from .effort import DenseEffort, RepeatedEffort, band_points, groove_size
from .repeated import solve as repeated
from .screen import Screen, Symmetry

MOST_GROOVE = 8000
"""Unknowns of one parity in z in a groove, whose blocks then take 6 GB."""

FEWEST_GROOVES = 4
QUICK_CLASS = 600
"""With fewer grooves, or no more unknowns than this in a class, the dense solve is the quicker."""


class Scattering(Protocol):
    """Of the field of one array of elements."""

    def subtract_from(self, reaction: ComplexArray) -> None:
        """Takes V^T Z^-1 V from an array of shape (k, terms, terms), in place. Call it once."""

    def unknowns(self, moments: ComplexArray) -> dict[Symmetry, ComplexArray]:
        """-Z^-1 V moments in each class that is excited: (k, cases, terms) -> (k, cases, size)."""


def band_accuracy(digits: int) -> float:
    return 0.3 * 10.0**-digits


def _repeats(screen: Screen, terms: ArrayTerms) -> bool:
    return terms.array.cells >= FEWEST_GROOVES and largest_class(screen) > QUICK_CLASS


def excess(screen: Screen, terms: ArrayTerms) -> float:
    """The screen's unknowns, as a share of the most that either solve can take."""
    dense_share = largest_class(screen) / MOST_CLASS
    if dense_share <= 1 or not _repeats(screen, terms):
        return dense_share
    return min(dense_share, groove_size(screen, terms) / MOST_GROOVE)


def _dense_seconds(screen: Screen, arrays: tuple[ArrayTerms, ...], k: RealArray) -> float:
    whole, array = DenseEffort.of(screen, arrays[0]), arrays[0].array
    each = whole.fills + whole.solves + len(arrays) * whole.loads
    return band_points(k, array.cells * array.d) * each


def _repeated_seconds(screen: Screen, arrays: tuple[ArrayTerms, ...], k: RealArray) -> float:
    efforts = RepeatedEffort.of_parities(screen, arrays[0]).values()
    return len(k) * len(arrays) * sum(effort.seconds for effort in efforts)


def by_repetition(screen: Screen, arrays: tuple[ArrayTerms, ...], k: RealArray) -> bool:
    """Whether each array at each frequency alone is quicker by that, than all by a dense solve."""
    if not _repeats(screen, arrays[0]) or groove_size(screen, arrays[0]) > MOST_GROOVE:
        return False
    if largest_class(screen) > MOST_CLASS:
        return True
    return _repeated_seconds(screen, arrays, k) < _dense_seconds(screen, arrays, k)


def _is_repeated(screen: Screen, arrays: tuple[ArrayTerms, ...], k: RealArray) -> bool:
    return len(arrays) == 1 == len(k) and by_repetition(screen, arrays, k)


def scatter_seconds(screen: Screen, arrays: tuple[ArrayTerms, ...], k: RealArray) -> float:
    seconds = _repeated_seconds if _is_repeated(screen, arrays, k) else _dense_seconds
    return seconds(screen, arrays, k)


def scatter(
    screen: Screen, arrays: tuple[ArrayTerms, ...], k: RealArray, digits: int
) -> list[Scattering]:
    """One for each of the arrays that share the screen."""
    if _is_repeated(screen, arrays, k):
        return [repeated.scatter(screen, arrays[0], float(k[0]), 10.0**-digits)]
    if largest_class(screen) > MOST_CLASS:
        raise TooManyUnknownsError
    return [*dense.scatter(screen, arrays, k, band_accuracy(digits))]
