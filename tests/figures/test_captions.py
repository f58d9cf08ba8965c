"""A figure says what it holds back, and two dimensions do not pass for three."""

import numpy as np
import pytest
from matplotlib.colors import to_hex

import corner_array
from corner_array import InputError, plot, solve
from tests.support import DATA, SCREEN, gap

from .reading import cells, decibels, drawn, legend, panel, segments, words

BAND = {"psi": 90, "d": "70 mm", "b": "30 mm", "frequency": ["2.8 GHz", "3 GHz", "3.2 GHz"]}
SCAN = SCREEN | {"phi0": range(0, 61, 5)}


@pytest.fixture(scope="module")
def twelve():
    band = {"start": "2.8 GHz", "stop": "3.2 GHz", "num": 5}
    keys = {"cells": 12, "taper": {"taylor": 25}, "phi0": range(0, 26, 5), "Q": 4}
    return solve(**BAND | {"frequency": band}, **keys)


@pytest.mark.parametrize("dropped", [[], ["side_lobe"]])
def test_a_held_axis_is_counted_and_the_worst_side_lobe_is_drawn(twelve, dropped):
    figure = plot(twelve.drop_vars(dropped, errors="ignore"))
    axes = panel(figure, "pattern")
    assert "φ₀ = 0° (1 of 6), 12 grooves, Taylor 25 dB taper" in words(figure)
    assert legend(axes)[-1] == "f = 3.2 GHz, φ₀ = 25°, worst side lobe"
    worst = decibels(twelve.pattern.isel(frequency=-1, phi0=-1)).ravel()
    assert gap(axes.lines[5].get_ydata(), worst - worst.max()) < 0.02
    assert axes.get_xlim() == (-180, 180)


@pytest.mark.parametrize("kind", ["current", "impedance", "coupling", "geometry", "field"])
def test_every_kind_counts_what_it_holds(twelve, kind):
    run = solve(**SCREEN | {"b": [0.3, 0.4]}, Q=4) if kind in ("geometry", "field") else twelve
    assert "(1 of " in words(plot(run, kind))


def test_the_least_gain_of_four_axes_is_drawn_and_a_map_says_where_it_is():
    run = solve(**SCAN | {"psi": [80, 90, 100], "d": [0.6, 0.7, 0.8], "b": [0.3, 0.4, 0.5]}, Q=4)
    (axes,) = plot(run, "gain").axes
    (worst,) = (line for line in axes.lines if "least gain" in line.get_label())
    assert gap(worst.get_ydata().min(), 10 * np.log10(run.gain.min())) < 1e-12
    where = run.gain.isel(run.gain.argmin(...))
    assert f"the least gain is at ψ = {float(where.psi):g}°" in words(plot(run, "map"))


def test_an_axis_is_held_at_a_case_that_was_solved():
    with pytest.warns(UserWarning, match="status 2"):
        run = solve(**SCAN | {"d": [0.6, 0.7, 0.8, 0.9], "b": [0, 0.0005, 0.3]})
    figure = plot(run, "map")
    assert np.isfinite(cells(figure.axes[0])).all()
    assert "among 156: 104 cases with status 2 (not solved" in words(figure)


def test_in_an_overlay_a_run_keeps_its_colour_its_name_and_its_drawing():
    old = solve(**SCAN | {"b": [0.3, 0.5]}, name="_old")
    figure = plot([old, solve(**SCAN | {"psi": 180}, name="flat")])
    colours = {"_old": set(), "flat": set()}
    for line in (line for axes in figure.axes for line in axes.lines):
        colours.get(line.get_label().partition(",")[0], set()).add(to_hex(line.get_color()))
    assert [len(found) for found in colours.values()] == [1, 1]
    assert colours["_old"] != colours["flat"]
    assert legend(panel(figure, "|Γ|"))[:3] == ["_old, b = 0.3 λ", "_old, b = 0.5 λ", "flat"]
    drawings = [axes for axes in figure.axes if axes.get_xlabel() == "x (λ)"]
    assert gap([segments(axes, 1).imag.max() for axes in drawings], [0.375, 0]) < 1e-12


def test_nine_runs_have_nine_colours():
    (axes,) = plot([solve(**SCREEN, Q=3)] * 9, "element").axes
    assert len({line.get_color() for line in axes.lines}) == 9


