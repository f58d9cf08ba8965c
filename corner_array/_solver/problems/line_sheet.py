"""The finite screen, solved to a tolerance or in the paper's scheme, and its results."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from scipy import special

from .. import accuracy
from ..basis.face import Face
from ..basis.layout import first_order, panel_breaks, singular_points
from ..basis.mesh import Mesh, pulses, sheet_grading
from ..geometry import Groove, Points
from ..numerics.arrays import Array, ComplexArray, RealArray, hankel, squared
from ..sheet.system import BLOCK, Sheet
from ..units import BETA, OHMS
from .problem import MOST_UNKNOWNS, Problem, TooManyUnknownsError

PILOT_CELLS = 4


@dataclass(frozen=True)
class SheetFamily:
    """The meshes of one finite array, at any order."""

    groove: Groove
    b: float
    cells: int
    share: float = 1
    """Of the usual number of panels."""

    def graded(self, order: int) -> Sheet:
        groove = self.groove
        singular = singular_points(groove, np.array([self.b]), sheet=True)
        inner, end = (
            Face(groove, Mesh(grading, panel_breaks(groove, grading, singular, self.share), order))
            for grading in (sheet_grading(groove.psi, free_edge=edge) for edge in (False, True))
        )
        return Sheet(self.cells, inner, end)

    def pulses(self, Q: int) -> Sheet:
        if 2 * Q * self.cells > MOST_UNKNOWNS:
            raise TooManyUnknownsError
        face = Face(self.groove, pulses(Q))
        return Sheet(self.cells, face, face)

    @property
    def highest_order(self) -> int:
        return MOST_UNKNOWNS // self.graded(1).size


@dataclass(frozen=True)
class Embedded:
    """The array's response to a unit current on each wire in turn. Any scan is a sum of these."""

    sheet: Sheet
    coefficients: ComplexArray
    """(unknowns, cells)"""
    z: ComplexArray
    """(cells, cells), normalised and without the wires' own reactance."""
    harmonics: ComplexArray
    """(cells, 2 L + 1): each pattern as a Fourier series in phi, from -L to L."""

    @classmethod
    def solve(cls, sheet: Sheet, b: float) -> "Embedded":
        coefficients, x = sheet.solve(b), sheet.vertices
        direct = hankel(BETA * (np.abs(x[:, None] - x) + np.eye(sheet.cells)))
        np.fill_diagonal(direct, 1)
        at_wires = sheet.fields(Points.at(x + 1j * b), (sheet.cells - 1) / 2)

        groove = sheet.inner.groove
        size = BETA * math.hypot(sheet.cells * groove.d / 2, max(b, groove.depth))
        # Past this order the Bessel functions of the source's radius are below 1e-15.
        count = 2 * math.ceil(size + 11 * size ** (1 / 3) + 4) + 1
        phi = np.arange(count) * (2 * np.pi / count)
        patterns = sheet.far_field(coefficients, phi)
        patterns += np.exp(1j * BETA * (x[:, None] * np.sin(phi) + b * np.cos(phi)))
        harmonics = np.fft.fftshift(np.fft.fft(patterns, norm="forward"), axes=1)
        return cls(sheet, coefficients, direct + at_wires @ coefficients, harmonics)

    def distance_bound(self, other: "Embedded", weights: RealArray) -> RealArray:
        """The most that the results of two solutions differ, at any scan angle."""
        sizes = np.abs(weights)
        patterns = sizes @ np.abs(_sampled(self.harmonics - other.harmonics))
        z = np.abs(self.z - other.z)
        active = (z @ sizes)[sizes > 0] / sizes[sizes > 0]
        return np.array(max(patterns.max(), z.max(), active.max()))


def _sampled(harmonics: ComplexArray) -> ComplexArray:
    """A pattern, up to a phase, at twice the angles that define it."""
    return np.fft.ifft(harmonics, 1 << (2 * harmonics.shape[1]).bit_length(), norm="forward")


def _pilot(family: SheetFamily, tolerance: float) -> tuple[SheetFamily, int]:
    """The cheapest mesh and order that meet the tolerance on a short array of the same grooves.

    A long array's time goes as the cube of its unknowns, and its beam's error as its length.
    """
    short, ones = replace(family, cells=PILOT_CELLS), np.ones(PILOT_CELLS)
    usual = first_order(family.groove, max(tolerance, 1e-12))
    truth = Embedded.solve(short.graded(usual + 4), family.b)
    plans = [(family, usual + 2)]
    for share in (1, 0.7):
        for order in range(max(accuracy.LOWEST_ORDER, usual - 3), usual + 7):
            trial = Embedded.solve(replace(short, share=share).graded(order), family.b)
            if trial.distance_bound(truth, ones) < 0.7 * tolerance:
                plans.append((replace(family, share=share), order))
                break
    return min(plans[1:] or plans, key=lambda plan: plan[0].graded(plan[1] + 2).size)


