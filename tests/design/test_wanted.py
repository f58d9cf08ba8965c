"""Goals that start from what is wanted: a gain, a size, a direction and a whole band."""

import re

import numpy as np
import pytest
from pytest import approx  # noqa: PT013

import corner_array
from corner_array._input.goal.keys import GOAL_KEYS
from corner_array._input.goal.keywords import GoalKeys
from tests.support import files, loaded, run_file, solved

from .support import CORNER, RODS, SINGLE, command, decibels, design, goal, span, text_of

BACKWARDS = SINGLE | {"rods": [[0, 0, 0.44]], "rod_radius": 0.002, "radius": 0.002}
SIX_LINES = (
    text_of(SINGLE) + "frequency: 1296 MHz\ndiameter: 3 mm\nmin_gain: 13 dBi\nminimize: area"
)


def test_an_antenna_that_fires_backwards_meets_no_limit_on_its_beam():
    keys = BACKWARDS | {"b": 0.08, "length": 0.47}
    pattern = solved(**keys, pattern_angles=[0, 180]).pattern.values.ravel()
    ratio = 2 * decibels(abs(pattern[0] / pattern[1]))
    assert ratio < -5
    limits = "max_vswr: 99\nmin_front_to_back: 3\nmax_side_lobe: -3 dB\nbeamwidth: {max: 300}"
    message = command(text_of(keys) + limits, status=3).stderr
    assert f"its front to back is {ratio:.2f} dB" in message
    assert f"its side lobe in phi is {-ratio:.2f} dB" in message
    assert "no beam in the wanted direction" in message

    with pytest.warns(UserWarning, match="points away"):
        best = corner_array.design(**keys, max_vswr=99)["best"]
    assert best["worst_front_to_back_db"] == approx(ratio, abs=1e-3)
    assert best["beamwidth"] == [None, None]


def test_a_search_does_not_turn_the_antenna_round_to_meet_its_front_to_back():
    ranges = {"b": span(0.08, 0.3), "length": span(0.44, 0.5)}
    text = text_of(BACKWARDS | ranges) + "min_front_to_back: 8 dB\nmax_vswr: 10"
    assert "min_front_to_back binds" in command(text, status=3).stderr
    assert files() == ["goal.yaml"]


def test_no_corner_on_a_grid_has_the_gain_and_is_smaller_than_the_winner():
    fixed = RODS | {"rods": 5, "b": 0.3, "length": 0.445}
    ranges = {"a": span(0.2, 0.6), "height": span(0.5, 1)}
    best = corner_array.design(**fixed | ranges, min_gain="5.35 dBd", minimize="area")["best"]
    assert best["area"] == approx(2 * best["a"] * best["height"])
    assert 7.5 <= best["worst_gain_db"] < 7.55
    near = {name: best[name] * np.linspace(0.9, 1.1, 5) for name in ranges}
    grid = solved(**fixed | near, save=["gain"], tolerance=1e-3)
    areas = (2 * grid.a * grid.height).where(decibels(grid.gain) >= 7.5 - 1e-3)
    assert areas.min() > 0.99 * best["area"]


def test_the_shallowest_corner_has_just_the_gain():
    fixed = RODS | {"rods": 5, "height": 0.8, "b": 0.25, "length": 0.445}
    wanted = {"psi": span(90, 180), "min_gain": 7.5, "minimize": "depth", "max_vswr": 9}
    best = corner_array.design(**fixed | wanted)["best"]
    assert best["depth"] == approx(0.6 * np.cos(np.radians(best["psi"] / 2)))
    gains = solved(**fixed | {"psi": [best["psi"], best["psi"] + 1]}, save=["gain"]).gain
    assert decibels(gains[0]) >= 7.5 > decibels(gains[1])


def test_sizes_that_are_left_out_get_ranges_that_fit_the_frequency():
    found, wavelength = goal(SIX_LINES), 0.23132
    assert found.defaults == ("psi", "a", "b", "length", "height")
    assert np.mean(found.spans["length"]) == approx(0.44 * wavelength, rel=0.01)
    assert found.kind.finite3d
    assert not goal(CORNER).kind.finite3d
    message = command(SIX_LINES.replace("cells: 1", ""), status=2).stderr
    assert '"length: {min: 87.9 mm, max: 116 mm}"' in message


def test_the_answer_comes_first_with_round_sizes_and_the_rounded_antennas_figures():
    keys = RODS | {"a": "600 mm", "rod_radius": "10 mm", "height": "800 mm", "radius": "2 mm"}
    table, sweep = command(text_of(keys) + "frequency: 300 MHz").stdout.split("as a sweep file\n")
    run = loaded(run_file(sweep.split("\n\n")[0]))
    assert f"{decibels(run.gain.item()):.2f} dBi" in table.splitlines()[0]
    assert re.search(rf"worst gain +{decibels(run.gain.item()):.3f} dBi", table)
    assert re.search(r"^b: \d+ mm\nlength: \d+ mm$", sweep, re.MULTILINE)
    assert "Searched by default: b 100 mm to 900 mm, length 380 mm to 500 mm." in table
    assert table.count("plate") == 1


def test_a_limit_holds_between_the_listed_frequencies():
    """The line is whole half waves at the band's ends, and a quarter wave more in its middle."""
    keys = RODS | {"a": "600 mm", "rod_radius": "10 mm", "height": "800 mm", "radius": "10 mm"}
    keys |= {"b": "300 mm", "length": "420 mm", "rods": 3}
    keys["network"] = [{"line": {"impedance": "150 ohm", "length": "7245 mm"}}]
    ends = {"frequency": ["289.6 MHz", "310.4 MHz"]}
    dense = solved(**keys, frequency=(np.linspace(289.6, 310.4, 105), "MHz"), save=["reflection"])
    worst = abs(dense.reflection.values.ravel())
    assert max(worst[0], worst[-1]) < 0.5 < 0.7 < worst.max()
    best = design(text_of(keys | ends) + "max_reflection: 1")["best"]
    assert best["worst_reflection"] == approx(worst.max(), abs=2e-3)
    message = command(text_of(keys | ends) + "max_reflection: 0.5", status=3).stderr
    assert re.search(r"max_reflection binds.* worst at (299|30\d)", message)


@pytest.mark.parametrize(
    ("megahertz", "bands"),
    [
        ([470, 862], [(470, 862)]),
        ([470, 480, 700], [(470, 700)]),
        ([145, 435], [(145, 145), (435, 435)]),
        ([880, 960, 1710, 1880], [(880, 960), (1710, 1880)]),
    ],
)
def test_frequencies_far_apart_are_separate_bands(megahertz, bands):
    text = f"sector: 0\npsi: 180\nd: 110 mm\nb: 50 mm\nfrequency: {megahertz} MHz"
    assert np.divide(goal(text).bands, 1e6) == approx(np.array(bands))


def test_an_assumed_gap_that_decides_the_match_is_named():
    keys = RODS | {"height": 0.9, "b": 0.31, "length": 0.63, "radius": 0.03, "feed": 300}
    assert "gap" in command(text_of(keys) + "max_vswr: 9", "--quiet").stderr
    assert command(text_of(keys) + "max_vswr: 9\ngap: 0.03", "--quiet").stderr == ""


def test_the_typed_keywords_are_the_goals_keys():
    assert set(GoalKeys.__annotations__) == set(GOAL_KEYS)
