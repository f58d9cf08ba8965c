"""The reactions between the terms of one span of wire and a finite reflector's functions."""

import math
from functools import lru_cache

import numpy as np
from numpy.polynomial import legendre

from ..._numerics.arrays import ComplexArray, RealArray, real_product, spans
from ..elements.terms import Terms
from .screen import Grid
from .space import green, ring_cosines

BLOCK = 1 << 19
"""Values of the kernel held at a time."""


KEPT_BYTES = 160e6
MOST_KEPT = 1000
"""Of potentials on a grid. All four symmetry classes need the same ones."""

_kept: dict[tuple[object, ...], ComplexArray] = {}
forget_potentials = _kept.clear


def span_loads(
    terms: Terms, span: int, ends: RealArray, gap: float, grid: Grid, k: RealArray
) -> ComplexArray:
    """For a span's terms on a wire between these `ends` (2, 3), whose surface is at least `gap`
    from the grid: (k, the grid's size, terms). The grid's mirror images are left out."""
    arrays = (array.tobytes() for array in (ends, k, grid.points, grid.z))
    key = terms.spans[span], len(terms.orders[span]), terms.decay, terms.stops, *arrays
    key += terms.radii[span], terms.lengths[span], gap, grid.radius
    if (fields := _kept.get(key)) is None:
        fields = _kept[key] = _potentials(terms, span, ends, gap, grid, k)
        held = sum(values.nbytes for values in _kept.values())
        while held > KEPT_BYTES or len(_kept) > MOST_KEPT:
            held -= _kept.pop(next(iter(_kept))).nbytes
    tx, ty, tz = ((ends[1] - ends[0]) / terms.lengths[span]).tolist()
    vector, scalar = fields

    def tested(across: RealArray, along: RealArray, values: ComplexArray) -> ComplexArray:
        """(points, z, any) -> (functions, modes, any)"""
        summed = real_product(across.T, values.reshape(len(values), -1))
        return real_product(along.T, summed.reshape(len(summed), *values.shape[1:]))

    loads = [tested(grid.axial, -grid.slopes, scalar)]
    if tz:
        loads[0] += tested(grid.axial, tz * grid.sines, vector)
    if grid.transverse.size:
        loads.append(tested(grid.divergence, -grid.cosines, scalar))
        if tx or ty:
            parallel = tx * grid.directions.real + ty * grid.directions.imag
            loads[1] += tested(parallel[:, None] * grid.transverse, grid.cosines, vector)
    return np.concatenate(loads).reshape(grid.size, len(k), len(terms.orders[span])).swapaxes(0, 1)


def _potentials(
    terms: Terms, span: int, ends: RealArray, gap: float, grid: Grid, k: RealArray
) -> ComplexArray:
    """int f G of each term f, and then int f' G / k^2: (2, the grid's points, its z, k terms)."""
    length, radius, decay = float(terms.lengths[span]), float(terms.radii[span]), terms.decay
    (x, y, z), (tx, ty, tz) = ends.mean(axis=0).tolist(), ((ends[1] - ends[0]) / length).tolist()
    middle, lean = grid.points - complex(x, y), math.hypot(tx, ty)
    distance = np.abs(middle)
    gap = max(gap, float(distance.min()) - lean * length / 2 - 2 * radius - grid.radius)
    points = terms.points_needed(np.arcsinh(2 * gap / terms.lengths))[span]
    s, values, slopes = terms.span_rule(span, int(points))

    ring = np.exp(1j * np.arccos(ring_cosines(grid.radius, gap, decay) if grid.radius else [1]))
    if grid.radius and lean:  # no plane through the rod's axis is one of symmetry
        ring = np.append(ring, ring.conj())
    plane = (middle + grid.radius * np.exp(1j * np.angle(middle)) * ring[:, None])[..., None]
    along = plane.real * tx + plane.imag * ty + (grid.z - z) * tz
    beside = np.abs(plane.real**2 + plane.imag**2 + (grid.z - z) ** 2 - along**2)
    round_wire, weights = ring_cosines(radius, gap, decay), np.concatenate([values, slopes])
    if thin := len(round_wire) <= 2:
        # The mean round the wire is then (1 - rho^2 (k^2 + d^2/ds^2) / 4) G on its axis.
        curvature = _second_derivative(tuple(np.round(2 * s / length, 14)))
        squares, weights = beside, weights - (radius / length) ** 2 * weights @ curvature
    else:
        across = 2 * radius * np.sqrt(beside) * round_wire[:, None, None, None]
        squares = (beside + radius**2 - across).reshape(-1, *beside.shape[1:])
        along = np.tile(along, (len(round_wire), 1, 1))

    weights = weights / len(squares)
    fields = np.empty((len(k), len(weights), *squares.shape[1:]), complex)
    for part in spans(len(middle), BLOCK // (len(k) * len(s) * squares[:, 0].size)):
        kernel = green(k, squares[:, part] + (along[:, part] - s[:, None, None, None]) ** 2)
        kernel = kernel.sum(axis=2) if len(squares) > 1 else kernel
        summed = real_product(weights, kernel.reshape(len(k), len(s), -1))
        fields[:, :, part] = summed.reshape(len(k), len(weights), -1, len(grid.z))
    fields[:, len(values) :] /= k[:, None, None, None] ** 2
    if thin:
        fields *= 1 - (k[:, None, None, None] * radius / 2) ** 2
    fields = fields.reshape(len(k), 2, len(values), len(middle), -1).transpose(1, 3, 4, 0, 2)
    return np.ascontiguousarray(fields).reshape(*fields.shape[:3], -1)


@lru_cache(maxsize=64)
def _second_derivative(nodes: tuple[float, ...]) -> RealArray:
    """Of the polynomial through values at these nodes of [-1, 1]: (nodes, values)."""
    series = np.linalg.inv(legendre.legvander(nodes, len(nodes) - 1))
    return np.asarray(legendre.legval(nodes, legendre.legder(series, 2)).T)
