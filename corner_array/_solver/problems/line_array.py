"""The endless screen, solved to a tolerance or in the paper's scheme, and its results.

Every result has the leading axes (heights, angles). A plane wave counts as one height.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from .. import accuracy
from ..basis.face import Face
from ..basis.layout import first_order, height_groups, panel_breaks, singular_points
from ..basis.mesh import Mesh, endless_grading, pulses
from ..basis.sampling import groove_current
from ..endless.floquet import Scan
from ..endless.scan import solve_scan
from ..endless.system import PeriodicArray, PeriodicScreen
from ..numerics.arrays import Array, ComplexArray, RealArray, exprel, squared
from ..numerics.quadrature import gauss
from ..units import BETA, OHMS
from .problem import MOST_UNKNOWNS, Problem

PULSE_ACCURACY = 1e-10
"""How closely an interpolated scan keeps to the paper's system solved at each angle."""

NEAR_GRAZING = 0.1
"""Below this gamma, a reflected amplitude comes from the grazing unknown and not as f / gamma."""


@dataclass
class PeriodicSolution:
    """What line currents and a plane wave have in common."""

    problem: Problem
    face: Face
    scan: Scan
    coefficients: ComplexArray
    """(heights, angles, unknowns)"""
    error: RealArray
    """At first, only what no comparison of two solutions can show."""

    @property
    def unknowns(self) -> int:
        return 2 * self.face.size

    @property
    def current(self) -> ComplexArray:
        return groove_current(self.coefficients, self.face, self.face, self.problem.current_points)

    @cached_property
    def checked(self) -> ComplexArray:
        """The quantities that the error covers, along the last axis."""
        raise NotImplementedError

    def distance(self, other: "PeriodicSolution") -> RealArray:
        return np.asarray(np.sqrt(squared(self.checked - other.checked).max(axis=-1)))

    @cached_property
    def _orders(self) -> tuple[RealArray, RealArray, Array]:
        """s_k, the real part of gamma_k, and which orders propagate or graze."""
        sine, gamma = self.scan.orders(self.problem.orders)
        return sine, gamma.real, gamma.imag == 0

    def _screen_pattern(self, phi: RealArray) -> ComplexArray:
        """The metal's far field in fixed directions (radians)."""
        return self.coefficients @ self.face.plane_waves(np.sin(phi), np.cos(phi)).T

    def _probes(self) -> ComplexArray:
        """The metal's far field, sampled finely enough to catch the peak of its error."""
        half = math.ceil(BETA * self.face.groove.face_length) + 2
        return self._screen_pattern(np.arange(-half, half + 1) * (np.pi / 2 / half))

    def _screen_orders(self) -> ComplexArray:
        """The metal's far field in the direction of each order, and 0 for evanescent orders."""
        sine, gamma, visible = self._orders
        waves = np.zeros((*sine.shape, self.unknowns), complex)
        waves[visible] = self.face.plane_waves(sine[visible], gamma[visible])
        return (self.coefficients.swapaxes(0, 1) @ waves.swapaxes(1, 2)).swapaxes(0, 1)


