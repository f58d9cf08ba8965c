"""One finite reflector over a band, with the arrays of elements that share it, and its bases."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..._model.reflector import FiniteReflector, Rods, Sheet
from ..._numerics.arrays import Array, RealArray
from ..elements.wires import Wires
from ..wire.precision import Precision
from .array import ArrayTerms, ElementArray
from .clearance import from_rods, near_rods
from .rods import RodBasis
from .screen import Screen, Sources, Symmetry
from .sheet import SheetBasis

MOST_CLASS = 10_500
"""Unknowns in one of the four symmetry classes, whose matrix then takes 1.8 GB."""

MERGED = (0.02, 0.005)
FEW_PORTS = 8
"""In wavelengths: rods nearer than this to an element's axis are solved with it, on a mesh that
shrinks locally, as their own modes cannot. The second is for more than so many ports, and for the
rods that are close to such rods."""

NO_METAL = 1.0
"""In wavelengths: the clearance of elements that were merged with all the rods."""


@dataclass(frozen=True)
class Antennas:
    """Lengths are in wavelengths at the top of the band."""

    metal: FiniteReflector
    """It has no rods left if all were merged with the elements."""
    arrays: tuple[ElementArray, ...]
    k: tuple[float, ...]

    @classmethod
    def of(
        cls, metal: FiniteReflector, arrays: tuple[ElementArray, ...], k: tuple[float, ...]
    ) -> "Antennas":
        """With the rods that are close to any of the arrays merged with each."""
        reach = MERGED[arrays[0].count * arrays[0].wires.ports > FEW_PORTS]
        close = [array for array in arrays if array.clearance < reach * (1 - 1e-9)]
        if isinstance(metal, Sheet) or not close:
            return cls(metal, arrays, k)
        near = near_rods(metal, np.concatenate(list(map(_axes, close))), reach, MERGED[1])
        inside, rest = (_some(metal, chosen) for chosen in (near, ~near))
        rods, merged = Wires.of_rods(inside), []
        for array in arrays:
            gaps = from_rods(rest, np.concatenate([_axes(array), rods.ends]))
            merged.append(array.merged(rods, float(gaps.min(initial=NO_METAL))))
        return cls(rest, tuple(merged), k)

    def screen(self, precision: Precision) -> Screen:
        return _basis(self.metal, self.arrays, precision.digits)

    def terms(self, precision: Precision) -> tuple[ArrayTerms, ...]:
        return tuple(array.terms(precision) for array in self.arrays)

    def radii(self, array: ElementArray) -> tuple[float, float]:
        """Of the cylinder about z and the sphere about the origin that hold all the current."""
        metal, (x, y, z) = self.metal, _axes(array).T
        if isinstance(metal, Sheet):
            across, height = np.abs(metal.faces).max(), metal.height
        else:
            across, height = np.abs(metal.positions).max(initial=0), max(metal.lengths, default=0)
        plane = np.hypot(x, y)
        sphere = max(math.hypot(across, height / 2), np.hypot(plane, z).max())
        return float(max(across, plane.max() + array.wires.radii.max())), float(sphere)


def _axes(array: ElementArray) -> RealArray:
    return (array.centres[:, None, None] + array.wires.placed(array.slant)).reshape(-1, 2, 3)


def _some(rods: Rods, chosen: Array) -> Rods:
    positions, lengths = (
        np.array(part)[chosen].tolist() for part in (rods.positions, rods.lengths)
    )
    return Rods(tuple(positions), tuple(lengths), rods.radius)


def largest_class(screen: Screen) -> int:
    return max(screen.size(Symmetry(x, 1)) for x in (1, -1))


@lru_cache(maxsize=16)
def _basis(metal: FiniteReflector, arrays: tuple[ElementArray, ...], digits: int) -> Screen:
    each = [array.sources for array in arrays]
    plane, z = np.concatenate([s.plane for s in each]), np.concatenate([s.z for s in each])
    sources = Sources(plane, z, each[0].radius)
    if isinstance(metal, Sheet):
        return SheetBasis.of(metal, sources, digits)
    return RodBasis.of(metal, sources, digits)
