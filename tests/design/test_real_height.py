"""Goals for one antenna as it will be built, against sweeps of their winners."""

import re

import numpy as np
import pytest
from pytest import approx  # noqa: PT013

import corner_array
from tests.support import ROOT, files, loaded, run_file, solved, write

from .support import CORNER, RODS, SINGLE, command, decibels, design, span, text_of

FIGURES = ["gain", "reflection", "front_to_back", "beamwidth", "side_lobe", "elevation_side_lobe"]


@pytest.mark.slow
def test_no_corner_on_a_grid_beats_the_winner_and_keeps_its_front_to_back():
    fixed = RODS | {"length": 0.45}
    ranges = {"height": span(0.55, 1), "b": span(0.2, 0.4), "max_reflection": 1}
    free = corner_array.design(**fixed, **ranges)["best"]
    level = round(free["worst_front_to_back_db"] + 1)
    best = corner_array.design(**fixed, **ranges, min_front_to_back=level)["best"]
    grid = solved(**fixed, height=np.linspace(0.55, 1, 10), b=np.linspace(0.2, 0.4, 5))
    allowed = grid.gain.where(decibels(grid.front_to_back) >= level)
    assert level <= best["worst_front_to_back_db"] < level + 0.1
    assert free["worst_gain_db"] > best["worst_gain_db"] > decibels(allowed.max()) - 1e-3
    assert free["worst_gain_db"] > decibels(grid.gain.max()) - 1e-3
    assert [best["rods"], best["rod_spacing"]] == [7, approx(0.2)]
    assert best["gap"] == approx(0.45 / 20)


@pytest.mark.slow
def test_the_printed_sweep_keeps_the_limits_with_every_building_error():
    goal = RODS | {"a": "600 mm", "rod_radius": "10 mm", "height": "800 mm", "radius": "2 mm"}
    goal |= {"b": span("200 mm", "400 mm"), "length": span("420 mm", "480 mm")}
    goal |= {"frequency": "300 MHz", "build_error": "3 mm", "max_vswr": 1.2}
    table, sweep = command(text_of(goal)).stdout.split("# The best screen, as a sweep file\n")
    run = loaded(run_file(sweep.split("\n\n")[0]))
    assert [run.sizes["b"], run.sizes["length"]] == [3, 3]
    assert np.ptp(run.b.values) == approx(0.006)
    assert abs(run.reflection).max() <= 0.2 / 2.2
    assert re.search(rf"worst reflection +{abs(run.reflection).max().item():.3f}", table)
    assert re.search("limits that bind +max_vswr", table)
    assert re.search(rf"worst gain +{decibels(run.gain.min().item()):.3f} dBi", table)
    for row in ("rods +7", "rod spacing +200 mm", "rod length, height +800 mm", "gap, assumed"):
        assert re.search(row, table)


def test_a_tilted_slanted_column_is_held_to_its_beamwidth():
    fixed = RODS | {"psi": 140, "rods": 5, "height": 1.2, "rows": 2, "pitch": 0.6, "slant": 10}
    fixed |= {"elevation0": -6, "b": 0.22, "length": 0.45}
    limits = {"beamwidth": "85 ± 3", "max_reflection": 1}
    found = corner_array.design(**fixed | {"a": span(0.25, 0.6)}, **limits)
    best = found["best"]
    own = solved(**fixed | {"a": best["a"]}, save=FIGURES)
    wider = solved(**fixed | {"a": best["a"] + 0.01}, save=FIGURES)
    assert wider.beamwidth < 82 <= own.beamwidth
    assert best["beamwidth"] == approx([own.beamwidth.item()] * 2, abs=1e-3)
    assert best["worst_gain_db"] == approx(decibels(own.gain.item()), abs=1e-3)
    lobe = max(own.side_lobe.item(), own.elevation_side_lobe.item())
    assert best["worst_side_lobe_db"] == approx(decibels(lobe), abs=0.01)
    assert [found["run"].elevation0.item(), found["run"].slant.item()] == [-6, 10]


def test_the_side_lobe_in_elevation_limits_a_columns_pitch():
    fixed = RODS | {"rods": 3, "a": 0.3, "height": 2.2, "rows": 2, "b": 0.25, "length": 0.45}
    fixed |= {"elevation0": -10}
    limits = {"max_side_lobe": "-8 dB", "max_reflection": 1}
    best = corner_array.design(**fixed, pitch=span(0.5, 1), **limits)["best"]
    own = solved(**fixed, pitch=[best["pitch"], best["pitch"] + 0.02], save=FIGURES)
    assert decibels(own.elevation_side_lobe[0]) <= -8 < decibels(own.elevation_side_lobe[1])
    assert own.gain[1] > own.gain[0]


