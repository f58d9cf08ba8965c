"""Cases that share their work, cases that exceed a limit, and the honesty of `error`."""

import numpy as np
import pytest

import corner_array
from corner_array._numerics.band import interpolant
from corner_array._numerics.symmetric import solve_symmetric
from tests.panels.study import against_every_frequency, trial
from tests.support import DIPOLES, files, gap, invoke, solved, write

CORNER = DIPOLES | {"cells": 1, "psi": 90, "a": 0.6, "b": 0.3, "height": 0.6}
RODS = {"rods": 7, "rod_radius": 0.004}


@pytest.mark.parametrize("metal", [{}, RODS | {"rod_radius": "4 mm"}], ids=str)
def test_a_band_gives_what_each_frequency_gives_alone(metal):
    keys = CORNER | {name: f"{CORNER[name]} m" for name in ("a", "b", "height", "length")}
    keys |= metal | {"radius": "1 mm", "pattern_angles": [0, 60, 180]}
    band = solved(**keys, frequency=np.linspace(240e6, 350e6, 45))
    for one in (band.isel(frequency=7), band.isel(frequency=26)):
        alone = solved(**keys, frequency=one.frequency.item())
        assert gap(one.impedance / alone.impedance, 1) < one.error + alone.error
        assert gap(one.pattern, alone.pattern) < 3 * (one.error + alone.error)


def test_a_band_finds_the_narrow_resonances_of_its_rods():
    keys = {"cells": 2, "psi": 119.091, "a": "558 mm", "b": "317 mm", "height": "2.5 m", "rods": 21}
    keys |= {"rod_radius": "0.5 mm", "frequency": np.linspace(280e6, 310e6, 101), "tolerance": 1e-2}
    run, errors = against_every_frequency(keys)
    assert errors.max() < 1e-2
    assert not run.status.any()


def test_the_error_of_slender_rods_at_a_resonance_is_not_understated():
    keys = {"cells": 2, "psi": 130.886, "a": "865.84 mm", "b": "288.28 mm", "height": "499.98 mm"}
    keys |= {"rods": 21, "rod_radius": "0.5 mm", "frequency": np.linspace(250e6, 340e6, 51)}
    run, errors = against_every_frequency(keys | {"tolerance": 1e-4})
    assert (errors < run.error.values.ravel()).all()
    assert not run.status.any()


def test_dipoles_that_share_a_screen_give_what_each_gives_alone():
    run = solved(**CORNER | {"b": [0.3, 0.4], "length": [0.4, 0.47], "slant": [0, 20]})
    one = {"b": 0.4, "length": 0.4, "slant": 20}
    assert gap(run.impedance.sel(one) / solved(**CORNER | one).impedance, 1) < 1e-4


def test_interpolation_across_a_band_is_brief_if_it_can_be_and_exact_beside_a_pole():
    x = np.linspace(0, 1, 200)
    for pole, most in ((3, 11), (0.5 + 1e-3j, 200)):
        asked = []

        def function(points, pole=pole, asked=asked):
            asked += list(points)
            return [(1 / (points - pole + 0j))[:, None, None]]

        (values,) = interpolant(function, x, 1e-6)(x)
        assert gap(values.ravel() * (x - pole), 1) < 1e-6
        assert len(asked) <= most


@pytest.mark.parametrize("size", [1, 200, 201, 650])
def test_block_elimination_agrees_with_lu(size):
    random = np.random.default_rng(size)
    square, right = (random.normal(size=(2, size, 2 * n)).view(complex) for n in (size, 3))
    matrix = square.real + square.real.swapaxes(1, 2) + 1j * np.eye(size)  # all blocks are regular
    expected = np.linalg.solve(matrix, right)
    assert gap(solve_symmetric(matrix, right), expected) < 1e-10 * abs(expected).max()


@pytest.mark.parametrize(
    "keys",
    [
        {"slant": [0, 90], "b": 0.2},
        {"slant": [0, 90], "b": 0.2, "rods": 61, "rod_radius": 0.004},
        {"rods": [7, 200], "rod_radius": 0.004},
        {"slant": [0, 90], "psi": 180, "a": 0.2, "cells": 2},
    ],
    ids=["sheet", "a rod", "rod and rod", "dipole and dipole"],
)
def test_wires_that_touch_get_status_2_and_the_rest_is_solved(keys):
    with pytest.warns(UserWarning, match="status 2"):
        run = corner_array.solve(**CORNER | keys, tolerance=1e-2)
    assert run.status.values.ravel().tolist() == [0, 2]
    assert np.isnan(run.gain.values.ravel()).tolist() == [False, True]


def test_too_many_unknowns_are_refused_with_the_limit_and_what_to_reduce():
    keys = CORNER | {"cells": 3, "a": 5, "height": 20}
    sweep = write("".join(f"{key}: {value}\n" for key, value in keys.items()))
    said = invoke("run", sweep, status=2).stderr
    assert "42,000" in said
    assert "Lower the height" in said
    assert files() == [sweep]


@pytest.mark.parametrize("number", range(12))
@pytest.mark.slow
def test_a_slice_of_the_random_study(number):
    one = trial(number, largest=600)
    assert one.error <= one.tolerance
    assert not one.understated
    assert not one.status


@pytest.mark.filterwarnings("ignore:.*rods reflect only")
def test_a_rod_counts_even_if_the_first_slant_drives_no_current_on_it():
    keys = {"excitation": "dipole", "length": 0.47, "cells": 1, "b": 0.3, "tolerance": 1e-3}
    keys |= {"rods": [[0, 0, 0.5]], "rod_radius": 0.002}
    both, alone = (corner_array.solve(**keys, slant=slant) for slant in ([-90, 0], [0]))
    assert gap(both.impedance.sel(slant=0).item() / alone.impedance.item(), 1) < 1e-3
