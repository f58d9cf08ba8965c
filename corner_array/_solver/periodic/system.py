"""The periodic screen's system of equations, for batches of wavenumbers and scan angles.

`batch` holds indices of the kernel's wavenumbers. Detunings have the shape (batch, angles, 2).
"""

from collections.abc import Iterator

import numpy as np

from ..._model.groove import Groove
from ..._numerics import progress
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

FILL_SHARE = 0.5
"""Of the progress of a solve, for its set-up."""

BATCH_BYTES = 40 << 20
LARGEST_BATCH = 128
"""Of the terms of one batch. With this many wavenumbers, setting up costs a fifth of the time."""


def lattice_for(kernel: Kernel, groove: Groove, height: float, decay: float) -> Lattice:
    return LATTICES[type(kernel)](kernel, groove.d, max(groove.top, height) - groove.bottom, decay)


def batches(kernel: Kernel, groove: Groove, size: int, b: RealArray) -> Iterator[slice]:
    """Spans of wavenumbers whose terms fit in memory, for a half of about `size` unknowns."""
    low, high = (lattice_for(kernel, groove, top, 20) for top in (0, b.max(initial=0)))
    terms = len(low.shifts) * size + 2 * high.rank + 3 * len(high.shifts) * b.shape[1]
    return spans(len(kernel), min(LARGEST_BATCH, BATCH_BYTES / (32 * size * terms)))


class PeriodicScreen:
    """int j G dl = -U at the matching points, bordered by one unknown for each grazing wave.

    Those obey grazing_inverse * w = (the sources' projection on the wave), which stays regular at
    a Wood anomaly.
    """

    def __init__(self, cell: Cell, lattice: Lattice | None = None) -> None:
        """By default the lattice reaches as far as the metal does."""
        self.cell, self.kernel = cell, cell.band
        kernel, decay = cell.band, cell.decay
        self.lattice = lattice = lattice or lattice_for(kernel, cell.groove, 0, decay)
        self.size, self.width = 2 * cell.size, 2 * cell.size + len(lattice.sides)

        skeleton = kernel.skeleton(lattice.reach, decay)
        self.tails = Tails.of(lattice, cell, skeleton)
        with progress.portion(0, FILL_SHARE):
            self._images = NearImages(lattice, cell, kernel, skeleton)
        self._column = lattice.grazing_waves(kernel, cell.groove_targets.positions)
        across = np.multiply.outer(kernel.wavenumbers, -lattice.sides)
        self.grazing_moments = cell.groove_waves(across, np.zeros_like(across))
        """Each function's integral with exp(-j k sigma x): (batch, sides, size)."""

    def load_tiles(self, shape: tuple[int, ...]) -> Iterator[tuple[slice, slice]]:
        """Blocks of (batch, angles) whose weights and loads are held together."""
        each = 16 * (self.width + self.lattice.rank + len(self.lattice.shifts))
        return tiles(shape, LOAD_BYTES / each)

    def matrix_tiles(self, shape: tuple[int, ...]) -> Iterator[tuple[slice, slice]]:
        """Blocks of (batch, angles) whose matrices are filled together."""
        room = np.clip(8 * self.size**2 * len(self.lattice.shifts), *MATRIX_BYTES)
        return tiles(shape, room / (16 * self.size**2))

    def potentials(
        self, batch: Array, near: Array, tails: Array, out: ComplexArray | None = None
    ) -> ComplexArray:
        """The regular part of G from each function to each matching point, given the lattice's
        weights: (batch, angles, size, size)."""
        size, half = self.size, self.cell.size
        scaled = self.tails.incoming[batch, None] * tails[:, :, None]
        count, angles, _, rank = scaled.shape
        far = scaled.reshape(count, angles * size, rank) @ self.tails.outgoing[batch]
        far = far.reshape(count, angles, size, size)
        out = far if out is None else out
        right = self._images(batch, paired(near))
        np.add(far[..., half:], right[:, :angles], out=out[..., half:])
        np.add(far[..., :half], right[:, angles:, ::-1, ::-1], out=out[..., :half])
        return out

    def solve(
        self, batch: Array, detuning: RealArray, weights: tuple[Array, Array], load: Array
    ) -> ComplexArray:
        """For loads of shape (batch, angles, width, excitations), grazing equations last.

        `weights` are the lattice's. The result has the shape (batch, angles, excitations, width).
        """
        size, (near, tails) = self.size, weights
        inverse = self.lattice.grazing_inverse(self.kernel[batch], detuning)
        corner = -inverse[..., None] * np.eye(self.width - size)
        unknowns = np.empty((*load.shape[:2], load.shape[3], self.width), complex)
        for tile, step in progress.equally(self.matrix_tiles(detuning.shape)):
            chosen = batch[tile[0]]
            matrix = np.empty((*near[tile].shape[:2], self.width, self.width), complex)
            with step:
                self.potentials(chosen, near[tile], tails[tile], matrix[..., :size, :size])
            matrix[..., :size, size:] = self._column[chosen, None]
            matrix[..., size:, :size] = self.grazing_moments[chosen, None]
            matrix[..., size:, size:] = corner[tile]
            self._solve(matrix, load[tile], near[tile][..., None, :1], unknowns[tile])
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
        """The unknowns under U = exp(-j k (x sine - y cosine)): (batch, angles, width)."""
        points, batch = self.cell.groove_targets.positions, np.arange(len(self.kernel))
        path = np.outer(cosine, points.imag) - np.outer(sine, points.real)
        unknowns = np.zeros((*detuning.shape[:2], self.width), complex)
        for (rows, columns), step in progress.equally(self.load_tiles(detuning.shape)):
            part, load = detuning[rows, columns], unknowns[rows, columns]
            load[..., : self.size] = -turn(
                self.kernel.wavenumbers[rows, None, None] * path[columns]
            )
            weights = self.lattice.weights(self.kernel[rows], part)
            with step:
                load[:] = self.solve(batch[rows], part, weights, load[..., None])[:, :, 0]
        return unknowns


class PeriodicArray:
    """A screen with a row of line currents at each height b in turn: (batch, heights)."""

    def __init__(self, cell: Cell, b: RealArray) -> None:
        kernel, self.b = cell.band, b
        low, lattice = (lattice_for(kernel, cell.groove, top, cell.decay) for top in (0, b.max()))
        # The screen shares the wires' lattice, if that takes no more images.
        self.screen = PeriodicScreen(cell, lattice if lattice.images == low.images else low)
        tails = self.screen.tails
        if self.screen.lattice is not lattice:
            tails = Tails.of(lattice, cell, kernel.skeleton(lattice.reach, lattice.decay))
        self.lattice, self._wires = lattice, WireCoupling(lattice, cell, kernel, tails, b)

    def solve(self, batch: Array, detuning: RealArray) -> ComplexArray:
        """Shape (batch, angles, heights, width + 1): the current, the grazing waves, then u.

        u is U at the wire from everything else.
        """
        width, heights, lattice = self.screen.width, self.b.shape[1], self.lattice
        values = np.empty((*detuning.shape[:2], heights, width + 1), complex)
        each = 16 * ((width + lattice.rank) * heights + 2 * len(lattice.shifts))
        for (rows, columns), step in progress.equally(tiles(detuning.shape, LOAD_BYTES / each)):
            with step:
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
