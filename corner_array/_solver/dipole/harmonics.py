"""The endless screen's answer to the harmonics of a column of dipoles.

Harmonic w is a row of line currents at the wavenumber beta kappa, where kappa^2 = 1 - w^2. Each
distinct one is a *line*, and all lines of a kind are solved as one batch. Arrays lead with the
axes (lines, heights, angles).
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from .. import progress
from ..endless.floquet import SIDES, Scan, cosine, wrap
from ..endless.system import PeriodicArray
from ..endless.wires import Block, WireAnswer, blocks
from ..geometry import Groove
from ..kernels import Evanescent, Propagating
from ..numerics import chebyshev
from ..numerics.arrays import Array, ComplexArray, RealArray, real_product
from ..units import BETA
from .precision import Precision, panel_share

LEAST_KAPPA = 1e-6
"""A harmonic adds kappa^2 log kappa, so one that is nearer to 0 can stand here."""


@dataclass(frozen=True)
class Lines:
    psi: float
    d: RealArray
    kappa2: RealArray
    lean: RealArray
    """cos e0. These three have the shape (lines,)."""
    b: RealArray
    """(lines, heights), in periods."""
    path: RealArray
    """(lines, heights): as `DipoleProblem.path`."""
    phi0: RealArray


class ScreenAnswer:
    def __init__(self, lines: Lines, precision: Precision) -> None:
        self.lines, self._precision = lines, precision
        shape = (*lines.b.shape, len(lines.phi0))
        self.u = np.empty(shape, complex)
        """U at a wire from everything else."""
        self.unknowns = np.zeros(shape[:2], int)
        self._waves: list[tuple[Array, Array, WireAnswer]] = []
        self._kappa = np.sqrt(np.maximum(np.abs(lines.kappa2), LEAST_KAPPA**2))
        self._cycles = np.outer(lines.d * lines.lean, special.sindg(lines.phi0))
        done, wavenumbers = 0, BETA * self._kappa * lines.d

        for kind, solve in ((Propagating, self._propagating), (Evanescent, self._evanescent)):
            some = np.flatnonzero((lines.kappa2 > 0) == (kind is Propagating))
            if not len(some):
                continue
            damping = wavenumbers[some, None] * Groove(lines.psi, 1).clearance(lines.b[some])
            felt = BETA * self._kappa[some, None] * lines.path[some] < precision.decay
            share = panel_share(damping[felt].max(initial=0)) if kind is Evanescent else 1
            for block in blocks(lines.psi, kind(wavenumbers[some]), lines.b[some], share=share):
                rows = some[block.members]
                self.u[np.ix_(rows, block.heights)] = solve(rows, block)
                done += block.b.size
                progress.report(done / lines.b.size)

    def _strength(self, rows: Array) -> float:
        """Roughly, of these lines' part in an impedance."""
        return min(1.0, 10 * float(self._kappa[rows].max()))

    def _propagating(self, rows: Array, block: Block) -> ComplexArray:
        precision, strength = self._precision, self._strength(rows)
        face = block.face(precision.order(block.first_order(precision.first(strength))))
        scan = Scan.at_phases(self._kappa[rows] * self.lines.d[rows], self._cycles[rows])
        wires = WireAnswer.solve(face, block.b, scan, precision.accuracy / 2)
        self._waves.append((rows, block.heights, wires))
        self.unknowns[np.ix_(rows, block.heights)] = 2 * face.size
        return wires.u

    def _evanescent(self, rows: Array, block: Block) -> ComplexArray:
        """u is even in the lag c, and analytic in log x within pi/2 of the real axis, where
        x^2 = sin^2(pi c) + sinh^2(tau d / 2). So a few lags give all."""
        precision = self._precision
        damping = BETA * self._kappa[rows, None] * self.lines.path[np.ix_(rows, block.heights)]
        strength = self._strength(rows) * math.exp(-min(damping.min(), precision.decay))
        order = precision.order(block.first_order(precision.first(strength)))
        array = PeriodicArray(block.face(order), block.b)

        def solve(cycles: RealArray) -> ComplexArray:
            u = array.solve(np.arange(len(rows)), cycles[..., None] * SIDES)[..., -1]
            return u.swapaxes(1, 2)

        floor = np.sinh(np.minimum(block.kernel.wavenumbers[:, None], 60) / 2) ** 2
        span = np.log1p(1 / floor)  # of log x^2
        decay = max(1.0, precision.decay + math.log(strength) + 1)
        count = math.ceil(decay / math.asinh(2 * math.pi / span.max()))
        cycles = np.abs(wrap(self._cycles[rows]))
        if count >= cycles.shape[1]:
            return solve(cycles)
        nodes, transform = chebyshev.roots(count)
        values = solve(np.arcsin(np.sqrt(floor * np.expm1(span * (nodes + 1) / 2))) / np.pi)
        position = 2 * np.log1p(np.sin(np.pi * cycles) ** 2 / floor) / span - 1
        weights = chebyshev.lagrange(position, transform)[:, None]
        return real_product(weights, values[..., None])[..., 0]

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
