"""The beam's figures, against closed forms and against patterns sampled very finely."""

import numpy as np
import pytest

from corner_array._solver.beam import BEAM_FIGURES, Beam
from tests.support import DIPOLES, SCREEN, gap, solved

STEP = 0.01


def by_sampling(angles, pattern, steered):
    """Climbs from the steered direction, round a cut that closes on itself."""
    power, top = abs(pattern) ** 2, np.abs(angles - steered).argmin()
    while step := np.argmax(power.take([top - 1, top, top + 1], mode="wrap")) - 1:
        top += step
    power = np.roll(power, -top) / power[top]
    lobes = (power > np.roll(power, 1)) & (power > np.roll(power, -1))
    below = np.flatnonzero(power < 0.5)
    width = STEP * (below[0] + len(power) - below[-1] - 1)
    return angles[top], width, power[1:][lobes[1:]].max(initial=0), 1 / power[len(power) // 2]


def test_a_cardioid_has_its_closed_form():
    turn = np.exp(1j * np.radians(25))
    beam = Beam.of_series(np.array([[0, 0, turn / 2, 2, 1 / turn / 2, 0, 0]]), np.array([-60.0]))
    assert gap(beam.beam_angle, 25) < 1e-6
    assert gap(beam.beamwidth, 2 * np.degrees(np.arccos(3 / np.sqrt(2) - 2))) < 1e-6
    assert gap(beam.front_to_back, 9) < 1e-6
    assert beam.side_lobe == 0


def test_a_pattern_that_never_falls_to_half_has_no_width():
    assert np.isnan(Beam.of_series(np.array([[0.05, 1, 0.05]]), np.zeros(1)).beamwidth)


@pytest.mark.parametrize(
    "keys",
    [
        SCREEN | {"cells": 4, "phi0": 12},
        SCREEN | {"cells": 6, "phi0": -50},  # the grating lobe is higher than the beam
        {"psi": 180, "d": 0.5, "b": 0.25, "cells": 12, "taper": {"chebyshev": 50}, "phi0": 0},
        SCREEN | DIPOLES | {"cells": 3, "rows": 2, "pitch": 0.6, "phi0": 15, "elevation0": 20},
    ],
)
def test_figures_match_a_fine_cut_whatever_angles_are_stored(keys):
    angles = np.arange(-180, 180, STEP)
    fine = solved(**keys, tolerance=1e-4, pattern_angles=angles, save=["pattern"])
    run = solved(**keys, tolerance=1e-4, pattern_angles=[100, 170])
    angle, width, lobe, back = by_sampling(angles, fine.pattern.values, keys["phi0"])
    ours = [run[name].item() for name in BEAM_FIGURES]
    assert gap(ours[:2], [angle, width]) < 1.1 * STEP
    assert gap(np.divide(ours[2:], [lobe, back]), 1) < 5e-3


def test_the_elevation_beamwidth_matches_a_fine_cut():
    angles = np.arange(-90, 90, STEP)
    keys = SCREEN | DIPOLES | {"cells": 1, "rows": 5, "pitch": 0.7, "elevation0": 25}
    run = solved(**keys, pattern_elevations=angles)
    assert (
        gap(run.elevation_beamwidth, by_sampling(angles, run.elevation_pattern.values, 25)[1])
        < STEP
    )
