"""The geometries of dipoles before one bounded screen, and the limits that they may pass."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from scipy import special

from ..._model.constants import BETA
from ..._model.reflector import FiniteReflector, Rods, Sheet, vertices
from ..._numerics.arrays import Array, RealArray, rounded
from ..finite3d.antennas import MOST_CLASS, Antennas, largest_class
from ..finite3d.clearance import clearance, least_spacing
from ..finite3d.dipoles import Dipoles
from ..wire.precision import Precision
from .dipoles import LEAST_CLEARANCE, THINNEST, TIGHTEST_PITCH, too_close, within
from .finite_dipoles import FiniteDipoles
from .problem import LONGEST, PAST_LONGEST, SLACK, LimitCheck, Problem, Status

HEIGHTS = (0.1, LONGEST)

SHARED_DIGITS = 12
"""Sizes are rounded to these, so that screens that are meant to be alike share their integrals."""

Geometry = tuple[int, ...]
"""Indices along b, length, and any pitch and slant."""


@dataclass(frozen=True)
class Finite3dGeometries(FiniteDipoles):
    """Listed rods have no groove. Their period is the sweep's unit of length, and `groove` flat.

    The members are frequencies, so all have one shape.
    """

    metal: FiniteReflector
    """In periods."""
    slant: RealArray | None
    """In degrees, if the sweep has that axis."""

    @property
    def shape(self) -> tuple[int, ...]:
        return (*super().shape, *(() if self.slant is None else self.slant.shape))

    @cached_property
    def _sizes(self) -> RealArray:
        """b, length, gap, pitch and slant of each geometry along a last axis, in periods."""
        b, length, gap = (values[0] / self.d[0] for values in (self.b, self.length, self.gap))
        pitch = np.zeros(1) if self.pitch is None else self.pitch[0] / self.d[0] * self.has_rows
        slant = np.zeros(1) if self.slant is None else self.slant
        b, length, pitch, slant = np.ix_(b, length, pitch, slant)
        sizes = np.broadcast_arrays(b, length, gap.reshape(length.shape), pitch, slant)
        return np.stack(sizes, axis=-1).reshape(*self.shape[1:], 5)

    @cached_property
    def free_room(self) -> RealArray:
        """From the dipoles' axes to the metal, for each geometry, in periods."""
        b, length, _, pitch, slant = self._sizes.reshape(-1, 5).T[..., None, None]
        x, z = vertices(self.cells, 1)[self.cells // 2 :, None], pitch * vertices(self.rows, 1)
        half = length / 2 * special.sindg(slant), 0, length / 2 * special.cosdg(slant)
        axes = np.stack(np.broadcast_arrays(x, b, z, *half), axis=-1).reshape(-1, 2, 3)
        each = clearance(self.metal, axes[:, 0], axes[:, 1])
        return np.asarray(each.reshape(*self.shape[1:], -1).min(axis=-1))

    def _dipoles(self, geometry: Geometry, d: float) -> Dipoles:
        *lengths, slant = self._sizes[geometry]
        lengths += [self.radius[0] / self.d[0], self.free_room[geometry], 1]
        sizes = rounded(d * np.array(lengths), SHARED_DIGITS).tolist()
        b, length, gap, pitch, radius, free, period = sizes
        return Dipoles(
            self.cells, self.rows, period, pitch, b, length, radius, gap, float(slant), free
        )

    def antennas(self, batch: Array, geometries: list[Geometry]) -> Antennas:
        d = float(self.d[batch].max())
        arrays = tuple(self._dipoles(geometry, d) for geometry in geometries)
        return Antennas(self.metal.scaled(d), arrays, tuple((BETA * self.d[batch] / d).tolist()))

    def limit_checks(self) -> list[LimitCheck]:
        return self._limit_checks

    @cached_property
    def _limit_checks(self) -> list[LimitCheck]:
        units = "Check the units of b and the frequency."
        found = [
            *self._metal_limits(),
            LimitCheck("b", "b", self.b, 0, LONGEST, PAST_LONGEST, units),
            *self.wire_limits(),
            *self.pitch_limits()[: 2 if self.slant is None else 1],
        ]
        if self._left(found).any():
            found += self._contacts()
            found.append(self._unknowns(self._left(found)))
        return found

    def _left(self, limit_checks: list[LimitCheck]) -> Array:
        return np.asarray(~np.any([check.violated(self.shape) for check in limit_checks], axis=0))

    def _metal_limits(self) -> list[LimitCheck]:
        metal, d, units = self.metal, self.d, "Check the units of the lengths and the frequency."
        height = within("height", d * metal.height, *HEIGHTS)
        if isinstance(metal, Sheet):
            longest = d * np.abs(np.diff(metal.faces)).max()
            outer = LimitCheck(
                "width", "the outermost face", longest, 0, LONGEST, PAST_LONGEST, "Lower the width."
            )
            return [*Problem.limit_checks(self), height, outer]
        far, thick = (
            d * np.abs(metal.positions).max(),
            np.array([metal.radius / min(metal.lengths)]),
        )
        reach = LimitCheck(
            "rods",
            "the farthest rod",
            far,
            0,
            2 * LONGEST,
            f"wavelengths from the middle, past the limit of {2 * LONGEST:g}",
            units,
        )
        return [
            *(Problem.limit_checks(self) if self.has_neighbours else [reach]),
            height,
            LimitCheck(
                "rods",
                "the shortest rod",
                d * min(metal.lengths),
                HEIGHTS[0],
                np.inf,
                f"wavelengths, under the limit of {HEIGHTS[0]}",
                units,
            ),
            within("rod_radius", d * metal.radius, THINNEST, 0.1),
            LimitCheck(
                "rod_radius",
                "rod_radius",
                thick,
                0,
                1 / 10,
                "times a rod's length, past the limit: rod_radius ≤ length/10",
                "Lower it.",
            ),
        ]

    def _contacts(self) -> list[LimitCheck]:
        def touch(key: str, what: str, radii: Array, who: str, fix: str) -> LimitCheck:
            limit, status = f"times the radius, so {who}", Status.WIRE_TOUCHES_METAL
            return LimitCheck(key, what, radii, SLACK**2, np.inf, limit, fix, status, fatal=False)

        radius, free = self.radius[0] / self.d[0], self.free_room[None]
        what = "the distance from the dipole's axis to the metal"
        found = [
            touch(
                "b",
                what,
                np.maximum(free, 0) / radius,
                "the dipole touches the metal",
                "Change b, the length or the slant.",
            )
        ]
        if isinstance(self.metal, Rods):
            half = np.array([least_spacing(self.metal) / 2 / self.metal.radius])
            found.append(
                touch(
                    "rods",
                    "half the rods' spacing",
                    half,
                    "the rods touch each other",
                    "Take fewer or thinner rods.",
                )
            )
        if self.port_weights.size > 1:
            _, length, _, pitch, slant = np.moveaxis(self._sizes, -1, 0)[..., None]
            cell, row = np.mgrid[: self.cells, 1 - self.rows : self.rows].reshape(2, -1)[
                :, self.rows :
            ]
            sine, cosine = special.sindg(slant), special.cosdg(slant)
            along = np.abs(cell * sine + row * pitch * cosine) / length
            half = np.abs(cell * cosine - row * pitch * sine) / (2 * radius)
            beside = np.where(along <= SLACK, half, np.inf).min(axis=-1)[None]
            in_line = np.where(half <= 1, along, np.inf).min(axis=-1)[None]
            key = "pitch" if self.has_rows else "length"
            fix = "Space them further apart than their length, or shorten them."
            what = "where two dipoles overlap lengthwise, half the distance between their axes"
            limit = f"times their length, under the limit of {TIGHTEST_PITCH}"
            found += [
                touch(key, what, beside, "they touch", fix),
                LimitCheck(
                    key,
                    "the spacing of dipoles in line",
                    in_line,
                    TIGHTEST_PITCH,
                    np.inf,
                    limit,
                    fix,
                ),
            ]
        return [*found, too_close(np.multiply.outer(self.d, self.free_room))]

    def _unknowns(self, possible: Array) -> LimitCheck:
        """They are counted only where a rough bound from above does not rule the limit out."""
        counts, precision = np.zeros(self.shape), Precision.of(self.tolerance, 1)
        metal, d = self.metal, self.d.max()
        density = d * (
            6 + 1.5 / np.maximum(d * self.free_room - self.radius.max(), LEAST_CLEARANCE / 5)
        )
        if isinstance(metal, Sheet):
            across = 12 * len(metal.faces) + np.abs(np.diff(metal.faces)).sum() * density
        else:
            across = len(metal.positions) * (1 + math.sqrt(metal.height / least_spacing(metal)) / 5)
        risky = across * (16 + metal.height * density) > MOST_CLASS

        def size(geometry: Geometry, entry: int) -> int:
            return largest_class(self.antennas(np.array([entry]), [geometry]).screen(precision))

        for geometry in map(tuple, np.argwhere(risky & possible.any(axis=0)).tolist()):
            batch = np.flatnonzero(np.moveaxis(possible, 0, -1)[geometry])
            rising = batch[np.argsort(self.d[batch])].tolist()
            if (most := size(geometry, rising[-1])) > MOST_CLASS:
                over = bisect_left(rising, MOST_CLASS + 1, key=partial(size, geometry))
                counts[(rising[over:], *geometry)] = 4 * most
        limit = f"in all, over the limit of {4 * MOST_CLASS:,}"
        fix = (
            "Lower the height, take fewer cells, faces or rods, move the dipoles away from the "
            "metal, or raise the tolerance."
        )
        return LimitCheck("height", "the number of unknowns", counts, 0, 4 * MOST_CLASS, limit, fix)
