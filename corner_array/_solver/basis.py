"""Sources of field: the basis functions on a face, and bare line currents."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from .functions import hankel
from .geometry import BETA, Array, ComplexArray, Groove, Points, RealArray
from .mesh import Mesh
from .quadrature import clustered_rule, ellipse_radius, gauss, legendre, projection

BLOCK = 1 << 19
"""Kernel values held at a time, which bounds memory whatever the number of targets."""

FAR_EXPONENT = 34
"""A target takes a panel's plain Gauss rule when the rule's error is below exp(-34) = 2e-15."""


@dataclass(frozen=True)
class Wires:
    """Unit line currents at `nodes`."""

    nodes: ComplexArray

    @property
    def size(self) -> int:
        return len(self.nodes)

    def field(self, targets: Points) -> ComplexArray:
        """H0^(2)(beta r), of shape (targets, wires)."""
        return hankel(BETA * np.abs(targets.positions[:, None] - self.nodes))

    def integrate(self, values: ComplexArray) -> ComplexArray:
        return values

    def charges(self, strengths: ComplexArray) -> ComplexArray:
        return strengths


@dataclass(frozen=True)
class _FieldRule:
    """Quadrature for the field of a face at some targets. Distances are in face lengths."""

    far_distance: RealArray  # (far pairs, nodes)
    is_near: Array  # (targets, panels)
    near_distance: RealArray  # (near pairs, points)
    near_weights: RealArray  # (near pairs, order, points)


@dataclass(frozen=True)
class Face:
    """The basis on the right face of a groove. The left face's is its mirror image.

    Function k of a panel has the density P_k / (the panel's half-width), with P_k orthonormal on
    the panel. A groove's unknowns are the left face's in reverse, then the right face's, so that
    the mirror image of any vector over them is its reverse.
    """

    groove: Groove
    mesh: Mesh

    @property
    def size(self) -> int:
        return self.mesh.size

    @cached_property
    def _wave_degree(self) -> int:
        return math.ceil(BETA * self.groove.face_length * self.mesh.reach().max())

    @cached_property
    def _far_count(self) -> int:
        return self.mesh.order + self._wave_degree + 7

    @cached_property
    def nodes(self) -> ComplexArray:
        """The points at which `integrate` wants its integrand."""
        log = self.mesh.grading.log_distance(self.mesh.nodes(self._far_count).ravel())
        return -np.expm1(log) * self.groove.ridge

    def integrate(self, values: ComplexArray) -> ComplexArray:
        """The integral of each basis function times a smooth one: (..., nodes) -> (..., size)."""
        moments = values.reshape(-1, self._far_count) @ projection(self._far_count, self.mesh.order)
        return moments.reshape(*values.shape[:-1], self.size)

    def charges(self, coefficients: ComplexArray) -> ComplexArray:
        """Line currents at `nodes` that have the same field as these unknowns, away from the face."""
        weights = projection(self._far_count, self.mesh.order)
        return (coefficients.reshape(self.mesh.panels, -1) @ weights.T).ravel()

    @cached_property
    def targets(self) -> Points:
        """The matching points."""
        log = self.mesh.grading.log_distance(self.mesh.nodes(self.mesh.order).ravel())
        upper = log < -math.log(2)
        offset = np.where(upper, -np.exp(log), -np.expm1(log))
        return Points(upper * self.groove.ridge, offset * self.groove.ridge)

    @cached_property
    def groove_targets(self) -> Points:
        """The matching points of both faces, in the order of a groove's unknowns."""
        return self.targets.mirrored()[::-1] + self.targets

    def plane_waves(self, sine: Array, cosine: Array) -> ComplexArray:
        """The integral of each of a groove's functions times exp(j beta (x sine + y cosine)).

        Shape (..., 2 size) for directions of shape (...).
        """
        along = self.nodes.real * (BETA * 2 / self.groove.d)
        across, up = sine * self.groove.ridge.real, cosine * self.groove.ridge.imag
        phase = np.stack([up - across, up + across])[..., None] * along
        left, right = self.integrate(np.exp(1j * phase))
        return np.concatenate([left[..., ::-1], right], axis=-1)

    def field(self, targets: Points) -> ComplexArray:
        """The integral of each function times H0^(2)(beta r), of shape (targets, size).

        Accurate for targets at any distance, also on the face itself.
        """
        step = max(1, BLOCK // (len(self.nodes) + 40 * self.mesh.order))
        blocks = [targets[start : start + step] for start in range(0, len(targets), step)]
        return np.concatenate([self._apply(self._rule(block)) for block in blocks])

    def neighbour_fields(self) -> ComplexArray:
        """`field` at `groove_targets` from the copies of this face in grooves -1, 0 and 1.

        Shape (3, 2 size, size). The quadrature is the same for all grooves of one angle.
        """
        if self.size > CACHED_SIZE:
            values = self.field(self._neighbour_targets())
        else:
            values = self._apply(_neighbour_rule(self.groove.psi, self.mesh, self._wave_degree))
        return values.reshape(3, 2 * self.size, self.size)

    def _neighbour_targets(self) -> Points:
        return self.groove_targets.shifted(self.groove.d * np.array([1.0, 0.0, -1.0]))

    def _rule(self, targets: Points, wave_degree: int | None = None) -> _FieldRule:
        mesh, ridge = self.mesh, self.groove.ridge
        wave_degree = wave_degree or self._wave_degree
        count = mesh.order + wave_degree + 7
        from_vertex = targets.positions / ridge
        from_ridge = ((ridge - targets.anchor) - targets.offset) / ridge
        middle, half = mesh.spans()
        singularity = (mesh.grading.preimage(from_vertex, from_ridge)[:, None] - middle) / half
        is_near = ellipse_radius(singularity) < math.exp(FAR_EXPONENT / (2 * count - mesh.order))

        # Measure each target from its nearer end of the face.
        upper = from_ridge.real < 0.5
        local = np.where(upper, from_ridge, from_vertex)

        def distance(target: Array, log: RealArray) -> RealArray:
            along = np.where(upper[target, None], np.exp(log), -np.expm1(log))
            along -= local.real[target, None]
            return np.asarray(np.sqrt(along * along + (local.imag[target, None] ** 2 + 1e-80)))

        target, panel = np.nonzero(~is_near)
        far_distance = distance(target, mesh.grading.log_distance(mesh.nodes(count))[panel])
        target, panel = np.nonzero(is_near)
        nodes, weights = clustered_rule(singularity[is_near], (mesh.order + wave_degree) // 2)
        v = np.clip(middle[panel, None] + half[panel, None] * nodes, 0, 1)
        near_weights = legendre(nodes, mesh.order)
        near_weights *= weights
        near_distance = distance(target, mesh.grading.log_distance(v))
        return _FieldRule(far_distance, is_near, near_distance, near_weights.transpose(1, 0, 2))

    def _apply(self, rule: _FieldRule) -> ComplexArray:
        scale, order = BETA * self.groove.face_length, self.mesh.order
        values = np.empty((*rule.is_near.shape, order), complex)
        far = hankel(scale * rule.far_distance)
        values[~rule.is_near] = far @ projection(self._far_count, order)
        near = hankel(scale * rule.near_distance)[..., None].view(float)
        values[rule.is_near] = (rule.near_weights @ near).view(complex)[..., 0]
        return values.reshape(len(values), self.size)

    def sampling(self, t: RealArray) -> RealArray:
        """Maps the face's unknowns to j at 0 <= t < 1. Shape (size, points).

        The density's known power at each end is divided out before it is interpolated, so that
        j is right where dl/dv vanishes. Where j is unbounded the result is NaN.
        """
        mesh, grading = self.mesh, self.mesh.grading
        v = np.maximum(grading.preimage(t + 0j, 1 - t + 0j).real, 1e-60)
        panel = np.clip(np.searchsorted(mesh.breaks, v, side="right") - 1, 0, mesh.panels - 1)
        middle, half = (span[panel] for span in mesh.spans())
        start = np.where(panel == 0, grading.vertex_power, 0)
        end = np.where(panel == mesh.panels - 1, grading.ridge_power, 0)
        nodes = mesh.nodes(mesh.order)[panel].T
        lagrange = projection(mesh.order, mesh.order) @ legendre((v - middle) / half, mesh.order)
        lagrange *= (v / nodes) ** start * ((1 - v) / (1 - nodes)) ** end
        local = legendre(gauss(mesh.order)[0], mesh.order) @ lagrange
        local /= half * self.groove.face_length * grading.slope(v)
        if grading.vertex_power < grading.q - 1:
            local[:, t == 0] = np.nan
        matrix = np.zeros((mesh.panels, mesh.order, len(t)))
        matrix[panel, :, np.arange(len(t))] = local.T
        return matrix.reshape(self.size, len(t))


CACHED_SIZE = 64
"""The largest face whose neighbour quadrature is kept, at up to 25 MB."""


@lru_cache(maxsize=4)
def _neighbour_rule(psi: float, mesh: Mesh, wave_degree: int) -> _FieldRule:
    face = Face(Groove(psi, 1.0), mesh)
    return face._rule(face._neighbour_targets(), wave_degree)


def groove_sampling(left: Face, right: Face, t: RealArray) -> RealArray:
    """Maps a groove's unknowns to j at -1 < t < 1. The vertex gets the mean of its two sides."""
    share = (1 + np.sign(t)) / 2
    on_right = right.sampling(np.abs(t))
    on_left = on_right if left is right else left.sampling(np.abs(t))
    return np.concatenate([on_left[::-1] * (1 - share), on_right * share])
