"""Rough costs of a problem, for sizing chunks and for --dry-run. Rates are one core's of 2023."""

import math
from dataclasses import dataclass

from ..accuracy import finer
from ..basis.layout import first_order, wave_degree
from ..endless.lattice import Lattice
from ..units import BETA
from .problem import MOST_UNKNOWNS, Problem, within_limits

KERNEL_SECONDS = 9e-8
"""For one value of the Hankel function, with its distance and weight."""

PRODUCTS_A_SECOND = 4e9
"""Complex multiplications in BLAS."""

INTERPOLATED_SOLVES = 20


@dataclass(frozen=True)
class Cost:
    """In seconds, but for the last two."""

    setup: float
    height: float
    """For each wire height."""
    solve: float
    """For each angle that is solved."""
    case: float
    """For the results of each height and angle."""
    solves: float
    """The most angles that are usually solved, however many are asked for."""
    memory: float
    """Bytes at work for each height and angle."""

    def total(self, heights: int, angles: int) -> float:
        solving = self.solve * min(angles + 1, self.solves) * (1 + heights / 40)
        return self.setup + solving + heights * (self.height + angles * self.case)


def estimate(problem: Problem) -> Cost:
    groove = problem.groove
    if not within_limits(groove):
        return Cost(2e-5, 0, 0, 1e-7, 0, 16)
    span = BETA * groove.face_length / 2 / wave_degree(groove)
    panels = round(1.2 + math.hypot(span, 1) + math.log(2 * groove.face_length / groove.d))
    order = first_order(groove, 1e-4 if problem.Q else problem.tolerance)
    sizes = [2 * panels * order, 2 * problem.Q if problem.Q else 2 * panels * finer(order)]
    nodes = [sizes[0] * 2, sizes[1] * (9 if problem.Q else 2)]
    pairs = sum(size * count for size, count in zip(sizes, nodes, strict=True))
    near = 100 * sum(sizes)

    if problem.weights:
        cells = len(problem.weights)
        unknowns = [min(size * cells, MOST_UNKNOWNS) for size in sizes]
        products = sum(size**3 / 12 + size * size * cells / 2 for size in unknowns)
        fill = (2 * cells * pairs + cells**2 * sum(nodes) + 6 * near) * KERNEL_SECONDS
        harmonics = 2 * BETA * (cells * groove.d / 2 + groove.depth + 6)
        case = (unknowns[1] * (cells + 100) + harmonics * 1000) / PRODUCTS_A_SECOND
        memory = 16 * (unknowns[1] + 16 * harmonics)
        return Cost(0, 4e-3 + fill + products / PRODUCTS_A_SECOND, 0, case, 0, memory)

    lattice = Lattice(groove.d, groove.depth, 24)
    top = groove.depth if problem.b is None else min(max(groove.depth, problem.b.max()), 20)
    wires = Lattice(groove.d, top, 24)
    setup = 1.5e-3 + ((2 * lattice.images + 1) * pairs / 2 + near) * KERNEL_SECONDS
    height = 5e-5 + 2 * wires.images * (sum(sizes) + sum(nodes)) * KERNEL_SECONDS
    products = sum(size**2 * lattice.terms + size**3 + 30 * wires.terms * 20 for size in sizes)
    solves = math.inf if problem.b is None else INTERPOLATED_SOLVES * max(1, top / 2)
    case = 2e-8 * sizes[1] * max(1, len(problem.orders) / 2)
    memory = 16 * max(sizes) * (6 + len(problem.orders))
    return Cost(setup, height, products / PRODUCTS_A_SECOND, case, solves, memory)


def field_point_seconds(problem: Problem) -> float:
    """For one point of a picture of the near field."""
    groove = problem.groove
    nodes = 18 * problem.Q if problem.Q else 140 + 8 * BETA * groove.face_length
    copies = len(problem.weights or ()) or 2 * Lattice(groove.d, groove.depth + 0.4, 12).images + 3
    return copies * nodes * KERNEL_SECONDS
