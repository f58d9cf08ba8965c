"""A radiating element: straight wires of one radius, about its centre, in any one unit.

The named elements are outlines for that one description. Each has one port: a uniform field over
a gap in the middle of its first wire, which drives current from that wire's start to its end.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from .._numerics.arrays import Array, RealArray
from .wires import Point, Wire, cut_at_junctions, greatest_distance, polyline, with_images

GAP_SHARE = 1 / 20
"""Of an element's length: the gap that is assumed."""

CROSS_OFFSET = 4
"""In radii: how far in front of the first element of a crossed pair the second is assumed."""

MOST_WIRES = 200


@dataclass(frozen=True)
class LineCurrent:
    """An infinitely long wire along z with a uniform current, as in the paper."""

    radius: float

    def scaled(self, factor: float) -> "LineCurrent":
        return LineCurrent(self.radius * factor)


@dataclass(frozen=True)
class Element:
    name: str
    """A key of OUTLINES, or "wires"."""
    wires: tuple[Wire, ...]
    """At slant 0, with all mirror images. The first is fed."""
    radius: float
    gap: float
    cross_offset: float = 0
    """Above 0 for a crossed pair: the second element is this far in front, at slant - 90°."""

    @property
    def is_dipole(self) -> bool:
        """Whether it is one straight wire along z, alone or in a crossed pair."""
        return self.name == "dipole"

    @property
    def ports(self) -> int:
        return 2 if self.cross_offset else 1

    @property
    def length(self) -> float:
        """A named element's size along z. For `wires`, the greatest distance between two points."""
        if self.name == "wires":
            return greatest_distance(np.array(self.wires))
        return 2 * max(end[2] for wire in self.wires for end in wire)

    @property
    def gap_ends(self) -> RealArray:
        """(2, 3), in the direction of the first wire."""
        start, end = np.array(self.wires[0])
        half = (end - start) * self.gap / (2 * math.dist(*self.wires[0]))
        return np.array([(start + end) / 2 - half, (start + end) / 2 + half])

    @cached_property
    def _cut(self) -> tuple[RealArray, Array, Array]:
        return cut_at_junctions(np.array(self.wires, float))

    @property
    def nodes(self) -> RealArray:
        """The free ends, bends and junctions: (nodes, 3)."""
        return self._cut[0]

    @property
    def links(self) -> Array:
        """The nodes at which each segment starts and ends: (segments, 2)."""
        return self._cut[1]

    @property
    def segment_wires(self) -> Array:
        """The wire that each segment is part of. It never falls, so the fed wire's come first."""
        return self._cut[2]

    @property
    def segments(self) -> RealArray:
        """The wires cut at their junctions, so that they meet only at ends: (segments, 2, 3)."""
        return self.nodes[self.links]

    @cached_property
    def conductors(self) -> Array:
        """For each segment, the number of the joined conductor that it is part of. 0 is fed."""
        label = np.arange(len(self.nodes))
        for start, end in self.links:
            label[label == max(label[start], label[end])] = min(label[start], label[end])
        return np.unique(label[self.links[:, 0]], return_inverse=True)[1]

    def placed(self, slant: float, points: RealArray | None = None) -> RealArray:
        """The wires, or any points (..., 3) of the element, for each port: (ports, ..., 3)."""
        points = np.array(self.wires, float) if points is None else points
        return np.array(
            [
                points @ rotation(slant - 90 * port).T + (0, port * self.cross_offset, 0)
                for port in range(self.ports)
            ]
        )

    def scaled(self, factor: float) -> "Element":
        return replace(
            self,
            wires=scaled_wires(self.wires, factor),
            radius=self.radius * factor,
            gap=self.gap * factor,
            cross_offset=self.cross_offset * factor,
        )


def rotation(slant: float) -> RealArray:
    """The matrix that turns points about y by so many degrees, from +z towards +x."""
    sine, cosine = special.sindg(slant), special.cosdg(slant)
    return np.array([[cosine, 0, sine], [0, 1, 0], [-sine, 0, cosine]])


def scaled_wires(wires: tuple[Wire, ...], factor: float) -> tuple[Wire, ...]:
    def point(x: float, y: float, z: float) -> Point:
        return x * factor, y * factor, z * factor

    return tuple((point(*start), point(*end)) for start, end in wires)


Sizes = Mapping[str, float]
"""`length`, `gap`, and those of an outline's own sizes that are given."""


def _dipole(sizes: Sizes) -> list[Point]:
    return [(0, 0, -sizes["length"] / 2), (0, 0, sizes["length"] / 2)]


def _folded(sizes: Sizes) -> list[Point]:
    h, spacing = sizes["length"] / 2, sizes["spacing"]
    return [*_dipole(sizes), (0, spacing, h), (0, spacing, -h)]


def _bowtie(sizes: Sizes) -> list[Point]:
    h, g, half_bend = sizes["length"] / 2, sizes["gap"] / 2, sizes.get("bend", 180) / 2
    w = (h - g) * float(special.tandg(sizes["flare"] / 2))
    corner = w * float(special.sindg(half_bend)), w * float(special.cosdg(half_bend)) + 0.0, h
    return [(0, 0, -g), (0, 0, g), (0, 0, h), corner, (0, 0, g)]


def _biquad(sizes: Sizes) -> list[Point]:
    h, g, span = sizes["length"] / 2, sizes["gap"] / 2, sizes.get("span", 2 * sizes["length"])
    return [(0, 0, -g), (0, 0, g), (span / 4, 0, h), (span / 2, 0, 0)]


@dataclass(frozen=True)
class Outline:
    title: str
    points: Callable[[Sizes], list[Point]]
    """A polyline, which is then mirrored in x and z."""
    needs: tuple[str, ...] = ()
    """Its sizes beside `length` that have no default."""
    spellings: tuple[str, ...] = ()
    """Other names that are accepted. Letter case, blanks and hyphens do not count."""

    def wires(self, sizes: Sizes) -> tuple[Wire, ...]:
        wires = polyline(self.points(sizes))
        return tuple(wires if len(wires) == 1 else with_images(wires, "xz"))


OUTLINES = {
    "dipole": Outline("dipole", _dipole, (), ("plain dipole", "straight dipole")),
    "folded": Outline("folded dipole", _folded, ("spacing",), ("folded dipole",)),
    "bowtie": Outline("bow-tie", _bowtie, ("flare",), ("bowtie dipole", "fan", "fan dipole")),
    "biquad": Outline("biquad", _biquad, (), ("double diamond", "double quad")),
}
