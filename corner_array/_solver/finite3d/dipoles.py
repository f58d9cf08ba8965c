"""The dipoles before a bounded screen: their reaction with one another, and with its functions.

A dipole's term k is the current 2 P_k(2 s / L) at the distance s along it, as in `tube.lone`.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np
from scipy import special

from ..._model.reflector import vertices
from ..._numerics.arrays import Array, ComplexArray, RealArray, real_product, spans
from ..._numerics.quadrature import gauss, legendre
from .elements import PLACES
from .screen import Grid, Sources, Symmetry, rate
from .space import between_rings, green, ring_cosines

BLOCK = 1 << 19
"""Values of the kernel held at a time."""


@dataclass(frozen=True, slots=True)
class Dipoles:
    cells: int
    rows: int
    d: float
    pitch: float
    b: float
    length: float
    radius: float
    feed_gap: float
    slant: float
    """In degrees, from +z towards +x."""
    clearance: float
    """From the axes to the metal."""

    @property
    def ports(self) -> int:
        return self.cells * self.rows

    @property
    def direction(self) -> tuple[float, float]:
        """Its x and z."""
        return float(special.sindg(self.slant)), float(special.cosdg(self.slant))

    @property
    def centres(self) -> tuple[RealArray, RealArray]:
        """x and z of each port."""
        x, z = vertices(self.cells, self.d), vertices(self.rows, self.pitch)
        return x.repeat(self.rows), np.tile(z, self.cells)

    @property
    def symmetric(self) -> bool:
        """Whether every dipole's current is even about its middle."""
        return self.rows == 1 and (self.cells == 1 or self.slant == 0)

    @property
    def gap(self) -> float:
        """From the tubes to the metal, which counts as no nearer than a share of the way."""
        return max(self.clearance - self.radius, 0.2 * self.clearance)

    @property
    def sources(self) -> Sources:
        along = self.length * np.linspace(-0.5, 0.5, 2 * math.ceil(self.length / self.gap) + 1)
        x, z = (
            np.abs(c[:, None] + t * along)
            for c, t in zip(self.centres, self.direction, strict=True)
        )
        points = np.unique(np.round(x + 1j * z, PLACES))
        return Sources(points.real + 1j * self.b, points.imag, self.radius)

    def steps(self) -> tuple[RealArray, RealArray]:
        """From a dipole to those 0, 1, ... cells and 1 - rows, ... rows - 1 rows on: the distance
        along the axis, and between the axes. Both have the shape (cells, 2 rows - 1)."""
        x, z = self.d * np.arange(self.cells)[:, None], vertices(2 * self.rows - 1, self.pitch)
        sine, cosine = self.direction
        return x * sine + z * cosine, np.abs(x * cosine - z * sine)

    def nearness(self, along: RealArray, apart: RealArray) -> ComplexArray:
        """The nearest point of a neighbour, in half-lengths from the middle."""
        across = np.maximum(apart - 2 * self.radius, apart / 5 * (np.abs(along) < self.length))
        beyond = np.maximum(np.abs(along) - self.length / 2, 0)
        return np.asarray((beyond + 1j * across) * (2 / self.length))


