"""A level in a figure does not depend on which angles were stored or drawn."""

import numpy as np
import pytest

import corner_array
from corner_array._plots.data import levels
from tests.support import BETA, SCREEN, gap

from .reading import cells, decibels, drawn, level_at, panel, words

FOUR = SCREEN | {"cells": 4, "tolerance": 1e-4}
BACK = {"start": 90, "stop": 270, "step": 1}


def test_back_lobes_alone_are_drawn_against_the_beam():
    axes = panel(drawn("pattern", **FOUR, pattern_angles=BACK), "below its peak")
    assert gap([level_at(axes, 90), level_at(axes, 180)], [-30.9, -39.4]) < 0.05


@pytest.mark.parametrize(
    ("keys", "result"),
    [(FOUR | {"phi0": 17.3}, "pattern"), (SCREEN | {"b": 0.8, "phi0": 33}, "element_pattern")],
)
@pytest.mark.parametrize("angles", [None, [-50, 40, 41, 60]])
def test_the_peak_is_found_between_and_beyond_the_stored_angles(keys, result, angles):
    dense = corner_array.solve(**keys, pattern_angles=np.arange(-9000, 9001) / 100)[result]
    true = decibels(dense.sel(phi=40)).item() - decibels(abs(dense).max())
    assert gap(level_at(drawn("pattern", **keys, pattern_angles=angles).axes[0], 40), true) < 0.005


def test_zooming_keeps_the_levels_and_solves_nothing(monkeypatch):
    run = corner_array.solve(**FOUR)
    monkeypatch.delattr(levels, "solve_in_memory")
    (axes,) = corner_array.plot(run, "pattern", phi="80..120").axes
    assert axes.get_xlim() == (80, 120)
    assert gap(level_at(axes, 90), -30.9) < 0.05


@pytest.mark.parametrize(
    ("save", "against"), [("all", "the level at φ₀"), ("pattern", "an isolated unit current")]
)
def test_without_the_peak_the_label_names_the_reference(monkeypatch, save, against):
    monkeypatch.setattr(levels, "SOLVING_SECONDS", 0)
    keys = FOUR | {"phi0": 20, "taper": [1, 2, 0, -1]}
    back, ahead = decibels(corner_array.solve(**keys, pattern_angles=[180, 20]).pattern).ravel()
    (axes,) = drawn("pattern", **keys, pattern_angles=BACK, save=save).axes
    assert against in axes.get_ylabel()
    assert gap(level_at(axes, 180), back - (ahead if save == "all" else 0)) < 1e-3


def test_a_map_of_back_lobes_is_against_each_beam():
    figure = drawn("map", "pattern", **FOUR, phi0=[0, 10], pattern_angles=BACK)
    assert gap(cells(figure.axes[0])[0, [0, 90]], [-30.9, -39.4]) < 0.05


LONG = {"psi": 180, "d": 0.7, "b": 0.25, "cells": 60, "Q": 3}
FINE = {"start": -180, "stop": 180, "step": 0.02}


def test_a_thinned_map_keeps_the_beam_at_every_scan_angle():
    figure = drawn("map", **LONG, phi0=np.arange(11) / 7, pattern_angles=FINE)
    assert gap(cells(figure.axes[0]).max(axis=1), 0) < 0.01
    assert "each cell shows the highest of 46 values" in words(figure)


def test_a_thinned_curve_keeps_its_highest_and_lowest_points():
    run = corner_array.solve(**LONG, phi0=3.3, pattern_angles=FINE)
    y, true = corner_array.plot(run, "pattern").axes[0].lines[0].get_ydata(), decibels(run.pattern)
    assert len(y) < 12_000
    assert gap([y.max(), y.min()], [0, true.min() - true.max()]) < 1e-3


def test_a_thinned_map_of_gain_keeps_the_least():
    run = corner_array.solve(**SCREEN | {"b": [0.3, 0.5]}, phi0=np.linspace(0, 60, 1200))
    least = 10 * np.log10(run.gain.values.reshape(2, 400, 3).min(axis=2))
    assert gap(cells(corner_array.plot(run, "map").axes[0]), least) < 1e-12


@pytest.mark.parametrize(("count", "taper"), [(24, 70), (4, 60)])
def test_low_side_lobes_are_above_the_axis(count, taper):
    keys = {"psi": 180, "d": 0.5, "b": 0.25, "cells": count, "taper": {"chebyshev": taper}}
    run = corner_array.solve(**keys, tolerance=1e-5)
    y = decibels(run.pattern).ravel()
    lobes = np.sort(y[1:-1][(y[1:-1] > y[:-2]) & (y[1:-1] > y[2:])] - y.max())
    assert corner_array.plot(run, "pattern").axes[0].get_ylim()[0] < lobes[-2] - 5


def test_a_gain_of_zero_is_not_drawn_as_a_level():
    (axes,) = drawn("gain", psi=90, d=0.45, b=0.2, phi0=90).axes
    assert not any(np.isfinite(line.get_ydata()).any() for line in axes.lines)
    assert axes.texts[0].get_text() == "zero (−∞ dB)"


def test_a_scan_to_the_horizon_marks_the_zero_and_keeps_its_scale():
    figure = drawn("gain", psi=90, d=0.45, b=0.2, phi0=[0, 60, 90])
    realised, ideal = (line.get_ydata() for line in figure.axes[0].lines[:2])
    assert gap(ideal[:2], 10 * np.log10(BETA * 0.45 * np.array([1, 0.5]))) < 1e-12
    assert not np.isfinite([realised[2], ideal[2]]).any()
    assert figure.axes[0].get_ylim()[0] > -5
    assert "zero (−∞ dB)" in words(figure)


def test_sparse_angles_and_levels_within_the_error_are_pointed_out():
    assert "too few" in words(drawn("pattern", **FOUR, pattern_angles=range(-180, 181, 30)))
    assert "too few" not in words(drawn("pattern", **FOUR))
    run = corner_array.solve(**FOUR)
    run["error"][...] = 0.009 * abs(run.pattern).max()
    assert "under −40 dB may be within" in words(corner_array.plot(run, "pattern"))


def test_a_constant_is_drawn_flat_and_not_as_its_rounding_errors():
    run = corner_array.solve(psi=[90, 120], d=0.45, b=[0.2, 0.3, 0.4])
    assert np.ptp(corner_array.plot(run, "gain").axes[0].get_ylim()) > 1e-3
    norm = corner_array.plot(run, "map").axes[0].collections[0].norm
    assert norm.vmax - norm.vmin > 1e-3
    small = corner_array.plot(run, var="error_abs").axes[0].collections[0].norm
    assert small.vmax < 2 * run.error.max()


def test_a_phase_that_passes_180_degrees_is_not_off_the_axis():
    figure = drawn("current", psi=90, d=0.45, b=0.2, phi0=90)
    assert np.ptp(np.sign(abs(figure.axes[1].lines[0].get_ydata()) - 180)) == 2
    assert "the axis" not in words(figure)
