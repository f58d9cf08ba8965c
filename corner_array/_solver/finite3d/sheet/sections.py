"""The sections across a sheet, and the reactions between them.

A section carries current along z on one strip, or across the sheet. Where strips meet,
Kirchhoff's law joins their hats into one section.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from ...._numerics.arrays import Array, ComplexArray, RealArray, real_product
from ...._numerics.quadrature import gauss, projection
from ..distances import Distances
from ..heights import Modes, mode_pairs
from ..screen import Grid, place
from ..space import green
from .pairs import Pair
from .strips import Strip, transverse_series


class Section(NamedTuple):
    transverse: bool
    """Whether its current flows across the sheet."""
    parts: tuple[tuple[Strip, int, int], ...]
    """A strip, the number of a function on it, and a sign."""


def sections_on(strips: Sequence[Strip], parity: int) -> list[Section]:
    """Those along z come first. Unless the parity in x is 0, the strips are the right half."""
    kept = [strip for strip in strips if parity >= 0 or not strip.on_axis]
    found = [Section(False, ((e, n, 1),)) for e in kept for n in range(e.order)]
    found += [Section(True, ((e, n, 1),)) for e in kept for n in range(2, e.order + 1)]
    ends = defaultdict(list)
    for strip in kept:
        ends[place(strip.start)].append((strip, 0, 1))
        ends[place(strip.end)].append((strip, 1, -1))
    for point, hats in ends.items():
        hats.sort(key=lambda hat: (hat[0].direction * hat[2]).real)  # alike in every groove
        if parity < 0 and point.real == 0:  # the current flows on into its mirror image
            found += [Section(True, (hat,)) for hat in hats]
        else:
            found += [Section(True, (one, (e, n, -sign))) for one, (e, n, sign) in pairwise(hats)]
    return found


@dataclass(frozen=True)
class Share:
    """A strip's part in some sections."""

    strip: Strip
    axial: slice
    """The sections along z that it carries: its first few, or none."""
    transverse: Array
    """The transverse sections that it carries."""
    currents: RealArray
    """(its own transverse currents, those sections)"""
    charges: RealArray
    """(its own charges, those sections)"""

    @cached_property
    def runs(self) -> list[tuple[slice, slice]]:
        """Of consecutive transverse sections: their places in `transverse`, and their numbers."""
        cuts = [0, *(np.flatnonzero(np.diff(self.transverse) != 1) + 1), len(self.transverse)]
        return [
            (slice(start, stop), slice(self.transverse[start], self.transverse[stop - 1] + 1))
            for start, stop in pairwise(cuts)
        ]

    @property
    def trimmed(self) -> "Share":
        """On a strip with no more polynomials than it uses."""
        order = max(self.axial.stop - self.axial.start, 1)
        strip, currents = replace(self.strip, order=order), self.currents[: order + 1]
        return Share(strip, self.axial, self.transverse, currents, self.charges[:order])


def shares_in(sections: Sequence[Section]) -> list[Share]:
    axial, transverse = (defaultdict[Strip, list[tuple[int, int, int]]](list) for _ in range(2))
    for number, section in enumerate(sections):
        for strip, own, sign in section.parts:
            (transverse if section.transverse else axial)[strip].append((number, own, sign))
    shares = []
    for strip, carried in transverse.items():
        numbers, owns, signs = np.array(carried).T
        currents = np.eye(strip.order + 1)[:, owns] * signs
        charges = transverse_series(strip.crowded, strip.order)[1] @ currents
        start = axial[strip][0][0] if axial[strip] else 0
        along = slice(start, start + len(axial[strip]))
        shares.append(Share(strip, along, numbers, currents, charges))
    return shares


def grid_of(shares: list[Share], points: Mapping[Strip, int], modes: Modes, levels: int) -> Grid:
    """With Gauss's rule of so many points on each strip."""
    starts = dict(zip(points, np.cumsum((0, *points.values())), strict=False))
    axials = max((share.axial.stop for share in shares), default=0)
    transverses = max((share.transverse.max() + 1 for share in shares), default=0) - axials
    axial = np.zeros((sum(points.values()), axials))
    transverse, divergence = np.zeros((2, len(axial), transverses))
    for share in shares:
        strip, along = share.strip, share.axial
        rows = slice(starts[strip], starts[strip] + points[strip])
        weights = projection(points[strip], strip.order + 3)
        currents = weights @ transverse_series(strip.crowded, strip.order)[0] @ share.currents
        axial[rows, along] = weights[:, : along.stop - along.start]
        transverse[rows, share.transverse - axials] = currents * strip.length
        divergence[rows, share.transverse - axials] = weights[:, : strip.order] @ share.charges
    places = np.concatenate([strip.points(gauss(count)[0]) for strip, count in points.items()])
    z, sines, cosines = modes.upper_rule(levels)
    directions = np.repeat([strip.direction for strip in points], list(points.values()))
    slopes = -modes.numbers * cosines
    return Grid(places, 0, axial, directions, transverse, divergence, z, sines, slopes, cosines)


