"""The total field U of one case, at any points."""

import math
from collections.abc import Callable

import numpy as np

from .. import accuracy
from ..basis.face import Face, Wires
from ..basis.layout import first_order, panel_breaks, singular_points
from ..basis.mesh import Mesh, endless_grading, pulses
from ..endless.floquet import SIDES, Scan, direction_cosines
from ..endless.lattice import Lattice, grazing_inverse, grazing_waves
from ..endless.system import PeriodicArray, PeriodicScreen
from ..geometry import Points
from ..numerics.arrays import Array, ComplexArray, RealArray, exprel
from ..sheet.system import Sheet
from ..units import BETA
from .line_sheet import SheetFamily, wire_currents
from .problem import MOST_UNKNOWNS, Problem

BLOCK = 1 << 20
"""Values held at a time."""


def near_field(problem: Problem, positions: Array) -> tuple[ComplexArray, float]:
    """U at the positions, NaN on a wire's axis, and its estimated error (0 with Q).

    The field near the metal converges more slowly than the far field, so the order is raised
    until the values at these very points settle.
    """
    groove = problem.groove
    heights = np.empty(0) if problem.b is None else problem.b
    if problem.weights is None:
        grading = endless_grading(groove.psi)
        breaks = panel_breaks(groove, grading, singular_points(groove, heights))
        highest = MOST_UNKNOWNS // (2 * (len(breaks) - 1))

        def solve(order: int) -> ComplexArray:
            mesh = pulses(problem.Q) if problem.Q else Mesh(grading, breaks, order)
            return _endless_field(problem, Face(groove, mesh), positions)
    else:
        family = SheetFamily(groove, float(heights[0]), len(problem.weights))
        highest = family.highest_order

        def solve(order: int) -> ComplexArray:
            sheet = family.pulses(problem.Q) if problem.Q else family.graded(order)
            return _finite_field(problem, sheet, positions)

    def difference(fine: ComplexArray, coarse: ComplexArray) -> RealArray:
        return np.array(np.nanmax(np.abs(fine - coarse), initial=0))

    with np.errstate(invalid="ignore"):  # on a wire's axis
        if problem.Q:
            field, error = solve(1), 0.0
        else:
            order = first_order(groove, problem.tolerance) + 2
            field, coarse = accuracy.refine(
                solve, difference, order=order, highest=highest, tolerance=problem.tolerance
            )
            error = float(difference(field, coarse))
    return np.where(np.isfinite(field), field, complex(np.nan, np.nan)), error


