"""Wires alone in free space, by the method of moments.

With f the currents along the axes and f' their slopes, Galerkin's method on the EFIE gives

    Z_mn = j eta k int int [f_m . f_n - f_m' f_n' / k^2] <exp(-j k R) / (4 pi R)>.

The terms 1/R - k^2 R/2 of the kernel are integrated once for all frequencies. The rest is smooth,
so a few points on the coarse pieces do for it.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from typing import NamedTuple

import numpy as np

from ..._model.constants import BETA, ETA
from ..._model.wires import axes, dot
from ..._numerics.arrays import Array, ComplexArray, RealArray, real_product, turn
from ..._numerics.quadrature import gauss, projection
from .basis import Functions, legendre_integrals, wire_basis
from .integrals import static_blocks
from .mesh import LONGEST_PIECE, WireMesh
from .rings import ring_mean


class Rule(NamedTuple):
    """The points on the mesh's quarter at which the kernel's smooth part is taken."""

    segments: Array
    points: RealArray
    rings: RealArray
    """The radii that other conductors see."""
    weights: list[RealArray]
    """For each class, of the currents and then of their slopes: (functions, 2 points)."""


@dataclass(frozen=True)
class Isolated:
    mesh: WireMesh

    @property
    def classes(self) -> list[Functions]:
        return wire_basis(self.mesh).classes

    @cached_property
    def _factors(self) -> Array:
        return np.array([image.factors for image in self.mesh.wires.images])

    def _cosines(self, segments: Array) -> RealArray:
        """Between these segments and each image of them: (images, segments, segments)."""
        directions = axes(self.mesh.wires.ends)[1][segments]
        return np.asarray(directions * self._factors[:, None] @ directions.T)

    @cached_property
    def _rough(self) -> list[list[RealArray]]:
        """For each class, the terms in k^-2, 1 and k^2 of 4 pi times its reactions."""
        mesh, blocks = self.mesh, static_blocks(self.mesh)
        shape = len(mesh.quarter), mesh.terms, -1

        def assembled(functions: Functions, power: int, slopes: bool) -> RealArray:
            mean = np.einsum("g,g...->...", functions.signs / len(blocks), blocks[:, power])
            rows = functions.assembled(mean.reshape(shape), slopes)
            return functions.assembled(np.ascontiguousarray(rows.T).reshape(shape), slopes)

        found = [[-assembled(c, 0, True), assembled(c, 1, True) / 2] for c in self.classes]
        blocks *= self._cosines(mesh.pieces[0][mesh.quarter])[:, None, :, None, :, None]
        for terms, functions in zip(found, self.classes, strict=True):
            terms[1] += assembled(functions, 0, False)
            terms.append(assembled(functions, 1, False) / -2)
        return found

    @cached_property
    def _rule(self) -> Rule:
        mesh, (segments, places) = self.mesh, self.mesh.coarse
        longest = axes(mesh.wires.parts(segments, places))[0].max()
        count = max(3, mesh.digits + 1 - math.floor(math.log(1.01 * LONGEST_PIECE / longest, 4)))
        along = places[:, :1] + np.diff(places) * (gauss(count)[0] + 1) / 2
        integrals = legendre_integrals(mesh, mesh.quarter, mesh.coarse, count)
        integrals = (integrals @ projection(count, count).T).reshape(len(integrals), mesh.terms, -1)
        weights = [
            np.hstack([functions.assembled(integrals, slopes) for slopes in (False, True)])
            for functions in self.classes
        ]
        points, rings = mesh.wires.parts(segments, along), mesh.wires.rings(segments, along)
        return Rule(segments.repeat(count), points.reshape(-1, 3), rings.ravel(), weights)

    def _smooth(self, k: float) -> ComplexArray:
        """The rest of 4 pi times the kernel, between the rule's points and each image of them."""
        wires, (segments, points, rings, _) = self.mesh.wires, self._rule
        offsets = points[:, None] - points * self._factors[:, None, None]
        radii, rest, digits = wires.radii[segments], partial(_rest, k), self.mesh.digits
        count = math.ceil(BETA * radii.max() * 10 ** (digits / 4))  # error ~ (rho / count)^4
        squares = dot(offsets, offsets)
        chords = 2 * np.sin((np.arange(count) + 0.5) * np.pi / 2 / count)
        values = sum(rest(squares + (chord * radii) ** 2)[0] for chord in chords) / count
        conductors = wires.conductors[[image.segments[segments] for image in wires.images]]
        image, i, j = np.nonzero(np.triu(conductors[0, :, None] != conductors[:, None]))
        if len(i):
            directions = axes(wires.ends)[1][segments]
            both = (directions[i], directions[j] * self._factors[image]), (rings[i], rings[j])
            found = ring_mean(rest, offsets[image, i, j], *both, digits * math.log(10), smooth=True)
            values[image, i, j] = values[image, j, i] = found[0]
        return np.asarray(values)

    def solved(self, k: float, voltages: RealArray) -> ComplexArray:
        """The functions' amplitudes, for these voltages on them: both (functions, cases)."""
        (segments, *_, weights), smooth = self._rule, self._smooth(k) / len(self._factors)
        kernels, found, stop = np.stack([smooth * self._cosines(segments), smooth / -(k**2)]), [], 0
        for functions, tests, rough in zip(self.classes, weights, self._rough, strict=True):
            own = np.tensordot(functions.signs, kernels, (0, 1))
            halves = [real_product(*both) for both in zip(np.hsplit(tests, 2), own, strict=True)]
            matrix = real_product(tests, np.hstack(halves).T)
            for power, term in zip((-2, 0, 2), rough, strict=True):
                matrix.real += k**power * term
            found.append(np.linalg.solve(matrix, voltages[stop : (stop := stop + len(matrix))]))
        return np.concatenate(found) * (4 * np.pi / (1j * ETA * k))


def _rest(k: float, squares: RealArray) -> ComplexArray:
    """exp(-j k R) / R less 1/R - k^2 R / 2, along a new first axis."""
    distance = np.sqrt(squares)
    return np.asarray((turn(-k * distance) - 1 + k**2 / 2 * squares) / distance)[None]


isolated = lru_cache(maxsize=2)(Isolated)
