"""The results of a periodic array of elements, from its field for 1 V at each port."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from ..._model.constants import ETA
from ..._model.network import FeedNetwork
from ..._numerics.arrays import Array, ComplexArray, RealArray, squared
from ..ports import crossed
from ..ports.circuit import Circuit
from ..wire.isolated import passive
from ..wire.precision import current_share

LEFT_OUT = 20.0
"""In ohms: the most that a harmonic adds before its decay. Two steps may leave out the same one."""

NO_CROSS = 1e-6
"""Of the co-polar field. A cross-polar one below the least tolerance is stored as 0."""


class ArrayField(Protocol):
    """Below, `...` stands for the axes (elevations, batch, heights, angles)."""

    @property
    def area(self) -> RealArray:
        """Of a cell: (batch,)"""

    @property
    def admittance(self) -> ComplexArray:
        """(..., ports, driven port)"""

    @property
    def beam(self) -> ComplexArray:
        """The co- and any cross-polar transform of a cell's currents in the scan direction, in
        ampere wavelengths: (1 or 2, ..., driven port)."""

    @property
    def unknowns(self) -> Array:
        """(elevations, batch, heights)"""

    @property
    def radiating(self) -> Array:
        """The orders q along z that radiate at some elevation."""

    def powers(self, voltages: ComplexArray) -> RealArray:
        """In watts: (..., inputs, ports) -> (..., inputs, orders, radiating)."""

    def currents(self, voltages: ComplexArray) -> ComplexArray:
        """Along the wires: (..., inputs, ports) -> (..., inputs, ports, [wires,] points)."""


@dataclass(frozen=True)
class Request:
    """How an array is fed, and what is asked of it."""

    feed: float | None
    """In ohms. None for a matched one, whose direction then follows the others on both axes."""
    crossed: str | None
    network: FeedNetwork
    directions: tuple[int, int]
    """The number of elevations and of angles, less the matched ones."""
    orders_z: Array
    wanted: tuple[str, ...]
    tolerance: float


def _largest(values: Array) -> RealArray:
    """|values|, over all axes after the cases'. NaN is left out."""
    sizes = np.abs(values).reshape(*values.shape[:4], -1)
    return np.asarray(sizes[..., 0] if sizes.shape[-1] == 1 else np.fmax.reduce(sizes, axis=-1))


