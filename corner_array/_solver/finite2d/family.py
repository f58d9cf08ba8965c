"""The meshes of one reflector, at any order."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._keys import KEYS
from ..._model.groove import Groove
from ..accuracy import MOST_UNKNOWNS, TooManyUnknownsError
from ..basis.corners import Place
from ..basis.layout import Layout, first_order
from ..kernels import Kernel
from .system import MeshedReflector

MOST_CELLS = int(KEYS["cells"].limits[1])
"""Set by the memory, which grows as the square of the cells."""

MOST_DIPOLES = 512
"""So many take about seven minutes."""

MOST_IN_RIDGE = 2400
MOST_JOINED = 500_000
"""Unknowns, when runs are joined. Either takes about 1 GB, and the first a few minutes."""


def most_unknowns(cells: int) -> int:
    return max(MOST_UNKNOWNS, min(MOST_IN_RIDGE * cells, MOST_JOINED))


@dataclass(frozen=True)
class MeshFamily:
    groove: Groove
    b: float
    cells: int
    band: Kernel
    share: float = 1
    """Of the usual number of panels."""

    @cached_property
    def _layouts(self) -> tuple[Layout, Layout]:
        """Of the inner ridges and of the ends."""

        def layout(place: Place) -> Layout:
            b = np.array([self.b])
            return Layout.graded(self.groove, place, self.band.oscillation, b, self.share)

        end = layout(Place.OUTERMOST)
        return layout(Place.INNER) if self.cells > 1 else end, end

    def graded(self, order: int) -> MeshedReflector:
        return MeshedReflector.of(self.cells, *self._layouts, order, self.band)

    def pulses(self, Q: int) -> MeshedReflector:
        if 2 * Q * self.cells > most_unknowns(self.cells):
            raise TooManyUnknownsError
        layout = Layout.pulses(self.groove, Q)
        return MeshedReflector.of(self.cells, layout, layout, 1, self.band)

    def first_order(self, tolerance: float) -> int:
        return first_order(self.groove, self.band.oscillation, tolerance)

    @cached_property
    def highest_order(self) -> int:
        return most_unknowns(self.cells) // self.graded(1).size
