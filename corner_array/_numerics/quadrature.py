"""Quadrature on [-1, 1], for smooth integrands and for those with a nearby logarithm."""

import math
from functools import cache
from itertools import pairwise

import numpy as np
from scipy import special

from .arrays import Array, ComplexArray, RealArray

INNER_SHARE = 0.1
"""The share of each side that the clustered rule maps. The rest converges as 1.9^(-2 points)."""

SHRINK = 0.15
"""Of each part of a graded rule against the one before: the classical optimum."""

PART_POINTS = 48
"""Longer rules gain little, and take long to set up."""


@cache
def gauss(count: int) -> tuple[RealArray, RealArray]:
    """Gauss-Legendre nodes and weights, each of shape (count,)."""
    # Several times faster than NumPy's and SciPy's, whose weights lose digits at high counts.
    k = np.arange(1, count)
    nodes = np.linalg.eigvalsh(np.diag(k / np.sqrt(4 * k * k - 1), -1))
    for _ in range(2):
        below, value = special.eval_legendre([[count - 1], [count]], nodes)
        room = (1 - nodes) * (1 + nodes)
        slope = count * (below - nodes * value) / room
        nodes = nodes - value / slope
    weights = 1 / (room * slope**2)
    return (nodes - nodes[::-1]) / 2, weights + weights[::-1]


def composite(needed: float, margin: int) -> tuple[RealArray, RealArray]:
    """Gauss's rule on equal parts of [0, 1]: `needed` points in all, and `margin` more on each."""
    parts = math.ceil(needed / PART_POINTS)
    nodes, weights = gauss(math.ceil(needed / parts) + margin)
    nodes = (np.arange(parts)[:, None] + (nodes + 1) / 2) / parts
    return nodes.ravel(), np.tile(weights / (2 * parts), parts)


def legendre(x: RealArray, count: int) -> RealArray:
    """The first orthonormal Legendre polynomials at x, of shape (count, *x.shape)."""
    values = np.empty((count, *x.shape))
    values[0] = 0.5**0.5
    if count > 1:
        values[1] = 1.5**0.5 * x
    for k in range(2, count):
        np.multiply(x, values[k - 1], out=values[k])
        values[k] *= (4 * k * k - 1) ** 0.5 / k
        values[k] -= (k - 1) / k * ((2 * k + 1) / (2 * k - 3)) ** 0.5 * values[k - 2]
    return values


@cache
def projection(count: int, order: int) -> RealArray:
    """Maps values at `count` Gauss nodes to their Legendre moments. Shape (count, order)."""
    nodes, weights = gauss(count)
    return np.ascontiguousarray((legendre(nodes, order) * weights).T)


def ellipse_radius(singularity: Array) -> RealArray:
    """rho of the Bernstein ellipse through a point: Legendre series converge as rho^(-degree)."""
    major = np.maximum((np.abs(singularity - 1) + np.abs(singularity + 1)) / 2, 1)
    return np.asarray(major + np.sqrt(major * major - 1))


def clustered_rule(
    singularity: ComplexArray, extra: int, decay: float
) -> tuple[RealArray, RealArray]:
    """One rule for each log|x - singularity| times a function that takes `extra` Gauss points.

    The interval is split below the singularity. On each side a sinh map spreads out the nearest
    part, and plain Gauss takes the rest, for an error of about exp(-decay). Nodes and weights have
    shape (singularities, points).
    """
    split = np.clip(singularity.real, -1, 1)[:, None, None]
    scale = np.maximum(np.abs(singularity[:, None, None] - split), math.exp(-0.8 * decay))
    direction = np.array([[-1.0], [1.0]])
    length = 1 - direction * split
    nodes, weights = gauss(round(0.6 * decay) + extra)
    nodes, weights = (nodes + 1) / 2, weights / 2
    span = np.arcsinh(INNER_SHARE * length / scale)
    outer = length * (1 - INNER_SHARE)
    offsets = np.concatenate([scale * np.sinh(span * nodes), length - outer * nodes], axis=-1)
    sizes = np.concatenate([scale * span * np.cosh(span * nodes) * weights, outer * weights], -1)
    shape = len(singularity), 4 * len(nodes)
    return np.clip(split + direction * offsets, -1, 1).reshape(shape), sizes.reshape(shape)


def graded(smallest: float, count: int, phase: float) -> tuple[RealArray, RealArray]:
    """On [0, 1], for a wave that turns by `phase` times a function that is singular near 0.

    The parts shrink geometrically down to `smallest`, and have `count` points besides the wave's.
    """
    ends = np.append(SHRINK ** np.arange(max(math.ceil(math.log(smallest, SHRINK)), 0) + 1), 0)
    nodes, weights = [], []
    for high, low in pairwise(ends.tolist()):
        x, w = composite(1 + 0.28 * phase * (high - low), count - 1)
        nodes.append(low + (high - low) * x)
        weights.append((high - low) * w)
    return np.concatenate(nodes), np.concatenate(weights)
