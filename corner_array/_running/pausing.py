"""A worker's side of long work: it pauses where it needs pieces, and asks the command for them.

The work runs in a thread of its own, so the worker is free for other work in the pause, and may
solve some of those pieces itself. Only one of its threads computes at a time.
"""

import pickle
import threading
import uuid
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from queue import Empty, SimpleQueue
from typing import Any, NoReturn

from threadpoolctl import ThreadpoolController

from .._numerics import progress
from .._numerics.progress import Span
from .._solver import pieces
from .identity import piece_key
from .workers import REPORT_SECONDS, portable, throttled

FORGET_SECONDS = 600
"""A cluster's worker outlives a killed command, so it gives up work that has paused this long."""


@dataclass(frozen=True)
class Wanted:
    key: str
    piece: bytes
    span: Span
    """Of the work that asks."""
    seconds: float


@dataclass(frozen=True)
class Pause:
    token: str
    """Good for one `resume`."""
    wanted: tuple[Wanted, ...]
    """Nothing, if the work waits for more of the values that it last asked for."""


@dataclass(frozen=True)
class Lost:
    """The paused work is no more, and must begin again."""

    killed: bool = False


class _ForgottenError(BaseException):
    pass


_paused: dict[str, "_Work"] = {}
_libraries = cache(ThreadpoolController)


class _Work:
    def __init__(self) -> None:
        self.inbox: SimpleQueue[list[bytes]] = SimpleQueue()
        self._outbox: SimpleQueue[float | tuple[Any, BaseException | None]] = SimpleQueue()

    def run(self, function: Callable[[Any], Any], item: Any) -> None:
        try:
            _libraries().limit(limits=1)  # some BLAS count their threads for each caller
            report = throttled(self._outbox.put, REPORT_SECONDS / 2)
            with progress.listening(report), pieces.run_by(self._ask):
                self._outbox.put((function(item), None))
        except BaseException as error:
            self._outbox.put((None, error))

    def _ask(self, parts: Sequence[pieces.Piece]) -> Iterator[bytes]:
        seconds, whole = [sum(piece.seconds) for piece in parts], progress.in_hand()
        wanted = tuple(
            Wanted(piece_key(piece), pickle.dumps(piece), whole.part(span), time)
            for piece, span, time in zip(parts, progress.spans(seconds), seconds, strict=True)
        )
        missing = len(parts)
        while missing:
            _paused[token := uuid.uuid4().hex] = self
            self._outbox.put((Pause(token, wanted), None))
            try:
                values = self.inbox.get(timeout=FORGET_SECONDS)
            except Empty:
                if _paused.pop(token, None):
                    raise _ForgottenError from None
                values = self.inbox.get()  # they came in this instant
            missing, wanted = missing - len(values), ()
            yield from values

    def next_stop(self) -> Any:
        while isinstance(message := self._outbox.get(), float):
            progress.report(message)
        value, error = message
        if error is not None:
            raise error
        return value


def begin(call: tuple[Callable[[Any], Any], Any]) -> Any:
    """The value of a function for an item, or a Pause."""
    work = _Work()
    try:
        threading.Thread(target=work.run, args=call, daemon=True).start()
    except RuntimeError:  # no thread is to be had, so its pieces are solved in turn
        return call[0](call[1])
    return work.next_stop()


def resume(response: tuple[str, list[bytes]]) -> Any:
    """Given a Pause's token and the next values: the work's value, another Pause, or Lost."""
    token, values = response
    if (work := _paused.pop(token, None)) is None:
        return Lost()
    work.inbox.put(values)
    return work.next_stop()


def solve_piece(piece: bytes) -> bytes:
    """A failure of the numerics is raised where the value is loaded, for the solver to catch."""
    try:
        return pieces.solved(piece)
    except (MemoryError, OSError, ImportError):
        raise
    except Exception as error:
        return pickle.dumps(_Failure(portable(error)))


@dataclass
class _Failure:
    error: Exception

    def __reduce__(self) -> tuple[Any, ...]:
        return _raise, (self.error,)


def _raise(error: Exception) -> NoReturn:
    raise error
