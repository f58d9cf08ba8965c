"""The limits on a finite reflector's sizes, and on how near its metal and its elements come."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from ..._keys import KEYS, LONGEST
from ..._model.reflector import Rods, Sheet
from ..._numerics.arrays import Array, RealArray, spans
from ..finite3d.clearance import from_rods, least_spacing
from ..finite3d.network import MOST_FUNCTIONS, MOST_TERMS, functions
from ..wire.precision import Precision
from .dipoles import LEAST_CLEARANCE, THINNEST, TIGHTEST_PITCH, within
from .element_limits import LEAST_APART, apart_limits, neighbour_distance, neighbour_limits
from .finite3d_geometries import BLOCK, Finite3dGeometries
from .problem import PAST_LONGEST, SLACK, LimitCheck, Problem, Status

HEIGHTS = KEYS["height"].limits
THICKEST_ROD = 0.1
"""In wavelengths."""

MANY_WIRES = 60
MANY_SPANS = 300
"""With fewer wires in one element, and fewer in the array, the unknowns need not be counted."""

_UNITS = "Check the units of the lengths and the frequency."


@dataclass(frozen=True)
class Finite3dLimits(Finite3dGeometries):
    def limit_checks(self) -> list[LimitCheck]:
        return self._limit_checks

    @cached_property
    def _limit_checks(self) -> list[LimitCheck]:
        found = [
            *self._metal_limits(),
            LimitCheck("b", "b", self.b, -LONGEST, LONGEST, PAST_LONGEST, _UNITS),
            *self.wire_limits(),
            *self.pitch_limits()[: 2 if self.slant is None else 1],
        ]
        if self._left(found).any():
            metal = self.metal
            found += (
                self._rod_contacts(metal) if isinstance(metal, Rods) else self._sheet_contacts()
            )
            found += self._neighbour_contacts()
            found += self._wire_unknowns(found)
        return found

    def _left(self, limit_checks: list[LimitCheck]) -> Array:
        return np.asarray(~np.any([check.violated(self.shape) for check in limit_checks], axis=0))

    @property
    def _noun(self) -> str:
        return "dipole" if self.plain else "element"

    def _metal_limits(self) -> list[LimitCheck]:
        metal, d = self.metal, self.d
        height = within("height", d * metal.height, *HEIGHTS)
        if isinstance(metal, Sheet):
            longest, fix = d * np.abs(np.diff(metal.faces)).max(), "Lower the width."
            outer = LimitCheck(
                "width", "the outermost face", longest, 0, LONGEST, PAST_LONGEST, fix
            )
            return [*Problem.limit_checks(self), height, outer]
        farthest, shortest = d * np.abs(metal.positions).max(), min(metal.lengths)
        too_far = f"wavelengths from the middle, over the limit of {2 * LONGEST:g}"
        too_short = f"wavelengths, under the limit of {HEIGHTS[0]}"
        too_thick = "times a rod's length, over the limit: rod_radius ≤ length/10"
        reach = LimitCheck("rods", "the farthest rod", farthest, 0, 2 * LONGEST, too_far, _UNITS)
        thickness = np.array([metal.radius / shortest])
        return [
            *(Problem.limit_checks(self) if self.has_neighbours else [reach]),
            height,
            LimitCheck(
                "rods", "the shortest rod", d * shortest, HEIGHTS[0], np.inf, too_short, _UNITS
            ),
            within("rod_radius", d * metal.radius, THINNEST, THICKEST_ROD),
            LimitCheck("rod_radius", "rod_radius", thickness, 0, 1 / 10, too_thick, "Lower it."),
        ]

    def _sheet_contacts(self) -> list[LimitCheck]:
        what = f"the distance from the {self._noun}'s axis to the metal"
        fix = f"Move the {self._noun} away from the sheet: change b, its size or the slant."
        radii = np.maximum(self.free_room[None], 0) * self.d[0] / self.radius[0]
        room = np.multiply.outer(self.d, self.free_room)
        limit = f"wavelengths, under the limit of {LEAST_CLEARANCE}"
        touch = _touch("b", what, radii, f"the {self._noun} touches the metal", fix)
        return [
            replace(touch, fatal=not self.plain),
            LimitCheck("b", what, room, LEAST_CLEARANCE, np.inf, limit, fix),
        ]

    def _rod_contacts(self, rods: Rods) -> list[LimitCheck]:
        """Between the rods, and for each rod that is too near an element in some geometry.

        Thick wires that keep LEAST_CLEARANCE may be nearer than LEAST_APART."""
        half, fix = np.array([least_spacing(rods) / 2 / rods.radius]), "Take fewer or thinner rods."
        found = [_touch("rods", "half the rods' spacing", half, "the rods touch each other", fix)]
        radii = self.radius[0] / self.d[0] + rods.radius
        apart = np.maximum(self.free_room + rods.radius, 0) / radii
        clear = np.multiply.outer(self.d, self.free_room) >= LEAST_CLEARANCE / SLACK
        distance = np.where(clear & (apart > SLACK**2), np.inf, apart)
        nearest = self._nearest_rods(rods, apart < LEAST_APART)
        unit = "wavelengths" if self.frequency is None else "m"
        fix = f"Move that rod or the {self._noun}, or make them thinner."
        for number in np.unique(nearest[nearest >= 0]).tolist():
            at = rods.positions[number] * self.d[0] / self.unit[0]
            rod = f"the rod at x = {abs(at.real):.4g}, y = {at.imag:.4g} {unit}"
            what = f"the distance between the axes of the {self._noun} and {rod}"
            touch, near = apart_limits(
                "b", what, np.where(nearest == number, distance, np.inf), fix
            )
            found += [replace(touch, fatal=not self.plain), near]
        return found

    def _nearest_rods(self, rods: Rods, wanted: Array) -> Array:
        """The number of the rod that is nearest in each wanted geometry, and -1 in the others."""
        nearest, numbers, count = (
            np.full(wanted.shape, -1),
            np.flatnonzero(wanted),
            len(rods.lengths),
        )
        for part in spans(len(numbers), BLOCK // (self.wire_count * count)):
            each = from_rods(rods, self.placed(numbers[part]).reshape(-1, 2, 3))
            nearest.flat[numbers[part]] = (
                each.reshape(len(numbers[part]), -1, count).min(1).argmin(1)
            )
        return nearest

    def _neighbour_contacts(self) -> list[LimitCheck]:
        if self.cells * self.rows == 1:
            return []
        radius, key = self.radius[0] / self.d[0], "pitch" if self.has_rows else "length"
        cell, row = np.mgrid[: self.cells, 1 - self.rows : self.rows].reshape(2, -1)[:, self.rows :]
        _, length, pitch, slant = np.moveaxis(self.sizes[:1], -1, 0)[..., None]
        if not self.plain:
            pitches = pitch.reshape(len(self.elements), -1, self.wires.shape[1], 1)[:1, :, :1]
            offsets = np.stack(np.broadcast_arrays(cell, 0, row * pitches), axis=-1)
            apart = neighbour_distance(self.wires[:, None], offsets, 2 * LEAST_APART * radius)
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

    def _wire_unknowns(self, others: list[LimitCheck]) -> list[LimitCheck]:
        """They are counted only where there are many wires, merged rods included."""
        room, own = self.d.max() * self.free_room, self.wires.shape[2]
        spans_each = np.maximum(1, self.length.max() / 4 / np.maximum(room, 1e-3))
        risky = (own > MANY_WIRES) | (self.wire_count * spans_each > MANY_SPANS) & (not self.plain)
        if (
            isinstance(self.metal, Rods)
            and self.wire_count + len(self.metal.lengths) > MANY_WIRES / 2
        ):
            risky |= self.d.min() * self.free_room < LEAST_CLEARANCE
        if not risky.any():
            return []
        on_wires, terms = self._counted(self._left(others) & risky)
        return [
            _too_many("wires", "unknowns on the wires", on_wires, MOST_FUNCTIONS, "wires"),
            _too_many("rows", "the elements' terms", terms, MOST_TERMS, "elements"),
        ]

    def _counted(self, wanted: Array) -> RealArray:
        """The functions on the wires, and the terms: (2, *shape).

        Each element is counted from its hardest case on, until one is well inside the limits.
        """
        counts, precision = np.zeros((2, *self.shape)), Precision.of(self.tolerance, 1)
        cases = np.argwhere(wanted)
        cases = cases[np.lexsort((self.free_room[tuple(cases.T[1:])], -self.d[cases[:, 0]]))]
        for element in np.unique(cases[:, 2]):
            passed: set[tuple[int, ...]] = set()
            own = cases[cases[:, 2] == element].tolist()
            for entry, *indices in own:
                if (geometry := tuple(indices)) in passed:
                    continue
                (terms,) = self.antennas(np.array([entry]), [geometry]).terms(precision)
                counts[(slice(None), entry, *geometry)] = found = functions(terms), terms.size
                if max(found[0] / MOST_FUNCTIONS, found[1] / MOST_TERMS) <= 0.7:
                    break
                if found[0] <= MOST_FUNCTIONS and found[1] <= MOST_TERMS:
                    passed.add(geometry)
        return counts


def _touch(key: str, what: str, radii: Array, who: str, fix: str) -> LimitCheck:
    limit, status = f"times the radius, so {who}", Status.WIRE_TOUCHES_METAL
    return LimitCheck(key, what, radii, SLACK**2, np.inf, limit, fix, status, fatal=False)


def _too_many(key: str, what: str, count: RealArray, most: int, fewer: str) -> LimitCheck:
    fix = f"Take fewer {fewer}, move them away from other metal, or raise the tolerance."
    limit = f"in all, over the limit of {most:,}"
    return LimitCheck(key, f"the number of {what}", count, 0, most, limit, fix)
