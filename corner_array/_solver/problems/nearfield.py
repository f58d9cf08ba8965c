"""The total field U of one case in two dimensions, at any points."""

import numpy as np

from ..._model.constants import BETA
from ..._numerics.arrays import ComplexArray, RealArray
from .. import accuracy
from ..cost import KERNEL_SECONDS
from .lines import LineProblem

USUAL_OFFSETS = 60
"""The ridges that a long finite reflector evaluates, at a point within two wavelengths of it."""


def near_field(problem: LineProblem, positions: ComplexArray) -> tuple[ComplexArray, float]:
    """U at the positions, NaN on a wire's axis, and its estimated error (0 with Q).

    The field near the metal converges more slowly than the far field, so the order is raised
    until the values at these very points settle.
    """
    solver = problem.field_solver(positions)

    def difference(fine: ComplexArray, coarse: ComplexArray) -> RealArray:
        return np.array(np.nanmax(np.abs(fine - coarse), initial=0))

    with np.errstate(invalid="ignore"):  # on a wire's axis
        if problem.Q:
            field, error = solver.pulses(problem.Q), 0.0
        else:
            field, coarse = accuracy.refine(
                solver.graded,
                difference,
                order=solver.first_order(problem.tolerance) + 2,
                highest=solver.highest_order,
                tolerance=problem.tolerance,
            )
            error = float(difference(field, coarse))
    return np.where(np.isfinite(field), field, complex(np.nan, np.nan)), error


def field_point_seconds(problem: LineProblem, cells: int) -> float:
    """For one point of a picture of the near field. `cells` is 0 for the periodic screen."""
    groove = problem.groove.scaled(float(problem.d[0]))
    faces = groove.straightened.faces
    nodes = 18 * problem.Q if problem.Q else sum(140 + 8 * BETA * abs(b - a) for a, b in faces)
    top = groove.top - groove.bottom + 0.4
    ridges = min(cells, USUAL_OFFSETS) or 2 * top * max(1.2, top / 5) / groove.d + 4
    return ridges * nodes * 0.6 * KERNEL_SECONDS
