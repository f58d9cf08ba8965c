"""The antenna to scale with its sizes, and the current on its metal."""

from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from matplotlib.collections import QuadMesh

from corner_array import InputError, plot, solve
from tests.support import gap

from .reading import drawn, panel, segments, words

ROUGH = {"tolerance": 1e-2}
TROUGH = ROUGH | {"psi": 90, "d": 0.7, "base": 0.3, "fence": 0.15}
DIPOLE = ROUGH | {"excitation": "dipole", "cells": 1, "b": 0.25, "length": 0.46}
CORNER = DIPOLE | {"psi": 90, "a": 0.7, "height": 0.8}
YAGI = DIPOLE | {"rods": [[0, 0], [0.2, 0.1], [0, 0.6, 0.42]], "height": 0.6, "rod_radius": 0.004}


def sizes(axes):
    return {text.get_text() for text in axes.texts}


def meshes(figure):
    return figure.axes[0].findobj(QuadMesh)


@pytest.mark.parametrize(
    "keys",
    [
        {"b": 0.25},
        {"excitation": "plane-wave"},
        {"b": 0.25, "cells": 3},
        DIPOLE | {"cells": "infinite", "pitch": 0.55},
        DIPOLE | {"cells": 3},
        DIPOLE | {"cells": 3, "height": 0.6},
    ],
)
def test_a_fenced_trough_is_to_scale_and_has_its_sizes_in_every_kind(keys):
    axes = panel(drawn("geometry", **TROUGH | keys), "y (λ)")
    corners = np.unique(segments(axes, 1).round(9))
    middle = corners[np.abs(corners.real) < 0.36]
    right = np.array([0.15, 0.35 + 0.2j, 0.35 + 0.35j])
    assert gap(middle, np.sort([*-right.conj(), 0, *right])) < 1e-9
    assert axes.get_aspect() == 1
    written = {"ψ = 90°", "d = 0.7 λ", "a = 0.2828 λ", "base 0.3 λ", "fence 0.15 λ", "depth 0.2 λ"}
    assert sizes(axes) == written | ({"b = 0.25 λ"} if "b" in keys else set())


def test_a_profile_is_drawn_through_its_points_in_millimetres():
    profile = [["0 mm", "0 mm"], ["20 mm", "-5 mm"], ["45 mm", "15 mm"]]
    figure = drawn("geometry", **ROUGH, profile=profile, cells=1, b="25 mm", frequency="3 GHz")
    axes = panel(figure, "y (mm)")
    assert gap(np.unique(segments(axes, 1)), [-45 + 15j, -20 - 5j, 0, 20 - 5j, 45 + 15j]) < 1e-9
    assert sizes(axes) == {"d = 90 mm", "depth 15 mm", "b = 25 mm"}


def test_a_flat_screen_has_lines_at_its_edges_and_fences_only():
    for fence, places in ((0, [-0.5, 0.5]), (0.1, [-0.5, 0, 0.5])):
        figure = drawn("geometry", **DIPOLE | {"cells": 2}, psi=180, d=0.5, fence=fence)
        assert gap(np.unique(segments(panel(figure, "z (λ)"), 3).real), places) < 1e-9


def test_a_panel_has_its_width_its_rows_and_its_slant_and_no_size_covers_another():
    keys = TROUGH | DIPOLE | {"width": 0.9, "height": 1.2, "rows": 2, "pitch": 0.6, "slant": 30}
    figure = drawn("geometry", **keys)
    space, section, front = figure.axes
    half = 0.23 * (0.5 + 1j * np.sqrt(0.75))  # from +z towards +x
    assert gap(segments(front, 0), np.add.outer([-0.3j, 0.3j], [-half, half])) < 1e-12
    assert front.xaxis_inverted()
    assert {"width (x) 0.9 λ", "height (z) 1.2 λ"} < sizes(space)
    assert {"width 0.9 λ", "side 0.4243 λ", "depth 0.3 λ"} < sizes(section)
    assert {"pitch 0.6 λ", "height 1.2 λ"} < sizes(front)
    assert "dipole 0.46 λ long, slant 30° diameter 0.002 λ, gap 0.023 λ" in words(figure)
    figure.draw_without_rendering()
    for axes in figure.axes:
        boxes = [text.get_window_extent() for text in axes.texts if not text.get_rotation() % 90]
        assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_the_overview_of_rods_starts_with_what_to_cut():
    figure = drawn(**CORNER, rod_spacing=0.2, rod_radius=0.004)
    section, front = figure.subfigs[0].axes
    places = section.collections[1].get_offsets() @ np.array([1, 1j])
    along = np.linspace(-0.7, 0.7, 9) / np.sqrt(2)
    assert gap(places, along + 1j * np.abs(along)) < 1e-12
    assert "9 rods, diameter 0.008 λ,\n0.175 λ apart" in sizes(section)
    assert "height 0.8 λ" in sizes(front)


