"""Runs on a real dask.distributed cluster."""

import signal
import socket
import sys
from pathlib import Path

import pytest
import xarray as xr

from corner_array._running import address
from tests.support import SWEEP, files, invoke, loaded, run_file, write

from .clusters import Cluster, relay
from .processes import (
    assert_as_unbroken,
    assert_only,
    completed,
    continued,
    ended,
    long_sweep,
    pause,
    paused,
    resumed_cases,
    started,
    wait_for_pause,
    wait_until,
)

IMPATIENT = "from corner_array._running import cluster; cluster.SILENT_SECONDS = 2\n"
WIDE = SWEEP.replace("[0, 10, 20]", "{start: 0, stop: 60, num: 300}")
"""One chunk of 1.4 MB."""


@pytest.fixture
def cluster(tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("cluster")) as cluster:
        cluster.start_scheduler()
        yield cluster


def test_cluster_gives_the_same_numbers_although_a_worker_is_killed(cluster):
    arguments = long_sweep(), "-o", "run.h5", "--scheduler", cluster.address
    with started(*arguments, setup=pause(3)) as process:
        wait_until(lambda: "no workers" in process.said())
        doomed = cluster.start_worker()
        wait_for_pause(process)
        cluster.start_worker()
        doomed.kill()
        continued(process)
    assert_as_unbroken("run.h5")
    assert_only("sweep.yaml", "run.h5")


def test_lost_scheduler_exits_1_and_the_run_resumes_without_it(cluster):
    cluster.start_worker()
    with paused(long_sweep(), "-o", "run.h5", "--scheduler", cluster.address) as process:
        cluster.scheduler.kill()
        assert "scheduler was lost" in continued(process, 1)[1]
    assert not Path("run.h5").exists()
    assert resumed_cases(completed("sweep.yaml", "-o", "run.h5")[1]) > 0
    assert_as_unbroken("run.h5")


def test_unreachable_scheduler_is_named_in_one_line():
    with socket.socket() as deaf:  # our own port, on which nothing listens
        deaf.bind(("127.0.0.1", 0))
        where = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        _, errors = completed(write(SWEEP), "--scheduler", where, status=1, setup=IMPATIENT)
    assert errors.count("\n") == 1
    assert f"cannot reach the scheduler at {where}" in errors
    assert files() == ["sweep.yaml"]


def test_missing_extra_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = invoke("run", write(SWEEP), "--scheduler", "tcp://127.0.0.1:8786", status=2)
    assert 'pip install ".[cluster]"' in result.stderr
    assert files() == ["sweep.yaml"]


def test_slow_link_is_only_slow(cluster):
    cluster.start_worker()
    setup = IMPATIENT + "chunks.MOST_ANGLES = 300"
    with relay(cluster.address, bytes_a_second=350_000) as slow:  # twice the patience
        completed(write(WIDE), "-o", "far.h5", "--scheduler", slow.address, setup=setup)
    xr.testing.assert_equal(loaded("far.h5"), loaded(run_file(WIDE)))
    assert 1.3e6 < slow.carried < 2e6


def test_frozen_scheduler_is_given_up_in_a_run_and_before_one(cluster):
    arguments = write(SWEEP), "--scheduler", cluster.address
    with started(*arguments, setup=IMPATIENT) as process:
        wait_until(lambda: len(files()) == 3)
        cluster.scheduler.send_signal(signal.SIGSTOP)
        assert "has not answered for 2 seconds" in ended(process, 1)[1]
    assert "cannot reach" in completed(*arguments, status=1, setup=IMPATIENT)[1]


_FAULTS = """
import os, time
from corner_array._running import chunks, remote
from corner_array._numerics import progress
solve, remote.REPORT_SECONDS = chunks.solve_part, 0
def faulty(part):
    match part.name:
        case "greedy": raise MemoryError
        case "unlucky": raise OSError("no such luck")
        case "bare": raise ModuleNotFoundError("No module named 'scipy'")
        case "deadly": os._exit(1)
    progress.report(0.5)
    time.sleep(1.2)
    return solve(part)
chunks.solve_part = faulty
"""


def test_what_happens_on_a_worker_is_told_truly(tmp_path_factory):
    setup = "from corner_array._running import meter; meter.FIRST_LINE_SECONDS = 0.1"
    strict = "import dask; dask.config.set({'distributed.scheduler.allowed-failures': 1})"
    causes = {
        "slow": "50% of 3 cases",
        "greedy": "a worker of the cluster ran out of memory",
        "unlucky": "the cluster failed (OSError: no such luck)",
        "bare": "a worker cannot load this corner-solve (ModuleNotFoundError",
        "deadly": "killed 2 workers in turn, usually for lack of memory",
    }
    with Cluster(tmp_path_factory.mktemp("cluster")) as cluster:
        cluster.start_scheduler(strict)
        for _ in range(2):
            cluster.start_worker(_FAULTS)
        other = "from corner_array._running import remote; remote.program_digest = lambda: 'other'"
        _, errors = completed(write(SWEEP), "--scheduler", cluster.file, status=1, setup=other)
        assert "a worker has another version of corner-solve" in errors
        for name, cause in causes.items():
            arguments = write(SWEEP, f"{name}.yaml"), "--scheduler-file", cluster.file
            _, errors = completed(*arguments, status=int(name != "slow"), setup=setup)
            assert cause in errors
            assert "version" not in errors


def test_another_version_of_dask_is_named_as_the_cause(tmp_path_factory):
    older = """
import os, distributed
distributed.Scheduler.versions = lambda self, **_: {"packages": {"dask": "2024.1.0"}}
distributed.Scheduler.update_graph = lambda self, **_: os._exit(1)
"""
    with Cluster(tmp_path_factory.mktemp("cluster")) as cluster:
        cluster.start_scheduler(older)
        _, errors = completed(write(SWEEP), "--scheduler", cluster.file, status=1)
    assert "corner-solve: the scheduler has dask version 2024.1.0 and this command has" in errors


@pytest.mark.parametrize(
    ("scheduler", "problem"),
    [
        ("tcp://127.0.0.1:abc", "is not a host and a port"),
        ("tcp://127.0.0.1:70000", "is not a host and a port"),
        ("tcp://127.0.0.1", "is not a host and a port"),
        ("", "is not a host and a port"),
        ("http://127.0.0.1:8787", 'dask has no protocol "http"'),
        ("absent.json", "absent.json: cannot be read"),
        (".", "cannot be read"),
        ("sweep.yaml", "sweep.yaml: is not a scheduler file"),
        ("wrong.json", 'wrong.json: "127.0.0.1:" is not a host and a port'),
    ],
)
def test_bad_scheduler_is_refused_before_anything_is_tried(scheduler, problem, monkeypatch):
    monkeypatch.setattr(address, "FILE_SECONDS", 0)
    write('{"address": "127.0.0.1:"}', "wrong.json")
    assert problem in invoke("run", write(SWEEP), "--scheduler", scheduler, status=2).stderr
    assert files() == ["sweep.yaml", "wrong.json"]


def test_scheduler_file_may_come_late(monkeypatch):
    contents = iter(["", '{"address": "tcp://127', '{"address": "tcp://127.0.0.1:8786"}'])
    monkeypatch.setattr(address.time, "sleep", lambda _: write(next(contents), "late.json"))
    assert address.scheduler_address("late.json") == "tcp://127.0.0.1:8786"
