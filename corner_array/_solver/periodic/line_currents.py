"""The periodic screen's response to a row of unit line currents, for a batch of wavenumbers.

Lengths are in periods. Results lead with the axes (batch, heights, angles).
"""

from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..._model.groove import Groove
from ..._numerics import progress
from ..._numerics.arrays import Array, ComplexArray, RealArray, squared, turn
from ..accuracy import TooManyUnknownsError
from ..basis.corners import AXIAL_CROWDING
from ..basis.layout import Layout, first_order, shared_layouts
from ..kernels import Kernel
from .cell import Cell
from .floquet import Scan
from .scan import Scanned, solve_scan
from .system import batches
from .wavenumbers import AcrossWavenumbers

MOST_UNKNOWNS = 6000
"""Of one groove, for about 3 GB. Only a profile of many long faces or tiny steps comes near."""


@dataclass(frozen=True)
class SharedMesh:
    """Wavenumbers and heights that share a mesh, and so a quadrature."""

    batch: Array
    heights: Array
    layout: Layout
    kernel: Kernel
    b: RealArray

    @property
    def highest_order(self) -> int:
        return MOST_UNKNOWNS // (2 * self.layout.panels)

    def cell(self, order: int) -> Cell:
        if order > self.highest_order:
            raise TooManyUnknownsError
        return Cell.of(self.layout, order, self.kernel)

    def pulses(self, Q: int) -> Cell:
        return Cell.of(Layout.pulses(self.layout.groove, Q), 1, self.kernel)

    def first_order(self, tolerance: float) -> int:
        return first_order(self.layout.groove, self.kernel.oscillation, tolerance)


def blocks(
    groove: Groove,
    kernel: Kernel,
    b: RealArray,
    least_size: int = 0,
    share: float = 1,
    crowding: float = AXIAL_CROWDING,
) -> Iterator[SharedMesh]:
    """Cuts a batch, with heights of shape (batch, heights), into what is solved together."""
    for band in kernel.bands():
        highest = kernel[band].oscillation
        for rows, heights, layout in shared_layouts(groove, highest, b[band], share, crowding):
            batch = band[rows]
            size = max(least_size, layout.panels * (first_order(groove, highest, 1e-6) + 4))
            shared = b[np.ix_(batch, heights)]
            for span in batches(kernel[batch], groove, size, shared):
                yield SharedMesh(batch[span], heights, layout, kernel[batch[span]], shared[span])


def with_portions(
    meshes: Iterable[SharedMesh],
) -> Iterator[tuple[SharedMesh, AbstractContextManager[None]]]:
    """Each with its part of the progress."""
    listed = list(meshes)
    weights = [len(mesh.batch) * mesh.layout.panels**2 for mesh in listed]
    return zip(listed, progress.portions(weights), strict=True)


@dataclass(frozen=True)
class WireResponse:
    cell: Cell
    b: RealArray
    scan: Scan
    scanned: Scanned

    @classmethod
    def solve(cls, cell: Cell, b: RealArray, scan: Scan, accuracy: float) -> "WireResponse":
        """`accuracy` is that of each interpolation, between scan angles and between wavenumbers."""
        solver = AcrossWavenumbers(cell, b, accuracy)
        scanned = solve_scan(solver, scan, accuracy)
        return cls(cell, b, scan, replace(scanned, error=scanned.error + solver.error[:, None]))

    @cached_property
    def u(self) -> ComplexArray:
        """U at a wire from everything else."""
        return self.scanned.spread(self.scanned.values[..., -1:])[..., 0]

    def pattern(self, phi: RealArray) -> ComplexArray:
        """f_e in fixed directions (radians), along the last axis."""
        return self.scanned.spread(self.pattern_at_nodes(phi))

    def pattern_at_nodes(self, phi: RealArray) -> ComplexArray:
        """An angle's weights add up to 1, so the wire's own wave can be spread with the rest."""
        k = self.cell.band.wavenumbers[:, None]
        waves = self.cell.groove_waves(k * np.sin(phi), k * np.cos(phi)).swapaxes(1, 2)
        values = self.scanned.values
        metal = values[..., :-1].reshape(len(k), -1, waves.shape[1]) @ waves
        metal = metal.reshape(*values.shape[:3], len(phi))
        metal += turn((k * self.b)[..., None, None] * np.cos(phi))
        return np.asarray(metal)

    def pattern_towards(self, sine: RealArray, cosine: RealArray) -> ComplexArray:
        """f_e in each angle's own directions, which broadcast to (batch, angles, directions)."""
        k = self.cell.band.wavenumbers[:, None, None]
        waves = self.cell.groove_waves(k * sine, k * cosine)
        pattern = turn((k * cosine)[:, None] * self.b[..., None, None])
        for height in range(self.b.shape[1]):
            current = self.scanned.spread(self.scanned.values[:, height, None, :, :-1])
            pattern[:, height] += np.einsum("mai,madi->mad", current[:, 0], waves)
        return pattern

    def orders(self, k: Array) -> tuple[ComplexArray, RealArray, RealArray]:
        """f_k, 0 if evanescent; the power |f_k|^2 / (beta d gamma_k), 0 if grazing; Re gamma_k."""
        sine, gamma = self.scan.orders(k)
        visible, real = gamma.imag == 0, gamma.real
        amplitude = self.pattern_towards(sine * visible, real) * visible[:, None]
        width = 2 * np.pi * self.scan.d[:, None, None] * real
        return amplitude, squared(amplitude) / np.where(real > 0, width, np.inf)[:, None], real
