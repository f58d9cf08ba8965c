"""Figures of the corner reflector and of finite arrays of dipoles."""

import numpy as np
import pytest

from corner_array import plot, solve
from tests.support import gap

from .reading import cells, decibels, drawn, legend, level_at, panel, words

DIPOLE = {"excitation": "dipole", "psi": 90, "tolerance": 1e-2}
CORNER = DIPOLE | {"cells": 1, "a": 1, "b": 0.35, "length": 0.47}
ARRAY = DIPOLE | {"cells": 3, "d": 0.6, "b": 0.3, "length": 0.44}


@pytest.fixture(scope="module")
def corner():
    return solve(**CORNER, save="all")


@pytest.fixture(scope="module")
def array():
    return solve(**ARRAY, rows=3, pitch=0.55, phi0=[0, 25], elevation0=10, taper=[1, 2, 1])


def test_a_corner_has_large_polar_cuts_in_dbi_that_show_its_back_lobe(corner):
    figure = plot(corner, "pattern")
    figure.draw_without_rendering()
    across, along = figure.axes
    # NEC-2 gives 11.3 dBi of directivity, and 74.8 + j52.2 ohms loses 0.87 dB on 50.
    assert gap([level_at(across, 0), level_at(along, 0)], 11.32 - 0.87) < 0.1
    assert gap(level_at(along, 40), decibels(corner.elevation_pattern.sel(elevation=40))) < 1e-9
    assert across.get_ylim() == along.get_ylim()
    assert across.get_ylim()[0] + 5 < level_at(across, 180) < -25
    for axes in figure.axes:
        assert (axes.name, "dBi" in axes.get_xlabel()) == ("polar", True)
        assert axes.patch.get_window_extent().height / figure.dpi > 4


def test_the_cuts_are_named_by_their_planes_but_a_cone_is_not(corner, array):
    assert "H plane" in plot(corner, "pattern").axes[0].get_xlabel()
    across, along = plot(array, "pattern").axes[:2]
    assert "plane" not in across.get_xlabel()
    assert "E plane" in along.get_xlabel()


def test_the_full_pattern_is_a_map_in_dbi_and_zooms(corner):
    levels = decibels(corner.full_pattern.squeeze().sel(phi=slice(-30, 30)) + 1e-300)
    figure = plot(corner, "map", phi="-30..30")
    assert gap(cells(figure.axes[0])[1:-1], levels[1:-1]) < 1e-9
    assert figure.axes[0].get_xlim() == (-30, 30)
    assert "realised gain (dBi)" in words(figure)


def test_a_band_has_gain_vswr_and_a_smith_chart():
    lengths = {"a": "700 mm", "b": "240 mm", "length": "305 mm", "radius": "3 mm"}
    run = solve(**CORNER | lengths, frequency=["420 MHz", "435 MHz", "450 MHz"])
    figure, gamma = plot(run), run.reflection.values.ravel()
    x, gain = panel(figure, "realised gain (dBi)").lines[0].get_data()
    assert gap([x, gain], [[420, 435, 450], 10 * np.log10(run.gain.values.ravel())]) < 1e-9
    vswr = panel(figure, "VSWR").lines[0].get_ydata()
    assert gap(vswr, (1 + abs(gamma)) / (1 - abs(gamma))) < 1e-9
    (chart,) = plot(run, "smith").axes
    assert gap(chart.lines[0].get_xydata() @ [1, 1j], gamma) < 1e-12
    assert {"420 MHz", "450 MHz"} <= {text.get_text() for text in chart.texts}


def test_coupling_is_in_decibels_from_the_middle_dipole_and_names_no_taper(array):
    figure, levels = plot(array, "coupling"), decibels(array.scattering.squeeze())
    assert gap(cells(figure.axes[0]), levels.T) < 1e-9
    y = figure.axes[-1].lines[0].get_ydata()
    assert gap(y[np.isfinite(y)], levels[:, 4]) < 1e-9
    assert "source = 4 (1 of 9)" in words(figure)
    assert "taper" not in words(figure)


