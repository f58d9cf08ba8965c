"""The functions of a finite reflector, sorted into grooves that are translations of one another.

A *section* is a function on the screen's cross-section. Each is multiplied by every mode along z,
and the unknowns run over the sections and then the modes. No use is made here of the mirror in x.
"""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from ..._model.constants import BETA
from ..._numerics.arrays import Array, ComplexArray, RealArray

if TYPE_CHECKING:
    from .screen import Grid

SAME_PLACE = 1e-9
"""In periods. Points this close are equal but for rounding."""

STEEPEST = 1.2
"""The most that a bound may fall with each degree, since crowding bends the intervals."""

Reactions = Callable[[Array, Array, float, int], ComplexArray]
"""Between some sections, moved along x by a distance, and some others, for so many modes."""

Combination = list[tuple[Hashable, int]]
"""A section as a sum of the functions of single strips or rods: a name and a factor for each."""


@dataclass(frozen=True)
class Polynomials:
    """The degrees of some functions along one direction, and the intervals that they are on."""

    degree: Array
    highest: Array | float
    """Of the basis."""
    phase: Array | float
    """That a wave turns by over half the interval."""

    @property
    def detail(self) -> RealArray:
        """0 for those that a passing wave excites, rising to 1 for the last."""
        past = (self.degree - self.phase - 2) / np.maximum(self.highest - self.phase - 2, 1)
        return np.asarray(np.clip(past, 0, 1))

    def share(self, distance: float) -> RealArray:
        """Bernstein's bound on their part in the field of sources at this distance."""
        phase = self.phase
        best = np.arccosh(np.maximum(self.degree / phase, 1))
        rate = np.minimum(best, np.minimum(np.arcsinh(BETA * distance / phase), STEEPEST))
        return np.asarray(np.exp(phase * np.sinh(rate) - self.degree * rate))


class Sections(Protocol):
    """The distinct sections of all the grooves, each moved to the groove at x = 0."""

    @property
    def modes(self) -> int: ...

    @property
    def height(self) -> float: ...

    def across(self, chosen: Array) -> Polynomials: ...

    def extent(self, chosen: Array) -> RealArray:
        """The x of some points, among which are the leftmost and the rightmost of their metal."""

    def grid(self, chosen: Array, parity: int, modes: int, gap: float) -> "Grid":
        """With the first modes that are even (1) or odd (-1) in z, for elements at least `gap`
        away. With a gap of 0 it serves for all the elements."""

    def reactions(self, parity: int, k: float, farthest: float) -> Reactions:
        """For distances up to the farthest."""


@dataclass(frozen=True)
class Tiling:
    sections: Sections
    period: float
    kinds: tuple[Array, ...]
    """The rising numbers of the sections in each kind of groove. The commonest kind is first."""
    grooves: tuple[int, ...]
    """The kind of each, from left to right."""
    whole: list[Combination]
    """The sections of all the grooves in turn."""
    classes: dict[int, list[Combination]]
    """Those of the screen's own basis, which are even (1) and odd (-1) in x."""

    @classmethod
    def of(
        cls,
        sections: Sections,
        period: float,
        names: Sequence[Hashable],
        grooves: Sequence[Mapping[Any, Combination]],
        classes: dict[int, list[Combination]],
    ) -> "Tiling":
        """From the names of the `sections`, and what they stand for in each groove."""
        number = {name: n for n, name in enumerate(names)}
        sets = [tuple(sorted(number[name] for name in groove)) for groove in grooves]
        kinds = [kind for kind, _ in Counter(sets).most_common()]
        whole = [groove[names[n]] for groove, own in zip(grooves, sets, strict=True) for n in own]
        order = tuple(map(kinds.index, sets))
        return cls(sections, period, tuple(map(np.array, kinds)), order, whole, classes)

    @cached_property
    def _projections(self) -> dict[int, Callable[[RealArray], RealArray]]:
        """The two classes are orthogonal, so a least-squares fit picks out the part in one."""
        from scipy import sparse  # a tenth of the command's start-up
        from scipy.sparse.linalg import splu

        names = dict.fromkeys(name for combination in self.whole for name, _ in combination)
        row = {name: n for n, name in enumerate(names)}

        def matrix(combinations: list[Combination]) -> Any:
            entries = [(f, row[name], n) for n, one in enumerate(combinations) for name, f in one]
            factors, *where = np.array(entries).T
            return sparse.csc_array((1.0 * factors, where), (len(row), len(combinations)))

        def projection(basis: Any) -> Callable[[RealArray], RealArray]:
            overlaps, normal = basis.T @ matrix(self.whole), splu((basis.T @ basis).tocsc())
            return lambda values: normal.solve(overlaps @ values)

        return {x: projection(matrix(combinations)) for x, combinations in self.classes.items()}

    def in_class(self, values: ComplexArray, parity: int) -> ComplexArray:
        """From coefficients of the `whole` to those of a class, both (sections, any)."""
        found = self._projections[parity](np.ascontiguousarray(values).view(float))
        return np.ascontiguousarray(found).view(complex)

    @cached_property
    def targets(self) -> Array:
        """The sections of the grooves that have a neighbour on their left."""
        return np.unique(np.concatenate([self.kinds[kind] for kind in set(self.grooves[1:])]))

    @cached_property
    def sources(self) -> Array:
        """The same on their right."""
        return np.unique(np.concatenate([self.kinds[kind] for kind in set(self.grooves[:-1])]))

    def sides(self, kind: int) -> tuple[bool, bool]:
        """Whether any groove of this kind has a neighbour on its left, and on its right."""
        return kind in self.grooves[1:], kind in self.grooves[:-1]

    @cached_property
    def families(self) -> list[list[int]]:
        """Kinds that share a solve: an inner one, then those with only some of its sections."""
        within = [all(self.sides(0)) and np.isin(own, self.kinds[0]).all() for own in self.kinds]
        others = range(1, len(self.kinds))
        return [[0, *(n for n in others if within[n])], *([n] for n in others if not within[n])]

    @property
    def along(self) -> Polynomials:
        modes = self.sections.modes
        return Polynomials(2 * np.arange(modes), 2 * modes, np.pi * self.sections.height)

    def unknowns(self, some: Array, among: Array, modes: int | None = None) -> Array:
        """Where the first modes of some sections are, among the unknowns of more."""
        first = np.searchsorted(among, some) * self.sections.modes
        return np.add.outer(first, np.arange(modes or self.sections.modes)).ravel()


def groove_of(x: float, cells: int, period: float) -> int:
    """What is on a ridge belongs to the groove on its left."""
    return min(max(math.ceil(x / period + cells / 2 - 1 - SAME_PLACE), 0), cells - 1)


class Places:
    """Makes points that differ only by rounding equal."""

    def __init__(self, period: float) -> None:
        self._known, self._slack = np.empty(0, complex), SAME_PLACE * period

    def __call__(self, point: complex) -> complex:
        same = self._known[np.abs(self._known - point) <= self._slack]
        if len(same):
            return complex(same[0])
        self._known = np.append(self._known, point)
        return point
