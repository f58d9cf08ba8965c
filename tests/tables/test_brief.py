"""What show prints by default, and what it says where a figure could mislead."""

import h5py
import pytest

import corner_array
from tests.support import DATA, SCREEN, invoke, run_file

BACKWARDS = {
    **{"excitation": "dipole", "cells": 1, "rods": [[0, 0, 0.44]], "rod_radius": 0.002},
    **{"radius": 0.002, "length": 0.47, "b": [0.1, 0.3], "tolerance": 1e-2},
}


@pytest.fixture(scope="module")
def backwards():
    """At b = 0.1 the rod is a director, and the antenna fires through it."""
    return corner_array.solve(**BACKWARDS)


@pytest.fixture(scope="module")
def path(backwards, tmp_path_factory):
    corner_array.save(backwards, path := tmp_path_factory.mktemp("brief") / "run.h5")
    return path


@pytest.mark.parametrize("name", ["1-array", "1-wave", "2-finite-dipoles", "3-profile", "3-rods"])
def test_the_default_is_a_few_lines_within_100_characters(name):
    heading, table = invoke("show", DATA / f"format-{name}.h5").stdout.split("\n\n")
    assert len(heading.splitlines()) <= 11
    assert max(map(len, f"{heading}\n{table}".splitlines())) <= 100


def test_the_default_columns_are_gain_and_match_and_all_adds_the_rest(path):
    show = ("show", path)
    brief, whole = (invoke(*show, *more).stdout.split("\n\n") for more in ((), ("--all",)))
    few, many = (set(table.splitlines()[0].split()) for _, table in (brief, whole))
    assert {"gain", "impedance", "vswr", "beamwidth"} <= few < many
    assert f"--all adds {len(many - few - {'phi0'})} more" in brief[0]


def test_a_failed_case_keeps_its_status_in_a_brief_table():
    run_file(str(BACKWARDS | {"b": [0.001, 0.3]}), status=3)
    names, _, failed, _ = invoke("show", "run.h5").stdout.split("\n\n")[1].splitlines()
    assert (names.split()[-1], failed.split()[-1]) == ("status", "2")


def test_a_beam_that_points_away_is_named_wherever_its_figures_are_shown(backwards, path):
    assert backwards.front_to_back.sel(b=0.1) > 10
    for options in (("--csv",), ("--datasheet", "--at", "b=0.1"), ("--var", "front_to_back")):
        shown = invoke("show", path, *options)
        assert "phi = 180.0°, away from phi0" in shown.stderr
    assert "beam_angle" in shown.stdout.splitlines()[-4]
    assert not invoke("show", path, "--at", "b=0.3").stderr
    with pytest.warns(UserWarning, match="b = 0.1 λ: the beam points to phi = 180"):
        backwards.corner["front_to_back_db"]


def test_without_beam_angle_the_lobe_is_said_to_be_unknown(backwards):
    corner_array.save(backwards[["front_to_back", "error", "status"]], "run.h5")
    assert "may point away from phi0" in invoke("show", "run.h5").stdout


def test_a_gain_above_the_directivity_is_explained_where_both_are_shown():
    path = run_file(str(SCREEN))
    assert "gain can exceed directivity" in invoke("show", path).stdout
    assert "gain can exceed directivity" in invoke("show", path, "--csv").stderr
    assert "directivity" not in invoke("show", path, "--var", "gain").stdout


def test_new_csv_columns_follow_the_released_ones_and_their_places(backwards, path):
    new = ["front_to_back_30", "xpd_sector", "sector_power", "squint", "upper_side_lobe"]
    corner_array.save(backwards.drop_vars(new), "old.h5")
    old, now = (
        invoke("show", p, "--csv", "--worst-over=b").stdout.split()[0] for p in ("old.h5", path)
    )
    assert now.startswith(",".join([old, *new]))


def test_a_damaged_result_is_named_and_not_shown():
    with h5py.File(path := run_file(), "r+") as file:
        file["gain"][0, 0, 0, 0] /= 2
    refusal = invoke("show", path, status=2)
    assert ("gain" in refusal.stderr, refusal.stdout) == (True, "")
