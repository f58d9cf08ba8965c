"""What a figure marks or leaves blank, so that it means what an engineer takes it to mean."""

import numpy as np
import pytest

from corner_array import plot, solve
from tests.support import DATA, gap

from .reading import cells, decibels, drawn, legend, level_at, panel, words

DIPOLES = {"excitation": "dipole", "length": 0.47, "radius": 0.001, "tolerance": 1e-3}
CORNER = DIPOLES | {"cells": 1, "psi": 96, "a": "700 mm", "b": "203 mm"}
CORNER |= {"length": "295 mm", "radius": "3 mm"}
BLIND = DIPOLES | {"frequency": "3 GHz", "psi": 90, "d": "60 mm", "b": "75 mm", "pitch": "55 mm"}
BLIND |= {"length": "43 mm", "radius": "1 mm"}


@pytest.fixture(scope="module")
def corner():
    return solve(**CORNER, frequency=(np.arange(410, 461, 5), "MHz"))


@pytest.fixture(scope="module")
def blind():
    return solve(**BLIND, phi0=range(0, 41, 2), elevation0=[0, 10], name="periodic")


@pytest.fixture(scope="module")
def slanted():
    tray = {"cells": 1, "psi": 180, "d": 0.8, "fence": 0.2, "height": 0.8, "b": 0.25}
    return solve(**DIPOLES, **tray, slant=[0, 45], elevation0=-10)


def test_a_caption_names_the_case_whose_peak_is_outside_its_beam():
    taper = [1, "1@-90", -1, "1@90", 1, "1@-90"]
    run = solve(**DIPOLES, cells=6, psi=150, d=0.5, b=0.25, taper=taper, phi0=[0, 5])
    note = "in 2 cases, such as φ₀ = 0°: the peak, 14.17 dBi at φ = 29.3"
    for part in (run, run.drop_vars("status")):
        assert note in words(plot(part, "gain"))


def test_a_beam_that_holds_the_peak_gets_no_such_note_but_an_infinite_screen_is_named(corner):
    text = words(plot(corner, "gain"))
    assert "outside the beam" not in text
    assert "the screen is infinitely long" in text


def test_the_side_lobes_of_a_released_file_come_with_a_warning_and_a_new_runs_do_not(corner):
    old = DATA / "format-2-finite-dipoles.h5"
    texts = [words(plot(*call)) for call in ((old, "beam"), (old, "pattern"), (corner, "beam"))]
    assert ["ripple for side lobes" in text for text in texts] == [True, True, False]


def test_no_axis_magnifies_what_cannot_be_measured(corner):
    equal = drawn("beam", cells=4, psi=120, d=0.6, taper=[1, 1, -1, -1], b=[0.2, 0.21, 0.22])
    narrow = corner.sel(frequency=[430e6, 435e6])
    gain = panel(plot(narrow, "gain"), "realised gain (dBi)")
    assert np.ptp(gain.lines[0].get_ydata()) < 0.1
    spans = [np.ptp(axes.get_ylim()) for axes in (gain, *equal.axes)]
    assert gap(spans, [1, 5, 1, 1]) < 1e-9


def test_directions_wrap_round_the_back(corner):
    assert (
        gap(level_at(plot(corner, "pattern", frequency=435e6, phi=270).axes[0], -90), -12.06) < 0.02
    )
    for span in ("150..210", "150..-150"):
        phi, level = plot(corner, "pattern", frequency=435e6, phi=span).axes[0].lines[0].get_data()
        assert gap(phi, np.arange(150, 211)) == 0
        assert gap(level, level[::-1]) < 1e-6
        assert gap(level[30], -26.97) < 0.02


def test_curves_and_maps_break_at_a_hole_in_any_axis():
    d, phi0 = np.array([0.5, 0.52, 0.54, 0.9, 0.92]), np.array([0, 2, 4, 50, 52, 54])
    run = solve(psi=90, d=d, b=0.3, phi0=phi0, tolerance=1e-2)
    for line in plot(run, "gain", d=0.5).axes[0].lines[:2]:  # the gain and the ideal
        x, y = line.get_data()
        assert gap(x[np.isfinite(y)], phi0) == 0
        assert np.isnan(y[(x > 4) & (x < 50)]).tolist() == [True, True]
    axes = plot(run, "map").axes[0]
    known, corners = np.isfinite(cells(axes)), axes.collections[0].get_coordinates()
    assert gap(cells(axes)[known], 10 * np.log10(run.gain.values.ravel())) < 1e-9
    assert gap((corners[1:, 1:] - corners[:-1, :-1])[known], [2, 0.02]) < 1e-9


