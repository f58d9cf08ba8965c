"""The pieces that the wires are cut into, and the continuous polynomial currents on them.

The charge is singular at free ends, at bends and at the gap's edges, and it crowds where another
wire passes close by. The pieces shrink geometrically towards all such points.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from ..._model.wires import Point, greatest_distance
from ..._numerics.arrays import Array, RealArray, spans
from ..._numerics.quadrature import legendre
from .distances import axes, closest, dot, norm
from .wires import PickledByFields, Wires

LONGEST_PIECE = 0.11
"""In wavelengths."""

SHRINK = 0.2
"""Of a piece's distance from a singular point, against the next piece's."""

WIDEST = 1.45
"""Every singular point lies outside the spheroid of this many lengths about a piece's ends. A piece
that was cut by SHRINK has its own at 1.5."""

FREE_END = 0.5
BEND = 1.0
GAP_EDGE = 2.0
"""The last piece at each kind of singular point, in the units of `_singular_points`. All three are
set by measured convergence, and affect only speed."""


@dataclass(frozen=True)
class Mesh(PickledByFields):
    wires: Wires
    digits: int
    longest: float = LONGEST_PIECE
    cuts: tuple[tuple[int, float], ...] = ()
    """Segments, each with a place along it at which a piece must end."""
    nearby: tuple[Point, ...] = ()
    """Points of other metal, so close that the pieces must shrink towards them."""

    @property
    def terms(self) -> int:
        """Legendre terms on each piece: one more than the degree."""
        return self.digits + 1

    @cached_property
    def coarse(self) -> tuple[Array, RealArray]:
        """The pieces before any shrinking: their segments, and their places (pieces, 2)."""
        marks = [{0.0, 1.0} for _ in self.wires.segments]
        for _, segment, low, high in self.wires.gaps:
            marks[segment] |= {low, high}
        for segment, place in self.cuts:
            marks[segment].add(place)
        segments, places = [], []
        for segment, length in enumerate(axes(self.wires.ends)[0].tolist()):
            for low, high in pairwise(sorted(marks[segment])):
                count = math.ceil((high - low) * length / self.longest - 1e-9)
                inner = [low + (high - low) * n / count for n in range(1, count)]
                segments += [segment] * (len(inner) + 1)
                places += pairwise([low, *inner, high])
        return np.array(segments), np.array(places)

    @cached_property
    def pieces(self) -> tuple[Array, RealArray]:
        """The same after it, in their order along the segments."""
        points, smallest = _singular_points(self.wires, self.digits, self.nearby)
        (segments, places), done = self.coarse, []
        while len(segments):
            ends = self.wires.parts(segments, places)
            parts = spans(len(ends), (1 << 17) // len(points))
            share = np.concatenate([_cut(ends[part], points, smallest) for part in parts])
            whole = np.isnan(share)
            done.append((segments[whole], places[whole]))
            (low, high), share = places[~whole].T, share[~whole]
            middle = low + share * (high - low)
            segments = np.tile(segments[~whole], 2)
            places = np.column_stack([np.append(low, middle), np.append(middle, high)])
        segments, places = (np.concatenate(part) for part in zip(*done, strict=True))
        order = np.lexsort((places[:, 0], segments))
        return segments[order], places[order]

    @cached_property
    def ends(self) -> RealArray:
        """(pieces, 2, 3)"""
        return self.wires.parts(*self.pieces)

    @cached_property
    def joints(self) -> Array:
        """A number for each end of each piece, which ends that meet share: (pieces, 2)."""
        segments, places = self.pieces
        inner = len(self.wires.nodes) + np.arange(len(segments))[:, None] + [0, 1]
        return np.where((places == 0) | (places == 1), self.wires.links[segments], inner)

    @cached_property
    def _hats(self) -> tuple[Array, Array, RealArray]:
        """The functions that flow through a joint. Each is a hat on one piece's end plus, with a
        sign, a hat on another's: the numbers of both among all pieces' ends, and the sign."""
        joints = self.joints.ravel()
        order = np.argsort(joints, kind="stable")
        meeting = joints[order[1:]] == joints[order[:-1]]
        first, second = order[:-1][meeting], order[1:][meeting]
        return first, second, np.where(first % 2 == second % 2, -1.0, 1.0)

    @property
    def size(self) -> int:
        """The number of functions."""
        return len(self._hats[0]) + len(self.ends) * (self.terms - 2)

    def assembled(self, integrals: RealArray, slopes: bool = False) -> RealArray:
        """From integrals against the pieces' Legendre terms to those against the functions, or
        against their slopes: (pieces, terms, any) -> (functions, any)."""
        shapes = _shapes(self.terms)
        local = (
            shapes[1] * (2 / self._lengths)[:, None, None] if slopes else shapes[0]
        ) @ integrals
        (first, second, sign), count = self._hats, integrals.shape[-1]
        hats = local[first // 2, first % 2] + sign[:, None] * local[second // 2, second % 2]
        return np.concatenate([hats, local[:, 2:].reshape(-1, count)])

    @cached_property
    def _lengths(self) -> RealArray:
        return axes(self.ends)[0]

    def sampled(self, segments: Array, places: RealArray, inside: RealArray) -> RealArray:
        """The functions at these places of these segments: (functions, points).

        Where two pieces meet, the one on the side of the place `inside` counts.
        """
        own, bounds = self.pieces
        nudged = segments + (places + 1e-9 * (inside - places)) / 2
        piece = np.searchsorted(own + bounds[:, 0] / 2, nudged, "right") - 1
        low, high = bounds[piece].T
        values = np.zeros((len(own), self.terms, len(piece)))
        local = 2 * (places - low) / (high - low) - 1
        values[piece, :, np.arange(len(piece))] = legendre(local, self.terms).T
        return self.assembled(values)


def _shapes(terms: int) -> RealArray:
    """The falling hat, the rising hat and the bubbles on [-1, 1], as Legendre series.

    Shape (2 for values and slopes, shapes, terms).
    """
    scale, k = np.sqrt(np.arange(terms) + 0.5), np.arange(2, terms)
    values, slopes = shapes = np.zeros((2, terms, terms))
    values[:2, :2] = np.array([[0.5, -0.5], [0.5, 0.5]]) / scale[:2]
    slopes[:2, 0] = np.array([-0.5, 0.5]) / scale[0]
    values[k, k], values[k, k - 2] = 1 / scale[k], -1 / scale[k - 2]
    slopes[k, k - 1] = (2 * k - 1) / scale[k - 1]
    return shapes


def _cut(ends: RealArray, points: RealArray, smallest: RealArray) -> RealArray:
    """Where each piece is to be cut, from 0 to 1, or NaN if it is short enough."""
    lengths, directions = axes(ends)
    offsets = points[:, None] - ends[:, None]
    major = norm(offsets).sum(axis=-1) / lengths[:, None]
    close = (major < WIDEST) & (lengths[:, None] > smallest)
    worst = np.where(close, major, np.inf).argmin(axis=1)
    each = np.arange(len(ends))
    places = dot(offsets[:, :, 0], directions[:, None]) / lengths[:, None]
    share = np.clip(places[each, worst], SHRINK, 1 - SHRINK)
    # Halving keeps the mesh as symmetric as the wires are.
    tied = close & (major < major[each, worst, None] + 1e-6)
    both = (tied & (places < 0.5)).any(axis=1) & (tied & (places > 0.5)).any(axis=1)
    return np.where(close.any(axis=1), np.where(both, 0.5, share), np.nan)


def _singular_points(
    wires: Wires, digits: int, nearby: tuple[Point, ...]
) -> tuple[RealArray, RealArray]:
    """The points (points, 3), each with the length at which a piece beside it is short enough."""
    accuracy, size = 10.0**-digits, min(greatest_distance(wires.ends), 0.5)
    lengths, directions = axes(wires.ends)
    nodes, outwards = wires.links.ravel(), (directions[:, None] * [[1], [-1]]).reshape(-1, 3)
    meeting, pull = np.bincount(nodes), np.zeros((len(wires.nodes), 3))
    np.add.at(pull, nodes, outwards)
    radii = np.zeros(len(meeting))
    radii[nodes] = wires.radii.repeat(2)
    # 0 on a straight wire, and 1 at a hairpin. The error goes as its square.
    sharpness = np.where(meeting == 2, norm(pull) / 2, 0.7)
    bends = BEND * size * (accuracy / np.maximum(sharpness, 1e-9) ** 2) ** 0.7
    points = [np.array(wires.nodes)]
    smallest = [np.where(meeting == 1, FREE_END * size * accuracy, bends)]

    gaps = np.zeros(wires.ports)
    for port, segment, low, high in wires.gaps:
        gaps[port] += (high - low) * lengths[segment]
    for port, segment, low, high in wires.gaps:
        points.append(wires.parts(np.array([segment]), np.array([[low, high]]))[0])
        smallest.append(np.full(2, GAP_EDGE * gaps[port] * math.sqrt(accuracy)))

    first, second, apart = closest(wires.ends[:, None], wires.ends)
    crossing = (np.minimum(first, second) > 1e-6) & (np.maximum(first, second) < 1 - 1e-6)
    crossing &= (apart < LONGEST_PIECE) & (np.abs(directions @ directions.T) < 1 - 1e-12)
    passing = wires.parts(np.nonzero(crossing)[0], first[crossing][:, None])[:, 0]
    points += [passing, np.reshape(nearby, (-1, 3))]
    smallest += [
        np.maximum(1.5 * apart[crossing], wires.radii.min()),
        np.full(len(nearby), wires.radii.min()),
    ]
    return np.concatenate(points), np.concatenate(smallest)
