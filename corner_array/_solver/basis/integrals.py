"""Quadrature over a face of unit length, which serves every face with the same mesh.

A point is given in the face's own complex coordinates: from its start and from its end, both
along the face and in face lengths, so that the two add up to 1.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ..._numerics.arrays import Array, ComplexArray, RealArray, real_product, turn
from ..._numerics.quadrature import clustered_rule, ellipse_radius, gauss, legendre, projection
from .mesh import Mesh


@dataclass(frozen=True)
class FieldRule:
    """For the field of a face at some targets. Each pair of target and panel is far or near."""

    is_far: Array  # (targets, panels)
    far_distance: RealArray  # (far pairs, points)
    far_weights: RealArray  # (points, order)
    near_distance: RealArray  # (near pairs, points)
    near_weights: RealArray  # (near pairs, order, points)

    def apply(self, kernel: Callable[[RealArray], Array], wavenumbers: RealArray) -> Array:
        """The integrals against kernel(wavenumber r), for wavenumbers of shape (targets, batch).

        The result has the shape (batch, targets, unknowns).
        """
        batch, (points, order) = wavenumbers.shape[1], self.far_weights.shape
        far = kernel(wavenumbers[self.is_far.nonzero()[0]].T[..., None] * self.far_distance)
        values = np.empty((batch, *self.is_far.shape, order), far.dtype)
        moments = far.reshape(-1, points) @ self.far_weights
        values[:, self.is_far] = moments.reshape(batch, -1, order)
        if len(self.near_distance):
            is_near = ~self.is_far
            near = kernel(self.near_distance[..., None] * wavenumbers[is_near.nonzero()[0], None])
            values[:, is_near] = real_product(self.near_weights, near).transpose(2, 0, 1)
        return values.reshape(batch, len(self.is_far), -1)


class Integrals:
    """For a mesh whose panels carry waves that need polynomials of up to `wave_degree`."""

    def __init__(self, mesh: Mesh, wave_degree: int) -> None:
        self.mesh, self.wave_degree = mesh, wave_degree
        self.count = mesh.order + wave_degree + math.ceil(mesh.decay / 4.3)
        self.weights = projection(self.count, mesh.order)
        self._log = mesh.grading.log_distance(mesh.nodes(self.count))
        self.nodes = -np.expm1(self._log).ravel()
        """The plain Gauss points' distances from the start."""
        self._skeletons: dict[int, tuple[RealArray, ComplexArray]] = {}

    def integrate(self, values: Array) -> Array:
        """The integral of each basis function times a smooth one: (..., nodes) -> (..., size)."""
        moments = values.reshape(-1, self.count) @ self.weights
        return moments.reshape(*values.shape[:-1], self.mesh.size)

    def charges(self, coefficients: Array) -> Array:
        """The transpose of `integrate`: (size,) -> (nodes,)."""
        return np.asarray(coefficients.reshape(self.mesh.panels, -1) @ self.weights.T).ravel()

    @cached_property
    def matching(self) -> tuple[Array, RealArray]:
        """Whether each matching point is nearer to the end, and its offset from the nearer one."""
        log = self.mesh.grading.log_distance(self.mesh.nodes(self.mesh.order).ravel())
        upper = log < -math.log(2)
        return upper, np.where(upper, -np.exp(log), -np.expm1(log))

    def waves(self, phase: RealArray, middle: RealArray, most: float) -> ComplexArray:
        """The integrals against exp(j (middle + phase (l - 1/2))), for |phase| <= most.

        The wave is interpolated from a few points along the face, in pairs about its middle.
        Shape (..., size).
        """
        pairs = 2
        while math.lgamma(2 * pairs + 1) - 2 * pairs * math.log(most / 4) < self.mesh.decay + 3:
            pairs += 1
        if pairs not in self._skeletons:
            lagrange = projection(2 * pairs, 2 * pairs) @ legendre(2 * self.nodes - 1, 2 * pairs)
            lower, upper = np.split(self.integrate(lagrange), 2)
            weights = np.stack([upper + lower[::-1], 1j * (upper - lower[::-1])], axis=1)
            self._skeletons[pairs] = gauss(2 * pairs)[0][pairs:] / 2, weights.reshape(2 * pairs, -1)
        offsets, weights = self._skeletons[pairs]
        values = turn(phase.reshape(-1, 1) * offsets).view(float) @ weights.view(float)
        moments = values.view(complex)
        moments *= turn(middle.reshape(-1, 1))
        return np.asarray(moments.reshape(*phase.shape, self.mesh.size))

    def field_rule(self, from_start: ComplexArray, from_end: ComplexArray) -> FieldRule:
        mesh = self.mesh
        middle, half = mesh.spans
        singularity = (mesh.grading.preimage(from_start, from_end)[:, None] - middle) / half
        # Plain Gauss errs by the ellipse's radius to this power.
        power = mesh.order - 2 * self.count
        is_near = ellipse_radius(singularity) < math.exp(-(mesh.decay + 4) / power)

        # Measure each target from its nearer end of the face.
        upper = from_end.real < 0.5
        local = np.where(upper, from_end, from_start)

        def distance(target: Array, log: RealArray) -> RealArray:
            along = np.where(upper[target, None], np.exp(log), -np.expm1(log))
            along -= local.real[target, None]
            return np.asarray(np.sqrt(along * along + (local.imag[target, None] ** 2 + 1e-80)))

        target, panel = np.nonzero(~is_near)
        far = distance(target, self._log[panel])
        if not is_near.any():
            return FieldRule(~is_near, far, self.weights, np.empty(0), np.empty(0))
        target, panel = np.nonzero(is_near)
        extra = (mesh.order + self.wave_degree) // 2
        nodes, weights = clustered_rule(singularity[is_near], extra, mesh.decay)
        v = np.clip(middle[panel, None] + half[panel, None] * nodes, 0, 1)
        moments = legendre(nodes, mesh.order)
        moments *= weights
        near = distance(target, mesh.grading.log_distance(v))
        return FieldRule(~is_near, far, self.weights, near, moments.transpose(1, 0, 2))


integrals_for = lru_cache(maxsize=256)(Integrals)
