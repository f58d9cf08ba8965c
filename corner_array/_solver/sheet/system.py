"""The finite screen's system of equations: N grooves of thin sheet in free space.

Unknowns run from the left edge to the right one, so the mirror image of a vector is its reverse.
The system splits into an even and an odd half, and does not depend on the scan angle.
"""

from dataclasses import dataclass

import numpy as np

from ..basis.face import Face
from ..basis.sampling import groove_current
from ..geometry import Points
from ..numerics.arrays import ComplexArray, RealArray, hankel
from ..units import BETA

BLOCK = 1 << 21
"""Values held at a time when a far field is summed."""


@dataclass(frozen=True)
class Sheet:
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

    def fields(self, points: Points, origin: float) -> ComplexArray:
        """Every function's field, (points, size), at points given from groove `origin`."""
        shifts = (origin - np.arange(self.cells)) * self.inner.groove.d
        columns = [self.end.field(points.shifted(shifts[:1]).mirrored())[:, ::-1]]
        if self.cells > 1:
            right = self.inner.field(points.shifted(shifts[:-1]))
            left = self.inner.field(points.shifted(shifts[1:]).mirrored())[:, ::-1]
            pairs = np.concatenate([right, left], axis=1).reshape(self.cells - 1, len(points), -1)
            columns.append(pairs.swapaxes(0, 1).reshape(len(points), -1))
        columns.append(self.end.field(points.shifted(shifts[-1:])))
        return np.concatenate(columns, axis=1)

    def _matrix(self, parity: int, blocks: "_Blocks") -> ComplexArray:
        """The rows of the right half, with the left half's columns folded on to the right's."""
        half, inner = self.size // 2, self.inner.size
        matrix, done = np.empty((half, half), complex), 0
        for cell in range(self.cells // 2, self.cells):
            rows = blocks.rows(cell)
            if 2 * cell + 1 == self.cells:
                rows = rows[inner if self.cells > 1 else 0 :]
            matrix[done : done + len(rows)] = rows[:, half:] + parity * rows[:, half - 1 :: -1]
            done += len(rows)
        return matrix

    def solve(self, b: float) -> ComplexArray:
        """The unknowns for a unit current on each wire in turn, of shape (size, cells)."""
        targets = np.concatenate(
            [
                (self.vertices[:, None] + self.inner.groove_targets.positions).ravel()[
                    self.inner.size : -self.inner.size
                ],
                self.vertices[-1] + self.end.targets.positions,
            ]
        )[-self.size // 2 :]
        load = -hankel(BETA * np.abs(targets[:, None] - (self.vertices + 1j * b)))
        blocks = _Blocks(self)
        even, odd = (
            np.linalg.solve(self._matrix(parity, blocks), (load + parity * load[:, ::-1]) / 2)
            for parity in (1, -1)
        )
        return np.concatenate([(even - odd)[::-1], even + odd])

    def far_field(self, coefficients: ComplexArray, phi: RealArray) -> ComplexArray:
        """The metal's pattern, (columns, directions), for unknowns (size, columns) and radians."""
        step = max(1, BLOCK // self.size)
        parts = []
        for part in np.split(phi, range(step, len(phi), step)):
            sine, cosine = np.sin(part), np.cos(part)
            phase = np.exp(1j * BETA * sine[:, None] * self.vertices)
            inner = phase[..., None] * self.inner.plane_waves(sine, cosine)[:, None]
            left, right = np.split(self.end.plane_waves(sine, cosine), 2, axis=1)
            middle = inner.reshape(len(part), -1)[:, self.inner.size : -self.inner.size]
            waves = np.concatenate([left * phase[:, :1], middle, right * phase[:, -1:]], axis=1)
            parts.append(waves @ coefficients)
        return np.concatenate(parts).T

    def current(self, coefficients: ComplexArray, t: RealArray) -> ComplexArray:
        """j, of shape (columns, cells, points), for unknowns (size, columns)."""
        faces = [self.end, *[self.inner] * (2 * self.cells - 2), self.end]
        grooves = list(zip(faces[::2], faces[1::2], strict=True))
        starts = np.cumsum([left.size + right.size for left, right in grooves])[:-1]
        parts = zip(np.split(coefficients, starts), grooves, strict=True)
        return np.stack([groove_current(part.T, *pair, t) for part, pair in parts], axis=1)


class _Blocks:
    """The matrix by grooves. Between inner faces it is block Toeplitz: one row serves all."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        cells, inner = sheet.cells, sheet.inner
        self._edge = sheet.fields(sheet.end.targets, cells - 1)
        if cells > 1:
            targets, d = inner.groove_targets, inner.groove.d
            right = inner.field(targets.shifted(np.arange(cells - 1, -cells, -1) * d))
            right = right.reshape(2 * cells - 1, 2 * inner.size, inner.size)
            blocks = np.concatenate([right[::-1, ::-1, ::-1], right], axis=2)
            self._band = blocks.swapaxes(0, 1).reshape(2 * inner.size, -1)
            end = sheet.end.field(targets.shifted(np.arange(1 - cells, 1) * d))
            self._end = end.reshape(cells, 2 * inner.size, -1)

    def rows(self, cell: int) -> ComplexArray:
        """The rows of one groove's matching points. A lone groove gives its right face's only."""
        cells, size = self.sheet.cells, self.sheet.inner.size
        if cells == 1:
            return self._edge
        start = 2 * size * (cells - 1 - cell) + size
        middle = self._band[:, start : start + 2 * size * (cells - 1)]
        rows = np.concatenate([self._end[-1 - cell, ::-1, ::-1], middle, self._end[cell]], axis=1)
        return np.concatenate([rows[:size], self._edge]) if cell == cells - 1 else rows
