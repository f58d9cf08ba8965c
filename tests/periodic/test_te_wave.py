"""A plane wave with H along the grooves: independent values, closed forms and invariants."""

import json

import numpy as np
import pytest
from numpy.polynomial.legendre import leggauss
from scipy import special

from corner_array import field
from tests.studies.polarizations import run_trials
from tests.studies.trial import faults
from tests.support import BETA, DATA, WOOD, gap, solved

TE = {"excitation": "plane-wave", "polarization": "H"}
REFERENCE = json.loads((DATA / "element_reference.json").read_text())["plane_waves"]
TROUGH = TE | {"psi": 100, "d": 0.75, "base": 0.2, "fence": 0.22}


@pytest.mark.parametrize("case", REFERENCE)
def test_amplitudes_match_an_independent_solver(case):
    """The reference for fences is 2.5e-7 from the spectral solution below."""
    run = solved(**case["keys"], tolerance=1e-8)
    exact = np.dot(case["values"]["amplitude"], [1, 1j])
    assert gap(run.amplitude.sel(order=case["order"]), exact) < (
        3e-7 if "fence" in case["keys"] else 1e-7
    )


def spectral_fences(d, height, phi0, orders):
    """Fences and their images are strips. Galerkin's method along them, with Chebyshev currents."""
    n, (x, weights) = np.arange(1, 24, 2)[:, None], leggauss(40)
    ends = np.append(np.linspace(0, 2 * BETA, 12, endpoint=False), np.arange(2 * BETA, 6000, 20))
    t = (ends[:-1, None] + np.diff(ends)[:, None] * (x + 1) / 2).ravel()
    lifted = t < 2 * BETA  # the path passes over the poles and the branch point
    ky = t + 1j * np.sin(t / 4) * lifted
    steps = np.outer(np.diff(ends), weights / 2).ravel() * (1 + 0.25j * np.cos(t / 4) * lifted)
    decay, sine = np.sqrt(ky**2 - BETA**2), np.sin(np.radians(phi0)) + np.array(orders) / d
    r, lag = np.exp(-decay * d), BETA * d * np.sin(np.radians(phi0))
    kernel = decay * (1 - r**2) / (1 - 2 * r * np.cos(lag) + r**2) - ky

    def spectra(k):
        return special.jv(n, k * height) / k

    matrix = (spectra(ky) * kernel * steps) @ spectra(ky).T + np.diag(0.5 / n.ravel())
    load = -4j * np.pi * lag / d * spectra(BETA * np.cos(np.radians(phi0)))
    gamma = np.sqrt(1 - sine**2)
    scattered = np.linalg.solve(matrix, load).T @ spectra(BETA * gamma)
    return np.equal(orders, 0) + (-1) ** np.array(orders) * sine * scattered.ravel() / (
        2 * gamma * d
    )


def test_fences_match_a_spectral_solution():
    run = solved(**TE, psi=180, d=1.6, fence=0.37, phi0=-40, tolerance=1e-10)
    assert gap(run.amplitude, spectral_fences(1.6, 0.37, -40, [0, 1, 2])) < 1e-9


@pytest.mark.parametrize("d", [0.75, 1])
def test_a_flat_screen_reflects_with_a_plus_sign_even_at_wood_anomalies(d):
    run = solved(**TE, psi=180, d=d, phi0=[0, WOOD, 50])
    assert gap(run.amplitude, run.order.values == 0) < 1e-6
    wave = np.exp(-1j * BETA * np.sin(np.radians(run.phi0)) * run.t * d / 2)
    assert gap(run.current, BETA / 2 * wave) < 1e-4


def test_a_right_angled_echelette_blazes_perfectly():
    """Maréchal and Stroke"""
    run = solved(**TE, psi=90, d=0.5**0.5, phi0=45, tolerance=1e-11)
    assert gap(run.efficiency.sel(order=[-1, 0]), [1, 0]) < 1e-11


def test_a_right_angled_groove_one_wavelength_wide_holds_two_standing_waves():
    """H_z = 2 cos(beta y) + 2 cos(beta x) meets its faces, at a double Wood anomaly."""
    keys = TE | {"psi": 90, "d": 1, "phi0": 0}
    x, y = np.meshgrid([-0.2, 0.1, 1.3], [0.31, 0.6, 4])
    assert gap(solved(**keys).amplitude, 1) < 1e-6
    assert gap(field(x, y, **keys), 2 * np.cos(BETA * y) + 2 * np.cos(BETA * x)) < 1e-6


