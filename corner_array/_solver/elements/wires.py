"""The wires that are solved together: one element, a crossed pair, or all that stand very close."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..._model.element import Element, rotation
from ..._model.reflector import Rods
from ..._model.wires import Point, axes, closest, projection
from ..._numerics.arrays import Array, RealArray, rounded
from .mirrors import MIRRORS, Image, image

SHARED_DIGITS = 12
"""Sizes are rounded to these, so that wires that are meant to be alike share their integrals."""

ROUNDING = 0.1
"""In radii. The mean of a potential round a wire jumps at a bend, where the ring turns, and a jump
would act as a gap of no width and infinite capacitance. So it is spread over this length."""

CLOSE_BEND = 200
"""In radii. The jump falls as the square of the distance to the other conductor."""

WHOLE = 1e-6
"""Of a segment: a gap that stops so little short of its end reaches it."""


class Segment(NamedTuple):
    start: int
    end: int
    """Both are numbers of nodes."""
    radius: float
    conductor: int
    """Segments that are joined, directly or not, have the same number."""


class Gap(NamedTuple):
    """The part of a port's gap on one segment, from 0 at the segment's start to 1 at its end."""

    port: int
    segment: int
    low: float
    high: float


@dataclass(frozen=True)
class PickledByFields:
    """Leaves cached properties out of a pickle, by whose bytes a piece of work is recognised."""

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}


@dataclass(frozen=True)
class Wires(PickledByFields):
    """Lengths are in wavelengths. Each port's segments come in turn, and any rods follow."""

    nodes: tuple[Point, ...]
    segments: tuple[Segment, ...]
    gaps: tuple[Gap, ...]
    current_shape: tuple[int, ...]
    """The segments of each port, as an axis of its current. A dipole has no such axis."""

    @classmethod
    def of(cls, element: Element, unit: float = 1) -> "Wires":
        """At slant 0, given the wavelengths in the element's unit of length."""
        radius = float(rounded(np.array(unit * element.radius), SHARED_DIGITS))
        links = zip(element.links.tolist(), element.conductors.tolist(), strict=True)
        segments = tuple(Segment(start, end, radius, number) for (start, end), number in links)
        fed = element.segments[element.segment_wires == 0]
        places = np.round(projection(element.gap_ends, fed[:, None])[0], SHARED_DIGITS)
        places = np.where(places < WHOLE, 0, np.where(places > 1 - WHOLE, 1, places)).tolist()
        gaps = tuple(Gap(0, n, low, high) for n, (low, high) in enumerate(places) if high > low)
        shape = () if element.is_dipole else (len(segments),)
        first, *second = (
            cls(_points(unit * nodes), segments, gaps, shape)
            for nodes in element.placed(0, element.nodes)
        )
        return first.beside(*second)

    @classmethod
    def of_rods(cls, rods: Rods) -> "Wires":
        """They have no port, so they can only stand `beside` an element."""
        ends = zip(rods.positions, rods.lengths, strict=True)
        nodes = [(at.real, at.imag, end * length) for at, length in ends for end in (-0.5, 0.5)]
        segments = [Segment(2 * n, 2 * n + 1, rods.radius, n) for n in range(len(rods.lengths))]
        return cls(_points(np.array(nodes)), tuple(segments), (), ())

    def beside(self, *others: "Wires") -> "Wires":
        """These wires and the others as one, with no junction between them."""
        nodes, segments, gaps = list(self.nodes), list(self.segments), list(self.gaps)
        for other in others:
            ports, first = gaps[-1].port + 1, len(nodes)
            gaps += [
                Gap(ports + port, len(segments) + segment, low, high)
                for port, segment, low, high in other.gaps
            ]
            segments += [
                Segment(first + start, first + end, radius, first + conductor)
                for start, end, radius, conductor in other.segments
            ]
            nodes += other.nodes
        return Wires(tuple(nodes), tuple(segments), tuple(gaps), self.current_shape)

    def moved(self, slant: float, centre: Point) -> "Wires":
        return replace(self, nodes=_points(np.array(self.nodes) @ rotation(slant).T + centre))

    @property
    def ports(self) -> int:
        return self.gaps[-1].port + 1

    @property
    def is_dipole(self) -> bool:
        return len(self.segments) == 1 and not self.current_shape

    @cached_property
    def links(self) -> Array:
        """Each segment's two nodes."""
        return np.array([segment[:2] for segment in self.segments])

    @cached_property
    def ends(self) -> RealArray:
        """(segments, 2, 3)"""
        return np.asarray(np.array(self.nodes)[self.links])

    @cached_property
    def radii(self) -> RealArray:
        return np.array([segment.radius for segment in self.segments])

    @cached_property
    def conductors(self) -> Array:
        return np.array([segment.conductor for segment in self.segments])

    @cached_property
    def images(self) -> list[Image]:
        """The wires themselves, their image in each mirror that they have, and in both."""
        itself, in_z, in_x, both = (image(self.ends, self.radii, factors) for factors in MIRRORS)
        return [one for one in (itself, in_z, in_x, in_z and in_x and both) if one]

    @cached_property
    def rounded_ends(self) -> RealArray:
        """The share of each segment, at its start and at its end, over which the ring that other
        conductors see shrinks to a point: (segments, 2). It is 0 but at a bend close to one."""
        apart = closest(self.ends[:, None], np.array(self.nodes)[:, None].repeat(2, axis=1))[2]
        others = self.conductors[:, None, None] != self.conductors[:, None]
        close = ((apart[:, self.links] < CLOSE_BEND * self.radii[:, None]) & others).any(axis=0)
        bent = np.bincount(self.links.ravel())[self.links] > 1
        return np.where(close & bent, self.rounding[:, None], 0)

    @cached_property
    def rounding(self) -> RealArray:
        """ROUNDING as a share of each segment."""
        return np.minimum(ROUNDING * self.radii / axes(self.ends)[0], 0.25)

    def placed(self, slant: float) -> RealArray:
        return np.asarray(self.ends @ rotation(slant).T)

    def rings(self, segments: Array, places: RealArray) -> RealArray:
        """The radius that other conductors see at `places` (parts, any) along these segments."""
        widths, shares = self.rounded_ends[segments].T[..., None], np.ones(places.shape)
        for width, distance in zip(widths, (places, 1 - places), strict=True):
            np.divide(distance, width, out=shares, where=distance < width)
        return np.asarray(self.radii[segments, None] * shares)

    def joints(self, segments: Array, places: RealArray) -> Array:
        """A number for each end of each part, which ends that meet share: (parts, 2).

        The parts cover the segments in order."""
        inner = len(self.nodes) + np.arange(len(segments))[:, None] + [0, 1]
        return np.where((places == 0) | (places == 1), self.links[segments], inner)

    def parts(self, segments: Array, places: RealArray) -> RealArray:
        """The points at `places` (parts, any) along these segments: (parts, any, 3)."""
        ends = self.ends[segments]
        return np.asarray(ends[:, :1] + places[..., None] * (ends[:, 1:] - ends[:, :1]))


def _points(nodes: RealArray) -> tuple[Point, ...]:
    return tuple((x, y, z) for x, y, z in (np.round(nodes, SHARED_DIGITS + 1) + 0.0).tolist())
