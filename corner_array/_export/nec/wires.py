"""NEC-2's straight wires, and rods as such. Lengths are in wavelengths."""

import math
from typing import NamedTuple

from ..._model.reflector import Rods

LONGEST_SEGMENT = 0.1
"""The most that NEC-2 is meant for."""

USUAL_SEGMENT = 0.05
"""What its manual advises where the current matters."""

SEGMENT_RADII = 4
"""A wire's segments are at least this many radii long, or NEC-2's thin-wire kernel breaks."""

THIN_KERNEL_RADII = 8
"""For shorter segments, NEC-2's manual asks for the extended thin-wire kernel: the EK card."""

Point = tuple[float, float, float]


class NecWire(NamedTuple):
    start: Point
    end: Point
    radius: float
    segments: int = 1
    tag: int = 0
    """0 for the next that is free."""

    @property
    def is_thick(self) -> bool:
        return math.dist(self.start, self.end) / self.segments < THIN_KERNEL_RADII * self.radius


def count(length: float, step: float) -> int:
    """The fewest equal pieces that are no longer than the step."""
    return max(1, math.ceil(length / step - 1e-6))


def rods(metal: Rods, step: float) -> list[NecWire]:
    step = min(max(step, SEGMENT_RADII * metal.radius), LONGEST_SEGMENT)
    return [
        NecWire((p.real, p.imag, -size / 2), (p.real, p.imag, size / 2), metal.radius, segments)
        for p, size in zip(metal.positions, metal.lengths, strict=True)
        for segments in [count(size, step) | 1]
    ]
