"""Hints for unknown words and units, and files given to the wrong command."""

import re

import pytest

import corner_array
from corner_array._input.goal.reader import GOAL_KEYS
from corner_array._input.notation.spelling import guess
from corner_array._input.sweep.reader import read_file
from corner_array._keys import KEYS
from corner_array._results.kinds import KINDS
from tests.support import ROOT, SCREEN, SWEEP, invoke, write


def complaint(key):
    with pytest.raises(corner_array.InputError) as caught:
        corner_array.solve(**SCREEN, **{key: 1})
    return str(caught.value)


@pytest.mark.parametrize(
    "pair",
    [
        "element_spacing:d",
        "corner_angle:psi",
        "side_length:a",
        "wire_diameter:diameter",
        "Z0:feed",
        "wavelength:frequency",
        "freq_MHz:frequency",
        "d_mm:d",
        "dipole-length:length",
        "row_spacing:pitch",
        "tilt:elevation0",
        "frequncy:frequency",
        "raduis:radius",
        "lenght:length",
        "pis:psi",
        "phio:phi0",
        "cell:cells",
        "corner_angel:psi",
    ],
)
def test_an_engineers_word_leads_to_our_key(pair):
    word, key = pair.split(":")
    assert guess(word, KEYS).name == key


@pytest.mark.parametrize("word", ["x", "colour", "radians", "author", "temperature", "power", "z"])
def test_no_spelling_is_offered_unless_it_is_close(word):
    assert "Did you mean" not in complaint(word)
    assert sum(key in re.findall(r"\w+", complaint(word)) for key in KEYS) == 3


@pytest.mark.parametrize("word", ["blaze_angle", "conductivity", "substrate"])
def test_what_is_not_modelled_is_said_plainly(word):
    assert "not supported" in complaint(word)
    assert "Did you mean" not in complaint(word)


@pytest.mark.parametrize(
    ("words", "key"),
    [
        ("trough floor Floor_Width floor_mm", "base"),
        ("wall rim lip side_walls fense", "fence"),
        ("parabola points", "profile"),
        ("reflector_height rod_length heigth", "height"),
        ("panel_width", "width"),
        ("directors bars", "rods"),
        ("mesh grid", "rod_spacing"),
        ("elements", "rods"),
        ("polarisation slant_angle", "slant"),
        ("tilt downtilt", "elevation0"),
        ("amplitudes phases", "weights"),
        ("failed", "dead"),
        ("spacing", "pitch"),
        ("side", "a"),
        ("wires", "rods"),
        ("balun matching", "network"),
    ],
)
def test_words_for_a_built_antenna_lead_to_their_key(words, key):
    for word in words.split():
        assert f'"{key}"' in complaint(word)


def test_results_have_their_own_words():
    assert guess("s11", KINDS["infinite array"].results).name == "reflection"
    assert guess("s11", GOAL_KEYS).name == "max_reflection"


@pytest.mark.parametrize(
    ("command", "text", "other"),
    [
        ("run", (ROOT / "configs/goal.yaml").read_text("utf-8"), "design"),
        ("run", (ROOT / "configs/example/radar-goal.yaml").read_text("utf-8"), "design"),
        ("run", "cells: 1\npsi: {min: 60, max: 120}\nd: 1\nb: {min: 0.2, max: 0.6}", "design"),
        ("design", (ROOT / "configs/scan.yaml").read_text("utf-8"), "run"),
        ("design", SWEEP + "Q: 11", "run"),
        ("design", "psi: [60, 90]\nd: 0.75\nb: [0.3, 0.4]", "run"),
    ],
    ids=range(6),
)
def test_a_file_for_the_other_command_gets_one_line(command, text, other):
    (line,) = invoke(command, write(text), status=2).stderr.splitlines()
    assert f"Use corner-solve {other}" in line


def test_a_sweep_with_one_wrong_range_is_still_a_sweep():
    text = SWEEP.replace("0.75", "{min: 0.5, max: 1}")
    assert 'Did you mean "start"?' in invoke("run", write(text), status=2).stderr


@pytest.mark.parametrize(
    ("length", "metres"),
    [("0.25 ft", 0.0762), ('3"', 0.0762), ("3”", 0.0762), ("3000 mil", 0.0762), ("7e7 nm", 0.07)],
)
def test_lengths_in_other_units(length, metres):
    sweep = read_file(write(f"psi: 90\nfrequency: 3 GHz\nb: 3 cm\nd: [{length}, 1 m]"))
    assert sweep.axes["d"][0] == metres
    assert read_file(write(sweep.canonical)).axes["d"][0] == metres


@pytest.mark.parametrize(
    ("keys", "known"),
    [
        ({"psi": "90 grad"}, "°, deg or rad"),
        ({"frequency": "3 Gc", "d": "1 m", "b": "1 m"}, "Hz, kHz, MHz, GHz or THz"),
        ({"frequency": "3 GHz", "d": "1 yd", "b": "1 m"}, "m, cm, mm, um, nm, ft, in"),
        ({"d": "1 yd"}, "λ or wavelengths"),
    ],
)
def test_an_unknown_unit_lists_the_known_ones(keys, known):
    with pytest.raises(corner_array.InputError, match=f"unknown unit. Use {known}"):
        corner_array.solve(**SCREEN | keys)
