"""The feed's algebra on made-up antennas, against circuits that scikit-rf builds and solves."""

from dataclasses import replace

import numpy as np
import pytest
import skrf
from skrf.circuit import Circuit as WiredCircuit

from corner_array._model.network import FeedNetwork, Join, Line, Lumped, Tabulated, Transformer
from corner_array._solver.ports.circuit import Circuit
from corner_array._solver.ports.crossed import axial_ratio, polarised, port_weights
from corner_array._solver.ports.two_ports import chain_matrix
from tests.support import gap

FEED = 50.0
HERTZ = np.array([400e6, 435e6, 470e6])
BAND = skrf.Frequency.from_f(HERTZ, unit="Hz")
UNEQUAL = np.array([[0.1, 0.7j], [0.5, -0.3j]]) * np.exp(-1j * HERTZ / 1e8)[:, None, None]
"""A two-port that is neither symmetric nor reciprocal, at 75 ohms."""


def medium(impedance=FEED, velocity=1.0, decibels=0.0):
    gamma = decibels / (20 / np.log(10)) + 2j * np.pi * HERTZ / (velocity * skrf.constants.c)
    return skrf.media.DefinedGammaZ0(BAND, z0_port=FEED, z0=impedance, gamma=gamma)


def from_s(scattering, impedances=FEED):
    shape = (len(HERTZ), *np.shape(scattering)[-2:])
    network = skrf.Network(frequency=BAND, s=np.broadcast_to(scattering, shape), z0=impedances)
    network.renormalize(FEED)
    return network


STEPS = {
    Lumped("series", 20e-12, "F"): medium().capacitor(20e-12),
    Lumped("series", 15e-9, "H"): medium().inductor(15e-9),
    Lumped("series", 5 + 3j, "ohm"): medium().resistor(5 + 3j),
    Lumped("shunt", 2e-12, "F"): medium().shunt_capacitor(2e-12),
    Lumped("shunt", 60e-9, "H"): medium().shunt_inductor(60e-9),
    Line(75, 0.4, "m", 0.66, 0.8): medium(75, 0.66, 0.8).line(0.4, "m"),
    Line(60, 0.09, "m", end="short"): medium(60).shunt_delay_short(0.09, "m"),
    Line(90, 0.05, "m", 0.8, 2, "open"): medium(90, 0.8, 2).shunt_delay_open(0.05, "m"),
    Transformer(4): from_s([[-0.6, 0.8], [0.8, 0.6]]),
    Tabulated("x", "", tuple(HERTZ), tuple(map(tuple, UNEQUAL.reshape(-1, 4))), 75): from_s(
        UNEQUAL, 75
    ),
}
"""Each step and scikit-rf's own, whose port 0 is towards the connector."""

BRANCH, COMMON = list(STEPS)[::2], list(STEPS)[1::2]


def antenna(ports):
    """Impedance matrices that are reciprocal, passive and strongly coupled."""
    a, b = np.random.default_rng(ports).normal(size=(2, len(HERTZ), ports, ports))
    return 20 * a @ a.swapaxes(1, 2) + 10 * np.eye(ports) + 15j * (b + b.swapaxes(1, 2))


def circuit(impedances, weights, steps=(), feed=FEED):
    return Circuit(np.linalg.inv(impedances), weights[None], feed, FeedNetwork((*steps,)), HERTZ)


def wired(impedances, weights, join):
    """The same as scikit-rf's circuit: its S, and the elements' voltages for each input."""
    count = iter(range(1000))

    def named(network):
        network = network.copy()
        network.name = f"part {next(count)}"
        return network

    def cascade(steps):
        return named(skrf.network.cascade_list([STEPS[step] for step in reversed(steps)]))

    elements = named(skrf.Network(frequency=BAND, z=impedances, z0=FEED))
    ends = [cascade(BRANCH) for _ in range(elements.nports)]
    nodes = [[(elements, port), (branch, 1)] for port, branch in enumerate(ends)]
    if join:
        branches, ends = ends, [cascade(COMMON) for _ in weights]
        for shares, common in zip(weights, ends, strict=True):
            own = [(branches[port], 0) for port in np.flatnonzero(shares)]
            if join == "parallel":
                nodes.append([(common, 1), *own])
                continue
            matrix = np.zeros((len(own) + 1,) * 2, complex)
            matrix[0, 1:] = matrix[1:, 0] = shares[shares != 0] / np.linalg.norm(shares)
            divider = named(from_s(matrix))
            nodes += [[(divider, n), end] for n, end in enumerate([(common, 1), *own])]
    nodes += [[(WiredCircuit.Port(BAND, f"port {n}", FEED), 0), (e, 0)] for n, e in enumerate(ends)]
    whole = WiredCircuit(nodes)
    alone = [whole.voltages(power, [0] * len(ends)) for power in np.eye(len(ends)) / (8 * FEED)]
    return whole.s_external, np.stack(alone, axis=1)[..., : 2 * elements.nports : 2]


