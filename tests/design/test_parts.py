"""The pieces of the search, against closed forms."""

from itertools import product

import numpy as np
import pytest
from pytest import approx  # noqa: PT013
from scipy.signal import windows

from corner_array._design.grating_lobes import skirt
from corner_array._design.local_search import Optimum, Stencil, Trials, maximise
from corner_array._design.region import regions

from .support import goal


@pytest.mark.parametrize(
    "stencil", [Stencil(np.arange(3) < n, sparse) for n in (1, 3) for sparse in (0, 1)]
)
def test_a_local_search_follows_a_curved_ridge_to_where_it_meets_a_limit(stencil):
    def trials(grids):
        x, y, z = np.array([point for grid in grids for point in product(*grid)]).T
        ridge = 5 * (y - np.sin(x))
        gains = np.column_stack([x + ridge, x - ridge]) - z[:, None]
        return Trials(gains, [(x**2 + y**2 - 0.64 - np.sin(0.8) ** 2)[:, None]])

    optimum = maximise(trials, np.array([0.1, 0.6, 0.5]), np.full(3, 0.1), stencil, 20, 1e-7)
    assert optimum.point == approx([0.8, np.sin(0.8), 0], abs=1e-5)


def test_a_local_search_gives_up_only_when_it_can_add_nothing_to_a_known_optimum():
    def steps(*known):
        tried = []

        def trials(grids):
            tried.append(grids)
            return Trials(
                -((np.array([p for grid in grids for p in product(*grid)]) - 0.9) ** 4), []
            )

        stencil = Stencil(np.array([True]), sparse=True)
        tops = [Optimum(np.array([place]), merit, 0) for place, merit in known]
        maximise(trials, np.array([0.1]), np.array([0.01]), stencil, 20, 1e-7, tops)
        return len(tried)

    out_of_reach, same_basin, lower = steps((0, 1)), steps((0.9, 0)), steps((0, -0.1))
    assert out_of_reach < same_basin < lower == steps()


def test_a_lobes_skirt_ends_at_the_array_factors_first_null():
    assert skirt((1,) * 12, 0) == approx(1 / 12, abs=2e-5)
    assert skirt((1, 1), 0.5) == approx(1 / 4, abs=2e-5)
    assert skirt(tuple(np.exp(0.2j * np.pi * np.arange(8))), 0) == approx(0.1 + 1 / 8, abs=4e-5)
    widest = np.cosh(np.arccosh(10**2.5) / 11)
    null = np.arccos(np.cos(np.pi / 22) / widest) / np.pi
    assert skirt(tuple(windows.chebwin(12, 50)), 0) == approx(null, abs=2e-5)


@pytest.mark.parametrize("corner", list(product([0.0, 1.0], repeat=3)))
def test_a_regions_corners_keep_the_ranges_the_wire_clear_and_the_lobes_away(corner):
    text = "sector: 20\npsi: {min: 20, max: 180}\na: {min: 0.5, max: 0.9}\nb: {min: 0, max: 0.5}\n"
    (region,) = regions(goal(text + "radius: 0.1"))
    candidate = region.candidate(np.array(corner))
    sizes = candidate.dimensions
    assert 0.5 <= sizes["a"] <= 0.9
    assert 0.2 < sizes["d"] < 1 / (1 + np.sin(np.radians(20)))
    assert 0.1 / np.sin(np.radians(sizes["psi"] / 2)) < sizes["b"] <= 0.5
