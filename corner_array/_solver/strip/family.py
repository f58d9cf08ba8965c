"""The meshes of one strip, at any order."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..accuracy import MOST_UNKNOWNS, TooManyUnknownsError
from ..basis.face import Face
from ..basis.layout import first_order, panel_breaks, singular_points
from ..basis.mesh import Mesh, pulses, strip_grading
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
    def _layouts(self) -> list[Mesh]:
        groove, wavenumber = self.groove, self.band.oscillation
        singular = singular_points(groove, np.array([self.b]), strip=True)
        gradings = (strip_grading(groove.psi, free_edge=edge) for edge in (False, True))
        return [
            Mesh(grading, panel_breaks(groove, wavenumber, grading, singular, self.share), 1)
            for grading in gradings
        ]

    def graded(self, order: int) -> Strip:
        meshes = (Mesh(mesh.grading, mesh.breaks, order) for mesh in self._layouts)
        return Strip(self.cells, *(Face(self.groove, mesh, self.band) for mesh in meshes))

    def pulses(self, Q: int) -> Strip:
        if 2 * Q * self.cells > MOST_UNKNOWNS:
            raise TooManyUnknownsError
        face = Face(self.groove, pulses(Q), self.band)
        return Strip(self.cells, face, face)

    def first_order(self, tolerance: float) -> int:
        return first_order(self.groove, self.band.oscillation, tolerance)

    @property
    def highest_order(self) -> int:
        return MOST_UNKNOWNS // self.graded(1).size
