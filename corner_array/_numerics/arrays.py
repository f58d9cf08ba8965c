"""Array types, and elementary functions where NumPy's are missing or slow."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

RealArray = NDArray[np.floating[Any]]
ComplexArray = NDArray[np.complexfloating[Any, Any]]
Array = NDArray[Any]

STEPS = 4096
_TURNS = np.exp(2j * np.pi * np.fft.fftfreq(STEPS))
"""Equal steps round the circle. Within half of one, a series of degree 5 is exact."""

TABLED = (2000, 1 << 14)
"""The fewest angles for which that table is quicker than NumPy's sines, and the most at a time."""


def squared(values: Array) -> RealArray:
    """|values|^2, without the square root."""
    return np.asarray(values.real**2 + values.imag**2)


def exprel(x: Array) -> ComplexArray:
    """(exp(x) - 1) / x, for complex x."""
    safe = np.where(x == 0, 1, x)
    return np.where(x == 0, 1, np.expm1(safe) / safe)


def turn(angle: Array) -> ComplexArray:
    """exp(j angle), for real angles. It is as exact as the angle's own rounding."""
    values = np.empty(np.shape(angle), complex)
    if values.size < TABLED[0] or not -1e9 < angle.min() <= angle.max() < 1e9:
        np.cos(angle, out=values.real)
        np.sin(angle, out=values.imag)
        return values
    angles, flat = np.asarray(angle, float).ravel(), values.ravel()
    for part in spans(len(flat), TABLED[1]):
        steps = np.rint(angles[part] * (STEPS / (2 * np.pi)))
        rest, some = angles[part] - steps * (2 * np.pi / STEPS), flat[part]
        square = rest * rest
        np.add(1, square * (square * (1 / 24) - 0.5), out=some.real)
        np.multiply(rest, 1 + square * (square * (1 / 120) - 1 / 6), out=some.imag)
        some *= _TURNS.take(steps.astype(int) & (STEPS - 1))
    return values


def phases(lead: RealArray, count: int) -> ComplexArray:
    """exp(j lead n), for `count` values of n about 0, as products of far fewer sines."""
    n, step = np.arange(count) - (count - 1) / 2, math.isqrt(count)
    coarse, fine = turn(lead[..., None] * n[::step]), turn(lead[..., None] * np.arange(step))
    products = coarse[..., None] * fine[..., None, :]
    return products.reshape(*lead.shape, step * coarse.shape[-1])[..., :count]


def real_product(real: RealArray, values: Array) -> Array:
    """real @ values. For complex values NumPy would make both complex, and do twice the work."""
    return np.asarray((real @ np.ascontiguousarray(values).view(float)).view(values.dtype))


def solve_small(augmented: ComplexArray) -> ComplexArray:
    """Many systems at once, in place: (size, size + 1, ...) -> (size, ...).

    Up to about ten unknowns this is several times faster than LAPACK on each. It does not pivot.
    """
    size = len(augmented)
    for k in range(size):
        augmented[k, k + 1 :] *= 1 / augmented[k, k]
        augmented[k + 1 :, k + 1 :] -= augmented[k + 1 :, k, None] * augmented[k, k + 1 :]
    for k in range(size - 1, 0, -1):
        augmented[:k, size] -= augmented[:k, k] * augmented[k, size]
    return augmented[:, size]


def rounded(values: Array, digits: int) -> RealArray:
    """To so many significant digits, so that values that were meant to be equal are."""
    exponent = np.floor(np.log10(np.maximum(np.abs(values), 1e-250)))
    scale = 10.0 ** (digits - 1 - exponent)
    return np.asarray(np.round(values * scale) / scale)


def joined(parts: list[Array], axis: int = -1) -> Array:
    """Concatenated, but with no copy of a single part."""
    return parts[0] if len(parts) == 1 else np.concatenate(parts, axis=axis)


def spans(count: int, most: float) -> Iterator[slice]:
    """Cuts range(count) into nearly equal slices of at most `most` items, but at least one."""
    parts = -(-count // max(1, int(most)))
    return (slice(i * count // parts, (i + 1) * count // parts) for i in range(parts))


def tiles(shape: tuple[int, ...], most: float) -> Iterator[tuple[slice, slice]]:
    """Cuts the first two axes into blocks of at most `most` entries, whole rows if those fit."""
    rows, columns = shape[:2]
    return ((r, c) for r in spans(rows, most // columns) for c in spans(columns, most))


def equal_rows(table: Array) -> list[Array]:
    """The indices of each set of equal rows."""
    labels = np.unique(table, axis=0, return_inverse=True)[1].ravel()
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1)
