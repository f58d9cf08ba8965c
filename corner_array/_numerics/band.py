"""An analytic function at many points of a line, from its values at as few of them as will do.

The interpolant is the rational function sum(w_i f_i / (x - x_i)) / sum(w_i / (x - x_i)), with the
weights that make sum(w_i f_i) least: Pradovera's minimal rational interpolation. Its poles settle
on the resonances that all the entries share.
"""

from collections.abc import Callable

import numpy as np

from . import chebyshev
from .arrays import Array, ComplexArray, RealArray, spans

FIRST_POINTS = 3

MOST_POINTS = 41
"""A function that needs more has many poles close by, and is taken at every point."""

SAMPLE = 1024
"""About so many entries of each array decide the weights."""

BLOCK = 1 << 13
"""Entries of an array that are predicted and checked at a time."""

ROUNDING = 1e-13
"""Of the values. Where they leave the weights open to within this, those are a polynomial's."""

Function = Callable[[RealArray], list[Array]]
"""Points -> arrays, each of shape (points, rows, columns)."""


def interpolant(function: Function, x: RealArray, accuracy: float) -> Function:
    """An interpolant that can be evaluated at any of x.

    Points are added where it is least certain, at least two at a time, until all the new ones are
    predicted by those before, to this accuracy of each column's largest entry.
    """
    x = np.unique(x)
    if len(x) <= FIRST_POINTS + 2:
        return function

    def unit(points: RealArray) -> RealArray:
        return np.asarray(2 * (points - x[0]) / (x[-1] - x[0]) - 1)

    nodes, count = np.empty(min(len(x), MOST_POINTS)), FIRST_POINTS
    nodes[:count] = x[chebyshev.leja(unit(x), count)]
    first = function(nodes[:count])
    known = [np.empty((len(nodes), *values.shape[1:]), complex) for values in first]
    for values, found in zip(known, first, strict=True):
        values[:count] = found
    weights = _weights(unit(nodes[:count]), first)

    def predicted(points: RealArray) -> list[Array]:
        if (same := points[:, None] == nodes[:count]).any(axis=1).all():
            return [values[same.argmax(axis=1)] for values in known]
        shares = _shares(unit(nodes[:count]), weights, unit(points))
        return [np.tensordot(shares, values[:count], 1) for values in known]

    while len(new := nodes[count : count + max(2, count // 4)]):
        new[:] = x[_doubtful(unit(nodes[:count]), weights, unit(x), len(new))]
        for values, found in zip(known, function(new), strict=True):
            values[count : count + len(new)] = found
        shares = _shares(unit(nodes[:count]), weights, unit(new))
        settled = all(
            _foreseen(shares, values[:count], values[count : count + len(new)], accuracy)
            for values in sorted(known, key=np.size)
        )
        count += len(new)
        weights = _weights(unit(nodes[:count]), [values[:count] for values in known])
        if settled or count == len(x):
            return predicted

    def completed(points: RealArray) -> list[Array]:
        found, missing = predicted(points), ~np.isin(points, nodes)
        if missing.any():
            for values, exact in zip(found, function(points[missing]), strict=True):
                values[missing] = exact
        return found

    return completed


def _doubtful(nodes: RealArray, weights: ComplexArray, x: RealArray, count: int) -> list[int]:
    """Where the residual is largest. It goes as 1 / |sum w_i / (x - x_i)|, so peaks at resonances.

    Points that are only far from the nodes would miss a cluster of them. Each choice counts as
    a node for the next.
    """
    apart, chosen = x[:, None] - nodes, []
    uncertainty = apart.all(axis=1) / np.abs((1 / np.where(apart == 0, 1, apart)) @ weights)
    for _ in range(count):
        chosen.append(int(uncertainty.argmax()))
        uncertainty *= np.abs(x - x[chosen[-1]])
    return chosen


def _foreseen(shares: ComplexArray, known: Array, found: Array, accuracy: float) -> bool:
    """Whether these shares of the known values give those found. It stops at the first miss."""
    allowed = accuracy * _sizes(found)
    for rows in spans(found.shape[1], BLOCK // max(found.shape[2], 1)):
        guess = shares @ known[:, rows].reshape(len(known), -1)
        if not (_sizes(guess.reshape(found[:, rows].shape) - found[:, rows]) <= allowed).all():
            return False
    return True


def _sizes(values: Array) -> RealArray:
    """About the largest entry of each column."""
    parts, columns = np.ascontiguousarray(values).view(float), values.shape[2]
    axes = None if columns == 1 else (0, 1)  # NumPy is slow along a short last axis
    return np.asarray(np.maximum(parts.max(axes), -parts.min(axes)).reshape(columns, -1).max(1))


def _weights(nodes: RealArray, arrays: list[Array]) -> ComplexArray:
    """The least |sum w_i f_i|, among weights with a fixed part along the polynomial's."""
    plain: Array = 1 / (2 * (nodes[:, None] - nodes) + np.eye(len(nodes))).prod(axis=1)
    rows = [np.eye(len(nodes)) * ROUNDING]
    for values in arrays:
        some = values[:, :: 1 + values[0].size // SAMPLE]
        scaled = (some / np.maximum(_sizes(some), 1e-300)).reshape(len(nodes), -1)
        rows.append(scaled.T / np.sqrt(scaled.shape[1]))
    triangle: Array = np.asarray(np.linalg.qr(np.concatenate(rows), mode="r"))
    return np.asarray(np.linalg.solve(triangle, np.linalg.solve(triangle.conj().T, plain)))


def _shares(nodes: RealArray, weights: ComplexArray, x: RealArray) -> ComplexArray:
    """Of each node's value at each x: (x, nodes)."""
    apart = x[:, None] - nodes
    terms = weights / np.where(apart == 0, 1, apart)
    terms = np.where((apart == 0).any(axis=1, keepdims=True), apart == 0, terms)
    return np.asarray(terms / terms.sum(axis=1, keepdims=True))
