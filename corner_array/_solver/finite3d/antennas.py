"""One bounded screen over a band, with the arrays of dipoles that share it, and its bases."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..._model.reflector import FiniteReflector, Sheet
from ..wire.precision import Precision
from .dipoles import Dipoles, Terms
from .rods import RodBasis
from .screen import Screen, Sources, Symmetry, rate, rule_decay
from .sheet import SheetBasis

MOST_CLASS = 8000
"""Unknowns in one of the four symmetry classes, whose matrix then takes 1 GB."""

MOST_TERMS = 4000
TERMS_GROWTH = 1.15
"""The cap on the Legendre terms of all dipoles at step 0, which bounds memory, and its growth."""

ECHO = 1.5
"""The screen's field is smooth along a dipole as if it came from this many clearances away: two
for an image in a face, and one for an edge."""


@dataclass(frozen=True)
class Antennas:
    """Lengths are in wavelengths at the top of the band."""

    metal: FiniteReflector
    arrays: tuple[Dipoles, ...]
    k: tuple[float, ...]

    def screen(self, precision: Precision) -> Screen:
        return _basis(self.metal, self.arrays, precision.digits)

    def terms(self, precision: Precision) -> tuple[Terms, ...]:
        return tuple(_terms(dipoles, precision) for dipoles in self.arrays)

    def radius(self, dipoles: Dipoles) -> float:
        """Of the sphere about the origin that holds all the current."""
        metal, sources = self.metal, dipoles.sources
        across = np.abs(metal.faces if isinstance(metal, Sheet) else metal.positions).max()
        tubes = np.hypot(np.abs(sources.plane), sources.z).max()
        return float(max(math.hypot(across, metal.height / 2), tubes))


def largest_class(screen: Screen) -> int:
    return max(screen.size(Symmetry(x, 1)) for x in (1, -1))


@lru_cache(maxsize=16)
def _basis(metal: FiniteReflector, arrays: tuple[Dipoles, ...], digits: int) -> Screen:
    each = [dipoles.sources for dipoles in arrays]
    plane, z = np.concatenate([s.plane for s in each]), np.concatenate([s.z for s in each])
    sources = Sources(plane, z, arrays[0].radius)
    if isinstance(metal, Sheet):
        return SheetBasis.of(metal, sources, digits)
    return RodBasis.of(metal, sources, digits)


def _terms(dipoles: Dipoles, precision: Precision) -> Terms:
    path = ECHO * dipoles.gap
    if dipoles.ports > 1:
        others = np.delete(dipoles.nearness(*dipoles.steps()).ravel(), dipoles.rows - 1)
        path = min(path, dipoles.length / 2 * math.sinh(rate(others)))
    needed = precision.moments(dipoles.length, path, math.inf)
    most = MOST_TERMS * TERMS_GROWTH**precision.step / dipoles.ports * (1 + dipoles.symmetric)
    return Terms(dipoles, min(needed, math.ceil(most)), rule_decay(precision.digits), needed > most)
