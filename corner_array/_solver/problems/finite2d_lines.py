"""Line currents before a 2D finite reflector, solved to a tolerance or in the paper's scheme."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from scipy import special

from ..._model.constants import BETA, OHMS
from ..._numerics import progress
from ..._numerics.arrays import Array, ComplexArray, RealArray, phases, spans, squared
from .. import accuracy
from ..beam import BEAM_FIGURES, Beam, sampled
from ..cost import BATCH, NOTHING, PRODUCT_SECONDS, Cost, Stage
from ..finite2d.cost import SolveCost
from ..finite2d.embedded import (
    KERNEL,
    PATTERN_DECAY,
    Drive,
    Embedded,
    family_of,
    least_unknowns,
    solve_seconds,
    solve_with_check,
    usual_reflectors,
)
from ..finite2d.family import most_unknowns
from ..finite2d.field import total_field
from ..finite2d.responses import responses, unknowns
from ..finite2d.system import BLOCK, MeshedReflector
from ..pieces import LONG_SECONDS
from .lines import FieldSolver, LineProblem
from .problem import LimitCheck, ResultBlock, Status, WiredProblem

MOST_SIZE = 2048**2
"""Of cells^2 d, in wavelengths. The wires' patterns grow as this, and then take about 4 GB."""


@dataclass(frozen=True)
class Finite2dLines(WiredProblem, LineProblem):
    port_weights: ComplexArray
    """(cells, 1)"""
    pattern_angles: RealArray

    @property
    def weights(self) -> tuple[complex, ...]:
        """One for each groove."""
        return tuple(self.port_weights[:, 0].tolist())

    @property
    def has_neighbours(self) -> bool:
        return len(self.weights) > 1

    @property
    def least_unknowns(self) -> int:
        if self.Q:
            return 2 * self.Q * len(self.weights)
        return least_unknowns(self.groove.scaled(float(self.d.min())), len(self.weights))

    @property
    def most_unknowns(self) -> int:
        return most_unknowns(len(self.weights))

    def limit_checks(self) -> list[LimitCheck]:
        cells = len(self.weights)
        most = MOST_SIZE / cells**2
        limit = f"wavelengths, over the limit of {most:.3g} for {cells:,} cells"
        return [
            *super().limit_checks(),
            LimitCheck("d", "d", self.d, 0, most, limit, "Take fewer cells."),
        ]

    def responses(self, possible: Array) -> Iterator[ResultBlock]:
        """For each geometry that fits the limit on unknowns."""
        points = accuracy.checked_points(self.current_points) if self.checks_current else ()
        drive = Drive(self.weights, tuple(points))
        for (entry, height), step in progress.equally(np.argwhere(possible)):
            groove, b = (
                self.groove.scaled(float(self.d[entry])),
                float(self.b[entry, height]),
            )
            try:
                with step:
                    pair = solve_with_check(groove, b, drive, self.Q, self.tolerance)
            except accuracy.TooManyUnknownsError:
                continue
            solution = Finite2dSolution(self, drive, float(self.radius[entry]), *pair)
            yield (np.array([entry]), np.array([height])), solution.result

    def field_solver(self, positions: ComplexArray) -> FieldSolver:
        family = family_of(self.groove.scaled(float(self.d[0])), self.b[0, 0], len(self.weights))
        field = partial(self._field, positions)
        return FieldSolver(
            lambda order: field(family.graded(order)),
            lambda Q: field(family.pulses(Q)),
            family.first_order,
            family.highest_order,
        )

    def _field(self, positions: ComplexArray, reflector: MeshedReflector) -> ComplexArray:
        b, currents = self.b[0, 0], Drive(self.weights).currents(reflector, self.phi0[:1]).T
        (solved,) = responses(reflector, KERNEL, b, 0)
        found = unknowns(reflector, solved.interior, currents)
        return total_field(reflector, KERNEL, b, currents[:, 0], found[0, :, 0], positions)

    @property
    def _further_meshes(self) -> list[float]:
        """The chance of each, after the usual two. Beside a bend the current converges slowly."""
        if self.Q:
            return []
        slow = self.checks_current and len(self.groove.corners) > 2
        return [1.0] * (slow * max(0, round(-np.log10(self.tolerance)) - 6)) + [0.6]

    def cost(self, entry: int) -> Cost:
        usable = self.b[entry, self.screened()[entry] == Status.GOOD]
        b, cells = float(usable[-1]), len(self.weights)
        family = family_of(self.groove.scaled(float(self.d[entry])), b, cells)
        try:
            reflectors = usual_reflectors(family, Drive(self.weights), self.Q, self.tolerance)
        except accuracy.TooManyUnknownsError:
            return NOTHING
        terms = reflectors[0].pattern_terms(BETA, b, PATTERN_DECAY)
        solve = 5e-3 + 1.2e-6 * cells * terms + sum(solve_seconds(one, b) for one in reflectors)
        order, highest = reflectors[-1].end.faces[0].mesh.order, family.highest_order
        for chance in self._further_meshes:
            if (order := accuracy.finer(order)) <= min(highest, accuracy.HIGHEST_ORDER):
                reflectors.append(family.graded(order))
                solve += chance * solve_seconds(reflectors[-1], b)
        finest = SolveCost.of(max(reflectors, key=lambda reflector: reflector.size), b)
        size, solve = finest.size, solve * (1.3 if finest.is_dense else 1)
        case = (size * 5000 + cells * (3 * cells + 2 * terms) + terms * 9000) * PRODUCT_SECONDS
        return Cost(
            (
                Stage(solve, (*BATCH, "b"), in_pieces=solve > 2 * LONG_SECONDS),
                Stage(case, (*BATCH, "b", "phi0")),
                Stage(0.0, ("phi0",), held=12 * (3 * size + 64 * terms + 300 * cells)),
            ),
            working=finest.bytes(1, terms),
            kept=True,
        )


