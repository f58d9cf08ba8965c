"""A solid sheet of real height: its basis, and its matrix in each symmetry class."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

import numpy as np

from ..._model.groove import distance_to
from ..._model.reflector import Sheet
from ..._numerics.arrays import Array, ComplexArray, RealArray, real_product
from ..._numerics.quadrature import gauss, projection
from ..._numerics.symmetric import add_transpose
from .distances import Distances
from .elements import Element, cross_series, place, right_half
from .heights import Modes
from .pairs import Pair, pair, plain_count, relative
from .screen import Grid, Sources, Symmetry, fineness, rate, rule_decay
from .space import green


@dataclass(frozen=True)
class Share:
    """An element's part in a class's functions. Kirchhoff's law joins its hats to others'."""

    element: Element
    points: int
    upright: slice
    cross: Array
    """The cross functions that it carries, counted after all the upright ones."""
    currents: RealArray
    """(its own cross currents, those functions)"""

    @property
    def charges(self) -> RealArray:
        return cross_series(self.element.crowded, self.element.order)[1] @ self.currents


@dataclass(frozen=True, slots=True)
class SheetBasis:
    elements: tuple[Element, ...]
    points: tuple[int, ...]
    """Of each element's rule for the dipoles' field."""
    height: float
    modes: int
    """In each class."""
    levels: int
    """Points of that rule along z > 0."""
    digits: int

    @classmethod
    def of(cls, sheet: Sheet, sources: Sources, digits: int) -> "SheetBasis":
        """The terms are fits to measured convergence. They affect only speed."""
        height, fine, decay = sheet.height, fineness(digits), rule_decay(digits)
        above = np.maximum(sources.z - height / 2, 0)
        elements, points = [], []
        for element in right_half(sheet.faces, sources.plane, above):
            way = element.way
            local = (sources.plane - element.start) / way
            off = sources.beside(np.hypot(local.imag, above))
            nearness = rate(element.preimage(element.start + (local.real + 1j * off) * way))
            rest = 2.5 + 1.75 * sum(element.crowded) + element.length + 0.75 / nearness
            order = max(2, 0.85 * element.phase + fine * rest, 1.08 * digits / nearness)
            element = replace(element, order=round(order))
            elements.append(element)
            points.append(plain_count(element, nearness, decay))
        off = sources.beside(distance_to([(e.start, e.end) for e in elements], sources.plane))
        nearness = rate((sources.z + 1j * off) * (2 / height))
        modes = math.ceil((math.pi * height + fine * (8 + 1.4 * height + 1.8 / nearness)) / 2)
        levels = math.ceil((2 * modes + math.pi * height + decay / min(nearness, 1.5)) / 4)
        return cls(tuple(elements), tuple(points), height, modes, levels, digits)

    @property
    def _finest(self) -> float:
        """Nearer than this, two points add nothing that counts to a double integral."""
        shortest = min(element.length for element in self.elements)
        return 10.0 ** (math.floor(math.log10(min(shortest, 0.1))) - self.digits - 1)

    def _along(self, symmetry: Symmetry) -> Modes:
        return Modes(self.height, symmetry.z, self.modes, self.digits, self._finest)

    def _shares(self, symmetry: Symmetry) -> tuple[list[Share], int, int]:
        return _shares(self.elements, self.points, symmetry.x)

    @property
    def samples(self) -> int:
        return sum(self.points) * self.levels

    def size(self, symmetry: Symmetry) -> int:
        return sum(self._shares(symmetry)[1:]) * self.modes

    def grids(self, symmetry: Symmetry) -> list[Grid]:
        shares, uprights, crosses = self._shares(symmetry)
        starts = dict(zip(self.elements, np.cumsum((0, *self.points)), strict=False))
        upright = np.zeros((sum(self.points), uprights))
        cross, divergence = np.zeros((2, len(upright), crosses))
        for share in shares:
            element = share.element
            rows = slice(starts[element], starts[element] + share.points)
            weights = projection(share.points, element.order + 3)
            currents = weights @ cross_series(element.crowded, element.order)[0] @ share.currents
            upright[rows, share.upright] = weights[:, : element.order]
            cross[rows, share.cross] = currents * element.length
            divergence[rows, share.cross] = weights[:, : element.order] @ share.charges
        rules = zip(self.elements, self.points, strict=True)
        points = np.concatenate([element.points(gauss(count)[0]) for element, count in rules])
        modes = self._along(symmetry)
        z, sines, cosines = modes.upper_rule(self.levels)
        ways = np.repeat([element.way for element in self.elements], self.points)
        slopes = -modes.numbers * cosines
        return [Grid(points, 0, upright, ways, cross, divergence, z, sines, slopes, cosines)]

    def matrix(self, symmetry: Symmetry, k: RealArray) -> ComplexArray:
        size = self.size(symmetry)
        matrices = np.zeros((len(k), size, size), complex)
        for matrix, wavenumber in zip(matrices, k.tolist(), strict=True):
            self._fill(matrix, symmetry, wavenumber)
        return matrices

    def _fill(self, matrix: ComplexArray, symmetry: Symmetry, k: float) -> None:
        table, couples = _couples(self.elements, self.points, symmetry.x, self._finest, self.digits)
        along, uprights, count = self._along(symmetry), self._shares(symmetry)[1], self.modes
        squares = table.nodes[:, None] ** 2 + along.offsets**2
        sines, cosines = along.integrate(green(np.array([k]), squares)[0])
        m, charges = along.numbers, cosines * (-1 / k**2)
        sines += charges * np.outer(m, m)
        blocks = matrix.reshape(-1, count, len(matrix) // count, count).swapaxes(1, 2)

        sines, cosines, charges = (a.reshape(len(a), -1) for a in (sines, cosines, charges))

        def folded(both: list[tuple[Pair, int]], name: str, kernel: ComplexArray) -> ComplexArray:
            """(row's functions, column's, modes^2), for the column and its mirror image."""
            first, second = (real_product(getattr(one, name), kernel[one.nodes]) for one, _ in both)
            return np.asarray(both[0][1] * first + both[1][1] * second)

        for row, column, both in couples:
            charge = folded(both, "charges", charges)
            left = _mixed(row.charges, charge)
            right = real_product(column.charges.T, charge)
            cross = _mixed(row.currents, folded(both, "currents", cosines))
            cross = real_product(column.currents.T, cross) + real_product(column.charges.T, left)
            upright, left, right, cross = (
                part.reshape(*part.shape[:2], count, count)
                for part in (folded(both, "charges", sines), left, right, cross)
            )
            rows, columns = uprights + row.cross, uprights + column.cross
            blocks[row.upright, column.upright] = upright
            blocks[rows, column.upright] -= left * m
            blocks[row.upright, columns] -= right * m[:, None]
            blocks[np.ix_(rows, columns)] += cross
        add_transpose(matrix)
        if symmetry.z < 0:  # mode 0 has no current along z
            idle = np.arange(uprights) * count
            matrix[idle, idle] = 1


def _mixed(weights: RealArray, values: ComplexArray) -> ComplexArray:
    """weights.T times the first axis of the values."""
    return real_product(weights.T, values.reshape(len(values), -1)).reshape(-1, *values.shape[1:])


@lru_cache(maxsize=16)
def _shares(
    elements: tuple[Element, ...], points: tuple[int, ...], parity: int
) -> tuple[list[Share], int, int]:
    """With the numbers of upright and of cross functions."""
    kept = [i for i, element in enumerate(elements) if parity > 0 or not element.on_axis]
    ends, count = defaultdict(list), 0
    carried: dict[int, list[tuple[int, int, int]]] = {}
    for i in kept:
        ends[place(elements[i].start)].append((i, 0, 1))
        ends[place(elements[i].end)].append((i, 1, -1))
        carried[i] = [(count + n, 2 + n, 1) for n in range(elements[i].order - 1)]
        count += elements[i].order - 1
    for point, meeting in ends.items():
        # In the odd class a current that reaches x = 0 flows on into its mirror image.
        through = parity < 0 and point.real == 0
        for hats in zip(meeting) if through else pairwise(meeting):
            for (i, hat, outwards), sign in zip(hats, (1, -1), strict=False):
                carried[i].append((count, hat, sign * outwards))
            count += 1
    shares, start = [], 0
    for i in kept:
        order = elements[i].order
        cross, own, signs = np.array(carried[i]).T
        currents = np.eye(order + 1)[:, own] * signs
        shares.append(Share(elements[i], points[i], slice(start, start + order), cross, currents))
        start += order
    return shares, start, count


@lru_cache(maxsize=8)
def _couples(
    elements: tuple[Element, ...], points: tuple[int, ...], parity: int, finest: float, digits: int
) -> tuple[Distances, list[tuple[Share, Share, list[tuple[Pair, int]]]]]:
    """The integrals for a triangle of the matrix, which its transpose completes."""
    ends = np.array([(element.start, element.end) for element in elements]).ravel()
    widest = float(np.abs(ends[:, None] + ends.conj()).max())
    table = Distances(finest, math.ceil(4 * widest) / 4, 2 * digits + 2)
    shares, decay, couples = _shares(elements, points, parity)[0], rule_decay(digits), []
    for index, row in enumerate(shares):
        for column in shares[: index + 1]:
            both = [
                (pair(*relative(row.element, other), table, decay), sign * (2 - (column is row)))
                for other, sign in ((column.element, 1), (column.element.mirrored, parity))
            ]
            couples.append((row, column, both))
    return table, couples
