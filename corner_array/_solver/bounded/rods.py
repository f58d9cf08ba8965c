"""Rods along z: their basis, and their matrix in each symmetry class.

A rod is a tube with the modes of `heights`. The many high modes only shape the current near its own
ends. So a lone rod is solved for them once, and they are tied to the low modes that others reach.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations_with_replacement

import numpy as np

from ..numerics.arrays import Array, ComplexArray, RealArray, real_product, spans
from ..tube.lone import mean_powers
from ..units import BETA
from .distances import Distances
from .elements import PLACES, place
from .heights import Modes
from .metal import Rods
from .screen import Grid, Sources, Symmetry, fineness, rate, rule_decay
from .space import between_rings, green

MOST_SLENDER = 9000
"""Past this length over radius, a rod's ends need no more modes: their share is below 1e-5."""

BLOCK = 1 << 20
"""Values of the kernel held at a time."""


@dataclass(frozen=True, slots=True)
class Alike:
    """The rods of one length that have x >= 0."""

    positions: tuple[complex, ...]
    modes: Modes
    """Of the even class."""
    kept: int
    levels: int
    """Points along z > 0 of the rule for the dipoles' field."""

    def standing(self, symmetry: Symmetry) -> ComplexArray:
        """A rod on x = 0 has no current that is odd in x."""
        return np.array([p for p in self.positions if symmetry.x > 0 or p.real > 0], complex)

    def along(self, symmetry: Symmetry) -> Modes:
        modes = self.modes
        return Modes(modes.height, symmetry.z, modes.count, modes.digits, modes.finest)


