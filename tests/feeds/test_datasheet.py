"""The data sheet's figures. tests/physics/test_beam.py also holds them to fine patterns."""

import numpy as np

from corner_array._solver.beam import Beam
from corner_array._solver.cut import SampledCut
from corner_array._solver.ports.datasheet import AZIMUTH_FIGURES, AzimuthFigures
from tests.support import DIPOLES, SCREEN, gap, solved

ROOT_3 = np.sqrt(3)


def figures(co, cross, steered=0.0):
    return AzimuthFigures(Beam.of_series(np.array([[co], [cross]], complex), np.array([steered])))


def test_a_cardioid_with_a_cross_polar_sine_has_its_closed_forms():
    ours = figures([0.5, 1, 0.5], [0.5j, 0, -0.5j], 10)  # 1 + cos phi, and sin phi
    assert gap(ours.front_to_back_30, 4 / (2 - ROOT_3)) < 1e-6
    assert gap(ours.xpd_sector, 3) < 1e-7
    assert gap(ours.sector_power, 4 * np.pi / (4 * np.pi / 3 + 2 * ROOT_3) - 1) < 1e-12
    assert gap(ours.squint, -10) < 1e-5


def test_the_least_xpd_is_found_in_dips_that_are_narrower_than_the_samples():
    """An array's two polarisations have their nulls at nearly the same angles."""
    random, phi = np.random.default_rng(3), np.radians(np.linspace(-60, 60, 120_001))
    co = np.ones((20, 13)) + 0.01j * random.normal(size=(20, 13))
    cross = 0.1 * co + 0.002 * random.normal(size=(20, 13))
    waves = np.exp(1j * np.outer(np.arange(-6, 7), phi))
    truth = (abs(co @ waves / (cross @ waves)) ** 2).min(axis=1)
    ours = AzimuthFigures(Beam.of_series(np.array([co, cross]), np.zeros(20))).xpd_sector
    assert gap(np.sqrt(ours), np.sqrt(truth)) < 2e-3


def test_the_upper_side_lobe_is_the_first_above_the_beam_and_not_the_highest():
    e = np.radians(np.arange(720) / 2)
    lobes = {-30: 0.7, 0: 1, 25: 0.2, 55: 0.5}
    field = sum(size * np.exp(300 * (np.cos(e - np.radians(at)) - 1)) for at, size in lobes.items())
    assert (
        gap(Beam(SampledCut(field[None, None] + 0j), np.zeros(1), sector=90).next_lobe, 0.04) < 1e-6
    )


def test_each_scan_is_read_at_its_own_beams_elevation_whatever_the_stored_angles():
    keys = SCREEN | DIPOLES | {"cells": 2, "rows": 2, "pitch": 0.6, "tolerance": 1e-2}
    run = solved(**keys, elevation0=[25, -10], phi0=[0, 20, 45])
    assert np.ptp(run.elevation_beam_angle.values[0]) > 1
    alone = solved(**keys, elevation0=25, phi0=20, pattern_angles=100, pattern_elevations=0)
    for name in (*AZIMUTH_FIGURES, "upper_side_lobe"):
        assert np.isclose(run[name].sel(elevation0=25, phi0=20), alone[name], 1e-5, 0)
    assert np.isposinf(alone.xpd_sector)
