"""Line currents over the periodic screen: the paper's problem, and its results."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from scipy import special

from ..._model.constants import BETA, OHMS
from ..._numerics.arrays import Array, ComplexArray, RealArray, squared
from ..._numerics.quadrature import gauss
from .. import accuracy
from ..cost import Cost
from ..kernels import Propagating
from ..periodic.cell import Cell
from ..periodic.field import array_field
from ..periodic.floquet import Scan, cosine
from ..periodic.line_currents import SharedMesh, WireResponse, blocks
from .lines import (
    FieldSolver,
    LineProblem,
    PeriodicSolution,
    periodic_field_solver,
    solved_blocks,
)
from .periodic_cost import PeriodicCosts
from .problem import ResultBlock, WiredProblem


@dataclass(frozen=True)
class PeriodicLines(WiredProblem, LineProblem):
    match_phi0: float
    pattern_angles: RealArray
    orders: Array

    @property
    def angles(self) -> RealArray:
        """phi0, then the matched angle if a result needs it."""
        matched = {"gain", "reflection"} & {*self.wanted}
        return np.append(self.phi0, [self.match_phi0] if matched else [])

    def responses(self, possible: Array) -> Iterator[ResultBlock]:
        batch, heights, b = self.solvable_heights(possible)
        meshes = blocks(self.groove, Propagating(BETA * self.d[batch]), b, self.Q or 0)
        for block, solution in solved_blocks(self, meshes, partial(self.solve, batch)):
            yield (batch[block.batch], heights[block.heights]), solution.result

    def solve(self, batch: Array, block: SharedMesh, cell: Cell, target: float) -> "LineSolution":
        d, radius = self.d[batch[block.batch]], self.radius[batch[block.batch]]
        wires = WireResponse.solve(cell, block.b, Scan.at_angles(d, self.angles), target)
        extent = 1 + d[:, None] * (cell.groove.extent + block.b)
        rounding = accuracy.ROUNDING * extent[..., None] * (1 + np.abs(1 + wires.u))
        error = wires.scanned.error[:, None] + rounding
        return LineSolution(self, cell, d, error, radius, wires)

    def field_solver(self, positions: ComplexArray) -> FieldSolver:
        b = self.b[:1, :1] / self.d[0]
        return periodic_field_solver(self, b, partial(array_field, b=b.item()), positions)

    def cost(self, entry: int) -> Cost:
        by_order = {"amplitude", "efficiency", "power_balance"} & {*self.wanted}
        costs = PeriodicCosts(self.groove.scaled(self.d[entry]), self.tolerance, self.Q)
        return costs.line_cost(self.b[entry], len(self.orders) if by_order else 1)


@dataclass
class LineSolution(PeriodicSolution):
    problem: PeriodicLines
    radius: RealArray
    wires: WireResponse

    def result(self, name: str) -> Array:
        """Less the matched angle."""
        return np.asarray(getattr(self, name)[:, :, : len(self.problem.phi0)])

    def current_at(self, t: RealArray) -> ComplexArray:
        scanned = self.wires.scanned
        densities = scanned.values[..., :-1] / self.d[:, None, None, None]
        return scanned.spread(self.cell.current(densities, t))

    @cached_property
    def checked(self) -> ComplexArray:
        scanned = self.wires.scanned
        at_nodes = [self.wires.pattern_at_nodes(self.probes), scanned.values[..., -1:]]
        return scanned.spread(np.concatenate(at_nodes, axis=-1))

    @property
    def element_pattern(self) -> ComplexArray:
        return self.wires.pattern(np.radians(self.problem.pattern_angles))

    @cached_property
    def scan_pattern(self) -> ComplexArray:
        sine = self.wires.scan.sine[..., None]
        return self.wires.pattern_towards(sine, cosine(self.problem.angles)[:, None])[..., 0]

    @cached_property
    def _orders(self) -> tuple[ComplexArray, RealArray, RealArray]:
        return self.wires.orders(self.problem.orders)

    @property
    def amplitude(self) -> ComplexArray:
        return self._orders[0]

    @property
    def _noise(self) -> RealArray:
        """The size below which a far field cannot be told from none. A coarse Q has a large
        error, yet its own numbers are exact, so the error counts only up to a point."""
        return np.minimum(3 * self.error, 1e-4)

    @property
    def efficiency(self) -> RealArray:
        amplitude, powers, gamma = self._orders
        seen = (np.abs(amplitude) > self._noise[..., None] * gamma[:, None]) & (gamma[:, None] > 0)
        total = np.where(seen.any(axis=-1), powers.sum(axis=-1), np.inf)
        return np.asarray(powers / total[..., None])

    @property
    def power_balance(self) -> RealArray:
        return np.asarray(np.abs(1 + self.wires.u.real - self._orders[1].sum(axis=-1)))

    @property
    def directivity(self) -> RealArray:
        groove = self.cell.groove
        height = max(groove.top, self.wires.b.max()) - groove.bottom
        width = self.cell.band.highest * math.hypot(1, height)
        nodes, weights = gauss(math.ceil(0.8 * width + 4 * width ** (1 / 3)) + 10)
        mean = self.wires.pattern(nodes * np.pi / 2).view(float) ** 2 @ weights.repeat(2) / 2
        return np.asarray(
            2 * squared(self.scan_pattern) / np.where(mean > self._noise**2, mean, np.nan)
        )

    @cached_property
    def impedance(self) -> ComplexArray:
        own = 1 - 1j * special.y0(BETA * self.radius)
        return np.asarray(OHMS * (self.wires.u + own[:, None, None]))

    @cached_property
    def _matched(self) -> ComplexArray:
        """The impedance at the matched angle, or NaN unless its resistance has a right digit."""
        resolved = 1 + self.wires.u[..., -1:].real > 10 * self.error[..., -1:]
        return np.where(resolved, self.impedance[..., -1:], complex(np.nan, np.nan))

    @property
    def reflection(self) -> ComplexArray:
        with np.errstate(invalid="ignore"):
            return (self.impedance - self._matched) / (self.impedance + self._matched.conj())

    @property
    def gain(self) -> RealArray:
        delivered = 4 * OHMS * self._matched.real / squared(self.impedance + self._matched.conj())
        return squared(self.scan_pattern) * delivered
