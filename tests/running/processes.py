"""The real command as a child process, and a sweep of many quick chunks to interrupt."""

import os
import re
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from unittest.mock import patch

import psutil

import corner_array
from corner_array._running import chunks
from tests.support import files, loaded, write

from .forked import forked

COMMAND = [sys.executable, "-m", "corner_array"]
PATIENCE = 120
"""Seconds after which a wait is taken for a hang."""

CHUNKS, ANGLES = 12, 50
CASES = CHUNKS * ANGLES
LONG = {
    "psi": 90,
    "d": 0.75,
    "b": 0.3,
    "phi0": {"start": 0, "stop": 90, "num": CASES},
    "tolerance": 1e-2,
    "save": ["scan_pattern", "impedance"],
}

SHARED = "from corner_array._running import estimate; estimate.SMALL_RUN_SECONDS = 1e-9\n"
SHORT_CHUNKS = f"{SHARED}from corner_array._running import chunks; chunks.MOST_ANGLES = {ANGLES}\n"
"""So the long sweep has its chunks and its workers, however quick the solver is."""

_PAUSE = """
import itertools, os, signal
from corner_array._runfile.partial_file import PartialFile
store, stored = PartialFile.store, itertools.count(1)
def store_and_pause(*arguments):
    store(*arguments)
    if next(stored) == {}:
        os.kill(os.getpid(), signal.SIGSTOP)
PartialFile.store = store_and_pause
"""

_MAIN = "\nfrom corner_array._cli import main\nmain()"


def long_sweep(**changes):
    return write("".join(f"{key}: {value}\n" for key, value in (LONG | changes).items()))


@cache
def unbroken():
    with patch.object(chunks, "MOST_ANGLES", ANGLES):
        return corner_array.solve(**LONG)


def assert_same_bits(run, other):
    assert list(run.variables.keys() ^ other.variables.keys()) == []
    bits = [{name: r[name].values.tobytes() for name in r.variables} for r in (run, other)]
    assert [name for name in run.variables if bits[0][name] != bits[1][name]] == []


def assert_as_unbroken(path):
    assert_same_bits(loaded(path), unbroken())


def assert_only(*names):
    """No work is left behind."""
    assert files() == sorted(map(str, names))


@contextmanager
def spawned(arguments, **options):
    """A new program in a group of its own, as a shell would start it. It ends with the block."""
    options["env"] = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}  # or each compiles the source
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(list(map(str, arguments)), process_group=0, **pipes | options) as process:
        try:
            yield process
        finally:
            if process.poll() is None:
                os.killpg(process.pid, 9)


def patched(setup):
    """The command, in a process that runs this code first."""
    return [sys.executable, "-c", setup + _MAIN]


def pause(after):
    """Code that stops the command, though not its workers, when it has stored so many chunks."""
    return _PAUSE.format(after)


def started(*arguments, setup=""):
    return forked(SHORT_CHUNKS + setup + _MAIN, "run", *arguments)


def wait_for_pause(process):
    def stopped():
        assert process.poll() is None, process.communicate()
        return psutil.Process(process.pid).status() == psutil.STATUS_STOPPED

    wait_until(stopped)


@contextmanager
def paused(*arguments, after=3, setup=""):
    with started(*arguments, setup=setup + pause(after)) as process:
        wait_for_pause(process)
        yield process


def continued(process, status=0):
    with suppress(ProcessLookupError):  # it was killed meanwhile
        process.send_signal(signal.SIGCONT)
    return ended(process, status)


def ended(process, status=0):
    """Standard output and error."""
    output, errors = process.communicate(timeout=PATIENCE)
    assert process.returncode == status, errors
    assert "Traceback" not in errors, errors
    return output.strip(), errors


def completed(*arguments, status=0, setup=""):
    with started(*arguments, setup=setup) as process:
        return ended(process, status)


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def kept(suffix):
    (path,) = Path().rglob(f".*.{suffix}")
    return path


def killed(*arguments, **options):
    with paused(*arguments, **options) as process:
        process.kill()
        ended(process, -9)


def workers_of(process):
    return psutil.Process(process.pid).children(recursive=True)


def alive(worker):
    with suppress(psutil.NoSuchProcess):
        return worker.is_running() and worker.status() != psutil.STATUS_ZOMBIE
    return False


def resumed_cases(summary):
    found = re.search(r"resumed: ([\d,]+) were", summary)
    return int(found[1].replace(",", "")) if found else 0
