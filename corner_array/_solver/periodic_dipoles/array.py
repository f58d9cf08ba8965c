"""A periodic array of dipoles along the grooves, from the screen's response to its harmonics."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._numerics.arrays import Array, ComplexArray, RealArray, squared
from ..wire.isolated import Dipole, round_wire
from .dipole import DipoleInColumn
from .harmonics import ScreenResponse


@dataclass(frozen=True)
class ColumnHarmonics:
    """The harmonics, (elevations, harmonics), of entries with the same dipoles and pitch."""

    rows: Array
    """Among the solvable entries."""
    pitch: int
    lengths: Array
    q: Array
    w: RealArray
    kappa2: RealArray
    kept: Array
    """(rows, elevations, harmonics): which of them return to the wire."""


@dataclass
class Reactions:
    """The screen's response to one column. Axes: (elevations, rows, heights, angles, harmonics)."""

    column: ColumnHarmonics
    line: Array
    screen: ScreenResponse
    all_powers: Callable[[], RealArray]

    @cached_property
    def u(self) -> ComplexArray:
        u = self.screen.u[self.line] * self.column.kept[..., None, None]
        return np.ascontiguousarray(u.transpose(1, 0, 3, 4, 2))

    @cached_property
    def main(self) -> int:
        """The harmonic q = 0."""
        return int(np.flatnonzero(self.column.q == 0)[0])

    @cached_property
    def beam(self) -> ComplexArray:
        return np.asarray(self.screen.beam[self.line[..., self.main].T])

    @cached_property
    def radiating(self) -> Array:
        return np.flatnonzero((self.column.kappa2 > 0).any(axis=0))

    @cached_property
    def powers(self) -> RealArray:
        """The last axes are the orders and the `radiating` harmonics."""
        kappa2 = self.column.kappa2[:, self.radiating, None, None, None]
        powers = self.all_powers()[self.line[..., self.radiating]] * (kappa2 > 0)
        return np.asarray(powers.transpose(1, 0, 3, 4, 5, 2))


@dataclass
class DipoleField:
    """An `ArrayField` of one length and pitch."""

    area: RealArray
    dipole: Dipole
    element: DipoleInColumn
    reactions: Reactions

    def __post_init__(self) -> None:
        u = self.reactions.u
        self._shape = u.shape[:-1]
        load = u.reshape(len(u), -1, u.shape[-1]) * self.element.ohms[:, None]
        self._spectrum = self.element.spectrum(load)
        self._scattered = np.multiply(load, self._spectrum, out=load)
        self.admittance = self.element.port_current(self._scattered).reshape(*self._shape, 1, 1)

    @property
    def unknowns(self) -> Array:
        return np.asarray(
            self.reactions.screen.unknowns[self.reactions.line[..., self.reactions.main].T]
        )

    @property
    def radiating(self) -> Array:
        return np.asarray(self.reactions.column.q[self.reactions.radiating])

    @cached_property
    def beam(self) -> ComplexArray:
        main, dipole = self.reactions.main, self.dipole
        kappa2 = self.reactions.column.kappa2[:, main, None]
        factor = dipole.length * np.sqrt(kappa2) * round_wire(kappa2, dipole.radius)
        transform = (factor * self._spectrum[..., main]).reshape(self._shape)
        return np.asarray((transform * self.reactions.beam)[None, ..., None])

    def powers(self, voltages: ComplexArray) -> RealArray:
        some = self.reactions.radiating
        sizes = np.abs(self.element.ohms[:, None, some]) * squared(self._spectrum[..., some])
        sizes = sizes.reshape(*self._shape, 1, -1) * squared(voltages)
        return np.asarray((self.reactions.powers * sizes)[..., None, :, :])

    def currents(self, voltages: ComplexArray) -> ComplexArray:
        currents = self.element.current(self._scattered).reshape(*self._shape, 1, 1, -1)
        currents *= voltages[..., None]
        return currents
