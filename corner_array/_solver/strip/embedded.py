"""A strip's answer to each of its line currents, to a tolerance. In wavelengths."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy import special

from .. import accuracy
from ..beam import sampled
from ..geometry import Groove
from ..kernels import Propagating
from ..numerics.arrays import ComplexArray, RealArray, turn
from ..units import BETA
from .family import StripFamily
from .system import Strip

KERNEL = Propagating(np.array([BETA]))
PILOT_CELLS = 4

TRIED_ANGLES = np.arange(-90.0, 91, 15)
TRIED_MARGIN = 1.5
"""One solution serves all scan angles, so its current is tried at these, with this margin."""


def family_of(groove: Groove, b: float, cells: int, share: float = 1) -> StripFamily:
    return StripFamily(groove, b, cells, KERNEL, share)


def least_unknowns(groove: Groove, cells: int) -> int:
    """With the wires at the easiest height, and at the lowest order that has an error estimate."""
    family = family_of(groove, groove.top + groove.extent, cells)
    return family.graded(accuracy.finer(accuracy.LOWEST_ORDER)).size


@dataclass(frozen=True)
class Embedded:
    """The array's response to a unit current on each wire in turn. Any scan is a sum of these."""

    strip: Strip
    coefficients: ComplexArray
    """(unknowns, cells)"""
    z: ComplexArray
    """(cells, cells), normalised and without the wires' own reactance."""
    harmonics: ComplexArray
    """(cells, 2 L + 1): each pattern as a Fourier series in phi, from -L to L."""

    @classmethod
    def solve(cls, strip: Strip, b: float) -> "Embedded":
        coefficients = strip.solve(KERNEL, b)
        z = strip.at_wires(KERNEL, b, coefficients)[0] + np.eye(strip.cells)
        harmonics = strip.patterns(KERNEL, b, coefficients, strip.pattern_terms(BETA, b, 36))
        return cls(strip, coefficients[0], z, harmonics[0])

    def current(self, currents: ComplexArray, t: RealArray) -> ComplexArray:
        """j, of shape (angles, cells, points), for the wires' currents (angles, cells)."""
        return self.strip.current(self.coefficients @ currents.T, t)


@dataclass(frozen=True)
class Drive:
    """How the wires are fed, and the t at which the surface current is held to the tolerance."""

    weights: tuple[complex, ...]
    points: tuple[float, ...] = ()

    def currents(self, strip: Strip, phi0: RealArray) -> ComplexArray:
        """I_n = w_n exp(-j beta x_n sin phi0), of shape (angles, cells)."""
        lags = BETA * special.sindg(phi0)[:, None] * strip.vertices
        return np.asarray(turn(-lags) * self.weights)

    def far_gap(self, fine: Embedded, coarse: Embedded) -> float:
        """The most that the patterns and impedances of two solutions differ, at any scan angle."""
        sizes = np.abs(self.weights)
        patterns = sizes @ np.abs(sampled(fine.harmonics - coarse.harmonics))
        z = np.abs(fine.z - coarse.z)
        active = (z @ sizes)[sizes > 0] / sizes[sizes > 0]
        return float(max(patterns.max(), z.max(), active.max()))

    def current_gap(self, fine: Embedded, coarse: Embedded, phi0: RealArray) -> RealArray:
        if not self.points:
            return np.zeros(len(phi0))
        currents, t = self.currents(fine.strip, phi0), np.array(self.points)
        return accuracy.current_gap(fine.current(currents, t), coarse.current(currents, t), (1, 2))

    def gap(self, fine: Embedded, coarse: Embedded, length: float = 1) -> RealArray:
        """Both, for an array whose far field is `length` times this one's."""
        current = TRIED_MARGIN * self.current_gap(fine, coarse, TRIED_ANGLES).max()
        return np.array(max(length * self.far_gap(fine, coarse), current))


def _pilot(family: StripFamily, drive: Drive, tolerance: float) -> tuple[StripFamily, int]:
    """The cheapest mesh and order that meet the tolerance on a short array of the same grooves.

    A long array's time goes as the cube of its unknowns, and its beam's error as its length.
    """
    short, uniform = replace(family, cells=PILOT_CELLS), replace(drive, weights=(1,) * PILOT_CELLS)
    length = sum(map(abs, drive.weights)) / PILOT_CELLS
    usual = family.first_order(max(tolerance / max(length, 1), 1e-12))
    truth = Embedded.solve(short.graded(usual + 6), family.b)
    plans = [(family, usual + 2)]
    for share in (1, 0.7):
        for order in range(max(accuracy.LOWEST_ORDER, usual - 3), usual + 7):
            trial = Embedded.solve(replace(short, share=share).graded(order), family.b)
            if (share, order) != (1, usual + 6) and uniform.gap(
                truth, trial, length
            ) < 0.7 * tolerance:
                plans.append((replace(family, share=share), order))
                break
    return min(plans[1:] or plans, key=lambda plan: plan[0].graded(plan[1] + 2).size)


@lru_cache(maxsize=1)
def solve_with_check(
    groove: Groove, b: float, drive: Drive, Q: int | None, tolerance: float
) -> tuple[Embedded, Embedded | None]:
    """The solution, and another to measure it against. Kept, so all scan angles share it."""
    family = family_of(groove, b, len(drive.weights))

    def solve(order: int, _: float = 0) -> Embedded:
        return Embedded.solve(family.graded(order), b)

    if Q is None:
        order = family.first_order(tolerance)
        if family.cells > 4 * PILOT_CELLS and family.highest_order >= accuracy.LOWEST_ORDER:
            family, order = _pilot(family, drive, tolerance)
        return accuracy.refine(
            solve, drive.gap, order=order, highest=family.highest_order, tolerance=0.9 * tolerance
        )
    solution = Embedded.solve(family.pulses(Q), b)
    try:
        return solution, accuracy.reference_for_pulses(
            solve,
            lambda reference: drive.gap(solution, reference) / sum(map(abs, drive.weights)),
            first_order=family.first_order,
            Q=Q,
            highest=family.highest_order,
        )
    except accuracy.TooManyUnknownsError:
        return solution, None
