"""The periodic screen's system of equations, for batches of wavenumbers and scan angles.

`members` are indices into the kernel's batch. Detunings have the shape (members, angles, 2).
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..._model.groove import Groove
from ..._numerics.arrays import Array, ComplexArray, RealArray, spans, tiles, turn
from ..kernels import Evanescent, Kernel, Propagating
from .cell import Cell
from .coupling import NearImages, Tails, WireCoupling, paired
from .evanescent import EvanescentLattice
from .lattice import Lattice
from .propagating import PropagatingLattice

LATTICES: dict[type[Kernel], type[Lattice]] = {
    Propagating: PropagatingLattice,
    Evanescent: EvanescentLattice,
}

MATRIX_BYTES = (1 << 19, 1 << 25)
"""Matrices filled at a time: what stays in a core's cache, or more if the images are large."""

LOAD_BYTES = 1 << 22
"""Right-hand sides and weights held at a time."""

BATCH_BYTES = 40 << 20
MOST_MEMBERS = 128
"""Of the terms of one batch. With this many members, setting up costs a fifth of the time."""


def lattice_for(kernel: Kernel, groove: Groove, height: float, decay: float) -> Lattice:
    return LATTICES[type(kernel)](kernel, groove.d, max(groove.top, height) - groove.bottom, decay)


def batches(kernel: Kernel, groove: Groove, size: int, b: RealArray) -> Iterator[slice]:
    """Spans of members whose terms fit in memory, for a half of about `size` unknowns."""
    low, high = (lattice_for(kernel, groove, top, 20) for top in (0, b.max(initial=0)))
    terms = len(low.shifts) * size + 2 * high.rank + 3 * len(high.shifts) * b.shape[1]
    return spans(len(kernel), min(MOST_MEMBERS, BATCH_BYTES / (32 * size * terms)))


class PeriodicScreen:
    """int j G dl = -U at the matching points, bordered by one unknown for each grazing wave.

    Those obey grazing_inverse * w = (the sources' projection on the wave), which stays regular at
    a Wood anomaly.
    """

    def __init__(self, cell: Cell, height: float = 0) -> None:
        """The lattice reaches up to `height` too, if that takes no more images."""
        self.cell, self.kernel = cell, cell.band
        kernel, decay = cell.band, cell.decay
        low, high = (lattice_for(kernel, cell.groove, top, decay) for top in (0, height))
        self.lattice = lattice = high if high.images == low.images else low
        self.size, self.width = 2 * cell.size, 2 * cell.size + len(lattice.sides)

        skeleton = kernel.skeleton(lattice.reach, decay)
        self.tails = Tails.of(lattice, cell, skeleton)
        self._images = NearImages(lattice, cell, kernel, skeleton)
        self._column = lattice.grazing_waves(kernel, cell.groove_targets.positions)
        across = np.multiply.outer(kernel.wavenumbers, -lattice.sides)
        self._row = cell.groove_waves(across, np.zeros_like(across))

    def solve(
        self, batch: Array, detuning: RealArray, weights: tuple[Array, Array], load: Array
    ) -> ComplexArray:
        """For loads of shape (members, angles, width, excitations), grazing equations last.

        `weights` are the lattice's. The result has the shape (members, angles, excitations, width).
        """
        size, half, (near, tails) = self.size, self.cell.size, weights
        inverse = self.lattice.grazing_inverse(self.kernel[batch], detuning)
        corner = -inverse[..., None] * np.eye(self.width - size)
        unknowns = np.empty((*load.shape[:2], load.shape[3], self.width), complex)
        room = np.clip(8 * size**2 * near.shape[-1], *MATRIX_BYTES) / (16 * size**2)
        for rows, columns in tiles(detuning.shape, room):
            chosen = batch[rows]
            scaled = self.tails.incoming[chosen, None] * tails[rows, columns, None]
            count, angles, _, rank = scaled.shape
            far = scaled.reshape(count, angles * size, rank) @ self.tails.outgoing[chosen]
            far = far.reshape(count, angles, size, size)
            right = self._images(chosen, paired(near[rows, columns]))
            matrix = np.empty((count, angles, self.width, self.width), complex)
            np.add(far[..., half:], right[:, :angles], out=matrix[..., :size, half:size])
            np.add(far[..., :half], right[:, angles:, ::-1, ::-1], out=matrix[..., :size, :half])
            matrix[..., :size, size:] = self._column[chosen, None]
            matrix[..., size:, :size] = self._row[chosen, None]
            matrix[..., size:, size:] = corner[rows, columns]
            behind = near[rows, columns, None, :1]
            self._solve(matrix, load[rows, columns], behind, unknowns[rows, columns])
        return unknowns

    def _solve(self, matrix: Array, load: Array, behind: Array, unknowns: Array) -> None:
        """The left fence is the right one of the groove before, whose phase is `behind`."""
        fence = self.cell.fence_size
        right = slice(self.size - fence, self.size)
        if fence:
            matrix[..., right] += behind * matrix[..., fence - 1 :: -1]
        solved = np.linalg.solve(matrix[..., fence:, fence:], load[..., fence:, :])
        unknowns[..., fence:] = solved.swapaxes(2, 3)
        if fence:
            unknowns[..., fence - 1 :: -1] = behind * unknowns[..., right]

    def plane_wave(self, detuning: RealArray, sine: RealArray, cosine: RealArray) -> ComplexArray:
        """The unknowns under U = exp(-j k (x sine - y cosine)): (members, angles, width)."""
        points, batch = self.cell.groove_targets.positions, np.arange(len(self.kernel))
        path = np.outer(cosine, points.imag) - np.outer(sine, points.real)
        unknowns = np.zeros((*detuning.shape[:2], self.width), complex)
        each = 16 * (self.width + self.lattice.rank + len(self.lattice.shifts))
        for rows, columns in tiles(detuning.shape, LOAD_BYTES / each):
            part, load = detuning[rows, columns], unknowns[rows, columns]
            load[..., : self.size] = -turn(
                self.kernel.wavenumbers[rows, None, None] * path[columns]
            )
            weights = self.lattice.weights(self.kernel[rows], part)
            load[:] = self.solve(batch[rows], part, weights, load[..., None])[:, :, 0]
        return unknowns


