"""The periodic array of dipoles: closed forms, images and invariants."""

import numpy as np
import pytest
from numpy.polynomial.legendre import leggauss

import corner_array
from corner_array._input.sweep.problems import problems
from corner_array._input.sweep.reader import read_keywords
from corner_array._numerics.quadrature import legendre
from corner_array._solver.problems import dipoles
from corner_array._solver.wire import isolated, precision
from corner_array._solver.wire.column import Column
from corner_array._solver.wire.precision import Precision
from tests import images
from tests.studies.dipoles import random_sweep, run_trials
from tests.studies.trial import faults
from tests.support import DIPOLES, SCREEN, WOOD, gap, solved

ETA = images.ETA
ARRAY = SCREEN | DIPOLES | {"pitch": 0.5}


def sinusoid_alone():
    """Galerkin's form for cos(beta z) on a thin half-wave wire."""
    basis, matrix = isolated.impedances(isolated.Dipole(0.5, 1e-6, 0.025), 5, 0)
    z = basis.nodes(8)[len(basis.widths) // 2 :].ravel()
    current = np.linalg.lstsq(basis.sampling(z), np.cos(np.pi * z), rcond=None)[0]
    return current @ matrix @ current


def test_a_sinusoid_on_a_thin_half_wave_dipole_has_the_textbook_impedance():
    assert gap(sinusoid_alone(), 73.079 + 42.515j) < 2e-3


def test_sinusoids_in_a_flat_array_have_wheelers_resistance():
    keys = DIPOLES | {"psi": 180, "d": 0.45, "b": 0.25, "length": 0.5, "radius": 1e-6}
    ((_, problem),) = problems(read_keywords(keys | {"pitch": 0.25 / 0.45}, "test"))
    (solution,) = problem.solve(np.ones(problem.shape, bool), Precision(5, 1))
    field, (x, weights) = solution.field, leggauss(40)
    element = field.element
    count = element.phi.shape[-1]
    mu = legendre(x, count) @ (weights * np.cos(np.pi * x / 2)) / 2
    column = Column.of(field.dipole, 0.25 / 0.45, count, 14).infinite(np.zeros(1))[0]
    screen = (element.ohms[0] * field.reactions.u.ravel()) @ abs(element.phi[0] @ mu) ** 2
    total = sinusoid_alone() + mu @ column @ mu + screen
    assert gap(total.real, 4 * ETA / np.pi**2) < 2e-3


@pytest.mark.parametrize(("phi0", "elevation0"), [(0, 0), (20, -12)])
def test_flat_screen_matches_a_sum_of_images_in_space(phi0, elevation0):
    keys = {"d": 0.5, "b": 0.2, "length": 0.4, "radius": 0.004, "pitch": 0.52}
    keys |= {"phi0": phi0, "elevation0": elevation0}
    run = solved(**keys, psi=180, excitation="dipole", tolerance=1e-5)
    assert gap(run.impedance / images.scan_impedance(**keys), 1) < 1e-5


def test_power_fed_is_radiated_and_gain_follows_from_the_beams_share():
    run = solved(**ARRAY | {"pitch": 1.3}, phi0=[0, WOOD, 55], elevation0=[0, 35], tolerance=1e-6)
    assert run.power_balance.max() < 1e-6
    assert gap(run.efficiency.sum(["order", "order_z"]), 1) < 1e-12
    area = (
        4 * np.pi * 0.75 * 1.3 * np.cos(np.radians(run.elevation0)) * np.cos(np.radians(run.phi0))
    )
    beam = run.efficiency.sel(order=0, order_z=0)
    assert gap(run.gain, area * beam * (1 - abs(run.reflection) ** 2)) < 1e-5


def test_a_grating_lobe_along_the_groove_has_the_sign_of_its_order():
    run = solved(**ARRAY | {"d": 0.5, "pitch": 0.8}, elevation0=30)
    shares = run.efficiency.sum("order")
    assert shares.order_z[shares > 0].values.tolist() == [-1, 0]  # sin e = 0.5 - 1 / 0.8


def test_reversing_the_scan_keeps_the_impedance_and_mirrors_the_current():
    run = solved(**ARRAY, phi0=[-25, 25], elevation0=[-40, 40])
    assert gap(run.impedance, run.impedance[0, 0]) < 1e-8 * abs(run.impedance[0, 0])
    current = run.wire_current
    assert gap(current[0], current[1, :, ::-1]) < 1e-10 < 1e-5 < gap(current[0], current[1])


def test_the_current_at_the_gap_is_the_generators():
    run = solved(**ARRAY, gap=0.47 * 0.08, feed=75, phi0=10)
    inside = run.wire_current.sel(z=slice(-0.08, 0.08))
    mean = inside.integrate("z") / 0.16
    assert gap(mean * (run.impedance + 75), 1) < 1e-3  # the trapezoid rule's error
    assert gap(run.wire_current[[0, -1]], 0) == 0


def test_a_matched_feed_reflects_nothing_at_its_angle():
    run = solved(**ARRAY, feed="matched", match_phi0=10, phi0=[10, 30], elevation0=[0, 20])
    z = run.impedance
    assert gap(run.reflection, (z - z[0, 0]) / (z + z[0, 0].conj())) < 1e-9
    assert gap(run.gain[0, 0], 4 * np.pi * 0.75 * 0.5 * np.cos(np.radians(10))) < 1e-3


def test_impedance_is_continuous_as_a_lobe_is_born_along_the_groove():
    run = solved(**ARRAY | {"pitch": [1 - 1e-9, 1, 1 + 1e-9]}, phi0=7, tolerance=1e-6)
    assert gap(run.impedance / run.impedance[1], 1) < 2e-6


def test_a_grid_equals_its_cases_solved_alone():
    axes = {"psi": [70, 180], "a": [400, 520], "b": [250, 330], "length": [420, 470]}
    axes |= {"pitch": [500, 640], "frequency": [280, 310], "elevation0": [0, 25], "phi0": [5, 40]}
    units = dict.fromkeys(("a", "b", "length", "pitch"), "mm") | {"frequency": "MHz"}

    def keys(values):
        given = {k: [f"{x} {units[k]}" if k in units else x for x in v] for k, v in values.items()}
        return given | {"excitation": "dipole", "radius": "2 mm"}

    grid = solved(**keys(axes))
    for row in np.random.default_rng(1).integers(0, 2, (5, len(axes))):
        index = dict(zip(axes, row, strict=True))
        alone, part = solved(**keys({k: [axes[k][i]] for k, i in index.items()})), grid.isel(index)
        assert gap(part.impedance / alone.impedance, 1) < 1e-4
        assert gap(part.scan_pattern, alone.scan_pattern) < 1e-4
        assert gap(part.wire_current, alone.wire_current) < 1e-4 * abs(alone.wire_current).max()


def test_a_map_agrees_with_directions_solved_alone():
    keys = ARRAY | {"b": [0.1, 0.3], "save": ["impedance", "scan_pattern"]}
    dense = solved(**keys, phi0=np.arange(-60, 61, 3), elevation0=np.arange(0, 70))
    sparse = solved(**keys, phi0=[-33, 21], elevation0=[13, 58], tolerance=1e-5)
    dense = dense.sel(phi0=sparse.phi0, elevation0=sparse.elevation0)
    assert gap(dense.impedance / sparse.impedance, 1) < 1e-4
    assert gap(dense.scan_pattern, sparse.scan_pattern) < 1e-4


def test_a_faint_harmonic_between_grooves_keeps_its_phase():
    keys = {"psi": 175, "d": 1, "b": 2, "length": 2, "radius": 2e-5, "gap": 0.45, "pitch": 2.04}
    run, alone = (
        solved(**keys, excitation="dipole", phi0=phi0) for phi0 in (np.arange(10, 91, 10), 90)
    )
    assert gap(run.impedance[-1] / alone.impedance, 1) < 1e-5


def test_in_a_grid_only_impossible_cases_get_a_status():
    with pytest.warns(UserWarning, match="with status [23]"):
        run = corner_array.solve(**ARRAY | {"b": [0.001, 0.02, 0.3], "length": [0.47, 0.5]})
    run = run.squeeze()
    assert run.status.values.tolist() == [[2, 2], [3, 3], [0, 3]]
    assert np.isnan(run.impedance).values.tolist() == (run.status > 0).values.tolist()
    assert gap(run.impedance[2, 0] / solved(**ARRAY).impedance, 1) < 1e-4


@pytest.mark.parametrize("screen", [{"pitch": 0.5}, {"cells": 1}])
def test_a_missed_tolerance_gets_status_1_and_a_true_error(screen, monkeypatch):
    keys = SCREEN | DIPOLES | screen | {"b": 0.05, "tolerance": 1e-3}
    truth = solved(**keys | {"tolerance": 1e-5})
    monkeypatch.setattr(dipoles, "HIGHEST_STEP", 1)
    monkeypatch.setattr(precision, "MOST_MOMENTS", 2)
    with pytest.warns(UserWarning, match="1 case with status 1"):
        run = corner_array.solve(**keys)
    assert gap(run.impedance / truth.impedance, 1) < run.error.item() > 1e-3


def is_quick(keys):
    return keys["tolerance"] > 1e-4 and keys["radius"] < 0.01


@pytest.mark.parametrize("number", [n for n in range(30) if is_quick(random_sweep(n, 1)[1])])
@pytest.mark.slow
def test_a_slice_of_the_random_study(number):
    trials = run_trials(number, longest=1)
    assert trials
    assert not faults(trials)
