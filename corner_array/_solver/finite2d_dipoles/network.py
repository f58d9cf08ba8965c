"""The dipoles and their reflector as a multiport. Arrays lead with a batch of frequencies."""

from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from ..._model.constants import BETA
from ..._numerics import progress
from ..._numerics.arrays import ComplexArray, RealArray
from .. import pieces
from ..wire.isolated import band_responses
from ..wire.loaded import Loaded, balanced
from ..wire.precision import HIGHEST_STEP, Precision
from .array import DipoleArray
from .cost import Stages
from .coupling import coupling
from .harmonics import HarmonicRule, visible_harmonics
from .radiation import Finite2dFarField
from .table import ResponseTable, table


@dataclass(frozen=True)
class Finite2dNetwork:
    """A `ports.network.Multiport`: currents for 1 V at each port in turn, the others shorted."""

    antenna: DipoleArray
    table: ResponseTable
    visible: HarmonicRule
    capped: bool
    """Whether more orders were needed."""
    loaded: Loaded
    bent: bool = False

    @property
    def admittance(self) -> ComplexArray:
        return self.loaded.admittance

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

    def far_field(self, voltages: ComplexArray) -> Finite2dFarField:
        flat = voltages.reshape(
            len(voltages), -1, voltages.shape[-1]
        ) @ self.loaded.moments.swapaxes(1, 2)
        moments = flat.reshape(*voltages.shape[:3], self.antenna.screen.cells, -1)
        return Finite2dFarField(
            self.antenna, self.table.real, self.visible, self.loaded.orders, moments
        )

    def currents(self, voltages: ComplexArray) -> ComplexArray:
        return self.loaded.currents(voltages)


def _half(isolated: ComplexArray, below: ComplexArray) -> ComplexArray:
    """`balanced`, in the shape (2, batch, cells, rows orders, driven cell, driven row)."""
    batch, rows, count, *_, cells = below.shape
    by_distance = np.concatenate([below[:, :0:-1].swapaxes(2, 3), below], axis=1)
    blocks = by_distance.transpose(0, 5, 2, 4, 1, 3)
    matrix = np.empty((batch, cells, rows, count, cells, rows, count), complex)
    for row in range(rows):
        matrix[:, :, row] = blocks[..., row + rows - 1 - np.arange(rows), :]
    del by_distance, blocks  # with one row, they are as large as the matrix
    both = balanced(isolated, matrix.reshape(batch, cells * rows * count, -1))
    return both.reshape(2, batch, cells, -1, cells, rows)


def _by_halves(isolated: ComplexArray, below: ComplexArray, seconds: float) -> ComplexArray:
    """`balanced`, from the currents that are even and odd across the reflector."""
    batch, rows, *_, driven, cells = below.shape
    shape = 2, batch, -1, cells * rows
    if cells == 1:
        return pieces.each(_half, [(isolated, below)], seconds=seconds)[0].reshape(shape)
    middle, right = cells % 2, slice(-driven, None)
    near, across = below[..., right], below[..., ::-1][..., right]
    folded = near + across, (near - across)[..., middle:, middle:]
    folded[0][..., :middle, :] /= 2  # the middle groove is its own image
    even, odd = pieces.each(_half, [(isolated, half) for half in folded], seconds=seconds / 2)
    even[..., middle:, :] /= 2
    whole = np.empty((*even.shape[:2], cells, even.shape[3], cells, even.shape[5]), complex)
    for side in (1, -1):
        part = even.copy()
        part[:, :, middle:, :, middle:] += side / 2 * odd
        for source in (1, -1):
            whole[:, :, :: side * source, :, ::source][:, :, right, :, right] = part
    return whole.reshape(shape)


@lru_cache(maxsize=HIGHEST_STEP + 1)
def network(antenna: DipoleArray, precision: Precision) -> Finite2dNetwork:
    """Kept at each step, so that one factorisation serves all scan angles."""
    stages, orders = Stages.of(antenna, precision), antenna.orders(precision)
    steps = progress.portions(
        [antenna.screen.refinement * stages.table, stages.coupling, stages.system]
    )
    with next(steps):
        responses = table(antenna.screen, precision)
    with next(steps):
        visible = visible_harmonics(antenna, responses.real, precision.digits)
        below = coupling(antenna, responses, visible, precision)
    scales, count = np.divide(antenna.d, antenna.d[0]), int(orders[-1]) + 1
    wires = band_responses(antenna.dipoles[0], scales, precision.digits, count, antenna.rows == 1)
    with next(steps):
        loaded = Loaded.of(wires, orders, below, partial(_by_halves, seconds=stages.system))
    capped = len(orders) < len(antenna.needed_orders(precision))
    return Finite2dNetwork(antenna, responses, visible, capped, loaded)
