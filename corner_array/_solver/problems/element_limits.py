"""The limits on the wires of an element, and on how near they come to its neighbours'."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ..._model.element import Element
from ..._model.wires import axes, closest, dot, norm
from ..._numerics.arrays import Array, RealArray, spans
from .problem import SLACK, LimitCheck, Status

LEAST_APART = 1.5
"""Between the axes of separate wires, in the sum of their radii."""

BLOCK = 1 << 17
"""Pairs of wires that are measured at a time."""


def apart_limits(key: str, what: str, apart: RealArray, fix: str) -> list[LimitCheck]:
    """For distances between axes, in the sum of the two radii."""
    unit, touch = "times the sum of their radii", Status.WIRE_TOUCHES_METAL
    limit = f"{unit}, under the limit of {LEAST_APART}"
    return [
        LimitCheck(key, what, apart, SLACK**2, np.inf, f"{unit}, so they touch", fix, touch),
        LimitCheck(key, what, apart, LEAST_APART * (1 - 1e-9), np.inf, limit, fix),
    ]


def own_limits(elements: Sequence[Element], sound: Array) -> list[LimitCheck]:
    """Between the wires of each of the `sound` elements, whose sizes are within their limits."""
    apart = np.full((len(elements), 3), np.inf)
    for number in np.flatnonzero(sound).tolist():
        apart[number] = _own_distances(elements[number])
    joined, separate, pair = apart.T[:, None, None]
    key = {"folded": "spacing", "biquad": "span", "bowtie": "flare"}.get(elements[0].name, "wires")
    between, fix = "the distance between", f'Change "{key}", or lower the radius.'
    return [
        apart_limits(key, f"{between} two of the element's wires", joined, fix)[0],
        *apart_limits(key, f"{between} two of the element's separate wires", separate, fix),
        *apart_limits(
            "cross_offset",
            f"{between} the two crossed elements",
            pair,
            'Change "cross_offset", or lower the radius.',
        ),
    ]


@lru_cache(maxsize=1024)
def _own_distances(element: Element) -> tuple[float, float, float]:
    """In diameters: within a conductor, between separate ones, and between a crossed pair.

    Joined wires count only where they cross or run side by side: their ends may be close.
    """
    wires, conductors, links = element.segments, element.conductors, element.links
    first, second, apart = closest(wires[:, None], wires)
    lengths, directions = axes(wires)
    meet = (links[:, None, :, None] == links[:, None]).any(axis=(2, 3))
    cross = (np.minimum(first, second) > 1e-9) & (np.maximum(first, second) < 1 - 1e-9)
    along = dot(wires - wires[:, None, :1], directions[:, None, None])
    shared = np.minimum(along.max(axis=2), lengths[:, None]) - np.maximum(along.min(axis=2), 0)
    beside = (norm(np.cross(directions[:, None], directions)) < 1e-6) & (
        shared > 4 * element.radius
    )
    placed = element.placed(0, wires)
    found = (
        apart[(cross | beside) & ~meet & (conductors[:, None] == conductors)],
        apart[conductors[:, None] != conductors],
        closest(placed[0][:, None], placed[1:].reshape(-1, 2, 3))[2],
    )
    joined, separate, pair = (float(d.min(initial=np.inf)) / (2 * element.radius) for d in found)
    return joined, separate, pair


def neighbour_distance(wires: RealArray, offsets: RealArray, margin: float) -> RealArray:
    """The least distance between wires (..., wires, 2, 3) and their copies at the offsets
    (..., offsets, 3). It may be given as infinite where it is over the margin."""
    shape = np.broadcast_shapes(wires.shape[:-3], offsets.shape[:-2])
    wires = np.broadcast_to(wires, (*shape, *wires.shape[-3:])).reshape(-1, *wires.shape[-3:])
    offsets = np.broadcast_to(offsets, (*shape, *offsets.shape[-2:])).reshape(len(wires), -1, 3)
    reach = np.ptp(wires, axis=(1, 2)) + margin
    case, number = np.nonzero((np.abs(offsets) <= reach[:, None]).all(axis=2))
    least = np.full(len(wires), np.inf)
    for part in spans(len(case), BLOCK // wires.shape[1] ** 2):
        own = wires[case[part]]
        moved = own + offsets[case[part], number[part], None, None]
        np.minimum.at(
            least, case[part], closest(own[:, :, None], moved[:, None])[2].min(axis=(1, 2))
        )
    return least.reshape(shape)


def neighbour_limits(key: str, apart: RealArray) -> list[LimitCheck]:
    """For the distance between neighbours' axes in diameters, in a problem's shape."""
    fix = "Space the elements further apart, make them smaller, or change the slant."
    return apart_limits(key, "the distance between neighbouring elements", apart, fix)