@dataclass
class Finite2dSolution:
    """The results for one geometry. They lead with the axis of angles, if they depend on it."""

    problem: Finite2dLines
    drive: Drive
    radius: float
    embedded: Embedded
    other: Embedded | None

    def result(self, name: str) -> Array:
        if name in BEAM_FIGURES:
            return np.where(self._seen, getattr(self._beam, name), np.nan)
        return np.asarray(getattr(self, name))

    @property
    def unknowns(self) -> int:
        return self.embedded.reflector.size

    @cached_property
    def _currents(self) -> ComplexArray:
        return self.drive.currents(self.embedded.reflector, self.problem.phi0)

    @cached_property
    def _harmonics(self) -> ComplexArray:
        return self._currents @ self.embedded.harmonics

    @cached_property
    def _beam(self) -> Beam:
        error = np.fmin(self.error, self.problem.tolerance)
        return Beam.of_series(self._harmonics, self.problem.phi0, error)

    @property
    def weight(self) -> ComplexArray:
        return np.array(self.drive.weights, complex)

    def _waves(self, phi: RealArray) -> ComplexArray:
        return phases(np.radians(phi), self._harmonics.shape[1])

    def _active(self, z: ComplexArray) -> ComplexArray:
        """Sum of z_mn I_n / I_m, or NaN for a wire that is not driven."""
        with np.errstate(invalid="ignore"):
            return self._currents @ z.T / np.where(self._currents == 0, np.nan, self._currents)

    @cached_property
    def error(self) -> RealArray:
        if self.other is None:
            return np.full(len(self.problem.phi0), np.inf)
        pattern = sampled(self._currents @ (self.embedded.harmonics - self.other.harmonics))
        z = self.embedded.z - self.other.z
        active = np.nanmax(np.abs(self._active(z)), axis=1)
        difference = np.maximum(np.abs(pattern).max(axis=1), np.maximum(active, np.abs(z).max()))
        size = np.abs(self._currents[0]).sum() * (1 + self._harmonics.shape[1] / 50)
        moved = self.drive.current_difference(self.embedded, self.other, self.problem.phi0)
        missed = np.where(moved > self.problem.tolerance, moved, 0)
        return np.asarray(np.maximum(difference + accuracy.ROUNDING * size, missed))

    @property
    def pattern(self) -> ComplexArray:
        phi = self.problem.pattern_angles
        parts = spans(len(phi), BLOCK // self._harmonics.shape[1])
        return np.concatenate([self._harmonics @ self._waves(phi[s]).T for s in parts], axis=1)

    @cached_property
    def _radiated(self) -> RealArray:
        """The mean of |pattern|^2 over the circle, by Parseval."""
        return np.asarray(squared(self._harmonics).sum(axis=1))

    @property
    def _seen(self) -> Array:
        """Whether the far field can be told from none."""
        return self._radiated > np.minimum(3 * self.error, 1e-4) ** 2

    @property
    def directivity(self) -> RealArray:
        beam = (self._harmonics * self._waves(self.problem.phi0)).sum(axis=1)
        return squared(beam) / np.where(self._seen, self._radiated, np.nan)

    @property
    def power_balance(self) -> RealArray:
        fed = (self._currents.conj() * (self._currents @ self.embedded.z.T)).sum(axis=1).real
        return np.asarray(np.abs(fed - self._radiated) / squared(self._currents[0]).sum())

    @property
    def impedance_matrix(self) -> ComplexArray:
        own = -1j * special.y0(BETA * self.radius) * np.eye(self.embedded.reflector.cells)
        return np.asarray(OHMS * (self.embedded.z + own))

    @property
    def impedance(self) -> ComplexArray:
        return self._active(self.impedance_matrix)

    @property
    def current(self) -> ComplexArray:
        return self.embedded.current(self._currents, self.problem.current_points)
