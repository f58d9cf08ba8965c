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


def dot(first: RealArray, second: RealArray) -> RealArray:
    return np.asarray(np.einsum("...i,...i->...", first, second))


def norm(vectors: RealArray) -> RealArray:
    return np.sqrt(dot(vectors, vectors))


def axes(wires: RealArray) -> tuple[RealArray, RealArray]:
    """The lengths and the unit directions."""
    along = wires[..., 1, :] - wires[..., 0, :]
    lengths = norm(along)
    return lengths, along / lengths[..., None]


def closest(first: RealArray, second: RealArray) -> tuple[RealArray, RealArray, RealArray]:
    """The nearest places on two wires, from 0 at the start to 1 at the end, and their distance.

    The two arrays of wires are broadcast together.
    """
    u, v = (both[..., 1, :] - both[..., 0, :] for both in (first, second))
    offset = first[..., 0, :] - second[..., 0, :]
    uu, uv, vv, ur, vr = dot(u, u), dot(u, v), dot(v, v), dot(u, offset), dot(v, offset)
    uu, vv = np.maximum(uu, 1e-100), np.maximum(vv, 1e-100)
    s = np.clip((uv * vr - vv * ur) / np.maximum(uu * vv - uv**2, 1e-14 * uu * vv), 0, 1)
    t = np.clip((vr + s * uv) / vv, 0, 1)
    s = np.clip((t * uv - ur) / uu, 0, 1)
    t = np.clip((vr + s * uv) / vv, 0, 1)
    return s, t, norm(offset + s[..., None] * u - t[..., None] * v)


def projection(points: RealArray, wires: RealArray) -> tuple[RealArray, RealArray]:
    """The nearest place on each wire, from 0 at its start to 1 at its end, and the distance to it.

    The points (..., 3) and the wires (..., 2, 3) are broadcast together.
    """
    place, _, distance = closest(wires, np.stack([points, points], axis=-2))
    return place, distance


def distances(first: RealArray, second: RealArray) -> RealArray:
    return closest(first, second)[2]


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