@dataclass
class ArraySolution(PeriodicSolution):
    """Line currents over the screen. The last angle of the scan is the matched one."""

    z: ComplexArray
    """1 + u: the normalised impedance less the wire's own reactance."""

    @classmethod
    def solve(
        cls, problem: Problem, scan: Scan, mesh: Mesh, scan_accuracy: float
    ) -> "ArraySolution":
        assert problem.b is not None
        groove, face = problem.groove, Face(problem.groove, mesh)
        array = PeriodicArray(face, problem.b)
        kept = np.append(np.arange(2 * face.size), -1)
        values, error = solve_scan(
            lambda part: array.solve(part)[..., kept], groove.d, scan.detuning, scan_accuracy
        )
        z = values[..., -1]
        extent = 1 + groove.face_length + problem.b[:, None]
        error = error + accuracy.ROUNDING * extent * (1 + np.abs(z))
        return cls(problem, face, scan, values[..., :-1], error, z)

    @cached_property
    def checked(self) -> ComplexArray:
        return np.concatenate([self._probes(), self.z[..., None]], axis=-1)

    def _wire_pattern(self, cosine: RealArray) -> ComplexArray:
        assert self.problem.b is not None
        return np.exp(1j * BETA * np.multiply.outer(self.problem.b, cosine))

    def _pattern(self, phi: RealArray) -> ComplexArray:
        pattern = self._screen_pattern(phi)
        pattern += self._wire_pattern(np.cos(phi))[:, None]
        return pattern

    @property
    def element_pattern(self) -> ComplexArray:
        return self._pattern(np.radians(self.problem.pattern_angles))

    @cached_property
    def scan_pattern(self) -> ComplexArray:
        waves = self.face.plane_waves(self.scan.sine, self.scan.cosine)
        screen = (self.coefficients.swapaxes(0, 1) @ waves[..., None])[..., 0].T
        return screen + self._wire_pattern(self.scan.cosine)

    @cached_property
    def amplitude(self) -> ComplexArray:
        _, gamma, visible = self._orders
        return np.where(visible, self._screen_orders() + self._wire_pattern(gamma), 0)

    @cached_property
    def _powers(self) -> RealArray:
        """|f_k|^2 / (beta d gamma_k). A grazing order carries none."""
        gamma = self._orders[1]
        return squared(self.amplitude) / np.where(gamma > 0, BETA * self.scan.d * gamma, np.inf)

    @property
    def _noise(self) -> RealArray:
        """The size below which a far field cannot be told from none. A coarse Q has a large
        error, yet its own numbers are exact, so the error counts only up to a point."""
        return np.minimum(3 * self.error, 1e-4)

    @property
    def efficiency(self) -> RealArray:
        gamma = self._orders[1]
        seen = (np.abs(self.amplitude) > self._noise[..., None] * gamma) & (gamma > 0)
        total = np.where(seen.any(axis=-1), self._powers.sum(axis=-1), np.inf)
        return self._powers / total[..., None]

    @property
    def power_balance(self) -> RealArray:
        return np.asarray(np.abs(self.z.real - self._powers.sum(axis=-1)))

    @property
    def directivity(self) -> RealArray:
        assert self.problem.b is not None
        groove = self.face.groove
        width = BETA * math.hypot(groove.d, max(groove.depth, self.problem.b.max()))
        nodes, weights = gauss(math.ceil(0.8 * width + 4 * width ** (1 / 3)) + 10)
        mean = squared(self._pattern(nodes * np.pi / 2)) @ weights / 2
        return 2 * squared(self.scan_pattern) / np.where(mean > self._noise**2, mean, np.nan)

    @cached_property
    def impedance(self) -> ComplexArray:
        return np.asarray(OHMS * (self.z - 1j * special.y0(BETA * self.problem.radius)))

    @cached_property
    def _matched(self) -> ComplexArray:
        """The impedance at the matched angle, or NaN unless its resistance has a right digit."""
        resolved = self.z[:, -1:].real > 10 * self.error[:, -1:]
        return np.where(resolved, self.impedance[:, -1:], complex(np.nan, np.nan))

    @property
    def reflection(self) -> ComplexArray:
        with np.errstate(invalid="ignore"):
            return (self.impedance - self._matched) / (self.impedance + self._matched.conj())

    @property
    def gain(self) -> RealArray:
        delivered = 4 * OHMS * self._matched.real / squared(self.impedance + self._matched.conj())
        return squared(self.scan_pattern) * delivered


