"""The surface current along a shaped groove and up its fences."""

import numpy as np
import pytest

from corner_array._numerics.quadrature import gauss
from tests.support import BETA, gap, solved

TROUGH = {"profile": [[0, 0], [0.25, 0], [0.4, 0.2]], "fence": 0.2, "b": 0.3, "phi0": 20}
"""Its floor and its face are equally long, so they meet at t = 1/2."""


def along_the_metal():
    """t, x + jy and dl of a rule on the right half, that crowds towards each corner."""
    nodes, weights = gauss(24)
    share, slope = np.sin(np.pi / 4 * (nodes + 1)) ** 2, np.pi / 4 * np.cos(np.pi / 2 * nodes)
    t, corners = np.array([0, 0.5, 1, 2]), np.array([0, 0.25, 0.4 + 0.2j, 0.4 + 0.4j])
    t, points = (ends[:-1, None] + np.diff(ends)[:, None] * share for ends in (t, corners))
    return t.ravel(), points.ravel(), np.outer(abs(np.diff(corners)), slope * weights).ravel()


@pytest.mark.parametrize("cells", [0, 1, 2, 3])
def test_the_current_radiates_the_pattern(cells):
    t, points, dl = along_the_metal()
    t, points = np.append(-t[::-1], t), np.append(-points[::-1].conj(), points)
    dl, count = np.append(dl[::-1], dl), max(cells, 1)
    keys = TROUGH | ({"cells": cells} if cells else {})
    run = solved(**keys, current_points=t, pattern_angles=[-35], tolerance=1e-9)
    x = (np.arange(count)[:, None] - (count - 1) / 2) * 0.8
    shared = (abs(t) > 1) & ((abs(x + points.real) < count * 0.4 - 1e-9) | (cells == 0))

    def wave(z):
        return np.exp(1j * BETA * (z * np.exp(np.radians(-35) * 1j)).imag)

    metal = run.current.values * wave(x + points) * dl * np.where(shared, 0.5, 1)
    wires = np.exp(-1j * BETA * x * np.sin(np.radians(20))) * wave(x + 0.3j)
    assert gap(metal.sum() + wires.sum(), run.pattern if cells else run.element_pattern) < 2e-4


def test_two_grooves_see_one_current_on_the_fence_between_them():
    keys = TROUGH | {"current_points": [-1.7, 1.7]}
    left, right = solved(**keys).current.values
    assert gap(right, left * np.exp(-1j * BETA * 0.8 * np.sin(np.radians(20)))) < 1e-9
    finite = solved(**keys, cells=2).current.values
    assert gap(finite[0, 1], finite[1, 0]) < 1e-12


def test_the_current_is_nan_just_where_it_is_unbounded():
    keys = TROUGH | {"current_points": [0, 0.5, 1, 1.5, 2]}
    periodic = solved(**keys).current.values
    assert np.isnan(periodic).tolist() == [False, False, False, False, True]
    assert periodic[1] == periodic[2] == 0  # both corners are hollow from above
    assert abs(periodic[0]) > 0.1
    # A finite reflector is also lit from below, where the floor's edge and outer ridge stick out.
    finite = np.isnan(solved(**keys, cells=2).current.values)
    assert finite.tolist() == [[False, True, False, False, True], [False, True, True, False, True]]


def test_a_fence_of_no_height_has_no_current():
    run = solved(**TROUGH | {"fence": [0, 0.2]}, current_points=[0.7, 1.5])
    assert np.isnan(run.current.values).tolist() == [[False, True], [False, False]]


def test_the_current_grows_as_one_over_the_root_towards_a_fences_tip():
    near, nearer = solved(**TROUGH, current_points=[2 - 1e-6, 2 - 1e-8]).current.values
    assert gap(nearer / near, 10) < 1e-3
