"""The dipoles over a strip as a network of ports.

With phi_k = j^k psi_k(beta w L / 2), the impedance between Legendre terms from everything else is

    B = column + (pi eta / 2) L^2 int kappa^2 J0^2 u_cc' conj(phi_k) phi_l exp(-j beta w dz) dw

for the grooves c and c', and dipoles whose centres are dz apart along them. Arrays lead with the
members of a band. Lengths are in wavelengths.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from .. import progress
from ..numerics.arrays import Array, ComplexArray, RealArray, spans
from ..tube.column import Column
from ..tube.lone import Response, quarter_turns, response, round_tube, transforms
from ..tube.precision import HIGHEST_STEP, Precision
from ..units import BETA, OHMS
from .antenna import Antenna
from .harmonics import Harmonics, evanescent_harmonics, visible_harmonics
from .radiation import Radiation
from .table import Curve, Table, table

BLOCK = 1 << 20
"""Values of the integrand that are held at a time."""


@dataclass(frozen=True)
class Network:
    """A `ports.network.Network`: currents for 1 V at each port in turn, the others shorted."""

    antenna: Antenna
    table: Table
    visible: Harmonics
    orders: Array
    capped: bool
    """Whether more orders were needed."""
    tubes: list[Response]
    admittance: ComplexArray
    """(members, ports, driven port)"""
    moments: ComplexArray
    """(members, ports orders, driven port): mu, as `lone.Response` defines it."""
    echoes: ComplexArray
    """The same for the voltages that everything else puts on each term."""

    @property
    def centres(self) -> tuple[RealArray, RealArray]:
        antenna, cells = self.antenna, self.antenna.screen.cells
        x = np.outer(antenna.d, np.arange(cells) - (cells - 1) / 2)
        return np.repeat(x, antenna.rows, axis=1), np.tile(antenna.z, cells)

    @property
    def reach(self) -> float:
        antenna = self.antenna
        return float(np.hypot(antenna.k / BETA * antenna.screen.diameter, antenna.height).max() / 2)

    @property
    def unknowns(self) -> int:
        return self.table.unknowns

    def far_field(self, voltages: ComplexArray) -> Radiation:
        flat = voltages.reshape(len(voltages), -1, voltages.shape[-1]) @ self.moments.swapaxes(1, 2)
        moments = flat.reshape(*voltages.shape[:3], self.antenna.screen.cells, -1)
        return Radiation(self.antenna, self.table.real, self.visible, self.orders, moments)

    def currents(self, voltages: ComplexArray) -> ComplexArray:
        """I along each dipole for volts of shape (members, cases, ports), along a last axis."""
        echoes = (voltages @ self.echoes.swapaxes(1, 2)).reshape(*voltages.shape, -1)
        applied = np.concatenate([voltages[..., None], echoes], axis=-1)
        shapes = np.array([tube.current[np.append(0, 1 + self.orders)] for tube in self.tubes])
        return np.asarray(applied @ shapes[:, None])


def _screen_part(antenna: Antenna, curve: Curve, some: Harmonics, orders: Array) -> ComplexArray:
    """The integral over w and -w: (members, rows apart, orders, orders, cells, cells)."""
    members, cells, apart = len(antenna.d), antenna.screen.cells, antenna.z - antenna.z[:, :1]
    sizes = transforms(BETA * antenna.length / 2 * some.w, orders[-1] + 1)[..., orders]
    load = 2 * OHMS * antenna.length**2 * some.kappa2 * round_tube(some.kappa2, antenna.radius) ** 2
    u = curve.u(antenna.k * np.sqrt(np.abs(some.kappa2))) * (load * some.weights)[..., None, None]
    # j^(l - k) exp(-j x) and its mirror image add up to 2 cos(x - (l - k) pi / 2).
    angle, turns = BETA * some.w[..., None] * apart[:, None], quarter_turns(4)
    turns = turns[(orders - orders[:, None]) % 4]

    def summed(wave: RealArray) -> ComplexArray:
        loads = wave[..., None] * u.reshape(*some.w.shape, 1, -1).view(float)
        right = sizes[:, :, None, :, None] * loads[..., None, :]
        total = (sizes.swapaxes(1, 2) @ right.reshape(*some.w.shape, -1)).view(complex)
        total = total.reshape(members, len(orders), antenna.rows, -1, cells, cells)
        return np.asarray(total.swapaxes(1, 2))

    even = turns.real[..., None, None] * summed(np.cos(angle))
    odd = turns.imag[..., None, None] * summed(np.sin(angle)) if antenna.rows > 1 else 0
    return np.asarray(even + odd)


def _coupling(
    antenna: Antenna, parts: list[tuple[Curve, Harmonics]], orders: Array, decay: float
) -> ComplexArray:
    """B, of shape (members, ports, orders, ports orders)."""
    members, cells, rows, count = len(antenna.d), antenna.screen.cells, antenna.rows, len(orders)
    most = BLOCK // (members * rows * count * cells**2)

    def pieces() -> Iterator[ComplexArray]:
        for curve, harmonics in parts:
            for span in spans(harmonics.w.shape[1], max(most, 64)):
                yield _screen_part(antenna, curve, harmonics[span], orders)

    below = np.asarray(sum(pieces()))
    if rows > 1:
        for part, dipole, pitch in zip(below, antenna.dipoles, antenna.pitch, strict=True):
            mutual = Column.of(dipole, pitch, count, decay).mutual(rows)
            part[1:] += mutual[..., None, None] * np.eye(cells)
    above = below[:, :0:-1].swapaxes(2, 3)
    by_distance = np.concatenate([above, below], axis=1).transpose(0, 4, 2, 5, 1, 3)
    matrix = np.empty((members, cells, rows, count, cells, rows, count), complex)
    for row in range(rows):
        matrix[:, :, row] = by_distance[..., row + rows - 1 - np.arange(rows), :]
    return matrix.reshape(members, cells * rows, count, -1)


@lru_cache(maxsize=HIGHEST_STEP + 1)
def network(antenna: Antenna, precision: Precision) -> Network:
    """Kept at each step, so that one factorisation serves all scan angles.

    With R a lone dipole's admittance, (1 + R B) mu = R V.
    """
    with progress.portion(0, 0.8):
        answers = table(antenna.screen, precision)
    orders, digits = antenna.orders(precision), precision.digits
    visible = visible_harmonics(antenna, answers.real, digits)
    evanescent = evanescent_harmonics(antenna, answers.imaginary, digits)
    parts = [(answers.real, visible), (answers.imaginary, evanescent)]
    coupling = _coupling(antenna, parts, orders, precision.decay)
    progress.report(0.85)

    tubes = [
        response(dipole, digits, int(orders[-1]) + 1, antenna.rows == 1)
        for dipole in antenna.dipoles
    ]
    kept = np.append(0, 1 + orders)
    lone = np.array([tube.admittance[np.ix_(kept, kept)] for tube in tubes])[:, None]
    members, ports, size = len(tubes), antenna.ports, coupling.shape[-1]
    matrix = (lone[..., 1:, 1:] @ coupling).reshape(members, size, size)
    matrix.reshape(members, -1)[:, :: size + 1] += 1
    source = (lone[..., 1:, :1] * np.eye(ports)[:, None]).reshape(members, size, ports)
    moments = np.linalg.solve(matrix, source)
    echoes = -coupling @ moments[:, None]
    admittance = lone[..., 0, :1] * np.eye(ports) + (lone[..., :1, 1:] @ echoes)[:, :, 0]
    echoes = echoes.reshape(moments.shape)
    capped = len(orders) < len(antenna.needed_orders(precision))
    return Network(antenna, answers, visible, orders, capped, tubes, admittance, moments, echoes)
