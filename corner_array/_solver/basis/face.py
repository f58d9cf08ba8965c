"""The basis functions on one straight face."""

from dataclasses import dataclass

import numpy as np

from ..._model.groove import Points
from ..._numerics.arrays import Array, ComplexArray, RealArray, joined, spans
from ..kernels import Kernel
from .integrals import FieldRule, Integrals, integrals_for
from .mesh import Mesh

BLOCK = 1 << 19
"""Kernel values held at a time, which bounds memory whatever the number of targets."""


@dataclass(frozen=True)
class Face:
    """Function k of a panel has the density P_k / (its half-width), with P_k orthonormal there."""

    start: complex
    end: complex
    integrals: Integrals

    @classmethod
    def of(cls, start: complex, end: complex, mesh: Mesh, band: Kernel) -> "Face":
        """The quadrature serves this kind of kernel, at any wavenumber up to its highest."""
        return cls(start, end, integrals_for(mesh, band.degree(abs(end - start) * mesh.reach)))

    @property
    def mesh(self) -> Mesh:
        return self.integrals.mesh

    @property
    def size(self) -> int:
        return self.mesh.size

    @property
    def length(self) -> float:
        return abs(self.end - self.start)

    @property
    def tangent(self) -> complex:
        return (self.end - self.start) / self.length

    def shifted(self, x: float) -> "Face":
        return Face(self.start + x, self.end + x, self.integrals)

    def mirrored(self) -> "Face":
        """x -> -x."""
        return Face(-self.start.conjugate(), -self.end.conjugate(), self.integrals)

    @property
    def nodes(self) -> ComplexArray:
        """The plain Gauss points."""
        return np.asarray(self.start + self.integrals.nodes * (self.end - self.start))

    @property
    def targets(self) -> Points:
        """The matching points."""
        upper, offset = self.integrals.matching
        return Points(np.where(upper, self.end, self.start), offset * (self.end - self.start))

    def plane_waves(self, across: RealArray, up: RealArray, highest: float) -> ComplexArray:
        """As `Basis.plane_waves`, for wavenumbers up to `highest`."""
        step, middle = self.end - self.start, (self.start + self.end) / 2
        along, there = (across * z.real + up * z.imag for z in (step, middle))
        return self.integrals.waves(along, there, highest * self.length)

    def rule(self, targets: Points) -> FieldRule:
        """For the field at these points, with distances in face lengths."""
        step = self.end - self.start
        from_start = ((targets.anchor - self.start) + targets.offset) / step
        from_end = ((self.end - targets.anchor) - targets.offset) / step
        return self.integrals.field_rule(from_start, from_end)

    def field(self, kernel: Kernel, targets: Points, wavenumbers: RealArray) -> Array:
        """As `Basis.field`, for wavenumbers of shape (targets, batch)."""
        batch = wavenumbers.shape[1]
        each = len(self.integrals.nodes) * batch + 40 * (self.mesh.order + batch)
        parts = [
            self.rule(targets[span]).apply(kernel.function, wavenumbers[span] * self.length)
            for span in spans(len(targets), BLOCK // each)
        ]
        return joined(parts, axis=1)
