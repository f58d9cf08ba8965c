"""One task, as it is sent to a cluster's worker."""

import pickle
from collections.abc import Callable
from typing import Any

from threadpoolctl import threadpool_limits

from .._errors import RunError
from .._numerics import progress
from .identity import program_digest
from .workers import throttled

REPORT_SECONDS = 1.0
"""Between a worker's reports, each of which passes through the scheduler."""


def parcel(number: int, function: Callable[[Any], Any], item: Any, topic: str) -> bytes:
    """Bytes that `pickle.loads` turns into the worker's address and the value, by working it out.

    To dask they are only bytes. So the scheduler needs no corner-solve, and a worker that lacks it
    or has another version fails with an error, where it would die on a task that it cannot read.
    """
    return pickle.dumps(_Call(program_digest(), number, pickle.dumps((function, item)), topic))


class _Call:
    def __init__(self, *arguments: object) -> None:
        self._arguments = arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return _solve, self._arguments


def _solve(digest: str, number: int, call: bytes, topic: str) -> tuple[str, Any]:
    from distributed import get_worker

    if digest != program_digest():
        raise RunError("a worker has another version of corner-solve; install this one there")
    function, item = pickle.loads(call)
    threadpool_limits(1)
    worker = get_worker()
    report = throttled(lambda share: worker.log_event(topic, (number, share)), REPORT_SECONDS)
    with progress.listening(report):
        return worker.address, function(item)
