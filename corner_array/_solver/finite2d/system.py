"""The method-of-moments system of a 2D finite reflector: N grooves of PEC sheet in free space.

The metal is cut at the grooves' vertices into N + 1 *ridges*. The N - 1 inner ones are alike, so
the matrix is block Toeplitz between them. The two ends are each other's mirror image. Unknowns run
ridge after ridge from the left. The system splits into an even and an odd half, and does not
depend on the scan angle. Arrays lead with a kernel's batch of wavenumbers.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._model.groove import Groove, Points
from ..._numerics.arrays import Array, ComplexArray, RealArray, phases, spans, turn
from ..basis.basis import Basis
from ..basis.layout import Layout
from ..basis.sampling import right_sampling, sampled_current
from ..kernels import Kernel

BLOCK = 1 << 21
"""Values held at a time when a field is summed."""

SHORT_FFT = 100
"""A longer one is given only small prime factors, which makes it up to ten times faster."""


def round_angles(count: int) -> RealArray:
    """In radians, at equal steps from 0."""
    return np.linspace(0, 2 * np.pi, count, endpoint=False)


def fourier_series(samples: ComplexArray) -> ComplexArray:
    """From values at `round_angles`, (batch, angles, columns), to (batch, columns, terms)."""
    samples = samples.swapaxes(1, 2)
    return np.fft.fftshift(np.fft.fft(samples, norm="forward"), axes=2) if samples.size else samples


@dataclass(frozen=True)
class MeshedReflector:
    """Both bases have their ridge at x = 0."""

    groove: Groove
    cells: int
    inner: Basis
    """A groove's right half, the fence, and then the mirror image of that half."""
    end: Basis
    """The last groove's right half and its fence. The left end has their mirror image."""

    @classmethod
    def of(
        cls, cells: int, inner: Layout, end: Layout, order: int, band: Kernel
    ) -> "MeshedReflector":
        groove = end.groove
        half, last = (
            tuple(face.shifted(-groove.d / 2) for face in layout.faces(order, band))
            for layout in (inner, end)
        )
        mirrored = tuple(face.mirrored() for face in half[: len(groove.corners) - 1])
        return cls(groove, cells, Basis(half + mirrored, band), Basis(last, band))

    @property
    def size(self) -> int:
        return 2 * self.end.size + (self.cells - 1) * self.inner.size

    @property
    def driven(self) -> int:
        """The last wires, from the middle on. The others' responses are mirror images."""
        return (self.cells + 1) // 2

    @property
    def vertices(self) -> RealArray:
        return (np.arange(self.cells) - (self.cells - 1) / 2) * self.groove.d

    @property
    def ridges(self) -> RealArray:
        return (np.arange(self.cells + 1) - self.cells / 2) * self.groove.d

    @cached_property
    def inner_mirror(self) -> Array:
        """The index of each unknown's mirror image within an inner ridge. A fence is its own."""
        side = sum(face.size for face in self.inner.faces[len(self.end.faces) :])
        left, fence, right = np.split(np.arange(self.inner.size), [side, self.inner.size - side])
        return np.concatenate([right, fence, left])

    @cached_property
    def mirror(self) -> Array:
        """The same over the whole reflector."""
        end, starts = np.arange(self.end.size), self.inner.size * np.arange(self.cells - 1)
        inner = len(end) + starts[::-1, None] + self.inner_mirror
        return np.concatenate([end + self.size - len(end), inner.ravel(), end])

    def fields(self, kernel: Kernel, points: Points, origin: float) -> Array:
        """Every function's field, (batch, points, size), at points given from groove `origin`."""
        shifts = (origin + 0.5 - np.arange(self.cells + 1)) * self.groove.d
        ends = self.end.field(
            kernel, points.shifted(shifts[:1]).mirrored() + points.shifted(shifts[-1:])
        )
        columns = [ends[:, : len(points)], ends[:, len(points) :]]
        if self.cells > 1:
            inner = self.inner.field(kernel, points.shifted(shifts[1:-1]))
            inner = inner.reshape(len(kernel), self.cells - 1, len(points), -1).swapaxes(1, 2)
            columns.insert(1, inner.reshape(len(kernel), len(points), -1))
        return np.concatenate(columns, axis=2)

    def _half(self, parity: int, blocks: "_Blocks", load: Array) -> Array:
        """The even or the odd part of the solution, from the equations on the right half.

        The left half's columns are folded on to the right's. A middle fence has no odd part.
        """
        index = np.arange(self.size)
        first = int(np.argmax(index >= self.mirror if parity > 0 else index > self.mirror))
        images, count = self.mirror[first:], self.size - first
        matrix, ridge, stop = np.empty((len(load), count, count), load.dtype), self.cells, count
        while stop:
            rows = blocks.rows(ridge)[:, -stop:]
            start = stop - rows.shape[1]
            matrix[:, start:stop] = rows[..., first:] + parity * rows.take(images, axis=2)
            ridge, stop = ridge - 1, start
        load = load[:, -count:]
        half = np.linalg.solve(matrix, (load + parity * load[..., ::-1])[..., -self.driven :] / 2)
        whole = np.zeros((len(load), self.size, self.driven), half.dtype)
        whole[:, first:] = half
        whole[:, images] += parity * half
        return whole

    def solve(self, kernel: Kernel, b: float) -> Array:
        """The unknowns for a unit current on each driven wire in turn: (batch, size, driven)."""
        inner = self.ridges[(self.cells + 1) // 2 : -1, None] + self.inner.targets.positions
        targets = np.append(inner, self.ridges[-1] + self.end.targets.positions)
        load = -kernel(np.abs(targets[:, None] - (self.vertices + 1j * b)))
        blocks = _Blocks(self, kernel)
        even = self._half(1, blocks, load)
        return even + self._half(-1, blocks, load) if self.cells > 1 else even

    def at_wires(self, kernel: Kernel, b: float, coefficients: Array) -> ComplexArray:
        """U at each wire from the metal and the other wires: (batch, cells, driven)."""
        x, others = self.vertices, 1 - np.eye(self.cells)[:, -self.driven :]
        direct = kernel(np.abs(x[:, None] - x[-self.driven :]) + (1 - others)) * others
        metal = self.fields(kernel, Points.at(x + 1j * b), (self.cells - 1) / 2) @ coefficients
        return np.asarray(kernel.scale * (direct + metal))

    def patterns(
        self, kernel: Kernel, b: float, coefficients: Array, currents: Array, count: int
    ) -> ComplexArray:
        """Fourier series in phi, of an odd `count` of terms from the most negative up.

        Unknowns (batch, size, drives), currents (cells, drives) -> (batch, drives, count).
        """
        batch, drives, end = len(kernel), currents.shape[1], self.end.size
        phi, samples = round_angles(count), np.empty((batch, count, drives), complex)
        for span in spans(count, BLOCK // 4 // (batch * (self.cells + self.inner.size * drives))):
            across, up = (np.outer(kernel.wavenumbers, f(phi[span])) for f in (np.sin, np.cos))
            lead = across * self.groove.d
            phase = phases(lead, self.cells + 1)
            left, right = self.end.plane_waves(np.array([-across, across]), up)
            total = left @ coefficients[:, :end] * phase[..., :1]
            total += right @ coefficients[:, -end:] * phase[..., -1:]
            total += phase[..., 1:] @ currents * turn(b * up - lead / 2)[..., None]
            if self.cells > 1:
                sums = phase[..., 1:-1] @ coefficients[:, end:-end].reshape(
                    batch, self.cells - 1, -1
                )
                waves = self.inner.plane_waves(across, up)[:, :, None]
                total += (waves @ sums.reshape(*across.shape, -1, drives))[:, :, 0]
            samples[:, span] = total
        return fourier_series(samples)

    def pattern_terms(self, wavenumber: float, b: float, decay: float) -> int:
        """Past these, the Bessel functions of the sources' radius are below exp(-decay)."""
        size = wavenumber * self.groove.radius(self.cells, b)
        count = 2 * math.ceil(size + math.cbrt(decay**2 * size) + 4) + 1
        while count > SHORT_FFT and pow(3 * 5 * 7 * 11 * 13, 20, count):
            count += 2
        return count

    def current(self, coefficients: ComplexArray, t: RealArray) -> ComplexArray:
        """j, of shape (columns, cells, points), for one wavenumber's unknowns (size, columns)."""
        left = self._right_halves(coefficients[self.mirror].T, -t)
        return self._right_halves(coefficients.T, t) + left[:, ::-1]

    def _right_halves(self, unknowns: ComplexArray, t: RealArray) -> ComplexArray:
        end = self.end.size
        halves = [sampled_current(unknowns[:, None, -end:], right_sampling(self.end.faces, t))]
        if self.cells > 1:
            sampling = right_sampling(self.inner.faces[: len(self.end.faces)], t)
            inner = unknowns[:, end:-end].reshape(len(unknowns), self.cells - 1, -1)
            halves.insert(0, sampled_current(inner[..., : len(sampling)], sampling))
        return np.concatenate(halves, axis=1)


class _Blocks:
    """The matrix by ridges. One row of blocks serves all the inner ones."""

    def __init__(self, reflector: MeshedReflector, kernel: Kernel) -> None:
        self.reflector = reflector
        cells, inner, batch = reflector.cells, reflector.inner, len(kernel)
        self._edge = reflector.fields(kernel, reflector.end.targets, cells - 0.5)
        if cells > 1:
            steps, mirror = np.arange(cells) * reflector.groove.d, reflector.inner_mirror
            ahead = inner.field(kernel, inner.targets.shifted(-steps[:-1]))
            ahead = ahead.reshape(batch, cells - 1, inner.size, inner.size)
            blocks = np.concatenate([ahead[:, :0:-1, mirror][..., mirror], ahead], axis=1)
            self._band = blocks.swapaxes(1, 2).reshape(batch, inner.size, -1)
            end = reflector.end.field(kernel, inner.targets.shifted(-steps[:0:-1]))
            self._end = end.reshape(batch, cells - 1, inner.size, -1)

    def rows(self, ridge: int) -> Array:
        """The rows of one ridge's matching points. The left end, 0, is never wanted."""
        cells, size = self.reflector.cells, self.reflector.inner.size
        if ridge == cells:
            return self._edge
        start = size * (cells - 1 - ridge)
        middle = self._band[..., start : start + size * (cells - 1)]
        first, last = self._end[:, -ridge, self.reflector.inner_mirror], self._end[:, ridge - 1]
        return np.concatenate([first, middle, last], axis=2)
