"""The far field of driven dipoles and their bounded screen: a `ports.network.FarField`.

The currents fill a bounded sphere, so F is a short Fourier series in phi, and in the elevation once
that is continued over the poles. It is sampled once, and every direction is read from the series.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy import fft
from scipy import special

from ..._model.constants import BETA
from ..._model.reflector import vertices
from ..._numerics.arrays import ComplexArray, RealArray, real_product, spans, squared, tiles, turn
from ..._numerics.quadrature import gauss
from ..wire.isolated import quarter_turns, transforms
from .dipoles import Terms
from .screen import Grid, Screen, Symmetry

BLOCK = 1 << 19
"""Values held at a time."""

SINGLE = 15
"""Up to this decay, sines in single precision do. They are several times faster."""

MOST_SERIES = 1 << 23
"""Terms of all cases' series. Past this, a cone that all of them share is summed directly."""


@dataclass(frozen=True)
class Radiation:
    screen: Screen
    terms: Terms
    k: RealArray
    radius: float
    table: tuple[int, int]
    """The rows and columns that the cases form."""
    moments: ComplexArray
    """(members, cases, ports orders)"""
    unknowns: dict[Symmetry, ComplexArray]
    """(members, cases, size)"""

    @cached_property
    def _count(self) -> int:
        """Samples round a circle. Past half as many harmonics, the Bessel functions are spent."""
        size = BETA * self.radius
        highest = size + 0.78 * math.cbrt(self.terms.decay**2 * size) + 2
        return 4 * math.ceil(highest / 2)

    @cached_property
    def _phi(self) -> RealArray:
        return np.arange(self._count) * (2 * np.pi / self._count)

    @cached_property
    def _grids(self) -> dict[Symmetry, list[Grid]]:
        return {symmetry: self.screen.grids(symmetry) for symmetry in self.unknowns}

    @cached_property
    def _crossed(self) -> bool:
        """Whether any current flows across z."""
        grids = (grid for grids in self._grids.values() for grid in grids)
        return bool(self.terms.dipoles.slant) or any(grid.cross.size for grid in grids)

    def _of_metal(self, block: tuple[slice, slice], e: RealArray) -> ComplexArray:
        """int J exp(j k r^ . r) in z, or in z, x and y: (members, e, phi, axes, cases)."""
        k, half, total = self.k[block[0], None], self._phi[: self._count // 2], 0
        starts = dict.fromkeys(self.unknowns, 0)
        for grids in zip(*self._grids.values(), strict=True):
            angle, lines = (k * np.sin(e))[..., None] * grids[0].z, np.zeros(1)
            waves = {1: 2 * np.cos(angle), -1: 2j * np.sin(angle)}
            for symmetry, grid in zip(self.unknowns, grids, strict=True):
                span = slice(starts[symmetry], starts[symmetry] + grid.size)
                starts[symmetry] = span.stop
                upright, cross = grid.split(self.unknowns[symmetry][(*block, span)])
                parts = [(grid.upright, upright, waves[symmetry.z] @ grid.sines, 1)]
                if grid.cross.size:
                    rising = waves[-symmetry.z] @ grid.cosines
                    parts += [
                        (grid.ways.real[:, None] * grid.cross, cross, rising, -1),
                        (grid.ways.imag[:, None] * grid.cross, cross, rising, 1),
                    ]
                sides = []
                for across, values, along, mirror in parts:
                    right = real_product(across, values @ along[:, None].swapaxes(2, 3))
                    sides.append([right, mirror * symmetry.x * right])
                lines = lines + np.array(sides)  # (axes, sides, members, cases, points, e)
            lean = k * np.cos(e)
            lines = (lines * special.j0(lean * grid.radius)[:, None, None]).transpose(
                2, 5, 4, 1, 0, 3
            )
            flat = lines.reshape(*lines.shape[:3], -1)
            reach = np.outer(np.sin(half), grid.points.real) + np.outer(
                np.cos(half), grid.points.imag
            )
            turns = (lean / (2 * np.pi))[..., None, None] * reach
            turns -= np.rint(turns)
            phase = (2 * np.pi * turns).astype(np.float32 if self.terms.decay < SINGLE else float)
            even, odd = real_product(np.cos(phase), flat), 1j * real_product(np.sin(phase), flat)
            field = np.concatenate([even + odd, even - odd], axis=2)
            field = field.reshape(*field.shape[:3], *lines.shape[3:])
            total = total + field[:, :, :, 0] + field[:, :, -np.arange(self._count), 1]
        return np.asarray(total)

    def _of_dipoles(self, block: tuple[slice, slice], e: RealArray) -> ComplexArray:
        """The same along their axis: (members, e, phi, cases)."""
        dipoles, orders, k = self.terms.dipoles, self.terms.orders, self.k[block[0], None, None]
        (sine, cosine), up = dipoles.direction, np.sin(e)[:, None]
        x, y = (np.outer(np.cos(e), f(self._phi)) for f in (np.sin, np.cos))
        along = cosine * up + (sine * x if sine else 0)
        shapes = transforms(k * dipoles.length / 2 * along, self.terms.count)[..., orders]
        shapes *= special.j0(k * dipoles.radius * np.sqrt(np.abs(1 - along**2)))[..., None]
        cells = turn(
            k[..., None]
            * (x[..., None] * vertices(dipoles.cells, dipoles.d) + dipoles.b * y[..., None])
        )
        rows = turn(k * up * vertices(dipoles.rows, dipoles.pitch))
        moments = self.moments[block]
        moments = moments.reshape(*moments.shape[:2], dipoles.cells, dipoles.rows, -1)
        moments = moments * (dipoles.length * quarter_turns(self.terms.count)[orders])
        lines = rows @ moments.transpose(0, 3, 2, 4, 1).reshape(len(k), dipoles.rows, -1)
        waves = (cells[..., None] * shapes[..., None, :]).reshape(*cells.shape[:3], -1)
        return np.asarray(waves @ lines.reshape(*lines.shape[:2], waves.shape[-1], -1))

    def _sampled(self, e: RealArray) -> ComplexArray:
        """F at these elevations, in radians: (polarisations, members, cases, e, phi)."""
        (batch, cases), count = self.moments.shape[:2], self._count
        kinds = 1 + self._crossed
        values = np.empty((kinds, batch, cases, len(e), count), complex)
        points = max(len(grid.points) for grid in next(iter(self._grids.values())))
        sine, cosine = self.terms.dipoles.direction
        east, north = np.sin(self._phi)[:, None], np.cos(self._phi)[:, None]
        for part in spans(len(e), 4 * BLOCK // (count * (points + self.moments.shape[2]))):
            up, lean = np.sin(e[part])[:, None, None], np.cos(e[part])[:, None, None]
            each = 6 * len(up) * (points + count)
            for block in tiles((batch, cases), max(1, BLOCK // each)):
                tubes, metal = self._of_dipoles(block, e[part]), self._of_metal(block, e[part])
                z, *plane = np.moveaxis(metal, 3, 0)
                fields = [lean * (z + cosine * tubes)]
                if self._crossed:
                    x, y = (plane[0] + sine * tubes, plane[1]) if plane else (sine * tubes, 0)
                    rising, turning = fields[0] - up * (east * x + north * y), north * x - east * y
                    fields = [cosine * rising + sine * turning, cosine * turning - sine * rising]
                for kind, field in zip(values, fields, strict=True):
                    kind[(*block, part)] = field.transpose(0, 3, 1, 2)
        values *= (self.k / BETA)[:, None, None, None]
        return values

    def _in_phi(self, e: RealArray) -> ComplexArray:
        """(polarisations, members, rows, columns, e, terms)"""
        terms = fft.fftshift(fft.fft(self._sampled(e), norm="forward"), axes=-1)[..., 1:]
        return np.asarray(terms.reshape(-1, len(self.k), *self.table, *terms.shape[-2:]))

    @cached_property
    def _series(self) -> ComplexArray:
        """In exp(j m (e - e_0)) and exp(j n phi). Over a pole both unit vectors turn round."""
        count, dipoles = self._count, self.terms.dipoles
        e = (np.arange(count // 2) + 0.5) * (2 * np.pi / count) - np.pi / 2
        if dipoles.rows == 1 and not dipoles.slant:  # co is even in e, and cross is odd
            lower = self._in_phi(e[: count // 4])
            front = np.concatenate([lower, lower[..., ::-1, :]], axis=-2)
            front[1:, ..., count // 4 :, :] *= -1
        else:
            front = self._in_phi(e)
        back = front[..., ::-1, :] * -((-1.0) ** np.arange(1 - count // 2, count // 2))
        return np.asarray(fft.fft(np.concatenate([front, back], axis=-2), axis=-2, norm="forward"))

    def _waves(self, elevations: RealArray) -> ComplexArray:
        start, count = 180 / self._count - 90, self._count
        return turn(np.radians(elevations - start)[..., None] * fft.fftfreq(count, 1 / count))

    def cones(self, elevations: RealArray) -> ComplexArray:
        large = 2 * self.moments[..., 0].size * self._count**2 > MOST_SERIES
        if large and elevations.shape[:2] == (1, 1) and "_series" not in vars(self):
            return self._in_phi(np.radians(elevations[0, 0]))
        return np.asarray(self._waves(elevations)[:, :, None] @ self._series)

    def meridians(self, phi: RealArray, elevations: RealArray) -> ComplexArray:
        half = self._count // 2
        waves = turn(np.radians(phi)[..., None] * np.arange(1 - half, half))
        cuts = waves @ self._series.swapaxes(-1, -2)
        flat = cuts.reshape(-1, self._count) @ self._waves(elevations).T
        return np.asarray(flat.reshape(*cuts.shape[:-1], -1))

    def mean_power(self) -> RealArray:
        sines, weights = gauss(self._count // 2)
        rings = self._waves(np.degrees(np.arcsin(sines))) @ self._series
        return np.asarray(squared(rings).sum(axis=(0, -1)) @ weights / 2)
