"""export to .nec: the cards as written. test_nec_results.py runs them."""

from pathlib import Path

import numpy as np
import pytest

from tests.support import DATA, files, gap, invoke

from .runs import saved

CORNER = {"cells": 1, "d": None, "a": "100 mm", "b": "35 mm"}


def cards(*options):
    """The numbers on each kind of card, a row for each card, and the command's notes."""
    notes = invoke("export", "run.h5", "-o", "a.nec", "--force", *options).stderr
    lines = Path("a.nec").read_bytes().decode("ascii").splitlines()
    assert all(len(line) <= (78 if line[:2] == "CM" else 80) for line in lines)
    names = [line[:2] for line in lines]
    order = ["CM", "CE", "GW", "GS", "GE", "EK", "FR", "LD", "EX", "RP", "EN"]
    assert names == sorted(names, key=order.index)
    return {"notes": notes} | {
        name: np.array([line.split()[1:] for line in lines if line[:2] == name], float)
        for name in set(names) - {"CM"}
    }


def test_a_corner_is_a_dipole_and_a_grid_on_its_faces_in_wavelengths():
    saved(**CORNER)
    deck = cards("--height", "30cm")
    dipole, grid = deck["GW"][0], deck["GW"][1:]
    assert dipole.tolist() == [1, 21, 0, 0.35, -0.235, 0, 0.35, 0.235, 1e-3]
    ends = grid[:, 2:8].reshape(-1, 3)
    assert gap(np.abs(ends[:, 0]), ends[:, 1]) == 0
    reach = np.array([np.hypot(*ends.T[:2]).max(), ends[:, 2].max(), -ends[:, 2].min()])
    assert gap(reach + grid[0, 8], [1, 1.5, 1.5]) < 1e-3
    assert np.unique(ends, axis=0, return_counts=True)[1].min() == 2  # no end is loose
    assert deck["GS"].tolist() == [[0, 0, 0.1]]
    assert deck["FR"].tolist() == [[0, 1, 0, 0, 2997.92458, 0]]
    assert deck["EX"].tolist() == [[0, 1, 11, 0, 1, 0]]
    assert ("LD" in deck, deck["notes"]) == (False, "")


def test_a_height_may_be_in_wavelengths():
    saved(**CORNER)
    assert gap(cards("--height", "1λ")["GW"], cards("--height", "100 mm")["GW"]) == 0


def test_a_run_gives_its_own_height_and_width():
    saved(cells=1, psi=180, width="60 mm", height=["50 mm", "70 mm"])
    grid = cards("--at", "height=70mm")["GW"][1:]
    assert gap(grid[:, [5, 7]].max(axis=0) + grid[0, 8], [0.3, 0.35]) < 1e-3
    options = ("-o", "b.nec", "--at", "height=70mm", "--height", "1m")
    assert "a height of its own" in invoke("export", "run.h5", *options, status=2).stderr


def test_rods_keep_their_places_and_lengths_and_a_slant_turns_towards_x():
    rods = [["0 mm", "0 mm"], ["20 mm", "10 mm", "60 mm"]]
    saved(cells=1, psi=None, d=None, rods=rods, rod_radius="0.3 mm", height="52 mm", slant=30)
    dipole, *screen = cards()["GW"][:, 2:]
    assert gap(dipole[3:6], [0.235 / 2, 0.3, 0.235 * np.sqrt(3) / 2]) < 1e-6
    assert sorted(rod.tolist() for rod in screen) == [
        [-0.2, 0.1, -0.3, -0.2, 0.1, 0.3, 0.003],
        [0, 0, -0.26, 0, 0, 0.26, 0.003],
        [0.2, 0.1, -0.3, 0.2, 0.1, 0.3, 0.003],
    ]


def test_a_face_finer_than_the_grid_gets_a_note():
    saved(**CORNER, base="1 mm")
    assert "merged with their neighbours" in cards("--height", "1λ")["notes"]


def test_each_port_has_its_place_its_generator_and_its_phase():
    saved(
        **{"cells": 3, "rows": 2, "pitch": "60 mm", "feed": 75, "phi0": [0, 15]},
        **{"elevation0": 10, "weights": [1, 0, 1, 0.8, "0.5@90", -2], "dead": [0]},
    )
    deck = cards("--height", "0.15m", "--at", "phi0=15")
    x, z = np.repeat([-0.75, 0, 0.75], 2), np.tile([-0.3, 0.3], 3)
    assert gap(deck["GW"][:6, 2], x) == 0
    assert gap(deck["GW"][:6, [4, 7]].mean(1), z) < 1e-12
    assert deck["LD"].tolist() == [[4, tag, 11, 11, 75, 0] for tag in range(1, 7)]
    phi0, e0 = np.radians([15, 10])
    steering = np.exp(-2j * np.pi * (x * np.cos(e0) * np.sin(phi0) + z * np.sin(e0)))
    assert deck["EX"][:, 1].tolist() == [3, 4, 5, 6]  # NEC-2 would drive a port of 0 V with 1 V
    assert gap(deck["EX"][:, 4:] @ [1, 1j], [1, 0.8, 0.5j, -2] * steering[2:]) < 1e-8
    assert (deck["RP"][0, 4], deck["RP"][1, 5]) == (80, 75)


def test_a_wide_gaps_segments_share_the_emf_and_the_generator():
    saved(cells=2, length="75 mm", gap="15 mm")
    deck = cards("--height", "1λ")
    assert deck["GW"][0, 1] == 20
    assert deck["LD"].tolist() == [[4, tag, 9, 12, 12.5, 0] for tag in (1, 2)]
    assert deck["EX"][:4].tolist() == [[0, 1, segment, 0, 0.25, 0] for segment in range(9, 13)]
    assert "fed across 4 segments" in deck["notes"]


def test_a_gap_that_nec_cannot_have_gets_a_note():
    saved(**CORNER, radius="0.4 mm", gap="0.5 mm")
    assert "gap is 3.24 times the run's" in cards("--height", "1λ")["notes"]


def test_cards_fit_at_300_gigahertz():
    sizes = {"d": "0.7 mm", "b": "0.3 mm", "length": "0.46 mm", "radius": "2 um"}
    saved(cells=2, psi=97, frequency="300 GHz", **sizes)
    deck = cards("--height", "1.1mm")
    metres = deck["GW"][1, 2:] * deck["GS"][0, 2]
    assert metres == pytest.approx(np.array([350, 300, -230, 350, 300, 230, 2]) * 1e-6, rel=1e-5)


def test_the_limits_of_stock_nec_are_named_when_they_are_passed():
    saved(**CORNER | {"a": "50 mm"}, rows=31, pitch="50 mm", save="impedance")
    deck = cards("--height", "16λ")
    for count in (f"{deck['GW'][:, 1].sum():,.0f} segments", "31 loads", "31 sources"):
        assert f"has {count}, and stock Fortran NEC-2 stops at" in deck["notes"]


def test_a_name_stays_a_comment():
    saved(**CORNER, name="角 " + "GW 9 1 0 0 0 1 1 1 1 EN " * 20)
    tags = cards("--height", "1λ")["GW"][:, 0]
    assert tags.tolist() == list(range(1, len(tags) + 1))


@pytest.mark.parametrize(
    ("keys", "options", "message"),
    [
        (CORNER, [], "--height 0.2m"),
        (CORNER, ["--height", "3"], "needs a unit"),
        (CORNER, ["--height", "300m"], "outside the limits"),
        (CORNER, ["--height", "-1m"], "outside the limits"),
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
