"""The geometries of elements before one finite reflector."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._model.constants import BETA
from ..._model.element import rotation
from ..._model.reflector import FiniteReflector, vertices
from ..._numerics.arrays import Array, RealArray, rounded, spans
from ..elements.wires import SHARED_DIGITS, Wires
from ..finite3d.antennas import Antennas
from ..finite3d.array import ElementArray
from ..finite3d.clearance import clearance
from .finite_dipoles import FiniteDipoles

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
    def sizes(self) -> RealArray:
        """b, length, pitch and slant of each geometry along a last axis, in periods."""
        b, length = (values[0] / self.d[0] for values in (self.b, self.length))
        pitch = np.zeros(1) if self.pitch is None else self.pitch[0] / self.d[0] * self.has_rows
        slant = np.zeros(1) if self.slant is None else self.slant
        sizes = np.broadcast_arrays(*np.ix_(b, length, pitch, slant))
        return np.stack(sizes, axis=-1).reshape(*self.shape[1:], 4)

    @cached_property
    def wires(self) -> RealArray:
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

    @property
    def wire_count(self) -> int:
        """Of the whole array."""
        return int(self.cells * self.rows * self.wires.shape[2])

    def placed(self, geometries: Array) -> RealArray:
        """All the wires of the geometries with these flat indices: (geometries, wires, 2, 3).

        Plain dipoles on the left are those on the right turned about y, so they are left out.
        """
        b, _, pitch, _ = self.sizes.reshape(-1, 4)[geometries].T[..., None, None]
        elements, slants = self.wires.shape[:2]
        element = geometries // math.prod(self.shape[3:]) % elements
        x = vertices(self.cells, 1)[self.cells // 2 * self.plain :, None]
        centres = np.stack(np.broadcast_arrays(x, b, pitch * vertices(self.rows, 1)), axis=-1)
        wires = self.wires[element, geometries % slants]
        placed = centres.reshape(len(wires), -1, 1, 1, 3) + wires[:, None]
        return np.asarray(placed.reshape(len(wires), -1, 2, 3))

    @cached_property
    def free_room(self) -> RealArray:
        """From the wires' axes to the metal, for each geometry, in periods."""
        found = np.empty(math.prod(self.shape[1:]))
        for part in spans(len(found), BLOCK // self.wire_count):
            wires = self.placed(np.arange(part.start, part.stop))
            each = clearance(self.metal, wires.reshape(-1, 2, 3))
            found[part] = each.reshape(len(wires), -1).min(axis=1)
        return found.reshape(self.shape[1:])

    def _array(self, geometry: Geometry, d: float) -> ElementArray:
        b, _, pitch, slant = self.sizes[geometry]
        sizes = d * np.array([1, pitch, b, self.free_room[geometry]])
        period, pitch, b, free = rounded(sizes, SHARED_DIGITS).tolist()
        wires = Wires.of(self.elements[geometry[1]], d * self.unit[0] / self.d[0])
        return ElementArray(wires, self.cells, self.rows, period, pitch, b, float(slant), free)

    def antennas(self, batch: Array, geometries: list[Geometry]) -> Antennas:
        d = float(self.d[batch].max())
        arrays = tuple(self._array(geometry, d) for geometry in geometries)
        return Antennas.of(self.metal.scaled(d), arrays, tuple((BETA * self.d[batch] / d).tolist()))
