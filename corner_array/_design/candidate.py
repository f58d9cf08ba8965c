"""One candidate antenna of a search, and the dimensions that follow from its sizes."""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np

from .._input.goal.goal import Goal
from .._input.sweep.shape import Shape
from .._keys import SCREEN_AXES
from .._model.groove import Groove
from .._model.reflector import Sheet
from .._numerics.arrays import RealArray

Grid = dict[str, RealArray]
"""Many candidates: every combination of these values of a goal's sizes."""


@dataclass(frozen=True)
class Candidate:
    sizes: dict[str, float]
    """By the names of the goal's ranges, and in its units."""
    shape: Shape
    width: float | None
    """Of a single groove's sheet, if that is cut or continued."""

    @classmethod
    def of(cls, goal: Goal, sizes: dict[str, float]) -> "Candidate":
        return cls(sizes, goal.shape, goal.fixed.get("width") if goal.kind.finite3d else None)

    @property
    def grid(self) -> Grid:
        return {name: np.array([value]) for name, value in self.sizes.items()}

    @property
    def groove(self) -> Groove:
        return self.shape.groove(self.sizes)

    @property
    def dimensions(self) -> dict[str, float]:
        """The sizes, with the reflector's period, face, depth, unfolded width and area.

        The area of listed rods is the line through them times the longest. A reflector with no
        height has the area of a unit length of it.
        """
        height = self.sizes.get("height", 1)
        if rods := self.shape.rod_list:
            right = sorted((rod.position for rod in rods), key=lambda at: (at.real, at.imag))
            line = [*(-at.conjugate() for at in right[::-1] if at.real > 0), *right]
            width = max(np.abs(np.diff(line)).sum(), self.shape.rod_radius or 0)
            return {"area": float(width * max(rod.length or height for rod in rods))} | self.sizes
        groove = self.groove
        faces = Sheet.of(groove, 1, 0, self.width).faces
        unfolded = float(f"{np.abs(np.diff(faces)).sum():.14g}")
        found = {"d": groove.d, "depth": float(np.ptp(np.imag(faces))), "unfolded": unfolded}
        if not self.shape.profile:
            found["a"] = abs(groove.corners[-1] - groove.corners[-2])
        return found | {"area": unfolded * height} | self.sizes


def geometry(goal: Goal, grid: Grid, dimension: str) -> RealArray:
    """One of the reflector's dimensions for each candidate, in the order of the grid."""
    names = [name for name in grid if name in SCREEN_AXES]
    reflectors = product(*(grid[name].tolist() for name in names))
    candidates = (Candidate.of(goal, dict(zip(names, sizes, strict=True))) for sizes in reflectors)
    values = [candidate.dimensions[dimension] for candidate in candidates]
    return np.repeat(values, math.prod(map(len, grid.values())) // len(values))
