"""The error of a solution, and the search for an order that meets a tolerance.

An error is always the difference between two solutions that were filled and solved apart, so it
covers the basis, the quadrature and rounding alike.
"""

import math
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from .._numerics.arrays import Array, RealArray, squared

Solution = TypeVar("Solution")

MOST_UNKNOWNS = 16_000

LOWEST_ORDER = 4
HIGHEST_ORDER = 48
"""Panels are laid out so that rounding is reached well before this."""

ROUNDING = 5e-14
"""The error that two solutions share (the lattice sum's), relative to the size of the problem."""


CHECKED_POINTS = np.arange(-99, 100, 2) / 100
"""The current is held to the root of the tolerance over this range of t, against its peak here."""

FENCED_POINTS = np.arange(-199, 200, 2) / 100
"""The same, if it is sampled on a fence too."""


class TooManyUnknownsError(Exception):
    """Even the coarsest usable mesh has more than MOST_UNKNOWNS."""


def checked_points(sampled: RealArray) -> RealArray:
    """Where the current is checked, if it is sampled at these t."""
    size = np.abs(sampled)
    inside = (size <= CHECKED_POINTS[-1]) | ((size >= 1.01) & (size <= FENCED_POINTS[-1]))
    return np.union1d(FENCED_POINTS if (size > 1).any() else CHECKED_POINTS, sampled[inside])


def current_gap(fine: Array, coarse: Array, axis: int | tuple[int, ...] = -1) -> RealArray:
    """The square of the largest difference over the peak, which compares with a tolerance."""
    largest = np.fmax.reduce(squared(fine - coarse), axis)
    return np.asarray(largest / np.maximum(np.fmax.reduce(squared(fine), axis), 1e-300))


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


def first_for_pulses(Q: int) -> float:
    """The accuracy that their reference tries first. They give about 2e-3 at Q = 11."""
    return min(1e-4, 1e-4 * (11 / Q) ** 2)


def reference_for_pulses(
    solve: Callable[[int, float], Solution],
    difference: Callable[[Solution], RealArray],
    *,
    first_order: Callable[[float], int],
    Q: int,
    highest: int,
) -> Solution:
    """A solution in the graded basis that is at least ten times better than the pulses'."""
    accuracy = first_for_pulses(Q)
    if highest < LOWEST_ORDER:
        raise TooManyUnknownsError
    while True:
        order = min(first_order(accuracy), highest)
        reference = solve(order, accuracy)
        least = float(np.min(difference(reference)))
        if not least < 5 * accuracy or accuracy < 1e-11 or order == highest:
            return reference
        accuracy = max(least / 100, 1e-12)