def test_power_balances_and_orders_are_reciprocal():
    back = -np.degrees(np.arcsin(np.sin(np.radians(40)) - 1 / 0.75))
    run = solved(**TROUGH, phi0=[40, back, WOOD], tolerance=1e-9)
    assert run.power_balance.max() < 1e-9
    there, here = run.amplitude.sel(order=-1)[:2]
    assert gap(there * np.cos(np.radians(back)), here * np.cos(np.radians(40))) < 1e-9


@pytest.mark.parametrize("psi", [100, 180])
def test_an_exact_wood_anomaly_is_the_limit_of_the_angles_beside_it(psi):
    run = solved(**TE, psi=psi, d=2 / 3, fence=0.3, phi0=[30, 30 + 1e-10])
    assert gap(*run.amplitude) < 3e-5  # the order's cosine is 2e-6 there
    assert gap(*run.current) < 2e-3


def test_fences_half_a_wave_apart_are_unseen_at_normal_incidence():
    run = solved(**TE, psi=180, d=1, fence=0.25, phi0=0)
    assert gap(run.amplitude, [0, 1, 0]) < 1e-6


def test_a_slot_half_a_wave_wide_has_one_solution_at_a_double_anomaly():
    """sin(beta x) meets its walls, and would add to the grazing orders at any strength."""
    run = solved(**TE, profile=[[0, 0], [0.25, 0], [0.25, 0.2], [0.5, 0.2]], phi0=0)
    assert gap(*run.amplitude.sel(order=[-1, 1])) < 1e-6 < abs(run.amplitude.sel(order=1))


def test_the_current_is_the_jump_in_the_field_and_obeys_kirchhoffs_law():
    keys = TE | {"psi": 180, "d": 0.6, "fence": 0.2, "phi0": 25}
    t = [-1.5, -0.4, 1, 1 + 1e-9, 1.5, 2, -1]
    current = solved(**keys, current_points=t).current.values / (BETA / 4)
    x = np.array([-0.3 + 1e-7, -0.3 - 1e-7, -0.12, 0.3 - 1e-7, 0.3 + 1e-7])
    h = np.asarray(field(x, np.array([0.1, 0.1, 1e-7, 0.1, 0.1]), **keys, tolerance=1e-5))
    assert gap(current[[0, 1, 4, 5]], [h[0] - h[1], h[2], h[3] - h[4], 0]) < 1e-3
    onwards = current[6] * np.exp(-1j * BETA * 0.6 * np.sin(np.radians(25)))
    assert gap(current[2], current[3] + onwards) < 1e-4


def test_the_field_far_above_is_the_sum_of_the_orders():
    keys, x = TROUGH | {"phi0": 40}, np.array([0.1, -2.3])
    run = solved(**keys)
    sine = np.sin(np.radians(40)) + run.order.values[:, None] / 0.75
    waves = np.exp(-1j * BETA * (x * sine + 6 * np.sqrt(1 - sine**2)))
    incident = np.exp(-1j * BETA * (x * np.sin(np.radians(40)) - 6 * np.cos(np.radians(40))))
    assert gap(field(x, 6, **keys), incident + run.amplitude.values @ waves) < 1e-6


def test_a_dense_scan_agrees_with_angles_solved_alone():
    dense = solved(**TROUGH, phi0=np.arange(10, 89), tolerance=1e-8)
    sparse = solved(**TROUGH, phi0=[10, 19, 20, 88], tolerance=1e-8)
    assert gap(dense.amplitude.sel(phi0=sparse.phi0, order=sparse.order), sparse.amplitude) < 1e-8


def test_a_band_agrees_with_frequencies_solved_alone():
    keys = TE | {"psi": 120, "d": "70 mm", "fence": "22 mm", "phi0": 25}
    band = solved(**keys, frequency={"start": "2.7 GHz", "stop": "3.3 GHz", "num": 25})
    alone = solved(**keys, frequency="3.15 GHz")
    assert gap(band.amplitude[18].sel(order=alone.order), alone.amplitude) < 1e-6


@pytest.mark.parametrize("number", [3, 5, 7, 9, 13, 15, 17, 19])
def test_a_slice_of_the_random_study(number):
    trials = run_trials(number)
    assert trials
    assert not faults(trials)
