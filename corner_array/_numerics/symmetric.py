"""Complex symmetric systems, by block elimination on one triangle.

That is half the work of LU, nearly all in matrix products, and needs no copy. Pivots are chosen
within a block only. So every leading block must be regular, as it is where the matrix is that of
currents that radiate.
"""

import numpy as np

from . import progress
from .arrays import ComplexArray, spans

BLOCK = 200
"""Rows eliminated at a time. From 100 to 400 the speed is the same."""


def add_transpose(matrix: ComplexArray) -> None:
    """In place. NumPy's own += would copy the whole."""
    for own in spans(len(matrix), BLOCK):
        rows = matrix[own, own.start :] + matrix[own.start :, own].T
        matrix[own, own.start :], matrix[own.start :, own] = rows, rows.T


def symmetric_product(left: ComplexArray, right: ComplexArray, out: ComplexArray) -> ComplexArray:
    """left^T right, which is known to be symmetric, in about half the work."""
    for own in spans(len(out), 2 * BLOCK):
        np.matmul(left[:, own].T, right[:, own.start :], out=out[own, own.start :])
        out[own.stop :, own] = out[own, own.stop :].T
    return out


def symmetric_root(matrix: ComplexArray) -> ComplexArray:
    """L with L L^T equal to the matrix, by Takagi's factorisation: (..., size, size).

    Singular values under the rounding are raised to it, so that L has an inverse.
    """
    size, real, imag = matrix.shape[-1], matrix.real, matrix.imag
    values, vectors = np.linalg.eigh(np.block([[real, imag], [imag, -real]]))
    values, vectors = values[..., : size - 1 : -1], vectors[..., : size - 1 : -1]
    # The vectors of those values need not be independent. QR changes the others' signs at most.
    unitary = np.linalg.qr(vectors[..., :size, :] + 1j * vectors[..., size:, :])[0]
    return np.asarray(unitary * np.sqrt(np.maximum(values, 1e-15 * values[..., :1]))[..., None, :])


def solve_symmetric(matrix: ComplexArray, right: ComplexArray) -> ComplexArray:
    """(..., size, size), (..., size, columns) -> (..., size, columns). It spoils the matrix."""
    blocks, found = list(spans(matrix.shape[-1], BLOCK)), right.copy()
    for number, own in enumerate(blocks):
        row = np.concatenate([matrix[..., own, own.stop :], found[..., own, :]], axis=-1)
        solved, rest = np.linalg.solve(matrix[..., own, own], row), row.shape[-1] - right.shape[-1]
        for later in blocks[number + 1 :]:
            start, stop = later.start - own.stop, later.stop - own.stop
            change = row[..., start:stop].swapaxes(-1, -2) @ solved[..., start:]
            matrix[..., later, later.start :] -= change[..., : rest - start]
            found[..., later, :] -= change[..., rest - start :]
        matrix[..., own, own.stop :], found[..., own, :] = np.split(solved, [rest], axis=-1)
        progress.report(1 - (rest / matrix.shape[-1]) ** 3)
    for own in blocks[-2::-1]:
        found[..., own, :] -= matrix[..., own, own.stop :] @ found[..., own.stop :, :]
    return found
