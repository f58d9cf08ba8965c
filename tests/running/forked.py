"""Child processes that start at once, as forks of a server that has imported the libraries."""

import multiprocessing
import os
import signal
import sys
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

_SERVER = multiprocessing.get_context("forkserver")
_SERVER.set_forkserver_preload(
    [
        "pytest",  # a child loads the main script again
        "corner_array._cli.run_command",
        "corner_array._cli.show_command",
        "distributed.cli.dask_scheduler",
        "distributed.cli.dask_worker",
    ]
)


def _child(code, arguments, logs):
    os.setpgid(0, 0)
    for number in (1, 2):
        os.dup2(os.open(logs / str(number), os.O_WRONLY | os.O_APPEND), number)
    sys.argv[1:] = arguments
    exec(code, {})


class Forked:
    """`python -c code arguments`, with the part of Popen's interface that the tests use."""

    def __init__(self, code, arguments, logs):
        self._logs = logs
        for name in "12":
            (logs / name).touch()
        self._process = _SERVER.Process(target=_child, args=(code, arguments, logs))
        self._process.start()
        self.pid, self.kill = self._process.pid, self._process.kill

    def poll(self):
        return self._process.exitcode

    returncode = property(poll)

    def send_signal(self, number):
        os.kill(self.pid, number)

    def said(self):
        """Standard error, so far."""
        return (self._logs / "2").read_text()

    def communicate(self, timeout=None):
        self._process.join(timeout)
        return (self._logs / "1").read_text(), self.said()


@contextmanager
def forked(code, *arguments):
    """In a group of its own, as a shell would start it. It ends with the block."""
    with TemporaryDirectory() as logs:
        process = Forked(code, list(map(str, arguments)), Path(logs))
        try:
            yield process
        finally:
            if process.poll() is None:
                with suppress(ProcessLookupError):  # it has no group yet
                    os.killpg(process.pid, signal.SIGKILL)
                process.kill()
            process.communicate()
