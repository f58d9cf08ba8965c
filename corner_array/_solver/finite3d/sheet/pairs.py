"""The double integrals between two strips, for any kernel of the distance in the plane.

They are taken against each node's cardinal function of a table of distances. So they know nothing
of the height or the frequency, and a matrix is their product with the kernel's table.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ...._numerics.arrays import RealArray
from ...._numerics.quadrature import clustered_rule, gauss, legendre
from ..distances import Distances
from ..screen import place, rate
from .strips import Strip, transverse_series

PLAIN_RATE = 0.3
"""Gauss's rule serves while a singularity's Bernstein radius is over exp of this."""


@dataclass(frozen=True)
class Pair:
    """Each array has the shape (first strip's functions, second's, nodes)."""

    nodes: slice
    """Of the table: those that the pair's distances reach."""
    charges: RealArray
    currents: RealArray
    """Of the transverse currents, with the cosine of the angle between them."""


def relative(first: Strip, second: Strip) -> tuple[Strip, Strip]:
    """The two, moved and turned so that pairs that are alike become equal."""
    turn = first.length / (first.end - first.start)
    start, end = (place((point - first.start) * turn) for point in (second.start, second.end))
    if (start.imag, end.imag) < (0, 0):
        start, end = start.conjugate(), end.conjugate()
    moved = replace(first, start=0j, end=place(complex(first.length)))
    return moved, replace(second, start=start, end=end)


def plain_count(strip: Strip, nearness: float, decay: float) -> int:
    """The Gauss points for its functions times a wave with a singularity of this `rate`."""
    return math.ceil((strip.order + 3 + strip.phase + decay / min(nearness, 1.5)) / 2)


def _outer_rule(first: Strip, second: Strip, decay: float) -> tuple[RealArray, RealArray]:
    """On the first strip. The inner integral is singular only at the second's ends.

    Close to the second strip, it also waves as fast as that one's own polynomials.
    """
    closeness = rate(second.preimage(first.points(gauss(9)[0])))
    waves = min(second.order, decay / max(closeness, 1e-9))
    singular = first.preimage(np.array([second.start, second.end]))
    if (nearness := rate(singular)) > PLAIN_RATE:
        more = math.ceil(waves / 2) if closeness < PLAIN_RATE else 0
        return gauss(plain_count(first, nearness, decay) + more)
    feet = singular[(np.abs(singular.real) < 0.99) & (np.abs(singular.imag) < PLAIN_RATE)].real
    breaks = np.unique(np.concatenate([[-1, 1], feet]))
    t, weights = gauss(math.ceil(0.75 * (first.order + waves + first.phase) + decay))
    half = np.diff(breaks)[:, None] / 2
    nodes = breaks[:-1, None] + half * (1 + t * (3 - t * t) / 2)
    return nodes.ravel(), (half * weights * 1.5 * (1 - t * t)).ravel()


@lru_cache(maxsize=2048)
def pair(first: Strip, second: Strip, table: Distances, decay: float) -> Pair:
    v, weights = _outer_rule(first, second, decay)
    points = first.points(v)
    singular = second.preimage(points)
    if (nearness := rate(singular)) > PLAIN_RATE:
        inner, inner_weights = (part[None] for part in gauss(plain_count(second, nearness, decay)))
    else:
        extra = math.ceil((second.order + second.phase) / 2)
        inner, inner_weights = clustered_rule(singular, extra, decay)
    panel, cardinal = table.weights(np.abs(points[:, None] - second.points(inner)))
    low, high = int(panel.min()), int(panel.max()) + 1
    spread = np.zeros((*panel.shape, high - low, table.count))
    spread[np.arange(len(v))[:, None], np.arange(panel.shape[1]), panel - low] = cardinal
    tests = (legendre(inner, second.order + 3) * inner_weights).swapaxes(0, 1)
    moments = tests @ spread.reshape(*panel.shape, -1)
    moments = np.tensordot(legendre(v, first.order + 3) * weights, moments, 1)
    rows, columns = (transverse_series(e.crowded, e.order)[0] for e in (first, second))
    dot = ((first.end - first.start) * (second.end - second.start).conjugate()).real
    currents = dot * columns.T @ np.tensordot(rows.T, moments, 1)
    charges = np.ascontiguousarray(moments[: first.order, : second.order])
    return Pair(slice(low * table.count, high * table.count), charges, currents)
