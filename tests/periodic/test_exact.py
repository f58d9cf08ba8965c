"""Closed forms and invariants of the periodic screen, on complex values."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special

import corner_array
from tests.support import BETA, OHMS, SCREEN, WOOD, gap, solved

TIGHT = {"tolerance": 1e-11}


def floquet(d, phi0):
    sine = np.sin(np.radians(phi0)) + np.arange(-400, 401)[:, None] / d
    return sine, np.sqrt(1 - sine**2 + 0j).conj()


@pytest.mark.parametrize(("d", "b"), [(0.5, 0.25), (0.75, 0.3), (1, 0.1), (0.05, 2), (4.2, 0.6)])
def test_flat_screen_matches_image_theory(d, b):
    run = solved(psi=180, d=d, b=b, phi0=[-90, -35, 0, WOOD, 60, 90], tolerance=1e-10)
    assert gap(run.scan_pattern, 2j * np.sin(BETA * b * special.cosdg(run.phi0))) < 1e-10


def image_current_errors(**keys):
    d, b, run = 0.75, 0.3, solved(psi=180, d=0.75, b=0.3, phi0=25, **keys)
    sine, gamma = floquet(d, 25)
    waves = np.exp(-1j * BETA * (run.t.values * d / 2 * sine + b * gamma))
    return np.abs(run.current.values + waves.sum(axis=0) / d)


def test_flat_screen_carries_the_image_current():
    assert image_current_errors(**TIGHT).max() < 1e-10


def test_pulses_carry_the_image_current_at_their_midpoints():
    midpoints = (np.array([-60, -9, 20, 70]) + 0.5) / 78
    assert image_current_errors(Q=80, current_points=midpoints).max() < 1e-3


def test_flat_screen_impedance_is_a_row_of_wires_less_its_image():
    """The row's reactance at the wire is Kummer's sum, whose terms fall as 1/k^3 in pairs."""
    d, b, radius = 0.6, 0.2, 0.002
    k = np.arange(-200_000, 200_001)
    gamma = np.sqrt(1 - (np.sin(np.radians(25)) + k / d) ** 2 + 0j).conj()
    terms = 2 / (BETA * d) * (1 - np.exp(-2j * BETA * b * gamma)) / gamma
    terms[k != 0] -= 1j / (np.pi * np.abs(k[k != 0]))
    own = 2j / np.pi * (np.log(d * BETA / (4 * np.pi)) + np.euler_gamma)
    z = terms.sum() + own - 1j * special.y0(BETA * radius)
    run = solved(psi=180, d=d, b=b, phi0=25, radius=radius, **TIGHT)
    assert gap(run.impedance / OHMS, z) < 1e-10


def test_flat_screen_reflects_a_plane_wave_as_a_mirror():
    run = solved(psi=180, d=1.5, phi0=[0, WOOD, 50], excitation="plane-wave", **TIGHT)
    assert gap(run.amplitude, -1.0 * (run.order.values == 0)) < 1e-10


@pytest.mark.parametrize("b", [0.1, 0.3, 0.5, 1.7])
@pytest.mark.parametrize(("scheme", "allowed"), [(TIGHT, 1e-10), ({"Q": 11}, 1e-2)])
def test_right_angled_groove_at_a_double_anomaly(b, scheme, allowed):
    run = solved(psi=90, d=1, b=b, **scheme)
    assert gap(run.scan_pattern, 2 * (np.cos(BETA * b) - 1)) < allowed
    assert gap(run.efficiency.sel(order=[-1, 1]), 0) == 0


@pytest.mark.parametrize("scheme", [TIGHT, {"Q": 11}])
def test_reversing_the_scan_mirrors_the_current_and_the_pattern(scheme):
    left, right = (solved(psi=70, d=1.3, b=0.6, phi0=phi0, **scheme) for phi0 in (-25, 25))
    assert gap(right.current, right.current[::-1]) > 0.1
    assert gap(left.current, right.current[::-1]) < 1e-10
    assert gap(left.element_pattern, right.element_pattern[::-1]) < 1e-10


@pytest.mark.parametrize(
    ("psi", "d", "b", "phi0"),
    [(90, 0.75, 0.3, 10), (90, 0.75, 0.5, WOOD), (40, 1.6, 3, -55), (90, 1, 0.3, 0)],
)
def test_line_currents_and_plane_wave_are_reciprocal(psi, d, b, phi0):
    sent = solved(psi=psi, d=d, b=b, phi0=phi0, **TIGHT).scan_pattern
    received = corner_array.field(0, b, psi=psi, d=d, phi0=-phi0, excitation="plane-wave", **TIGHT)
    assert gap(sent, received) < 1e-10


@settings(max_examples=25)
@given(st.floats(30, 180), st.floats(0.1, 2.5), st.floats(0.15, 2), st.decimals(-89, 89, places=3))
def test_power_is_conserved(psi, d, b, phi0):
    run = solved(psi=psi, d=d, b=b, phi0=phi0, tolerance=1e-10)
    assert run.power_balance < 1e-8
    wave = solved(psi=psi, d=d, phi0=phi0, excitation="plane-wave", tolerance=1e-10)
    assert gap(wave.efficiency.sum(), 1) < 1e-8
    assert wave.power_balance < 1e-8


def test_gain_is_the_ideal_less_lobes_and_mismatch():
    run = solved(**SCREEN, phi0=np.arange(-80, 81, 10), match_phi0=10, **TIGHT)
    ideal = BETA * 0.75 * np.cos(np.radians(run.phi0))
    assert (
        gap(run.gain, ideal * run.efficiency.sel(order=0) * (1 - abs(run.reflection) ** 2)) < 1e-10
    )
    assert gap(run.reflection.sel(phi0=[-10, 10]), 0) < 1e-10
    assert abs(run.reflection.sel(phi0=0)) > 0.01


def test_radius_changes_only_the_reactance():
    thin, thick = (solved(**SCREEN, phi0=15, radius=radius) for radius in (0.001, 0.02))
    change = -1j * OHMS * (special.y0(BETA * 0.02) - special.y0(BETA * 0.001))
    assert gap(thick.impedance - thin.impedance, change) < 1e-9
    assert gap(thick.gain, thin.gain) < 1e-12


@pytest.mark.parametrize("scheme", [TIGHT, {"Q": 11}])
def test_no_beam_forms_along_the_screen(scheme):
    run = solved(**SCREEN, phi0=[-90, 90], **scheme)
    assert gap(run.scan_pattern, 0) < 1e-10
    assert gap(run.efficiency.sel(order=0), 0) == 0
    assert np.isfinite(run.current).all()
    assert np.isfinite(run.impedance).all()


def test_results_have_a_square_root_kink_at_a_wood_anomaly():
    offsets = np.array([1e-9, 1e-7, 1e-5])
    at = solved(**SCREEN, phi0=WOOD, **TIGHT).scan_pattern.item()
    for side in (-1, 1):
        beside = solved(**SCREEN, phi0=WOOD + side * offsets, **TIGHT).scan_pattern.values
        slopes = (beside - at) / np.sqrt(offsets)
        assert gap(slopes / slopes[0], 1) < 0.01


def test_a_null_at_the_matched_angle_leaves_gain_undefined():
    run = solved(psi=180, d=0.5, b=0.5, phi0=[0, 30])
    assert np.isnan(run.gain).all()
    assert np.isnan(run.reflection).all()
    assert gap(run.efficiency.sel(order=0), [0, 1]) < 1e-12


def test_current_has_the_ridge_singularity():
    distances = np.array([1e-6, 1e-9])
    current = abs(solved(**SCREEN, current_points=1 - distances, **TIGHT).current.values)
    power = np.diff(np.log(current)) / np.diff(np.log(distances))
    assert gap(power, 180 / (360 - 90) - 1) < 1e-3
