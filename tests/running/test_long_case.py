"""One long case is shared among workers, and a stop keeps its finished pieces."""

import os
import re
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from tests.support import SWEEP, invoke, loaded, write

from . import toy
from .clusters import Cluster
from .processes import (
    assert_same_bits,
    completed,
    continued,
    ended,
    kept,
    started,
    wait_for_pause,
    wait_until,
)

LONG = """
from corner_array._running import estimate, run
from tests.running import toy
run.solve_part, estimate.BRIEF_SECONDS, estimate.PIECE_SECONDS = toy.solve_part, 0, 1e-9
"""
PAUSE = """
import itertools, os, signal
from corner_array._runfile.checkpoint import Checkpoint
put, count = Checkpoint.put, itertools.count(1)
def put_and_pause(*arguments):
    answer = put(*arguments)
    if next(count) == 5:
        os.kill(os.getpid(), signal.SIGSTOP)
    return answer
Checkpoint.put = put_and_pause
"""
TINY = "from corner_array._running import dispatch; dispatch.DELIVERY_BYTES = 300"
NAMED = ("sweep.yaml", "-o", "run.h5")
ALL = list(range(12))


@pytest.fixture(autouse=True)
def sweep(in_own_folder):
    write(f"psi: 90\nd: 0.75\nb: 0.3\nsave: gain\nname: {Path.cwd()}\n")
    Path(toy.TRACE).mkdir()


def solved():
    """The pieces' numbers, since this was last asked."""
    numbers = [number for number, _ in toy.solved()]
    shutil.rmtree(toy.TRACE)
    Path(toy.TRACE).mkdir()
    return numbers


def stopped(*options, number=signal.SIGKILL, status=-9):
    """What the command says, if it is stopped when it has kept five pieces."""
    with started(*NAMED, *options, setup=LONG + PAUSE) as process:
        wait_for_pause(process)
        os.killpg(process.pid, number)
        said = continued(process, status)[1]
    solved()
    return said


def assert_as_unbroken(*options):
    completed("sweep.yaml", "-o", "alone.h5", "-j", 1, *options, setup=LONG)
    assert_same_bits(loaded("run.h5"), loaded("alone.h5"))
    assert not list(Path().glob(".*"))


def test_one_case_is_shared_among_all_workers():
    completed(*NAMED, "-j", 3, setup=LONG)
    assert len({process for _, process in toy.solved()}) == 3
    assert solved() == ALL
    assert_as_unbroken()


def test_chunks_that_need_the_same_pieces_solve_them_once():
    scan = "--set", "phi0={start: 0, stop: 60, num: 200}"
    completed(*NAMED, "-j", 2, *scan, setup=LONG + TINY)
    assert solved() == ALL
    assert_as_unbroken(*scan)


@pytest.mark.parametrize(
    ("before", "after", "number", "status"),
    [(2, 1, signal.SIGKILL, -9), (1, 2, signal.SIGTERM, 143), (2, 2, signal.SIGINT, 130)],
)
def test_stop_keeps_the_pieces_and_says_how_much(before, after, number, status):
    said = stopped("-j", before, number=number, status=status)
    if number != signal.SIGKILL:
        assert "Kept 50% of the work (0 of 1 case, and pieces of the rest)" in said
    assert "and 50% of the work" in completed(*NAMED, "-j", after, setup=LONG)[1]
    assert len(solved()) == 7
    assert_as_unbroken()


def test_stop_before_anything_is_kept_says_so():
    setup = LONG + "import os; run.solve_part = lambda _: os.kill(os.getpid(), 15)"
    assert "No part of the work was kept" in completed(*NAMED, "-j", 1, status=143, setup=setup)[1]


@pytest.mark.parametrize("jobs", [1, 2])
def test_damaged_pieces_are_solved_again(jobs):
    stopped("-j", 1)
    cut, flipped, replaced, other, _ = kept("pieces").iterdir()
    os.truncate(cut, 20)
    flipped.write_bytes(flipped.read_bytes()[:-30] + b"?" + flipped.read_bytes()[-29:])
    shutil.copy(other, replaced)
    completed(*NAMED, "-j", jobs, setup=LONG)
    assert len(solved()) == 10
    assert_as_unbroken()


def linked(folder):
    folder.symlink_to(folder.rename("elsewhere"))


@pytest.mark.parametrize(
    "change",
    [
        lambda folder: folder.chmod(0o770),
        lambda folder: folder.chmod(0o703),
        linked,
        lambda _: write(Path("sweep.yaml").read_text().replace("0.3", "0.31")),
    ],
    ids=["group may write", "all may write", "link", "another sweep"],
)
def test_pieces_that_cannot_be_trusted_are_not_loaded(change):
    stopped("-j", 1)
    assert kept("pieces").stat().st_mode & 0o077 == 0
    change(kept("pieces"))
    assert "resumed" not in completed(*NAMED, "-j", 1, setup=LONG)[1]
    assert solved() == ALL
    assert_as_unbroken()


@pytest.mark.parametrize(
    ("setup", "reason"),
    [
        ("import os; os.geteuid = lambda: 54321", "other users could write in it"),
        (
            "from corner_array._runfile import partial_file as p; p.free_bytes = lambda _: 100",
            "the results need the rest of the disk",
        ),
    ],
)
def test_run_goes_on_where_pieces_cannot_be_kept(setup, reason):
    assert completed(*NAMED, "-j", 2, setup=LONG + setup)[1].count(reason) == 1
    assert solved() == ALL
    assert_as_unbroken()


def test_pieces_of_a_run_that_is_given_up_are_named_for_removal():
    stopped("-j", 1)
    said = invoke("run", write(SWEEP, "new.yaml"), "-o", "new.h5").stderr
    subprocess.run(re.search("rm .*", said)[0], shell=True, check=True)
    assert not list(Path().glob(".*"))


def test_cluster_shares_one_case_and_outlives_the_worker_that_holds_it(tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("cluster")) as cluster:
        cluster.start_scheduler()
        with started(*NAMED, "--scheduler", cluster.address, setup=LONG + PAUSE) as process:
            wait_until(lambda: "the cluster has no workers" in process.said())
            holder = cluster.start_worker()  # a queue's workers come after the command
            wait_for_pause(process)
            holder.kill()
            others = [cluster.start_worker() for _ in range(2)]
            wait_until(lambda: all("Registered to" in other.said() for other in others))
            process.send_signal(signal.SIGCONT)
            ended(process)
        assert {p for _, p in toy.solved()} == {worker.pid for worker in (holder, *others)}
    assert len(solved()) <= len(ALL) + 3  # those in flight are lost with the worker
    assert_as_unbroken()
