"""The error of a solution, and the search for an order that meets a tolerance.

An error is always the difference between two solutions that were filled and solved apart, so it
covers the basis, the quadrature and rounding alike.
"""

import math
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from .basis.layout import first_order
from .geometry import Groove
from .numerics.arrays import RealArray
from .problems.problem import TooManyUnknownsError

Solution = TypeVar("Solution")

LOWEST_ORDER = 4
HIGHEST_ORDER = 48
"""Panels are laid out so that rounding is reached well before this."""

ROUNDING = 5e-14
"""The error that two solutions share (the lattice sum's), relative to the size of the problem."""


def finer(order: int) -> int:
    """An order with about a tenth of the error or less. Convergence slows as orders rise."""
    return order + max(2, round(order / 5))


def refine(
    solve: Callable[[int], Solution],
    difference: Callable[[Solution, Solution], RealArray],
    *,
    order: int,
    highest: int,
    tolerance: float,
) -> tuple[Solution, Solution]:
    """Raises the order until two solutions agree, or cannot. Returns the finer and the coarser."""
    highest = min(highest, HIGHEST_ORDER)
    order = min(order, highest - 2)
    if order < LOWEST_ORDER:
        raise TooManyUnknownsError
    coarse, best, stalls = solve(order), math.inf, 0
    while True:
        order = min(finer(order), highest)
        fine = solve(order)
        worst = float(np.max(difference(fine, coarse)))
        stalled = not worst < best / 2 and not worst > 1e-7  # only rounding stops convergence
        stalls, best = stalls + stalled, min(best, worst)
        if worst <= tolerance or stalls == 2 or order + 2 > highest:
            return fine, coarse
        coarse = fine


def reference_for_pulses(
    solve: Callable[[int, float], Solution],
    difference: Callable[[Solution], RealArray],
    *,
    groove: Groove,
    Q: int,
    highest: int,
) -> Solution:
    """A solution in the graded basis that is at least ten times better than the pulses'."""
    accuracy = min(1e-4, 1e-4 * (11 / Q) ** 2)  # pulses give about 2e-3 at Q = 11
    if highest < LOWEST_ORDER:
        raise TooManyUnknownsError
    while True:
        order = min(first_order(groove, accuracy), highest)
        reference = solve(order, accuracy)
        least = float(np.min(difference(reference)))
        if not least < 5 * accuracy or accuracy < 1e-11 or order == highest:
            return reference
        accuracy = max(least / 100, 1e-12)
