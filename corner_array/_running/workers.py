"""Calling pure functions in worker processes, or in this one.

Each worker has its own pipe. The standard pools share one among all, and wait for ever if a worker
is killed while it writes there.
"""

import multiprocessing
import os
import pickle
import resource
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any, TypeVar, cast

from threadpoolctl import threadpool_limits

from .._errors import RunError
from .._interrupts import STOP_SIGNALS
from .._numerics import progress

Item = TypeVar("Item")
Value = TypeVar("Value")

Watcher = Callable[[int, float], object]
"""Is told a task's number and the share of it that is done. It may hear the same share again."""

REPORT_SECONDS = 0.2
"""Between a worker's reports: often enough for the eye, and too seldom to cost anything."""

FILES_A_WORKER = 3
"""Its pipe, and the two by which multiprocessing watches it."""

SPARE_FILES = 12
"""Left under the open-file limit, for starting a worker, late imports and the run file."""


class Pool:
    """Workers that serve one call after another. With none, this process does the work.

    Functions, items and values must pickle. A function's exception is raised again here, and a
    worker's death is a RunError.
    """

    def __init__(self, workers: dict[Connection, BaseProcess]) -> None:
        self._workers = workers
        self._busy: dict[Connection, int] = {}

    def map(
        self,
        function: Callable[[Item], Value],
        items: Iterable[Item],
        advance: Callable[[float], object] = lambda _: None,
    ) -> list[Value]:
        """The values in the items' order. `advance` gets 1 for each, and 0 while they take long."""
        values = {}
        for number, value in self.finished(function, enumerate(items), lambda *_: advance(0)):
            values[number] = value
            advance(1)
        return [values[number] for number in range(len(values))]

    def finished(
        self, function: Callable[[Item], Value], tasks: Iterator[tuple[int, Item]], watch: Watcher
    ) -> Generator[tuple[int, Value], None, None]:
        """The numbered tasks' values, in the order that they finish."""
        if not self._workers:
            for number, item in tasks:
                with progress.listening(partial(watch, number)):
                    value = function(item)
                yield number, value
            return

        def hand_out() -> None:
            for pipe, (number, item) in zip(self.vacancies(), tasks, strict=False):
                self.start(number, function, item, pipe)

        while self._busy:  # with a call that failed, or was given up
            list(self._answers(lambda *_: None))
        hand_out()
        while self._busy:
            for number, _, value in self.collect(watch):
                hand_out()
                yield number, value

    @property
    def size(self) -> int:
        return len(self._workers)

    def vacancies(self) -> list[Connection]:
        return [pipe for pipe in self._workers if pipe not in self._busy]

    def start(self, number: int, function: Callable[[Any], Any], item: Any, place: Any) -> None:
        with self._talking_to(place):
            place.send((function, item))
        self._busy[place] = number

    def collect(self, watch: Watcher) -> Iterator[tuple[int, Connection, Any]]:
        """Waits up to a second, and gives the tasks that have ended."""
        for pipe, number, value, error in self._answers(watch):
            if error is not None:
                raise error
            yield number, pipe, value

    def _answers(self, watch: Watcher) -> Iterator[tuple[Connection, int, Any, Exception | None]]:
        ready = cast(list[Connection], wait(list(self._busy), timeout=1))
        if not ready:
            watch(min(self._busy.values()), 0.0)
        for pipe in ready:
            with self._talking_to(pipe):
                message = pipe.recv()
            if isinstance(message, float):
                watch(self._busy[pipe], message)
            else:
                yield pipe, self._busy.pop(pipe), message[0], message[1]

    @contextmanager
    def _talking_to(self, pipe: Connection) -> Iterator[None]:
        try:
            yield
        except (EOFError, OSError):
            self._workers[pipe].join(1)
            raise RunError(f"a worker process died{_cause(self._workers[pipe].exitcode)}") from None


