"""A plane wave on the periodic screen, and its results."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ..._model.constants import BETA
from ..._numerics import progress
from ..._numerics.arrays import Array, ComplexArray, RealArray, exprel, squared, turn
from .. import accuracy
from ..basis.corners import transverse_crowding
from ..basis.sampling import sampled_current
from ..cost import Cost
from ..kernels import Propagating
from ..periodic.cell import Cell
from ..periodic.field import te_field, tm_field
from ..periodic.floquet import Scan, cosine
from ..periodic.line_currents import SharedMesh, blocks
from ..periodic.system import FILL_SHARE, PeriodicScreen
from ..periodic.te_wave import TransverseCurrent, normal_waves, solve_te_wave
from .lines import (
    FieldSolver,
    LineProblem,
    PeriodicSolution,
    periodic_field_solver,
    solved_blocks,
)
from .periodic_cost import PeriodicCosts
from .problem import ResultBlock

NEAR_GRAZING = 0.1
"""Below this gamma, a reflected amplitude comes from the grazing unknown and not as f / gamma."""


@dataclass(frozen=True)
class PlaneWave(LineProblem):
    orders: Array
    polarization: str = "E"
    """The field that lies along the grooves: E (TM) or H (TE)."""

    @property
    def shape(self) -> tuple[int, ...]:
        return (len(self.d),)

    @property
    def crowding(self) -> float:
        return super().crowding if self.polarization == "E" else transverse_crowding(self.tolerance)

    @property
    def further_order(self) -> int:
        return super().further_order if self.polarization == "E" else 2

    def responses(self, possible: Array) -> Iterator[ResultBlock]:
        batch = np.flatnonzero(possible)
        kernel, no_wires = Propagating(BETA * self.d[batch]), np.empty((len(batch), 0))
        meshes = blocks(self.groove, kernel, no_wires, self.Q or 0, crowding=self.crowding)
        for block, solution in solved_blocks(self, meshes, partial(self.solve, batch)):
            yield (batch[block.batch],), solution.result

    def solve(self, batch: Array, block: SharedMesh, cell: Cell, _target: float) -> "WaveSolution":
        d = self.d[batch[block.batch]]
        scan = Scan.at_angles(d, self.phi0)
        wave = scan.detuning, scan.sine[0], cosine(self.phi0)
        rounding = accuracy.ROUNDING * (1 + d * cell.groove.extent + 0.2 / d)[:, None, None]
        if self.polarization == "E":
            screen = PeriodicScreen(cell)
            with progress.portion(FILL_SHARE, 1):
                densities, grazing = np.split(screen.plane_wave(*wave), [-2], axis=-1)
            error = rounding * (1 + np.abs(grazing).sum(axis=-1))[:, None]
            return TmSolution(self, cell, d, error, scan, densities, grazing)
        solved = solve_te_wave(cell, *wave)
        densities = sampled_current(solved.parts, solved.basis.currents.T)
        size = 1 + np.abs(solved.grazing).sum(axis=-1) + solved.sensitivity / 2
        error = rounding * size[:, None]
        return TeSolution(self, cell, d, error, scan, densities, solved.grazing, solved)

    def field_solver(self, positions: ComplexArray) -> FieldSolver:
        field = partial(
            tm_field if self.polarization == "E" else te_field, cosine=cosine(self.phi0)
        )
        return periodic_field_solver(self, np.empty((1, 0)), field, positions)

    def cost(self, entry: int) -> Cost:
        groove = self.groove.scaled(self.d[entry])
        costs = PeriodicCosts(groove, self.tolerance, self.Q, self.polarization == "H")
        return costs.plane_wave_cost(len(self.orders))


@dataclass
class WaveSolution(PeriodicSolution):
    problem: PlaneWave
    scan: Scan
    densities: ComplexArray
    """(batch, angles, the groove's densities)"""
    grazing: ComplexArray
    """(batch, angles, 2): the grazing unknowns."""

    @abstractmethod
    def _far(self, across: RealArray, up: RealArray) -> ComplexArray:
        """Each density's far field, along a last axis, for these wave vectors."""

    @abstractmethod
    def _sampled(self, values: ComplexArray, gradient: Callable[[], Array]) -> ComplexArray:
        """Each density's reaction with a field that is given at the groove's nodes."""

    @property
    def _probed(self) -> RealArray | float:
        """How much the current's far field counts in directions other than the orders'."""
        return 1.0

    def result(self, name: str) -> Array:
        return np.asarray(getattr(self, name)[:, 0])

    @cached_property
    def checked(self) -> ComplexArray:
        k, phi = self.cell.band.wavenumbers[:, None], self.probes
        waves = self._far(k * np.sin(phi), k * np.cos(phi))
        far = self.densities @ waves.swapaxes(1, 2) * (2 / k[..., None]) * self._probed
        return np.concatenate([far[:, None], self.amplitude], axis=-1)

    @cached_property
    def _orders(self) -> tuple[RealArray, RealArray, Array]:
        """s_k, the real part of gamma_k, and which orders propagate or graze."""
        sine, gamma = self.scan.orders(self.problem.orders)
        return sine, gamma.real, gamma.imag == 0

    @cached_property
    def amplitude(self) -> ComplexArray:
        """R_k = 2 f_k / (beta d gamma_k), where f_k and gamma_k vanish together at an anomaly."""
        sine, gamma, visible = self._orders
        k, nodes = self.cell.band.wavenumbers[:, None, None], self.cell.groove_nodes
        waves = self._far(k * sine * visible, k * gamma)
        far = np.einsum("mai,madi->mad", self.densities, waves) * visible
        amplitude = 2 / k * far / np.maximum(gamma, NEAR_GRAZING)

        entry, angle, _ = low = np.nonzero(visible & (gamma < NEAR_GRAZING))
        s, g, k = sine[low][:, None], gamma[low][:, None], k[entry, 0]
        lag = np.sign(s) * g / (1 + np.abs(s))
        path, wave = 1j * k * (nodes.imag - lag * nodes.real), turn(k * np.sign(s) * nodes.real)
        excess = wave * path * exprel(g * path)  # (the order's wave - the grazing wave) / gamma

        def gradient() -> ComplexArray:
            up = 1j * k * wave * np.exp(g * path)
            return np.array([1j * k * np.sign(s) * excess - lag * up, up])

        rest = self.densities[entry, angle] * self._sampled(excess, gradient)
        grazing = self.grazing[entry, angle, (s[:, 0] > 0).astype(int)]
        amplitude[low] = grazing / np.sqrt((1 + abs(s[:, 0])) / 2) + 2 / k[:, 0] * rest.sum(axis=1)
        return np.asarray(amplitude[:, None])

    @cached_property
    def efficiency(self) -> RealArray:
        share = self._orders[1] / cosine(self.problem.phi0)[:, None]
        return np.asarray(squared(self.amplitude) * share[:, None])

    @property
    def power_balance(self) -> RealArray:
        return np.asarray(np.abs(1 - self.efficiency.sum(axis=-1)))


@dataclass
class TmSolution(WaveSolution):
    """E along the grooves. The densities are line currents."""

    def _far(self, across: RealArray, up: RealArray) -> ComplexArray:
        return self.cell.groove_waves(across, up)

    def _sampled(self, values: ComplexArray, gradient: Callable[[], Array]) -> ComplexArray:
        return self.cell.groove_integrate(values)

    def current_at(self, t: RealArray) -> ComplexArray:
        return self.cell.current(self.densities[:, None] / self.d[:, None, None, None], t)


@dataclass
class TeSolution(WaveSolution):
    """H along the grooves. The densities are a double layer."""

    solved: TransverseCurrent

    @property
    def _probed(self) -> RealArray:
        """Beside an anomaly, a flat underside leaves open a current that has no field above."""
        return np.asarray(
            np.sqrt(np.minimum(100 * np.abs(self.scan.detuning).min(-1, keepdims=True), 1))
        )

    def _far(self, across: RealArray, up: RealArray) -> ComplexArray:
        return normal_waves(self.solved.basis, across, up)

    def _sampled(self, values: ComplexArray, gradient: Callable[[], Array]) -> ComplexArray:
        tangents, (across, up) = self.solved.basis.tangents, self.cell.groove_integrate(gradient())
        return np.asarray(up * tangents.real - across * tangents.imag)

    def current_at(self, t: RealArray) -> ComplexArray:
        """beta / 4 times the jump in H_z, which is 4j f. So both waves carry the same power."""
        solved = self.solved
        return 1j * BETA * solved.basis.current(solved.parts, solved.behind, t)[:, None]
