"""corner-solve plot: what is drawn, and where it goes."""

from pathlib import Path

import numpy as np
import pytest

import corner_array
from corner_array._model.floquet import wood_angles
from corner_array._plots.figure import FigureRequest, draw
from tests.support import BETA, SCREEN, SWEEP, WOOD, files, gap, invoke, run_file

SCAN = SCREEN | {"phi0": np.arange(0, 61, 5)}
RUNS = {
    "one case": (SCREEN, "scan element pattern current efficiency impedance gain"),
    "four axes": (
        {"psi": [80, 90, 100], "d": [0.6, 0.7, 0.8], "b": [0.3, 0.4, 0.5], "phi0": range(0, 61, 5)},
        "scan element current efficiency impedance gain map",
    ),
    "wave": (
        {"psi": 90, "d": 1.25, "phi0": [0, 9], "excitation": "plane-wave"},
        "efficiency current",
    ),
    "finite": (SCREEN | {"cells": 6, "phi0": [0, 20], "Q": 5}, "pattern impedance current scan"),
    "little saved": (SCAN | {"save": "impedance"}, "impedance"),
}


def figure(kind, variable=None, **keys):
    return draw({"run": corner_array.solve(**keys)}, FigureRequest(kind, variable))


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


@pytest.mark.parametrize("name", RUNS)
def test_every_kind_is_labelled_and_has_few_curves(name):
    keys, kinds = RUNS[name]
    run = corner_array.solve(**keys)
    for kind in (None, *kinds.split()):
        for axes in draw({name: run}, FigureRequest(kind)).axes:
            assert axes.has_data()
            assert axes.get_ylabel()
            assert axes.get_legend() is None or len(legend(axes)) <= 10


def test_scan_plot_has_the_values_the_wood_angle_and_what_is_fixed():
    drawn = figure("scan", **SCAN | {"b": [0.3, 0.5]})
    (axes,) = drawn.axes
    assert legend(axes) == ["b = 0.3 λ", "b = 0.5 λ", "Wood anomaly"]
    assert gap(axes.lines[1].get_ydata()[0], 2.4304) < 1e-4
    assert gap(axes.lines[2].get_xdata(), WOOD) < 1e-9
    assert drawn.subfigs[0].get_suptitle() == "ψ = 90°, d = 0.75 λ"


def test_gain_is_drawn_in_decibels_against_the_ideal():
    realised, ideal = (line.get_ydata() for line in figure("gain", **SCAN).axes[0].lines[:2])
    assert gap(ideal, 10 * np.log10(BETA * 0.75 * np.cos(np.radians(SCAN["phi0"])))) < 1e-12
    assert gap(realised[0], ideal[0]) < 1e-5
    assert np.all(realised[1:] < ideal[1:])


def test_a_few_cells_get_a_polar_pattern():
    names = [figure("pattern", **SCREEN, cells=cells, Q=4).axes[0].name for cells in (1, 8)]
    assert names == ["polar", "rectilinear"]


def test_map_over_frequency_shows_the_grating_lobe_boundary():
    band = {"start": "2.6 GHz", "stop": "3.4 GHz", "num": 9}
    axes = figure("map", **SCAN | {"d": "75 mm", "b": "30 mm", "frequency": band}).axes[0]
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("scan angle φ₀ (°)", "frequency (GHz)")
    phi0, gigahertz = axes.collections[1].get_paths()[0].vertices.T
    assert gap(0.075 * gigahertz / 0.299792458 * (1 + np.sin(np.radians(phi0))), 1) < 1e-3


@pytest.mark.parametrize("keys", [{"phi0": 25}, {"phi0": 25, "cells": 2}])
def test_field_picture_shows_the_field_in_every_groove(keys):
    image = figure("field", **SCREEN, **keys).axes[0].images[0]
    values, (left, right, bottom, top) = image.get_array(), image.get_extent()
    row, columns = int(0.8 * len(values)), np.arange(0, values.shape[1], 9)
    x = left + (columns + 0.5) * (right - left) / values.shape[1]
    y = bottom + (row + 0.5) * (top - bottom) / len(values)
    assert gap(values[row, columns], corner_array.field(x, y, **SCREEN, **keys).real) < 1e-2


def test_figure_goes_beside_the_run_unless_named():
    assert invoke("plot", run_file(SWEEP, "out/run.h5")).stdout == "out/run.png\n"
    assert Path("out/run.png").read_bytes().startswith(b"\x89PNG")
    invoke("plot", "out/run.h5", "--kind", "gain", "--at", "phi0=10", "-o", "gain.pdf")
    assert Path("gain.pdf").read_bytes().startswith(b"%PDF")


def test_runs_overlay_under_their_names():
    run_file(SWEEP + "name: corner", "a.h5")
    run_file(SWEEP + "name: lone", "b.h5", "--set", "cells=1", "--set", "phi0=0")
    invoke("plot", "a.h5", "b.h5", "--kind", "scan", "-o", "both.svg")
    assert all(f"<!-- {name}" in Path("both.svg").read_text() for name in ("corner", "lone"))


def test_overview_leaves_no_run_out():
    runs = {"endless": corner_array.solve(**SCAN), "short": corner_array.solve(**SCREEN, cells=5)}
    titles = [part.get_suptitle() for part in draw(runs, FigureRequest()).subfigs]
    assert {title.partition(",")[0] for title in titles if title} == set(runs)


def test_of_many_orders_the_strongest_are_drawn_and_every_anomaly_is_marked():
    keys = {"psi": 120, "d": 8.3, "excitation": "plane-wave", "phi0": range(0, 81, 4)}
    peaks = corner_array.solve(**keys).efficiency.squeeze().max("phi0").values
    drawn = figure("efficiency", **keys)
    lines = drawn.axes[0].lines
    assert gap(sorted(line.get_ydata().max() for line in lines[:8]), np.sort(peaks)[-8:]) == 0
    assert "8 of 25 values of k" in drawn.subfigs[0].get_suptitle()
    assert len(lines[8:-1]) == np.count_nonzero(wood_angles(8.3) <= 80)


def test_gain_that_is_all_nan_is_not_drawn_as_the_ideal():
    (axes,) = figure("gain", **SCAN | {"psi": 180, "d": 0.5, "b": 0.5}).axes
    assert "NaN" in axes.texts[0].get_text()
    assert not any(np.isfinite(line.get_ydata()).any() for line in axes.lines)


def test_gain_over_a_band_says_how_it_was_matched():
    drawn = figure("gain", psi=90, d="75 mm", b="30 mm", frequency=["2 GHz", "3 GHz"])
    assert "matched at each frequency" in drawn.subfigs[0].get_suptitle()


def test_unsolved_cases_are_pointed_out():
    with pytest.warns(UserWarning, match="status 2"):
        drawn = figure("scan", **SCAN | {"b": [0, 0.3]})
    assert "status other than 0" in drawn.subfigs[0].get_suptitle()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--kind", "map"], "needs two swept axes"),
        (["--kind", "current"], 'add it to "save"'),
        (["-o", "figure.doc"], ".png, .svg, .pdf"),
        (["--kind", "gain", "--var", "gain"], "Remove --kind"),
        (["run.h5", "--kind", "field"], "one run"),
    ],
)
def test_a_plot_that_cannot_be_drawn_says_why(options, message):
    assert message in invoke("plot", run_file(SWEEP + "save: gain"), *options, status=2).stderr
    assert files() == ["run.h5", "sweep.yaml"]
