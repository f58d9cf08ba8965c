"""A solid sheet of real height: its basis, and its matrix in each symmetry class."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from operator import attrgetter

import numpy as np

from ...._model.constants import BETA
from ...._model.groove import distance_to
from ...._model.reflector import Sheet
from ...._numerics.arrays import Array, ComplexArray, RealArray
from ...._numerics.quadrature import ellipse_radius
from ...._numerics.symmetric import add_transpose
from ..distances import Distances
from ..heights import Modes
from ..screen import Grid, Sources, Symmetry, fineness, levels_for, rate, rule_decay
from ..tiling import Combination, Places, Polynomials, Reactions, Tiling, groove_of
from .pairs import pair, plain_count, relative
from .sections import (
    Couple,
    Kernels,
    Section,
    Share,
    distance_table,
    grid_of,
    hold_idle_modes,
    sections_on,
    shares_in,
)
from .strips import Strip, right_half


@dataclass(frozen=True, slots=True)
class SheetBasis:
    strips: tuple[Strip, ...]
    points: tuple[int, ...]
    """Of each strip's rule for the elements' field."""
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
        strips, points = [], []
        for strip in right_half(sheet.faces, sources.plane, above):
            direction = strip.direction
            local = (sources.plane - strip.start) / direction
            off = sources.beside(np.hypot(local.imag, above))
            singular = strip.preimage(strip.start + (local.real + 1j * off) * direction)
            rates = np.log(ellipse_radius(singular))
            nearness, needed = float(rates.min()), digits - _passes_by(sources, rates, off)
            rest = 2.5 + 1.75 * sum(strip.crowded) + strip.length + 0.75 / nearness
            order = max(2, 0.85 * strip.phase + fine * rest, 1.08 * needed / nearness)
            strip = replace(strip, order=round(order))
            strips.append(strip)
            points.append(plain_count(strip, nearness, decay))
        off = sources.beside(distance_to([(e.start, e.end) for e in strips], sources.plane))
        nearness = rate((sources.z + 1j * off) * (2 / height))
        degree = math.pi * height + fine * (8 + 1.4 * height + 1.8 / nearness)
        # On a tall sheet, the field of a close element alone may need more.
        modes = math.ceil(np.clip(0.75 * digits / nearness, degree, 1.3 * degree) / 2)
        levels = levels_for(2 * modes, height, nearness, digits)
        return cls(tuple(strips), tuple(points), height, modes, levels, digits)

    @property
    def finest(self) -> float:
        """Nearer than this, two points add nothing that counts to a double integral."""
        shortest = min(strip.length for strip in self.strips)
        return 10.0 ** (math.floor(math.log10(min(shortest, 0.1))) - self.digits - 1)

    def along(self, parity: int) -> Modes:
        return Modes(self.height, parity, self.modes, self.digits, self.finest)

    @property
    def samples(self) -> int:
        return sum(self.points) * self.levels

    def size(self, symmetry: Symmetry) -> int:
        return _class(self.strips, symmetry.x)[0] * self.modes

    def grids(self, symmetry: Symmetry) -> list[Grid]:
        points = dict(zip(self.strips, self.points, strict=True))
        shares = _class(self.strips, symmetry.x)[1]
        return [grid_of(shares, points, self.along(symmetry.z), self.levels)]

    def matrix(self, symmetry: Symmetry, k: RealArray) -> ComplexArray:
        size, modes = self.size(symmetry), self.along(symmetry.z)
        table, couples = _couples(self.strips, symmetry.x, self.finest, self.digits)
        matrices = np.zeros((len(k), size, size), complex)
        for matrix, wavenumber in zip(matrices, k.tolist(), strict=True):
            Kernels(table, modes, wavenumber).add(matrix, couples, self.modes)
            add_transpose(matrix)
            hold_idle_modes(matrix, _class(self.strips, symmetry.x)[1], modes)
        return matrices

    def tiling(self, cells: int, period: float) -> Tiling:
        return _tiling(self, cells, period)


def _passes_by(sources: Sources, rates: RealArray, distances: RealArray) -> bool:
    """Whether the nearest wire comes close to a strip at one point only, as a slanted one does.

    Its field there is so much weaker than a parallel wire's that it needs a digit less.
    """
    n = rates.argmin()
    apart = np.hypot(np.abs(sources.plane - sources.plane[n]), sources.z - sources.z[n])
    return bool(np.mean(rates[apart < 2 * distances[n]] < 1.1 * rates[n]) < 0.4)


@lru_cache(maxsize=16)
def _class(strips: tuple[Strip, ...], parity: int) -> tuple[int, list[Share]]:
    """The number of sections of this parity in x, and the strips' shares in them."""
    sections = sections_on(strips, parity)
    return len(sections), shares_in(sections)


