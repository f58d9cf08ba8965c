"""The beam's figures, against closed forms and against patterns sampled very finely."""

import numpy as np
import pytest

from corner_array._solver.beam import BEAM_FIGURES, Beam
from corner_array._solver.cut import SampledCut
from tests.support import DIPOLES, SCREEN, gap, solved

from .fine_patterns import ALLOWED, antenna, misses

THIN = DIPOLES | {"radius": 0.001}
PATCH = {"excitation": "dipole", "frequency": "2440 MHz", "cells": 1, "psi": 180}
PATCH |= {"length": "52 mm", "radius": "1 mm"}
PHI = np.radians(np.arange(720) / 2)


def decibels(power):
    return 10 * np.log10(power)


def test_a_cardioid_has_its_closed_form():
    turn = np.exp(1j * np.radians(25))
    beam = Beam.of_series(np.array([[0, 0, turn / 2, 2, 1 / turn / 2, 0, 0]]), np.array([-60.0]))
    assert gap(beam.beam_angle, 25) < 1e-6
    assert gap(beam.beamwidth, 2 * np.degrees(np.arccos(3 / np.sqrt(2) - 2))) < 1e-6
    assert gap(beam.front_to_back, 9) < 1e-6
    assert beam.side_lobe == 0


def test_a_pattern_that_never_falls_to_half_has_no_width():
    assert np.isnan(Beam.of_series(np.array([[0.05, 1, 0.05]]), np.zeros(1)).beamwidth)


def test_both_polarisations_count():
    field = np.array([[1 + np.cos(PHI)], [np.sin(PHI)]], complex)  # the power is 2 + 2 cos phi
    assert gap(Beam(SampledCut(field), np.zeros(1)).beamwidth, 180) < 1e-6


def test_a_lobe_that_the_pole_cuts_off_peaks_there():
    cut = SampledCut(np.cos(2.5 * PHI[None, None]) * np.cos(PHI / 2) + 0j)
    rising = SampledCut(np.cos(1.5 * PHI[None, None]) * np.cos(PHI / 2) + 0j)
    assert Beam(cut, np.zeros(1), sector=90).side_lobe > 0.65  # at 70 degrees
    assert gap(Beam(rising, np.zeros(1), sector=90).side_lobe, 0.25) < 1e-9


@pytest.mark.parametrize("lean", [-1e-5, 0, 1e-5])
@pytest.mark.parametrize("dip", [0, 0.3])
def test_the_solvers_error_does_not_choose_between_equal_lobes(lean, dip):
    field = (np.sin(PHI) * (1 + lean * np.sin(PHI)) + lean + 1j * dip)[None, None]
    assert gap(Beam(SampledCut(field), np.zeros(1), 2e-5).beam_angle, 90) < 1e-3


def test_a_beam_steered_just_past_a_dip_is_the_lobe_on_that_side():
    field = (np.sin(PHI) + 0.3j + 0.2 * np.sin(PHI) ** 3)[None, None]
    assert gap(Beam(SampledCut(field), np.array([-0.1]), 1e-4).beam_angle, -90) < 1e-3


def test_of_two_mirrored_lobes_the_beam_is_at_the_greater_angle():
    run = solved(cells=4, psi=120, d=0.6, taper=[1, 1, -1, -1], b=np.linspace(0.2, 0.4, 6))
    assert gap(run.beam_angle, 18.85) < 0.5
    assert gap(run.side_lobe, 1) < 1e-9


def test_ripple_in_a_flat_top_is_no_side_lobe():
    run = solved(**THIN, cells=1, psi=180, a=1, b=0.3)
    assert (run.beam_angle, run.peak_elevation) == (0, 0)
    assert gap([decibels(run.side_lobe), run.peak_phi], [-30.25, 28.76]) < 0.01
    assert gap(decibels(solved(**PATCH, a="100 mm", b="33 mm").front_to_back), 28.5) < 0.05


def test_the_peak_is_where_the_weights_steer_it():
    taper = [1, "1@-90", -1, "1@90", 1, "1@-90"]
    run = solved(**THIN, cells=6, psi=150, d=0.5, b=0.25, taper=taper)
    found = [decibels(run.gain), decibels(run.peak_gain), run.peak_phi, run.peak_elevation]
    assert gap(found, [2.02, 14.17, 29.35, 0]) < 0.01


def test_a_columns_side_lobe_is_in_elevation():
    run = solved(**PATCH, a="60 mm", b="25 mm", rows=4, pitch="95 mm", elevation0=-6)
    assert gap(decibels([run.side_lobe, run.elevation_side_lobe]), [-24.95, -11.92]) < 0.01
    assert gap(run.elevation_beam_angle, run.peak_elevation) < 1e-3


@pytest.mark.parametrize(
    "keys",
    [
        SCREEN | {"cells": 6, "phi0": -50},  # the grating lobe is higher than the beam
        {"psi": 180, "d": 0.5, "b": 0.25, "cells": 12, "taper": {"chebyshev": 50}, "phi0": 0},
        *(
            antenna(np.random.default_rng(seed), kind)
            for seed, kind in enumerate(["line"] * 8 + ["finite2d"] * 3 + ["finite3d"])
        ),
    ],
)
def test_figures_match_a_fine_pattern(keys):
    assert all(miss <= ALLOWED[unit] for unit, miss in misses(keys))


def test_figures_do_not_depend_on_the_stored_angles():
    keys = SCREEN | {"cells": 4, "phi0": 12}
    few, many = solved(**keys, pattern_angles=[100, 170]), solved(**keys)
    assert all(few[name] == many[name] for name in BEAM_FIGURES)


def test_the_width_is_from_the_highest_ripple_even_if_a_loose_tolerance_calls_them_equal():
    keys = antenna(np.random.default_rng([0, 94]), "finite3d")
    assert all(miss <= ALLOWED[unit] for unit, miss in misses(keys))