def test_a_weak_port_leaves_the_smith_chart_its_size_and_the_other_ports_their_curves():
    keys = {"cells": 4, "psi": 180, "d": 0.3, "b": 0.25, "taper": [0.1, 1, 1, 0.1], "radius": 0.002}
    run = solve(**DIPOLES | keys, phi0=[0, 30, 60])
    chart = plot(run, "smith").axes[0]
    assert max(chart.get_xlim()) < 1.35
    assert "past the chart, at its phase: |Γ| up to 4.96" in legend(chart)
    locus = next(line for line in chart.lines if line.get_label() == "port = 1")
    assert gap(locus.get_xydata() @ [1, 1j], run.reflection.sel(port=1).squeeze()) < 1e-12


def test_a_blind_angle_is_marked_on_a_curve_however_it_is_zoomed_and_on_a_map(blind):
    for zoom in ({}, {"phi0": "22..24"}):
        (axes,) = plot(blind, "gain", elevation0=0, **zoom).axes
        assert "blind angle: 23.0°" in legend(axes)
        marks = [line.get_xdata() for line in axes.lines if line.get_linestyle() == "-."]
        assert gap(np.concatenate(marks), 23) < 0.1
    assert "blind" not in words(plot(blind, "gain", phi0="30..40"))
    dots = next(x for x in plot(blind, "map").axes[0].lines if x.get_label() == "blind angle")
    assert gap(dots.get_xydata(), [[23, 0], [20.8, 10]]) < 0.1


def test_the_band_is_shaded_between_its_edges_or_said_to_go_on(corner):
    (axes,) = plot(corner, "vswr").axes
    (shade,) = axes.patches
    assert gap([shade.get_x(), shade.get_x() + shade.get_width()], [416.7, 453.9]) < 0.05
    assert legend(axes) == ["VSWR 2", "VSWR ≤ 2 from 416.7 MHz to 453.9 MHz"]
    assert "from 430 MHz or less to 453.9" in words(plot(corner, "vswr", frequency="430 MHz.."))


def test_the_middle_ports_embedded_pattern_lies_over_the_periodic_scan(blind):
    finite = solve(**BLIND, cells=3, rows=3, save=["embedded_pattern"], name="finite")
    for port, chosen in ((4, {}), (0, {"port": 0})):
        (axes,) = plot([finite, blind], "scan", elevation0=0, **chosen).axes
        expected = decibels(finite.embedded_pattern.sel(port=port, phi=10))
        assert gap(level_at(axes, 10, line=1), expected) < 1e-9
        assert gap(level_at(axes, 10), 10 * np.log10(blind.gain.sel(phi0=10, elevation0=0))) < 1e-6


def test_each_cut_has_both_polarisations_and_the_caption_their_ratio(slanted):
    case, figure = slanted.sel(slant=45), plot(slanted, "pattern", slant=45)
    across, along = figure.axes
    for line, prefix in enumerate(("", "cross_")):
        assert (
            gap(level_at(across, 40, line), decibels(case[f"{prefix}pattern"].sel(phi=40))) < 1e-9
        )
        expected = decibels(case[f"{prefix}elevation_pattern"].sel(elevation=20))
        assert gap(level_at(along, 20, line), expected) < 1e-9
    ratio = level_at(across, 0, 1) - level_at(across, 0)
    assert f"cross-polar there −{-ratio:.1f} dB against co-polar" in words(figure)
    assert legend(along) == ["co-polar", "cross-polar"]
    levels = panel(plot(slanted, "beam"), "cross-polar").lines[0].get_ydata()
    assert (levels[0], gap(levels[1], ratio) < 1e-6) == (-np.inf, True)


def test_the_cut_in_elevation_goes_round_the_circle_and_meets_the_other_behind(slanted):
    figure = plot(slanted, "pattern", slant=45)
    across, along = figure.axes
    assert gap(np.degrees(along.lines[0].get_xdata()[[0, -1]]), [-180, 180]) < 1e-9
    assert gap(level_at(along, -170), level_at(across, 180)) < 1e-6  # both are 10° down
    assert "infinite" not in words(figure)
    front = plot(slanted.drop_vars("back_elevation_pattern"), "pattern")
    assert "front half only" in words(front)
