"""The impedance between the dipoles' Legendre terms, from everything but each dipole itself.

With phi_k = j^k psi_k(beta w L / 2), it is

    B = column + (pi eta / 2) L^2 int kappa^2 J0^2 u_cc' conj(phi_k) phi_l exp(-j beta w dz) dw

for the grooves c and c', and dipoles whose centres are dz apart along them. Arrays lead with a
batch of frequencies. Lengths are in wavelengths.
"""

import numpy as np

from ..._model.constants import BETA, OHMS
from ..._numerics import progress
from ..._numerics.arrays import Array, ComplexArray, RealArray, spans
from ..wire.column import Column
from ..wire.isolated import quarter_turns, round_wire, transforms
from ..wire.precision import Precision
from .array import DipoleArray
from .harmonics import HarmonicRule, evanescent_harmonics
from .table import BranchTable, ResponseTable

BLOCK = 1 << 21
"""Values of the integrand that are held at a time."""


def _integral(antenna: DipoleArray, some: HarmonicRule, orders: Array, u: RealArray) -> RealArray:
    """Over w and -w: (batch, w, any) -> (batch, rows apart, orders, orders, any)."""
    apart = antenna.z - antenna.z[:, :1]
    sizes = transforms(BETA * antenna.length / 2 * some.w, orders[-1] + 1)[..., orders]
    load = 2 * OHMS * antenna.length**2 * some.kappa2 * round_wire(some.kappa2, antenna.radius) ** 2
    u = u * (load * some.weights)[..., None]
    # j^(l - k) exp(-j x) and its mirror image add up to 2 cos(x - (l - k) pi / 2).
    angle, turns = BETA * some.w[..., None] * apart[:, None], quarter_turns(4)
    turns = turns[(orders - orders[:, None]) % 4, None]

    def summed(wave: RealArray) -> RealArray:
        right = sizes[:, :, None, :, None] * (wave[..., None] * u[:, :, None])[..., None, :]
        total = sizes.swapaxes(1, 2) @ right.reshape(*some.w.shape, -1)
        return total.reshape(len(u), len(orders), antenna.rows, len(orders), -1).swapaxes(1, 2)

    odd = turns.imag * summed(np.sin(angle)) if antenna.rows > 1 else 0
    return np.asarray(turns.real * summed(np.cos(angle)) + odd)


def _screen_part(
    antenna: DipoleArray, curve: BranchTable, rule: HarmonicRule, orders: Array
) -> ComplexArray:
    """One branch's: (batch, rows apart, orders, orders, driven, cells).

    What is integrated is u or the weights of the table's points, whichever has fewer numbers.
    """
    reflector, points = curve.intervals[0].reflector, int(curve.starts[-1])
    numbers = reflector.driven * reflector.cells
    direct = numbers <= points and len(curve.held) == len(curve.intervals)
    each = len(antenna.d) * antenna.rows * len(orders) * (numbers if direct else points)
    total: Array = np.zeros(1)
    for span in spans(rule.w.shape[1], max(BLOCK // each, 64)):
        values = curve.weights(antenna.k * np.sqrt(np.abs(rule.kappa2[:, span])))
        if direct:
            values = curve.u(values).reshape(*values.shape[:2], -1)
        part = _integral(antenna, rule[span], orders, values.view(float))
        total = total + np.ascontiguousarray(part).view(values.dtype)
    return total.reshape(*total.shape[:4], -1, reflector.cells) if direct else curve.u(total)


def coupling(
    antenna: DipoleArray, table: ResponseTable, visible: HarmonicRule, precision: Precision
) -> ComplexArray:
    """B, on a dipole from one that is 0, 1, ... rows below it in a driven groove:
    (batch, rows apart, orders, orders, driven, cells)."""
    orders, cells = antenna.orders(precision), antenna.screen.cells
    evanescent = evanescent_harmonics(antenna, table.imaginary, precision.digits)
    with progress.portion(0, 0):
        below = _screen_part(antenna, table.imaginary, evanescent, orders)
    below += _screen_part(antenna, table.real, visible, orders)
    if antenna.rows > 1:
        for part, dipole, pitch in zip(below, antenna.dipoles, antenna.pitch, strict=True):
            mutual = Column.of(dipole, pitch, len(orders), precision.decay).mutual(antenna.rows)
            part[1:] += mutual[..., None, None] * np.eye(cells)[cells // 2 :]
    return below
