"""An endless array of dipoles over the endless screen, and its results."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property, partial

import numpy as np
from scipy import special

from ..dipole.element import Element
from ..dipole.harmonics import Lines, ScreenAnswer
from ..dipole.precision import Precision, current_share
from ..dipole.tube import Dipole, passive, round_tube
from ..endless.floquet import cosine
from ..geometry import Groove
from ..numerics.arrays import Array, ComplexArray, RealArray, equal_rows, squared
from ..units import BETA, ETA
from .cost import MEMBERS, Cost, Meshes, Term
from .dipoles import LONGEST_PITCH, DipoleProblem, converge
from .endless_lines import endless_seconds
from .problem import LONGEST, Answer

LEFT_OUT = 20.0
"""In ohms: the most that a harmonic adds before its decay. Two steps may leave out the same one."""


@dataclass(frozen=True)
class _Column:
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
class DipoleArray(DipoleProblem):
    pitch: RealArray
    feed: float | None
    """In ohms. None for a matched one."""
    match_phi0: float
    orders: Array
    orders_z: Array

    @cached_property
    def scan(self) -> tuple[RealArray, RealArray]:
        """elevation0 and phi0, each followed by the matched one if the feed needs it."""
        if self.feed is not None:
            return self.elevation0, self.phi0
        return np.append(self.elevation0, 0), np.append(self.phi0, self.match_phi0)

    def answers(self, possible: Array) -> Iterator[Answer]:
        for solution in converge(partial(self.solve, possible), self.tolerance):
            yield solution.indices, solution.result

    def _columns(self, possible: Array, members: Array, cutoff: RealArray) -> Iterator[_Column]:
        sine, lean = special.sindg(self.scan[0])[:, None], cosine(self.scan[0])[:, None]
        sizes = np.column_stack([self.radius, self.length, self.gap, self.pitch])[members]
        for rows in equal_rows(sizes):
            usable = np.asarray(possible[members[rows]].any(axis=(0, 1)))
            least = -((cutoff[rows] / BETA) ** 2)
            for index in np.flatnonzero(usable.any(axis=0)).tolist():
                pitch = self.pitch[members[rows[0]], index]
                most = math.floor(pitch * (1 + math.sqrt(1 - least.min())))
                q = np.arange(-most, most + 1)
                kappa2 = lean**2 - q / pitch * (2 * sine + q / pitch)
                felt = kappa2 > least[:, None, None]
                some = felt.any(axis=(0, 1))
                kappa2, felt = np.where(felt.any(axis=0), kappa2, 0)[:, some], felt[..., some]
                lengths = np.flatnonzero(usable[:, index])
                yield _Column(rows, index, lengths, q[some], sine + q[some] / pitch, kappa2, felt)

    def solve(self, possible: Array, precision: Precision) -> list["ArraySolution"]:
        members, heights, b = self.solvable_heights(possible)
        d, radius, (elevations, phi0) = self.d[members], self.radius[members], self.scan
        path = self.path(d[:, None] * self.unit_groove.clearance(b), members)
        cutoff = np.array(list(map(precision.cutoff, path.min(axis=1), radius)))
        columns, lean = list(self._columns(possible, members, cutoff)), cosine(elevations)

        wanted = [
            np.column_stack([column.rows[row], column.kappa2[e, q], lean[e]])
            for column in columns
            for row, e, q in [np.nonzero(column.felt)]
        ]
        distinct, inverse = np.unique(np.concatenate(wanted), axis=0, return_inverse=True)
        row = distinct[:, 0].astype(int)
        lines = Lines(self.psi, d[row], distinct[:, 1], distinct[:, 2], b[row], path[row], phi0)
        screen, solutions = ScreenAnswer(lines, precision), []
        powers = cache(partial(screen.powers, self.orders))

        parts = np.split(inverse.ravel(), np.cumsum([len(part) for part in wanted])[:-1])
        for column, part in zip(columns, parts, strict=True):
            line = np.zeros(column.felt.shape, int)
            line[column.felt] = part
            echoes = _Echoes(column, line, screen, powers)
            first, nearest = members[column.rows[0]], float(path[column.rows].min())
            pitch, harmonics = float(self.pitch[first, column.pitch]), (column.w, column.kappa2)
            for length in column.lengths:
                dipole = self.dipole(first, length)
                moments = precision.moments(dipole.length, nearest, pitch - dipole.length)
                sine = special.sindg(elevations)
                element = Element.of(dipole, pitch, sine, harmonics, moments, precision)
                indices = members[column.rows], heights, *np.array([[length], [column.pitch]])
                solutions.append(ArraySolution(self, indices, dipole, element, echoes))
        return solutions

    def cost(self, member: int) -> Cost:
        groove, top = Groove(self.psi, self.d[member]), min(self.b[member].max(), LONGEST)
        meshes, pitch = (
            Meshes.of(groove, self.tolerance),
            min(self.pitch[member].max(), LONGEST_PITCH),
        )
        harmonics = 1 + 2 * pitch * self.reach(member)
        columns = (*MEMBERS, "pitch", "elevation0")
        setup, *screen = endless_seconds(groove, top, meshes, columns, interpolated=True)
        lines, cases = 0.5 + pitch + harmonics / 8, (*columns, "b", "phi0")
        size = min(harmonics, 30)
        return Cost(
            (
                Term(setup.amount * (1 + math.log(harmonics))),
                *(term.times(lines) for term in screen),
                Term(2e-8 * meshes.sizes[1] * (1 + pitch * len(self.orders)), cases),
                Term(3e-3, ("frequency", "length", "pitch")),
                Term(2e-6 + 2e-8 * harmonics * size + 2e-9 * size**3, (*cases, "length")),
            ),
            (
                Term(8 * harmonics * (8 + len(self.orders)) + 40 * meshes.sizes[1], cases),
                Term(32 * meshes.sizes[1] * len(self.orders), cases),
                Term(64 * harmonics + 200, (*cases, "length")),
            ),
        )


@dataclass
class _Echoes:
    """The screen's answer to one column. Axes: (elevations, rows, heights, angles, harmonics)."""

    column: _Column
    line: Array
    screen: ScreenAnswer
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

    problem: DipoleArray
    indices: tuple[Array, ...]
    dipole: Dipole
    element: Element
    echoes: _Echoes
    error: RealArray = field(init=False)

    def __post_init__(self) -> None:
        u = self.echoes.u
        self._load = u.reshape(len(u), -1, u.shape[-1]) * self.element.ohms[:, None]
        self._spectrum = self.element.spectrum(self._load)
        self._z = 1 / self.element.port_current(self._load * self._spectrum).reshape(u.shape[:-1])
        self.impedance = passive(self._z)

    def result(self, name: str) -> Array:
        """In the problem's order of axes, and less the matched angles."""
        values = getattr(self, name)[: len(self.problem.elevation0), :, :, : len(self.problem.phi0)]
        return np.asarray(np.moveaxis(values, 0, 2)[:, :, None, None])

    def compare(self, coarse: "ArraySolution", floor: float) -> None:
        size, (members, *_, pitch) = np.abs(self._z), self.indices
        self.error = (np.abs(self._z - coarse._z) + floor * np.maximum(size, LEFT_OUT)) / size
        if self.problem.feed is None:  # a match needs a resistance with a right digit
            resolved = self._feed.real > 10 * (self.error * size)[-1:, ..., -1:]
            self._feed = np.where(resolved, self._feed, complex(np.nan, np.nan))
        area = 4 * np.pi * self.problem.d[members] * self.problem.pitch[members, pitch]
        with np.errstate(invalid="ignore"):
            moved = np.abs(self.scan_pattern - coarse.scan_pattern) / np.sqrt(area)[:, None, None]
            moved = np.fmax(moved, np.abs(self.reflection - coarse.reflection) / 2)
            if "wire_current" in self.problem.wanted:
                change = squared(self.wire_current - coarse.wire_current).max(axis=-1)
                change = np.sqrt(change / squared(self.wire_current).max(axis=-1))
                moved = np.fmax(moved, change * current_share(self.problem.tolerance))
        self.error = np.fmax(self.error, moved + floor)

    @property
    def unknowns(self) -> Array:
        counts = self.echoes.screen.unknowns[self.echoes.line[..., self.echoes.main].T]
        return np.broadcast_to(counts[..., None], self._z.shape)

    @cached_property
    def _feed(self) -> ComplexArray:
        feed = self.problem.feed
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
        main, dipole = self.echoes.main, self.dipole
        kappa2 = self.echoes.column.kappa2[:, main, None]
        factor = dipole.length * np.sqrt(kappa2) * round_tube(kappa2, dipole.radius)
        transform = (factor * self._spectrum[..., main]).reshape(self._z.shape) * self._voltage
        return np.asarray(np.sqrt(4 * np.pi * ETA * self._feed.real) * transform * self.echoes.beam)

    @property
    def gain(self) -> RealArray:
        return squared(self.scan_pattern)

    @cached_property
    def _powers(self) -> RealArray:
        """Each order's part of the conductance."""
        some = self.echoes.radiating
        sizes = self.element.ohms[:, None, some] * squared(self._spectrum[..., some])
        return np.asarray(self.echoes.powers * np.abs(sizes).reshape(*self._z.shape, 1, -1))

    @property
    def efficiency(self) -> RealArray:
        powers, listed = self._powers, self.problem.orders_z
        total = powers.sum(axis=(-2, -1), keepdims=True)
        # Below this, the far field cannot be told from none.
        noise = (np.minimum(self.error, 1e-4) ** 2 / np.abs(self._z))[..., None, None]
        places = self.echoes.column.q[self.echoes.radiating, None] == listed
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
