"""The independent parts of one long solve, which a run may spread over workers and keep on disk.

Whether a call is long, and how it is grouped, depends on its estimates alone. A long call's
arguments and values are pickled even if they stay in this process. So an array is laid out alike,
and rounds alike, wherever its piece is solved.
"""

import pickle
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from itertools import chain, starmap
from typing import Any, TypeVar

from .._numerics import progress

Value = TypeVar("Value")

LONG_SECONDS = 0.3
"""A shorter call is simply made: handing it out would cost about what it saves."""

PIECE_SECONDS = 0.1
"""Calls are gathered into pieces at least this long, beside which a hand-over is cheap."""


@dataclass(frozen=True)
class Piece:
    """Some calls of one function, with the reference machine's seconds for each."""

    function: Callable[..., Any]
    arguments: tuple[tuple[Any, ...], ...]
    seconds: tuple[float, ...]

    def values(self) -> list[Any]:
        values = []
        for arguments, step in zip(self.arguments, progress.portions(self.seconds), strict=True):
            with step:
                values.append(self.function(*arguments))
        return values


def solved(piece: bytes) -> bytes:
    """A pickled piece's pickled values."""
    return pickle.dumps(pickle.loads(piece).values(), pickle.HIGHEST_PROTOCOL)


def in_turn(
    pieces: Sequence[Piece], solve: Callable[[Piece], bytes] = lambda one: solved(pickle.dumps(one))
) -> Iterator[bytes]:
    """It holds no value once that is handed on, since one may take a gigabyte."""

    def within(piece: Piece, step: AbstractContextManager[None]) -> bytes:
        with step:
            return solve(piece)

    steps = progress.portions([sum(piece.seconds) for piece in pieces])
    return starmap(within, zip(pieces, steps, strict=True))


Runner = Callable[[Sequence[Piece]], Iterable[bytes]]
"""Gives what `solved` would for each piece, in their order, and reports the progress."""

_runner: ContextVar[Runner] = ContextVar("runner", default=in_turn)


@contextmanager
def run_by(runner: Runner) -> Iterator[None]:
    token = _runner.set(runner)
    try:
        yield
    finally:
        _runner.reset(token)


def each(
    function: Callable[..., Value],
    arguments: Iterable[tuple[Any, ...]],
    *,
    seconds: float | Iterable[float],
    long: float = LONG_SECONDS,
) -> list[Value]:
    """[function(*one) for one in arguments], as the whole of the work in hand.

    The function is pure and has a name in its module. It may call `each` itself. Arguments and
    values must pickle, and should be small beside the work. `seconds` is the reference machine's
    time for every call, or for each. A stop loses the calls in hand, so none should pass 10 s.
    Calls that are costly to hand over can raise `long`, the time under which they are simply made.
    """
    calls = tuple(arguments)
    times = tuple(map(float, seconds if isinstance(seconds, Iterable) else [seconds] * len(calls)))
    if sum(times) < long:
        return Piece(function, calls, times).values()
    pieces, start = [], 0
    for stop in range(1, len(calls) + 1):
        if stop == len(calls) or sum(times[start:stop]) >= PIECE_SECONDS:
            pieces.append(Piece(function, calls[start:stop], times[start:stop]))
            start = stop
    return list(chain.from_iterable(map(pickle.loads, _runner.get()(pieces))))
