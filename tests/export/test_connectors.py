"""Crossed pairs and feed networks, as Touchstone, a deck and planning files."""

from pathlib import Path

import numpy as np
import pytest
import skrf

from corner_array import InputError, export, solve
from tests.support import gap

from .runs import DIPOLES

PAIRS = DIPOLES | {"psi": 180, "pitch": "60 mm", "crossed": "dual", "slant": 45}
PANEL = PAIRS | {"cells": 1, "rows": 2, "height": "110 mm"}
HARNESS = [{"series": "20 pF"}, {"join": "divider"}]


def scattering(path):
    return skrf.io.Touchstone(str(path)).s


def test_touchstone_has_both_ports_of_every_pair():
    run = solve(**PANEL)
    path = export(run, "a.s4p")
    assert gap(scattering(path), run.scattering.values.reshape(1, 4, 4)) < 1e-12
    assert "port 3: groove 0, row 1, second element" in path.read_text()


@pytest.mark.parametrize("feed", [50, "matched"])
def test_a_periodic_pair_is_a_two_port(feed):
    run = solve(**PAIRS, feed=feed, phi0=20)
    z = run.impedance_matrix.values.reshape(1, 2, 2)
    assert gap(scattering(export(run, "a.s2p")), skrf.network.z2s(z, 50)) < 1e-9


@pytest.fixture(scope="module")
def joined():
    return solve(**PANEL, network=HARNESS, elevation0=[0, -8], feed=[50, 75])


def test_touchstone_is_at_the_connectors_against_the_chosen_feed(joined):
    with pytest.raises(InputError, match="2 values of elevation0"):
        export(joined, "a.s2p", feed=75)
    with pytest.warns(UserWarning, match="NanoVNA-Saver"):
        path = export(joined, "a.s2p", feed=75, elevation0=-8)
    case, s = joined.sel(feed=75, elevation0=-8).squeeze(), scattering(path)[0]
    assert gap(np.diag(s), np.diag(case.reflection)) < 1e-9
    assert abs(s[1, 0]) ** 2 == pytest.approx(case.coupling.values.ravel()[0])
    assert "R 75" in path.read_text()


def test_the_deck_says_what_it_leaves_out(joined):
    with pytest.warns(UserWarning, match="network is left out"):
        path = export(joined, "a.nec", feed=50, elevation0=0, input=0)
    comments = " ".join(line[3:] for line in path.read_text().splitlines() if line[:2] == "CM")
    assert "left out: series 20 pF, then joined by an ideal divider" in comments


def test_each_input_gets_its_own_planning_file(joined):
    case = joined.sel(feed=50, elevation0=-8)
    for n, path in enumerate(export(case, "{input}.msi")):
        lines = Path(path).read_text().splitlines()
        assert f"POLARIZATION {('+45', '-45')[n]}" in lines
        assert f"GAIN {10 * np.log10(case.peak_gain.sel(input=n).item()):.2f} dBi" in lines
