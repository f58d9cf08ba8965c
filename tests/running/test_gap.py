"""The summary says when the assumed feed gap decides the match."""

import re

import pytest

from corner_array._input.sweep.reader import read_keywords
from corner_array._running import gap
from tests.support import invoke, loaded, solved, write

FAT = {"excitation": "dipole", "cells": 1, "psi": 90, "a": "500 mm", "height": "600 mm"}
FAT |= {"rods": 21, "rod_diameter": "6 mm", "b": "200 mm", "length": "400 mm"}
FAT |= {"diameter": "40 mm", "feed": 300, "frequency": "470 MHz", "tolerance": 1e-3}
ARRAY = {"excitation": "dipole", "psi": 180, "d": 0.8, "pitch": 1.1, "b": 0.25, "feed": 50}
ARRAY |= {"length": 0.47, "radius": 0.002, "tolerance": 1e-3}


def summary(keys):
    said = invoke("run", write(str(keys)), "-j", 1).stderr
    return [line for line in said.splitlines() if "gap" in line]


def test_a_fat_dipoles_match_depends_on_its_gap():
    (line,) = summary(FAT)
    assert "5 mm, 20 mm and 40 mm" in line
    ratios = list(map(float, re.findall(r"\d\.\d\d", line)))
    assert ratios == pytest.approx([5.33, 2.31, 1.77], abs=0.011)


@pytest.mark.parametrize(
    "keys", [ARRAY, ARRAY | {"length": 1, "gap": 0.05}, ARRAY | {"length": 1, "gap": [0.02, 0.05]}]
)
def test_nothing_is_said_of_a_thin_resonant_dipole_or_of_a_given_gap(keys):
    assert not summary(keys)


def test_the_case_of_a_sweep_that_changes_most_is_named():
    (line,) = summary(ARRAY | {"length": [0.47, 1, 0.5]})
    narrow = solved(**ARRAY | {"length": 1, "gap": 1 / 80}).impedance.item()
    assert "length = 1 λ" in line
    assert f"{narrow:.0f}" in line


def test_the_gap_is_measured_even_if_no_impedance_is_kept():
    assert summary(ARRAY | {"length": 1, "save": "gain"})


def test_design_gets_the_same_note_for_a_band():
    note = gap.gap_note(read_keywords(FAT | {"frequency": ["470 MHz", "471 MHz"]}, "test"))
    assert "VSWR" in note


def test_a_swept_feed_on_another_element_is_measured():
    keys = ARRAY | {"element": "folded", "spacing": 0.05, "radius": 0.012, "feed": [200, 300]}
    (line,) = summary(keys | {"tolerance": 1e-2})
    assert "feed = " in line


@pytest.mark.parametrize("check", ["gap.suspect", "gap.measured_note", "blindness.blind_angles"])
def test_a_check_that_fails_does_not_cost_the_run(check, monkeypatch):
    def broken(*_):
        raise IndexError

    monkeypatch.setattr(f"corner_array._running.{check}", broken)
    keys = ARRAY | {"length": 1, "phi0": [0, 10]}
    assert "could not be checked" in invoke("run", write(str(keys)), "-o", "run.h5").stderr
    assert not loaded("run.h5").status.any()