def _cause(exit_code: int | None) -> str:
    if exit_code == -signal.SIGKILL:
        return ": it was killed, perhaps for lack of memory"
    if exit_code and exit_code < 0:
        return f" of signal {-exit_code} ({signal.strsignal(-exit_code)})"
    return ""


@contextmanager
def pool(count: int) -> Iterator[Pool]:
    """Starts `count` workers, or as many as the system allows. For 1 it starts none.

    No worker outlives the block or this process. All of them, and this one, use one BLAS thread.
    """
    workers: dict[Connection, BaseProcess] = {}
    try:
        with threadpool_limits(1):
            if count > 1 and (check := _start(count, workers)):
                print(f"using {len(workers) or 1} of {count} workers: {check}", file=sys.stderr)
            yield Pool(workers)
    finally:
        for pipe, process in workers.items():
            process.kill()
            pipe.close()
        for process in workers.values():
            process.join()
            process.close()


def _start(count: int, workers: dict[Connection, BaseProcess]) -> str | None:
    """Fills `workers`. If they are too few, it returns the reason."""
    context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    room = _room_for_files(count * FILES_A_WORKER) // FILES_A_WORKER
    # A worker must not take a signal before it has replaced the command's handlers.
    previous = signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
    try:
        for _ in range(room if room > 1 else 0):
            ours, theirs = context.Pipe()
            inherited = [ours, *workers] if context.get_start_method() == "fork" else []
            process = context.Process(
                target=_work, args=(theirs, inherited, os.getpid()), daemon=True
            )
            with theirs:
                process.start()
            workers[ours] = process
    except OSError as error:
        return f"the system would start no more processes ({error.strerror})"
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, previous)
    return "the limit on open files (ulimit -n) allows no more" if room < count else None


def _room_for_files(wanted: int) -> int:
    """How many of these may be opened, once the soft limit is raised as far as is needed."""
    taken = SPARE_FILES
    with suppress(OSError):
        taken += len(os.listdir("/dev/fd"))  # noqa: PTH208
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY or soft >= taken + wanted:
        return wanted
    with suppress(OSError, ValueError):
        raised = taken + wanted if hard == resource.RLIM_INFINITY else min(taken + wanted, hard)
        resource.setrlimit(resource.RLIMIT_NOFILE, (raised, hard))
        soft = raised
    return max(0, soft - taken)


def stop_workers() -> None:
    for process in multiprocessing.active_children():
        process.kill()
        process.join()


def _work(pipe: Connection, inherited: list[Connection], parent: int) -> None:
    """Sends shares while it works, and then a pair: the value and None, or None and the error."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole group; the parent acts
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, STOP_SIGNALS)
    for other in inherited:
        other.close()
    with suppress(RuntimeError):  # no thread is to be had: the pipe's end will do, if later
        threading.Thread(target=_exit_with, args=(parent,), daemon=True).start()
    with suppress(EOFError, OSError):
        function, item = pipe.recv()
        threadpool_limits(1)  # only now, since the function may have brought a BLAS with it
        while True:
            try:
                with progress.listening(throttled(pipe.send, REPORT_SECONDS)):
                    pipe.send((function(item), None))
            except Exception as error:
                pipe.send((None, portable(error)))
            function, item = pipe.recv()


def throttled(listener: progress.Listener, seconds: float) -> progress.Listener:
    """Passes on a share only when this long has gone by since the start, or since the last."""
    due = time.monotonic() + seconds

    def report(share: float) -> None:
        nonlocal due
        if time.monotonic() >= due:
            listener(float(share))
            due = time.monotonic() + seconds

    return report


def portable(error: Exception) -> Exception:
    """The error in a form that survives the pipe, with its traceback as a note."""
    trace = "".join(traceback.format_exception(error))
    try:
        pickle.loads(pickle.dumps(error))
    except Exception:
        error = MemoryError() if isinstance(error, MemoryError) else RuntimeError(repr(error))
    error.add_note(f"In a worker:\n{trace}")
    return error


def _exit_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.1)
    os._exit(1)
