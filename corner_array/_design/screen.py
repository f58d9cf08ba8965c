"""One candidate of a search."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from .._input.goal.goal import Goal
from .._input.sweep.shape import Shape
from .._model.groove import Groove, Segment
from .._model.reflector import Sheet
from .._numerics.arrays import RealArray

Grid = dict[str, RealArray]
"""Screens: every combination of these values of a goal's sizes."""

_OF_THE_GROOVE = ("psi", "d", "a", "base", "fence")


@dataclass(frozen=True)
class Screen:
    sizes: dict[str, float]
    """As a goal's spans name them, and in its units."""
    shape: Shape
    width: float | None
    """Of one groove's sheet, if that is cut or continued."""

    @classmethod
    def of(cls, goal: Goal, sizes: dict[str, float]) -> "Screen":
        return cls(sizes, goal.shape, goal.fixed.get("width") if goal.kind.finite3d else None)

    @property
    def grid(self) -> Grid:
        return {name: np.array([value]) for name, value in self.sizes.items()}

    @property
    def groove(self) -> Groove:
        return self.shape.groove(self.sizes)

    @property
    def faces(self) -> tuple[Segment, ...]:
        """Of one whole groove, fences too."""
        return Sheet.of(self.groove, 1, 0, self.width).faces

    @property
    def unfolded(self) -> float:
        """The length of those faces."""
        return float(f"{np.abs(np.diff(self.faces)).sum():.14g}")

    @property
    def dimensions(self) -> dict[str, float]:
        """The sizes, and those that follow from them. The depth is over all, fences too."""
        if self.shape.rod_list:
            return self.sizes
        corners = self.groove.corners
        a = {} if self.shape.profile else {"a": abs(corners[-1] - corners[-2])}
        return {"d": self.groove.d, **a, "depth": float(np.ptp(np.imag(self.faces)))} | self.sizes


def _grooves(goal: Goal, grid: Grid) -> list[Screen]:
    names = [name for name in grid if name in _OF_THE_GROOVE]
    combinations = product(*(grid[name].tolist() for name in names))
    return [Screen.of(goal, dict(zip(names, sizes, strict=True))) for sizes in combinations]


def periods(goal: Goal, grid: Grid) -> RealArray:
    return np.array([goal.shape.period(screen.sizes) for screen in _grooves(goal, grid)])


def depths(goal: Goal, grid: Grid) -> RealArray:
    """Of each screen, in the order that the solver takes them."""
    depth = [screen.dimensions["depth"] for screen in _grooves(goal, grid)]
    return np.repeat(depth, np.prod([len(values) for values in grid.values()]) // len(depth))
