"""The surface current at given points, from the unknowns."""

from functools import lru_cache

import numpy as np

from ..numerics.arrays import Array, ComplexArray, RealArray
from ..numerics.quadrature import gauss, legendre, projection
from .mesh import Mesh


def groove_current(coefficients: Array, left: Mesh, right: Mesh, t: RealArray) -> ComplexArray:
    """j times the face's length at -1 < t < 1: (..., a groove's unknowns) -> (..., points)."""
    sampling = _groove_sampling(left, right, t.tobytes())
    flat = coefficients.reshape(-1, len(sampling))
    values = np.empty((len(flat), len(t)), complex)
    values.real = np.ascontiguousarray(flat.real) @ sampling
    values.imag = np.ascontiguousarray(flat.imag) @ sampling
    return values.reshape(*coefficients.shape[:-1], len(t))


@lru_cache(maxsize=8)
def _groove_sampling(left: Mesh, right: Mesh, points: bytes) -> RealArray:
    """For faces of unit length. The vertex gets the mean of its two sides."""
    t = np.frombuffer(points)
    share = (1 + np.sign(t)) / 2
    on_right = _face_sampling(right, np.abs(t))
    on_left = on_right if left == right else _face_sampling(left, np.abs(t))
    return np.concatenate([on_left[::-1] * (1 - share), on_right * share])


def _face_sampling(mesh: Mesh, t: RealArray) -> RealArray:
    """Maps a face's unknowns to j at 0 <= t < 1. Shape (size, points).

    Beyond the outermost matching points, the density's known power is divided out before it is
    extrapolated, so that j is right where dl/dv vanishes. Further in, that would magnify the
    error at those points. Where j is unbounded the result is NaN.
    """
    grading = mesh.grading
    v = np.maximum(grading.preimage(t + 0j, 1 - t + 0j).real, 1e-60)
    panel = np.clip(np.searchsorted(mesh.breaks, v, side="right") - 1, 0, mesh.panels - 1)
    middle, half = (span[panel] for span in mesh.spans)
    nodes = mesh.nodes(mesh.order)[panel].T
    start = np.where((panel == 0) & (v <= nodes[0]), grading.vertex_power, 0)
    end = np.where((panel == mesh.panels - 1) & (v >= nodes[-1]), grading.ridge_power, 0)
    lagrange = projection(mesh.order, mesh.order) @ legendre((v - middle) / half, mesh.order)
    lagrange *= (v / nodes) ** start * ((1 - v) / (1 - nodes)) ** end
    local = legendre(gauss(mesh.order)[0], mesh.order) @ lagrange
    local /= half * grading.slope(v)
    if grading.vertex_power < grading.q - 1:
        local[:, t == 0] = np.nan
    matrix = np.zeros((mesh.panels, mesh.order, len(t)))
    matrix[panel, :, np.arange(len(t))] = local.T
    return matrix.reshape(mesh.size, len(t))
