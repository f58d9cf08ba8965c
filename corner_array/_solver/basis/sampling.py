"""The surface current at given points, from the unknowns.

t runs from 0 to 1 along half a groove, in proportion to length, and from 1 to 2 up its fence.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from ..._numerics.arrays import Array, ComplexArray, RealArray
from ..._numerics.quadrature import gauss, legendre, projection
from .face import Face

ON_CORNER = 1e-14
"""A t that is this near a corner's is on it, but for the rounding of the faces' lengths."""


def sampled_current(coefficients: Array, sampling: RealArray) -> ComplexArray:
    """j: (..., unknowns) -> (..., points), for a sampling of shape (unknowns, points)."""
    flat = coefficients.reshape(-1, len(sampling))
    values = np.empty((len(flat), sampling.shape[1]), complex)
    values.real = np.ascontiguousarray(flat.real) @ sampling
    values.imag = np.ascontiguousarray(flat.imag) @ sampling
    return values.reshape(*coefficients.shape[:-1], sampling.shape[1])


def right_sampling(faces: tuple[Face, ...], t: RealArray) -> RealArray:
    """Maps the unknowns of a groove's right half to their part of j at -2 <= t <= 2.

    That is none for t < 0, and half at t = 0. Where j is unbounded, or there is no fence, it is
    NaN. Shape (unknowns, points).
    """
    return _right_sampling(faces, np.asarray(t, float).tobytes())


@lru_cache(maxsize=8)
def _right_sampling(faces: tuple[Face, ...], points: bytes) -> RealArray:
    return along_faces(faces, np.frombuffer(points), _face_sampling)


def along_faces(
    faces: tuple[Face, ...], t: RealArray, sampling: Callable[[Face, RealArray], RealArray]
) -> RealArray:
    """`right_sampling`, for any functions that `sampling` gives at 0 <= along <= 1 on a face."""
    fenced = faces[-1].start.real == faces[-1].end.real
    ends = np.cumsum([0, *(face.length for face in faces[: len(faces) - fenced])])
    ends = np.append(ends / ends[-1], [2] * fenced)
    which, parts = np.searchsorted(ends[1:] + ON_CORNER, t), []
    for index, face in enumerate(faces):
        on, (start, end) = (which == index) & (t >= 0), ends[index : index + 2]
        along = np.where(t[on] > end - ON_CORNER, 1, (t[on] - start) / (end - start))
        values = sampling(face, along)
        parts.append(np.zeros((len(values), len(t))))
        parts[-1][:, on] = values
    return np.concatenate(parts) * np.where(which == len(faces), np.nan, np.where(t == 0, 0.5, 1))


def _face_sampling(face: Face, along: RealArray) -> RealArray:
    """Maps the unknowns on a face to j at 0 <= along <= 1. Shape (size, points).

    Beyond the outermost matching points, the density's known power is divided out before it is
    extrapolated, so that j is right where dl/dv vanishes. Further in, that would magnify the
    error at those points.
    """
    mesh, grading = face.mesh, face.mesh.grading
    panel, v = mesh.locate(along)
    middle, half = (span[panel] for span in mesh.spans)
    nodes = mesh.nodes(mesh.order)[panel].T
    start = np.where((panel == 0) & (v <= nodes[0]), grading.start_power, 0)
    end = np.where((panel == mesh.panels - 1) & (v >= nodes[-1]), grading.end_power, 0)
    lagrange = projection(mesh.order, mesh.order) @ legendre((v - middle) / half, mesh.order)
    lagrange *= (v / nodes) ** start * ((1 - v) / (1 - nodes)) ** end
    local = legendre(gauss(mesh.order)[0], mesh.order) @ lagrange
    local /= half * grading.slope(v)
    powers = grading.start_power + 1 - grading.q, grading.end_power + 1 - grading.p
    for corner, power in enumerate(powers):  # of v, in j
        if power:
            local[:, along == corner] = 0 if power > 0 else np.nan
    matrix = np.zeros((mesh.panels, mesh.order, len(along)))
    matrix[panel, :, np.arange(len(along))] = local.T
    return matrix.reshape(mesh.size, len(along)) / face.length
