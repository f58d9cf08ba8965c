"""The circuit from the generators to the elements' ports, for finite and periodic arrays alike.

It is algebra on the ports' admittance matrix. The voltages and currents at any plane of the feed
network are two matrices V and I times one vector of unknowns. At the elements V = 1 and I = Y, and
each two-port's chain matrix mixes the two, so the coupling between elements is kept throughout.

Below, `...` stands for the axes along which the admittance changes. The scans share it.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._model.network import FeedNetwork, TwoPort
from ..._numerics.arrays import Array, ComplexArray, RealArray, squared
from .two_ports import chain_matrix


def _inverse(matrices: ComplexArray) -> ComplexArray:
    if matrices.shape[-1] > 1:
        return np.asarray(np.linalg.inv(matrices), complex)
    with np.errstate(divide="ignore", invalid="ignore"):
        return 1 / matrices


def _times(matrices: ComplexArray, vectors: ComplexArray) -> ComplexArray:
    """(..., 1 or scans, m, n) times (..., scans, inputs, n)."""
    if matrices.shape[-1] == 1:
        return vectors * matrices.swapaxes(-1, -2)
    if matrices.shape[-3] > 1:
        return vectors @ matrices.swapaxes(-1, -2)
    flat = vectors.reshape(*vectors.shape[:-3], 1, -1, vectors.shape[-1])
    product = flat @ matrices.swapaxes(-1, -2)
    return np.asarray(product.reshape(*product.shape[:-3], *vectors.shape[-3:-1], -1))


def _ratio(top: ComplexArray, bottom: ComplexArray, driven: Array) -> ComplexArray:
    """NaN at a port that is not driven."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(driven, top / bottom, complex(np.nan, np.nan))


@dataclass(frozen=True)
class Plane:
    """The ports at one place in the network. Each matrix is (..., 1 or scans, ports, unknowns)."""

    voltage: ComplexArray
    current: ComplexArray
    elements: ComplexArray | None = None
    """The elements' voltages. Before a join, they are the unknowns."""


