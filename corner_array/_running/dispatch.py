"""Sharing chunks, and the pieces that long ones ask for, among the workers of a pool or a cluster.

A piece is known by its content. So chunks that need the same one wait for it together, and one
that an earlier command has kept is not solved again.
"""

import pickle
from collections.abc import Callable, Generator, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import count
from typing import Any, Protocol

from .._errors import RunError
from .._numerics import progress
from .._numerics.progress import WHOLE, Span
from .._runfile.checkpoint import Checkpoint
from .._solver import pieces
from .identity import piece_key
from .pausing import Lost, Pause, Wanted, begin, resume, solve_piece
from .workers import Watcher

DELIVERY_BYTES = 16 << 20
"""Values go to the work that asked for them in lots of about this size."""

MOST_DEATHS = 4
"""Of the workers that hold one paused work. It is the number that dask allows a task."""

Place = Hashable
"""A worker. None stands for any."""


class Executor(Protocol):
    @property
    def size(self) -> int:
        """How many tasks it works on at a time: at least one."""

    def vacancies(self) -> Sequence[Place]:
        """One for each task that may start now."""

    def start(self, number: int, function: Callable[[Any], Any], item: Any, place: Any) -> None: ...

    def collect(self, watch: Watcher) -> Iterator[tuple[int, Place, Any]]:
        """Waits a moment, and gives the tasks that have ended: number, worker and value."""


@dataclass(eq=False)
class _Job:
    """A chunk, or a piece."""

    call: tuple[Callable[[Any], Any], Any]
    chunk: int
    span: Span = WHOLE
    """Of the chunk's work."""
    key: str = ""
    """Of a piece."""
    askers: list["_Job"] = field(default_factory=list)
    place: Place = None
    share: float = 0.0
    token: str = ""
    wanted: tuple[Wanted, ...] = ()
    """Asked for, and not yet delivered."""
    parts: set[str] = field(default_factory=set)
    """The keys of all that it has asked for."""
    awaited: dict[str, "_Job"] = field(default_factory=dict)
    held: dict[str, bytes] = field(default_factory=dict)
    """The values that the checkpoint could not keep."""
    deaths: int = 0


