"""The table of phases that every kernel uses."""

import numpy as np
import pytest

from corner_array._numerics.arrays import turn


@pytest.mark.parametrize("largest", [1e-9, 1e-3, 7, 1e4, 1e12])
def test_phases_are_as_exact_as_their_angles(largest):
    angles = np.random.default_rng(0).uniform(-largest, largest, (300, 170)).T
    found, exact = turn(angles), np.exp(1j * angles)
    assert (abs(found - exact) < 1e-15 + 3e-16 * np.minimum(abs(angles), 1e4)).all()
    small = abs(angles) < 1
    assert (abs(found.imag - exact.imag)[small] <= 1e-15 * abs(angles[small])).all()


def test_an_angle_that_is_no_number_spoils_only_its_own_phase():
    found = turn(np.append(np.nan, np.full(5000, np.pi / 2)))
    assert np.isnan(found[0])
    assert abs(found[1:] - 1j).max() < 1e-15
