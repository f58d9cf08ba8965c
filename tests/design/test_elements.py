"""Goals with other elements, crossed pairs and feed networks, against sweeps of their winners."""

import numpy as np
import pytest
from pytest import approx  # noqa: PT013

import corner_array
from tests.support import loaded, run_file, solved

from .support import RODS, command, decibels, span, text_of

CORNER = RODS | {"rods": 5, "height": 0.8, "b": 0.3}
PLATE = {"excitation": "dipole", "cells": 1, "psi": 180, "d": 0.7, "height": 0.7, "b": 0.25}


def test_a_folded_dipole_is_cut_to_match_its_feed():
    keys = CORNER | {"element": "folded", "spacing": 0.02, "feed": 200}
    best = corner_array.design(**keys, length=span(0.4, 0.48))["best"]
    own = solved(**keys, length=best["length"] + np.array([-0.01, 0, 0.01]), save=["gain"]).gain
    assert own.argmax(...)["length"] == 1
    assert decibels(own.max().item()) == approx(best["worst_gain_db"], abs=1e-3)


def test_a_networks_values_are_those_of_the_conjugate_match():
    keys = CORNER | {"a": "600 mm", "rod_radius": "10 mm", "height": "800 mm", "b": "300 mm"}
    keys |= {"length": "490 mm", "radius": "2 mm", "frequency": "300 MHz"}
    z = solved(**keys).impedance.item()
    steps = [{"series": span("1 pF", "50 pF")}, {"transformer": span(0.5, 4)}]
    printed = command(text_of(keys | {"network": steps, "max_vswr": 1.02})).stdout
    run = loaded(run_file(printed.split("as a sweep file\n")[1].split("\n\n")[0]))
    assert abs(run.reflection).item() <= 0.02 / 2.02
    farads = float(printed.split("series: ")[1].split()[0]) * 1e-12
    assert 1 / (2 * np.pi * 3e8 * farads) == approx(z.imag, abs=0.02 * z.real)


def test_a_dual_polarised_pair_is_held_to_its_isolation_and_xpd():
    keys = PLATE | {"crossed": "dual", "slant": 45, "length": 0.46, "d": 0.55}
    own = solved(**keys, save=["coupling", "xpd_sector", "gain", "reflection"])
    isolation, xpd = -decibels(own.coupling.item()), decibels(own.xpd_sector.min().item())
    message = command(
        text_of(keys) + "max_vswr: 9\nmin_isolation: 60\nmin_xpd: 60", status=3
    ).stderr
    assert f"its isolation is {isolation:.2f} dB" in message
    assert f"its XPD within ±60° is {xpd:.2f} dB" in message

    wanted = {"d": span(0.55, 0.8), "min_isolation": round(isolation + 5), "max_vswr": 9}
    found = corner_array.design(**keys | wanted)
    run, best = found["run"], found["best"]
    assert best["worst_isolation_db"] == approx(-decibels(run.coupling.item()), abs=0.01)
    assert best["worst_isolation_db"] >= wanted["min_isolation"]
    assert best["worst_reflection"] == approx(
        abs(np.diag(run.reflection.squeeze())).max(), abs=1e-4
    )


def test_a_circular_pair_is_rated_by_its_axial_ratio():
    keys = PLATE | {"crossed": "rhcp", "length": 0.46, "d": 0.55}
    ratio = 2 * decibels(solved(**keys).axial_ratio.item())
    message = command(text_of(keys) + "max_vswr: 9\nmax_axial_ratio: 0.05 dB", status=3).stderr
    assert f"its axial ratio is {ratio:.2f} dB, and the limit 0.05 dB" in message


def test_the_upper_side_lobe_is_that_of_a_sweep():
    keys = CORNER | {"rods": 3, "height": 2.4, "rows": 3, "pitch": 0.7, "length": 0.45}
    keys |= {"elevation0": -8}
    level = decibels(solved(**keys).upper_side_lobe.item())
    message = command(text_of(keys) + "max_vswr: 9\nmax_upper_side_lobe: -40 dB", status=3).stderr
    assert f"its upper side lobe is {level:.2f} dB" in message


def test_a_periodic_array_of_crossed_pairs_is_rated_over_its_sector():
    keys = {"excitation": "dipole", "psi": 180, "d": 0.55, "pitch": 0.55, "b": 0.2, "length": 0.45}
    keys |= {"crossed": "dual", "slant": 45}
    best = corner_array.design(**keys, sector=20, max_vswr=9)["best"]
    own = solved(**keys, phi0=np.linspace(-20, 20, 21), save=["gain", "coupling"])
    assert best["worst_gain_db"] == approx(decibels(own.gain.min().item()), abs=2e-3)
    assert best["worst_isolation_db"] == approx(-decibels(own.coupling.max().item()), abs=0.02)


def test_a_surface_waves_narrow_blind_angle_is_found():
    keys = {"excitation": "dipole", "psi": 180, "d": 0.45, "fence": 0.22, "b": 0.45, "pitch": 0.7}
    keys |= {"slant": 90, "length": 0.42, "radius": 0.002, "elevation0": 28}
    result = command(
        text_of(keys) + "sector: 25\nmax_reflection: 1\nmax_grating_lobe: 0 dB", status=3
    )
    angle = float(result.stderr.split("blind near ")[1].split("°")[0])
    assert abs(angle) == approx(19.2, abs=0.2)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"minimize": "area"}, 'Add "min_gain"'),
        ({"minimize": "cost", "min_gain": 9}, "is not one of area, depth"),
        ({"min_gain": "9 mm"}, "dBi or dBd"),
        ({"min_isolation": 25}, '"crossed: dual"'),
        ({"crossed": "dual", "max_axial_ratio": "3 dB"}, '"crossed: rhcp"'),
        ({"crossed": "rhcp", "max_axial_ratio": 3}, "Write it in dB"),
        ({"crossed": "dual", "min_isolation": -25}, "a coupling of -20 dB is 20 dB"),
        ({"flare": span(20, 60)}, '"element: bowtie"'),
        ({"feed": span(50, 75)}, "feed: is not searched"),
        ({"network": [{"series": span("1 pF", "9 pF")}]}, "frequency"),
    ],
    ids=str,
)
def test_a_key_that_does_not_suit_the_goal_is_refused_once(keys, message):
    (line,) = command(text_of(PLATE | keys), status=2).stderr.splitlines()
    assert message in line
