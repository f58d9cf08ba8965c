"""The dipoles over a finite screen as a network of ports.

With phi_k = j^k psi_k(beta w L / 2), the impedance between Legendre terms from everything else is

    B = column + (pi eta / 2) L^2 int kappa^2 J0^2 u_cc' conj(phi_k) phi_l exp(-j beta w dz) dw

for the grooves c and c', and dipoles whose centres are dz apart along them. Arrays lead with the
members of a band. Lengths are in wavelengths.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np

from .. import progress
from ..numerics.arrays import Array, ComplexArray, RealArray, spans
from ..numerics.quadrature import composite
from ..units import BETA, OHMS
from .column import Column
from .precision import HIGHEST_STEP, Precision
from .table import Curve, Screen, Table, table
from .tube import Dipole, Response, quarter_turns, response, round_tube, transforms

BLOCK = 1 << 20
"""Values of the integrand that are held at a time."""

MOST_TERMS = 6000
TERMS_GROWTH = 1.15
"""The cap on the Legendre terms of all dipoles at step 0, which bounds memory, and its growth."""


@dataclass(frozen=True)
class Antenna:
    """One antenna at the frequencies of a band."""

    screen: Screen
    rows: int
    d: tuple[float, ...]
    pitch: tuple[float, ...]
    dipoles: tuple[Dipole, ...]

    @property
    def ports(self) -> int:
        return self.screen.cells * self.rows

    @cached_property
    def k(self) -> RealArray:
        """beta d, of shape (members, 1) like the next two."""
        return np.array([[BETA * d] for d in self.d])

    @cached_property
    def length(self) -> RealArray:
        return np.array([[dipole.length] for dipole in self.dipoles])

    @cached_property
    def radius(self) -> RealArray:
        return np.array([[dipole.radius] for dipole in self.dipoles])

    @cached_property
    def z(self) -> RealArray:
        """Of each row's centre: (members, rows)."""
        return np.outer(self.pitch, np.arange(self.rows) - (self.rows - 1) / 2)

    @cached_property
    def height(self) -> RealArray:
        """From the lowest end to the highest: (members, 1)."""
        return self.length + 2 * self.z[:, -1:]

    def needed_orders(self, precision: Precision) -> Array:
        """The Legendre terms that couple. By symmetry, a single row has no odd ones."""
        length, path = self.dipoles[0].length, self.screen.apart - 2 * self.screen.radius
        ends = self.pitch[0] / length - 1 if self.rows > 1 else math.inf
        longest = float(self.length.max())
        count = precision.moments(longest, longest * path * self.d[0] / length, longest * ends)
        return np.arange(0, count, 1 if self.rows > 1 else 2)

    def orders(self, precision: Precision) -> Array:
        """As many of them as fit."""
        most = MOST_TERMS * TERMS_GROWTH**precision.step / self.ports
        return self.needed_orders(precision)[: math.ceil(most)]


@dataclass(frozen=True)
class Harmonics:
    """Quadrature in w over one sign of it. Each has the shape (members, points)."""

    w: RealArray
    kappa2: RealArray
    weights: RealArray

    def __getitem__(self, span: slice) -> "Harmonics":
        return Harmonics(self.w[:, span], self.kappa2[:, span], self.weights[:, span])


def visible_harmonics(antenna: Antenna, curve: Curve, digits: int) -> Harmonics:
    """0 < w < 1, by Gauss's rule in the elevation on each of the table's panels."""
    parts = []
    inner = [np.minimum(panel.high / antenna.k, 1) for panel in curve.panels[:-1]]
    kappas = [np.zeros_like(antenna.k), *inner, np.ones_like(antenna.k)]
    for panel, (bottom, top) in zip(curve.panels, pairwise(kappas), strict=True):
        start, end = np.arccos(top), np.arccos(bottom)
        if (end > start).any():
            phase = float((BETA * antenna.height * top * (end - start)).max())
            x, weights = composite(0.8 * len(panel.u) + phase / 3, digits)
            parts.append((start + (end - start) * x, (end - start) * weights))
    e, weights = (np.concatenate(part, axis=1) for part in zip(*parts, strict=True))
    return Harmonics(np.sin(e), np.cos(e) ** 2, weights * np.cos(e))


def evanescent_harmonics(antenna: Antenna, curve: Curve, digits: int) -> Harmonics:
    """w > 1, by Gauss's rule in |kappa| on spans that grow fourfold."""
    parts = []
    for index, panel in enumerate(curve.panels):
        count = math.ceil(math.log(panel.high / panel.low, 4))
        edges = np.geomspace(panel.low, panel.high, count + 1)
        edges[0] *= index > 0
        for start, end in zip(edges[:-1, None, None], edges[1:, None, None], strict=True):
            low, high = start / antenna.k, end / antenna.k
            rate = BETA * antenna.height * high / np.hypot(1, high)
            phase = float((rate * (high - low)).max())
            x, weights = composite(len(panel.u) / (2 * count) + phase / 3, digits)
            parts.append((low + (high - low) * x, (high - low) * weights))
    t, weights = (np.concatenate(part, axis=1) for part in zip(*parts, strict=True))
    return Harmonics(np.hypot(1, t), -(t**2), weights * t / np.hypot(1, t))


@dataclass(frozen=True)
class Network:
    """Currents for 1 V at each port in turn, with the others shorted."""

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
    """(members, ports orders, driven port): mu, as `tube.Response` defines it."""
    echoes: ComplexArray
    """The same for the voltages that everything else puts on each term."""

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
