"""The mean of a kernel round two separate wires, which may point in any directions."""

import math
from collections.abc import Callable

import numpy as np

from ..._model.wires import dot
from ..._numerics.arrays import Array, RealArray, spans

MOST_POINTS = 16
"""On half a ring. Wires 1.5 times the sum of their radii apart need about 10 for six digits."""

SLOWEST = 1 / 3
"""In wavelengths: a wave changes as fast as the field of a source that is this far away."""

BLOCK = 1 << 16
"""Distances held at a time."""


def ring_mean(
    kernel: Callable[[RealArray], Array],
    offsets: RealArray,
    directions: tuple[RealArray, RealArray],
    radii: tuple[RealArray, RealArray],
    decay: float,
    smooth: bool = False,
) -> Array:
    """The mean of kernel(R^2) over two rings, each about a point of a wire's axis.

    `offsets` (..., 3) runs from the second point to the first, and the others broadcast with it.
    The kernel puts one axis of its own first, and so does the result. The error is exp(-decay).
    A `smooth` kernel changes no faster than a wave, however near the rings are.
    """
    first, second = directions
    parts = dot(offsets, offsets), dot(offsets, first), dot(offsets, second), dot(first, second)
    table = np.stack(np.broadcast_arrays(*parts, *radii))
    shape, table = table.shape[1:], table.reshape(6, -1)
    thickest = np.maximum(table[4], table[5])
    gap = np.clip(np.sqrt(table[0]) - table[4] - table[5], SLOWEST if smooth else 1e-9, SLOWEST)
    counts = np.minimum(np.ceil(decay / 2 / np.log1p(gap / thickest)), MOST_POINTS).astype(int)
    counts = np.where(gap > thickest * math.exp(decay / 4), 1, np.maximum(counts, 2))
    sample = kernel(np.ones(1))
    means = np.empty((len(sample), len(gap)), sample.dtype)
    for count in np.flatnonzero(np.bincount(counts)).tolist():
        alike = np.flatnonzero(counts == count)
        for part in spans(len(alike), BLOCK // (2 * count**2)):
            squares = _squares(table[:, alike[part]], count)
            means[:, alike[part]] = kernel(squares).mean(axis=1)
    return means.reshape(-1, *shape)


def _squares(table: RealArray, count: int) -> RealArray:
    """Values of R^2 that have equal weights in the mean: (2 count^2, pairs of rings)."""
    square, along, other_along, cosine, radius, other_radius = table
    other_apart = np.sqrt(np.maximum(square - other_along**2, 1e-300))
    if count == 1:  # two values with the right mean and variance
        variance = 2 * radius**2 * np.abs(square - along**2) + 2 * (other_radius * other_apart) ** 2
        variance += (radius * other_radius) ** 2 * (1 + cosine**2)
        middle = square + radius**2 + other_radius**2
        return np.asarray(middle + np.outer([1, -1], np.sqrt(variance)))
    # Go round the second ring. From each of its points, half of the first ring stands for both.
    angles = np.pi * (np.arange(2 * count)[:, None] + 0.5) / count
    sine = np.sqrt(np.maximum(1 - cosine**2, 0))
    outwards = np.clip((along - other_along * cosine) / other_apart, -sine, sine)
    sideways = np.sqrt(sine**2 - outwards**2)
    square = square + other_radius * (other_radius - 2 * other_apart * np.cos(angles))
    along = along - other_radius * (outwards * np.cos(angles) + sideways * np.sin(angles))
    apart = np.sqrt(np.maximum(square - along**2, 0))
    squares = square + radius**2 - 2 * radius * apart * np.cos(angles[:count, None])
    return np.asarray(squares.reshape(2 * count**2, -1))