def distance_table(finest: float, widest: float, digits: int) -> Distances:
    return Distances(finest, math.ceil(4 * widest) / 4, 2 * digits + 2)


Couple = tuple[Share, Share, list[tuple[Pair, int]]]
"""A row's strip and a column's, with the integrals and the factor of each image of the second."""


class Kernels:
    """The double integrals along z between all modes, at each distance of a table."""

    def __init__(self, table: Distances, modes: Modes, k: float) -> None:
        squares = table.nodes[:, None] ** 2 + modes.offsets**2
        sines, cosines = modes.integrate(green(np.array([k]), squares)[0])
        self._numbers, charges = modes.numbers, cosines * (-1 / k**2)
        m, n, _ = mode_pairs(modes.count)
        sines += charges * (self._numbers[m] * self._numbers[n])
        self._tables = sines, cosines, charges

    def add(self, matrix: ComplexArray, couples: Iterable[Couple], count: int) -> None:
        """The couples' reactions between the first so many modes, in place."""
        m, (lower, _, pairs) = self._numbers[:count], mode_pairs(count)
        sines, cosines, charges = (table[:, : len(lower)] for table in self._tables)
        blocks = matrix.reshape(-1, count, matrix.shape[1] // count, count).swapaxes(1, 2)
        for row, column, images in couples:
            weights = _merged(images, "charges")
            charge = _summed(weights, charges)
            left = _mixed(row.charges, charge)
            right = real_product(column.charges.T, charge)
            transverse = _mixed(row.currents, _summed(_merged(images, "currents"), cosines))
            transverse = real_product(column.currents.T, transverse)
            transverse += real_product(column.charges.T, left)
            rows, columns = (np.s_[: s.axial.stop - s.axial.start] for s in (row, column))
            axial, left, right, transverse = (
                part.take(pairs, axis=2)
                for part in (
                    _summed(weights, sines)[rows, columns],
                    left[:, columns],
                    right[rows],
                    transverse,
                )
            )
            blocks[row.axial, column.axial] = axial
            left *= m
            right *= m[:, None]
            for own, sections in row.runs:
                blocks[sections, column.axial] -= left[own]
            for own, sections in column.runs:
                blocks[row.axial, sections] -= right[:, own]
            for (own, sections), (other, others) in product(row.runs, column.runs):
                blocks[sections, others] += transverse[own, other]


def _merged(images: list[tuple[Pair, int]], name: str) -> list[tuple[slice, RealArray]]:
    """The images' nodes and weights. Where their nodes overlap, one product does for all."""
    each = [(one.nodes, factor * getattr(one, name)) for one, factor in images]
    start, stop = min(nodes.start for nodes, _ in each), max(nodes.stop for nodes, _ in each)
    if stop - start >= sum(weights.shape[2] for _, weights in each):
        return each
    total = np.zeros((*each[0][1].shape[:2], stop - start))
    for nodes, weights in each:
        total[..., nodes.start - start : nodes.stop - start] += weights
    return [(slice(start, stop), total)]


def _summed(images: list[tuple[slice, RealArray]], kernel: ComplexArray) -> ComplexArray:
    """(row's functions, column's, pairs of modes)"""
    first, *others = (
        real_product(weights.reshape(-1, weights.shape[2]), kernel[nodes])
        for nodes, weights in images
    )
    return np.asarray(sum(others, first)).reshape(*images[0][1].shape[:2], -1)


def _mixed(weights: RealArray, values: ComplexArray) -> ComplexArray:
    """weights.T times the first axis of the values."""
    return real_product(weights.T, values.reshape(len(values), -1)).reshape(-1, *values.shape[1:])


def hold_idle_modes(matrix: ComplexArray, shares: list[Share], modes: Modes) -> None:
    """Mode 0 has no current along z, so its unknowns are held at 0."""
    if modes.parity < 0:
        idle = np.arange(max(share.axial.stop for share in shares)) * modes.count
        matrix[idle, idle] = 1
