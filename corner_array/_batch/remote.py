"""One chunk's work, as it is sent to a cluster's worker."""

import pickle
from typing import Any

from threadpoolctl import threadpool_limits

from .._errors import RunError
from .._solver import progress
from .._sweep.sweep import Sweep
from .chunks import Results, solve_part
from .identity import program_digest
from .workers import throttled

REPORT_SECONDS = 1.0
"""Between a worker's reports, each of which passes through the scheduler."""


def parcel(chunk: int, part: Sweep, topic: str) -> bytes:
    """Bytes that `pickle.loads` turns into the chunk's results, by solving it.

    To dask they are only bytes. So the scheduler needs no corner-solve, and a worker that lacks it
    or has another version fails with an error, where it would die on a task that it cannot read.
    """
    return pickle.dumps(_Call(program_digest(), chunk, pickle.dumps(part), topic))


class _Call:
    def __init__(self, *arguments: object) -> None:
        self._arguments = arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return _solve, self._arguments


def _solve(digest: str, chunk: int, part: bytes, topic: str) -> Results:
    from distributed import get_worker

    if digest != program_digest():
        raise RunError("a worker has another version of corner-solve; install this one there")
    threadpool_limits(1)
    worker = get_worker()
    report = throttled(lambda share: worker.log_event(topic, (chunk, share)), REPORT_SECONDS)
    with progress.listening(report):
        return solve_part(pickle.loads(part))
