"""Whatever stops a run, the same command finishes it, with the numbers of an unbroken one."""

import os
import random
import resource
import shutil
import signal
import time
from pathlib import Path

import pytest

from tests.support import ROOT, files, loaded

from .processes import (
    CASES,
    alive,
    assert_as_unbroken,
    assert_only,
    chunks_done,
    completed,
    ended,
    kept,
    killed,
    long_sweep,
    resumed_cases,
    started,
    wait_for_chunks,
    wait_until,
    workers_of,
)

NAMED = ("sweep.yaml", "-o", "run.h5")


@pytest.fixture(autouse=True)
def sweep(in_own_folder):
    long_sweep()


@pytest.mark.parametrize("arguments", [NAMED, NAMED[:1]])
def test_kills_at_random_moments_end_in_the_unbroken_run(arguments):
    chance, kills = random.Random(len(arguments)), 0
    while not (whole := list(Path().rglob("*.h5"))):
        with started(*arguments, "-j", chance.choice([1, 2])) as process:
            # Now during start-up and recovery, now soon after some more work is done.
            wanted = chunks_done() + chance.choice([0, 1, 3, 5])
            wait_until(lambda n=wanted: chunks_done() >= n or process.poll() is not None)
            time.sleep(chance.uniform(0, 0.1 if chunks_done() else 0.6))
            process.kill()
            process.communicate()
            assert process.returncode in (0, -9)
            kills += process.returncode == -9
    assert kills >= 2
    assert len(whole) == 1
    assert_as_unbroken(whole[0])
    if process.returncode == 0:
        assert_only("sweep.yaml", whole[0])


@pytest.mark.parametrize(
    ("number", "status", "send"),
    [
        (signal.SIGKILL, -9, os.kill),
        (signal.SIGTERM, 143, os.kill),
        (signal.SIGINT, 130, os.killpg),  # Ctrl-C goes to the whole group
    ],
)
def test_signal_ends_every_worker_and_the_run_resumes(number, status, send):
    with started(*NAMED, "-j", 2) as process:
        wait_for_chunks(process, 3)
        workers = workers_of(process)
        send(process.pid, number)
        output, _ = ended(process, status)
    assert len(workers) >= 2
    wait_until(lambda: not any(map(alive, workers)))
    assert output == ""
    assert not Path("run.h5").exists()
    assert 0 < resumed_cases(completed(*NAMED)[1]) < CASES
    assert_as_unbroken("run.h5")
    assert_only("sweep.yaml", "run.h5")


def test_dead_worker_stops_the_run_and_it_resumes():
    with started(*NAMED, "-j", 2) as process:
        wait_for_chunks(process, 2)
        workers = workers_of(process)
        workers[-1].kill()
        assert "worker process died" in ended(process, 1)[1]
    wait_until(lambda: not any(map(alive, workers)))
    assert resumed_cases(completed(*NAMED)[1]) > 0
    assert_as_unbroken("run.h5")


def test_full_disk_keeps_the_finished_work():
    def limit():  # the last dataset starts at 40 of the 41 bytes a case, after HDF5's own
        resource.setrlimit(resource.RLIMIT_FSIZE, (41 * CASES, 41 * CASES))

    _, errors = completed(*NAMED, status=1, preexec_fn=limit)
    assert "cannot be written" in errors
    assert not Path("run.h5").exists()
    assert resumed_cases(completed(*NAMED)[1]) > 0
    assert_as_unbroken("run.h5")
    assert_only("sweep.yaml", "run.h5")


@pytest.mark.parametrize("suffix", ["partial", "journal"])
@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data[: len(data) // 2 + 1],
        lambda data: bytes(b ^ (i % 997 == 40) for i, b in enumerate(data)),
    ],
    ids=["cut", "flipped"],
)
def test_damaged_work_is_redone(suffix, damage):
    killed(*NAMED)
    kept(suffix).write_bytes(damage(kept(suffix).read_bytes()))
    completed(*NAMED)
    assert_as_unbroken("run.h5")
    assert_only("sweep.yaml", "run.h5")


def test_work_of_another_sweep_is_not_mixed_in():
    killed(*NAMED, "--set", "b=0.31")
    assert resumed_cases(completed(*NAMED)[1]) == 0
    assert_as_unbroken("run.h5")
    assert_only("sweep.yaml", "run.h5")


def test_work_of_another_version_is_not_mixed_in():
    shutil.copytree(ROOT / "corner_array", "corner_array")  # python -m takes the nearest
    with Path("corner_array/_version.py").open("a") as version:
        version.write('__version__ = "0.0.1"\n')
    killed(*NAMED)
    shutil.rmtree("corner_array")
    assert resumed_cases(completed(*NAMED)[1]) == 0
    assert_as_unbroken("run.h5")


def test_new_comment_in_the_sweep_does_not_lose_the_work():
    killed(*NAMED)
    with Path("sweep.yaml").open("a") as text:
        text.write("# " + "a long remark " * 500)
    assert resumed_cases(completed(*NAMED)[1]) > 0
    assert_as_unbroken("run.h5")
    assert "a long remark" in loaded("run.h5").attrs["sweep"]


def test_kill_just_after_the_file_got_its_name_harms_nothing():
    killed(*NAMED)
    journal, partial = kept("journal"), kept("partial")
    records = journal.read_bytes()
    completed(*NAMED)
    journal.write_bytes(records)
    partial.hardlink_to("run.h5")
    assert len(files()) == 4
    assert "exists" in completed(*NAMED, status=2)[1]
    assert_as_unbroken("run.h5")
    assert_only("sweep.yaml", "run.h5")
