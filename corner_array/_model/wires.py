"""The geometry of straight wires: mirror images, distances and junctions.

A point is (x, y, z). An array of wires has the shape (..., 2, 3): each wire's start and end.
"""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from .._numerics.arrays import Array, RealArray

Point = tuple[float, float, float]
Wire = tuple[Point, Point]

SAME_POINT = 1e-4
"""Of an element's size: an end this close to a wire lies on it, so four digits make a junction."""


def polyline(points: Iterable[Point]) -> list[Wire]:
    return list(pairwise(points))


def mirrored(wire: Wire, axis: str) -> Wire:
    """With the sign of x or of z changed."""
    sx, sz = (-1, 1) if axis == "x" else (1, -1)
    start, end = ((sx * x + 0.0, y, sz * z + 0.0) for x, y, z in wire)
    return start, end


def with_images(wires: Sequence[Wire], axes: str) -> dict[Wire, int]:
    """The wires and their mirror images, each once, with the index of the wire that it comes from.

    `axes` is "", "x", "z" or "xz".
    """
    listed = [(wire, number) for number, wire in enumerate(wires)]
    for axis in axes:
        listed += [(mirrored(wire, axis), number) for wire, number in listed]
    found: dict[Wire, int] = {}
    for wire, number in listed:
        if (wire[1], wire[0]) not in found:
            found.setdefault(wire, number)
    return found


def greatest_distance(wires: RealArray) -> float:
    """Between any two of the wires' ends."""
    points = wires.reshape(-1, 3)
    return float(np.linalg.norm(points[:, None] - points, axis=-1).max())


def projection(points: RealArray, wires: RealArray) -> tuple[RealArray, RealArray]:
    """The nearest place on each wire, from 0 at its start to 1 at its end, and the distance to it.

    The points (..., 3) and the wires (..., 2, 3) are broadcast together.
    """
    offset, along = points - wires[..., 0, :], wires[..., 1, :] - wires[..., 0, :]
    square = np.maximum((along**2).sum(axis=-1), np.finfo(float).tiny)
    place = np.clip((offset * along).sum(axis=-1) / square, 0, 1)
    return place, np.linalg.norm(offset - place[..., None] * along, axis=-1)


def distances(first: RealArray, second: RealArray) -> RealArray:
    """The least distance between the axes of two wires, for arrays that broadcast together."""
    ends = [
        projection(one[..., end, :], other)[1]
        for one, other in ((first, second), (second, first))
        for end in (0, 1)
    ]
    u, v = (wires[..., 1, :] - wires[..., 0, :] for wires in (first, second))
    normal = np.cross(u, v)
    square = np.maximum((normal**2).sum(axis=-1), np.finfo(float).tiny)
    offset = second[..., 0, :] - first[..., 0, :]
    place = np.clip((np.cross(offset, v) * normal).sum(axis=-1), 0, square) / square
    inside = projection(first[..., 0, :] + place[..., None] * u, second)[1]
    return np.asarray(np.min(np.broadcast_arrays(*ends, inside), axis=0))


def cut_at_junctions(wires: RealArray) -> tuple[RealArray, Array, Array]:
    """The wires cut wherever another one ends on them, in their order and direction.

    Returns the nodes (nodes, 3), each segment's two nodes (segments, 2), and its wire (segments,).
    """
    ends, reach = wires.reshape(-1, 3), SAME_POINT * greatest_distance(wires)
    first = (np.linalg.norm(ends[:, None] - ends, axis=-1) <= reach).argmax(axis=1)
    while (first != first[first]).any():
        first = first[first]
    kept, node_of_end = np.unique(first, return_inverse=True)
    nodes, own = ends[kept], node_of_end.reshape(-1, 2)
    places, apart = projection(nodes, nodes[own][:, None])
    links: list[tuple[int, int, int]] = []
    for number, (start, end) in enumerate(own.tolist()):
        on = [n for n in np.flatnonzero(apart[number] <= reach).tolist() if n not in (start, end)]
        path = [start, *sorted(on, key=places[number].__getitem__), end]
        links += [(*pair, number) for pair in pairwise(path)]
    table = np.array(links)
    return nodes, table[:, :2], table[:, 2]
