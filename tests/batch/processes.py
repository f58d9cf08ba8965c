"""The real command as a child process, and a sweep that lasts long enough to interrupt."""

import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import psutil
import xarray as xr

import corner_array
from tests.support import files, loaded, write

COMMAND = [sys.executable, "-m", "corner_array"]
PATIENCE = 120
"""Seconds after which a wait is taken for a hang."""

LONG = {
    "psi": {"start": 80, "stop": 89, "step": 1},
    "d": {"start": 0.7, "stop": 0.8, "num": 21},
    "b": 0.3,
    "phi0": {"start": 0, "stop": 90, "step": 0.5},
    "save": ["scan_pattern", "impedance"],
}
CASES = 10 * 21 * 181


def long_sweep(**changes):
    return write("".join(f"{key}: {value}\n" for key, value in (LONG | changes).items()))


@cache
def unbroken():
    return corner_array.solve(**LONG)


def assert_as_unbroken(path):
    """To the last bit."""
    xr.testing.assert_equal(loaded(path), unbroken())


def assert_only(*names):
    """No work is left behind."""
    assert files() == sorted(map(str, names))


@contextmanager
def spawned(arguments, **options):
    """A process in a group of its own, as a shell would start it. It ends with the block."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(list(map(str, arguments)), process_group=0, **pipes | options) as process:
        try:
            yield process
        finally:
            if process.poll() is None:
                os.killpg(process.pid, 9)


def patched(setup):
    """The command, in a process that runs this code first."""
    return [sys.executable, "-c", f"{setup}\nfrom corner_array._cli import main\nmain()"]


def started(*arguments, command=COMMAND, **options):
    return spawned([*command, "run", *arguments], **options)


def ended(process, status=0):
    """Standard output and error."""
    output, errors = process.communicate(timeout=PATIENCE)
    assert process.returncode == status, errors
    assert "Traceback" not in errors, errors
    return output.strip(), errors


def completed(*arguments, status=0, **options):
    with started(*arguments, **options) as process:
        return ended(process, status)


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


def kept(suffix):
    (path,) = Path().rglob(f".*.{suffix}")
    return path


def chunks_done():
    """A journal is a 32-byte identity and 12 bytes a chunk."""
    with suppress(ValueError, FileNotFoundError):
        return max(0, (kept("journal").stat().st_size - 32) // 12)
    return 0


def wait_for_chunks(process, count):
    wait_until(lambda: chunks_done() >= count or process.poll() is not None)
    assert process.poll() is None, process.communicate()


def killed(*arguments, after=3):
    with started(*arguments) as process:
        wait_for_chunks(process, after)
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
