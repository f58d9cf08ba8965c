"""The fixed terms of the lattice, between a groove and itself or its wires."""

from dataclasses import dataclass

import numpy as np

from ..._numerics import progress
from ..._numerics.arrays import Array, ComplexArray, RealArray, spans
from ..kernels import Kernel, Skeleton
from .cell import Cell
from .lattice import Lattice

BLOCK_BYTES = 1 << 25
"""The size of a block of near images."""

KEPT_BYTES = 1 << 29
"""Images past this are computed again for each batch of angles. Only deep grooves have so many."""


@dataclass(frozen=True)
class Tails:
    """A groove's factors of the lattice's tails."""

    incoming: ComplexArray
    """(batch, matching points, rank)"""
    outgoing: ComplexArray
    """(batch, rank, unknowns)"""

    @classmethod
    def of(cls, lattice: Lattice, cell: Cell, skeleton: Skeleton) -> "Tails":
        few = len(skeleton.kernel)

        def both_halves(right: ComplexArray) -> ComplexArray:
            left = right.reshape(few, 2, lattice.rank // 2, cell.size)[:, ::-1, :, ::-1]
            return np.concatenate([left.reshape(right.shape), right], axis=-1)

        incoming = both_halves(lattice.waves(skeleton.kernel, cell.targets.positions))
        outgoing = both_halves(cell.integrate(lattice.waves(skeleton.kernel, -cell.nodes)))
        return cls(skeleton.spread(incoming.swapaxes(1, 2)), skeleton.spread(outgoing))


def paired(weights: ComplexArray) -> ComplexArray:
    """Near images' weights for each angle, then for its mirror image: (batch, 2 angles, images).

    The left half's field is the mirror image of the right half's at the opposite scan angle.
    """
    return np.concatenate([weights, weights.conj()], axis=1)


class NearImages:
    """The field on a groove's matching points of its right half's near images."""

    def __init__(self, lattice: Lattice, cell: Cell, kernel: Kernel, skeleton: Skeleton) -> None:
        self.lattice, self.cell, self.kernel = lattice, cell, kernel
        image_bytes = 32 * cell.size**2 * len(kernel)
        blocks = spans(len(lattice.shifts) - 3, BLOCK_BYTES // image_bytes)
        parts = [slice(0, 3), *(slice(part.start + 3, part.stop + 3) for part in blocks)]
        self._blocks: list[tuple[slice, Array | None]] = []
        for span in parts:
            kept = span.stop * image_bytes <= KEPT_BYTES
            terms = skeleton.spread(self._terms(skeleton.kernel, span)) if kept else None
            self._blocks.append((span, terms))

    def __call__(self, batch: Array, weights: ComplexArray) -> ComplexArray:
        """Shape (batch, angles, matching points, the right half's unknowns)."""
        index = slice(batch[0], batch[0] + 1) if len(batch) == 1 else batch  # no copy
        parts = (
            weights[..., span]
            @ (self._terms(self.kernel[batch], span) if terms is None else terms[index])
            for span, terms in self._blocks
        )
        total = next(parts)
        for part in parts:
            total += part
        return total.reshape(*weights.shape[:2], 2 * self.cell.size, self.cell.size)

    def _terms(self, kernel: Kernel, span: slice) -> Array:
        if span.start == 0:
            terms = self.cell.neighbour_fields(kernel)
        else:
            targets = self.cell.groove_targets.shifted(-self.lattice.shifts[span])
            terms = self.cell.field(kernel, targets)
        if len(self.lattice.shifts) > span.stop:  # in a deep groove they are most of the work
            progress.report(span.stop / len(self.lattice.shifts))
        return terms.reshape(len(kernel), span.stop - span.start, -1)


class WireCoupling:
    """Between a groove and a row of wires, at each of the heights b: (batch, heights)."""

    def __init__(
        self, lattice: Lattice, cell: Cell, kernel: Kernel, tails: Tails, b: RealArray
    ) -> None:
        self.tails = tails
        images = 1j * b[:, None] - lattice.shifts[:, None]  # (batch, images, heights)
        self._waves = lattice.waves(kernel, 1j * b)
        self._to_wire = cell.field_each(kernel, images).reshape(*images.shape[:2], -1)
        distance = np.abs(images[:, :, None] + cell.groove_targets.positions.conj()[:, None])
        to_metal = kernel.function(kernel.wavenumbers[:, None, None, None] * distance)
        self._to_metal = to_metal.reshape(*images.shape[:2], -1)
        apart = np.abs(lattice.shifts)
        self._own_row = np.where(apart > 0, kernel(np.where(apart > 0, apart, 1)), 0)

    def on_metal(self, batch: Array, near: ComplexArray, tails: ComplexArray) -> ComplexArray:
        """The wires' field, (batch, angles, matching points, heights), given the weights."""
        (count, angles, rank), heights = tails.shape, self._waves.shape[-1]
        sources = tails.swapaxes(1, 2)[..., None] / self._waves[batch, :, None]
        far = self.tails.incoming[batch] @ sources.reshape(count, rank, angles * heights)
        field = (near @ self._to_metal[batch]).reshape(count, angles, -1, heights)
        return np.asarray(field + far.reshape(count, -1, angles, heights).swapaxes(1, 2))

    def on_wire(self, batch: Array, near: ComplexArray, tails: ComplexArray) -> ComplexArray:
        """Each basis function's field, (batch, angles, heights, unknowns)."""
        (count, angles, rank), heights = tails.shape, self._waves.shape[-1]
        targets = tails[:, :, None] * self._waves[batch, None].swapaxes(2, 3)
        far = targets.reshape(count, angles * heights, rank) @ self.tails.outgoing[batch]
        field = far.reshape(count, angles, heights, -1)
        right = (paired(near) @ self._to_wire[batch]).reshape(count, 2, angles, heights, -1)
        field[..., right.shape[-1] :] += right[:, 0]
        field[..., : right.shape[-1]] += right[:, 1, ..., ::-1]
        return np.asarray(field)

    def own_row(self, batch: Array, near: ComplexArray, tails: ComplexArray) -> ComplexArray:
        """The field at a wire from the other wires, (batch, angles)."""
        return np.asarray((near * self._own_row[batch, None]).sum(axis=-1) + tails.sum(axis=-1))
