"""The parts of one long solve."""

import pickle
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pytest

from corner_array._numerics import progress
from corner_array._runfile import checkpoint
from corner_array._running.dispatch import finished_here
from corner_array._running.identity import piece_key
from corner_array._solver import pieces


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


@dataclass(frozen=True)
class Sizes:
    values: np.ndarray

    @cached_property
    def total(self):
        return self.values.sum()


def key(*arguments):
    return piece_key(pieces.Piece(max, (arguments,), (1.0,)))


def test_key_is_of_the_content_alone():
    used, fresh = Sizes(np.arange(4.0)), Sizes(np.arange(4.0))
    assert used.total == 6
    assert key(used, used) == key(fresh, pickle.loads(pickle.dumps(fresh)))
    unlike = [fresh.values + 1e-15, fresh.values.reshape(2, 2), fresh.values.view(int)]
    assert len({key(Sizes(values)) for values in (fresh.values, *unlike)}) == 4


def test_oldest_finished_chunks_give_up_their_pieces(monkeypatch):
    monkeypatch.setattr(checkpoint, "SPARE_BYTES", 3500)
    with closing(checkpoint.Checkpoint(Path("pieces"), bytes(32), lambda: 1e9)) as kept:
        for chunk in range(9):
            kept.put(str(chunk), bytes(1000), chunk, progress.Span(0, 0.5))
            if chunk:
                kept.retire(chunk)
        assert kept.shares() == {0: 0.5}
    assert sorted(path.name for path in Path("pieces").iterdir()) == ["0", "6", "7", "8"]


def test_kept_pieces_give_way_to_the_results():
    def room():
        return 2500 - sum(path.stat().st_size for path in Path("pieces").iterdir())

    with closing(checkpoint.Checkpoint(Path("pieces"), bytes(32), lambda: 1e9)) as kept:
        for number in range(5):
            kept.put(str(number), bytes(1000), 0, progress.WHOLE)
    with closing(checkpoint.Checkpoint(Path("pieces"), bytes(32), room)) as kept:
        assert sum(kept.get(str(number)) is not None for number in range(5)) == 2


def twice(number):
    return sum(pieces.each(abs, [(number,), (number + 1,)], seconds=1))


def test_a_kept_piece_replaces_those_that_it_was_made_from():
    def solve(_):
        return pieces.each(twice, [(1,), (5,)], seconds=2)

    with closing(checkpoint.Checkpoint(Path("pieces"), bytes(32), lambda: 1e9)) as kept:
        found = list(finished_here(solve, iter([(0, None)]), kept, lambda *_: None))
        assert (found, kept.shares()) == ([(0, [3, 11])], {0: 1})
    assert len(list(Path("pieces").iterdir())) == 2
