"""Solving chunks on a dask.distributed cluster. Results come back over the network."""

import logging
import sys
import time
from collections.abc import Generator, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from itertools import islice
from typing import Any

from threadpoolctl import threadpool_limits

from .._errors import InputError, RunError
from .._sweep.sweep import Sweep
from .chunks import Results, solve_part
from .identity import program_digest

Tasks = Iterator[tuple[int, Sweep]]
Finished = Generator[tuple[int, Results], None, None]

CONNECT_SECONDS = 10
CHUNKS_A_THREAD = 3
"""In flight at a time: enough to keep workers busy, and a bound on memory and on lost work."""


@contextmanager
def connect(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs the extra "cluster". '
            'In the folder of the source, run: pip install ".[cluster]"'
        ) from None
    # Its log would repeat, with tracebacks, what is said here in a line.
    logging.disable()
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (ValueError, TypeError) as error:
        raise InputError(f"--scheduler: {error}. Write it like tcp://HOST:8786.") from None
    except (OSError, RuntimeError, ImportError):
        raise RunError(
            f"cannot reach the scheduler at {address}. Check the address, and that it is running."
        ) from None
    try:
        yield client
    finally:
        with suppress(OSError, CancelledError):
            client.close(timeout=2)


def _solve_remotely(part: Sweep, digest: str) -> Results:
    if digest != program_digest():
        raise RunError("a worker has another version of corner-solve; install this one there")
    threadpool_limits(1)
    return solve_part(part)


def solve_on_cluster(tasks: Tasks, client: Any) -> Finished:
    """The scheduler gives a lost worker's chunks to another, and waits while there is none."""
    from distributed import wait

    running: dict[Any, int] = {}
    threads, counted = 1, -1.0
    try:
        while True:
            if client.status != "running":
                raise ConnectionError
            if time.monotonic() > counted + 1:
                before, threads = threads, sum(client.nthreads().values())
                counted = time.monotonic()
                if before and not threads:
                    print("waiting: the cluster has no workers", file=sys.stderr)
            window = CHUNKS_A_THREAD * max(1, threads)
            for chunk, part in islice(tasks, max(0, window - len(running))):
                running[client.submit(_solve_remotely, part, program_digest(), pure=False)] = chunk
            if not running:
                return
            with suppress(TimeoutError), client.as_current():
                wait(list(running), timeout=1, return_when="FIRST_COMPLETED")
            for future in [future for future in running if future.done()]:
                with suppress(TimeoutError):  # its worker has just died, and it will be redone
                    yield running[future], future.result(timeout=2)
                    del running[future]
    except (RunError, MemoryError):
        raise
    except Exception as error:
        if isinstance(error, OSError | CancelledError) or client.status != "running":
            raise RunError("the connection to the scheduler was lost") from None
        cause = str(error).partition("\n")[0][:200]
        raise RunError(
            f"the cluster failed ({type(error).__name__}: {cause}); the scheduler and "
            "every worker need this version of corner-solve"
        ) from None
