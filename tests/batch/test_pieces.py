"""The parts of one long solve."""

import numpy as np
import pytest

from corner_array._solver import pieces, progress


@pytest.mark.parametrize("seconds", [1e-3, 0.04, 5])
def test_each_gives_the_values_in_order_however_they_are_grouped(seconds):
    calls = [(number, 2) for number in range(11)]
    assert pieces.each(pow, calls, seconds=seconds) == [number**2 for number in range(11)]


def test_progress_follows_the_estimates():
    shares = []
    with progress.listening(shares.append):
        pieces.each(abs, [(1,), (2,), (3,)], seconds=np.array([1, 1, 6]))
    assert sorted(set(shares)) == [0.125, 0.25, 1]


def test_short_call_never_reaches_the_runner():
    with pieces.run_by(None):
        assert pieces.each(abs, [(-1,), (2,)], seconds=0.01) == [1, 2]
        assert pieces.each(abs, [], seconds=[]) == []
