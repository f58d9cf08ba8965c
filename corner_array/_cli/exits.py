"""How a command ends: its exit status, and a message in place of a traceback."""

import gc
import importlib
import io
import os
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, NoReturn

import click

from .._errors import InputError, RunError
from .._interrupts import handled_by

UNFINISHED, BAD_INPUT, SOME_FAILED = 1, 2, 3


def say(message: str) -> None:
    """To standard error."""
    click.echo(message, err=True)


class _Heedless(io.FileIO):
    """Drops what cannot be written. A log that is full or gone is no reason to stop the work."""

    def write(self, data: Any) -> int:
        with suppress(OSError):
            return super().write(data) or len(data)
        return len(data)


def _mend_streams() -> None:
    """A closed stream's number would go to the next file opened, and messages would land in it."""
    for number in range(3):
        try:
            os.fstat(number)
        except OSError:
            os.set_inheritable(os.open(os.devnull, os.O_RDWR), True)  # the lowest that is free
    if sys.stdout is None:
        sys.stdout = io.TextIOWrapper(io.FileIO(os.devnull, "w"))
    if sys.stderr is sys.__stderr__:
        sys.stderr = io.TextIOWrapper(
            _Heedless(2, "w", closefd=False),
            encoding=getattr(sys.stderr, "encoding", None),
            errors="backslashreplace",
            write_through=True,
        )


class Commands(click.Group):
    """The streams are mended before click itself has anything to say."""

    def main(self, *arguments: Any, **options: Any) -> Any:
        _mend_streams()
        return super().main(*arguments, **options)


_farewell: list[Callable[[], str]] = []


def when_interrupted(message: Callable[[], str]) -> None:
    """Replaces what the command in hand says if it is stopped."""
    _farewell[:] = [message]


def guarded(command: str, options: Mapping[str, object], interrupted: str = "") -> NoReturn:
    """Calls `command` in this package's module `command`_command, and exits with its result."""

    def stop(number: int, _frame: object) -> None:
        # Work on disk is safe at every moment, so there is nothing to unwind.
        if workers := sys.modules.get("corner_array._running.workers"):
            with suppress(AttributeError):  # the module is still loading
                workers.stop_workers()
        with suppress(OSError):
            os.write(2, f"\nInterrupted. {_farewell[0]()}\n".encode())
        os._exit(128 + number)

    when_interrupted(lambda: interrupted)
    if isinstance(sys.stdout, io.TextIOWrapper):  # cron's locale may lack Greek and degree signs
        unicode = sys.stdout.encoding.lower() == "utf-8"
        sys.stdout.reconfigure(errors="surrogateescape" if unicode else "backslashreplace")
    with handled_by(stop):
        status = _status(command, options)
    sys.exit(status)


def _status(command: str, options: Mapping[str, object]) -> int:
    try:
        # Collecting garbage among the libraries, as they load and at exit, slows a short run.
        gc.disable()
        module = importlib.import_module(f"{__package__}.{command}_command")
        gc.freeze()
        gc.enable()
        status: int = getattr(module, command)(**options)
        sys.stdout.flush()
    except InputError as error:
        say(str(error))
        status = BAD_INPUT
    except RunError as error:
        say(f"corner-solve: {error}")
        status = UNFINISHED
    except MemoryError:
        say("corner-solve: out of memory.")
        status = UNFINISHED
    except OSError as error:
        with suppress(OSError):  # or exit flushes again
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 0 if isinstance(error, BrokenPipeError) else UNFINISHED  # as with | head
        if status:
            say(f"corner-solve: {error}")
    return status
