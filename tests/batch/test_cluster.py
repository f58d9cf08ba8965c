"""A real dask.distributed cluster on 127.0.0.1, whose workers have folders of their own."""

import json
import socket
import subprocess
import sys
from contextlib import ExitStack, suppress
from pathlib import Path

import pytest

from tests.support import SWEEP, files, invoke, write

from .processes import (
    assert_as_unbroken,
    assert_only,
    completed,
    ended,
    long_sweep,
    resumed_cases,
    spawned,
    started,
    wait_for_chunks,
    wait_until,
)

LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
SILENT = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


class Cluster(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.folder = folder

    def start(self, program, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *LOCAL, *arguments]
        return self.enter_context(spawned(command, cwd=self.folder, **SILENT))

    def start_scheduler(self):
        self.scheduler = self.start("scheduler", "--port", 0, "--scheduler-file", "where.json")
        wait_until(lambda: self.address)

    def start_worker(self):
        options = ["--nthreads", 1, "--no-nanny", "--local-directory", self.folder]
        return self.start("worker", self.address, *options)

    @property
    def address(self):
        with suppress(FileNotFoundError, json.JSONDecodeError):
            return json.loads((self.folder / "where.json").read_text())["address"]


@pytest.fixture
def cluster(tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("cluster")) as cluster:
        cluster.start_scheduler()
        yield cluster


def test_cluster_gives_the_same_numbers_although_a_worker_is_killed(cluster):
    with started(long_sweep(), "-o", "run.h5", "--scheduler", cluster.address) as process:
        assert "no workers" in process.stderr.readline()
        doomed = cluster.start_worker()
        wait_for_chunks(process, 3)
        cluster.start_worker()
        doomed.kill()
        ended(process)
    assert_as_unbroken("run.h5")
    assert_only("sweep.yaml", "run.h5")


def test_lost_scheduler_exits_1_and_the_run_resumes_without_it(cluster):
    cluster.start_worker()
    with started(long_sweep(), "-o", "run.h5", "--scheduler", cluster.address) as process:
        wait_for_chunks(process, 3)
        cluster.scheduler.kill()
        assert "scheduler was lost" in ended(process, 1)[1]
    assert not Path("run.h5").exists()
    assert resumed_cases(completed("sweep.yaml", "-o", "run.h5")[1]) > 0
    assert_as_unbroken("run.h5")


def test_unreachable_scheduler_is_named_in_one_line():
    with socket.socket() as deaf:  # our own port, on which nothing listens
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        _, errors = completed(write(SWEEP), "--scheduler", address, status=1)
    assert errors.count("\n") == 1
    assert f"cannot reach the scheduler at {address}" in errors
    assert files() == ["sweep.yaml"]


def test_missing_extra_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = invoke("run", write(SWEEP), "--scheduler", "tcp://127.0.0.1:8786", status=2)
    assert 'pip install ".[cluster]"' in result.stderr
    assert files() == ["sweep.yaml"]
