"""The meshes of one strip, at any order."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..accuracy import MOST_UNKNOWNS, TooManyUnknownsError
from ..basis.corners import Place
from ..basis.layout import Layout, first_order
from ..geometry import Groove
from ..kernels import Kernel
from .system import Strip


@dataclass(frozen=True)
class StripFamily:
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

        end = layout(Place.END_OF_STRIP)
        return layout(Place.INSIDE_STRIP) if self.cells > 1 else end, end

    def graded(self, order: int) -> Strip:
        return Strip.of(self.cells, *self._layouts, order, self.band)

    def pulses(self, Q: int) -> Strip:
        if 2 * Q * self.cells > MOST_UNKNOWNS:
            raise TooManyUnknownsError
        layout = Layout.pulses(self.groove, Q)
        return Strip.of(self.cells, layout, layout, 1, self.band)

    def first_order(self, tolerance: float) -> int:
        return first_order(self.groove, self.band.oscillation, tolerance)

    @property
    def highest_order(self) -> int:
        return MOST_UNKNOWNS // self.graded(1).size