@lru_cache(maxsize=1)
def solve_with_check(
    family: SheetFamily, weights: tuple[float, ...], Q: int | None, tolerance: float
) -> tuple[Embedded, Embedded | None]:
    """The solution, and another to measure it against. Kept, so all scan angles share it."""
    taper, total = np.array(weights), sum(map(abs, weights))

    def solve(order: int, _: float = 0) -> Embedded:
        return Embedded.solve(family.graded(order), family.b)

    if Q is None:
        order = first_order(family.groove, tolerance)
        if family.cells > 4 * PILOT_CELLS and family.highest_order >= accuracy.LOWEST_ORDER:
            family, order = _pilot(family, tolerance * PILOT_CELLS / total)
        return accuracy.refine(
            solve,
            lambda fine, coarse: fine.distance_bound(coarse, taper),
            order=order,
            highest=family.highest_order,
            tolerance=0.9 * tolerance,
        )
    solution = Embedded.solve(family.pulses(Q), family.b)
    try:
        return solution, accuracy.reference_for_pulses(
            solve,
            lambda reference: solution.distance_bound(reference, taper) / total,
            groove=family.groove,
            Q=Q,
            highest=family.highest_order,
        )
    except TooManyUnknownsError:
        return solution, None


def wire_currents(sheet: Sheet, weights: tuple[float, ...], phi0: RealArray) -> ComplexArray:
    """I_n = w_n exp(-j beta x_n sin phi0), of shape (angles, cells)."""
    steering = np.exp(-1j * BETA * special.sindg(phi0)[:, None] * sheet.vertices)
    return np.asarray(np.array(weights) * steering)


@dataclass
class FiniteSolution:
    """The results for one height. They lead with the axis of angles, but for impedance_matrix."""

    problem: Problem
    embedded: Embedded
    other: Embedded | None

    @property
    def unknowns(self) -> int:
        return self.embedded.sheet.size

    @cached_property
    def _currents(self) -> ComplexArray:
        assert self.problem.weights is not None
        return wire_currents(self.embedded.sheet, self.problem.weights, self.problem.phi0)

    @cached_property
    def _harmonics(self) -> ComplexArray:
        return self._currents @ self.embedded.harmonics

    def _waves(self, phi: RealArray) -> ComplexArray:
        half = self._harmonics.shape[1] // 2
        return np.exp(1j * np.radians(phi)[:, None] * np.arange(-half, half + 1))

    def _active(self, z: ComplexArray) -> ComplexArray:
        """Sum of z_mn I_n / I_m, or NaN for a wire that is not driven."""
        with np.errstate(invalid="ignore"):
            return self._currents @ z.T / np.where(self._currents == 0, np.nan, self._currents)

    @cached_property
    def error(self) -> RealArray:
        if self.other is None:
            return np.full(len(self.problem.phi0), np.inf)
        pattern = _sampled(self._currents @ (self.embedded.harmonics - self.other.harmonics))
        z = self.embedded.z - self.other.z
        active = np.nanmax(np.abs(self._active(z)), axis=1)
        difference = np.maximum(np.abs(pattern).max(axis=1), np.maximum(active, np.abs(z).max()))
        size = np.abs(self._currents[0]).sum() * (1 + self._harmonics.shape[1] / 50)
        return np.asarray(difference + accuracy.ROUNDING * size)

    @property
    def pattern(self) -> ComplexArray:
        phi, step = self.problem.pattern_angles, max(1, BLOCK // self._harmonics.shape[1])
        parts = np.split(phi, range(step, len(phi), step))
        return np.concatenate([self._harmonics @ self._waves(part).T for part in parts], axis=1)

    @cached_property
    def _radiated(self) -> RealArray:
        """The mean of |pattern|^2 over the circle, by Parseval."""
        return np.asarray(squared(self._harmonics).sum(axis=1))

    @property
    def directivity(self) -> RealArray:
        beam = (self._harmonics * self._waves(self.problem.phi0)).sum(axis=1)
        seen = self._radiated > np.minimum(3 * self.error, 1e-4) ** 2
        return squared(beam) / np.where(seen, self._radiated, np.nan)

    @property
    def power_balance(self) -> RealArray:
        fed = (self._currents.conj() * (self._currents @ self.embedded.z.T)).sum(axis=1).real
        return np.asarray(np.abs(fed - self._radiated) / squared(self._currents[0]).sum())

    @property
    def impedance_matrix(self) -> ComplexArray:
        own = -1j * special.y0(BETA * self.problem.radius) * np.eye(self.embedded.sheet.cells)
        return np.asarray(OHMS * (self.embedded.z + own))

    @property
    def impedance(self) -> ComplexArray:
        return self._active(self.impedance_matrix)

    @property
    def current(self) -> ComplexArray:
        coefficients = self.embedded.coefficients @ self._currents.T
        return self.embedded.sheet.current(coefficients, self.problem.current_points)


def solve_finite(problem: Problem) -> Iterator[tuple[Array, FiniteSolution]]:
    """A solution for each height that fits the limit on unknowns, with the height's index."""
    assert problem.b is not None
    assert problem.weights is not None
    for index, b in enumerate(problem.b):
        family = SheetFamily(problem.groove, float(b), len(problem.weights))
        try:
            pair = solve_with_check(family, problem.weights, problem.Q, problem.tolerance)
        except TooManyUnknownsError:
            continue
        yield np.array([index]), FiniteSolution(problem, *pair)
