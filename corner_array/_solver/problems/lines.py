"""What line currents and a plane wave over the periodic screen share: two schemes, and the error.

Every result has the leading axes (batch, heights, angles). A plane wave counts as one height.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self, TypeVar

import numpy as np

from ..._model.constants import BETA
from ..._numerics import progress
from ..._numerics.arrays import Array, ComplexArray, RealArray, squared
from .. import accuracy
from ..basis.corners import AXIAL_CROWDING
from ..kernels import Propagating
from ..periodic.cell import Cell
from ..periodic.floquet import Scan
from ..periodic.line_currents import SharedMesh, blocks, with_portions
from .problem import Problem

PULSE_ACCURACY = 1e-10
"""How closely an interpolated scan keeps to the paper's system solved at each angle."""


@dataclass(frozen=True)
class LineProblem(Problem):
    """A problem in two dimensions, solved to the tolerance or in the paper's scheme."""

    Q: int | None
    current_points: RealArray

    @property
    def allowed(self) -> float:
        return self.tolerance if self.Q is None else float(np.finfo(float).max)

    @property
    def checks_current(self) -> bool:
        return self.Q is None and "current" in self.wanted

    @property
    def crowding(self) -> float:
        """Of the basis, towards a corner."""
        return AXIAL_CROWDING

    @property
    def further_order(self) -> int:
        """What the first solve adds to the usual order."""
        return int(self.checks_current)

    @abstractmethod
    def field_solver(self, positions: ComplexArray) -> "FieldSolver":
        """For the total field of the first case at these points."""


@dataclass(frozen=True)
class FieldSolver:
    graded: Callable[[int], ComplexArray]
    """From the order."""
    pulses: Callable[[int], ComplexArray]
    """From Q."""
    first_order: Callable[[float], int]
    highest_order: int


@dataclass
class PeriodicSolution(ABC):
    problem: LineProblem
    cell: Cell
    d: RealArray
    error: RealArray
    """At first, only what no comparison of two solutions can show."""

    @property
    def unknowns(self) -> Array:
        return np.full(self.error.shape, 2 * self.cell.size)

    @abstractmethod
    def current_at(self, t: RealArray) -> ComplexArray:
        """j at these positions on the groove, along a last axis."""

    @cached_property
    @abstractmethod
    def checked(self) -> ComplexArray:
        """The quantities that the error covers, along the last axis."""

    @property
    def probes(self) -> RealArray:
        """Directions (radians) close enough to catch the peak of a far field's error."""
        half = math.ceil(self.cell.band.highest * self.cell.groove.extent) + 2
        return np.arange(-half, half + 1) * (np.pi / 2 / half)

    def distance(self, other: Self) -> RealArray:
        return np.asarray(np.sqrt(squared(self.checked - other.checked).max(axis=-1)))

    @cached_property
    def checked_current(self) -> ComplexArray:
        return self.current_at(accuracy.checked_points(self.problem.current_points))

    @property
    def current(self) -> ComplexArray:
        t = self.problem.current_points
        same = np.array_equal(t, accuracy.checked_points(t))
        return self.checked_current if same else self.current_at(t)


Solution = TypeVar("Solution", bound=PeriodicSolution)


def solved_blocks(
    problem: LineProblem,
    blocks: Iterable[SharedMesh],
    solve: Callable[[SharedMesh, Cell, float], Solution],
) -> Iterator[tuple[SharedMesh, Solution]]:
    """`solve` also takes a basis, and the accuracy of the interpolation between scan angles."""
    for block, step in with_portions(blocks):
        with step:
            solution = _with_error(problem, block, solve)
        yield block, solution


def _with_error(
    problem: LineProblem, block: SharedMesh, solver: Callable[[SharedMesh, Cell, float], Solution]
) -> Solution:
    steps = progress.attempts([1, 1.5])

    def solve(cell: Cell, target: float) -> Solution:
        with next(steps):
            return solver(block, cell, target)

    if problem.Q is not None:
        solution = solve(block.pulses(problem.Q), PULSE_ACCURACY)
        reference = accuracy.reference_for_pulses(
            lambda order, target: solve(block.cell(order), target),
            solution.distance,
            first_order=block.first_order,
            Q=problem.Q,
            highest=block.highest_order,
        )
        solution.error = solution.error + solution.distance(reference)
        return solution

    tolerance, errors = problem.tolerance, []
    first = block.first_order(tolerance) + problem.further_order

    def difference(fine: Solution, coarse: Solution) -> RealArray:
        distance = fine.distance(coarse)
        gap: RealArray = np.zeros(1)
        if problem.checks_current:
            gap = accuracy.current_gap(fine.checked_current, coarse.checked_current)
        errors.append(np.maximum(fine.error + distance, np.where(gap > tolerance, gap, 0)))
        return np.maximum(distance + np.minimum(fine.error, 0.9 * tolerance), gap)

    solution, _ = accuracy.refine(
        # The first solve only checks the second, so its scan may be rougher.
        lambda order: solve(block.cell(order), tolerance / (2 if order == first else 10)),
        difference,
        order=first,
        highest=block.highest_order,
        tolerance=tolerance,
    )
    solution.error = errors[-1]
    return solution


def periodic_field_solver(
    problem: LineProblem,
    b: RealArray,
    field: Callable[[Cell, Scan, ComplexArray], ComplexArray],
    positions: ComplexArray,
) -> FieldSolver:
    """`b` and `field` work in periods."""
    d = problem.d[:1]
    (block,) = blocks(problem.groove, Propagating(BETA * d), b, crowding=problem.crowding)
    scan, points = Scan.at_angles(d, problem.phi0), positions.real / d + 1j * (positions.imag / d)
    return FieldSolver(
        lambda order: field(block.cell(order), scan, points),
        lambda Q: field(block.pulses(Q), scan, points),
        block.first_order,
        block.highest_order,
    )