@dataclass(frozen=True, slots=True)
class RodBasis:
    groups: tuple[Alike, ...]
    radius: float
    digits: int

    @classmethod
    def of(cls, rods: Rods, sources: Sources, digits: int) -> "RodBasis":
        """The terms are fits to measured convergence. They affect only speed."""
        everywhere, lengths = np.array([place(p) for p in rods.positions]), np.array(rods.lengths)
        radius, fine, decay, groups = rods.radius, fineness(digits), rule_decay(digits), []
        for length in np.unique(lengths).tolist():
            own = everywhere[(lengths == length) & (everywhere.real >= 0)]
            off = sources.beside(np.abs(sources.plane[:, None] - own).min(axis=1) - radius)
            nearness = rate((sources.z + 1j * np.maximum(off, radius / 4)) * (2 / length))
            apart = np.abs(own[:, None] - everywhere)
            apart = np.where(apart > 0, apart - radius, length).min(axis=0)
            crowding = rate((lengths + 2j * apart) / length)
            waves = math.pi * length
            low = waves + fine * (4 + 0.6 * length + 1.8 / nearness + 1.5 / crowding)
            high = low + fine * 2 * math.sqrt(min(length / radius, MOST_SLENDER))
            modes = Modes(length, 1, math.ceil(high / 2) + 1, digits, radius / 100)
            levels = math.ceil((high + waves + decay / min(nearness, 1.5)) / 4)
            groups.append(Alike(tuple(own.tolist()), modes, math.ceil(low / 2), levels))
        return cls(tuple(groups), radius, digits)

    def size(self, symmetry: Symmetry) -> int:
        return sum(len(group.standing(symmetry)) * group.kept for group in self.groups)

    def _tied(self, group: Alike, symmetry: Symmetry) -> RealArray:
        return _tied(group.along(symmetry), group.kept, self.radius)

    def _rule(self, group: Alike, symmetry: Symmetry, levels: int) -> list[RealArray]:
        """z, and the weights of the kept functions and of their slopes."""
        modes, tied = group.along(symmetry), self._tied(group, symmetry)
        z, sines, cosines = modes.upper_rule(levels)
        return [z, sines @ tied, (-modes.numbers * cosines) @ tied]

    def grids(self, symmetry: Symmetry) -> list[Grid]:
        grids = []
        for group in self.groups:
            points = np.array(group.positions)
            upright = 1.0 * (points[:, None] == group.standing(symmetry))
            none, (z, sines, slopes) = upright[:, :0], self._rule(group, symmetry, group.levels)
            grids.append(
                Grid(points, self.radius, upright, 0 * points, none, none, z, sines, slopes, sines)
            )
        return grids

    def matrix(self, symmetry: Symmetry, k: RealArray) -> ComplexArray:
        groups = [group for group in self.groups if len(group.standing(symmetry))]
        blocks: dict[tuple[Alike, Alike], ComplexArray] = {}
        for first, second in combinations_with_replacement(groups, 2):
            blocks[first, second] = self._block(first, second, symmetry, k)
            blocks[second, first] = blocks[first, second].swapaxes(1, 2)
        return np.block([[blocks[first, second] for second in groups] for first in groups])

    def _block(self, first: Alike, second: Alike, symmetry: Symmetry, k: RealArray) -> ComplexArray:
        rows, columns = first.standing(symmetry)[:, None], second.standing(symmetry)
        apart = np.round(np.abs([rows - columns, rows + columns.conj()]), PLACES)
        distinct, where = np.unique(apart, return_inverse=True)
        values = np.empty((len(k), len(distinct), first.kept, second.kept), complex)
        if own := int(distinct[0] == 0):
            tied = self._tied(first, symmetry)
            values[:, 0] = tied.T @ _lone(first.along(symmetry), self.radius, k) @ tied
        if len(others := distinct[own:]):
            values[:, own:] = self._tabulated(first, second, symmetry, k, others)
        direct, mirrored = where.reshape(apart.shape)
        block = 2 * values[:, direct] + 2 * symmetry.x * values[:, mirrored]
        return np.asarray(block.swapaxes(2, 3).reshape(len(k), len(rows) * first.kept, -1))

    def _tabulated(
        self, first: Alike, second: Alike, symmetry: Symmetry, k: RealArray, apart: RealArray
    ) -> ComplexArray:
        """The reactions at rising distances: (k, distances, first's functions, second's)."""
        table = Distances(float(apart[0]), float(apart[-1]), 2 * self.digits + 2)
        direct = len(apart) <= len(table.nodes)
        nodes = apart if direct else table.nodes
        values = np.concatenate(
            [
                self._mutual(first, second, symmetry, k, nodes[start : start + table.count])
                for start in range(0, len(nodes), table.count)
            ],
            axis=1,
        )
        if direct:
            return values
        panels, weights = table.weights(apart)
        known = values.reshape(len(k), -1, table.count, first.kept * second.kept)
        found = [real_product(weights[panels == p], known[:, p]) for p in np.unique(panels)]
        return np.concatenate(found, axis=1).reshape(len(k), len(apart), *values.shape[2:])

    def _mutual(
        self, first: Alike, second: Alike, symmetry: Symmetry, k: RealArray, apart: RealArray
    ) -> ComplexArray:
        gap, decay = float(apart[0]) - 2 * self.radius, rule_decay(self.digits)
        rings = between_rings(apart, self.radius, gap, decay)

        def kernel(offsets: Array) -> ComplexArray:
            parts = spans(offsets.size, BLOCK // (len(k) * rings.size))
            means = [green(k, rings[..., None] + offsets.ravel()[s] ** 2).mean(2) for s in parts]
            return np.concatenate(means, axis=2).reshape(len(k), len(apart), *offsets.shape)

        if first == second:
            modes, tied = first.along(symmetry), self._tied(first, symmetry)
            return np.asarray(tied.T @ _reaction(modes, kernel(modes.offsets), k) @ tied)
        # Ends that are not level have no one-dimensional rule.
        rules = []
        for group in (first, second):
            length, nearest = group.modes.height, max(gap, self.radius / 2)
            needed = 2 * group.modes.count + length * (math.pi + decay / (2 * nearest))
            rules.append(self._rule(group, symmetry, math.ceil(needed / 4) + 2))
        (z, sines, slopes), (other_z, other_sines, other_slopes) = rules
        near, far = kernel(z[:, None] - other_z), symmetry.z * kernel(z[:, None] + other_z)
        charges = slopes.T @ (near - far) @ other_slopes / k[:, None, None, None] ** 2
        return np.asarray(2 * (sines.T @ (near + far) @ other_sines - charges))


def _reaction(modes: Modes, kernels: ComplexArray, k: RealArray) -> ComplexArray:
    """(k, any, offsets) -> (k, any, modes, modes)"""
    sines, cosines = modes.integrate(kernels)
    slopes = np.outer(modes.numbers, modes.numbers) / k[:, None, None, None] ** 2
    return np.asarray(sines - slopes * cosines)


def _lone(modes: Modes, radius: float, k: RealArray) -> ComplexArray:
    """The terms of G in 1 / R and R are averaged exactly, and the smooth rest by a few points."""
    offsets, count = modes.offsets, modes.digits
    squares = (
        offsets**2
        + (2 * radius * np.sin((np.arange(count)[:, None] + 0.5) * np.pi / 2 / count)) ** 2
    )
    exact, distance = mean_powers(offsets, radius, 4), np.sqrt(squares)
    missed = exact[0] - (1 / distance).mean(0) - k[:, None] ** 2 / 2 * (exact[2] - distance.mean(0))
    kernel = green(k, squares).mean(axis=1) + missed / (4 * np.pi)
    return _reaction(modes, kernel[:, None], k)[:, 0]


@lru_cache(maxsize=64)
def _tied(modes: Modes, kept: int, radius: float) -> RealArray:
    """The kept functions as sums of modes: (modes, kept). Mode 0 has no current."""
    first = int(modes.parity < 0)
    reactance, high = _lone(modes, radius, np.array([BETA]))[0].real, first + kept
    tied = np.eye(modes.count, kept, -first)
    tied[high:] = -np.linalg.solve(reactance[high:, high:], reactance[high:, first:high])
    return tied
