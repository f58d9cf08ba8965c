"""How a command answers Ctrl-C and SIGTERM."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)

Handler = Callable[[int, object], object] | signal.Handlers

_installed: list[Handler] = []


@contextmanager
def handled_by(handler: Handler) -> Iterator[None]:
    previous = {number: signal.signal(number, handler) for number in STOP_SIGNALS}
    _installed.append(handler)
    try:
        yield
    finally:
        _installed.pop()
        for number, before in previous.items():
            signal.signal(number, before)


@contextmanager
def killable() -> Iterator[None]:
    """For a library call that may never return, during which Python runs no signal handler.

    In a command, either signal then ends the process at once. A caller's own program is left alone.
    """
    if _installed and threading.current_thread() is threading.main_thread():
        with handled_by(signal.SIG_DFL):
            yield
    else:
        yield
