"""An analytic function at many points of a line, from its values at as few of them as will do."""

from collections.abc import Callable

import numpy as np

from . import chebyshev
from .arrays import Array, RealArray, real_product

FIRST_POINTS = 3

MOST_POINTS = 41
"""A function that needs more has a pole close by, and is taken at every point."""

Function = Callable[[RealArray], list[Array]]
"""Points -> arrays, each of shape (points, rows, columns)."""


def stand_in(function: Function, x: RealArray, accuracy: float) -> Function:
    """A cheaper function that serves at any of x.

    Points are added in Leja's order, two at a time, until both are foretold by the polynomial
    through those before, to this accuracy of each column's largest entry.
    """
    x = np.unique(x)
    if len(x) <= FIRST_POINTS + 2:
        return function

    def unit(points: RealArray) -> RealArray:
        return np.asarray(2 * (points - x[0]) / (x[-1] - x[0]) - 1)

    nodes, count = x[chebyshev.leja(unit(x), min(len(x), MOST_POINTS))], FIRST_POINTS
    first = function(nodes[:count])
    known = [np.empty((len(nodes), *values.shape[1:]), values.dtype) for values in first]
    for values, found in zip(known, first, strict=True):
        values[:count] = found

    def foretold(points: RealArray) -> list[Array]:
        weights = _lagrange(unit(nodes[:count]), unit(points))
        return [_blend(weights, values[:count]) for values in known]

    while len(new := nodes[count : count + 2]):
        settled = True
        for values, guess, found in zip(known, foretold(new), function(new), strict=True):
            values[count : count + 2] = found
            guess -= found
            settled &= bool((_sizes(guess) <= accuracy * _sizes(found)).all())
        count += len(new)
        if settled or count == len(x):
            return foretold

    def completed(points: RealArray) -> list[Array]:
        found, missing = foretold(points), ~np.isin(points, nodes)
        if missing.any():
            for values, exact in zip(found, function(points[missing]), strict=True):
                values[missing] = exact
        return found

    return completed


def _sizes(values: Array) -> RealArray:
    parts = np.abs(np.ascontiguousarray(values).view(float)).max(axis=(0, 1))
    return np.asarray(parts.reshape(values.shape[2], -1).max(axis=1))


def _lagrange(nodes: RealArray, x: RealArray) -> RealArray:
    """Each node's weight at each x, by the barycentric formula: (x, nodes)."""
    apart = x[:, None] - nodes
    products = (2 * (nodes[:, None] - nodes) + np.eye(len(nodes))).prod(axis=1)
    terms = 1 / (products * np.where(apart == 0, 1, apart))
    terms = np.where((apart == 0).any(axis=1, keepdims=True), apart == 0, terms)
    return np.asarray(terms / terms.sum(axis=1, keepdims=True))


def _blend(weights: RealArray, values: Array) -> Array:
    flat = real_product(weights, values.reshape(len(values), -1))
    return flat.reshape(len(weights), *values.shape[1:])
