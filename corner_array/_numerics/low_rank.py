"""The range of a matrix of low rank, from its products with random vectors."""

from collections.abc import Callable

import numpy as np
from scipy import linalg

from .arrays import ComplexArray

PROBES = 64
"""Random vectors that are added to a sketch at a time."""

CONFIRMING = 6
"""So many of them in a row must find nothing new."""


def range_basis(probe: Callable[[int], ComplexArray], cutoff: float) -> ComplexArray:
    """An orthonormal basis of the range of a matrix, given its products with random vectors.

    What a new product has outside the basis estimates the Frobenius norm of all that is missed.
    """
    basis = probe(0)
    while len(basis) > basis.shape[1]:
        new = probe(min(PROBES, len(basis) - basis.shape[1]))
        new -= basis @ (basis.T @ new.conj()).conj()
        vectors, triangle = linalg.qr(new, mode="economic", check_finite=False)
        count = int(np.flatnonzero(np.append(1, np.abs(triangle.diagonal()) > cutoff))[-1])
        vectors = vectors[:, :count]
        vectors -= basis @ (basis.T @ vectors.conj()).conj()  # the rounding, which QR magnified
        basis = np.hstack([basis, vectors])
        if count <= max(new.shape[1] - CONFIRMING, 0):
            break
    return basis
