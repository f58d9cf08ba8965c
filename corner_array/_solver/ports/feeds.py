"""A generator at each port, and what flows.

Arrays lead with the axes (members, elevation0, phi0). The matrices have only the first.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from ..._model.constants import BETA, ETA
from ..._numerics.arrays import ComplexArray, RealArray, squared, turn
from ..periodic.floquet import cosine
from ..wire.isolated import passive
from .network import Network


@dataclass(frozen=True)
class Drive:
    feed: float
    weights: ComplexArray
    """(cells, rows)"""
    elevation0: RealArray
    phi0: RealArray
    pattern_elevations: RealArray
    pattern_angles: RealArray
    wanted: tuple[str, ...]
    tolerance: float


def _through(matrices: ComplexArray, values: ComplexArray) -> ComplexArray:
    flat = values.reshape(len(values), -1, values.shape[-1]) @ matrices.swapaxes(1, 2)
    return np.asarray(flat.reshape(values.shape))


@dataclass
class Feeds:
    network: Network
    drive: Drive

    @cached_property
    def _admittance(self) -> ComplexArray:
        values = self.network.admittance
        return passive(values) if self.drive.weights.size == 1 else values

    @cached_property
    def impedance_matrix(self) -> ComplexArray:
        return np.asarray(np.linalg.inv(self._admittance))

    @cached_property
    def _divider(self) -> ComplexArray:
        """From the generators' EMFs to the ports' voltages."""
        loaded = np.eye(self.drive.weights.size) + self.drive.feed * self._admittance
        return np.asarray(np.linalg.inv(loaded), complex)

    @cached_property
    def scattering(self) -> ComplexArray:
        return np.asarray(2 * self._divider - np.eye(self.drive.weights.size))

    @property
    def weight(self) -> ComplexArray:
        return np.broadcast_to(self.drive.weights.ravel(), self._admittance.shape[:2])

    @cached_property
    def _emf(self) -> ComplexArray:
        x, z = (centres[:, None, None] for centres in self.network.centres)
        across = np.outer(cosine(self.drive.elevation0), special.sindg(self.drive.phi0))
        lag = across[..., None] * x + special.sindg(self.drive.elevation0)[:, None, None] * z
        return np.asarray(self.drive.weights.ravel() * turn(-BETA * lag))

    @cached_property
    def voltages(self) -> ComplexArray:
        return _through(self._divider, self._emf)

    @cached_property
    def _currents(self) -> ComplexArray:
        return _through(self._admittance, self.voltages)

    def _driven(self, top: ComplexArray, bottom: ComplexArray) -> ComplexArray:
        """A ratio, or NaN at a port whose weight is 0."""
        blank = np.full(top.shape, complex(np.nan, np.nan))
        return np.asarray(np.divide(top, bottom, out=blank, where=self._emf != 0))

    @cached_property
    def impedance(self) -> ComplexArray:
        return self._driven(self.voltages, self._currents)

    @property
    def reflection(self) -> ComplexArray:
        return self._driven(self.voltages - self.drive.feed * self._currents, self._emf)

    @cached_property
    def wire_current(self) -> ComplexArray:
        voltages = self.voltages.reshape(len(self.voltages), -1, self.voltages.shape[-1])
        return self.network.currents(voltages).reshape(*self.voltages.shape, -1)

    @property
    def _available(self) -> float:
        """The generators' power."""
        return float(squared(self.drive.weights).sum() / (4 * self.drive.feed))

    @property
    def scaled_voltages(self) -> ComplexArray:
        """Those whose far field, squared, is the realised gain."""
        return self.voltages * math.sqrt(np.pi * ETA / self._available)

    @property
    def embedded_voltages(self) -> ComplexArray:
        """The same with each generator on alone: (members, generator, ports)."""
        return self._divider.swapaxes(1, 2) * math.sqrt(4 * np.pi * ETA * self.drive.feed)

    def imbalance(self, radiated: RealArray) -> RealArray:
        """Power fed less this share of the available power, over the apparent power."""
        apparent = self.voltages * self._currents.conj()
        lost = apparent.real.sum(axis=-1) - radiated * self._available
        return np.asarray(np.abs(lost) / np.abs(apparent).sum(axis=-1))
