"""One candidate of a search."""

from dataclasses import dataclass

import numpy as np

from .._solver.geometry import Groove
from .._solver.numerics.arrays import RealArray
from .._sweep.sweep import period

Grid = dict[str, RealArray]
"""Screens: every combination of these values of a goal's sizes. There is one value of psi."""


@dataclass(frozen=True)
class Screen:
    sizes: dict[str, float]
    """As a goal's spans name them, and in its units."""

    @property
    def grid(self) -> Grid:
        return {name: np.array([value]) for name, value in self.sizes.items()}

    @property
    def groove(self) -> Groove:
        return Groove.folded(self.sizes["psi"], periods(self.grid).item())

    @property
    def dimensions(self) -> dict[str, float]:
        """The sizes, and those that follow from them."""
        groove = self.groove
        return {"d": groove.d, "a": groove.face_length, "depth": groove.depth} | self.sizes


def periods(grid: Grid) -> RealArray:
    return grid["d"] if "d" in grid else period(grid["psi"].item(), grid["a"])


def depths(grid: Grid) -> RealArray:
    """Of each screen, in the order that the solver takes them."""
    depth = periods(grid) * Groove.folded(grid["psi"].item(), 1).depth
    return np.repeat(depth, np.prod([len(values) for values in grid.values()]) // len(depth))
