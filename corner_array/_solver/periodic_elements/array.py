"""A periodic array of wire elements, solved for 1 V at each port of a cell in turn.

With R the isolated element's admittance between its terms, and B their impedance through everything
else, the terms' amplitudes obey (1 + R B) mu = R V. B is the sum over the near columns, and over
the harmonics w = sin e0 + q / pitch of the screen and the other columns.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from ..._model.constants import BETA, ETA
from ..._numerics import progress
from ..._numerics.arrays import Array, ComplexArray, RealArray, spans, squared, turn
from ..._numerics.band import interpolant
from ..elements.terms import Terms
from ..periodic.floquet import Scan, cosine
from ..wire.precision import Precision
from .cell import Harmonics, UnitCell
from .columns import NearColumns
from .harmonic import Harmonic
from .scan import ColumnSeries, by_column, elevation_arcs, phasing, scanned

WELL_DAMPED = 0.7
"""From this imaginary kappa up, a harmonic reaches few columns and is smooth in the elevation."""

SPAN_RATIO = 3
"""Such harmonics share a series while their distances from |w| = 1 are within this factor."""

FEW_ELEVATIONS = 4
"""With more, the isolated element is solved to one more digit. That costs little beside the
screen, and its error then seldom calls for a further step of everything."""

FEW_ANGLES = 3
"""Up to so many values of phi0, a scan in elevation is interpolated. Each adds its own poles."""

LEAST_KAPPA = 1e-8
"""A harmonic that grazes along z is taken to have this kappa, which the rounding of its w
leaves open. It is halved at each step of the precision, so `error` covers its effect."""

BLOCK = 1 << 21
"""Entries of the impedances and currents that are held at a time."""


@dataclass(frozen=True)
class ElementField:
    """An `ArrayField` of one geometry."""

    area: RealArray
    admittance: ComplexArray
    beam: ComplexArray
    unknowns: Array
    radiating: Array
    terms: Terms
    applied: ComplexArray
    """(elevations, 1, 1, angles, ports, ports + terms): the voltages on the isolated element."""
    waves: ComplexArray
    """(elevations, 1, 1, angles, ports, orders, radiating, 3): each order's field, whose square
    is its power."""

    def powers(self, voltages: ComplexArray) -> RealArray:
        waves = voltages @ self.waves.reshape(*self.waves.shape[:5], -1)
        return np.asarray(
            squared(waves).reshape(*waves.shape[:5], *self.waves.shape[5:]).sum(axis=-1)
        )

    def currents(self, voltages: ComplexArray) -> ComplexArray:
        applied, wires = voltages @ self.applied, self.terms.wires
        currents = self.terms.condensed(np.array([BETA])).currents
        flat = applied.reshape(-1, applied.shape[-1])
        if len(flat) > flat.shape[1]:  # a sum of the currents for each voltage takes less memory
            each = currents(np.eye(flat.shape[1], dtype=complex)[None])
            values: ComplexArray = flat @ each.reshape(flat.shape[1], -1)
        else:
            values = currents(flat[None])
        shape = *applied.shape[:-1], wires.ports, *wires.current_shape, -1
        return np.asarray(values.reshape(shape))


class PeriodicElements:
    """A unit cell at these scan angles, in degrees."""

    def __init__(
        self, cell: UnitCell, elevation0: RealArray, phi0: RealArray, precision: Precision
    ) -> None:
        self.cell, self.elevation0, self.phi0, self.precision = cell, elevation0, phi0, precision
        self.terms = terms = cell.terms(precision)
        if len(elevation0) > FEW_ELEVATIONS:
            self.terms = replace(terms, mesh=replace(terms.mesh, digits=terms.mesh.digits + 1))
        self._harmonics = Harmonics(cell, self.terms, precision)
        self._columns = NearColumns.of(self.terms, cell.d, cell.pitch, cell.beside, precision.decay)
        self._cycles = cell.d * np.outer(cosine(elevation0), special.sindg(phi0))

        # The columns and the harmonics are both singular where one of those grazes along z.
        scan = Scan.at_angles(np.array([cell.pitch]), elevation0)
        least = cell.pitch * (LEAST_KAPPA / 2**precision.step) ** 2 / 2
        scan = replace(scan, detuning=np.where(np.abs(scan.detuning) < least, least, scan.detuning))
        most = math.ceil(cell.pitch * (1 + math.hypot(1, self._harmonics.cutoff)))
        self.q = np.arange(-most, most + 1)
        w, kappa = (part[0] for part in scan.orders(self.q))
        self._detuning, self._w, self._kappa2 = scan.detuning[0], w, (kappa**2).real
        self._singly = self._kappa2 > -(self._harmonics.cutoff**2)
        """(elevations, harmonics): those that count, and that no series serves."""
        self._solved = 0.0
        """The share of the elevations and angles so far."""
        self._series = list(self._damped_series())

    def _damped_series(self) -> Iterator[ColumnSeries]:
        """For each span of |w| that is quicker solved for every column than for every angle."""
        harmonics, size = self._harmonics, np.abs(self._w)
        damped = self._singly & (self._kappa2 < -(WELL_DAMPED**2))
        start = math.hypot(1, WELL_DAMPED) - 1
        span = np.log(np.maximum((size - 1) / start, 1)) // math.log(SPAN_RATIO)
        for number, step in progress.equally(np.unique(span[damped])):
            served = damped & (span == number)
            strongest = float(self._kappa2[served].max())
            decay = self.precision.decay + 1 + math.log(harmonics.strength(strongest))
            phase = BETA * (self.cell.size[2] + self.cell.path / 2)
            reach = harmonics.reach(strongest)
            nodes, weights = ColumnSeries.nodes(size[served], phase, decay)
            if len(nodes) < served.sum() or len(self.phi0) > 2 * reach:
                values = []
                with step:
                    for w, node_step in progress.equally(nodes.tolist()):
                        with node_step:
                            values.append(by_column(harmonics.of(w, 1 - w * w), reach))
                spread = np.zeros((len(size), 2, len(nodes)))
                np.add.at(spread, (served.nonzero()[0], (self._w[served] < 0).astype(int)), weights)
                self._singly[served] = False
                yield ColumnSeries(spread, np.array(values))

    def _by_column(self, elevation: int) -> ComplexArray:
        """The impedance to the columns -M to M, less the harmonics that are taken singly."""
        parts = [self._columns.summed(self._detuning[elevation])]
        parts += [series.at(elevation) for series in self._series]
        total = np.zeros_like(max(parts, key=len))
        for part in parts:
            start = (len(total) - len(part)) // 2
            total[start : start + len(part)] += part
        return total

    def solve(self, orders: Array) -> ElementField:
        """`orders` are the Floquet orders k across the grooves whose power is wanted."""
        ports, radiating = self.cell.wires.ports, self.q[(self._kappa2 > 0).any(axis=0)]
        shape = len(self.elevation0), 1, 1, len(self.phi0), ports
        field = ElementField(
            area=np.array([self.cell.d * self.cell.pitch]),
            admittance=np.empty((*shape, ports), complex),
            beam=np.empty((2, *shape), complex),
            unknowns=np.full(shape[:3], self._harmonics.unknowns),
            radiating=radiating,
            terms=self.terms,
            applied=np.empty((*shape, ports + self.terms.size), complex),
            waves=np.zeros((*shape, len(orders), len(radiating), 3), complex),
        )
        each = self.terms.size * (self.terms.size + self._harmonics.unknowns)
        parts, left = list(spans(len(self.phi0), BLOCK // each)), np.ones(shape[0], bool)
        if len(self.phi0) <= FEW_ANGLES:
            for arc, place in elevation_arcs(
                self.cell.d, self.cell.pitch, self.elevation0, self.phi0
            ):
                self._solve_arc(arc, place, orders, field)
                left[arc] = False
        for elevation in np.flatnonzero(left).tolist():
            for angles in parts:
                self._solve_cut(elevation, angles, orders, field)
        return field

    def _solve_arc(self, arc: Array, place: RealArray, orders: Array, field: ElementField) -> None:
        """Fills in the field at elevations between two anomalies, by a rational interpolant.

        As in `scanned`, it is fitted to the screen's currents too.
        """
        across = (self._cycles[arc, :, None, None] + orders[:, None]) / self.cell.d
        squares = self._kappa2[arc][:, None, None, field.radiating - self.q[0]] - across**2
        # An order's field has the root of its cosine, which is not analytic where it grazes.
        roots = (np.maximum(squares, 1e-30) ** 0.25)[:, None, None, :, None, :, :, None]
        arrays = field.admittance, field.applied, field.beam.swapaxes(0, 1), field.waves
        places, first = np.unique(place, return_index=True)

        def solved(some: RealArray) -> list[Array]:
            rows = first[np.searchsorted(places, some)]
            currents = np.array([self._solve_cut(e, slice(None), orders, field) for e in arc[rows]])
            *plain, waves = (values[arc[rows]] for values in arrays)
            return [
                part.reshape(len(rows), -1, 1) for part in (*plain, waves * roots[rows], currents)
            ]

        # The solves that test the interpolant then join it, which was measured to gain 20 times.
        found = interpolant(solved, places, 3 * self.precision.accuracy)(place)
        for values, part in zip(arrays, found, strict=False):
            values[arc] = part.reshape(len(arc), *values.shape[1:])
        field.waves[arc] /= roots

    def _solve_cut(
        self, elevation: int, angles: slice, orders: Array, field: ElementField
    ) -> ComplexArray:
        """Fills in the field at some angles of one elevation, and returns the screen's currents."""
        cycles, columns, radiating = self._cycles[elevation, angles], self._by_column(elevation), {}
        lags = np.outer(cycles, np.arange(len(columns)) - len(columns) // 2)
        impedance = np.tensordot(turn(-2 * np.pi * lags), columns, 1)
        singly = np.flatnonzero(self._singly[elevation])
        each = len(cycles) / len(self.phi0) / len(self.elevation0) / max(len(singly), 1)
        for index in singly:
            w, kappa2 = float(self._w[elevation, index]), float(self._kappa2[elevation, index])
            accuracy = min(self.precision.accuracy / (2 * self._harmonics.strength(kappa2)), 1e-2)
            with progress.portion(self._solved, self._solved + each):
                harmonic = self._harmonics.of(w, kappa2)
                found = scanned(harmonic, cycles, accuracy)
            self._solved += each
            impedance += found[0]
            if kappa2 > 0:
                radiating[int(self.q[index])] = harmonic, found[1]

        ports, isolated = self.cell.wires.ports, self.terms.admittance(np.array([BETA]))[0]
        matrix = np.eye(self.terms.size) + isolated[ports:, ports:] @ impedance
        amplitudes = np.linalg.solve(matrix, isolated[None, ports:, :ports])
        here = elevation, 0, 0, angles
        field.applied[here][..., :ports] = np.eye(ports)
        field.applied[here][..., ports:] = -(impedance @ amplitudes).swapaxes(1, 2)
        field.admittance[here] = (field.applied[here] @ isolated[:, :ports]).swapaxes(1, 2)
        screens = np.zeros(
            (len(field.radiating), len(cycles), self._harmonics.unknowns + 1, ports), complex
        )
        for q, (harmonic, currents) in radiating.items():
            screens[q - field.radiating[0]] = screen = currents @ amplitudes
            sources = amplitudes, screen
            waves = self._orders(harmonic, cycles, orders, sources)
            field.waves[here][:, :, :, q - field.radiating[0]] = waves
            if q == 0:
                field.beam[:, *here] = self._beam(harmonic, elevation, angles, sources)
        return screens

    def _orders(
        self, harmonic: Harmonic, cycles: RealArray, orders: Array, sources: tuple[Array, Array]
    ) -> ComplexArray:
        """An order's power is eta |N|^2 / (4 d pitch gamma), for the part N of the currents'
        transform that lies across its direction. Shape (angles, ports, orders, 3)."""
        scan = phasing(harmonic, cycles)
        sine, gamma = (values[0] for values in scan.orders(orders))
        sine, rise, kappa = sine * (gamma.real > 0), gamma.real, scan.d[0] / self.cell.d
        transform = harmonic.far_field(sine, rise, *sources)
        direction = np.stack(np.broadcast_arrays(kappa * sine, kappa * rise, harmonic.w), axis=-1)
        across = np.cross(direction[:, None], np.moveaxis(transform, -1, 1))
        width = 4 * self.cell.d * self.cell.pitch * kappa * np.where(rise > 0, rise, np.inf)
        return np.asarray(across * np.sqrt(ETA / width)[:, None, :, None])

    def _beam(
        self, harmonic: Harmonic, elevation: int, angles: slice, sources: tuple[Array, Array]
    ) -> ComplexArray:
        """The co- and the cross-polar transform in the scan direction: (2, angles, ports)."""
        phi0, e0, slant = self.phi0[angles, None], self.elevation0[elevation, None], self.cell.slant
        sine, rise = special.sindg(phi0), cosine(phi0)
        x, y, z = harmonic.far_field(sine, rise, *sources)[:, 0].swapaxes(0, 1)
        sideways, up = x * rise - y * sine, z * cosine(e0) - (x * sine + y * rise) * harmonic.w
        c, s = special.cosdg(slant), special.sindg(slant)
        return np.array([c * up + s * sideways, c * sideways - s * up])
