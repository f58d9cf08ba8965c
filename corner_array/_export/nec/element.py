"""An element's wires as NEC-2 segments them, and the segments that make its gap."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..._model.antenna import Elements
from ..._model.element import Element
from ..._numerics.arrays import RealArray
from .wires import SEGMENT_RADII, USUAL_SEGMENT, NecWire, count

GAP_SLACK = 0.05
"""Of the gap. It lets the default, length / 20, be the middle segment of 21."""

ENOUGH = 20
"""Segments of a dipole, as for the default gap. A wide gap could be made of fewer."""

SHORTEST_SEGMENT = 0.02
"""In wavelengths. Unfed wires follow the fed one's segments down to this."""


@dataclass(frozen=True)
class Segmentation:
    """Of one element, in wavelengths. The fed wire's pieces come first."""

    pieces: RealArray
    """Their ends, (pieces, 2, 3). They meet only at ends, as NEC-2 needs."""
    counts: tuple[int, ...]
    """The equal segments of each piece."""
    fed_pieces: int
    fed: dict[int, float]
    """The length of each segment in the gap, by its number from 1 along the fed wire."""

    @classmethod
    def of(cls, element: Element) -> "Segmentation":
        on_fed_wire = element.segment_wires == 0
        whole = math.dist(*element.wires[0])
        if on_fed_wire.sum() == 1 and (even := _even_segments(whole, element)):
            pieces, counts = element.segments[:1], [even[0]]
            before = (even[0] - even[1]) // 2
            fed = dict.fromkeys(range(before + 1, before + even[1] + 1), whole / even[0])
        else:
            pieces, counts, fed = _cut_at_the_gap(element)
        others, step = element.segments[~on_fed_wire], _step(element, max(fed.values()))
        # A wire as long as the fed one, as in a folded dipole, gets segments opposite to its own.
        counts += [
            sum(counts) if math.isclose(size, whole) else count(size, step)
            for size in np.linalg.norm(others[:, 1] - others[:, 0], axis=1).tolist()
        ]
        return cls(np.concatenate([pieces, others]), tuple(counts), len(pieces), fed)

    @property
    def gap(self) -> float:
        return sum(self.fed.values())

    def wires(self, elements: Elements) -> list[NecWire]:
        """Every port's fed wire, tagged with the port's number from 1, and then the rest."""
        radius, fed, rest = elements.element.radius, [], []
        for tag, pieces in enumerate(elements.placed(self.pieces).tolist(), 1):
            wires = [
                NecWire(tuple(start), tuple(end), radius, segments)
                for (start, end), segments in zip(pieces, self.counts, strict=True)
            ]
            fed += [wire._replace(tag=tag) for wire in wires[: self.fed_pieces]]
            rest += wires[self.fed_pieces :]
        return fed + rest


def _step(element: Element, fed_segment: float) -> float:
    """NEC-2 is most accurate where segments that meet are about equally long."""
    return min(
        max(fed_segment, SHORTEST_SEGMENT, 2 * SEGMENT_RADII * element.radius), USUAL_SEGMENT
    )


def _even_segments(length: float, element: Element) -> tuple[int, int] | None:
    """Equal segments of a wire, and how many in its middle come nearest to the gap.

    Of those near enough, one segment is the easiest to read. None if the wire is little more
    than its gap.
    """
    if not element.is_dipole and element.gap > length / 3:
        return None
    fewest = count(length, USUAL_SEGMENT)
    most = int(length / (SEGMENT_RADII * element.radius) + 1e-6)
    choices = [
        (segments, width)
        for segments in range(min(fewest, most - 1), min(most, max(101, fewest + 1)) + 1)
        for width in range(2 - segments % 2, segments, 2)
    ]

    def rank(choice: tuple[int, int]) -> tuple[float, bool, bool]:
        segments, width = choice
        miss = abs(length * width / segments / element.gap - 1)
        return max(miss, GAP_SLACK), width > 1, segments < ENOUGH

    return min(choices, key=rank, default=None)


def _cut_at_the_gap(element: Element) -> tuple[RealArray, list[int], dict[int, float]]:
    """The fed wire's pieces between its junctions and the gap's ends, their counts, and `fed`."""
    own = element.segments[element.segment_wires == 0]
    points = [own[0, 0], *own[:, 1]]
    # An end of the gap that would leave a sliver moves to the junction beside it.
    points += [
        end
        for end in element.gap_ends
        if min(math.dist(end, point) for point in points) > min(element.radius, element.gap / 4)
    ]
    points.sort(key=lambda point: math.dist(point, own[0, 0]))
    middle, step = element.gap_ends.mean(axis=0), _step(element, element.gap)
    counts: list[int] = []
    fed: dict[int, float] = {}
    for start, end in pairwise(points):
        size, inside = math.dist(start, end), math.dist((start + end) / 2, middle) < element.gap / 2
        segments = count(size, USUAL_SEGMENT if inside else step)
        if inside:
            fed |= {sum(counts) + 1 + n: size / segments for n in range(segments)}
        counts.append(segments)
    return np.array(list(pairwise(points))), counts, fed
