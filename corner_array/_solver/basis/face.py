"""The basis functions on a face, as sources of field."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..geometry import Groove, Points
from ..kernels import Kernel
from ..numerics.arrays import Array, ComplexArray, RealArray, spans
from .integrals import NEIGHBOURS, Integrals, integrals_for, neighbour_rule
from .mesh import Mesh

BLOCK = 1 << 19
"""Kernel values held at a time, which bounds memory whatever the number of targets."""

CACHED_SIZE = 64
"""The largest face whose neighbour quadrature is kept, at up to 10 MB."""


@dataclass(frozen=True)
class Face:
    """The basis on the right face of a groove. The left face's is its mirror image.

    Function k of a panel has the density P_k / (the panel's half-width), with P_k orthonormal on
    the panel. A groove's unknowns are the left face's in reverse, then the right face's, so that
    the mirror image of any vector over them is its reverse.
    """

    groove: Groove
    mesh: Mesh
    band: Kernel
    """The quadrature serves this kind of kernel, at any wavenumber up to its highest."""

    @property
    def size(self) -> int:
        return self.mesh.size

    @cached_property
    def _integrals(self) -> Integrals:
        return integrals_for(self.mesh, self.band.degree(self.groove.face_length * self.mesh.reach))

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

    def plane_waves(self, across: RealArray, up: RealArray) -> ComplexArray:
        """The integral of each of a groove's functions times exp(j (across x + up y)).

        Shape (..., 2 size) for wave vectors of shape (...).
        """
        if not across.size:  # a decaying field has none, and its rule would be huge
            return np.empty((*across.shape, 2 * self.size), complex)
        x, y = across * self.groove.ridge.real, up * self.groove.depth
        most = self.band.highest * self.groove.face_length
        left, right = self._integrals.waves(np.array([y - x, y + x]), most)
        return np.concatenate([left[..., ::-1], right], axis=-1)

    def field(self, kernel: Kernel, targets: Points) -> Array:
        """The integral of each function times the kernel, of shape (members, targets, size).

        Accurate for targets at any distance, also on the face itself.
        """
        wavenumbers = np.broadcast_to(kernel.wavenumbers, (len(targets), len(kernel)))
        return self._field(kernel, targets, wavenumbers)

    def field_each(self, kernel: Kernel, positions: ComplexArray) -> Array:
        """`field` where each member has its own targets: (members, ...) -> (members, ..., size)."""
        wavenumbers = kernel.wavenumbers.repeat(positions[0].size)[:, None]
        values = self._field(kernel, Points.at(positions.ravel()), wavenumbers)
        return values.reshape(*positions.shape, self.size)

    def _field(self, kernel: Kernel, targets: Points, wavenumbers: RealArray) -> Array:
        each = len(self.nodes) * wavenumbers.shape[1] + 40 * (self.mesh.order + len(wavenumbers[0]))
        parts = [
            self._integrals.field_rule(targets[span], self.groove.ridge).apply(
                kernel.function, wavenumbers[span] * self.groove.face_length
            )
            for span in spans(len(targets), BLOCK // each)
        ]
        return parts[0] if len(parts) == 1 else np.concatenate(parts, axis=1)

    def neighbour_fields(self, kernel: Kernel) -> Array:
        """`field` at `groove_targets` from the copies of this face in grooves -1, 0 and 1.

        Shape (members, 3, 2 size, size). The quadrature is the same for all grooves of one angle.
        """
        if self.size > CACHED_SIZE:
            values = self.field(kernel, self.groove_targets.shifted(NEIGHBOURS * self.groove.d))
        else:
            scaled = kernel.wavenumbers * self.groove.face_length
            values = neighbour_rule(self._integrals, self.groove.psi).apply(
                kernel.function, np.broadcast_to(scaled, (6 * self.size, len(kernel)))
            )
        return values.reshape(len(kernel), 3, 2 * self.size, self.size)
