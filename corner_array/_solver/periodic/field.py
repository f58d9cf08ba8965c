"""The total field (U or H_z) over the periodic screen, at one wavenumber and angle. In periods."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from ..._model.groove import Points
from ..._numerics.arrays import Array, ComplexArray, RealArray, exprel, spans, turn
from ..basis.face import Face
from ..kernels import Propagating
from .cell import Cell
from .floquet import SIDES, Scan, direction_cosines
from .propagating import PropagatingLattice
from .system import PeriodicArray, PeriodicScreen
from .te_wave import solve_te_wave

BLOCK = 1 << 20
"""Values held at a time."""

FURTHER_TERMS = 6
"""J_t times a panel's stretch is of a higher degree than the basis. Near the metal, that shows."""

DIFFERENCE = 5e-3
"""In radians: the step at which a sixth-order difference errs least, by about 1e-13."""


@dataclass(frozen=True)
class _Source:
    """Currents in bottom <= y <= top."""

    near: Callable[[Points], ComplexArray]
    """Their field, at any distance."""
    nodes: ComplexArray
    charges: ComplexArray
    """Line currents at the nodes, with the same field at a distance."""
    bottom: float = 0
    top: float = 0


def array_field(cell: Cell, scan: Scan, positions: ComplexArray, b: float) -> ComplexArray:
    unknowns = PeriodicArray(cell, np.array([[b]])).solve(np.arange(1), scan.detuning)[0, 0, 0, :-1]
    wire = _Source(
        lambda at: cell.band(np.abs(at.positions))[0], np.zeros(1, complex), np.ones(1, complex)
    )
    return _total(
        cell, scan, unknowns, positions, lambda at: _regular(cell, scan, wire, at - 1j * b), _single
    )


def _incident(k: float, scan: Scan, cosine: RealArray) -> Callable[[ComplexArray], ComplexArray]:
    return lambda at: turn(k * (at.imag * cosine - at.real * scan.sine[0]))


def tm_field(cell: Cell, scan: Scan, positions: ComplexArray, cosine: RealArray) -> ComplexArray:
    """U under a plane wave."""
    unknowns = PeriodicScreen(cell).plane_wave(scan.detuning, scan.sine[0], cosine)[0, 0]
    incident = _incident(cell.band.highest, scan, cosine)
    return _total(cell, scan, unknowns, positions, incident, _single)


