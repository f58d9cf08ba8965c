"""Closed streams and low limits, as daemons and batch systems hand them down."""

import os
from pathlib import Path

import pytest

from tests.support import SWEEP, loaded, write

from .processes import (
    COMMAND,
    SHORT_CHUNKS,
    assert_as_unbroken,
    assert_only,
    completed,
    continued,
    ended,
    long_sweep,
    patched,
    pause,
    paused,
    spawned,
    wait_for_pause,
    workers_of,
)


def in_shell(arguments, status=0):
    with spawned(["sh", "-c", f'exec "$@" {arguments}', "sh", *COMMAND]) as process:
        return ended(process, status)


@pytest.mark.parametrize(
    "streams",
    [
        ">&-",
        "2>&-",
        pytest.param(
            "2>/dev/full", marks=pytest.mark.skipif(not Path("/dev/full").exists(), reason="none")
        ),
    ],
)
def test_run_needs_no_stream_to_write_to(streams):
    in_shell(f"run {write(SWEEP)} -o run.h5 {streams}")
    assert loaded("run.h5").sizes["phi0"] == 3


def test_closed_input_is_named_when_the_sweep_should_come_from_it():
    assert "standard input is closed" in in_shell("run - <&-", status=2)[1]


def test_message_for_a_closed_stream_goes_to_no_other():
    assert in_shell("run --wrong 2>&-", status=2) == ("", "")


def test_no_message_lands_in_a_file_that_got_a_closed_streams_number():
    command = [*patched(SHORT_CHUNKS + pause(2)), "run", long_sweep(), "-j", 2]
    with spawned(command, preexec_fn=lambda: os.closerange(0, 3)) as process:
        wait_for_pause(process)
        process.terminate()
        continued(process, 143)
    assert not any(b"Interrupted" in path.read_bytes() for path in Path("runs").iterdir())


def open_files(soft, hard):
    return f"import resource; resource.setrlimit(resource.RLIMIT_NOFILE, ({soft}, {hard}))"


def test_hard_limit_on_open_files_means_fewer_workers_and_is_named():
    _, errors = completed(long_sweep(), "-o", "run.h5", "-j", 12, setup=open_files(40, 40))
    assert "of 12 workers: the limit on open files (ulimit -n)" in errors
    assert_as_unbroken("run.h5")
    assert_only("sweep.yaml", "run.h5")


def test_soft_limit_on_open_files_is_raised():
    with paused(long_sweep(), "-j", 8, setup=open_files(24, 200)) as process:
        assert len(workers_of(process)) >= 8