@dataclass(frozen=True)
class Circuit:
    """Results have the shape (..., scans, inputs, connectors) unless they give another.

    Without a join each port has its own connector. With one, each input has.
    """

    admittance: ComplexArray
    """(..., ports, ports)"""
    weights: ComplexArray
    """(..., scans, inputs, ports), with the steering phase: see `crossed.port_weights`."""
    feed: float | ComplexArray
    """The generators' impedance in ohms: one for all, or (...)."""
    network: FeedNetwork
    frequency: RealArray | None
    """(...), in hertz. None if lengths are in wavelengths."""

    @cached_property
    def _feed(self) -> ComplexArray:
        return np.asarray(self.feed)[..., None, None, None]

    def _behind(self, steps: tuple[TwoPort, ...], plane: Plane) -> Plane:
        if not steps:
            return plane
        chain = chain_matrix(steps, self.frequency)[..., None, None, None, :, :]
        voltage, current = (
            chain[..., row, 0] * plane.voltage + chain[..., row, 1] * plane.current
            for row in (0, 1)
        )
        return Plane(voltage, current, plane.elements)

    def _in_parallel(self, branches: Plane) -> Plane:
        """An input's branches have one voltage, and their currents add up."""
        tied = (self.weights[..., :1, :, :] != 0).astype(complex)
        elements = _inverse(branches.voltage) @ tied.swapaxes(-1, -2)
        return Plane(self._identity(tied.shape[-2]), tied @ branches.current @ elements, elements)

    def _divided(self, branches: Plane) -> Plane:
        """A matched, reciprocal divider sends the wave w into its branches, with |w| = 1, and
        returns w^T times their reflected waves. It absorbs the rest."""
        shares, drop = self._unit_weights, self._feed * branches.current
        elements = _times(_inverse(branches.voltage + drop), shares)
        reflection = shares @ _times(branches.voltage - drop, elements).swapaxes(-1, -2)
        identity = self._identity(shares.shape[-2])
        voltage, current = (identity + reflection) / 2, (identity - reflection) / (2 * self._feed)
        return Plane(voltage, current, elements.swapaxes(-1, -2))

    @staticmethod
    def _identity(size: int) -> ComplexArray:
        return np.eye(size, dtype=complex)[None]

    @cached_property
    def _weight_norms(self) -> RealArray:
        return np.asarray(np.sqrt(squared(self.weights).sum(axis=-1, keepdims=True)))

    @property
    def _unit_weights(self) -> ComplexArray:
        return self.weights / self._weight_norms

    @cached_property
    def _connectors(self) -> Plane:
        bare = Plane(self._identity(self.admittance.shape[-1]), self.admittance[..., None, :, :])
        branches = self._behind(self.network.branch, bare)
        if self.network.join is None:
            return branches
        join = self._in_parallel if self.network.join == "parallel" else self._divided
        return self._behind(self.network.common, join(branches))

    @cached_property
    def _response(self) -> ComplexArray:
        """From the generators' EMFs to the unknowns."""
        return _inverse(self._connectors.voltage + self._feed * self._connectors.current)

    @cached_property
    def _emf(self) -> ComplexArray:
        """In volts. A divider's has the power of all the weights, and a parallel join's is 1."""
        if self.network.join is None:
            return self.weights
        sizes = self._weight_norms
        if self.network.join == "parallel":
            sizes = np.ones_like(sizes)
        return sizes * self._identity(self.weights.shape[-2])

    @cached_property
    def _unknowns(self) -> ComplexArray:
        return _times(self._response, self._emf)

    @cached_property
    def _at_connectors(self) -> tuple[ComplexArray, ComplexArray]:
        """The voltages and the currents."""
        if not self.network:
            return self.voltages, self.currents
        plane = self._connectors
        return _times(plane.voltage, self._unknowns), _times(plane.current, self._unknowns)

    @cached_property
    def available(self) -> RealArray:
        """The generators' available power in watts, for RMS EMFs: (..., scans, inputs)."""
        return np.asarray(squared(self._emf).sum(axis=-1) / (4 * self._feed.real[..., 0]))

    @cached_property
    def voltages(self) -> ComplexArray:
        """At the elements: (..., scans, inputs, ports), like the next two."""
        elements = self._connectors.elements
        return self._unknowns if elements is None else _times(elements, self._unknowns)

    @cached_property
    def currents(self) -> ComplexArray:
        return _times(self.admittance[..., None, :, :], self.voltages)

    @cached_property
    def element_impedance(self) -> ComplexArray:
        return _ratio(self.voltages, self.currents, self.weights != 0)

    @property
    def embedded_voltages(self) -> ComplexArray:
        """At the elements, for 1 V at each generator alone: (..., 1 or scans, connectors, ports)"""
        elements = self._connectors.elements
        return (self._response if elements is None else elements @ self._response).swapaxes(-1, -2)

    @cached_property
    def impedance(self) -> ComplexArray:
        return _ratio(*self._at_connectors, self._emf != 0)

    @cached_property
    def reflection(self) -> ComplexArray:
        voltages, currents = self._at_connectors
        return _ratio(voltages - self._feed.conj() * currents, self._emf, self._emf != 0)

    @cached_property
    def impedance_matrix(self) -> ComplexArray:
        """(..., 1 or scans, connectors, connectors), like the next. Only a divider has scans."""
        inverse = _inverse(self._connectors.current)
        return self._connectors.voltage @ inverse if self.network else inverse

    @cached_property
    def scattering(self) -> ComplexArray:
        """For power waves: (V - Z_f* I) / (V + Z_f I)."""
        voltage = self._connectors.voltage @ self._response if self.network else self._response
        share = self._feed.conj() / self._feed
        return (1 + share) * voltage - share * self._identity(voltage.shape[-1])

    @cached_property
    def coupling(self) -> RealArray:
        """|w^T S_10 w|^2, the power at input 1 for a unit power into input 0: (..., scans).

        Without a join, it is read through ideal dividers.
        """
        shares = self._emf / np.sqrt(squared(self._emf).sum(axis=-1, keepdims=True))
        returned = _times(self.scattering, shares[..., :1, :])
        return squared((shares[..., 1:, :] * returned).sum(axis=(-2, -1)))
