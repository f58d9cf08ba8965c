"""The dipoles and the rods as NEC-2's straight wires. Lengths are in wavelengths."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from ..._model.reflector import Rods
from .antenna import Antenna

LONGEST_SEGMENT = 0.1
"""The most that NEC-2 is meant for."""

USUAL_SEGMENT = 0.05
"""What its manual advises where the current matters."""

SEGMENT_RADII = 4
"""A tube's segments are at least this many radii long, or NEC-2's thin-wire kernel breaks."""

GAP_SLACK = 0.05
"""Of the gap. It lets the default, length / 20, be the middle segment of 21."""

ENOUGH = 20
"""Segments of a dipole, as for the default gap. A wide gap could be made of fewer."""

Point = tuple[float, float, float]


class Wire(NamedTuple):
    start: Point
    end: Point
    radius: float
    segments: int = 1


@dataclass(frozen=True)
class Feed:
    """A dipole's equal segments. NEC-2 feeds whole ones, so the gap is those in the middle."""

    segments: int
    width: int

    @classmethod
    def of(cls, antenna: Antenna) -> "Feed":
        """The nearest to the gap. Of those near enough, one segment is the easiest to read."""
        fewest = count(antenna.length, USUAL_SEGMENT)
        most = int(antenna.length / (SEGMENT_RADII * antenna.radius) + 1e-6)
        feeds = [
            cls(segments, width)
            for segments in range(min(fewest, most - 1), min(most, 101) + 1)
            for width in range(2 - segments % 2, segments, 2)
        ]
        return min(
            feeds, key=lambda f: (max(f.miss(antenna), GAP_SLACK), f.width > 1, f.segments < ENOUGH)
        )

    @property
    def fed(self) -> range:
        """Counted from 1."""
        before = (self.segments - self.width) // 2
        return range(before + 1, before + self.width + 1)

    def gap(self, antenna: Antenna) -> float:
        return antenna.length * self.width / self.segments

    def miss(self, antenna: Antenna) -> float:
        return abs(self.gap(antenna) / antenna.gap - 1)


def count(length: float, step: float) -> int:
    """The fewest equal pieces that are no longer than the step."""
    return max(1, math.ceil(length / step - 1e-6))


def dipoles(antenna: Antenna, segments: int) -> list[Wire]:
    """In the order of the ports, each along (sin s, 0, cos s)."""
    along = np.array([special.sindg(antenna.slant), 0, special.cosdg(antenna.slant)])
    dx, _, dz = (along * antenna.length / 2).tolist()
    return [
        Wire((x - dx, antenna.b, z - dz), (x + dx, antenna.b, z + dz), antenna.radius, segments)
        for x in antenna.x.tolist()
        for z in antenna.z.tolist()
    ]


def rods(metal: Rods, step: float) -> list[Wire]:
    step = min(max(step, SEGMENT_RADII * metal.radius), LONGEST_SEGMENT)
    return [
        Wire((p.real, p.imag, -size / 2), (p.real, p.imag, size / 2), metal.radius, segments)
        for p, size in zip(metal.positions, metal.lengths, strict=True)
        for segments in [count(size, step) | 1]
    ]
