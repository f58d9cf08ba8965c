"""The geometries of a periodic array of elements, and their limits."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..._model.element import rotation
from ..._model.reflector import Sheet
from ..._numerics.arrays import Array, RealArray, rounded
from ..elements.wires import SHARED_DIGITS, Wires
from ..finite3d.clearance import clearance
from ..periodic_elements.cell import UnitCell
from .dipoles import DipoleProblem, too_close
from .element_limits import LEAST_APART, neighbour_distance, neighbour_limits
from .problem import LONGEST, PAST_LONGEST, SLACK, LimitCheck, Problem, Status

SHORTEST_PITCH = 0.02
"""In wavelengths. Only an element that lies across the grooves can have less than 0.05."""


@dataclass(frozen=True)
class PeriodicGeometries(DipoleProblem):
    """Their axes are the batch, b, the elements, the pitch and, if the sweep has it, the slant."""

    pitch: RealArray
    slant: RealArray | None

    @property
    def shape(self) -> tuple[int, ...]:
        return (*super().shape, *(() if self.slant is None else self.slant.shape))

    @property
    def slants(self) -> RealArray:
        return np.zeros(1) if self.slant is None else self.slant

    @property
    def along_grooves(self) -> bool:
        """Whether the elements are plain dipoles along z, which excite only the TM polarisation."""
        return self.plain and not self.slants.any()

    def unit_cell(self, geometry: tuple[int, ...]) -> UnitCell:
        entry, height, element, pitch, slant = (*geometry, 0)[:5]
        sizes = self.d[entry], self.pitch[entry, pitch], self.b[entry, height]
        d, rows, b = map(float, sizes)
        room = float(rounded(self._room[entry, height, element, 0, slant], SHARED_DIGITS))
        wires = Wires.of(self.elements[element], float(self.unit[entry]))
        return UnitCell(self.groove, d, rows, b, wires, float(self.slants[slant]), room)

    def limit_checks(self) -> list[LimitCheck]:
        if self.along_grooves:
            return super().limit_checks()
        return [*self._size_checks, *self._contact_checks]

    @cached_property
    def _size_checks(self) -> list[LimitCheck]:
        units = "Check the units of the lengths and the frequency."
        pitch = self.pitch[:, None, None]
        short = f"wavelengths, under the limit of {SHORTEST_PITCH}"
        return [
            *Problem.limit_checks(self),
            LimitCheck("b", "b", self.b, 0, LONGEST, PAST_LONGEST, units),
            *self.wire_limits(),
            *self.pitch_limits()[:1],
            LimitCheck("pitch", "pitch", pitch, SHORTEST_PITCH, np.inf, short, units),
        ]

    @cached_property
    def _sound(self) -> Array:
        """The geometries whose sizes are within their limits, always with an axis of slants."""
        violated = np.any([check.violated(self.shape) for check in self._size_checks], axis=0)
        return np.asarray(~violated.reshape(*self.shape[:4], -1))

    def _wires(self, element: int) -> RealArray:
        """At each slant, in the sweep's unit: (slants, wires, 2, 3)."""
        upright = self.elements[element].placed(0).reshape(-1, 2, 3)
        return np.array([upright @ rotation(slant).T for slant in self.slants])

    @cached_property
    def _room(self) -> RealArray:
        """From the wires' axes to the metal: (batch, b, elements, 1, slants). 0 if behind it."""
        room = np.full((*self.shape[:3], 1, len(self.slants)), np.inf)
        for element in np.flatnonzero(self._sound.any(axis=(0, 1, 3, 4))).tolist():
            entry, height = np.nonzero(self._sound[:, :, element].any(axis=(2, 3)))
            sizes = np.column_stack([self.unit[entry], self.b[entry, height]]) / self.d[entry, None]
            distinct, inverse = np.unique(rounded(sizes, 14), axis=0, return_inverse=True)
            wires = np.multiply.outer(distinct[:, 0], self._wires(element))
            wires[..., 1] += distinct[:, 1, None, None, None]
            found = self._clearance(wires.reshape(-1, 2, 3)).reshape(wires.shape[:3]).min(axis=2)
            room[entry, height, element, 0] = found[inverse.ravel()] * self.d[entry, None]
        return room

    def _clearance(self, wires: RealArray) -> RealArray:
        """Of each wire, in periods."""
        right, most = self.groove.straightened.faces, math.ceil(np.abs(wires[..., 0]).max())
        both = (*right, *((-start.conjugate(), -end.conjugate()) for start, end in right))
        faces = tuple((start + m, end + m) for m in range(-most, most + 1) for start, end in both)
        found = clearance(Sheet(faces, 2 * float(np.abs(wires[..., 2]).max()) + 1), wires)
        return np.where((wires[..., 1] > self.groove.surface(wires[..., 0])).all(axis=1), found, 0)

    def _neighbours(self) -> RealArray:
        """Between neighbours' axes, in diameters: (batch, 1, elements, pitches, slants)."""
        apart = np.full((len(self.d), 1, *self._sound.shape[2:]), np.inf)
        for element in np.flatnonzero(self._sound.any(axis=(0, 1, 3, 4))).tolist():
            entry, pitch = np.nonzero(self._sound[:, :, element].any(axis=(1, 3)))
            steps = (
                np.column_stack([self.d[entry], self.pitch[entry, pitch]]) / self.unit[entry, None]
            )
            distinct, inverse = np.unique(rounded(steps, 14), axis=0, return_inverse=True)
            wires, diameter = self._wires(element), 2 * self.elements[element].radius
            margin = 1.1 * LEAST_APART * diameter
            size = np.ptp(wires, axis=(1, 2)).max(axis=0)[::2] + margin
            columns, rows = np.ceil(size / distinct.min(axis=0)).astype(int)
            m, n = np.mgrid[: columns + 1, -rows : rows + 1].reshape(2, -1)[:, rows + 1 :]
            offsets = np.insert(distinct[:, None] * np.column_stack([m, n]), 1, 0, axis=2)
            found = neighbour_distance(wires, offsets[:, None], margin) / diameter
            apart[entry, 0, element, pitch] = found[inverse.ravel()]
        return apart

    @cached_property
    def _contact_checks(self) -> list[LimitCheck]:
        room, apart = (
            values[..., 0] if self.slant is None else values
            for values in (self._room, self._neighbours())
        )
        what = "the distance from the wires' axes to the metal"
        fix = "Raise b, or make the element smaller."
        radius = self.radius.reshape(-1, *[1] * (room.ndim - 1))
        touches = "times the radius, so the element touches the metal or reaches behind it"
        return [
            LimitCheck(
                "b", what, room / radius, SLACK**2, np.inf, touches, fix, Status.WIRE_TOUCHES_METAL
            ),
            replace(too_close(room), what=what, fix=fix),
            *neighbour_limits("pitch", apart),
        ]
