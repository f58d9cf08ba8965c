"""Solving chunks in this process or in worker processes.

Each worker has its own pipe. The standard pools share one among all, and wait for ever if a worker
is killed while it writes there.
"""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Generator, Iterator
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import cast

from threadpoolctl import threadpool_limits

from .._errors import RunError
from .._sweep.sweep import Sweep
from .chunks import Results, solve_part

Tasks = Iterator[tuple[int, Sweep]]
Finished = Generator[tuple[int, Results], None, None]

STOP_SIGNALS = {signal.SIGINT, signal.SIGTERM}


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def solve_here(tasks: Tasks) -> Finished:
    with threadpool_limits(1):
        for chunk, part in tasks:
            yield chunk, solve_part(part)


def solve_in_workers(tasks: Tasks, count: int) -> Finished:
    """Results in the order that they finish. No worker outlives the generator or this process."""
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    processes, busy = [], {}
    try:
        # A worker must not take a signal before it has replaced the command's handlers.
        previous = signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
        try:
            for _ in range(count):
                ours, theirs = context.Pipe()
                process = context.Process(target=_work, args=(theirs, os.getpid()), daemon=True)  # type: ignore[attr-defined]
                process.start()
                theirs.close()
                processes.append((process, ours))
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, previous)

        def hand_out(pipe: Connection) -> None:
            if task := next(tasks, None):
                busy[pipe] = task[0]
                pipe.send(task[1])

        for _, pipe in processes:
            hand_out(pipe)
        while busy:
            for pipe in cast(list[Connection], wait(list(busy))):
                chunk, results = busy.pop(pipe), pipe.recv()
                if isinstance(results, Exception):
                    raise results
                hand_out(pipe)
                yield chunk, results
    except (EOFError, OSError):
        raise RunError(
            "a worker process died or could not start, perhaps for lack of memory"
        ) from None
    finally:
        stop_workers()
        for _, pipe in processes:
            pipe.close()


def stop_workers() -> None:
    for process in multiprocessing.active_children():
        process.kill()
        process.join()


def _work(pipe: Connection, parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole group; the parent acts
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, STOP_SIGNALS)
    threading.Thread(target=_exit_with, args=(parent,), daemon=True).start()
    threadpool_limits(1)
    with suppress(EOFError, OSError):
        while True:
            part = pipe.recv()
            try:
                pipe.send(solve_part(part))
            except MemoryError as error:
                pipe.send(MemoryError(str(error)))


def _exit_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.1)
    os._exit(1)
