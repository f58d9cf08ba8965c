"""The periodic screen's response u to a dipole's evanescent harmonics.

u is even in the lag c from groove to groove, and analytic in log x within pi/2 of the real axis,
where x^2 = sin^2(pi c) + sinh^2(tau d / 2). Less its decay, it is as smooth in log tau. So a few
lags at a few tau give all. Lengths are in periods, and arrays lead with the lines.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..._model.groove import Groove
from ..._numerics import chebyshev
from ..._numerics.arrays import ComplexArray, RealArray, real_product
from ..kernels import Evanescent
from ..periodic.floquet import SIDES, wrap
from ..periodic.line_currents import blocks, with_portions
from ..periodic.system import PeriodicArray
from ..wire.precision import Precision, panel_share, points_in_log


@dataclass(frozen=True)
class DecayingLines:
    groove: Groove
    tau: RealArray
    """(lines,)"""
    b: RealArray
    """(lines, heights)"""
    strength: RealArray
    """(lines, heights): roughly, of each line's part in an impedance."""
    precision: Precision

    def u(self, cycles: RealArray) -> ComplexArray:
        """At lags of shape (lines, angles): (lines, heights, angles)."""
        cycles, floor = np.abs(wrap(cycles)), math.sinh(min(self.tau.min(), 60) / 2) ** 2
        span = math.log1p(1 / floor)  # of log x^2
        # Each step adds a lag, or two steps could agree on the same wrong value.
        count = math.ceil(self.precision.decay / math.asinh(2 * math.pi / span))
        count = max(2, count) + self.precision.step
        if count >= cycles.shape[1] and not self._fewer():
            return self._solved(cycles)
        nodes, transform = chebyshev.roots(count)
        lags = np.arcsin(np.sqrt(floor * np.expm1(span * (nodes + 1) / 2))) / np.pi
        position = 2 * np.log1p(np.sin(np.pi * cycles) ** 2 / floor) / span - 1
        weights = chebyshev.lagrange(position, transform)[:, None]
        return real_product(weights, self._at(lags)[..., None])[..., 0]

    def _fewer(self) -> int:
        """The values of tau that usually stand for all lines, or 0 if they are not worth having."""
        digits = max(1.0, self.precision.digits + math.log10(self.strength.max()))
        spread = math.log(self.tau.max() / self.tau.min())
        count = math.ceil(points_in_log(spread, digits))
        shared = spread > 0 and (self.b == self.b[0]).all()
        return count if shared and 2 * count < len(self.tau) else 0

    def _at(self, lags: RealArray) -> ComplexArray:
        """`u`, for lags that all lines share."""
        count = self._fewer()
        while 0 < count < len(self.tau):
            values, error = self._interpolated(lags, count)
            if error <= self.precision.accuracy:
                return values
            count = math.ceil(1.5 * count)
        return self._solved(np.broadcast_to(lags, (len(self.tau), len(lags))))

    def _interpolated(self, lags: RealArray, count: int) -> tuple[ComplexArray, float]:
        """From so many values of tau, with the effect of the series' last terms."""
        (nodes, transform), logs = chebyshev.extremes(count), np.log(self.tau)
        start, span = logs.min(), np.ptp(logs)
        tau, b = np.exp(start + span * (nodes + 1) / 2), self.b[:1].repeat(count, axis=0)
        nearest = np.abs(np.log(tau)[:, None] - logs).argmin(axis=1)
        few = DecayingLines(self.groove, tau, b, self.strength[nearest], self.precision)
        # The nearest height sets the range of tau. The others' u is negligible at its end.
        apart = min(1.0, 2 * float(self.groove.clearance(b[0]).min()))
        values = few._solved(np.broadcast_to(lags, (count, len(lags)))).reshape(count, -1)
        values *= np.exp(apart * tau)[:, None]
        weights = chebyshev.lagrange(2 * (logs - start) / span - 1, transform)
        spread = real_product(weights * np.exp(-apart * self.tau)[:, None], values)
        error = np.abs(transform[-2:] @ values).max() * self.strength.max()
        return spread.reshape(*self.b.shape, len(lags)), float(error)

    def _solved(self, cycles: RealArray) -> ComplexArray:
        precision, u = self.precision, np.empty((*self.b.shape, cycles.shape[1]), complex)
        damping = self.tau[:, None] * self.groove.clearance(self.b)
        share = panel_share(damping[self.strength > precision.accuracy].max(initial=0))
        for block, step in with_portions(
            blocks(self.groove, Evanescent(self.tau), self.b, 0, share)
        ):
            place = np.ix_(block.batch, block.heights)
            first = block.first_order(precision.first(self.strength[place].max()))
            with step:
                array = PeriodicArray(block.cell(precision.order(first)), block.b)
                values = array.solve(np.arange(len(block.b)), cycles[block.batch, :, None] * SIDES)
            u[place] = values[..., -1].swapaxes(1, 2)
        return u
