"""An analytic function at many points of a line, from its values at as few of them as will do."""

from collections.abc import Callable

import numpy as np

from . import chebyshev
from .arrays import Array, RealArray, real_product

FIRST_POINTS = 3


def across_band(
    function: Callable[[RealArray], list[Array]], x: RealArray, accuracy: float
) -> list[Array]:
    """The function's arrays, each of shape (points, rows, columns), at every x.

    Points are added in Leja's order, two at a time, until both are foretold by the polynomial
    through those before, to this accuracy of each column's largest entry. At worst all are taken.
    """
    distinct, where = np.unique(x, return_inverse=True)
    if len(distinct) <= FIRST_POINTS + 2:
        return function(x)
    unit = 2 * (distinct - distinct[0]) / (distinct[-1] - distinct[0]) - 1
    order = chebyshev.leja(unit, len(unit))
    known, count = function(distinct[order[:FIRST_POINTS]]), FIRST_POINTS
    while count < len(unit):
        new = order[count : count + 2]
        found, weights = function(distinct[new]), _lagrange(unit[order[:count]], unit[new])
        settled = all(
            (_sizes(_blend(weights, old) - fresh) <= accuracy * _sizes(fresh)).all()
            for old, fresh in zip(known, found, strict=True)
        )
        known = [np.concatenate(pair) for pair in zip(known, found, strict=True)]
        count += len(new)
        if settled:
            break
    weights = _lagrange(unit[order[:count]], unit[where])
    return [_blend(weights, values) for values in known]


def _sizes(values: Array) -> RealArray:
    return np.asarray(np.abs(values).max(axis=(0, 1), initial=0))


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
