"""Sources of field: the basis functions on a face, and bare line currents."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..geometry import Groove, Points
from ..numerics.arrays import ComplexArray, RealArray, hankel
from ..units import BETA
from .integrals import NEIGHBOURS, Integrals, integrals_for, neighbour_rule
from .mesh import Mesh

BLOCK = 1 << 19
"""Kernel values held at a time, which bounds memory whatever the number of targets."""

CACHED_SIZE = 64
"""The largest face whose neighbour quadrature is kept, at up to 10 MB."""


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

    def charges(self, strengths: ComplexArray) -> ComplexArray:
        return strengths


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
    def _span(self) -> float:
        """beta a."""
        return BETA * self.groove.face_length

    @cached_property
    def _integrals(self) -> Integrals:
        return integrals_for(self.mesh, math.ceil(self._span * self.mesh.reach))

    @cached_property
    def nodes(self) -> ComplexArray:
        """The points at which `integrate` wants its integrand."""
        return np.asarray(self._integrals.nodes * self.groove.ridge)

    def integrate(self, values: ComplexArray) -> ComplexArray:
        """The integral of each basis function times a smooth one: (..., nodes) -> (..., size)."""
        return self._integrals.integrate(values)

    def charges(self, coefficients: ComplexArray) -> ComplexArray:
        """Line currents at `nodes` with the same field as these unknowns, away from the face."""
        return (coefficients.reshape(self.mesh.panels, -1) @ self._integrals.weights.T).ravel()

    @cached_property
    def groove_targets(self) -> Points:
        """The matching points of both faces, in the order of a groove's unknowns."""
        return self._integrals.groove_targets(self.groove.ridge)

    @property
    def targets(self) -> Points:
        """This face's matching points."""
        return self.groove_targets[self.size :]

    def plane_waves(self, sine: RealArray, cosine: RealArray) -> ComplexArray:
        """The integral of each of a groove's functions times exp(j beta (x sine + y cosine)).

        Shape (..., 2 size) for directions of shape (...).
        """
        across, up = sine * (BETA * self.groove.ridge.real), cosine * (BETA * self.groove.depth)
        left, right = self._integrals.waves(np.array([up - across, up + across]), self._span)
        return np.concatenate([left[..., ::-1], right], axis=-1)

    def field(self, targets: Points) -> ComplexArray:
        """The integral of each function times H0^(2)(beta r), of shape (targets, size).

        Accurate for targets at any distance, also on the face itself.
        """
        step = max(1, BLOCK // (len(self.nodes) + 40 * self.mesh.order))
        blocks = (targets[start : start + step] for start in range(0, len(targets), step))
        rules = (self._integrals.field_rule(block, self.groove.ridge) for block in blocks)
        return np.concatenate([rule.apply(self._span) for rule in rules])

    def neighbour_fields(self) -> ComplexArray:
        """`field` at `groove_targets` from the copies of this face in grooves -1, 0 and 1.

        Shape (3, 2 size, size). The quadrature is the same for all grooves of one angle.
        """
        if self.size > CACHED_SIZE:
            values = self.field(self.groove_targets.shifted(NEIGHBOURS * self.groove.d))
        else:
            values = neighbour_rule(self._integrals, self.groove.psi).apply(self._span)
        return values.reshape(3, 2 * self.size, self.size)