def test_listed_rods_have_their_own_lengths_and_places():
    space, section, front = drawn("geometry", **YAGI).axes
    assert {"rod ahead 0.6 λ", "width 0.4 λ", "4 rods, diameter 0.008 λ"} < sizes(section)
    assert {"rod 0.42 λ", "rod 0.6 λ"} < sizes(front)
    starts = np.array([line.get_xydata()[0] for line in space.lines if line.get_linewidth() == 0.5])
    assert len(starts) == 5
    ends = np.append(segments(space, 0), segments(space, 1))
    assert np.abs((starts @ [1, 1j])[:, None] - ends).min(axis=1).max() < 1e-12  # none in the air


def test_the_current_under_a_dipole_is_that_of_its_image_in_amperes_a_metre():
    lengths = {"d": "4 m", "height": "4 m", "b": "0.5 m", "length": "0.92 m", "radius": "2 mm"}
    run = solve(**DIPOLE | lengths, psi=180, frequency=299792458 / 2)
    z, current = 0.46 * run.z.values, run.wire_current.values.ravel()
    distance = np.hypot(z, 0.5)
    fields = (1j * np.pi + 1 / distance) * np.exp(-1j * np.pi * distance) * 0.5 / distance**2
    twice_h = abs(np.trapezoid(current * fields, z)) / (2 * np.pi)
    figure = plot(run, "current")
    top = max(mesh.get_array().max() for mesh in meshes(figure))
    assert gap(top, 20 * np.log10(1e3 * twice_h)) < 0.5
    assert "dB against 1 mA/m" in words(figure)


def test_a_corners_current_is_weakest_in_its_fold_and_rises_at_its_edge():
    levels = meshes(drawn("current", **CORNER | {"tolerance": 1e-3}))[0].get_array()
    across = levels[:, levels.shape[1] // 2]
    assert across[0] < across.max() - 10
    assert across[-1] > across[len(across) // 2 :].min() + 3


def test_a_director_carries_more_current_than_the_rods_behind():
    figure = drawn("current", **YAGI)
    *behind, director = (mesh.get_array().max() for mesh in meshes(figure))
    assert (len(behind), director > max(behind) + 3) == (3, True)
    assert "dB against 1 mA)" in words(figure)


def test_the_current_on_a_sheet_makes_a_small_svg():
    drawn("current", **CORNER).savefig(path := Path("current.svg"))
    assert path.stat().st_size < 1e6


def test_the_field_vanishes_on_a_fence_and_not_above_it():
    figure = drawn("field", **TROUGH, excitation="plane-wave")
    image = next(axes.images[0] for axes in figure.axes[1:] if axes.images)
    size, (left, right, bottom, top) = image.get_array(), image.get_extent()
    beside = round((0.35 - left) / (right - left) * size.shape[1])
    column = np.abs(1.5 * size[:, beside] - 0.5 * size[:, beside + 1])  # at the pixel's edge
    y = np.linspace(bottom, top, len(column))
    assert column[y < 0.32].max() < 0.05 * column.max()
    assert column[(y > 0.4) & (y < 0.6)].min() > 0.2 * column.max()


def test_the_current_of_a_case_that_was_not_solved_is_refused():
    with pytest.warns(UserWarning, match="touches the metal"):
        run = solve(**CORNER | {"b": [0.001, 0.25]})
    with pytest.raises(InputError, match="this case was not solved"):
        plot(run, "current", b=0.001)


def test_the_current_runs_up_a_fence_and_its_tip_does_not_set_the_scale():
    run = solve(**TROUGH, b=0.25)
    axes = plot(run, "current").axes[0]
    t, size = axes.lines[0].get_data()
    assert gap(size, abs(run.current).squeeze()) < 1e-12
    assert t.max() > 1.9
    assert "tips ±2" in axes.get_xlabel()
    assert size[np.abs(t) < 1].max() < axes.get_ylim()[1] < size.max()