class Dispatcher:
    def __init__(
        self,
        executor: Executor,
        checkpoint: Checkpoint,
        watch: Watcher,
        divided: Callable[[int], bool],
    ) -> None:
        """`divided` tells whether chunks may ask for pieces, given the executor's size."""
        self._executor, self._checkpoint, self._watch, self._divided = (
            executor,
            checkpoint,
            watch,
            divided,
        )
        self._numbers = count()
        self._running: dict[int, _Job] = {}
        self._chunks: set[_Job] = set()
        """Begun, and not finished."""
        self._pieces: dict[str, _Job] = {}
        """Asked for, and not finished."""
        self._waiting: list[_Job] = []
        """To begin."""
        self._ready: list[_Job] = []
        """To resume."""

    def finished(
        self, function: Callable[[Any], Any], tasks: Iterator[tuple[int, Any]]
    ) -> Generator[tuple[int, Any], None, None]:
        """The numbered chunks' values, in the order that they finish."""
        chunks = (_Job((function, item), chunk) for chunk, item in tasks)
        self._hand_out(chunks)
        while self._chunks:
            for number, place, value in self._executor.collect(self._heard):
                job = self._running.pop(number)
                job.place = place
                self._take(job, value)
                self._hand_out(chunks)
                if not job.key and job not in self._chunks:
                    yield job.chunk, value
            self._hand_out(chunks)  # workers may have joined

    def _hand_out(self, chunks: Iterator[_Job]) -> None:
        """A worker resumes its own work first, then takes a chunk if it has none, then pieces."""
        for place in self._executor.vacancies():
            if self._resume(place):
                continue
            if self._has_room(place) and (job := next(chunks, None)):
                self._chunks.add(job)
            elif self._waiting:
                own = (j for j in self._waiting if any(a.place == place for a in j.askers))
                self._waiting.remove(job := next(own, self._waiting[0]))
            else:
                continue
            job.place = place
            if job.key or self._divided(self._executor.size):
                self._start(job, begin, job.call)
            else:
                self._start(job, *job.call)

    def _has_room(self, place: Place) -> bool:
        """For another chunk. A paused one holds its memory, so a worker has only one."""
        if place is not None:
            return all(job.place != place for job in self._chunks)
        return not self._divided(self._executor.size) or len(self._chunks) < self._executor.size

    def _start(self, job: _Job, function: Callable[[Any], Any], item: Any) -> None:
        self._running[number := next(self._numbers)] = job
        self._executor.start(number, function, item, job.place)

    def _resume(self, place: Place) -> bool:
        for job in [job for job in self._ready if place in (None, job.place)]:
            self._ready.remove(job)
            values, size = [], 0
            for wanted in job.wanted:
                value = job.held.get(wanted.key) or self._checkpoint.get(wanted.key)
                if value is None:
                    break
                values.append(value)
                if (size := size + len(value)) > DELIVERY_BYTES:
                    break
            if values:
                job.wanted = job.wanted[len(values) :]
                self._start(job, resume, (job.token, values))
                return True
            self._seek(job)  # the next was damaged in the checkpoint
        return False

    def _take(self, job: _Job, value: Any) -> None:
        if isinstance(value, Pause):
            job.token, job.wanted = value.token, value.wanted or job.wanted
            self._seek(job)
        elif isinstance(value, Lost):
            job.deaths += value.killed
            if job.deaths >= MOST_DEATHS:
                raise RunError(killed_workers(job.deaths))
            self._waiting.insert(0, job)
        elif not job.key:
            self._chunks.remove(job)
        else:
            kept = self._checkpoint.put(job.key, value, job.chunk, job.span, job.parts)
            del self._pieces[job.key]
            for asker in job.askers:
                del asker.awaited[job.key]
                if not kept:
                    asker.held[job.key] = value
                if not asker.awaited:
                    self._ready.append(asker)
                self._sum_up(asker)

    def _seek(self, job: _Job) -> None:
        """The longest pieces start first, so that the workers end together."""
        for wanted in sorted(job.wanted, key=lambda wanted: -wanted.seconds):
            job.parts.add(key := wanted.key)
            if key not in self._checkpoint and key not in job.held and key not in job.awaited:
                if key not in self._pieces:
                    span = job.span.part(wanted.span)
                    self._pieces[key] = _Job((solve_piece, wanted.piece), job.chunk, span, key)
                    self._waiting.append(self._pieces[key])
                self._pieces[key].askers.append(job)
                job.awaited[key] = self._pieces[key]
        if job.key:  # a piece that has begun is ended before others begin, which bounds the pauses
            self._waiting.sort(key=lambda waiting: job not in waiting.askers)
        if not job.awaited:
            self._ready.append(job)

    def _sum_up(self, job: _Job) -> None:
        lacking = sum(
            (wanted.span.end - wanted.span.start) * (1 - job.awaited[wanted.key].share)
            for wanted in job.wanted
            if wanted.key in job.awaited
        )
        self._advance(job, job.wanted[-1].span.end - lacking)

    def _heard(self, number: int, share: float) -> None:
        self._advance(self._running[number], share)

    def _advance(self, job: _Job, share: float) -> None:
        job.share = max(job.share, share)
        for asker in job.askers:
            self._sum_up(asker)
        if not job.key:
            self._watch(job.chunk, job.share)


def killed_workers(count: int) -> str:
    return (
        f"one piece of the work killed {count} workers in turn, usually for lack of memory. "
        "Give each worker more (--memory-limit), or see their logs"
    )


def finished_here(
    function: Callable[[Any], Any],
    tasks: Iterator[tuple[int, Any]],
    checkpoint: Checkpoint | None,
    watch: Watcher,
) -> Generator[tuple[int, Any], None, None]:
    """As `Dispatcher.finished`, in this process."""
    for chunk, item in tasks:
        runner = pieces.in_turn if checkpoint is None else _keeping(checkpoint, chunk, [])
        with progress.listening(partial(watch, chunk)), pieces.run_by(runner):
            value = function(item)
        yield chunk, value


def _keeping(checkpoint: Checkpoint, chunk: int, asked: list[str]) -> pieces.Runner:
    """`asked` gathers the keys of the pieces that it is given."""

    def solve(piece: pieces.Piece) -> bytes:
        asked.append(key := piece_key(piece))
        if (value := checkpoint.get(key)) is None:
            inner: list[str] = []
            with pieces.run_by(_keeping(checkpoint, chunk, inner)):
                value = pieces.solved(pickle.dumps(piece))
            checkpoint.put(key, value, chunk, progress.in_hand(), inner)
        return value

    return partial(pieces.in_turn, solve=solve)
