"""An antenna: a reflector, the elements before it, and their feed. Lengths are in any one unit."""

from dataclasses import dataclass, replace

import numpy as np

from .._numerics.arrays import RealArray
from .element import Element, LineCurrent
from .feed import Feed
from .reflector import Reflector, vertices


@dataclass(frozen=True)
class Elements:
    """Equal elements on a grid that is centred on (0, b, 0).

    A periodic array has one cell and one row, which repeat at `d` and `pitch`.
    """

    element: Element | LineCurrent
    b: float
    cells: int
    rows: int
    d: float
    pitch: float
    slant: float
    """In degrees, about y from +z towards +x."""

    @property
    def centres(self) -> RealArray:
        """(cells * rows, 3), numbered cell * rows + row."""
        x, z = vertices(self.cells, self.d)[:, None], vertices(self.rows, self.pitch)
        return np.stack(np.broadcast_arrays(x, self.b, z), axis=-1).reshape(-1, 3)

    def placed(self, points: RealArray | None = None) -> RealArray:
        """The element's wires, or any of its points (..., 3), at every port: (ports, ..., 3)."""
        assert isinstance(self.element, Element)
        one = self.element.placed(self.slant, points)
        return np.concatenate([one + centre for centre in self.centres])

    def scaled(self, factor: float) -> "Elements":
        lengths = {name: getattr(self, name) * factor for name in ("b", "d", "pitch")}
        return replace(self, element=self.element.scaled(factor), **lengths)


@dataclass(frozen=True)
class Antenna:
    reflector: Reflector
    elements: Elements
    feed: Feed

    def scaled(self, factor: float) -> "Antenna":
        """The feed network keeps its sizes."""
        return Antenna(self.reflector.scaled(factor), self.elements.scaled(factor), self.feed)
