"""Whatever stops a run, the same command finishes it, with the numbers of an unbroken one."""

import os
import random
import shutil
import signal
from pathlib import Path

import h5py
import pytest

from tests.support import ROOT, files, loaded

from .processes import (
    ANGLES,
    CASES,
    SHORT_CHUNKS,
    alive,
    assert_as_unbroken,
    assert_only,
    completed,
    continued,
    kept,
    killed,
    long_sweep,
    patched,
    pause,
    paused,
    resumed_cases,
    spawned,
    started,
    wait_for_pause,
    wait_until,
    workers_of,
)

NAMED = ("sweep.yaml", "-o", "run.h5")


@pytest.fixture(autouse=True)
def sweep(in_own_folder):
    long_sweep()


_TORN_WRITE = """
import itertools, os, signal
write, writes = os.pwrite, itertools.count()
def write_or_die(descriptor, data, offset):
    if next(writes) == {}:
        write(descriptor, data[: len(data) // 2], offset)
        os.kill(os.getpid(), signal.SIGKILL)
    return write(descriptor, data, offset)
os.pwrite = write_or_die
"""


@pytest.mark.parametrize("arguments", [NAMED, NAMED[:1]])
def test_kills_in_the_middle_of_random_writes_end_in_the_unbroken_run(arguments):
    chance, kills = random.Random(len(arguments)), 0
    while not (whole := list(Path().rglob("*.h5"))):
        setup = _TORN_WRITE.format(chance.randint(0, 40 * kills))
        with started(*arguments, "-j", chance.choice([1, 2]), setup=setup) as process:
            process.communicate()
            assert process.returncode in (0, -9)
            kills += process.returncode == -9
    assert kills >= 3
    assert len(whole) == 1
    assert_as_unbroken(whole[0])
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
    with paused(*NAMED, "-j", 2) as process:
        workers = workers_of(process)
        send(process.pid, number)
        output, _ = continued(process, status)
    assert len(workers) >= 2
    wait_until(lambda: not any(map(alive, workers)))
    assert output == ""
    assert not Path("run.h5").exists()
    assert resumed_cases(completed(*NAMED)[1]) == 3 * ANGLES
    assert_as_unbroken("run.h5")
    assert_only("sweep.yaml", "run.h5")


def test_dead_worker_stops_the_run_and_it_resumes():
    with paused(*NAMED, "-j", 2) as process:
        workers = workers_of(process)
        workers[-1].kill()
        wait_until(lambda: not alive(workers[-1]))
        assert "worker process died" in continued(process, 1)[1]
    wait_until(lambda: not any(map(alive, workers)))
    assert resumed_cases(completed(*NAMED)[1]) > 0
    assert_as_unbroken("run.h5")


def test_full_disk_keeps_the_finished_work():
    completed(*NAMED)
    with h5py.File("run.h5") as file:
        room = file["status"].id.get_offset() + CASES // 2  # half of the last dataset
    Path("run.h5").unlink()
    limit = f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({room}, {room}))"
    _, errors = completed(*NAMED, "-j", 1, status=1, setup=limit)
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
    assert resumed_cases(completed(*NAMED)[1]) < 3 * ANGLES
    assert_as_unbroken("run.h5")
    assert_only("sweep.yaml", "run.h5")


def test_work_of_another_sweep_is_not_mixed_in():
    killed(*NAMED, "--set", "b=0.31")
    assert resumed_cases(completed(*NAMED)[1]) == 0
    assert_as_unbroken("run.h5")
    assert_only("sweep.yaml", "run.h5")


def test_work_of_another_version_is_not_mixed_in():
    shutil.copytree(ROOT / "corner_array", "corner_array")  # python -c takes the nearest
    with Path("corner_array/_version.py").open("a") as version:
        version.write('__version__ = "0.0.1"\n')
    with spawned([*patched(SHORT_CHUNKS + pause(3)), "run", *NAMED]) as process:
        wait_for_pause(process)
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
