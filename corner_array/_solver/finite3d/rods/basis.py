"""Rods along z: their basis, and their matrix in each symmetry class."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations_with_replacement
from typing import TYPE_CHECKING

import numpy as np

from ...._model.reflector import Rods
from ...._numerics.arrays import Array, ComplexArray, RealArray, spans
from ..distances import Distances
from ..heights import Modes
from ..screen import PLACES, Grid, Sources, Symmetry, fineness, levels_for, place, rate, rule_decay
from ..space import between_rings, green
from ..tiling import Combination, Places, Polynomials, Reactions, Tiling, groove_of
from .isolated import Rod, rod

if TYPE_CHECKING:
    from scipy.sparse import csr_array

MOST_SLENDER = 20_000
"""Past this length over radius, a rod's ends need no more modes: their share is below 1e-5."""

PLATEAU = (0.75, 0.45)
"""Its start and its length, in mode numbers over the root of length over radius. There the error of
a rod's ends hardly falls, so two steps on it would agree and both be wrong. It is skipped."""

BLOCK = 1 << 20
"""Values of the kernel held at a time."""


@dataclass(frozen=True, slots=True)
class EqualRods:
    """The rods of one length that have x >= 0."""

    positions: tuple[complex, ...]
    modes: Modes
    """Of the even class."""
    kept: int
    levels: int
    """Points along z > 0 of the rule for the elements' field."""

    def standing(self, symmetry: Symmetry) -> ComplexArray:
        """A rod on x = 0 has no current that is odd in x."""
        return np.array([p for p in self.positions if symmetry.x > 0 or p.real > 0], complex)


