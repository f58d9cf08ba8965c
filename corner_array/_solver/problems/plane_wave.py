"""A plane wave on the periodic screen, and its results."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ..._model.constants import BETA
from ..._numerics.arrays import Array, ComplexArray, RealArray, exprel, squared, turn
from .. import accuracy
from ..cost import Cost
from ..kernels import Propagating
from ..periodic.cell import Cell
from ..periodic.field import wave_field
from ..periodic.floquet import Scan, cosine
from ..periodic.system import PeriodicScreen
from ..periodic.wires import blocks
from .lines import (
    FieldSolver,
    LineProblem,
    PeriodicSolution,
    periodic_field_solver,
    with_error,
)
from .periodic_cost import PeriodicCosts
from .problem import ResultBlock

NEAR_GRAZING = 0.1
"""Below this gamma, a reflected amplitude comes from the grazing unknown and not as f / gamma."""


@dataclass(frozen=True)
class PlaneWave(LineProblem):
    orders: Array

    @property
    def shape(self) -> tuple[int, ...]:
        return (len(self.d),)

    def responses(self, possible: Array) -> Iterator[ResultBlock]:
        batch = np.flatnonzero(possible)
        kernel, no_wires = Propagating(BETA * self.d[batch]), np.empty((len(batch), 0))
        for block in blocks(self.groove, kernel, no_wires, self.Q or 0):
            solution = with_error(self, block, partial(self.solve, batch[block.batch]))
            yield (batch[block.batch],), solution.result

    def solve(self, batch: Array, cell: Cell, _target: float) -> "WaveSolution":
        d = self.d[batch]
        scan = Scan.at_angles(d, self.phi0)
        values = PeriodicScreen(cell).plane_wave(scan.detuning, scan.sine[0], cosine(self.phi0))
        extent = 1 + d * cell.groove.extent + 0.2 / d
        size = extent[:, None] * (1 + np.abs(values[..., -2:]).sum(axis=-1))
        error = accuracy.ROUNDING * size[:, None]
        return WaveSolution(self, cell, d, error, scan, values[..., :-2], values[..., -2:])

    def field_solver(self, positions: ComplexArray) -> FieldSolver:
        field = partial(wave_field, cosine=cosine(self.phi0))
        return periodic_field_solver(self, np.empty((1, 0)), field, positions)

    def cost(self, entry: int) -> Cost:
        costs = PeriodicCosts(self.groove.scaled(self.d[entry]), self.tolerance, self.Q)
        return costs.plane_wave_cost(len(self.orders))


@dataclass
class WaveSolution(PeriodicSolution):
    problem: PlaneWave
    scan: Scan
    coefficients: ComplexArray
    """(members, angles, unknowns)"""
    grazing: ComplexArray
    """(members, angles, 2): the grazing unknowns."""

    def result(self, name: str) -> Array:
        return np.asarray(getattr(self, name)[:, 0])

    def linear(self, function: Callable[[ComplexArray], ComplexArray]) -> ComplexArray:
        return function(self.coefficients[:, None])

    @cached_property
    def checked(self) -> ComplexArray:
        k, phi = self.cell.band.wavenumbers[:, None], self.probes
        waves = self.cell.groove_waves(k * np.sin(phi), k * np.cos(phi))
        far = self.coefficients @ waves.swapaxes(1, 2) * (2 / k[..., None])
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
        k, nodes = self.cell.band.wavenumbers[:, None, None], self.cell.nodes
        waves = self.cell.groove_waves(k * sine * visible, k * gamma)
        far = np.einsum("mai,madi->mad", self.coefficients, waves) * visible
        amplitude = 2 / k * far / np.maximum(gamma, NEAR_GRAZING)

        entry, angle, _ = low = np.nonzero(visible & (gamma < NEAR_GRAZING))
        s, g, k = sine[low][:, None], gamma[low][:, None], k[entry, 0]
        excess = []  # (the order's wave - the grazing wave) / gamma, on each half
        for x in (-nodes.real, nodes.real):
            path = 1j * k * (nodes.imag - np.sign(s) * x * g / (1 + np.abs(s)))
            excess.append(self.cell.integrate(turn(k * np.sign(s) * x) * path * exprel(g * path)))
        rest = self.coefficients[entry, angle] * np.hstack([excess[0][:, ::-1], excess[1]])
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
