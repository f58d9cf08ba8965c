"""export to .nec. benchmarks/nec.py runs such decks in NEC-2."""

from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from tests.support import DATA, files, gap, invoke

from .runs import saved

CORNER = {"cells": 1, "d": None, "a": "100 mm", "b": "35 mm"}


def cards(height, *options):
    """The numbers on each kind of card, a row for each card."""
    invoke("export", "run.h5", "-o", "a.nec", "--height", height, "--force", *options)
    lines = Path("a.nec").read_bytes().decode("ascii").splitlines()
    assert max(map(len, lines)) <= 80
    names = [line[:2] for line in lines]
    order = ["CM", "CE", "GW", "GE", "FR", "LD", "EX", "RP", "EN"]
    assert names == sorted(names, key=order.index)
    return {
        name: np.array([line.split()[1:] for line in lines if line[:2] == name], float)
        for name in set(names) - {"CM"}
    }


def test_a_corner_is_a_dipole_and_rods_on_its_faces_in_metres():
    saved(**CORNER)
    deck = cards("30cm")
    dipole, rods = deck["GW"][0], deck["GW"][1:]
    assert dipole.tolist() == [1, 21, 0, 0.035, -0.0235, 0, 0.035, 0.0235, 1e-4]
    assert deck["GW"][:, 1].sum() == 1221
    assert gap(np.abs(rods[:, 2]), rods[:, 3]) == 0
    along = np.hypot(*rods[20:, 2:4].T)  # a rod's card has room for seven digits
    assert along == pytest.approx(np.arange(0.0025, 0.1, 0.005), rel=5e-7)
    assert gap(rods[:, [4, 7, 8]], [-0.15, 0.15, 0.005 / (2 * np.pi)]) < 1e-9
    assert deck["FR"].tolist() == [[0, 1, 0, 0, 2997.92458, 0]]
    assert deck["EX"].tolist() == [[0, 1, 11, 0, 1, 0]]
    assert "LD" not in deck


def test_a_height_may_be_in_wavelengths():
    saved(**CORNER)
    assert gap(cards("3λ")["GW"], cards("300 mm")["GW"]) == 0


def test_each_port_has_its_place_its_generator_and_its_phase():
    saved(
        **{"cells": 3, "rows": 2, "pitch": "60 mm", "feed": 75, "phi0": [0, 15]},
        **{"elevation0": 10, "taper": [0, 1, "0.5@90"], "row_taper": [1, 0.8]},
    )
    deck = cards("0.3m", "--at", "phi0=15")
    x, z = np.repeat([-0.075, 0, 0.075], 2), np.tile([-0.03, 0.03], 3)
    assert gap(deck["GW"][:6, 2], x) == 0
    assert gap(deck["GW"][:6, [4, 7]].mean(1), z) < 1e-12
    assert deck["LD"].tolist() == [[4, tag, 11, 11, 75, 0] for tag in range(1, 7)]
    phi0, e0 = np.radians([15, 10])
    steering = np.exp(-20j * np.pi * (x * np.cos(e0) * np.sin(phi0) + z * np.sin(e0)))
    assert deck["EX"][:, 1].tolist() == [3, 4, 5, 6]  # NEC-2 would drive a port of 0 V with 1 V
    assert gap(deck["EX"][:, 4:] @ [1, 1j], [1, 0.8, 0.5j, 0.4j] * steering[2:]) < 1e-8
    assert (deck["RP"][0, 4], deck["RP"][1, 5]) == (80, 75)


@pytest.mark.parametrize(("psi", "b"), [(10, "90 mm"), (60, "50 mm"), (180, "2.5 mm")])
def test_no_two_wires_overlap(psi, b):
    saved(cells=2, psi=psi, b=b, d="20 mm")
    wires = cards("10cm")["GW"]
    first, second = np.triu_indices(len(wires), 1)
    assert (pdist(wires[:, 2:4]) >= wires[first, 8] + wires[second, 8]).all()


def test_a_name_stays_a_comment():
    saved(**CORNER, name="角 " + "GW 9 1 0 0 0 1 1 1 1 EN " * 20)
    assert len(cards("1ft")["GW"]) == 41


@pytest.mark.parametrize(
    ("keys", "options", "message"),
    [
        (CORNER, [], "--height 0.2m"),
        (CORNER, ["--height", "3"], "needs a unit"),
        (CORNER, ["--height", "300m"], "past the limit"),
        (CORNER, ["--height", "-1m"], "past the limit"),
        (CORNER | {"frequency": ["2.9 GHz", "3 GHz"]}, ["--height", "1ft"], "frequency=2.9GHz"),
        ({"pitch": "50 mm"}, ["--height", "1ft"], 'Solve with "cells"'),
    ],
)
def test_what_a_deck_cannot_hold_is_refused_with_the_fix(keys, options, message):
    saved(**keys)
    assert message in invoke("export", "run.h5", "-o", "a.nec", *options, status=2).stderr
    assert files() == ["run.h5"]


def test_a_case_that_was_not_solved_gets_no_deck():
    with pytest.warns(UserWarning, match="status 2"):
        saved(**CORNER | {"b": ["0 mm", "35 mm"]})
    options = ("-o", "a.nec", "--height", "1ft", "--at", "b=0mm")
    assert "the wire touches the metal" in invoke("export", "run.h5", *options, status=2).stderr


@pytest.mark.parametrize(("radius", "warned"), [("0.5 mm", False), ("1 mm", True)])
def test_a_dipole_too_thick_for_nec_gets_a_note(radius, warned):
    saved(**CORNER, radius=radius)
    said = invoke("export", "run.h5", "-o", "a.nec", "--height", "1ft").stderr
    assert ("thick for NEC-2" in said) == warned


def test_line_currents_get_no_deck():
    refusal = invoke("export", DATA / "format-1-finite.h5", "-o", "a.nec", status=2).stderr
    assert "excitation: dipole" in refusal
