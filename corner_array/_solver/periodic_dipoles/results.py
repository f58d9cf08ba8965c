"""The results of a periodic array of dipoles, from the screen's answer to its harmonics."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..._model.constants import ETA
from ..._numerics.arrays import Array, ComplexArray, RealArray, squared
from ..wire.isolated import Dipole, passive, round_tube
from ..wire.precision import current_share
from .element import Element
from .harmonics import ScreenResponse

LEFT_OUT = 20.0
"""In ohms: the most that a harmonic adds before its decay. Two steps may leave out the same one."""


@dataclass(frozen=True)
class ColumnHarmonics:
    """Members with the same dipoles and pitch, and their harmonics: (elevations, harmonics)."""

    rows: Array
    """Among the solvable members."""
    pitch: int
    lengths: Array
    q: Array
    w: RealArray
    kappa2: RealArray
    felt: Array
    """(rows, elevations, harmonics): which of them come back to the tube."""


@dataclass(frozen=True)
class Request:
    """What is asked of an array."""

    feed: float | None
    """In ohms. None for a matched one, whose direction then follows the others on both axes."""
    directions: tuple[int, int]
    """The number of elevations and of angles, less the matched ones."""
    orders_z: Array
    wanted: tuple[str, ...]
    tolerance: float


@dataclass
class Reactions:
    """The screen's answer to one column. Axes: (elevations, rows, heights, angles, harmonics)."""

    column: ColumnHarmonics
    line: Array
    screen: ScreenResponse
    all_powers: Callable[[], RealArray]

    @cached_property
    def u(self) -> ComplexArray:
        u = self.screen.u[self.line] * self.column.felt[..., None, None]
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
class ArraySolution:
    """For one length and pitch. Results have the axes (elevations, rows, heights, angles)."""

    request: Request
    indices: tuple[Array, ...]
    area: RealArray
    """Of a cell: (rows,)"""
    dipole: Dipole
    element: Element
    reactions: Reactions
    error: RealArray = field(init=False)

    def __post_init__(self) -> None:
        u = self.reactions.u
        self._load = u.reshape(len(u), -1, u.shape[-1]) * self.element.ohms[:, None]
        self._spectrum = self.element.spectrum(self._load)
        self._z = 1 / self.element.port_current(self._load * self._spectrum).reshape(u.shape[:-1])
        self.impedance = passive(self._z)

    def result(self, name: str) -> Array:
        """In the problem's order of axes, and less the matched angles."""
        elevations, angles = self.request.directions
        values = getattr(self, name)[:elevations, :, :, :angles]
        return np.asarray(np.moveaxis(values, 0, 2)[:, :, None, None])

    def compare(self, coarse: "ArraySolution", floor: float) -> None:
        size = np.abs(self._z)
        self.error = (np.abs(self._z - coarse._z) + floor * np.maximum(size, LEFT_OUT)) / size
        if self.request.feed is None:  # a match needs a resistance with a right digit
            resolved = self._feed.real > 10 * (self.error * size)[-1:, ..., -1:]
            self._feed = np.where(resolved, self._feed, complex(np.nan, np.nan))
        area = 4 * np.pi * self.area
        with np.errstate(invalid="ignore"):
            moved = np.abs(self.scan_pattern - coarse.scan_pattern) / np.sqrt(area)[:, None, None]
            moved = np.fmax(moved, np.abs(self.reflection - coarse.reflection) / 2)
            if "wire_current" in self.request.wanted:
                change = squared(self.wire_current - coarse.wire_current).max(axis=-1)
                change = np.sqrt(change / squared(self.wire_current).max(axis=-1))
                moved = np.fmax(moved, change * current_share(self.request.tolerance))
        self.error = np.fmax(self.error, moved + floor)

    @property
    def unknowns(self) -> Array:
        counts = self.reactions.screen.unknowns[self.reactions.line[..., self.reactions.main].T]
        return np.broadcast_to(counts[..., None], self._z.shape)

    @cached_property
    def _feed(self) -> ComplexArray:
        feed = self.request.feed
        return self.impedance[-1:, ..., -1:].conj() if feed is None else np.array(feed + 0j)

    @cached_property
    def _voltage(self) -> ComplexArray:
        """At the port, for an EMF of 1 V."""
        with np.errstate(invalid="ignore", divide="ignore"):
            return self.impedance / (self.impedance + self._feed)

    @cached_property
    def reflection(self) -> ComplexArray:
        with np.errstate(invalid="ignore", divide="ignore"):
            return (self.impedance - self._feed.conj()) / (self.impedance + self._feed)

    @cached_property
    def scan_pattern(self) -> ComplexArray:
        main, dipole = self.reactions.main, self.dipole
        kappa2 = self.reactions.column.kappa2[:, main, None]
        factor = dipole.length * np.sqrt(kappa2) * round_tube(kappa2, dipole.radius)
        transform = (factor * self._spectrum[..., main]).reshape(self._z.shape) * self._voltage
        return np.asarray(
            np.sqrt(4 * np.pi * ETA * self._feed.real) * transform * self.reactions.beam
        )

    @property
    def gain(self) -> RealArray:
        return squared(self.scan_pattern)

    @cached_property
    def _powers(self) -> RealArray:
        """Each order's part of the conductance."""
        some = self.reactions.radiating
        sizes = self.element.ohms[:, None, some] * squared(self._spectrum[..., some])
        return np.asarray(self.reactions.powers * np.abs(sizes).reshape(*self._z.shape, 1, -1))

    @property
    def efficiency(self) -> RealArray:
        powers, listed = self._powers, self.request.orders_z
        total = powers.sum(axis=(-2, -1), keepdims=True)
        # Below this, the far field cannot be told from none.
        noise = (np.minimum(self.error, 1e-4) ** 2 / np.abs(self._z))[..., None, None]
        places = self.reactions.column.q[self.reactions.radiating, None] == listed
        return np.asarray(powers / np.where(total > 1e-4 * noise, total, np.inf) @ places)

    @property
    def power_balance(self) -> RealArray:
        radiated = self._powers.sum(axis=(-2, -1))
        return np.asarray(np.abs((1 / self._z).real - radiated) * np.abs(self._z))

    @cached_property
    def wire_current(self) -> ComplexArray:
        current = self.element.current(self._load * self._spectrum)
        current = current.reshape(*self._z.shape, -1)
        current *= self._voltage[..., None]
        return current