def test_a_profile_in_sheet_is_compared_with_its_own_metal_unfolded():
    keys = SINGLE | {"profile": [[0, 0], [0.1, 0], [0.25, 0.2]], "height": 0.6}
    keys |= {"b": 0.25, "length": 0.45}
    found = design(text_of(keys) + "max_reflection: 1")
    assert found["best"]["profile"] == keys["profile"]
    assert found["best"]["worst_gain_db"] == approx(decibels(solved(**keys).gain.item()), abs=1e-3)
    assert [found["flat"]["d"], found["flat"]["height"]] == approx([0.7, 0.6])


def test_a_local_search_that_is_shared_among_workers_finds_the_same_winner():
    text = text_of(RODS | {"height": span(0.6, 0.8), "b": 0.3, "length": 0.45, "max_vswr": 9})
    one, two = (design(text, "-j", jobs, "-o", "run.h5", "--force") for jobs in (1, 2))
    assert one == two


def test_each_limit_that_cannot_be_met_is_named_with_the_nearest_value():
    keys = RODS | {"height": 0.8, "b": 0.3, "length": 0.45}
    own, limits = solved(**keys), "beamwidth: 150 ± 2\nmin_front_to_back: 50\nmax_reflection: 1"
    message = command(text_of(keys) + limits, status=3).stderr
    assert f"beamwidth binds: its narrowest beam is {own.beamwidth.item():.2f}°" in message
    assert f"is {decibels(own.front_to_back.item()):.2f} dB, and the limit 50.00 dB" in message
    assert files() == ["goal.yaml"]
    with pytest.raises(corner_array.InputError) as raised:
        corner_array.design("goal.yaml")
    assert str(raised.value) == message.strip()


def test_rods_that_touch_are_named():
    text = CORNER + "height: 1\nrods: 101\nrod_radius: 0.02"
    assert "the rods touch" in command(text, status=3).stderr


def test_rods_that_resonate_between_the_frequencies_fail_and_are_cut_shorter():
    keys = RODS | {"psi": 79.3, "a": "700 mm", "rods": 21, "rod_radius": "3 mm", "b": "250 mm"}
    keys |= {"length": "289 mm", "radius": "3 mm"}
    text = text_of(keys) + "frequency: [430, 440] MHz\nmin_front_to_back: 23.5\n"
    message = command(text + "height: 1015 mm", status=3).stderr
    assert re.search(r"min_front_to_back binds.* worst at 43\d\.", message)
    best = design(text + "height: {min: 930 mm, max: 1015 mm}")["best"]
    band = (np.linspace(430, 440, 51), "MHz")
    own = solved(**keys, height=f"{best['height']} m", frequency=band, save=["front_to_back"])
    assert decibels(own.front_to_back.min()) > 23.5


def test_set_overrides_a_key_as_a_keyword_does_and_quiet_prints_only_the_path():
    text = text_of(RODS | {"height": 0.8, "b": 0.3, "length": 0.45, "max_vswr": 9})
    result = command(text, "--set", "b=0.25", "--quiet", "-o", "run.h5")
    assert [result.stdout, result.stderr] == ["run.h5\n", ""]
    found = corner_array.design(write(text, "goal.yaml"), b=0.25)
    assert found["run"].gain.item() == approx(loaded("run.h5").gain.item(), rel=1e-9)
    assert found | {"run": "run.h5"} == design(text, "--set", "b=0.25", "-o", "run.h5", "--force")


def test_the_manual_shows_every_example_file_in_full():
    page = (ROOT / "docs" / "examples.md").read_text("utf-8")
    shown = dict(re.findall(r"```yaml\n# (\S+)\n(.*?)```", page, re.DOTALL))
    shipped = (ROOT / "configs" / "example").iterdir()
    assert shown == {p.name: p.read_text("utf-8").partition("\n")[2] for p in shipped}


def test_several_grooves_are_built_to_the_best_of_the_heights_tried():
    keys = RODS | {"cells": 2, "psi": 180, "a": 0.2, "rods": 3, "b": 0.2, "length": 0.45}
    goal = keys | {"sector": 0, "pitch": 0.6, "height": span(0.4, 0.8), "max_reflection": 1}
    best = corner_array.design(**goal)["best"]
    own = solved(**keys, height=np.linspace(0.4, 0.8, 5), save=["gain"]).gain
    assert best["height"] == approx(own.idxmax().item())
    assert best["built"]["worst_gain_db"] == approx(decibels(own.max().item()), abs=1e-3)
