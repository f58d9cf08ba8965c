"""The straight spans of wire through whose Legendre terms everything else reaches an element.

Term n of a span of length L is the current 2 P_n(x), with x from -1 at its start to 1 at its end
and P_n orthonormal.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..._model.wires import Point, axes, closest
from ..._numerics.arrays import RealArray
from ..._numerics.quadrature import gauss, legendre
from ..wire.precision import Precision
from .rates import rate
from .rings import SLOWEST
from .wires import Wires

IMAGE = 1.5
"""The screen's field is smooth along a wire as if it came from this many clearances away: two for
an image in a face, and one for an edge."""

FIELD_SHARE = 0.55
"""Of the digits, that the field's series must give. The current's moments fall too."""

LONG_SERIES = 16
"""A span that needs more terms is halved, if its halves need fewer together."""

LONGEST_SPAN = 2.5
"""In wavelengths. A longer span is halved in any case."""

CLOSE = 0.05
"""In wavelengths. The mesh shrinks towards a neighbour that is nearer than this."""


class Span(NamedTuple):
    segment: int
    low: float
    high: float
    """Its ends, from 0 at the segment's start to 1 at the segment's end."""
    count: int  # type: ignore[assignment]
    """Of its terms."""


def spans_of(
    wires: Wires, precision: Precision, gap: float, neighbours: RealArray
) -> tuple[Span, ...]:
    """For a screen `gap` from the wires' surface, and other wires (any, 2, 3) round about."""

    def needed(segment: int, low: float, high: float) -> Span:
        ends = wires.parts(np.array([segment]), np.array([[low, high]]))
        length = float(axes(ends)[0][0])
        rates = rate(ends, neighbours, 2 * wires.radii[segment])
        least = rates.min(initial=math.asinh(2 * min(IMAGE * gap, SLOWEST) / length))
        centred = not ends.mean(axis=1)[0, ::2].round(9).any()
        return Span(segment, low, high, 2 + _moments(length, max(least, 1e-3), precision, centred))

    def cut(span: Span) -> list[Span]:
        if span.count <= LONG_SERIES or span.high - span.low < 1e-4:
            return [span]
        middle = (span.low + span.high) / 2
        halves = needed(span.segment, span.low, middle), needed(span.segment, middle, span.high)
        length = (span.high - span.low) * axes(wires.ends[span.segment])[0]
        if sum(half.count for half in halves) > span.count and length < LONGEST_SPAN:
            return [span]
        return [part for half in halves for part in cut(half)]

    return tuple(span for n in range(len(wires.segments)) for span in cut(needed(n, 0.0, 1.0)))


def _moments(length: float, rate: float, precision: Precision, centred: bool) -> int:
    """For a field whose Legendre series falls at this rate. A span's ends take two more terms.

    Unless the field's own series has converged, each step must add a moment that carries current,
    or two steps would agree by chance. On a `centred` span every other moment may be 0.
    """
    waves, each_digit = math.pi * length, math.log(10) / rate
    first = math.ceil(waves + FIELD_SHARE * precision.asked * each_digit)
    growth = max(1 + centred, math.ceil(FIELD_SHARE * each_digit))
    return min(first + precision.step * growth, math.ceil(waves + precision.digits * each_digit))


def nearby_points(wires: Wires, neighbours: RealArray) -> tuple[Point, ...]:
    """The ends of the neighbours' wires that are CLOSE, and the points where those pass closest."""
    _, place, apart = closest(wires.ends[:, None], neighbours)
    own, other = np.nonzero(apart < CLOSE)
    start, end = neighbours[other].swapaxes(0, 1)
    points = np.concatenate([start, end, start + place[own, other, None] * (end - start)])
    return tuple(sorted({(x, y, z) for x, y, z in np.round(points, 10).tolist()}))


def points_needed(length: RealArray, count: RealArray, rates: RealArray, decay: float) -> RealArray:
    """Of Gauss's rule on spans, for a field whose Legendre series falls at these rates."""
    fastest = np.maximum(1.5, np.arcsinh(2 * SLOWEST / length))
    return np.asarray(np.ceil((count + np.pi * length + decay / np.minimum(rates, fastest)) / 2))


@lru_cache(maxsize=256)
def legendre_rule(points: int, count: int, stops: bool) -> tuple[RealArray, RealArray, RealArray]:
    """Gauss's nodes, with the weights (count, nodes) of each P_n and of its slope.

    If the terms' current `stops` at the ends, its slope has a point charge at each: two more nodes.
    """
    (x, weights), n = gauss(points), np.arange(count)
    if stops:
        x, weights = np.append(x, [-1, 1]), np.append(weights, [0, 0])
    values, lower = legendre(x, count), n[:, None] - n
    slopes = np.sqrt(np.outer(2 * n + 1, 2 * n + 1)) * ((lower > 0) & (lower % 2 == 1)) @ values
    slopes *= weights
    if stops:
        slopes[:, -2:] = values[:, -2:] * [1, -1]
    return x, values * weights, slopes
