"""The far field of driven elements and their finite reflector: a `ports.network.RadiatedField`.

The currents lie in a sphere, so F is a short Fourier series in phi, and in the elevation once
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
from ..._model.wires import axes
from ..._numerics.arrays import (
    Array,
    ComplexArray,
    RealArray,
    real_product,
    spans,
    squared,
    tiles,
    turn,
)
from ..._numerics.quadrature import composite, gauss
from .array import ArrayTerms
from .screen import Grid, Screen, Symmetry

BLOCK = 1 << 19
"""Values held at a time."""

SINGLE = 15
"""Up to this decay, sines in single precision do. They are several times faster."""

ODD_IN_Z = Symmetry(1, -1), Symmetry(-1, -1)

LONG_SERIES = 512
OVERSAMPLING = 4
TAPS = 16
"""From this many terms in the elevation, a series is read by interpolation between so many of its
oversampled values, to 1e-7. That takes far less time and memory than its sum."""

MOST_SERIES = 1 << 23
"""ArrayTerms of all cases' series. Past this, a cone that all of them share is summed directly."""


@dataclass(frozen=True)
class Radiation:
    screen: Screen
    terms: ArrayTerms
    k: RealArray
    radii: tuple[float, float]
    """Of the cylinder about z, and of the sphere, that hold all the current."""
    table: tuple[int, int]
    """The rows and columns that the cases form."""
    moments: ComplexArray
    """(k, cases, terms)"""
    unknowns: dict[Symmetry, ComplexArray]
    """(k, cases, size)"""

    def _samples(self, radius: float) -> int:
        """Round a circle. Past half as many harmonics, the Bessel functions are negligible."""
        size = BETA * radius
        return 4 * math.ceil((size + 0.78 * math.cbrt(self.terms.decay**2 * size) + 2) / 2)

    @cached_property
    def _count(self) -> int:
        """Of the samples in phi."""
        return self._samples(self.radii[0])

    @cached_property
    def _levels(self) -> int:
        """The same in the elevation, over both poles."""
        return self._samples(self.radii[1])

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
        leaning = np.ptp(self.terms.element.ends[..., :2], axis=1).any() or self._slant
        return bool(leaning) or any(grid.transverse.size for grid in grids)

    @property
    def _slant(self) -> float:
        """That of the co-polar field."""
        return (self.terms.array.parts or self.terms.array).slant

    def _reduced(self, phase: RealArray) -> RealArray:
        """Within half a turn of 0, and in single precision where that will do."""
        phase -= 2 * np.pi * np.rint(phase / (2 * np.pi))
        return phase.astype(np.float32 if self.terms.decay < SINGLE else float)

    def _of_metal(self, block: tuple[slice, slice], e: RealArray) -> ComplexArray:
        """int J exp(j k r^ . r) in z, or in z, x and y: (k, e, phi, axes, cases)."""
        k, half, total = self.k[block[0], None], self._phi[: self._count // 2], 0
        starts = dict.fromkeys(self.unknowns, 0)
        for grids in zip(*self._grids.values(), strict=True):
            angle, lines = (k * np.sin(e))[..., None] * grids[0].z, np.zeros(1)
            waves = {1: 2 * np.cos(angle), -1: 2j * np.sin(angle)}
            for symmetry, grid in zip(self.unknowns, grids, strict=True):
                span = slice(starts[symmetry], starts[symmetry] + grid.size)
                starts[symmetry] = span.stop
                axial, transverse = grid.split(self.unknowns[symmetry][(*block, span)])
                parts = [(grid.axial, axial, waves[symmetry.z] @ grid.sines, 1)]
                if grid.transverse.size:
                    rising = waves[-symmetry.z] @ grid.cosines
                    parts += [
                        (grid.directions.real[:, None] * grid.transverse, transverse, rising, -1),
                        (grid.directions.imag[:, None] * grid.transverse, transverse, rising, 1),
                    ]
                sides = []
                for across, values, along, mirror in parts:
                    right = real_product(across, values @ along[:, None].swapaxes(2, 3))
                    sides.append([right, mirror * symmetry.x * right])
                lines = lines + np.array(sides)  # (axes, sides, k, cases, points, e)
            lean = k * np.cos(e)
            lines = (lines * special.j0(lean * grid.radius)[:, None, None]).transpose(
                2, 5, 4, 1, 0, 3
            )
            flat = lines.reshape(*lines.shape[:3], -1)
            reach = np.outer(np.sin(half), grid.points.real) + np.outer(
                np.cos(half), grid.points.imag
            )
            phase = self._reduced(lean[..., None, None] * reach)
            even, odd = real_product(np.cos(phase), flat), 1j * real_product(np.sin(phase), flat)
            field = np.concatenate([even + odd, even - odd], axis=2)
            field = field.reshape(*field.shape[:3], *lines.shape[3:])
            total = total + field[:, :, :, 0] + field[:, :, -np.arange(self._count), 1]
        return np.asarray(total)

    def _of_elements(self, block: tuple[slice, slice], e: RealArray) -> list[Array]:
        """The same in z, x and y, each of shape (k, e, phi, cases) unless it is 0."""
        array, element, k = self.terms.array, self.terms.element, self.k[block[0], None, None]
        up, (x, y) = (
            np.sin(e)[:, None],
            (np.outer(np.cos(e), f(self._phi)) for f in (np.sin, np.cos)),
        )

        def projected(vector: RealArray) -> RealArray:
            """It varies with the elevation alone for a vector along z, which saves time."""
            across = vector[0] * x + vector[1] * y if vector[:2].any() else 0
            return np.asarray(vector[2] * up + across)

        across = x[..., None] * vertices(array.cells, array.d) + array.b * y[..., None]
        cells, rows = turn(k[..., None] * across), turn(k * up * vertices(array.rows, array.pitch))
        moments = self.moments[block]
        moments = moments.reshape(*moments.shape[:2], array.cells, array.rows, -1)
        points = element.points_needed(np.array(np.inf)).tolist()
        totals, stop = [np.zeros(())] * 3, 0
        for span, direction in enumerate(axes(element.ends)[1]):
            along, middle = projected(direction), projected(element.ends[span].mean(axis=0))
            ring = special.j0(k * element.radii[span] * np.sqrt(np.abs(1 - along**2)))
            s, weights, _ = element.span_rule(span, points[span])
            own = moments[..., stop : (stop := stop + len(weights))] @ weights
            lines = rows @ own.transpose(0, 3, 2, 4, 1).reshape(len(k), array.rows, -1)
            phase = self._reduced(k[..., None] * (middle[..., None] + along[..., None] * s))
            cosines, sines = np.cos(phase), np.sin(phase)
            lines = lines.reshape(*lines.shape[:2], array.cells * len(s), -1)
            if array.cells == 1:
                field = real_product(cosines, lines) + real_product(sines, 1j * lines)
                field = field * (cells * ring[..., None])
            else:
                shapes = np.empty(phase.shape, complex)
                shapes.real, shapes.imag = cosines, sines
                waves = (cells * ring[..., None])[..., None] * shapes[..., None, :]
                field = waves.reshape(*cells.shape[:3], -1) @ lines
            shares = zip(totals, direction[[2, 0, 1]], strict=True)
            totals = [total + share * field if share else total for total, share in shares]
        return totals

    def _sampled(self, e: RealArray) -> ComplexArray:
        """F at these elevations, in radians: (polarisations, k, cases, e, phi)."""
        (batch, cases), count = self.moments.shape[:2], self._count
        kinds = 1 + self._crossed
        values = np.empty((kinds, batch, cases, len(e), count), complex)
        points = max(
            (len(grid.points) for grids in self._grids.values() for grid in grids), default=0
        )
        sine, cosine = special.sindg(self._slant), special.cosdg(self._slant)
        east, north = np.sin(self._phi)[:, None], np.cos(self._phi)[:, None]
        for part in spans(len(e), 4 * BLOCK // (count * (points + self.moments.shape[2]))):
            up, lean = np.sin(e[part])[:, None, None], np.cos(e[part])[:, None, None]
            each = 6 * len(up) * (points + count)
            for block in tiles((batch, cases), max(1, BLOCK // each)):
                parts = self._of_elements(block, e[part])
                if self.unknowns:
                    for axis, metal in enumerate(np.moveaxis(self._of_metal(block, e[part]), 3, 0)):
                        parts[axis] = parts[axis] + metal
                z, x, y = parts
                fields = [lean * z]
                if self._crossed:
                    rising, turning = fields[0] - up * (east * x + north * y), north * x - east * y
                    fields = [cosine * rising + sine * turning, cosine * turning - sine * rising]
                for kind, field in zip(values, fields, strict=True):
                    kind[(*block, part)] = field.transpose(0, 3, 1, 2)
        values *= (self.k / BETA)[:, None, None, None]
        return values

    def _in_phi(self, e: RealArray) -> ComplexArray:
        """(polarisations, k, rows, columns, e, terms)"""
        terms = fft.fftshift(fft.fft(self._sampled(e), norm="forward"), axes=-1)[..., 1:]
        return np.asarray(terms.reshape(-1, len(self.k), *self.table, *terms.shape[-2:]))

    @cached_property
    def _series(self) -> ComplexArray:
        """In exp(j m (e - e_0)) and exp(j n phi). Over a pole both unit vectors turn round."""
        count, half = self._levels, self._count // 2
        e = (np.arange(count // 2) + 0.5) * (2 * np.pi / count) - np.pi / 2
        if not (self._slant or any(self.terms.folding(s).columns for s in ODD_IN_Z)):
            # co is even in e, and cross is odd
            lower = self._in_phi(e[: count // 4])
            front = np.concatenate([lower, lower[..., ::-1, :]], axis=-2)
            front[1:, ..., count // 4 :, :] *= -1
        else:
            front = self._in_phi(e)
        back = front[..., ::-1, :] * -((-1.0) ** np.arange(1 - half, half))
        return np.asarray(fft.fft(np.concatenate([front, back], axis=-2), axis=-2, norm="forward"))

    @cached_property
    def _oversampled(self) -> ComplexArray:
        """The series' values at equal steps of e, still as series in phi."""
        half, shape = self._levels // 2, list(self._series.shape)
        shape[-2] *= OVERSAMPLING
        padded = np.zeros(shape, complex)
        padded[..., :half, :], padded[..., -half:, :] = np.split(self._series, 2, axis=-2)
        return np.asarray(fft.ifft(padded, axis=-2, norm="forward"))

    def _at(self, elevations: RealArray, waves: ComplexArray | None = None) -> ComplexArray:
        """At elevations (k or 1, rows or 1, count), with those second to last. The last axis has
        the terms in phi, or their sums with `waves` (columns, terms, any)."""
        levels, turns = self._levels, ((elevations + 90) / 360 - 0.5 / self._levels)[:, :, None]
        values = self._series if levels < LONG_SERIES else self._oversampled
        values = values if waves is None else values @ waves
        if levels < LONG_SERIES:
            return turn(2 * np.pi * turns[..., None] * fft.fftfreq(levels, 1 / levels)) @ values
        steps, total = turns[None, ..., None] * values.shape[-2], np.zeros(1, complex)
        below, taps = np.floor(steps).astype(int), np.arange(TAPS) + 1 - TAPS // 2
        for tap in taps:  # Lagrange's formula
            others = taps[taps != tap]
            weight = (((steps - below)[..., None] - others) / (tap - others)).prod(axis=-1)
            total = total + weight * np.take_along_axis(
                values, (below + tap) % values.shape[-2], -2
            )
        return total

    def cones(self, elevations: RealArray) -> ComplexArray:
        large = 2 * self.moments[..., 0].size * self._count * self._levels > MOST_SERIES
        if large and elevations.shape[:2] == (1, 1) and "_series" not in vars(self):
            return self._in_phi(np.radians(elevations[0, 0]))
        return self._at(elevations)

    def meridians(self, phi: RealArray, elevations: RealArray) -> ComplexArray:
        half = self._count // 2
        waves = turn(np.radians(phi)[:, None] * np.arange(1 - half, half)[:, None])
        return self._at(elevations[None, None], waves).swapaxes(-1, -2)

    def mean_power(self) -> RealArray:
        if self._levels < LONG_SERIES:
            sines, weights = gauss(self._levels // 2)
            e = np.arcsin(sines)
        else:  # Gauss's rule takes too long to set up
            places, weights = composite(0.85 * self._levels, 10)
            e = np.pi * (places - 0.5)
            weights = np.pi * weights * np.cos(e)
        rings = self._at(np.degrees(e)[None, None])
        return np.asarray(squared(rings).sum(axis=(0, -1)) @ weights / 2)