@pytest.mark.parametrize("step", STEPS, ids=lambda step: step.describe())
def test_each_step_is_scikit_rfs(step):
    assert np.allclose(chain_matrix((step,), HERTZ), STEPS[step].a, 1e-8, 1e-9)


@pytest.mark.parametrize(
    ("join", "crossed"),
    [
        *((join, crossed) for join in (None, "parallel", "divider") for crossed in (None, "dual")),
        ("divider", "rhcp"),
    ],
)
def test_coupled_elements_behind_any_join_match_scikit_rfs_circuit(join, crossed):
    pairs = np.ones(3) if join == "parallel" else np.array([1, 0.6j, -0.3 + 0.5j])
    weights = port_weights(pairs, crossed)
    impedances = antenna(weights.shape[1])
    ours = circuit(impedances, weights, [*BRANCH, *([Join(join), *COMMON] if join else [])])
    scattering, voltages = wired(impedances, weights, join)
    assert gap(ours.scattering[:, 0], scattering) < 1e-8
    assert np.allclose(ours.impedance_matrix[:, 0], skrf.network.s2z(scattering, FEED), 1e-6)
    assert gap(ours.embedded_voltages[:, 0], voltages) < 1e-8

    sizes = np.linalg.norm(weights, axis=1) if join == "divider" else np.ones(len(weights))
    emf = np.diag(sizes) if join else weights
    assert gap(ours.voltages[:, 0], emf @ voltages) < 1e-8
    reflected = ours.reflection[:, 0] * emf
    assert np.array_equal(np.isnan(reflected), np.broadcast_to(emf == 0, reflected.shape))
    assert np.nanmax(np.abs(reflected - emf @ scattering.swapaxes(1, 2))) < 1e-8
    if crossed == "dual":
        first, second = emf / np.linalg.norm(emf, axis=1, keepdims=True)
        assert gap(ours.coupling[:, 0], np.abs(second @ scattering @ first) ** 2) < 1e-9


def test_two_elements_on_equal_lines_in_parallel_see_the_sum_of_self_and_mutual_impedance():
    impedances = np.array([[[73 + 42j, -12 - 30j], [-12 - 30j, 73 + 42j]]])
    harness = FeedNetwork((Line(100, 0.25, "λ"), Join("parallel")))
    ours = Circuit(np.linalg.inv(impedances), np.ones((1, 1, 2)), FEED, harness, None)
    assert gap(ours.element_impedance, 61 + 12j) < 1e-9
    assert gap(ours.impedance, 100**2 / (61 + 12j) / 2) < 1e-9


def test_each_scan_has_its_own_divider():
    scans = np.exp(1j * np.outer([0, 0.7, -2], np.arange(4)))[:, None]
    together = replace(circuit(antenna(4), scans[0], [*BRANCH, Join("divider")]), weights=scans)
    for scan, weights in enumerate(scans):
        alone = replace(together, weights=weights[None])
        assert gap(together.impedance[:, scan], alone.impedance[:, 0]) < 1e-9
        assert gap(together.voltages[:, scan], alone.voltages[:, 0]) < 1e-12


def test_a_conjugate_feed_reflects_nothing():
    impedances = antenna(1)
    ours = circuit(impedances, np.ones((1, 1)), feed=impedances[:, 0, 0].conj())
    assert gap([ours.reflection, ours.scattering], 0) < 1e-14
    assert gap((ours.voltages * ours.currents.conj()).real[..., 0], ours.available) < 1e-14


@pytest.mark.parametrize("stub", [Line(50, 0.5, "λ", end="short"), Line(50, 0.25, "λ", end="open")])
def test_a_stub_that_is_a_short_circuit_reflects_everything(stub):
    network = FeedNetwork((stub, Line(75, 0.5, "λ"), Join("parallel")))
    ours = Circuit(np.linalg.inv(antenna(3)), np.ones((1, 1, 3)), FEED, network, None)
    assert gap(ours.reflection, -1) < 1e-12


def test_a_file_of_a_cable_is_interpolated_without_loss():
    known = np.linspace(390e6, 480e6, 10)  # its phase turns by 18 degrees between rows
    rows = tuple((0, s21, s21, 0) for s21 in np.exp(-2j * np.pi * known * 5e-9))
    file, line = Tabulated("x", "", tuple(known), rows), Line(50, 5e-9 * skrf.constants.c, "m")
    scale = np.array([[1, 50], [1 / 50, 1]])
    assert gap((chain_matrix((file,), HERTZ) - chain_matrix((line,), HERTZ)) / scale, 0) < 1e-4


def test_a_field_that_lags_along_cross_is_right_handed():
    field = np.array([[1], [-1j]]) / np.sqrt(2)
    assert gap(polarised(field, "rhcp", 1), [[1], [0]]) < 1e-15
    assert gap(polarised(field, "lhcp", 1), [[0], [1]]) < 1e-15
    ellipse = polarised(np.array([[3], [-1j]]), "lhcp", 1)
    assert gap(axial_ratio(*np.abs(ellipse) ** 2), 3) < 1e-12