@dataclass
class WaveSolution(PeriodicSolution):
    """A plane wave on the screen."""

    grazing: ComplexArray
    """(angles, 2): the grazing unknowns."""

    @classmethod
    def solve(
        cls, problem: Problem, scan: Scan, mesh: Mesh, scan_accuracy: float
    ) -> "WaveSolution":
        groove, face = problem.groove, Face(problem.groove, mesh)
        values = PeriodicScreen(face).plane_wave(scan).swapaxes(0, 1)
        grazing = values[0, :, -2:]
        size = (1 + groove.face_length + 0.2 / groove.d) * (1 + np.abs(grazing).sum(axis=1))
        return cls(problem, face, scan, values[..., :-2], accuracy.ROUNDING * size[None], grazing)

    @cached_property
    def checked(self) -> ComplexArray:
        return np.concatenate([self._probes() * (2 / (BETA * self.scan.d)), self.amplitude], -1)

    @cached_property
    def amplitude(self) -> ComplexArray:
        """R_k = 2 f_k / (beta d gamma_k), where f_k and gamma_k vanish together at an anomaly."""
        sine, gamma, visible = self._orders
        scale = 2 / (BETA * self.scan.d)
        amplitude = scale * self._screen_orders() / np.maximum(gamma, NEAR_GRAZING)
        angle, order = np.nonzero(visible & (gamma < NEAR_GRAZING))
        s, g = sine[angle, order, None], gamma[angle, order, None]
        excess = []  # (the order's wave - the grazing wave) / gamma, on each face
        for x in (-self.face.nodes.real, self.face.nodes.real):
            path = 1j * BETA * (self.face.nodes.imag - np.sign(s) * x * g / (1 + np.abs(s)))
            wave = np.exp(1j * BETA * np.sign(s) * x) * path * exprel(g * path)
            excess.append(self.face.integrate(wave))
        rest = self.coefficients[0, angle] * np.concatenate([excess[0][:, ::-1], excess[1]], axis=1)
        grazing = self.grazing[angle, (s[:, 0] > 0).astype(int)] / np.sqrt((1 + abs(s[:, 0])) / 2)
        amplitude[0, angle, order] = grazing + scale * rest.sum(axis=1)
        return np.asarray(amplitude)

    @cached_property
    def efficiency(self) -> RealArray:
        return squared(self.amplitude) * self._orders[1] / self.scan.cosine[:, None]

    @property
    def power_balance(self) -> RealArray:
        return np.asarray(np.abs(1 - self.efficiency.sum(axis=-1)))


def solve_infinite(problem: Problem) -> Iterator[tuple[Array, PeriodicSolution]]:
    """Solutions with their errors, each for the heights whose indices come with it."""
    groove, grading = problem.groove, endless_grading(problem.groove.psi)
    if problem.b is None:
        breaks = panel_breaks(groove, grading, singular_points(groove, np.empty(0)))
        yield np.array([0]), _with_error(WaveSolution, problem, breaks)
        return
    for heights, breaks in height_groups(groove, grading, problem.b):
        yield heights, _with_error(ArraySolution, replace(problem, b=problem.b[heights]), breaks)


def _with_error(
    kind: type[ArraySolution] | type[WaveSolution], problem: Problem, breaks: tuple[float, ...]
) -> PeriodicSolution:
    groove, grading = problem.groove, endless_grading(problem.groove.psi)
    highest = MOST_UNKNOWNS // (2 * (len(breaks) - 1))
    matched = [] if problem.b is None else [problem.match_phi0]
    scan = Scan(groove.d, np.append(problem.phi0, matched))

    def solve(order: int, target: float) -> PeriodicSolution:
        return kind.solve(problem, scan, Mesh(grading, breaks, order), target)

    solution: PeriodicSolution
    if problem.Q is None:
        first, tolerance = first_order(groove, problem.tolerance), problem.tolerance
        solution, other = accuracy.refine(
            # The first solve only checks the second, so its scan may be rougher.
            lambda order: solve(order, tolerance / (2 if order == first else 10)),
            lambda fine, coarse: fine.distance(coarse) + np.minimum(fine.error, 0.9 * tolerance),
            order=first,
            highest=highest,
            tolerance=tolerance,
        )
    else:
        solution = kind.solve(problem, scan, pulses(problem.Q), PULSE_ACCURACY)
        other = accuracy.reference_for_pulses(
            solve, solution.distance, groove=groove, Q=problem.Q, highest=highest
        )
    solution.error = solution.error + solution.distance(other)
    return solution
