"""The drives of crossed pairs, in whole runs. One field solve serves them all."""

import numpy as np
import pytest

from tests.support import BETA, DIPOLES, gap, solved

PANEL = DIPOLES | {"cells": 1, "psi": 180, "d": 0.7, "height": 1.2, "b": 0.25, "radius": 0.002}
PANEL |= {"rows": 2, "pitch": 0.6, "slant": 45, "tolerance": 1e-2, "save": "all"}
PANEL |= {"pattern_angles": [-50, 0, 20, 160], "pattern_elevations": [-10, 0, 30]}
STEERED = PANEL | {"elevation0": [-10, 0], "phi0": [0, 20], "weights": [1, "0.5@40"]}


@pytest.fixture(scope="module")
def dual():
    return solved(**STEERED, crossed="dual")


def steered_weights(run):
    lags = BETA * np.outer(np.sin(np.radians(run.elevation0)), [-0.3, 0.3])
    return np.array([1, 0.5 * np.exp(1j * np.radians(40))]) * np.exp(-1j * lags) / np.sqrt(1.25)


def test_an_input_drives_its_own_elements_and_couples_by_w_s_w(dual):
    w = steered_weights(dual)
    for name in ("pattern", "cross_pattern"):
        embedded = dual[name.replace("pattern", "embedded_pattern")].values
        for n in (0, 1):
            summed = np.einsum("ep,espa->esa", w, embedded[:, :, n::2])
            assert gap(summed, dual[name].sel(input=n)) < 1e-4
    assert (dual.impedance.notnull() == (dual.port % 2 == dual.input)).all()
    expected = abs(np.einsum("ep,pq,eq->e", w, dual.scattering[1::2, ::2], w)) ** 2
    assert gap(dual.coupling.T, expected) < 1e-12


@pytest.mark.parametrize(("hand", "lead"), [("rhcp", 1j), ("lhcp", -1j)])
def test_a_circular_pair_is_its_two_inputs_in_quadrature(dual, hand, lead):
    run = solved(**STEERED, crossed=hand)
    first, second = dual.sel(input=0), dual.sel(input=1)
    co = (first.full_pattern + lead * second.cross_full_pattern) / np.sqrt(2)
    cross = (first.cross_full_pattern - lead * second.full_pattern) / np.sqrt(2)
    assert gap(run.full_pattern, (co + lead * cross) / np.sqrt(2)) < 1e-4
    assert gap(run.cross_full_pattern, (co - lead * cross) / np.sqrt(2)) < 1e-4
    assert (run.cross_level < 0.05).all()

    ahead = {"elevation0": 0, "phi0": 20, "elevation": 0, "phi": 20}
    turning = np.outer([co.sel(ahead), cross.sel(ahead)], np.exp(1j * np.linspace(0, np.pi, 999)))
    ellipse = np.linalg.norm(turning.real, axis=0)
    assert gap(run.axial_ratio.sel(elevation0=0, phi0=20), ellipse.max() / ellipse.min()) < 1e-4


def test_dividers_read_the_coupling_at_their_two_connectors(dual):
    run = solved(**STEERED, crossed="dual", network=[{"join": "divider"}])
    assert gap(abs(run.scattering.sel(port=1, source=0)) ** 2, dual.coupling) < 1e-12
    for name in ("coupling", "gain", "pattern", "wire_current", "xpd_sector"):
        assert gap(run[name], dual[name]) < 1e-9
    assert gap(run.embedded_pattern, dual.pattern) < 1e-9


@pytest.mark.parametrize("crossed", [None, "dual"])
def test_a_periodic_array_is_read_through_the_same_network(crossed):
    keys = DIPOLES | {"psi": 180, "d": 0.6, "pitch": 0.6, "b": 0.25, "phi0": 20, "slant": 30}
    keys |= {"crossed": crossed, "tolerance": 1e-2}
    steps = [{"line": {"impedance": 50, "length": 0.1, "loss": "10 dB/wl"}}, {"transformer": 0.25}]
    bare, run = solved(**keys), solved(**keys, network=steps, feed=200)
    passed = 10 ** (-1 / 20) * np.exp(-0.1j * BETA)
    assert gap(run.reflection, passed**2 * bare.reflection) < 1e-9
    assert gap(run.scan_pattern, passed * bare.scan_pattern) < 1e-9
    assert not crossed or gap(run.coupling, abs(passed) ** 4 * bare.coupling) < 1e-12
