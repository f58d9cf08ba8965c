"""Wires alone in free space, by the method of moments.

With f the currents along the axes and f' their slopes, Galerkin's method on the EFIE gives

    Z_mn = j eta k int int [f_m . f_n - f_m' f_n' / k^2] <exp(-j k R) / (4 pi R)>.

The terms 1/R - k^2 R/2 of the kernel are integrated once for all frequencies. The rest is smooth,
so a few points on the coarse pieces do for it.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial

import numpy as np

from ..._model.constants import BETA, ETA
from ..._numerics.arrays import Array, ComplexArray, RealArray, real_product, turn
from ..._numerics.quadrature import gauss, legendre, projection
from .distances import axes, dot
from .integrals import static_blocks
from .mesh import Mesh
from .rings import ring_mean


def legendre_integrals(mesh: Mesh, segments: Array, places: RealArray, count: int) -> RealArray:
    """Between the mesh's terms and `count` Legendre polynomials on each of some spans.

    The spans are in order, cover the wires, and are made of whole pieces.
    Shape (pieces, terms, spans, count).
    """
    own, bounds = mesh.pieces
    span = np.searchsorted(segments + places[:, 0] / 2, own + bounds.mean(axis=1) / 2) - 1
    points = (mesh.terms + count) // 2 + 1
    along = bounds[:, :1] + np.diff(bounds) * (gauss(points)[0] + 1) / 2
    local = 2 * (along - places[span, :1]) / np.diff(places)[span] - 1
    values = legendre(local, count) @ projection(points, mesh.terms)
    integrals = np.zeros((len(own), mesh.terms, len(segments), count))
    values *= axes(mesh.ends)[0][:, None] / 2
    integrals[np.arange(len(own)), :, span] = values.transpose(1, 2, 0)
    return integrals


@dataclass(frozen=True)
class Isolated:
    mesh: Mesh

    @cached_property
    def ports(self) -> RealArray:
        """Each function's mean over each gap: (functions, ports)."""
        mesh, (segments, places) = self.mesh, self.mesh.pieces
        lengths, middles = axes(mesh.ends)[0], places.mean(axis=1)
        integrals = np.zeros((len(segments), mesh.terms, mesh.wires.ports))
        for port, segment, low, high in mesh.wires.gaps:
            inside = (segments == segment) & (low < middles) & (middles < high)
            integrals[inside, 0, port] = lengths[inside]
        return mesh.assembled(integrals / (math.sqrt(2) * integrals.sum(axis=(0, 1))))

    @cached_property
    def _rough(self) -> tuple[RealArray, RealArray, RealArray]:
        """Of 4 pi times the reactions: the terms in k^-2, 1 and k^2."""
        mesh, directions = self.mesh, axes(self.mesh.ends)[1]
        blocks, shape = static_blocks(mesh), (len(directions), mesh.terms, -1)

        def assembled(integrals: RealArray, slopes: bool) -> RealArray:
            rows = mesh.assembled(integrals.reshape(shape), slopes)
            return mesh.assembled(rows.T.reshape(shape), slopes)

        lowest, middle = -assembled(blocks[0], True), assembled(blocks[1], True) / 2
        blocks *= (directions @ directions.T)[:, None, :, None]
        middle += assembled(blocks[0], False)
        return lowest, middle, assembled(blocks[1], False) / -2

    @cached_property
    def _rule(self) -> tuple[Array, RealArray, RealArray]:
        """For the smooth part: its points' segments, the points, and the weights (2, functions,
        points) of the currents and of their slopes."""
        mesh, (segments, places) = self.mesh, self.mesh.coarse
        count = mesh.digits - 1 if mesh.digits > 3 else 3
        along = places[:, :1] + np.diff(places) * (gauss(count)[0] + 1) / 2
        integrals = legendre_integrals(mesh, segments, places, count) @ projection(count, count).T
        integrals = integrals.reshape(len(integrals), mesh.terms, -1)
        weights = np.array([mesh.assembled(integrals, slopes) for slopes in (False, True)])
        return segments.repeat(count), mesh.wires.parts(segments, along).reshape(-1, 3), weights

    def _smooth(self, k: float) -> ComplexArray:
        """The rest of 4 pi times the kernel, between the rule's points."""
        wires, (segments, points, _) = self.mesh.wires, self._rule
        offsets, radii = points[:, None] - points, wires.radii[segments]
        rest, digits = partial(_rest, k), self.mesh.digits
        count = math.ceil(digits / -math.log10(min(BETA * radii.max(), 0.7) ** 4 / 30))
        squares = dot(offsets, offsets)
        chords = 2 * np.sin((np.arange(count) + 0.5) * np.pi / 2 / count)
        values = sum(rest(squares + (chord * radii) ** 2)[0] for chord in chords) / count
        i, j = np.nonzero(wires.conductors[segments, None] < wires.conductors[segments])
        if len(i):
            directions = axes(wires.ends)[1][segments]
            both = (directions[i], directions[j]), (radii[i], radii[j])
            found = ring_mean(rest, offsets[i, j], *both, digits * math.log(10), smooth=True)
            values[i, j] = values[j, i] = found[0]
        return np.asarray(values)

    def impedances(self, k: float) -> ComplexArray:
        """Z between the functions."""
        (lowest, middle, highest), (segments, _, (currents, slopes)) = self._rough, self._rule
        directions, kernel = axes(self.mesh.wires.ends)[1][segments], self._smooth(k)
        right = [
            real_product(currents, kernel * (directions @ directions.T)).T,
            real_product(slopes, kernel / -(k**2)).T,
        ]
        matrix = real_product(np.hstack([currents, slopes]), np.concatenate(right))
        matrix.real += lowest / k**2 + middle + highest * k**2
        matrix *= 1j * ETA * k / (4 * np.pi)
        return matrix


def _rest(k: float, squares: RealArray) -> ComplexArray:
    """exp(-j k R) / R less 1/R - k^2 R / 2, along a new first axis."""
    distance = np.sqrt(squares)
    return np.asarray((turn(-k * distance) - 1 + k**2 / 2 * squares) / distance)[None]


isolated = lru_cache(maxsize=4)(Isolated)
