"""corner-solve design"""

import json
import re

import numpy as np
import pytest
from pytest import approx  # noqa: PT013

from corner_array._model.floquet import wood_angles
from tests.support import ROOT, files, invoke, loaded, solved, write

FLAT = "sector: 20\npsi: 180\nd: {min: 0.5, max: 1}\nb: 0.25\n"


def design(text):
    return json.loads(invoke("design", write(text, "goal.yaml"), "--json").stdout)


@pytest.mark.slow
def test_the_shipped_goal_finds_the_known_optimum_and_it_holds_between_samples():
    found = design((ROOT / "configs" / "goal.yaml").read_text())
    best, flat = found["best"], found["flat"]
    assert best["worst_gain_db"] >= 6.29
    assert [best["psi"], best["d"], best["b"]] == approx([63.4, 0.742, 0.302], rel=0.01)
    assert [flat["worst_gain_db"], flat["d"], flat["b"]] == approx([6.120, 0.726, 0.2], abs=1e-3)
    assert found["half_wave"]["worst_gain_db"] == approx(4.679, abs=5e-4)
    assert found["saving"] == approx(10 ** ((best["worst_gain_db"] - 4.679) / 10), abs=1e-3)

    screen = {key: best[key] for key in ("psi", "d", "b")}
    scan = solved(**screen, phi0=np.linspace(-20, 20, 7777), save=["gain", "reflection"])
    assert 10 * np.log10(scan.gain.min()) == approx(best["worst_gain_db"], abs=1e-4)
    assert abs(scan.reflection).max() <= 0.3
    assert 10 * np.log10(loaded(found["run"]).gain.min()) == approx(best["worst_gain_db"], abs=1e-6)


def test_the_worst_case_at_a_wood_angle_is_not_missed():
    limits = "max_reflection: 1\nmax_grating_lobe: 0 dB\n"
    found = design("sector: 20.5\npsi: 180\nd: 0.77\nb: 0.25\n" + limits)
    at_wood = abs(solved(psi=180, d=0.77, b=0.25, phi0=wood_angles(0.77)[0]).reflection)
    assert found["best"]["worst_reflection"] >= at_wood - 1e-6
    assert wood_angles(0.77)[0] in loaded(found["run"]).phi0


def test_by_default_no_grating_lobe_enters_the_sector_at_any_frequency():
    text = "sector: 20\npsi: 180\nd: {min: 4 cm, max: 9 cm}\nb: 2 cm\nmax_reflection: 1\n"
    found = design(text + "frequency: [2.8 GHz, 3 GHz]")
    wavelength = 299_792_458 / 3e9
    assert 0.9 < found["best"]["d"] / wavelength * (1 + np.sin(np.radians(20))) <= 1
    assert found["half_wave"]["d"] == approx(wavelength / 2)
    assert loaded(found["run"]).frequency.values.tolist() == [2.8e9, 3e9]


def test_millimetres_give_the_same_design_as_wavelengths():
    plain = design(FLAT)["best"]
    text = "sector: 20\npsi: 180\nd: {min: 50 mm, max: 100 mm}\nb: 25 mm\nfrequency: 2.99792458 GHz"
    assert design(text)["best"] == approx(plain | {"d": plain["d"] / 10, "b": 0.025}, rel=1e-5)


def test_the_table_separates_the_period_from_the_fold():
    goal = write(FLAT.replace("psi: 180", "psi: 90").replace("0.25", "0.3"), "goal.yaml")
    text = invoke("design", goal, "-o", "best.h5").stdout
    assert re.match(r" +best +best flat +half-wave flat\n", text)
    for title in ("depth", "worst gain", "worst reflection", "limits that bind", "from the fold"):
        assert title in text
    assert loaded("best.h5").psi.item() == 90


@pytest.mark.parametrize(
    "limit", ["min_resistance: 5000", "max_reflection: 0.001", "max_depth: 0.01"]
)
def test_an_impossible_goal_names_the_limit_that_binds(limit):
    goal = write(f"sector: 20\npsi: 90\nd: {{min: 0.5, max: 0.7}}\nb: 0.3\n{limit}", "goal.yaml")
    assert f"{limit.partition(':')[0]} binds" in invoke("design", goal, status=3).stderr
    assert files() == ["goal.yaml"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("sector: 20", "sectr: 20", '1: unknown key "sectr". Did you mean "sector"'),
        ("sector: 20", "sector: 95", "1: sector: 95 is past the limit"),
        ("min: 0.5", "min: 1.5", '3: d: "min" is above "max"'),
        ("b: 0.25", "b: [0.2, 0.3]", "4: b: a goal takes no list"),
        ("b: 0.25", "b: 25 mm", '4: b: "25 mm" has a unit'),
        ("b: 0.25", "b: 0.25\nmax_grating_lobe: 15 dB", "5: max_grating_lobe: 15 is past"),
    ],
)
def test_a_bad_goal_gets_the_same_care_as_a_sweep(old, new, message):
    result = invoke("design", write(FLAT.replace(old, new), "goal.yaml"), status=2)
    assert result.stderr.startswith(f"goal.yaml:{message}")


def test_a_winner_whose_wire_meets_the_metal_says_so():
    goal = "sector: 20\npsi: 90\nd: 0.73\nb: {min: 0.2, max: 0.3}\nradius: 0.15"
    result = invoke("design", write(goal, "goal.yaml"))
    assert "the wire meets the metal" in result.stdout
    assert "thin wires" in result.stderr


@pytest.mark.parametrize(
    ("d", "shown"),
    [("2 in", "50.8 mm (2.000 in)"), ("{min: 0.2 ft, max: 0.2 ft}", "(2.400 in)"), ("5 cm", None)],
)
def test_a_goal_in_inches_is_answered_in_inches_too(d, shown):
    goal = write(f"sector: 5\npsi: 180\nd: {d}\nb: 25 mm\nfrequency: 3 GHz\n", "goal.yaml")
    table = invoke("design", goal, "-j", 1).stdout
    assert shown in table if shown else " in)" not in table


def test_a_goal_with_no_sector_is_not_told_to_narrow_it():
    goal = write("cells: 1\npsi: 90\na: 1\nb: 0.3\nmax_depth: 0.1\n", "goal.yaml")
    assert "Relax that limit or widen the ranges." in invoke("design", goal, status=3).stderr


@pytest.mark.parametrize(
    ("b", "held"),
    [("0.4", True), ("{min: 0.35, max: 0.45}", True), ("{min: 0.6, max: 0.8}", False)],
)
def test_a_plate_that_the_goal_holds_back_is_not_passed_off_as_the_best(b, held):
    goal = write(f"cells: 1\npsi: 90\na: 1\nb: {b}\n", "goal.yaml")
    assert ("plate's b is at the goal's limit" in invoke("design", goal, "-j", 1).stdout) == held
