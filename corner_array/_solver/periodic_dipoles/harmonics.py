"""The periodic screen's response to the harmonics of a column of dipoles.

Harmonic w is a row of line currents at the wavenumber beta kappa, where kappa^2 = 1 - w^2. Each
distinct one is a *line*, and all lines of a kind are solved as one batch. Arrays lead with the
axes (lines, heights, angles).
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from ..._model.constants import BETA
from ..._model.groove import Groove
from ..._numerics import progress
from ..._numerics.arrays import Array, ComplexArray, RealArray, equal_rows
from ..kernels import Propagating
from ..periodic.floquet import Scan, cosine
from ..periodic.line_currents import WireResponse, blocks, with_portions
from ..wire.precision import Precision
from .evanescent import DecayingLines

LEAST_KAPPA = 1e-6
"""A harmonic adds kappa^2 log kappa, so one that is nearer to 0 can stand here."""

FAMILY = 24
"""With this many lines, interpolating between them saves more than a set-up of their own costs."""


@dataclass(frozen=True)
class Lines:
    groove: Groove
    d: RealArray
    kappa2: RealArray
    lean: RealArray
    """cos e0. These three have the shape (lines,)."""
    b: RealArray
    """(lines, heights), in periods."""
    path: RealArray
    """(lines, heights): as `DipoleProblem.path`."""
    phi0: RealArray


class ScreenResponse:
    def __init__(self, lines: Lines, precision: Precision) -> None:
        self.lines, self._precision = lines, precision
        shape = (*lines.b.shape, len(lines.phi0))
        self.u = np.empty(shape, complex)
        """U at a wire from everything else."""
        self.unknowns = np.zeros(shape[:2], int)
        self._waves: list[tuple[Array, Array, WireResponse]] = []
        self._kappa = np.sqrt(np.maximum(np.abs(lines.kappa2), LEAST_KAPPA**2))
        self._cycles = np.outer(lines.d * lines.lean, special.sindg(lines.phi0))
        self._strength = np.minimum(1, 10 * self._kappa)
        """Roughly, of each line's part in an impedance."""
        families = list(self._families())
        waves = [lines.kappa2[rows[0]] > 0 for rows in families]
        weights = [len(rows) if wave else 1 for rows, wave in zip(families, waves, strict=True)]
        for rows, wave, step in zip(families, waves, progress.portions(weights), strict=True):
            with step:
                (self._propagating if wave else self._evanescent)(rows)

    def _families(self) -> Iterator[Array]:
        """Lines that are solved together. Many of one screen are best interpolated apart."""
        lines = self.lines
        for kind in (lines.kappa2 > 0, lines.kappa2 <= 0):
            if len(rows := np.flatnonzero(kind)):
                screens = [rows[part] for part in equal_rows(lines.b[rows])]
                yield from (part for part in screens if len(part) >= FAMILY)
                if rest := [part for part in screens if len(part) < FAMILY]:
                    yield np.concatenate(rest)

    def _propagating(self, some: Array) -> None:
        lines, precision, widths = self.lines, self._precision, self._kappa * self.lines.d
        meshes = blocks(lines.groove, Propagating(BETA * widths[some]), lines.b[some])
        for block, step in with_portions(meshes):
            rows = some[block.batch]
            first = block.first_order(precision.first(self._strength[rows].max()))
            cell = block.cell(precision.order(first))
            scan = Scan.at_phases(widths[rows], self._cycles[rows])
            with step:
                wires = WireResponse.solve(cell, block.b, scan, precision.accuracy / 2)
            self._waves.append((rows, block.heights, wires))
            self.unknowns[np.ix_(rows, block.heights)] = 2 * cell.size
            self.u[np.ix_(rows, block.heights)] = wires.u

    def _evanescent(self, rows: Array) -> None:
        lines, precision, tau = self.lines, self._precision, BETA * self._kappa[rows]
        damping = np.minimum(tau[:, None] * lines.path[rows], precision.decay + 1)
        strength = self._strength[rows, None] * np.exp(-damping)
        decaying = DecayingLines(
            lines.groove, tau * lines.d[rows], lines.b[rows], strength, precision
        )
        self.u[rows] = decaying.u(self._cycles[rows])

    @cached_property
    def beam(self) -> ComplexArray:
        """f_c, for the lines with kappa = cos e0. It is meaningless for others."""
        values, phi0 = np.zeros(self.u.shape, complex), self.lines.phi0[:, None]
        for rows, heights, wires in self._waves:
            if (self._kappa[rows] == self.lines.lean[rows]).any():
                pattern = wires.pattern_towards(special.sindg(phi0), cosine(phi0))
                values[np.ix_(rows, heights)] = pattern[..., 0]
        return values

    def powers(self, orders: Array) -> RealArray:
        """|f_k|^2 / (beta kappa d gamma_k) along the last axis, 0 unless the order propagates."""
        values = np.zeros((*self.u.shape, len(orders)))
        for rows, heights, wires in self._waves:
            values[np.ix_(rows, heights)] = wires.orders(orders)[1]
        return values
