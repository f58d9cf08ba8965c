"""Solving a strip at the Chebyshev points of a range of wavenumbers, in pieces. In periods.

Only the driven wires' answers are given, as in `strip.answers`. All include the branch's growth.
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
from ..finite2d.effort import Effort
from ..finite2d.modes import MARGIN
from ..finite2d.offsets import few_wavenumbers
from ..finite2d.responses import Responses, halves, responses, unknowns
from ..finite2d.system import Strip
from ..kernels import Kernel
from .branches import Branch

PIECE_SECONDS = 3.0
"""A panel that takes longer is solved a few points at a time."""

Values = tuple[ComplexArray, ComplexArray]
"""u, (any, driven, cells), and the patterns, (any, driven, terms)."""

Value = TypeVar("Value")


@dataclass(frozen=True)
class Panel:
    branch: Branch
    low: float
    high: float
    count: int

    @classmethod
    def between(cls, branch: Branch, edges: Sequence[float]) -> list["Panel"]:
        return [cls(branch, *pair, branch.first_points(*pair)) for pair in pairwise(edges)]

    @property
    def strip(self) -> Strip:
        return _strip(self.branch, self.low, self.high)[0]

    @property
    def terms(self) -> int:
        return self.branch.terms(self.strip, self.high)

    @property
    def points(self) -> Array:
        return np.arange(self.count)

    @property
    def bytes(self) -> int:
        """Of its `Values`."""
        return 16 * self.count * self.strip.driven * (self.strip.cells + self.terms)

    def at(self, x: RealArray) -> RealArray:
        """The wavenumbers for -1 <= x <= 1."""
        start, end = self.branch.stretched(np.array([self.low, self.high]))
        return self.branch.unstretched(start + (end - start) * (x + 1) / 2)

    def seconds(self, points: int, terms: int, drives: float = math.inf) -> float:
        """To solve at so many of its points."""
        _, effort, few = _strip(self.branch, self.low, self.high)
        return effort.seconds(points, min(points, few), terms, drives)

    def parts(self, points: Array, terms: int, drives: float) -> list[Array]:
        most = PIECE_SECONDS * len(points) / self.seconds(len(points), terms, drives)
        return [points[span] for span in spans(len(points), most)]


@lru_cache(maxsize=512)
def _strip(branch: Branch, low: float, high: float) -> tuple[Strip, Effort, int]:
    """With its effort, and the most wavenumbers at which its fields are found."""
    strip, kernel = branch.strip(low, high), branch.kernel(np.linspace(low, high, 99))
    effort = Effort.of(strip, branch.screen.b, branch.decay(low, high))
    if effort.is_dense:
        return strip, effort, len(kernel)
    reach = np.hypot(1, effort.depth / high)
    return strip, effort, len(few_wavenumbers(kernel, reach, effort.decay + MARGIN).kernel)


def _answers(panel: Panel, points: Array, terms: int) -> Iterator[tuple[Kernel, Responses, Array]]:
    """For a few points at a time, with their kernel and their growth."""
    branch, decay, done = panel.branch, panel.branch.decay(panel.low, panel.high), 0
    kernel = branch.kernel(panel.at(chebyshev.extremes(panel.count)[0][points]))
    for some in responses(panel.strip, kernel, branch.screen.b, terms, decay):
        part, done = kernel[done : done + len(some.u)], done + len(some.u)
        yield part, some, branch.growth(part.wavenumbers[:, None, None])
        progress.report(done / len(kernel))


def values_at(panel: Panel, points: Array, terms: int) -> Values:
    found = [(a.u * growth, a.patterns * growth) for _, a, growth in _answers(panel, points, terms)]
    return joined([u for u, _ in found], 0), joined([far for _, far in found], 0)


def mixed(weights: Array, values: ComplexArray) -> ComplexArray:
    """Sums over the points: (sums, points), (points, ...) -> (sums, ...)."""
    flat = (real_product if np.isrealobj(weights) else np.matmul)(
        weights, values.reshape(len(values), -1)
    )
    return flat.reshape(len(weights), *values.shape[1:])


def sums_over(panel: Panel, points: Array, terms: int, weights: Array) -> Values:
    """For weights of shape (sums, all the panel's points)."""
    u, patterns = values_at(panel, points, terms)
    return mixed(weights[:, points], u), mixed(weights[:, points], patterns)


def driven(currents: ComplexArray, patterns: ComplexArray) -> ComplexArray:
    """The patterns of these currents on the wires, (cells, drives): (any, drives, terms)."""
    right, left = np.split(halves(currents).T @ patterns, 2, axis=1)
    return np.asarray(right + left[..., ::-1])


def driven_at(panel: Panel, points: Array, terms: int, currents: ComplexArray) -> ComplexArray:
    """`driven` at these points. For a few drives it is quicker to go by their own unknowns."""
    strip, b, parts = panel.strip, panel.branch.screen.b, []
    few = _strip(panel.branch, panel.low, panel.high)[1].are_few(terms, currents.shape[1])
    for kernel, some, growth in _answers(panel, points, 0 if few else terms):
        if few:
            found = unknowns(strip, some.interior, currents)
            parts.append(growth * strip.patterns(kernel, b, found, currents, terms))
        else:
            parts.append(growth * driven(currents, some.patterns))
    return joined(parts, 0)


def in_pieces(
    function: Callable[..., Value],
    calls: Sequence[tuple[Panel, Array, int, *tuple[Any, ...]]],
    drives: float = math.inf,
) -> list[list[Value]]:
    """For each call of a panel, its points, terms and any more: the values for parts of those."""
    parts: list[list[tuple[Any, ...]]] = [
        [(panel, some, terms, *rest) for some in panel.parts(points, terms, drives)]
        for panel, points, terms, *rest in calls
    ]
    flat = [part for some in parts for part in some]
    seconds = [panel.seconds(len(points), terms, drives) for panel, points, terms, *_ in flat]
    values = iter(pieces.each(function, flat, seconds=seconds))
    return [list(islice(values, len(some))) for some in parts]