@dataclass
class ArraySolution:
    """For one element, pitch and slant. Results lead with the field's axes, then the inputs."""

    request: Request
    indices: tuple[Array, ...]
    """As in a `ResultBlock`."""
    frequency: RealArray | None
    field: ArrayField

    def __post_init__(self) -> None:
        self._admittance, feed = self.field.admittance, self.request.feed
        self.error: RealArray = np.zeros(self._admittance.shape[:4])
        single = self._admittance.shape[-1] == 1
        self._z = (
            1 / self._admittance if single else np.asarray(np.linalg.inv(self._admittance), complex)
        )
        self._feed: float | ComplexArray = (
            feed or passive(self._z[-1:, :, :, -1:].trace(0, -2, -1)).conj() / self._z.shape[-1]
        )

    def result(self, name: str) -> Array:
        """In the problem's order of axes, less the matched angles and inner axes of length 1."""
        with np.errstate(invalid="ignore", divide="ignore"):
            values = getattr(self, name)
        if name not in ("error", "unknowns", "coupling", "impedance_matrix", "scattering"):
            values = values if values.shape[4] > 1 else values[:, :, :, :, 0]
        elevations, angles = self.request.directions
        values = np.moveaxis(values[:elevations, :, :, :angles], 0, 2)
        return np.expand_dims(values, tuple(range(2, len(self.indices))))

    def compare(self, coarse: "ArraySolution", floor: float) -> None:
        size, wanted = _largest(self._z), self.request.wanted
        error = (_largest(self._z - coarse._z) + floor * np.maximum(size, LEFT_OUT)) / size
        if self.request.feed is None:  # a match needs a resistance with a right digit
            resolved = np.asarray(self._feed, complex).real > 10 * (error * size)[-1:, ..., -1:]
            self._feed = np.where(resolved, self._feed, complex(np.nan, np.nan))
        with np.errstate(invalid="ignore", divide="ignore"):
            moved = _largest(self._circuit.reflection - coarse._circuit.reflection) / 2
            for ours, theirs in zip(self._patterns, coarse._patterns, strict=True):
                peak = np.sqrt(4 * np.pi * self.field.area)[:, None, None]
                moved = np.fmax(moved, _largest(ours - theirs) / peak)
            if self.request.crossed or self.request.network:
                change = _largest(self.impedance - coarse.impedance)
                moved = np.fmax(moved, change / _largest(self.impedance))
            if "wire_current" in wanted:
                change = _largest(self.wire_current - coarse.wire_current) / _largest(
                    self.wire_current
                )
                moved = np.fmax(moved, change * current_share(self.request.tolerance))
        self.error = np.fmax(error, moved + floor)

    @property
    def unknowns(self) -> Array:
        return np.broadcast_to(self.field.unknowns[..., None], self.error.shape)

    @cached_property
    def _circuit(self) -> Circuit:
        request, admittance = self.request, self._admittance
        weights = crossed.port_weights(np.ones((1, 1), complex), request.crossed)
        frequency = None if self.frequency is None else self.frequency[:, None, None]
        if admittance.shape[-1] == 1:
            admittance = passive(admittance)
        return Circuit(admittance, weights, self._feed, request.network, frequency)

    @property
    def _voltages(self) -> ComplexArray:
        return self._circuit.voltages[..., 0, :, :]

    @property
    def _available(self) -> RealArray:
        return self._circuit.available[..., 0, :]

    @staticmethod
    def _own(values: ComplexArray) -> ComplexArray:
        """(..., 1, inputs, connectors), with no axis of connectors if each input has its own."""
        values = values[..., 0, :, :]
        return values.diagonal(0, -2, -1) if values.shape[-1] == values.shape[-2] else values

    def _by_element(self, values: ComplexArray) -> ComplexArray:
        return values if self.request.crossed else values[:, :, :, :, :, 0]

    @property
    def impedance(self) -> ComplexArray:
        values = self._own(self._circuit.impedance)
        return values if self.request.crossed else passive(values)

    @property
    def reflection(self) -> ComplexArray:
        return self._own(self._circuit.reflection)

    @property
    def element_impedance(self) -> ComplexArray:
        return self._by_element(self._circuit.element_impedance[..., 0, :, :])

    @property
    def impedance_matrix(self) -> ComplexArray:
        return self._circuit.impedance_matrix[..., 0, :, :]

    @property
    def scattering(self) -> ComplexArray:
        return self._circuit.scattering[..., 0, :, :]

    @property
    def coupling(self) -> RealArray:
        return self._circuit.coupling[..., 0]

    @cached_property
    def _patterns(self) -> ComplexArray:
        """Co- and any cross-polar, along a first axis."""
        first, *others = np.moveaxis(self.field.beam[..., None, :] * self._voltages, -1, 0)
        fields: ComplexArray = sum(others, first) * np.sqrt(np.pi * ETA / self._available)
        fields = crossed.polarised(fields, self.request.crossed, -1)
        for cross in fields[1:]:
            cross[np.abs(cross) < NO_CROSS * np.abs(fields[0])] = 0
        return fields

    @property
    def scan_pattern(self) -> ComplexArray:
        return np.asarray(self._patterns[0])

    @property
    def cross_scan_pattern(self) -> ComplexArray:
        return np.asarray(self._patterns[1:].sum(axis=0))

    @property
    def gain(self) -> RealArray:
        return np.asarray(squared(self._patterns).sum(axis=0))

    @property
    def cross_level(self) -> RealArray:
        return squared(self.cross_scan_pattern) / squared(self.scan_pattern)

    @property
    def axial_ratio(self) -> RealArray:
        return crossed.axial_ratio(*squared(self._patterns))

    @cached_property
    def _drive(self) -> ComplexArray:
        """Voltages in the right ratios, which a match that is not resolved does not spoil."""
        return self._voltages if self.request.crossed else np.ones_like(self._admittance)

    @cached_property
    def _powers(self) -> RealArray:
        return self.field.powers(self._drive)

    @cached_property
    def _fed(self) -> ComplexArray:
        """V* I at each port."""
        currents = (self._admittance[..., None, :, :] * self._drive[..., None, :]).sum(axis=-1)
        return np.asarray(self._drive.conj() * currents)

    @property
    def efficiency(self) -> RealArray:
        total = self._powers.sum(axis=(-2, -1))
        # Below this, the far field cannot be told from none.
        noise = np.minimum(self.error, 1e-4)[..., None] ** 2 * np.abs(self._fed).sum(axis=-1)
        places = self.field.radiating[:, None] == self.request.orders_z
        total = np.where(total > 1e-4 * noise, total, np.inf)
        return np.asarray(self._powers / total[..., None, None] @ places)

    @property
    def power_balance(self) -> RealArray:
        missing = self._fed.real.sum(axis=-1) - self._powers.sum(axis=(-2, -1))
        return np.asarray(np.abs(missing) / np.abs(self._fed).sum(axis=-1))

    @property
    def total_efficiency(self) -> RealArray:
        fed = self._voltages.conj() * self._circuit.currents[..., 0, :, :]
        return np.asarray(fed.real.sum(axis=-1) / self._available)

    @cached_property
    def wire_current(self) -> ComplexArray:
        return self._by_element(self.field.currents(self._voltages))