@dataclass(frozen=True, slots=True)
class Terms:
    """The dipoles, with the Legendre terms through which everything else reaches them."""

    dipoles: Dipoles
    count: int
    decay: float
    capped: bool
    """Whether more were needed."""

    @property
    def orders(self) -> Array:
        return np.arange(0, self.count, 2 if self.dipoles.symmetric else 1)

    def _rule(self, nearness: float) -> tuple[RealArray, RealArray, RealArray]:
        """Points along a tube, and the weights (orders, points) of the terms and their charges."""
        length = self.dipoles.length
        needed = self.count + math.pi * length + self.decay / min(nearness, 1.5)
        x, values, slopes = _legendre_rule(math.ceil(needed / 2), self.count)
        return length / 2 * x, length * values[self.orders], 2 * slopes[self.orders]

    def mutual(self, k: RealArray) -> ComplexArray:
        """The reactions between different dipoles: (k, ports orders, ports orders)."""
        dipoles, count = self.dipoles, len(self.orders)
        cells, rows, (along, apart) = dipoles.cells, dipoles.rows, dipoles.steps()
        blocks = np.zeros((len(k), 2 * cells - 1, 2 * rows - 1, count, count), complex)
        nearest = dipoles.nearness(along, apart)
        for cell, row in product(range(cells), range(2 * rows - 1)):
            if cell or row >= rows:
                near = nearest[cell, row]
                s, values, slopes = self._rule(rate(np.array([near])))
                gap = abs(near - min(near.real, 1)) * dipoles.length / 2
                rings = between_rings(np.array(apart[cell, row]), dipoles.radius, gap, self.decay)
                offsets = (along[cell, row] + s[:, None] - s) ** 2
                kernel = sum(green(k, ring + offsets) for ring in rings) / len(rings)
                block = (
                    values @ kernel @ values.T - slopes @ kernel @ slopes.T / k[:, None, None] ** 2
                )
                blocks[:, cells - 1 + cell, row] = block
                blocks[:, cells - 1 - cell, -1 - row] = block.swapaxes(1, 2)
        across, up = (i[:, None] - i for i in np.divmod(np.arange(dipoles.ports), rows))
        whole = blocks[:, cells - 1 + across, rows - 1 + up]
        return whole.swapaxes(2, 3).reshape(len(k), dipoles.ports * count, -1)

    def folding(self, symmetry: Symmetry) -> "Folding":
        return _folding(self, symmetry)

    def loads(self, grids: list[Grid], symmetry: Symmetry, k: RealArray) -> ComplexArray:
        """The reactions of a class's functions with its `Folding`'s columns: (k, size, columns)."""
        fold, parts = self.folding(symmetry), []
        for grid in grids:
            each = np.concatenate([self._load(grid, *image, k) for image in fold.images], axis=2)
            parts.append(each[..., fold.picks[0]] * fold.factors[0])
            for picks, factors in zip(fold.picks[1:], fold.factors[1:], strict=True):
                parts[-1] += each[..., picks] * factors
        return np.concatenate(parts, axis=1)

    def _load(self, grid: Grid, x: float, z: float, sine: float, k: RealArray) -> ComplexArray:
        """Of one tube, on the quarter alone: (k, the grid's size, orders)."""
        dipoles = self.dipoles
        radius, cosine = dipoles.radius, dipoles.direction[1]
        middle = grid.points - complex(x, dipoles.b)
        gap = max(
            dipoles.gap, float(np.abs(middle).min()) - abs(sine) * dipoles.length - 2 * radius
        )
        s, values, slopes = self._rule(math.asinh(2 * gap / dipoles.length))
        round_rod = ring_cosines(grid.radius, gap, self.decay) if grid.radius else np.ones(1)
        ring = np.exp(1j * np.arccos(round_rod))
        if grid.radius and sine:  # no plane through the rod's axis is one of symmetry
            ring = np.append(ring, ring.conj())
        plane = (middle * (1 + grid.radius / np.maximum(np.abs(middle), 1e-300) * ring[:, None]))[
            ..., None
        ]
        along = plane.real * sine + (grid.z - z) * cosine
        apart = np.hypot(plane.real * cosine - (grid.z - z) * sine, plane.imag)
        round_tube = ring_cosines(radius, gap, self.decay)[:, None, None, None]
        squares = (apart * (apart - 2 * radius * round_tube) + radius**2).reshape(
            -1, *apart.shape[1:]
        )
        along = np.tile(along, (len(round_tube), 1, 1))
        weights = np.concatenate([values, slopes]) / len(squares)
        fields = np.empty((len(k), len(weights), *squares.shape[1:]), complex)
        for span in spans(len(middle), BLOCK // (len(k) * len(s) * squares[:, 0].size)):
            kernel = green(k, squares[:, span] + (along[:, span] - s[:, None, None, None]) ** 2)
            summed = real_product(weights, kernel.sum(axis=2).reshape(len(k), len(s), -1))
            fields[:, :, span] = summed.reshape(len(k), len(weights), -1, len(grid.z))
        vector, scalar = np.split(fields, 2, axis=1)
        scalar = scalar / k[:, None, None, None] ** 2
        loads = [real_product(grid.upright.T, cosine * vector @ grid.sines - scalar @ grid.slopes)]
        if grid.cross.size:
            loads.append(real_product(-grid.divergence.T, scalar @ grid.cosines))
            if sine:
                loads[1] += real_product(
                    sine * grid.ways.real * grid.cross.T, vector @ grid.cosines
                )
        return np.concatenate(loads, axis=2).reshape(len(k), len(values), -1).swapaxes(1, 2)


@lru_cache(maxsize=64)
def _legendre_rule(points: int, count: int) -> tuple[RealArray, RealArray, RealArray]:
    """Gauss's nodes and both ends, with the weights of each P_k and of its slope.

    A term stops short at the ends, so its slope has a point charge at each.
    """
    x, weights = gauss(points)
    x, weights, k = np.append(x, [-1, 1]), np.append(weights, [0, 0]), np.arange(count)
    values, lower = legendre(x, count), k[:, None] - k
    slopes = np.sqrt(np.outer(2 * k + 1, 2 * k + 1)) * ((lower > 0) & (lower % 2 == 1)) @ values
    slopes *= weights
    slopes[:, -2:] = values[:, -2:] * [1, -1]
    return x, values * weights, slopes


@dataclass(frozen=True)
class Folding:
    """How the dipoles' terms reach a class. Mirror images of one another share a column."""

    images: list[tuple[float, float, float]]
    """x, z and the sine of the slant, for each tube that is a mirror image of a dipole."""
    picks: Array
    factors: RealArray
    """Both (4, columns): a column sums these of the images' terms, with these factors."""
    column: Array
    sign: RealArray
    """Both (ports orders,): each term is this column with this sign, or 0."""

    @property
    def columns(self) -> int:
        return int(self.picks.shape[1])


@lru_cache(maxsize=64)
def _folding(terms: Terms, symmetry: Symmetry) -> Folding:
    dipoles, orders = terms.dipoles, terms.orders
    images: dict[tuple[float, float, float], int] = {}
    columns: dict[tuple[tuple[int, int], ...], int] = {}
    column, sign = [], []
    for x, z in zip(*(centres.tolist() for centres in dipoles.centres), strict=True):
        mirrors = list(product((1, -1), repeat=2))
        four = [(u * x, w * z, u * w * dipoles.direction[0]) for u, w in mirrors]
        numbers = [images.setdefault(image, len(images)) for image in four]
        for index, order in enumerate(orders.tolist()):
            sums = dict.fromkeys(sorted(numbers), 0)
            for number, (u, w) in zip(numbers, mirrors, strict=True):
                sums[number] += (symmetry.x if u < 0 else 1) * (
                    symmetry.z * (-1) ** order if w < 0 else 1
                )
            lead = int(np.sign(sums[min(numbers)]))
            key = tuple((n * len(orders) + index, lead * factor) for n, factor in sums.items())
            column.append(columns.setdefault(key, len(columns)) if lead else 0)
            sign.append(lead)
    table = np.array([key + ((0, 0),) * (4 - len(key)) for key in columns], int).reshape(-1, 4, 2)
    return Folding(
        list(images), table.T[0], 1.0 * table.T[1], np.array(column), 1.0 * np.array(sign)
    )
