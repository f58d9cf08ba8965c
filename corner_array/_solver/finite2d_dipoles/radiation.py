"""The far field of driven dipoles and their reflector, as `ports.network.RadiatedField` has it.

    F(e, phi) = cos e J0(beta rho cos e) sum of I^(sin e) exp(j beta z_r sin e) P_c(phi)

over the ports, where P_c is groove c's pattern at kappa = cos e. Angles are in degrees.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from ..._model.constants import BETA
from ..._numerics.arrays import Array, ComplexArray, RealArray, phases, spans, squared, tiles, turn
from ..periodic.floquet import cosine
from ..wire.isolated import quarter_turns, round_wire, transforms
from .array import DipoleArray
from .harmonics import HarmonicRule
from .table import BranchTable, PatternTable

BLOCK = 1 << 19
"""Values held at a time."""


def _one_row(moments: ComplexArray) -> ComplexArray:
    return moments.reshape(len(moments), 1, -1, *moments.shape[3:])


@dataclass(frozen=True)
class Finite2dFarField:
    antenna: DipoleArray
    curve: BranchTable
    visible: HarmonicRule
    orders: Array
    moments: ComplexArray
    """(batch, rows of cases, columns of cases, cells, rows orders): mu."""

    @cached_property
    def _tabulated(self) -> tuple[PatternTable, ComplexArray]:
        """The patterns of a basis for all the cases' currents across the reflector, and mu in it.

        A few cases span far fewer dimensions than a wide reflector has grooves.
        """
        across = self.moments.swapaxes(3, 4)
        flat = across.reshape(-1, across.shape[-1])
        if len(flat) >= flat.shape[1]:
            return self.curve.driven(np.eye(flat.shape[1], dtype=complex)), self.moments
        basis, coordinates = np.linalg.qr(flat.T)
        return self.curve.driven(basis), coordinates.T.reshape(*across.shape[:4], -1).swapaxes(3, 4)

    def _factors(self, sine: RealArray, lean: RealArray) -> ComplexArray:
        """From mu to a groove's line current: (batch, elevations, rows orders)."""
        antenna, orders = self.antenna, self.orders
        count = int(orders[-1]) + 1
        shapes = transforms(BETA * antenna.length / 2 * sine, count)[..., orders]
        shapes *= (antenna.length * lean * round_wire(lean**2, antenna.radius))[..., None]
        rows = turn(BETA * sine[..., None] * antenna.z[:, None])
        factors = rows[..., None] * (shapes * quarter_turns(count)[orders])[:, :, None]
        return np.asarray(factors.reshape(*factors.shape[:2], -1))

    def _lines(self, moments: ComplexArray, sine: RealArray, lean: RealArray) -> ComplexArray:
        """Each groove's line current, at elevations of shape (batch or 1, rows, count):
        (batch, rows, count, columns, cells)."""
        batch, rows, columns, cells, terms = moments.shape
        factors = self._factors(sine.reshape(len(sine), -1), lean.reshape(len(lean), -1))
        flat = moments.reshape(batch, rows, -1, terms).swapaxes(2, 3)
        lines = factors.reshape(batch, rows, -1, terms) @ flat
        return np.asarray(lines.reshape(batch, rows, -1, columns, cells))

    def _rings(
        self,
        patterns: BranchTable | PatternTable,
        moments: ComplexArray,
        sine: RealArray,
        lean: RealArray,
    ) -> ComplexArray:
        """F as series in phi: (batch, rows, count, columns, terms)."""
        batch, rows, columns, cells, terms = moments.shape
        rings = np.empty((batch, rows, sine.shape[2], columns, self.curve.terms), complex)
        each = batch * (cells * (self.curve.terms + columns) + terms)
        for some, span in tiles(sine.shape[1:], max(1, BLOCK // each)):
            lines = self._lines(moments[:, some], sine[:, some, span], lean[:, some, span])
            series = patterns.series(self.antenna.k[..., None] * lean[:, some, span])
            rings[:, some, span] = lines @ series
        return rings

    def cones(self, elevations: RealArray) -> ComplexArray:
        """A few cones alone are not worth the patterns at every wavenumber."""
        known = "_tabulated" in vars(self)
        patterns, moments = self._tabulated if known else (self.curve, self.moments)
        rings = self._rings(patterns, moments, special.sindg(elevations), cosine(elevations))
        return rings.swapaxes(2, 3)[None]

    def meridians(self, phi: RealArray, elevations: RealArray) -> ComplexArray:
        table, moments = self._tabulated
        batch, rows, columns, cells, terms = moments.shape
        sine, lean = special.sindg(elevations), cosine(elevations)
        waves = phases(np.radians(phi).ravel(), self.curve.terms).T
        values = np.empty((batch, rows, *phi.shape, len(elevations)), complex)
        for span in spans(len(elevations), BLOCK // (batch * (rows * phi.size * cells + terms))):
            patterns = table.towards(self.antenna.k * lean[span], waves)
            lines = self._lines(_one_row(moments), sine[None, None, span], lean[None, None, span])
            values[..., span] = np.einsum(
                "merac,mecas->mrase",
                lines.reshape(batch, -1, rows, columns, cells),
                patterns.reshape(batch, -1, cells, *phi.shape),
            )
        return values[None]

    def mean_power(self) -> RealArray:
        table, moments = self._tabulated
        rule, moments = self.visible, _one_row(moments)
        total = np.zeros((len(moments), moments.shape[2]))
        signs = (1, -1) if self.antenna.rows > 1 else (1,)  # one row's F is even in e
        for span in spans(rule.w.shape[1], BLOCK // (total.size * self.curve.terms)):
            some = rule[span]
            for sign in signs:
                rings = self._rings(
                    table, moments, sign * some.w[:, None], np.sqrt(some.kappa2)[:, None]
                )
                total += (some.weights[:, None] @ squared(rings[:, 0]).sum(axis=-1))[:, 0]
        return total.reshape(self.moments.shape[:3]) / len(signs)
