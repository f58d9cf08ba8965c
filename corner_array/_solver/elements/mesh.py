"""The pieces that the wires are cut into.

The charge is singular at free ends, at bends and at the gap's edges, and it crowds where another
wire passes close by. The pieces shrink geometrically towards all such points.

The mesh has the wires' mirrors. Its *quarter* is the part on the positive side of each.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from ..._model.wires import Point, axes, closest, dot, greatest_distance, norm
from ..._numerics.arrays import Array, RealArray, spans
from .mirrors import SAME_PLACE
from .wires import PickledByFields, Wires

LONGEST_PIECE = 0.11
"""In wavelengths."""

SHRINK = 0.3
"""Of a piece's distance from a singular point, against the next piece's."""

WIDEST = 1.8
"""Every singular point lies outside the spheroid of this many lengths about a piece's ends. A piece
that was cut by SHRINK has its own at 1.86."""

SAME_MARK = 1e-9
"""Of a segment: places this close are one."""

FREE_END = 0.5
BEND = 0.4
GAP_EDGE = 2.0
"""The last piece at each kind of singular point, in the units of `_singular_points`. All three are
set by measured convergence, and affect only speed."""


@dataclass(frozen=True)
class WireMesh(PickledByFields):
    wires: Wires
    digits: int
    longest: float = LONGEST_PIECE
    cuts: tuple[tuple[int, float], ...] = ()
    """Segments, each with a place along it at which a piece must end."""
    nearby: tuple[Point, ...] = ()
    """Points of other metal, so close that the pieces must shrink towards them."""
    shared: tuple[bool, bool, bool] = (False, False, False)
    """For x, y and z: whether everything round the wires has that mirror."""

    @property
    def terms(self) -> int:
        """Legendre terms on each piece: one more than the degree."""
        return self.digits + 1

    @cached_property
    def coarse(self) -> tuple[Array, RealArray]:
        """The quarter's pieces before any shrinking: their segments, and places (pieces, 2)."""
        wires = self.wires
        given = [(gap.segment, place) for gap in wires.gaps for place in gap[2:]] + list(self.cuts)
        for segment, end in np.argwhere(wires.rounded_ends).tolist():
            given.append((segment, abs(end - wires.rounded_ends[segment, end])))
        marks = [{0.0, 1.0} for _ in wires.segments]
        for _, images, turned in wires.images:
            halved = np.flatnonzero(turned & (images == np.arange(len(marks)))).tolist()
            for segment, place in given + [(segment, 0.5) for segment in halved]:
                own, place = marks[images[segment]], 1 - place if turned[segment] else place
                if all(abs(place - mark) > SAME_MARK for mark in own):
                    own.add(place)
        segments: list[int] = []
        places: list[tuple[float, float]] = []
        for segment, length in enumerate(axes(wires.ends)[0].tolist()):
            for low, high in pairwise(sorted(marks[segment])):
                count = max(1, math.ceil((high - low) * length / self.longest - 1e-9))
                inner = [low + (high - low) * n / count for n in range(1, count)]
                segments += [segment] * count
                places += pairwise([low, *inner, high])
        found = np.array(segments), np.array(places)
        inside = (wires.parts(*found).mean(axis=1)[:, self._mirrored] > -SAME_PLACE).all(axis=1)
        return found[0][inside], found[1][inside]

    @property
    def _mirrored(self) -> Array:
        """For x, y and z: whether the wires have that mirror."""
        return np.asarray(self.wires.images[-1].factors < 0)

    def _refined(self) -> tuple[Array, RealArray]:
        """The same after it."""
        points, smallest = _singular_points(self.wires, self.digits, self.nearby)
        points = np.where(self._mirrored, np.abs(points), points)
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
        return segments, places

    @cached_property
    def _whole(self) -> tuple[Array, RealArray, Array, Array]:
        (own, bounds), images = self._refined(), self.wires.images
        segments = np.array([image.segments[own] for image in images])
        turned = np.array([image.turned[own] for image in images])
        places = np.where(turned[..., None], 1 - bounds[:, ::-1], bounds).reshape(-1, 2)
        along = segments.ravel() + places.mean(axis=1) / 2  # a piece in a mirror is its own image
        _, first, numbers = np.unique(along, return_index=True, return_inverse=True)
        return segments.ravel()[first], places[first], numbers.reshape(turned.shape), turned

    @property
    def pieces(self) -> tuple[Array, RealArray]:
        """All of them, in their order along the segments: their segments, and their places."""
        return self._whole[:2]

    @property
    def images(self) -> tuple[Array, Array]:
        """The piece that each of the wires' images takes each of the quarter's pieces to, and
        whether that runs the other way. Both have the shape (images, the quarter's pieces)."""
        return self._whole[2:]

    @property
    def quarter(self) -> Array:
        return np.asarray(self.images[0][0])

    @cached_property
    def ends(self) -> RealArray:
        """(pieces, 2, 3)"""
        return self.wires.parts(*self.pieces)

    @cached_property
    def joints(self) -> Array:
        return self.wires.joints(*self.pieces)

    @property
    def size(self) -> int:
        """About the number of functions in each symmetry class."""
        return len(self.quarter) * (self.terms - 1)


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
    # 0 on a straight wire, and 1 at a hairpin. The error goes as its square.
    sharpness = np.where(meeting == 2, norm(pull) / 2, 0.7)
    bends = BEND * size * (accuracy / np.maximum(sharpness, 1e-9) ** 2) ** 0.85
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
