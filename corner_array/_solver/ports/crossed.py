"""Crossed pairs: how their two ports are driven, and which polarisation is then co-polar.

A pair's ports are neighbours, with the first element's first. Hands are IEEE's.
"""

import numpy as np

from ..._numerics.arrays import ComplexArray, RealArray

_EMFS: dict[str | None, list[list[complex]]] = {
    "dual": [[1, 0], [0, 1]],
    "rhcp": [[1, 1j]],
    "lhcp": [[1, -1j]],
    None: [[1]],
}
"""Of each input, at an element's ports."""

_RIGHT_HAND = np.array([[1, 1j], [1, -1j]]) / np.sqrt(2)
_BASES = {
    "dual": np.array([[[1, 0], [0, 1]], [[0, -1], [1, 0]]]),
    "rhcp": _RIGHT_HAND[None],
    "lhcp": _RIGHT_HAND[None, ::-1],
}
"""Of each input: from the first element's co- and cross-polar field to the input's own."""


def count_inputs(crossed: str | None) -> int:
    return len(_EMFS[crossed])


def port_weights(weights: ComplexArray, crossed: str | None) -> ComplexArray:
    """From a weight for each element or pair: (..., pairs) -> (..., inputs, ports)."""
    both = weights[..., None, :, None] * np.array(_EMFS[crossed], complex)[:, None]
    return np.asarray(both.reshape(*both.shape[:-2], -1))


def polarised(field: ComplexArray, crossed: str | None, axis: int) -> ComplexArray:
    """Each input's own co- and cross-polar parts, from those of the first element.

    The first axis is the polarisation. Along `axis` the inputs take turns: 0, 1, 0, 1 and so on.
    """
    if crossed is None:
        return field
    bases = np.resize(_BASES[crossed], (field.shape[axis], 2, 2))
    turned = np.einsum("npq,q...n->p...n", bases, np.moveaxis(field, axis, -1))
    return np.ascontiguousarray(np.moveaxis(turned, -1, axis))


def axial_ratio(co: RealArray, cross: RealArray) -> RealArray:
    """The major over the minor axis, from the power in each hand. It is inf for a linear field."""
    ours, other = np.sqrt(co), np.sqrt(cross)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray((ours + other) / np.abs(ours - other))