def test_vswr_is_the_worst_ports_and_then_each_ports(array):
    size = abs(array.reflection.squeeze())
    vswr, (worst, each) = (1 + size) / (1 - size), plot(array, "vswr").axes
    assert "worst port" in worst.get_ylabel()
    assert gap(worst.lines[0].get_ydata(), vswr.max("port")) < 1e-9
    y = each.lines[1].get_ydata()
    assert gap(y[np.isfinite(y)], vswr.sel(phi0=25)) < 1e-9


def test_of_too_many_ports_the_one_that_reflects_most_is_drawn(array):
    port = int(abs(array.reflection).max("phi0").squeeze().argmax("port"))
    labels = legend(panel(plot(array, "impedance"), "Smith"))
    assert f"port = {port}, most reflection" in labels


def test_a_port_of_weight_zero_is_not_the_worst():
    figure = drawn("vswr", **ARRAY, taper=[0, 1, 0], phi0=[0, 10])
    assert np.isfinite(figure.axes[0].lines[0].get_ydata()).all()
    assert "weight 0" in words(figure)


def test_the_current_at_a_dipoles_ends_has_no_phase(corner):
    phase = panel(plot(corner, "current"), "phase").lines[0].get_ydata()
    assert np.flatnonzero(np.isnan(phase)).tolist() == [0, len(phase) - 1]


def test_too_few_elevations_are_pointed_out(corner):
    assert "too few" in words(drawn("pattern", **CORNER, pattern_elevations=range(-90, 91, 45)))
    assert "too few" not in words(plot(corner, "pattern"))


def test_an_isolated_corner_overlays_the_infinite_arrays_scan_in_dbi(corner):
    infinite = solve(**ARRAY | {"cells": "infinite"}, pitch=0.55, phi0=[0, 20, 40], name="infinite")
    (axes,) = plot([corner, infinite], "scan").axes
    assert gap(level_at(axes, 20, line=1), decibels(corner.pattern.sel(phi=20))) < 1e-9
    assert gap(level_at(axes, 20), 10 * np.log10(infinite.gain.sel(phi0=20))) < 1e-6


@pytest.mark.parametrize(("ports", "label"), [(3, "port 3"), ("0..2", "worst of 3 ports chosen")])
def test_chosen_ports_do_not_pass_for_the_whole_array(array, ports, label):
    assert plot(array, "vswr", port=ports).axes[0].get_ylabel() == f"VSWR, {label}"


def test_a_smith_chart_says_that_a_locus_keeps_to_one_port():
    run = solve(**ARRAY, phi0=[-30, -10, 20])
    gamma = run.reflection.squeeze()
    assert len(set(abs(gamma).argmax("port").values)) > 1
    chart = panel(plot(run, "smith"), "Smith")
    port = abs(gamma).max("phi0").argmax("port")
    assert gap(chart.lines[0].get_xydata() @ [1, 1j], gamma.isel(port=port)) < 1e-12
    assert "keeps to one port" in chart.get_xlabel()


def test_a_map_of_reflection_in_decibels_is_the_worst_ports():
    run = solve(**ARRAY | {"length": [0.42, 0.44]}, phi0=[0, 30])
    figure = plot(run, var="reflection_db")
    assert gap(cells(figure.axes[0]), decibels(abs(run.reflection).max("port").squeeze())) < 1e-9
    assert "worst port" in words(figure)


def test_the_matrix_alone_needs_no_scan_angles(array):
    alone, whole = (plot(run, "coupling").axes[0] for run in (array[["scattering"]], array))
    assert gap(cells(alone), cells(whole)) == 0


def test_the_level_of_the_error_is_given_once_in_dbi_and_a_zoom_keeps_it(corner):
    rough = corner.assign(error=corner.error * 0 + 0.02)  # 34 dB under 10.5 dBi
    for zoom in ({}, {"phi": "150..180"}):
        text = words(plot(rough, "pattern", **zoom))
        assert (text.count("levels under"), "under −20 dBi" in text) == (1, True)
