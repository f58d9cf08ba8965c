"""A sheet as a grid of wires. Lengths are in wavelengths, and a point (x, y) is x + jy.

A wire's circumference is the grid's spacing, so that the grid reflects as the sheet does. The
outermost wires lie one radius inside the edges: centred on them, they would enlarge the sheet.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from ..._model.reflector import Sheet
from ..._numerics.arrays import Array, ComplexArray, RealArray
from .wires import NecWire, count

CLOSEST = 0.45
"""Of a step. Nearer nodes become one, or a segment's middle could lie inside another wire."""

GRAZING = 0.8
"""Of that, from a node to a link: a little over two radii."""

TIP_WEIGHT = 1e6
"""A free edge stays where it is when another node joins it."""

SAME_PLACE = 1e-9


@dataclass(frozen=True)
class WireGrid:
    nodes: ComplexArray
    """Where the upright wires stand."""
    links: Array
    """(links, 2): the nodes that a level wire joins."""
    levels: RealArray

    @classmethod
    def of(cls, sheet: Sheet, step: float) -> "WireGrid":
        """The right half is made and then mirrored, so that the grid is symmetric too."""
        inset = step / (2 * math.pi)
        nodes, links = _welded(*_right_half(sheet, step, inset), CLOSEST * step)
        both, index = np.unique(np.r_[nodes, -nodes.conj()], return_inverse=True)
        top = sheet.height / 2 - inset
        levels = np.linspace(-top, top, count(2 * top, step) + 1)
        return cls(both, _distinct(index[np.r_[links, links + len(nodes)]]), levels)

    @property
    def segments(self) -> int:
        return len(self.links) * len(self.levels) + len(self.nodes) * (len(self.levels) - 1)

    def wires(self) -> Iterator[NecWire]:
        """Each is one segment, so wires that meet have the very same end, however it is rounded."""
        across = np.abs(np.diff(self.nodes[self.links])).mean()
        radius = float(across + self.levels[1] - self.levels[0]) / (4 * math.pi)
        levels = self.levels.tolist()
        for p in self.nodes.tolist():
            for low, high in pairwise(levels):
                yield NecWire((p.real, p.imag, low), (p.real, p.imag, high), radius)
        for z in levels:
            for p, q in self.nodes[self.links].tolist():
                yield NecWire((p.real, p.imag, z), (q.real, q.imag, z), radius)


def _tree(points: ComplexArray) -> KDTree:
    return KDTree(np.column_stack([points.real, points.imag]))


def _distinct(links: Array) -> Array:
    return np.unique(np.sort(links[links[:, 0] != links[:, 1]]), axis=0)


def _right_half(sheet: Sheet, step: float, inset: float) -> tuple[ComplexArray, RealArray, Array]:
    """Each face in equal steps, not yet joined to the others: nodes, their weights, and links."""
    corners = _tree(np.ravel(sheet.faces))
    nodes: list[complex] = []
    weights: list[float] = []
    links: list[tuple[int, int]] = []
    for start, end in sheet.faces:
        if min(start.real, end.real) > -SAME_PLACE:
            is_free = len(corners.query_ball_point([end.real, end.imag], SAME_PLACE)) == 1
            if is_free:
                end -= (end - start) * min(1, inset / abs(end - start))
            steps = count(abs(end - start), step)
            links += pairwise(range(len(nodes), len(nodes) + steps + 1))
            nodes += np.linspace(start, end, steps + 1).tolist()
            weights += [1] * steps + [TIP_WEIGHT if is_free else 1]
    return np.array(nodes), np.array(weights, float), np.array(links)


def _grazing(nodes: ComplexArray, links: Array, closest: float) -> Array:
    """Each node that lies close beside a link, paired with that link's nearer end."""
    start, end = nodes[links].T[..., None]
    middles = (start + end) / 2
    near = _tree(nodes).query(np.hstack([middles.real, middles.imag]), range(1, 7))[1] % len(nodes)
    along = (nodes[near] - start) / (end - start)
    beside = (np.abs(along.real - 0.5) < 0.5) & (np.abs(along.imag * (end - start)) < closest)
    beside &= (near[..., None] != links[:, None]).all(axis=-1)
    return np.column_stack([near[beside], np.where(along.real < 0.5, *links.T[..., None])[beside]])


def _welded(
    nodes: ComplexArray, weights: RealArray, links: Array, closest: float
) -> tuple[ComplexArray, Array]:
    """Joins faces where they meet, absorbs tiny ones, and closes the depth of a sharp fold.

    Close nodes merge at their weighted mean, the closest first. A node that is close to its own
    mirror image goes to x = 0, and stays there.
    """
    while True:
        nodes = np.where(2 * nodes.real < closest, 1j * nodes.imag, nodes)
        pairs = _tree(nodes).query_pairs(closest, output_type="ndarray")
        if not len(pairs):
            links = _distinct(links)
            pairs = _grazing(nodes, links, GRAZING * closest)
        if not len(pairs):
            return nodes, links
        apart = np.abs(np.diff(nodes[pairs]))[:, 0]
        soon = apart <= 2 * apart.min() + SAME_PLACE
        into, used = np.arange(len(nodes)), set[int]()
        for i, j in pairs[soon][np.argsort(apart[soon], kind="stable")].tolist():
            if used.isdisjoint((i, j)):
                used |= {i, j}
                mean = np.average(nodes[[i, j]], weights=weights[[i, j]])
                nodes[i] = mean if nodes[i].real and nodes[j].real else 1j * mean.imag
                weights[i] += weights[j]
                into[j] = i
        kept, index = np.unique(into, return_inverse=True)
        nodes, weights, links = nodes[kept], weights[kept], index[links]
