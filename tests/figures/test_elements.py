"""Wire elements, crossed pairs and the H polarisation in figures."""

import pytest

from corner_array import InputError, plot, solve
from tests.support import gap

from .reading import cells, decibels, legend, panel, segments, words

PERIODIC = {"excitation": "dipole", "psi": 180, "d": 0.7, "b": 0.2, "pitch": 0.7, "tolerance": 1e-2}
PLATE = PERIODIC | {"cells": 1, "height": 0.6, "pitch": None}
PAIR = {"length": 0.45, "slant": 45, "crossed": "dual"}


@pytest.fixture(scope="module")
def bowtie():
    return solve(**PLATE, element="bowtie", length=0.34, flare=90, gap=0.04)


def test_an_element_is_drawn_with_its_sizes_to_cut_and_its_feed_point(bowtie):
    figure = plot(bowtie, "geometry")
    axes = next(axes for axes in figure.axes if "to cut" in axes.get_title())
    corners = {0.02j, 0.17j, 0.15 + 0.17j}
    assert corners <= set(segments(axes, 0).ravel().round(9).tolist())
    for size in ("0.15 λ", "0.2121 λ", "width 0.3 λ", "height 0.34 λ", "feed point, gap 0.04 λ"):
        assert size in [text.get_text() for text in axes.texts]


def test_the_current_is_drawn_where_it_flows(bowtie):
    axes = next(a for a in plot(bowtie, "current").axes if "bow-tie" in a.get_title())
    places, sizes = segments(axes, 0).mean(axis=1), axes.collections[0].get_array()
    at_the_feed = 1e3 / abs(bowtie.impedance.item() + 50)
    assert sizes[abs(places) < 0.02].mean() == pytest.approx(at_the_feed, rel=0.01)
    assert sizes[abs(places - 0.16j).argmin()] < at_the_feed / 2


def test_an_overview_has_about_six_plots_and_names_each_input():
    run = solve(**PLATE | PAIR | {"length": [0.43, 0.45]})
    figure = plot(run)
    assert len(figure.axes) == 7
    isolation = panel(figure, "isolation")
    assert (
        gap(isolation.lines[0].get_ydata(), -decibels(run.coupling.values.reshape(2, -1)[:, 0]) / 2)
        < 1e-9
    )
    assert legend(isolation)[:2] == ["input 0 (+45°)", "input 1 (−45°)"]
    second = plot(run, "vswr", input=1).axes[0].lines[0].get_ydata()
    size = abs(run.reflection.sel(input=1, port=1)).values.ravel()
    assert gap(second, (1 + size) / (1 - size)) < 1e-12


def test_a_circular_pair_shows_both_hands():
    figure = plot(solve(**PLATE | PAIR | {"crossed": "lhcp"}), "pattern")
    assert legend(figure.axes[-1]) == ["left-hand (LHCP)", "right-hand (RHCP)"]
    assert "axial ratio" in words(figure)


def test_a_scan_in_both_planes_maps_vswr_isolation_and_the_cross_polar_level():
    run = solve(**PERIODIC | PAIR, phi0=[15, 20, 25], elevation0=[4, 8, 12])
    figure, first = plot(run), run.sel(input=0).squeeze()
    maps = {
        a.collections[0].colorbar.ax.get_ylabel(): cells(a)
        for a in figure.axes
        if a.get_xlabel().startswith("scan")
    }
    size = abs(first.reflection)
    assert gap(maps["active VSWR"], (1 + size) / (1 - size)) < 1e-9
    assert gap(maps["isolation (dB)"], -decibels(first.coupling) / 2) < 1e-9
    assert any(title.startswith("cross-polar") for title in maps)


def test_upright_periodic_dipoles_have_no_figure_of_polarisation():
    with pytest.raises(InputError, match="one polarisation"):
        plot(solve(**PERIODIC, length=0.45), "polarization")


def test_the_h_polarisation_is_named_with_its_transverse_current():
    run = solve(excitation="plane-wave", polarization="H", psi=120, d=0.6, tolerance=1e-2)
    text = words(plot(run, "current"))
    assert ("H along the grooves" in text, "transverse current" in text) == (True, True)


def test_wires_that_hide_each_other_from_the_front_are_drawn_from_the_side():
    director = [[[0, 0, -0.22], [0, 0, 0.22]], [[0, 0.15, -0.2], [0, 0.15, 0.2]]]
    figure = plot(solve(**PERIODIC, wires=director), "geometry")
    assert "to cut, from the side" in figure.axes[-1].get_title()
    assert {"0.44 λ", "0.4 λ", "depth 0.15 λ"} < {text.get_text() for text in figure.axes[-1].texts}