class PeriodicArray:
    """A screen with a row of line currents at each height b in turn: (members, heights)."""

    def __init__(self, cell: Cell, b: RealArray) -> None:
        self.screen, self.b = PeriodicScreen(cell, float(b.max())), b
        lattice, tails, kernel = self.screen.lattice, self.screen.tails, cell.band
        if (height := float(b.max()) - cell.groove.bottom) > lattice.height:
            lattice = replace(lattice, height=height)
            tails = Tails.of(lattice, cell, kernel.skeleton(lattice.reach, lattice.decay))
        self.lattice, self._wires = lattice, WireCoupling(lattice, cell, kernel, tails, b)

    def solve(self, batch: Array, detuning: RealArray) -> ComplexArray:
        """Shape (members, angles, heights, width + 1): the current, the grazing waves, then u.

        u is U at the wire from everything else.
        """
        width, heights, lattice = self.screen.width, self.b.shape[1], self.lattice
        values = np.empty((*detuning.shape[:2], heights, width + 1), complex)
        each = 16 * ((width + lattice.rank) * heights + 2 * len(lattice.shifts))
        for rows, columns in tiles(detuning.shape, LOAD_BYTES / each):
            self._solve(batch[rows], detuning[rows, columns], values[rows, columns])
        return values

    def _solve(self, batch: Array, detuning: RealArray, values: ComplexArray) -> None:
        screen, wires, kernel = self.screen, self._wires, self.screen.kernel[batch]
        weights = own = self.lattice.weights(kernel, detuning)
        if self.lattice is not screen.lattice:
            own = screen.lattice.weights(kernel, detuning)
        load = np.full((*detuning.shape[:2], screen.width, self.b.shape[1]), -1, complex)
        np.negative(wires.on_metal(batch, *weights), out=load[:, :, : screen.size])
        values[..., :-1] = unknowns = screen.solve(batch, detuning, own, load)
        u = np.einsum("...i,...i", wires.on_wire(batch, *weights), unknowns[..., : screen.size])
        u += unknowns[..., screen.size :].sum(axis=-1) + wires.own_row(batch, *weights)[..., None]
        values[..., -1] = kernel.scale * u
