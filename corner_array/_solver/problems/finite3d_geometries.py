"""The geometries of elements before one finite reflector, and their limits."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from ..._model.constants import BETA
from ..._model.element import rotation
from ..._model.reflector import FiniteReflector, Rods, Sheet, vertices
from ..._numerics.arrays import Array, RealArray, rounded, spans
from ..elements.wires import SHARED_DIGITS, Wires
from ..finite3d.antennas import Antennas
from ..finite3d.array import ElementArray
from ..finite3d.clearance import clearance, from_rods, least_spacing
from ..finite3d.network import MOST_FUNCTIONS, MOST_TERMS, functions
from ..wire.precision import Precision
from .dipoles import LEAST_CLEARANCE, THINNEST, TIGHTEST_PITCH, within
from .element_limits import LEAST_APART, apart_limits, neighbour_distance, neighbour_limits
from .finite_dipoles import FiniteDipoles
from .problem import LONGEST, PAST_LONGEST, SLACK, LimitCheck, Problem, Status

HEIGHTS = (0.1, LONGEST)

BLOCK = 1 << 18
"""Wires that are placed at a time."""

Geometry = tuple[int, ...]
"""Indices along b, the elements, and any pitch and slant."""


@dataclass(frozen=True)
class Finite3dGeometries(FiniteDipoles):
    """Listed rods have no groove. Their period is the sweep's unit of length, and `groove` flat.

    The batch is of frequencies, so all its entries have one shape.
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
        """b, length, pitch and slant of each geometry along a last axis, in periods."""
        b, length = (values[0] / self.d[0] for values in (self.b, self.length))
        pitch = np.zeros(1) if self.pitch is None else self.pitch[0] / self.d[0] * self.has_rows
        slant = np.zeros(1) if self.slant is None else self.slant
        sizes = np.broadcast_arrays(*np.ix_(b, length, pitch, slant))
        return np.stack(sizes, axis=-1).reshape(*self.shape[1:], 4)

    @cached_property
    def _wires(self) -> RealArray:
        """Of each element at each slant, in periods: (elements, slants, wires, 2, 3)."""
        if self.plain:
            upright = np.multiply.outer(self.length[0] / self.d[0], [[[0, 0, -0.5], [0, 0, 0.5]]])
        else:
            each = [element.placed(0).reshape(-1, 2, 3) for element in self.elements]
            most = max(map(len, each))  # an element outside its limits may have lost some
            upright = np.array([np.resize(one, (most, 2, 3)) for one in each])
            upright *= self.unit[0] / self.d[0]
            upright[..., 1, 2] += 1e-9 * (upright[..., 0, :] == upright[..., 1, :]).all(axis=-1)
        slants = [0] if self.slant is None else self.slant
        return np.stack([upright @ rotation(slant).T for slant in slants], axis=1)

    def _placed(self, geometries: Array) -> RealArray:
        """All the wires of the geometries with these flat indices: (geometries, wires, 2, 3).

        Plain dipoles on the left are those on the right turned about y, so they are left out.
        """
        b, _, pitch, _ = self._sizes.reshape(-1, 4)[geometries].T[..., None, None]
        elements, slants = self._wires.shape[:2]
        element = geometries // math.prod(self.shape[3:]) % elements
        x = vertices(self.cells, 1)[self.cells // 2 * self.plain :, None]
        centres = np.stack(np.broadcast_arrays(x, b, pitch * vertices(self.rows, 1)), axis=-1)
        wires = self._wires[element, geometries % slants]
        placed = centres.reshape(len(wires), -1, 1, 1, 3) + wires[:, None]
        return np.asarray(placed.reshape(len(wires), -1, 2, 3))

    @cached_property
    def free_room(self) -> RealArray:
        """From the wires' axes to the metal, for each geometry, in periods."""
        found = np.empty(math.prod(self.shape[1:]))
        for part in spans(len(found), BLOCK // (self.cells * self.rows * self._wires.shape[2])):
            wires = self._placed(np.arange(part.start, part.stop))
            each = clearance(self.metal, wires.reshape(-1, 2, 3))
            found[part] = each.reshape(len(wires), -1).min(axis=1)
        return found.reshape(self.shape[1:])

    def _dipoles(self, geometry: Geometry, d: float) -> ElementArray:
        b, _, pitch, slant = self._sizes[geometry]
        sizes = d * np.array([1, pitch, b, self.free_room[geometry]])
        period, pitch, b, free = rounded(sizes, SHARED_DIGITS).tolist()
        wires = Wires.of(self.elements[geometry[1]], d * self.unit[0] / self.d[0])
        return ElementArray(wires, self.cells, self.rows, period, pitch, b, float(slant), free)

    def antennas(self, batch: Array, geometries: list[Geometry]) -> Antennas:
        d = float(self.d[batch].max())
        arrays = tuple(self._dipoles(geometry, d) for geometry in geometries)
        return Antennas.of(self.metal.scaled(d), arrays, tuple((BETA * self.d[batch] / d).tolist()))

    def limit_checks(self) -> list[LimitCheck]:
        return self._limit_checks

    @cached_property
    def _limit_checks(self) -> list[LimitCheck]:
        units = "Check the units of b and the frequency."
        found = [
            *self._metal_limits(),
            LimitCheck("b", "b", self.b, -LONGEST, LONGEST, PAST_LONGEST, units),
            *self.wire_limits(),
            *self.pitch_limits()[: 2 if self.slant is None else 1],
        ]
        if self._left(found).any():
            found += [*self._metal_contacts(), *self._neighbour_contacts()]
            found += self._wire_unknowns(self._left(found))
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

    def _metal_contacts(self) -> list[LimitCheck]:
        if isinstance(self.metal, Rods):
            half = np.array([least_spacing(self.metal) / 2 / self.metal.radius])
            fix = "Take fewer or thinner rods."
            rods = _touch("rods", "half the rods' spacing", half, "the rods touch each other", fix)
            return [rods, *self._rod_contacts(self.metal)]
        name = "dipole" if self.plain else "element"
        what = f"the distance from the {name}'s axis to the metal"
        radii = np.maximum(self.free_room[None], 0) * self.d[0] / self.radius[0]
        fix = f"Move the {name} away from the sheet: change b, its size or the slant."
        room = np.multiply.outer(self.d, self.free_room)
        limit = f"wavelengths, under the limit of {LEAST_CLEARANCE}"
        return [
            _touch("b", what, radii, f"the {name} touches the metal", fix),
            LimitCheck("b", what, room, LEAST_CLEARANCE, np.inf, limit, fix),
        ]

    def _rod_contacts(self, rods: Rods) -> list[LimitCheck]:
        """For each rod that is too near in some geometry. Thick wires may be nearer than
        LEAST_APART where they keep LEAST_CLEARANCE."""
        radii = self.radius[0] / self.d[0] + rods.radius
        apart = np.maximum(self.free_room + rods.radius, 0) / radii
        roomy = (np.multiply.outer(self.d, self.free_room) >= LEAST_CLEARANCE / SLACK) & (
            apart > SLACK**2
        )
        nearest, at = np.full(apart.size, -1), np.array(rods.positions) * self.d[0] / self.unit[0]
        close = np.flatnonzero(apart < LEAST_APART)
        for part in spans(
            len(close), BLOCK // (self.cells * self.rows * self._wires.shape[2] * len(at))
        ):
            wires = self._placed(close[part])
            each = from_rods(rods, wires.reshape(-1, 2, 3)).reshape(len(wires), -1, len(at))
            nearest[close[part]] = len(at) - 1 - each.min(axis=1)[:, ::-1].argmin(axis=1)
        found, unit = [], "wavelengths" if self.frequency is None else "m"
        name = "dipole" if self.plain else "element"
        fix = f"Move that rod or the {name}, or make them thinner."
        for number in np.unique(nearest[close]).tolist():
            place = f"x = {abs(at[number].real):.4g}, y = {at[number].imag:.4g} {unit}"
            what = f"the distance between the axes of the {name} and the rod at {place}"
            own = (nearest == number).reshape(apart.shape) & ~roomy
            found += apart_limits("b", what, np.where(own, apart, np.inf), fix)
        return found

    def _neighbour_contacts(self) -> list[LimitCheck]:
        if self.cells * self.rows == 1:
            return []
        radius, key = self.radius[0] / self.d[0], "pitch" if self.has_rows else "length"
        cell, row = np.mgrid[: self.cells, 1 - self.rows : self.rows].reshape(2, -1)[:, self.rows :]
        _, length, pitch, slant = np.moveaxis(self._sizes[:1], -1, 0)[..., None]
        if not self.plain:
            pitches = pitch.reshape(len(self.elements), -1, self._wires.shape[1], 1)[:1, :, :1]
            offsets = np.stack(np.broadcast_arrays(cell, 0, row * pitches), axis=-1)
            apart = neighbour_distance(self._wires[:, None], offsets, 2 * LEAST_APART * radius)
            return neighbour_limits(key, apart.reshape(1, 1, *self.shape[2:]) / (2 * radius))
        sine, cosine = special.sindg(slant), special.cosdg(slant)
        along = np.abs(cell * sine + row * pitch * cosine) / length
        half = np.abs(cell * cosine - row * pitch * sine) / (2 * radius)
        beside = np.where(along <= SLACK, half, np.inf).min(axis=-1)[None]
        in_line = np.where(half <= 1, along, np.inf).min(axis=-1)[None]
        fix = "Space them further apart than their length, or shorten them."
        what = "where two dipoles overlap lengthwise, half the distance between their axes"
        limit = f"times their length, under the limit of {TIGHTEST_PITCH}"
        spacing = "the spacing of dipoles in line"
        return [
            _touch(key, what, beside, "they touch", fix),
            LimitCheck(key, spacing, in_line, TIGHTEST_PITCH, np.inf, limit, fix),
        ]

    def _wire_unknowns(self, possible: Array) -> list[LimitCheck]:
        """They are counted only for many wires, or where rods may be merged with the elements."""
        counts, precision = np.zeros((2, *self.shape)), Precision.of(self.tolerance, 1)
        wires, room = self._wires.shape[2], self.d.max() * self.free_room
        total = (
            wires
            * self.cells
            * self.rows
            * np.maximum(1, self.length.max() / 4 / np.maximum(room, 1e-3))
        )
        risky = (wires > 40) | (total > 300) & (not self.plain)
        risky |= isinstance(self.metal, Rods) & (self.d.min() * self.free_room < LEAST_CLEARANCE)
        for geometry in map(tuple, np.argwhere(risky & possible.any(axis=0)).tolist()):
            batch = np.flatnonzero(np.moveaxis(possible, 0, -1)[geometry])
            for entry in batch[np.argsort(-self.d[batch])].tolist():
                (terms,) = self.antennas(np.array([entry]), [geometry]).terms(precision)
                counts[(slice(None), entry, *geometry)] = found = functions(terms), terms.size
                if found[0] <= MOST_FUNCTIONS and found[1] <= MOST_TERMS:
                    break
        fix = "Take fewer {}, move them away from other metal, or raise the tolerance."
        return [
            LimitCheck(
                key, what, count, 0, most, f"in all, over the limit of {most:,}", fix.format(fewer)
            )
            for key, what, count, most, fewer in (
                (
                    "wires",
                    "the number of unknowns on the wires",
                    counts[0],
                    MOST_FUNCTIONS,
                    "wires",
                ),
                ("rows", "the number of the elements' terms", counts[1], MOST_TERMS, "elements"),
            )
        ]


def _touch(key: str, what: str, radii: Array, who: str, fix: str) -> LimitCheck:
    limit, status = f"times the radius, so {who}", Status.WIRE_TOUCHES_METAL
    return LimitCheck(key, what, radii, SLACK**2, np.inf, limit, fix, status, fatal=False)
