"""The strip's system of equations: N grooves of thin sheet in free space.

Unknowns run from the left edge to the right one, so the mirror image of a vector is its reverse.
The system splits into an even and an odd half, and does not depend on the scan angle.
Arrays lead with the members of a kernel's batch.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..basis.face import Face
from ..basis.sampling import groove_current
from ..geometry import Points
from ..kernels import Kernel
from ..numerics.arrays import Array, ComplexArray, RealArray, spans, turn

BLOCK = 1 << 21
"""Values held at a time when a far field is summed."""


@dataclass(frozen=True)
class Strip:
    """`end` is the basis of the two faces with a free edge, and `inner` that of all others."""

    cells: int
    inner: Face
    end: Face

    @property
    def size(self) -> int:
        return 2 * (self.end.size + (self.cells - 1) * self.inner.size)

    @property
    def vertices(self) -> RealArray:
        return (np.arange(self.cells) - (self.cells - 1) / 2) * self.inner.groove.d

    def fields(self, kernel: Kernel, points: Points, origin: float) -> Array:
        """Every function's field, (members, points, size), at points given from groove `origin`."""
        shifts = (origin - np.arange(self.cells)) * self.inner.groove.d
        ends = self.end.field(
            kernel, points.shifted(shifts[:1]).mirrored() + points.shifted(shifts[-1:])
        )
        columns = [ends[:, : len(points), ::-1], ends[:, len(points) :]]
        if self.cells > 1:
            right = self.inner.field(kernel, points.shifted(shifts[:-1]))
            left = self.inner.field(kernel, points.shifted(shifts[1:]).mirrored())[..., ::-1]
            pairs = np.concatenate([right, left], axis=2)
            pairs = pairs.reshape(len(kernel), self.cells - 1, len(points), -1).swapaxes(1, 2)
            columns.insert(1, pairs.reshape(len(kernel), len(points), -1))
        return np.concatenate(columns, axis=2)

    def _matrix(self, parity: int, blocks: "_Blocks") -> Array:
        """The rows of the right half, with the left half's columns folded on to the right's."""
        half, inner = self.size // 2, self.inner.size
        matrix, done = np.empty((len(blocks.edge), half, half), blocks.edge.dtype), 0
        for cell in range(self.cells // 2, self.cells):
            rows = blocks.rows(cell)
            if 2 * cell + 1 == self.cells:
                rows = rows[:, inner if self.cells > 1 else 0 :]
            folded = rows[..., half:] + parity * rows[..., half - 1 :: -1]
            matrix[:, done : done + folded.shape[1]] = folded
            done += folded.shape[1]
        return matrix

    def solve(self, kernel: Kernel, b: float) -> Array:
        """The unknowns for a unit current on each wire in turn: (members, size, cells)."""
        targets = np.concatenate(
            [
                (self.vertices[:, None] + self.inner.groove_targets.positions).ravel()[
                    self.inner.size : -self.inner.size
                ],
                self.vertices[-1] + self.end.targets.positions,
            ]
        )[-self.size // 2 :]
        load = -kernel(np.abs(targets[:, None] - (self.vertices + 1j * b)))
        blocks = _Blocks(self, kernel)
        even, odd = (
            np.linalg.solve(self._matrix(parity, blocks), (load + parity * load[..., ::-1]) / 2)
            for parity in (1, -1)
        )
        return np.concatenate([(even - odd)[:, ::-1], even + odd], axis=1)

    def at_wires(self, kernel: Kernel, b: float, coefficients: Array) -> ComplexArray:
        """U at each wire from the metal and the other wires: (members, cells, driven wire)."""
        x, others = self.vertices, 1 - np.eye(self.cells)
        direct = kernel(np.abs(x[:, None] - x) + (1 - others)) * others
        metal = self.fields(kernel, Points.at(x + 1j * b), (self.cells - 1) / 2) @ coefficients
        return np.asarray(kernel.scale * (direct + metal))

    def patterns(self, kernel: Kernel, b: float, coefficients: Array, count: int) -> ComplexArray:
        """Each driven wire's pattern as a Fourier series in phi, of an odd `count` of terms.

        Shape (members, cells, count), with the terms from the most negative up.
        """
        phi, parts = np.arange(count) * (2 * np.pi / count), []
        for span in spans(count, BLOCK // (self.size * len(kernel))):
            across, up = (np.outer(kernel.wavenumbers, f(phi[span])) for f in (np.sin, np.cos))
            phase = turn(across[..., None] * self.vertices)
            left, right = np.split(self.end.plane_waves(across, up), 2, axis=2)
            waves = [left * phase[..., :1], right * phase[..., -1:]]
            if self.cells > 1:
                inner = phase[..., None] * self.inner.plane_waves(across, up)[:, :, None]
                inner = inner.reshape(*across.shape, -1)
                waves.insert(1, inner[..., self.inner.size : -self.inner.size])
            wires = phase * turn(b * up)[..., None]
            parts.append(np.concatenate(waves, axis=2) @ coefficients + wires)
        samples = np.concatenate(parts, axis=1).swapaxes(1, 2)
        return np.fft.fftshift(np.fft.fft(samples, norm="forward"), axes=2)

    def pattern_terms(self, wavenumber: float, b: float, decay: float) -> int:
        """Past these, the Bessel functions of the sources' radius are below exp(-decay)."""
        groove = self.inner.groove
        size = wavenumber * math.hypot(self.cells * groove.d / 2, max(b, groove.depth))
        return 2 * math.ceil(size + math.cbrt(decay**2 * size) + 4) + 1

    def current(self, coefficients: ComplexArray, t: RealArray) -> ComplexArray:
        """j, of shape (columns, cells, points), for one member's unknowns (size, columns)."""
        meshes = [self.end.mesh, *[self.inner.mesh] * (2 * self.cells - 2), self.end.mesh]
        grooves = list(zip(meshes[::2], meshes[1::2], strict=True))
        starts = np.cumsum([left.size + right.size for left, right in grooves])[:-1]
        parts = zip(np.split(coefficients, starts), grooves, strict=True)
        values = np.stack([groove_current(part.T, *pair, t) for part, pair in parts], axis=1)
        return np.asarray(values / self.inner.groove.face_length)


class _Blocks:
    """The matrix by grooves. Between inner faces it is block Toeplitz: one row serves all."""

    def __init__(self, strip: Strip, kernel: Kernel) -> None:
        self.strip = strip
        cells, inner, members = strip.cells, strip.inner, len(kernel)
        self.edge = strip.fields(kernel, strip.end.targets, cells - 1)
        if cells > 1:
            targets, d = inner.groove_targets, inner.groove.d
            right = inner.field(kernel, targets.shifted(np.arange(cells - 1, -cells, -1) * d))
            right = right.reshape(members, 2 * cells - 1, 2 * inner.size, inner.size)
            blocks = np.concatenate([right[:, ::-1, ::-1, ::-1], right], axis=3)
            self._band = blocks.swapaxes(1, 2).reshape(members, 2 * inner.size, -1)
            end = strip.end.field(kernel, targets.shifted(np.arange(1 - cells, 1) * d))
            self._end = end.reshape(members, cells, 2 * inner.size, -1)

    def rows(self, cell: int) -> Array:
        """The rows of one groove's matching points. A lone groove gives its right face's only."""
        cells, size = self.strip.cells, self.strip.inner.size
        if cells == 1:
            return self.edge
        start = 2 * size * (cells - 1 - cell) + size
        middle = self._band[..., start : start + 2 * size * (cells - 1)]
        first, last = self._end[:, -1 - cell, ::-1, ::-1], self._end[:, cell]
        rows = np.concatenate([first, middle, last], axis=2)
        return np.concatenate([rows[:, :size], self.edge], axis=1) if cell == cells - 1 else rows
