"""Wires in free space, against closed forms, slow twins and the plain dipole's own solver."""

from dataclasses import replace

import numpy as np
import pytest

from corner_array._model.constants import BETA, ETA
from corner_array._model.element import OUTLINES, Element, rotation
from corner_array._model.wires import polyline
from corner_array._solver.elements.basis import WireBasis
from corner_array._solver.elements.isolated import Isolated
from corner_array._solver.elements.mesh import WireMesh
from corner_array._solver.elements.rings import ring_mean
from corner_array._solver.elements.terms import Terms
from corner_array._solver.elements.wires import Wires
from corner_array._solver.wire.isolated import Dipole, response
from corner_array._solver.wire.precision import Precision
from tests.support import gap


def named(name, radius=0.002, cross_offset=0, **sizes):
    sizes.setdefault("gap", sizes["length"] / 20)
    return Wires.of(Element(name, OUTLINES[name].wires(sizes), radius, sizes["gap"], cross_offset))


def admittance(wires, digits=5):
    mesh = WireMesh(wires, digits)
    ports = WireBasis(mesh).ports
    return ports.T @ Isolated(mesh).solved(BETA, ports)


BOWTIE = named("bowtie", length=0.36, flare=30)


@pytest.mark.parametrize("radius", [1e-6, 0.002, 0.02])
def test_a_straight_wire_is_the_plain_dipole(radius):
    plain = response(Dipole(0.47, radius, 0.47 / 20), 7, 2).admittance[0, 0]
    assert gap(admittance(named("dipole", radius, length=0.47)) / plain, 1) < 2e-6


def test_a_thin_close_folded_dipole_has_four_times_the_resistance_of_its_equivalent_dipole():
    radius, spacing = 1e-5, 5e-4
    folded = admittance(named("folded", radius, length=0.48, spacing=spacing))
    dipole = admittance(named("dipole", np.sqrt(radius * spacing), length=0.48 + spacing))
    assert gap(dipole.real / folded.real, 4) < 0.04


def test_a_folded_dipole_has_the_impedance_that_another_solver_gives():
    assert gap(1 / admittance(named("folded", length=0.46, spacing=0.02)), 297.8 + 44.5j) < 0.07


def test_a_small_square_loop_has_the_textbook_resistance_and_inductance():
    side, radius = 0.005, 1e-5
    corners = [(side / 2 * x, 0, side / 2 * z) for x, z in ((1, -1), (1, 1), (-1, 1), (-1, -1))]
    loop = Element("wires", tuple(polyline([*corners, corners[0]])), radius, side / 2)
    impedance = 1 / admittance(Wires.of(loop)).item()
    resistance = ETA * BETA**4 * side**4 / (6 * np.pi)
    reactance = ETA * BETA * 2 * side / np.pi * (np.log(side / radius) - 0.774)
    assert gap(impedance.real / resistance, 1) < 1e-2
    assert gap(impedance.imag / reactance, 1) < 3e-3


@pytest.mark.parametrize(
    "wires",
    [BOWTIE, named("biquad", cross_offset=0.008, length=0.3)],
    ids=["bow-tie", "crossed biquads"],
)
def test_wires_that_are_turned_off_their_mirrors_keep_their_admittance(wires):
    turned = wires.moved(17, (0.1, 0.2, 0.3))
    assert (len(wires.images), len(turned.images)) == (4, 1)
    ours = admittance(wires, 3)
    assert gap(admittance(turned, 3), ours) < 1e-4 * abs(ours).max()


def test_the_error_at_junctions_of_15_degrees_falls_with_each_digit():
    exact = admittance(BOWTIE, 6)
    for digits in (3, 4):
        assert gap(admittance(BOWTIE, digits) / exact, 1) < 0.2 * 10.0**-digits


def test_the_current_at_a_bend_beside_another_conductor_converges():
    wires = named("folded", 0.003, 0.009, length=0.3, spacing=0.03)

    def currents(digits):
        basis = WireBasis(WireMesh(wires, digits, shared=(True, False, True)))
        return basis.current(Isolated(basis.mesh).solved(BETA, basis.ports), np.array([0.0, 1.0]))

    fine = currents(6)
    assert gap(currents(5), fine) < 2e-5 * abs(fine).max()


def test_two_elements_coupled_by_their_terms_are_the_pair_solved_as_one():
    offset, k = np.array([0.1, 0, 0.4]), np.array([BETA])
    terms = Terms.of(BOWTIE, 30, Precision(4, 0), 1, ((0.1, 0.4),))
    isolated, mutual = terms.admittance(k)[0], 1j * ETA * BETA * terms.reaction(offset, k)[0]
    coupling = np.block([[0 * mutual, mutual], [mutual.T, 0 * mutual]])
    to_terms, between = (np.kron(np.eye(2), isolated[1:, part]) for part in np.s_[:1, 1:])
    reactions = np.linalg.solve(np.eye(len(coupling)) + coupling @ between, -coupling @ to_terms)
    ours = isolated[0, 0] * np.eye(2) + to_terms.T @ reactions
    pair = admittance(BOWTIE.moved(30, (0, 0, 0)).beside(BOWTIE.moved(30, offset)), 3)
    assert gap(ours, pair) < 1e-4 * abs(pair).max()


@pytest.mark.parametrize("distance", [0.0045, 0.01, 0.2])
def test_the_mean_round_two_skew_wires_is_the_plain_double_sum(distance):
    frames = rotation(25), rotation(-70)[[1, 2, 0]]
    offset, radii = distance * np.array([0.6, 0.64, 0.48]), (0.001, 0.002)
    angles = np.linspace(0, 2 * np.pi, 96, endpoint=False)
    first, second = (
        radius * np.column_stack([np.cos(angles), np.sin(angles)]) @ frame.T[:2]
        for radius, frame in zip(radii, frames, strict=True)
    )
    plain = np.mean(1 / np.linalg.norm(offset + first[:, None] - second, axis=-1))
    directions = tuple(frame.T[2] for frame in frames)
    ours = ring_mean(lambda squares: squares[None] ** -0.5, offset, directions, radii, 16)
    assert gap(ours / plain, 1) < 1e-7


def test_classes_that_no_port_drives_are_left_out_only_where_the_surroundings_allow():
    mesh = WireMesh(BOWTIE, 3)
    kept = [
        len(WireBasis(replace(mesh, shared=(x, False, z))).classes)
        for x, z in ((False, False), (True, False), (True, True))
    ]
    assert kept == [4, 2, 1]
