"""The basis functions on any set of faces, as sources of field."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._model.groove import Points
from ..._numerics.arrays import Array, ComplexArray, RealArray, joined
from ..kernels import Kernel
from .face import Face


@dataclass(frozen=True)
class Basis:
    """The unknowns run face after face, and there is a matching point for each."""

    faces: tuple[Face, ...]
    band: Kernel
    """The quadrature serves this kind of kernel, at any wavenumber up to its highest."""

    @cached_property
    def size(self) -> int:
        return sum(face.size for face in self.faces)

    @property
    def decay(self) -> float:
        """As `Mesh.decay`. All faces have one order."""
        return self.faces[0].mesh.decay

    @cached_property
    def targets(self) -> Points:
        """The matching points."""
        return Points.joined([face.targets for face in self.faces])

    @cached_property
    def nodes(self) -> ComplexArray:
        """The points at which `integrate` wants its integrand."""
        return joined([face.nodes for face in self.faces], axis=0)

    def _by_face(self, values: Array, sizes: list[int]) -> Iterator[tuple[Face, Array]]:
        start = 0
        for face, size in zip(self.faces, sizes, strict=True):
            yield face, values[..., start : start + size]
            start += size

    def integrate(self, values: ComplexArray) -> ComplexArray:
        """The integral of each basis function times a smooth one: (..., nodes) -> (..., size)."""
        parts = self._by_face(values, [len(face.integrals.nodes) for face in self.faces])
        return joined([face.integrals.integrate(part) for face, part in parts])

    def charges(self, coefficients: ComplexArray) -> ComplexArray:
        """Line currents at `nodes` with the same field as these unknowns, away from the faces."""
        parts = self._by_face(coefficients, [face.size for face in self.faces])
        return joined([face.integrals.charges(part) for face, part in parts])

    def plane_waves(self, across: RealArray, up: RealArray) -> ComplexArray:
        """The integral of each function times exp(j (across x + up y)).

        Shape (..., size) for wave vectors of shape (...).
        """
        if not across.size:  # a decaying field has none, and its rule would be huge
            return np.empty((*across.shape, self.size), complex)
        return joined([face.plane_waves(across, up, self.band.highest) for face in self.faces])

    def field(self, kernel: Kernel, targets: Points) -> Array:
        """The integral of each function times the kernel, of shape (batch, targets, size).

        Accurate for targets at any distance, also on the faces themselves.
        """
        wavenumbers = np.broadcast_to(kernel.wavenumbers, (len(targets), len(kernel)))
        return joined([face.field(kernel, targets, wavenumbers) for face in self.faces])

    def field_each(self, kernel: Kernel, positions: ComplexArray) -> Array:
        """`field` where each wavenumber has its own targets: (batch, ...) -> (batch, ..., size)."""
        wavenumbers = kernel.wavenumbers.repeat(positions[0].size)[:, None]
        targets = Points.at(positions.ravel())
        values = joined([face.field(kernel, targets, wavenumbers) for face in self.faces])
        return values.reshape(*positions.shape, self.size)
