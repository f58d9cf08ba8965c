"""An element as everything else sees it: a few real currents, and its response in each."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._model.element import rotation
from ..._model.wires import axes, closest
from ..._numerics.arrays import Array, ComplexArray, RealArray, equal_rows, spans, turn
from ..wire.precision import GROWTH, MOST_MOMENTS, Precision
from .mesh import LONGEST_PIECE, WireMesh
from .rates import rate
from .response import Condensed, condensed
from .rings import ring_mean
from .spans import Span, legendre_rule, nearby_points, points_needed, spans_of
from .wires import PickledByFields, Wires

BLOCK = 1 << 18
"""Values of the kernel held at a time."""

FAR = 0.25
"""In wavelengths. A neighbour that is farther from a wire than this does not add to its terms."""


class Samples(NamedTuple):
    """A quadrature rule along the wires' axes."""

    points: RealArray
    directions: RealArray
    """Both (points, 3)."""
    radii: RealArray
    currents: RealArray
    charges: RealArray
    """Both (terms, points): the weights of each term, and of its slope along the wire."""


def surface_gap(clearance: float, radius: float) -> float:
    """From a wire's surface to metal, which counts as no nearer than a share of the way."""
    return max(clearance - radius, 0.2 * clearance)


@dataclass(frozen=True)
class Terms(PickledByFields):
    """Lengths are in wavelengths at the top of a band, so k is at most 2 pi."""

    mesh: WireMesh
    slant: float
    spans: tuple[Span, ...]
    capped: bool
    """Whether more terms were needed."""

    @classmethod
    def of(
        cls,
        wires: Wires,
        slant: float,
        precision: Precision,
        clearance: float,
        offsets: tuple[tuple[float, float], ...] = (),
        mirrors: tuple[bool, bool] = (False, False),
    ) -> "Terms":
        """`clearance` runs from the axes to the screen. Copies of the element stand at plus and
        minus each of the `offsets` (x, z). `mirrors` says whether all that is round the element is
        symmetric in x, and in z, about its centre."""
        moves = np.insert(np.reshape(offsets, (-1, 2)), 1, 0, axis=1) @ rotation(slant)
        reach = np.ptp(wires.ends.reshape(-1, 3), axis=0) + FAR
        moves = moves[(np.abs(moves) < reach).all(axis=1)]
        others = (np.concatenate([moves, -moves])[:, None, None] + wires.ends).reshape(-1, 2, 3)
        others = others[closest(wires.ends[:, None], others)[2].min(axis=0) < FAR]
        gap = surface_gap(clearance, float(wires.radii.max()))
        needed = spans_of(wires, precision, gap, others)
        most = math.ceil(MOST_MOMENTS * GROWTH ** (0.8 * precision.step))
        kept = tuple(span._replace(count=min(span.count, most)) for span in needed)
        longest = LONGEST_PIECE / 2 ** math.ceil(math.log2(max(LONGEST_PIECE / 2.5 / gap, 1)))
        cuts = tuple((span.segment, span.low) for span in kept if span.low)
        shared = mirrors[0] and not slant, False, mirrors[1] and not slant
        mesh = WireMesh(
            wires, precision.digits, longest, cuts, nearby_points(wires, others), shared
        )
        return cls(mesh, slant, kept, kept != needed)

    @property
    def wires(self) -> Wires:
        return self.mesh.wires

    @property
    def decay(self) -> float:
        """Quadrature aims a digit beyond the basis."""
        return 2.3 * (self.mesh.digits + 1)

    @cached_property
    def ends(self) -> RealArray:
        """Of the spans, at the slant and about the element's centre: (spans, 2, 3)."""
        table = np.array(self.spans)
        return self.wires.parts(table[:, 0].astype(int), table[:, 1:3]) @ rotation(self.slant).T

    @cached_property
    def radii(self) -> RealArray:
        return self.wires.radii[[span.segment for span in self.spans]]

    @cached_property
    def orders(self) -> list[Array]:
        """Of each span's terms."""
        return [np.arange(span.count) for span in self.spans]

    @cached_property
    def size(self) -> int:
        return sum(map(len, self.orders))

    def condensed(self, k: RealArray) -> Condensed:
        return condensed(self.mesh, self.spans, tuple(k.tolist()))

    def admittance(self, k: RealArray) -> ComplexArray:
        """(k, ports + terms, ports + terms), as `Condensed` defines it."""
        return self.condensed(k).admittance

    @cached_property
    def lengths(self) -> RealArray:
        return axes(self.ends)[0]

    def points_needed(self, rates: RealArray) -> Array:
        """On each span, for fields that fall at these rates (..., spans)."""
        counts = np.array([span.count for span in self.spans])
        return points_needed(self.lengths, counts, rates, self.decay).astype(int)

    def span_rule(self, span: int, points: int) -> tuple[RealArray, RealArray, RealArray]:
        """Distances from its middle, and the weights (terms, points) of currents and charges."""
        length, orders = self.lengths[span], self.orders[span]
        x, values, slopes = legendre_rule(points, self.spans[span].count, self.stops)
        return length / 2 * x, length * values[orders], 2 * slopes[orders]

    @property
    def stops(self) -> bool:
        """Whether the terms are plain Legendre moments, and so have point charges at the ends."""
        return False

    def samples(self, distance: float) -> Samples:
        """For the field of sources that are at least this far away."""
        return self._samples(self.points_needed(np.arcsinh(2 * distance / self.lengths)))

    def _samples(self, points: Array) -> Samples:
        rules = [self.span_rule(span, count) for span, count in enumerate(points.tolist())]
        owner = np.repeat(np.arange(len(rules)), [len(rule[0]) for rule in rules])
        directions, along = axes(self.ends)[1][owner], np.concatenate([rule[0] for rule in rules])
        weights, row, column = np.zeros((2, self.size, len(owner))), 0, 0
        for _, values, slopes in rules:
            rows, columns = values.shape
            weights[:, row : row + rows, column : column + columns] = values, slopes
            row, column = row + rows, column + columns
        where = self.ends.mean(axis=1)[owner] + along[:, None] * directions
        return Samples(where, directions, self.radii[owner], weights[0], weights[1])

    def reaction(self, offsets: RealArray, k: RealArray) -> ComplexArray:
        """int int [f . g - f' g' / k^2] <G> in free space, for the element's terms f and the terms
        g of a copy that is moved by each offset (..., 3): (k, ..., terms, terms)."""
        moves, ends, count = np.reshape(offsets, (-1, 3)), self.ends, len(self.ends)
        points = np.empty((len(moves), count), int)
        for part in spans(len(moves), BLOCK // count**2):
            both = np.multiply.outer([1, -1], moves[part])[:, :, None, None, None] + ends
            rates = rate(ends[:, None], both, self.radii[:, None] + self.radii).min(axis=(0, -1))
            points[part] = self.points_needed(np.maximum(rates, self.decay / 2000))

        def green(squares: RealArray) -> ComplexArray:
            distance = np.sqrt(squares)
            return np.asarray(turn(np.multiply.outer(-k, distance)) * (1 / (4 * np.pi * distance)))

        found = np.empty((len(k), len(moves), self.size, self.size), complex)
        for alike in equal_rows(points) if len(moves) else ():
            at, ways, radii, currents, charges = self._samples(points[alike[0]])
            for part in spans(len(alike), BLOCK // (len(k) * len(at) ** 2)):
                apart = at[:, None] - at - moves[alike[part], None, None]
                pairs = (ways[:, None], ways), (radii[:, None], radii)
                kernel = ring_mean(green, apart, *pairs, self.decay)
                vector = currents @ (kernel * (ways @ ways.T)) @ currents.T
                scalar = charges @ kernel @ charges.T
                found[:, alike[part]] = vector - scalar / k[:, None, None, None] ** 2
        return found.reshape(len(k), *np.shape(offsets)[:-1], self.size, self.size)