def te_field(cell: Cell, scan: Scan, positions: ComplexArray, cosine: RealArray) -> ComplexArray:
    """H_z under a plane wave."""
    solved = solve_te_wave(cell, scan.detuning, scan.sine[0], cosine)
    terms = cell.faces[0].mesh.order + FURTHER_TERMS
    faces = (Face.of(f.start, f.end, replace(f.mesh, order=terms), cell.band) for f in cell.faces)
    densities = solved.basis.densities(terms) @ solved.parts[0, 0]
    densities[: len(densities) // 2] *= -1  # a mirror turns the normal j t over
    unknowns = np.append(densities, solved.grazing)
    incident = _incident(cell.band.highest, scan, cosine)
    return _total(replace(cell, faces=tuple(faces)), scan, unknowns, positions, incident, _double)


def _single(cell: Cell, strengths: ComplexArray) -> _Source:
    """int j G dl', over the right half."""
    charges, span = cell.charges(strengths), (cell.groove.bottom, cell.groove.top)
    return _Source(lambda at: cell.field(cell.band, at)[0] @ strengths, cell.nodes, charges, *span)


def _double(cell: Cell, strengths: ComplexArray) -> _Source:
    """int f dG/dn' dl', over the right half. At a distance it is a difference of line currents."""
    k, slope = cell.band.highest, _RadialSlope(cell.band.wavenumbers)
    parts = np.split(strengths, np.cumsum([face.size for face in cell.faces])[:-1])

    def near(at: Points) -> ComplexArray:
        field = np.zeros(len(at), complex)
        for face, part in zip(cell.faces, parts, strict=True):
            height = (((at.anchor - face.start) + at.offset) / face.tangent).imag
            field += k**2 * height * (face.field(slope, at, np.full((len(at), 1), k))[0] @ part)
        return field

    normals = np.concatenate([np.full(len(face.nodes), 1j * face.tangent) for face in cell.faces])
    step = DIFFERENCE / max(k, 2 * np.pi)
    nodes = cell.nodes + step * np.outer([-3, -2, -1, 1, 2, 3], normals)
    charges = np.outer([-1, 9, -45, 45, -9, 1], cell.charges(strengths)) / (60 * step)
    return _Source(near, nodes.ravel(), charges.ravel(), cell.groove.bottom, cell.groove.top)


class _RadialSlope(Propagating):
    """H1^(2)(k r) / (k r)"""

    @staticmethod
    def function(argument: RealArray) -> ComplexArray:
        return np.asarray((special.j1(argument) - 1j * special.y1(argument)) / argument)


def _total(
    cell: Cell,
    scan: Scan,
    unknowns: ComplexArray,
    positions: ComplexArray,
    incident: Callable[[ComplexArray], ComplexArray],
    layer: Callable[[Cell, ComplexArray], _Source],
) -> ComplexArray:
    above, k = positions.imag > cell.groove.surface(positions.real), cell.band.highest
    period = np.round(positions[above].real)
    local = positions[above] - period
    left, right, grazing = np.split(unknowns, [cell.size, 2 * cell.size])

    total = incident(local) + turn(k * local.real[:, None] * SIDES) @ grazing
    total += _regular(cell, scan, layer(cell, right), local)
    mirror = Scan(scan.d, -scan.sine, scan.detuning[..., ::-1])
    total += _regular(cell, mirror, layer(cell, left[::-1]), -local.conj())

    field = np.zeros(len(positions), complex)
    field[above] = total * turn(-k * scan.sine[0] * period)
    return field


def _regular(cell: Cell, scan: Scan, source: _Source, positions: ComplexArray) -> ComplexArray:
    """The regular part of G applied to a source, at points of the central cell."""
    kernel, decay, gap = cell.band, cell.decay, min(0.5, 1 / scan.d[0])
    lattice = PropagatingLattice(kernel, 1, source.top - source.bottom + gap, decay)
    near, tails = (weights[0, 0] for weights in lattice.weights(kernel, scan.detuning))
    outgoing = tails * (lattice.waves(kernel, -source.nodes)[0] @ source.charges)
    field = np.empty(len(positions), complex)

    close = (positions.imag < source.top + gap) & (positions.imag > source.bottom - gap)
    beside, beyond = np.flatnonzero(close), np.flatnonzero(~close)
    for span in spans(len(beside), BLOCK // (len(near) * cell.size + lattice.rank)):
        part = positions[beside[span]]
        images = source.near(Points.at(part).shifted(-lattice.shifts)).reshape(len(near), -1)
        field[beside[span]] = near @ images + outgoing @ lattice.waves(kernel, part)[0]

    reach = math.ceil(2 * scan.d[0] + (decay + 6) / (2 * np.pi * gap))
    orders, lift = np.arange(-reach, reach + 1), 1j * source.top
    inverse = lattice.grazing_inverse(kernel, scan.detuning)[0, 0]
    for span in spans(len(beyond), BLOCK // (len(orders) + len(source.nodes))):
        field[beyond[span]] = _floquet_field(
            scan,
            inverse,
            orders,
            source.nodes - lift,
            source.charges,
            positions[beyond[span]] - lift,
        )
    return field


def _floquet_field(
    scan: Scan,
    inverses: ComplexArray,
    orders: Array,
    nodes: ComplexArray,
    charges: ComplexArray,
    positions: ComplexArray,
) -> ComplexArray:
    """The regular part of G by its Floquet series, for line currents at y <= 0 and points clear
    above them. Points below are right too when all the currents are at y = 0."""
    sine, gamma = (part[0, 0] for part in scan.orders(orders))
    k = 2 * np.pi * scan.d[0]
    x, y, scale = positions.real[:, None], np.abs(positions.imag[:, None]), 2 / k
    field = np.zeros(len(positions), complex)
    plain = np.ones(len(orders), bool)
    for side, shortfall, inverse in zip(SIDES, scan.detuning[0, 0] / scan.d, inverses, strict=True):
        across = x - nodes.real
        wave = np.exp(1j * k * side * across)
        if abs(shortfall) > 1e-5:
            field -= wave @ charges / inverse
            continue
        # The order that nearly grazes, less the grazing wave: the two are unbounded together.
        plain[np.argmin(np.abs(sine + side))] = False
        small, half = direction_cosines(np.array(shortfall)), math.sqrt(1 - shortfall / 2)
        path = -1j * k * (side * across * small / (2 - shortfall) + y - nodes.imag)
        rest = path * exprel(small * path) + small / (4 * half**2 * (1 + half))
        field += scale * (wave * rest) @ charges
    sine, gamma = sine[plain], gamma[plain]
    sources = charges @ np.exp(1j * k * (np.outer(nodes.real, sine) + np.outer(nodes.imag, gamma)))
    return np.asarray(field + np.exp(-1j * k * (x * sine + y * gamma)) @ (scale * sources / gamma))
