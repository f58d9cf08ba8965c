"""A finite array's feed circuit, driven towards each scan direction.

The drives form a table, whose rows are (elevation0, input) and whose columns are phi0. Arrays lead
with the axes (batch, rows, columns).
"""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy import special

from ..._model.constants import BETA, ETA
from ..._model.network import FeedNetwork
from ..._numerics.arrays import Array, ComplexArray, RealArray, turn
from ..periodic.floquet import cosine
from ..wire.isolated import passive
from .circuit import Circuit
from .crossed import count_inputs, port_weights
from .network import Multiport


@dataclass(frozen=True)
class ArrayDrive:
    """How an array is fed and steered, and what is wanted of it. Angles are in degrees."""

    feed: float
    weights: ComplexArray
    """(cells, rows). A crossed pair counts as one."""
    elevation0: RealArray
    phi0: RealArray
    pattern_elevations: RealArray
    pattern_angles: RealArray
    wanted: tuple[str, ...]
    tolerance: float
    crossed: str | None = None
    network: FeedNetwork = field(default_factory=FeedNetwork)
    frequency: RealArray | None = None
    """(batch,), in hertz"""

    @property
    def inputs(self) -> int:
        return count_inputs(self.crossed)

    @property
    def row_elevations(self) -> RealArray:
        return np.repeat(self.elevation0, self.inputs)

    def as_table(self, values: Array) -> Array:
        """(batch, scans, inputs, ...) -> (batch, rows, columns, ...)"""
        scans = values.reshape(len(values), len(self.elevation0), -1, *values.shape[2:])
        return scans.swapaxes(2, 3).reshape(len(values), -1, len(self.phi0), *values.shape[3:])

    def by_input(self, table: Array) -> Array:
        """(batch, rows, columns, ...) -> (batch, elevation0, phi0, inputs, ...)"""
        return table.reshape(len(table), -1, self.inputs, *table.shape[2:]).swapaxes(2, 3)


@dataclass
class Feeds:
    network: Multiport
    drive: ArrayDrive

    @cached_property
    def circuit(self) -> Circuit:
        drive, admittance = self.drive, self.network.admittance
        if admittance.shape[-1] == 1:
            admittance = passive(admittance)
        weights = self.weight[:, None] * self._steering[:, :, None]
        return Circuit(admittance, weights, drive.feed, drive.network, drive.frequency)

    @property
    def weight(self) -> ComplexArray:
        """(batch, inputs, ports)"""
        weights = port_weights(self.drive.weights.ravel(), self.drive.crossed)
        return np.broadcast_to(weights, (len(self.network.admittance), *weights.shape))

    @property
    def _steering(self) -> ComplexArray:
        """(batch, scans, ports)"""
        x, z = (centres[:, None, None] for centres in self.network.centres)
        across = np.outer(cosine(self.drive.elevation0), special.sindg(self.drive.phi0))
        lag = across[..., None] * x + special.sindg(self.drive.elevation0)[:, None, None] * z
        return turn(-BETA * lag).reshape(len(lag), -1, lag.shape[-1])

    @cached_property
    def voltages(self) -> ComplexArray:
        """At the elements' ports."""
        return self.drive.as_table(self.circuit.voltages)

    @cached_property
    def _available(self) -> RealArray:
        return self.drive.as_table(self.circuit.available)

    @cached_property
    def wire_current(self) -> ComplexArray:
        voltages = self.voltages.reshape(len(self.voltages), -1, self.voltages.shape[-1])
        currents = self.network.currents(voltages)
        return currents.reshape(*self.voltages.shape[:3], *currents.shape[2:])

    @property
    def scaled_voltages(self) -> ComplexArray:
        """Those whose far field, squared, is the realised gain."""
        return np.asarray(self.voltages * np.sqrt(np.pi * ETA / self._available)[..., None])

    @property
    def embedded_voltages(self) -> ComplexArray:
        """The same with each generator on alone: (batch, connectors, ports)."""
        return self.circuit.embedded_voltages[:, 0] * math.sqrt(4 * np.pi * ETA * self.drive.feed)

    @cached_property
    def _powers(self) -> ComplexArray:
        """Each element's complex power, as a share of the available power."""
        powers = self.voltages * self.drive.as_table(self.circuit.currents).conj()
        return np.asarray(powers / self._available[..., None])

    @property
    def accepted(self) -> RealArray:
        """The share of the available power that the elements take."""
        return np.asarray(self._powers.real.sum(axis=-1))

    def imbalance(self, radiated: RealArray) -> RealArray:
        """The accepted share less this one, over the elements' apparent power."""
        return np.asarray(np.abs(self.accepted - radiated) / np.abs(self._powers).sum(axis=-1))