def _in_blocks(
    function: Callable[[ComplexArray], ComplexArray], positions: ComplexArray, width: int
) -> ComplexArray:
    step = max(1, BLOCK // width)
    parts = [function(positions[start : start + step]) for start in range(0, len(positions), step)]
    return np.concatenate([np.empty(0, complex), *parts])


def _finite_field(problem: Problem, sheet: Sheet, positions: ComplexArray) -> ComplexArray:
    assert problem.b is not None
    assert problem.weights is not None
    currents = wire_currents(sheet, problem.weights, problem.phi0)[0]
    coefficients = sheet.solve(float(problem.b[0])) @ currents
    wires = Wires((sheet.vertices + 1j * problem.b[0])[currents != 0])

    def total(part: ComplexArray) -> ComplexArray:
        points = Points.at(part)
        metal = sheet.fields(points, (sheet.cells - 1) / 2) @ coefficients
        return np.asarray(metal + wires.field(points) @ currents[currents != 0])

    return _in_blocks(total, positions, sheet.size)


def _endless_field(problem: Problem, face: Face, positions: ComplexArray) -> ComplexArray:
    groove, decay = problem.groove, face.mesh.decay
    scan = Scan(groove.d, problem.phi0)
    above = positions.imag > groove.surface(positions.real)
    cell = np.round(positions[above].real / groove.d)
    local = positions[above] - cell * groove.d

    if problem.b is None:
        unknowns = PeriodicScreen(face).plane_wave(scan)[0, 0]
        total = np.exp(-1j * BETA * (local.real * scan.sine - local.imag * scan.cosine))
    else:
        unknowns = PeriodicArray(face, problem.b).solve(scan.detuning)[0, 0, :-1]
        wire, one = Wires(np.zeros(1, complex)), np.ones(1, complex)
        total = _regular_field(scan, wire, one, local - 1j * problem.b[0], 0, decay)
    left, right, grazing = np.split(unknowns, [face.size, 2 * face.size])
    total += grazing_waves(local) @ grazing
    total += _regular_field(scan, face, right, local, groove.depth, decay)
    mirror = Scan(groove.d, -problem.phi0)
    total += _regular_field(mirror, face, left[::-1], -local.conj(), groove.depth, decay)

    field = np.zeros(len(positions), complex)
    field[above] = total * np.exp(-1j * BETA * groove.d * scan.sine * cell)
    return field


def _regular_field(
    scan: Scan,
    sources: Face | Wires,
    strengths: ComplexArray,
    positions: ComplexArray,
    top: float,
    decay: float,
) -> ComplexArray:
    """The regular part of G applied to sources in 0 <= y <= top, at points of the central cell."""
    gap = min(scan.d / 2, 1)
    lattice = Lattice(scan.d, top + gap, decay)
    weights = lattice.weights(scan.detuning)[0]
    image_weights, tail_weights = np.split(weights, [len(lattice.shifts)])
    charges = sources.charges(strengths)
    outgoing = (tail_weights[:, None] * (lattice.waves(-sources.nodes) @ charges)).ravel()

    def beside(part: ComplexArray) -> ComplexArray:
        images = sources.field(Points.at(part).shifted(-lattice.shifts)) @ strengths
        tails = outgoing @ lattice.waves(part).reshape(len(outgoing), -1)
        return np.asarray(image_weights @ images.reshape(len(image_weights), -1) + tails)

    reach = math.ceil(scan.d * (2 + (decay + 6) / (BETA * gap)))
    orders = np.arange(-reach, reach + 1)
    field = np.empty(len(positions), complex)
    close = (positions.imag < top + gap) & (positions.imag > -gap)
    width = len(lattice.shifts) * sources.size + 4 * len(lattice.nodes)
    field[close] = _in_blocks(beside, positions[close], width)
    field[~close] = _in_blocks(
        lambda part: _floquet_field(
            scan, orders, sources.nodes - 1j * top, charges, part - 1j * top
        ),
        positions[~close],
        len(orders) + len(charges),
    )
    return field


def _floquet_field(
    scan: Scan, orders: Array, nodes: ComplexArray, charges: ComplexArray, positions: ComplexArray
) -> ComplexArray:
    """The regular part of G by its Floquet series, for line currents at y <= 0 and points clear
    above them. Points below are right too when all the currents are at y = 0."""
    sine, gamma = (part[0] for part in scan.orders(orders))
    x, y, scale = positions.real[:, None], np.abs(positions.imag[:, None]), 2 / (BETA * scan.d)
    detuning = scan.detuning[0]
    field = np.zeros(len(positions), complex)
    plain = np.ones(len(orders), bool)
    for side, shortfall, inverse in zip(
        SIDES, detuning / scan.d, grazing_inverse(scan.d, detuning), strict=True
    ):
        across = x - nodes.real
        wave = np.exp(1j * BETA * side * across)
        if abs(shortfall) > 1e-5:
            field -= wave @ charges / inverse
            continue
        # The order that nearly grazes, less the grazing wave: the two are unbounded together.
        plain[np.argmin(np.abs(sine + side))] = False
        small, half = direction_cosines(np.array(shortfall)), math.sqrt(1 - shortfall / 2)
        path = -1j * BETA * (side * across * small / (2 - shortfall) + y - nodes.imag)
        rest = path * exprel(small * path) + small / (4 * half**2 * (1 + half))
        field += scale * (wave * rest) @ charges
    sine, gamma = sine[plain], gamma[plain]
    sources = charges @ np.exp(
        1j * BETA * (np.outer(nodes.real, sine) + np.outer(nodes.imag, gamma))
    )
    return np.asarray(
        field + np.exp(-1j * BETA * (x * sine + y * gamma)) @ (scale * sources / gamma)
    )