@dataclass(frozen=True, slots=True)
class RodBasis:
    groups: tuple[EqualRods, ...]
    radius: float
    digits: int

    @classmethod
    def of(cls, rods: Rods, sources: Sources, digits: int) -> "RodBasis":
        """The terms are fits to measured convergence. They affect only speed."""
        everywhere, lengths = np.array([place(p) for p in rods.positions]), np.array(rods.lengths)
        radius, fine, groups = rods.radius, fineness(digits), []
        for length in np.unique(lengths).tolist():
            own = everywhere[(lengths == length) & (everywhere.real >= 0)]
            off = sources.beside(np.abs(sources.plane[:, None] - own).min(axis=1) - radius)
            nearness = rate((sources.z + 1j * np.maximum(off, radius / 4)) * (2 / length))
            apart = np.abs(own[:, None] - everywhere)
            apart = np.where(apart > 0, apart - radius, length).min(axis=0)
            crowding = rate((lengths + 2j * apart) / length)
            waves = math.pi * length
            low = waves + fine * (3 + 0.5 * length + 1.7 / nearness + 0.8 / crowding)
            slender = math.sqrt(min(length / radius, MOST_SLENDER))
            high = max(low + 2, waves + fine * (3 + 1.1 * slender))
            high += PLATEAU[1] * slender * (high + 2 > PLATEAU[0] * slender)
            modes = Modes(length, 1, math.ceil(high / 2) + 1, digits, radius / 100)
            levels = levels_for(high, length, nearness, digits)
            groups.append(EqualRods(tuple(own.tolist()), modes, math.ceil(low / 2), levels))
        return cls(tuple(groups), radius, digits)

    @property
    def samples(self) -> int:
        return sum(len(group.positions) * group.levels for group in self.groups)

    def size(self, symmetry: Symmetry) -> int:
        return sum(len(group.standing(symmetry)) * group.kept for group in self.groups)

    def _rod(self, group: EqualRods, symmetry: Symmetry) -> Rod:
        return rod(replace(group.modes, parity=symmetry.z), group.kept, self.radius)

    def grids(self, symmetry: Symmetry) -> list[Grid]:
        return [
            self.grid(group, np.array(group.positions), group.standing(symmetry), symmetry)
            for group in self.groups
        ]

    def grid(
        self, group: EqualRods, points: ComplexArray, standing: ComplexArray, symmetry: Symmetry
    ) -> Grid:
        axial = 1.0 * (points[:, None] == standing)
        none, (z, sines, slopes) = axial[:, :0], self._rod(group, symmetry).rule(group.levels)
        return Grid(points, self.radius, axial, 0 * points, none, none, z, sines, slopes, sines)

    def tiling(self, cells: int, period: float) -> Tiling:
        return _tiling(self, cells, period)

    def matrix(self, symmetry: Symmetry, k: RealArray) -> ComplexArray:
        groups = [group for group in self.groups if len(group.standing(symmetry))]
        blocks: dict[tuple[EqualRods, EqualRods], ComplexArray] = {}
        for first, second in combinations_with_replacement(groups, 2):
            blocks[first, second] = self._block(first, second, symmetry, k)
            blocks[second, first] = blocks[first, second].swapaxes(1, 2)
        return np.block([[blocks[first, second] for second in groups] for first in groups])

    def _block(
        self, first: EqualRods, second: EqualRods, symmetry: Symmetry, k: RealArray
    ) -> ComplexArray:
        rows, columns = first.standing(symmetry), second.standing(symmetry)
        both = np.append(columns, -columns.conj())
        direct, mirrored = np.split(self.between(first, second, rows, both, symmetry, k), 2, axis=2)
        return np.asarray(2 * (direct + symmetry.x * mirrored))

    def between(
        self,
        first: EqualRods,
        second: EqualRods,
        rows: ComplexArray,
        columns: ComplexArray,
        symmetry: Symmetry,
        k: RealArray,
    ) -> ComplexArray:
        """The reactions between rods of two lengths at these positions, with no mirror in x."""
        places = tuple(rows.tolist()), tuple(columns.tolist())
        numbers, distances, weights = _spacings(*places, self.radius, self.digits)
        values = np.zeros((len(k), 1 + weights.shape[0], first.kept, second.kept), complex)
        if not numbers.all():
            values[:, 0] = self._rod(first, symmetry).own(k)
        for found, one in zip(values, k[:, None] if len(distances) else (), strict=False):
            table = self._mutual(first, second, symmetry, one, distances)
            found[1:] = (weights @ table.reshape(len(distances), -1)).reshape(found[1:].shape)
        return values[:, numbers].swapaxes(2, 3).reshape(len(k), len(rows) * first.kept, -1)

    def _mutual(
        self,
        first: EqualRods,
        second: EqualRods,
        symmetry: Symmetry,
        k: RealArray,
        apart: RealArray,
    ) -> ComplexArray:
        """The reactions between two lines at these rising distances: (k, distances, kept, kept)."""
        if first == second:
            return self._rod(first, symmetry).mutual(k, apart)
        # Ends that are not level have no one-dimensional rule.
        rules = []
        density = math.pi + rule_decay(self.digits) / (2 * max(apart[0], self.radius / 2))
        for group in (first, second):
            needed = 2 * group.modes.count + group.modes.height * density
            rules.append(self._rod(group, symmetry).rule(math.ceil(needed / 4) + 2))
        (z, sines, slopes), (other_z, other_sines, other_slopes) = rules
        values = np.zeros((len(k), len(apart), first.kept, second.kept), complex)
        for part in spans(len(z), BLOCK // (len(apart) * len(other_z))):
            near, far = (
                green(k, apart[:, None, None] ** 2 + (z[part, None] - side * other_z) ** 2)
                for side in (1, -1)
            )
            far *= symmetry.z
            values += sines[part].T @ (near + far) @ other_sines
            values -= slopes[part].T @ (near - far) @ other_slopes / k[:, None, None, None] ** 2
        return 2 * values


@dataclass(frozen=True)
class _GrooveRods:
    """A `tiling.Sections`. Rods along grooves all have one length."""

    basis: RodBasis
    positions: ComplexArray

    @property
    def modes(self) -> int:
        return self.basis.groups[0].kept

    @property
    def height(self) -> float:
        return self.basis.groups[0].modes.height

    def across(self, chosen: Array) -> Polynomials:
        return Polynomials(np.zeros(len(chosen)), 1, 1)

    def extent(self, chosen: Array) -> RealArray:
        return np.add.outer(
            self.positions[chosen].real, [-self.basis.radius, self.basis.radius]
        ).ravel()

    def grid(self, chosen: Array, parity: int, modes: int, gap: float) -> Grid:
        points, (group,) = self.positions[chosen], self.basis.groups
        nearness = math.asinh(2 * max(gap, 1e-9) / self.height)
        levels = levels_for(2 * group.modes.count, self.height, nearness, self.basis.digits)
        group = replace(group, levels=min(levels, group.levels))
        grid = self.basis.grid(group, points, points, Symmetry(0, parity))
        sines, slopes = grid.sines[:, :modes], grid.slopes[:, :modes]
        return replace(grid, sines=sines, slopes=slopes, cosines=sines)

    def reactions(self, parity: int, k: float, farthest: float) -> Reactions:
        (group,), symmetry = self.basis.groups, Symmetry(0, parity)

        def between(rows: Array, columns: Array, shift: float, count: int) -> ComplexArray:
            here, there = self.positions[rows] + shift, self.positions[columns]
            matrix = self.basis.between(group, group, here, there, symmetry, np.array([k]))
            blocks = matrix.reshape(len(rows), group.kept, len(columns), group.kept)
            return blocks[:, :count, :, :count].reshape(len(rows) * count, -1)

        return between


@lru_cache(maxsize=8)
def _tiling(basis: RodBasis, cells: int, period: float) -> Tiling:
    (group,), snapped = basis.groups, Places(period)
    grooves: list[dict[complex, Combination]] = [{} for _ in range(cells)]
    for rod_at in dict.fromkeys(at for p in group.positions for at in (p, -p.conjugate())):
        home = groove_of(rod_at.real, cells, period)
        grooves[home][snapped(rod_at - (home - (cells - 1) / 2) * period)] = [(rod_at, 1)]
    distinct = list(dict.fromkeys(at for groove in grooves for at in groove))
    classes: dict[int, list[Combination]] = {
        x: [[(p, 1), (-p.conjugate(), x)] for p in group.standing(Symmetry(x, 1)).tolist()]
        for x in (1, -1)
    }
    return Tiling.of(_GrooveRods(basis, np.array(distinct)), period, distinct, grooves, classes)


@lru_cache(maxsize=256)
def _spacings(
    rows: tuple[complex, ...], columns: tuple[complex, ...], radius: float, digits: int
) -> tuple[Array, RealArray, "csr_array"]:
    """For each row's rod, the number of its spacing from each column's, where 0 is a rod with
    itself. Then some distances between lines, and their weights in the mean round both rods at
    spacings 1, 2 and so on."""
    from scipy.sparse import csr_array  # a tenth of the command's start-up

    apart = np.round(np.abs(np.subtract.outer(rows, columns)), PLACES)
    spacings, numbers = np.unique(np.append(0, apart), return_inverse=True)
    spacings, numbers = spacings[1:], numbers[1:].reshape(apart.shape)
    if not len(spacings):
        return numbers, spacings, csr_array((0, 0))
    gaps = spacings - 2 * radius
    table = Distances(max(gaps[0], radius / 1000), spacings[-1] + 2 * radius, 2 * digits + 2)
    tiers = np.flatnonzero(np.diff(np.floor(np.log2(np.minimum(gaps, 1))), prepend=-np.inf))
    nodes, weights, lengths = [], [], []
    for part in np.split(spacings, tiers[1:]):
        rings = between_rings(part, radius, part[0] - 2 * radius, rule_decay(digits))
        panels, cardinal = table.weights(np.sqrt(rings))
        nodes.append((table.count * panels[..., None] + np.arange(table.count)).ravel())
        weights.append(cardinal.ravel() / rings.shape[1])
        lengths += [cardinal[0].size] * len(part)
    starts, shape = np.append(0, np.cumsum(lengths)), (len(spacings), len(table.nodes))
    matrix = csr_array((np.concatenate(weights), np.concatenate(nodes), starts), shape)
    matrix.sum_duplicates()
    used = np.unique(matrix.indices)
    return numbers, table.nodes[used], matrix[:, used]