def test_coupling_is_in_decibels(twelve):
    z = twelve.impedance_matrix.sel(frequency=3e9).squeeze().values
    for figure in (plot(twelve, "coupling"), plot(twelve, var="impedance_matrix")):
        assert gap(cells(figure.axes[0]), decibels(z.T / abs(z.diagonal()).max())) < 1e-9
        assert "dB against the largest |Zₙₙ|" in words(figure)


def test_a_polar_plot_is_over_four_inches_wide():
    figure = drawn(**SCREEN, cells=1)
    figure.draw_without_rendering()
    assert panel(figure, "pattern").get_window_extent().width / figure.dpi > 4


def test_gain_and_directivity_of_line_currents_are_called_2d():
    infinite, finite = solve(**SCAN | {"b": [0.3, 0.4]}), solve(**SCAN, cells=2, Q=4)
    figures = [plot(infinite, "gain"), plot(finite, "scan")]
    figures += [plot(infinite, var=name) for name in ("gain", "gain_db", "gain_abs", "directivity")]
    assert all("2D" in words(figure) and "dBi" not in words(figure) for figure in figures)


def test_against_frequency_impedance_is_per_metre():
    run = solve(**BAND, radius="0.5 mm", phi0=[0, 10])
    per_metre = (run.impedance * run.frequency / 299_792_458).squeeze()
    y = panel(plot(run, "impedance"), "reactance (Ω/m)").lines[0].get_ydata()
    assert gap(y, per_metre.imag.sel(phi0=0)) < 1e-9
    assert y[-1] > y[0]
    for name, form in (("impedance", np.real), ("impedance_abs", np.abs)):
        figure = plot(run, var=name)
        assert gap(cells(figure.axes[0]), form(per_metre)) < 1e-9
        assert "(Ω/m)" in words(figure)


@pytest.mark.parametrize("keys", [{}, {"phi0": [-20, 20], "match_phi0": 20}])
def test_a_reflection_that_is_zero_by_construction_is_left_out(keys):
    run = solve(**BAND, **keys)
    figure = plot(run, "impedance")
    assert len(figure.axes) == 2
    assert "zero by construction" in words(figure)
    with pytest.raises(InputError, match="0 by construction"):
        plot(run, "vswr")
    assert len(drawn("impedance", **BAND, phi0=10).axes) == 3


def test_a_map_of_reflection_is_held_away_from_the_match():
    keys = BAND | {"b": ["25 mm", "30 mm", "35 mm"], "psi": [80, 90, 100], "phi0": [0, 20]}
    assert cells(drawn("map", "reflection", **keys, tolerance=1e-3).axes[0]).max() > 0.05


@pytest.mark.parametrize(
    ("name", "form"),
    [
        ("vswr", lambda run: (1 + abs(run.reflection)) / (1 - abs(run.reflection))),
        ("scan_pattern_db", lambda run: decibels(run.scan_pattern)),
        ("impedance_deg", lambda run: np.angle(run.impedance, deg=True)),
        ("impedance_abs", lambda run: abs(run.impedance)),
    ],
)
def test_a_map_shows_derived_forms(name, form):
    run = solve(**SCAN | {"b": [0.3, 0.4]}, Q=4)
    assert gap(cells(plot(run, var=name).axes[0]), form(run.squeeze())) < 1e-9


@pytest.mark.parametrize("name", ["dipoles", "finite-dipoles", "sides"])
def test_released_files_of_format_2_plot_their_own_values(name):
    path = DATA / f"format-2-{name}.h5"
    with corner_array.load(path) as run:
        stored = run.impedance.real.values
    assert all(axes.has_data() for axes in plot(path).axes)
    y = plot(path, "impedance").axes[0].lines[0].get_ydata()
    assert np.isin(y[np.isfinite(y)], stored).all()


@pytest.mark.parametrize("name", ["array", "finite", "wave"])
def test_released_run_files_plot(name):
    path = DATA / f"format-1-{name}.h5"
    with corner_array.load(path) as run:
        stored = abs(run.current).values
    assert all(axes.has_data() for axes in plot(path).axes)
    y = plot(path, "current").axes[0].lines[0].get_ydata()
    assert np.isin(y[np.isfinite(y)], stored).all()
