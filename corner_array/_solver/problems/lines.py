"""What line currents and a plane wave over the periodic screen share: two schemes, and the error.

Every result has the leading axes (members, heights, angles). A plane wave counts as one height.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self, TypeVar

import numpy as np

from ..._model.constants import BETA
from ..._model.groove import Groove
from ..._numerics.arrays import Array, ComplexArray, RealArray, squared
from .. import accuracy
from ..kernels import Propagating
from ..periodic.cell import Cell
from ..periodic.floquet import Scan
from ..periodic.system import lattice_for
from ..periodic.wires import Block, blocks
from .cost import BATCH_AXES, KERNEL_SECONDS, PRODUCTS_A_SECOND, Meshes, Shared, Term
from .problem import Problem

PULSE_ACCURACY = 1e-10
"""How closely an interpolated scan keeps to the paper's system solved at each angle."""

SKELETON = 10
INTERPOLATED_SOLVES = 20
"""The wavenumbers and the angles that are usually solved, however many are asked for."""

UNSHARED = 0.15
"""Of further wavenumbers: the share that is solved too, being near an anomaly or far apart."""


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
    def linear(self, function: Callable[[ComplexArray], ComplexArray]) -> ComplexArray:
        """A linear function of the unknowns, (members, heights, any, unknowns), at each angle."""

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

    def _current_at(self, t: RealArray) -> ComplexArray:
        d = self.d[:, None, None, None]
        return self.linear(lambda unknowns: self.cell.current(unknowns / d, t))

    @cached_property
    def checked_current(self) -> ComplexArray:
        return self._current_at(accuracy.checked_points(self.problem.current_points))

    @property
    def current(self) -> ComplexArray:
        t = self.problem.current_points
        same = np.array_equal(t, accuracy.checked_points(t))
        return self.checked_current if same else self._current_at(t)


Solution = TypeVar("Solution", bound=PeriodicSolution)


def with_error(
    problem: LineProblem, block: Block, solve: Callable[[Cell, float], Solution]
) -> Solution:
    """`solve` takes a basis, and the accuracy of the interpolation between scan angles."""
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
    first = block.first_order(tolerance) + problem.checks_current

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
    (block,) = blocks(problem.groove, Propagating(BETA * d), b)
    scan, points = Scan.at_angles(d, problem.phi0), positions.real / d + 1j * (positions.imag / d)
    return FieldSolver(
        lambda order: field(block.cell(order), scan, points),
        lambda Q: field(block.pulses(Q), scan, points),
        block.first_order,
        block.highest_order,
    )


def periodic_seconds(
    groove: Groove, top: float, meshes: Meshes, each: tuple[str, ...], *, interpolated: bool
) -> tuple[Term, ...]:
    """To solve a screen, in wavelengths, with wires up to `top`, for each value of these axes.

    The factors are fitted to the times of random sweeps.
    """
    kernel = Propagating(np.array([BETA]))
    lattice, wires = (lattice_for(kernel, groove, height, 24) for height in (0, top))
    fill = meshes.fill_seconds(len(lattice.shifts))
    height = 2e-5 + len(wires.shifts) * (sum(meshes.sizes) + sum(meshes.nodes)) * KERNEL_SECONDS
    terms = len(lattice.shifts) + lattice.rank / 2
    solve = (
        sum(n * n * terms + n**3 / 2 + 150 * wires.rank for n in meshes.sizes) / PRODUCTS_A_SECOND
    )
    scan = Shared(("phi0",), INTERPOLATED_SOLVES * max(1, top / 2) if interpolated else math.inf)
    batched = len(lattice.shifts) * meshes.sizes[1] ** 2 < 1 << 18
    few = SKELETON + groove.extent * 4 if batched else math.inf
    batch = Shared(each, few if interpolated else math.inf, UNSHARED)
    return (
        Term(0.013),
        Term(2.5 * fill, (), (Shared(each, few),)),
        Term(fill / 16 + 1.25 * solve, (), (batch,)),
        Term(6 * height, ("b",), (batch,)),
        Term((2.5 if interpolated else 0.8) * solve, (), (batch, scan)),
        Term(solve / 14, ("b",), (batch, scan)),
    )


def result_terms(meshes: Meshes, orders: int) -> tuple[Term, Term]:
    """The seconds and the bytes of a case's results."""
    cases, size = (*BATCH_AXES, "b", "phi0"), meshes.sizes[1]
    return Term(6e-8 * size * max(1, orders / 2), cases), Term(16 * (100 + size * orders), cases)
