"""The responses at the Chebyshev points of an interval of wavenumbers. Lengths are in periods.

They are the driven wires', as in `finite2d.responses`, times the branch's `growth`.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice, pairwise
from typing import Any, TypeVar

import numpy as np

from ..._numerics import chebyshev, progress
from ..._numerics.arrays import Array, ComplexArray, RealArray, joined, real_product, spans
from .. import pieces
from ..finite2d.cost import SolveCost
from ..finite2d.modes import MARGIN
from ..finite2d.offsets import few_wavenumbers
from ..finite2d.responses import Responses, halves, responses, unknowns
from ..finite2d.system import MeshedReflector
from ..kernels import Kernel
from .branches import Branch

PIECE_SECONDS = 3.0
"""An interval that takes longer is solved a few points at a time."""

Values = tuple[ComplexArray, ComplexArray]
"""u, (any, driven, cells), and the patterns, (any, driven, terms)."""

Value = TypeVar("Value")


@dataclass(frozen=True)
class Interval:
    branch: Branch
    low: float
    high: float
    count: int

    @classmethod
    def between(cls, branch: Branch, edges: Sequence[float]) -> list["Interval"]:
        return [cls(branch, *pair, branch.first_points(*pair)) for pair in pairwise(edges)]

    @property
    def reflector(self) -> MeshedReflector:
        return _reflector(self.branch, self.low, self.high)[0]

    @property
    def terms(self) -> int:
        return self.branch.terms(self.reflector, self.high)

    @property
    def points(self) -> Array:
        return np.arange(self.count)

    @property
    def bytes(self) -> int:
        """Of its `Values`."""
        return 16 * self.count * self.reflector.driven * (self.reflector.cells + self.terms)

    def at(self, x: RealArray) -> RealArray:
        """The wavenumbers for -1 <= x <= 1."""
        start, end = self.branch.stretched(np.array([self.low, self.high]))
        return self.branch.unstretched(start + (end - start) * (x + 1) / 2)

    def seconds(self, points: int, terms: int, drives: float = math.inf) -> float:
        """To solve at so many of its points."""
        _, cost, few = _reflector(self.branch, self.low, self.high)
        return cost.seconds(points, min(points, few), terms, drives)

    @property
    def working(self) -> float:
        """The bytes in which its points are solved."""
        return _reflector(self.branch, self.low, self.high)[1].bytes(self.count, self.terms)

    def parts(self, points: Array, terms: int, drives: float) -> list[Array]:
        most = PIECE_SECONDS * len(points) / self.seconds(len(points), terms, drives)
        return [points[span] for span in spans(len(points), most)]


@lru_cache(maxsize=512)
def _reflector(branch: Branch, low: float, high: float) -> tuple[MeshedReflector, SolveCost, int]:
    """With its cost, and the most wavenumbers at which its fields are found."""
    reflector, kernel = branch.reflector(low, high), branch.kernel(np.linspace(low, high, 99))
    cost = SolveCost.of(reflector, branch.screen.b, branch.decay(low, high))
    if cost.is_dense:
        return reflector, cost, len(kernel)
    reach = np.hypot(1, cost.depth / high)
    return reflector, cost, len(few_wavenumbers(kernel, reach, cost.decay + MARGIN).kernel)


def _solved(
    interval: Interval, points: Array, terms: int
) -> Iterator[tuple[Kernel, Responses, Array]]:
    """For a few points at a time, with their kernel and their growth."""
    branch, decay, done = interval.branch, interval.branch.decay(interval.low, interval.high), 0
    kernel = branch.kernel(interval.at(chebyshev.extremes(interval.count)[0][points]))
    for some in responses(interval.reflector, kernel, branch.screen.b, terms, decay):
        part, done = kernel[done : done + len(some.u)], done + len(some.u)
        yield part, some, branch.growth(part.wavenumbers[:, None, None])
        progress.report(done / len(kernel))


def values_at(interval: Interval, points: Array, terms: int) -> Values:
    found = [
        (a.u * growth, a.patterns * growth) for _, a, growth in _solved(interval, points, terms)
    ]
    return joined([u for u, _ in found], 0), joined([far for _, far in found], 0)


def mixed(weights: Array, values: ComplexArray) -> ComplexArray:
    """Sums over the points: (sums, points), (points, ...) -> (sums, ...)."""
    flat = (real_product if np.isrealobj(weights) else np.matmul)(
        weights, values.reshape(len(values), -1)
    )
    return flat.reshape(len(weights), *values.shape[1:])


def sums_over(interval: Interval, points: Array, terms: int, weights: Array) -> Values:
    """For weights of shape (sums, all the interval's points)."""
    u, patterns = values_at(interval, points, terms)
    return mixed(weights[:, points], u), mixed(weights[:, points], patterns)


def driven(currents: ComplexArray, patterns: ComplexArray) -> ComplexArray:
    """The patterns of these currents on the wires, (cells, drives): (any, drives, terms)."""
    right, left = np.split(halves(currents).T @ patterns, 2, axis=1)
    return np.asarray(right + left[..., ::-1])


def driven_at(
    interval: Interval, points: Array, terms: int, currents: ComplexArray
) -> ComplexArray:
    """`driven` at these points. For a few drives it is quicker to go by their own unknowns."""
    reflector, b, parts = interval.reflector, interval.branch.screen.b, []
    few = _reflector(interval.branch, interval.low, interval.high)[1].are_few(
        terms, currents.shape[1]
    )
    for kernel, some, growth in _solved(interval, points, 0 if few else terms):
        if few:
            found = unknowns(reflector, some.interior, currents)
            parts.append(growth * reflector.patterns(kernel, b, found, currents, terms))
        else:
            parts.append(growth * driven(currents, some.patterns))
    return joined(parts, 0)


def in_pieces(
    function: Callable[..., Value],
    calls: Sequence[tuple[Interval, Array, int, *tuple[Any, ...]]],
    drives: float = math.inf,
) -> list[list[Value]]:
    """A call is an interval, its points, terms and so on. Gives each call's values, in parts."""
    parts: list[list[tuple[Any, ...]]] = [
        [(interval, some, terms, *rest) for some in interval.parts(points, terms, drives)]
        for interval, points, terms, *rest in calls
    ]
    flat = [part for some in parts for part in some]
    seconds = [interval.seconds(len(points), terms, drives) for interval, points, terms, *_ in flat]
    values = iter(pieces.each(function, flat, seconds=seconds))
    return [list(islice(values, len(some))) for some in parts]
