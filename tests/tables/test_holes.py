"""A hole in an axis is told from steps that merely vary."""

import numpy as np
import pytest

from corner_array._tables.holes import holes


@pytest.mark.parametrize(
    ("values", "starts"),
    [
        ([430, 435, 440, 1240, 1270, 1300], [440]),
        ([430, 440, 1240, 1300], [440]),
        ([435, 1240, 1270, 1300], [435]),
        ([430, 435, 440, 900, 1240, 1270, 1300], [440, 900]),
        ([-60, -55, -50, 50, 55, 60], [-50]),
        ([0, 10, 20, 21, 22, 23, 30, 40], []),
        ([0, 5, 10, 20, 40], []),
        ([1, 2, 5, 10, 20, 50], []),
        ([0.001, 0.01, 0.1, 1], []),
        ([430, 1240], []),
        ([430], []),
    ],
)
def test_a_hole_is_far_longer_than_the_steps_on_both_sides(values, starts):
    assert np.array(values)[:-1][holes(np.array(values))].tolist() == starts
