"""Polynomial interpolation on [-1, 1], through Chebyshev points."""

import math
from functools import cache

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from .arrays import Array, RealArray


@cache
def roots(count: int) -> tuple[RealArray, RealArray]:
    """The roots of T_count in rising order, and the map from values there to coefficients."""
    angles = np.pi * (np.arange(count)[::-1] + 0.5) / count
    transform = 2 / count * np.cos(np.outer(np.arange(count), angles))
    transform[0] /= 2
    return np.cos(angles), transform


@cache
def extremes(count: int) -> tuple[RealArray, RealArray]:
    """The same for the extremes of T_(count - 1). These include the ends, and nest on doubling."""
    k, degree = np.arange(count), count - 1
    angles = np.pi * k[::-1] / degree
    ends = np.where(k % degree == 0, 0.5, 1)
    return np.cos(angles), 2 / degree * np.outer(ends, ends) * np.cos(np.outer(k, angles))


def lagrange(position: RealArray, transform: RealArray) -> RealArray:
    """The weight of each point's value at these positions: (...) -> (..., points)."""
    terms = chebvander(np.clip(position, -1, 1).ravel(), len(transform) - 1)
    return np.asarray(terms @ transform).reshape(*position.shape, len(transform))


def leja(x: RealArray, count: int) -> Array:
    """The indices of points among x that interpolate well. More points keep the first ones."""
    chosen, distances = [0], np.ones(len(x))
    while len(chosen) < count:
        distances *= 2 * np.abs(x - x[chosen[-1]])
        chosen.append(int(distances.argmax()))
    return np.array(chosen)


def points_for_wave(phase: float, decay: float, radius: float = math.inf) -> int:
    """The points that give exp(j phase x) to exp(-decay), also times a function that is analytic
    inside the Bernstein ellipse of this radius."""
    rho = np.minimum(np.geomspace(1.05, 1e4, 40), radius)
    return math.ceil(float(((decay + phase * (rho - 1 / rho) / 2) / np.log(rho)).min()))