@lru_cache(maxsize=8)
def _couples(
    strips: tuple[Strip, ...], parity: int, finest: float, digits: int
) -> tuple[Distances, list[Couple]]:
    """The integrals for a triangle of the matrix, which its transpose completes."""
    ends = np.array([(strip.start, strip.end) for strip in strips]).ravel()
    table = distance_table(finest, float(np.abs(ends[:, None] + ends.conj()).max()), digits)
    shares, decay, couples = _class(strips, parity)[1], rule_decay(digits), []
    for index, row in enumerate(shares):
        for column in shares[: index + 1]:
            both = [
                (pair(*relative(row.strip, other), table, decay), sign * (2 - (column is row)))
                for other, sign in ((column.strip, 1), (column.strip.mirrored, parity))
            ]
            couples.append((row, column, both))
    return table, couples


@dataclass(frozen=True)
class _GrooveSections:
    """A `tiling.Sections`."""

    basis: SheetBasis
    sections: Sequence[Section]
    points: dict[Strip, int]

    @property
    def modes(self) -> int:
        return self.basis.modes

    @property
    def height(self) -> float:
        return self.basis.height

    def across(self, chosen: Array) -> Polynomials:
        """By the degree of their charge."""
        firsts = [(self.sections[n].transverse, *self.sections[n].parts[0]) for n in chosen]
        table = [(max(own - transverse, 0), e.order, e.phase) for transverse, e, own, _ in firsts]
        return Polynomials(*np.array(table).T)

    def extent(self, chosen: Array) -> RealArray:
        parts = (part for number in chosen for part in self.sections[number].parts)
        return np.array([(e.start.real, e.end.real) for e, _, _ in parts]).ravel()

    def _shares(self, chosen: Array) -> dict[Strip, Share]:
        shares = shares_in([self.sections[number] for number in chosen])
        return {share.strip: share.trimmed for share in shares}

    def grid(self, chosen: Array, parity: int, modes: int, gap: float) -> Grid:
        basis, shares, points = self.basis, self._shares(chosen), {}
        decay, gap = rule_decay(basis.digits), max(gap, 1e-9)
        for whole, share in shares.items():
            nearness = math.asinh(BETA * gap / whole.phase)
            points[share.strip] = min(self.points[whole], plain_count(share.strip, nearness, decay))
        levels = levels_for(
            2 * modes, basis.height, math.asinh(2 * gap / basis.height), basis.digits
        )
        along = replace(basis.along(parity), count=modes)
        return grid_of([*shares.values()], points, along, min(levels, basis.levels))

    def reactions(self, parity: int, k: float, farthest: float) -> Reactions:
        basis, modes = self.basis, self.basis.along(parity)
        ends = np.array([(strip.start, strip.end) for strip in self.points]).ravel()
        widest = float(np.abs(farthest + ends[:, None] - ends).max())
        table, decay = distance_table(basis.finest, widest, basis.digits), rule_decay(basis.digits)
        kernels = Kernels(table, modes, k)

        def between(rows: Array, columns: Array, shift: float, count: int) -> ComplexArray:
            matrix = np.zeros((len(rows) * count, len(columns) * count), complex)
            targets, sources = ([*self._shares(some).values()] for some in (rows, columns))
            couples = (
                (a, b, [(pair(*relative(a.strip.moved(shift), b.strip), table, decay), 1)])
                for a in targets
                for b in sources
            )
            kernels.add(matrix, couples, count)
            if not shift:
                hold_idle_modes(matrix, targets, modes)
            return matrix

        return between


@lru_cache(maxsize=8)
def _tiling(basis: SheetBasis, cells: int, period: float) -> Tiling:
    """A hat between two grooves belongs to the left one. It reaches into a strip of the other,
    of which it needs only the first order."""
    counts = dict(zip(basis.strips, basis.points, strict=True))
    counts |= {strip.mirrored: count for strip, count in counts.items()}
    homes = {e: groove_of((e.start + e.end).real / 2, cells, period) for e in counts}
    snapped, seen, points = Places(period), {}, dict[Strip, int]()

    def seen_from(groove: int, strip: Strip) -> Strip:
        if (groove, strip) not in seen:
            x, order = (groove - (cells - 1) / 2) * period, strip.order
            start, end = snapped(strip.start - x), snapped(strip.end - x)
            one = Strip(start, end, strip.crowded, order if homes[strip] == groove else 1)
            points[one] = max(points.get(one, 0), counts[strip] - (order - one.order) // 2)
            seen[groove, strip] = one
        return seen[groove, strip]

    def combination(section: Section, mirror: int = 0) -> Combination:
        parts = [((section.transverse, e, n), sign) for e, n, sign in section.parts]
        images = [((c, e.mirrored, n), mirror * sign) for (c, e, n), sign in parts if mirror]
        return [*parts, *images]

    grooves: list[dict[Section, Combination]] = [{} for _ in range(cells)]
    for section in sections_on(list(counts), 0):
        home = min(homes[strip] for strip, _, _ in section.parts)
        parts = tuple((seen_from(home, e), n, sign) for e, n, sign in section.parts)
        grooves[home][Section(section.transverse, parts)] = combination(section)
    distinct = sorted(
        dict.fromkeys(p for own in grooves for p in own), key=attrgetter("transverse")
    )
    classes = {x: [combination(p, x) for p in sections_on(basis.strips, x)] for x in (1, -1)}
    return Tiling.of(_GrooveSections(basis, distinct, points), period, distinct, grooves, classes)
