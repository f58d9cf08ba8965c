"""Disks that lack locks, hard links or a size, and what stopped runs leave on them."""

import errno
import fcntl
import os
import pickle
import re
import shutil
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path

import h5py
import pytest
import xarray as xr

import corner_array
from corner_array._runfile import claim
from corner_array._runfile.destination import byte_size
from corner_array._running import run
from tests.support import SWEEP, files, invoke, loaded, run_file, write

from .processes import (
    SHORT_CHUNKS,
    assert_as_unbroken,
    assert_only,
    completed,
    kept,
    killed,
    long_sweep,
    patched,
    pause,
    paused,
    resumed_cases,
    spawned,
    wait_for_pause,
)

NAMED = ("sweep.yaml", "-o", "run.h5")
NO_LOCKS = """
import errno, fcntl, os
def refuse(*_):
    raise OSError(errno.ENOLCK, os.strerror(errno.ENOLCK))
fcntl.lockf = os.lockf = refuse
"""


def failing(code):
    def fail(*_, **__):
        raise OSError(code, os.strerror(code))

    return fail


@pytest.fixture
def no_locks(monkeypatch):
    monkeypatch.setattr(fcntl, "lockf", failing(errno.ENOLCK))
    monkeypatch.setattr(claim, "TOUCH_SECONDS", 0.05)


@pytest.mark.parametrize("code", [errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP])
def test_run_needs_no_locks_links_syncs_or_size(code, monkeypatch):
    for module, name in ((fcntl, "lockf"), (os, "link"), (os, "statvfs")):
        monkeypatch.setattr(module, name, failing(code))
    monkeypatch.setattr(os, "fsync", failing(errno.EINVAL))
    paths = [invoke("run", write(SWEEP)).stdout.strip() for _ in range(2)]
    assert_only("sweep.yaml", run_file(), *paths)
    xr.testing.assert_equal(loaded(paths[1]), loaded("run.h5"))


def test_disk_of_size_0_is_not_full_but_one_with_0_free_is(monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: (1 << 30, 1 << 30, 0))
    assert "0 bytes free" in invoke("run", write(SWEEP), status=2).stderr
    monkeypatch.setattr(shutil, "disk_usage", lambda _: (0, 0, 0))
    assert loaded(run_file()).sizes["phi0"] == 3


@pytest.mark.parametrize(("code", "blamed"), [(errno.ENOSPC, True), (errno.EIO, False)])
def test_only_a_full_disk_is_blamed_on_space(code, blamed, monkeypatch):
    monkeypatch.setattr(os, "fsync", failing(code))
    errors = invoke("run", write(SWEEP), status=1).stderr
    assert os.strerror(code) in errors
    assert ("free space" in errors) == blamed


@pytest.mark.parametrize("options", [[], ["--force"]])
def test_folder_is_synced_once_the_file_has_its_name(options, monkeypatch):
    synced = []

    def note(descriptor):
        if stat.S_ISDIR((facts := os.fstat(descriptor)).st_mode):
            synced.append((facts.st_ino, Path("new/run.h5").exists()))

    monkeypatch.setattr(os, "fsync", note)
    run_file(SWEEP, "new/run.h5", *options)
    assert synced == [(Path().stat().st_ino, False), (Path("new").stat().st_ino, True)]


def test_without_locks_a_second_writer_is_refused_and_a_killed_run_resumes():
    long_sweep()
    with spawned([*patched(SHORT_CHUNKS + NO_LOCKS + pause(3)), "run", *NAMED]) as first:
        wait_for_pause(first)
        assert "in use" in completed(*NAMED, "--set", "b=0.4", status=1, setup=NO_LOCKS)[1]
        assert "in use" in invoke("run", *NAMED, status=1).stderr  # a machine that has locks
        first.kill()
        os.waitid(os.P_PID, first.pid, os.WEXITED | os.WNOWAIT)  # and it is not reaped
        _, summary = completed(*NAMED, setup=NO_LOCKS)
    assert resumed_cases(summary) > 0
    assert "waiting" not in summary
    assert_as_unbroken("run.h5")
    assert_only("sweep.yaml", "run.h5")


@pytest.mark.usefixtures("no_locks")
def test_lease_of_another_machine_holds_while_it_is_touched(monkeypatch):
    monkeypatch.setattr(claim, "_machine", lambda: "there")
    with closing(claim.Claim(Path(".x.journal"))) as first:
        monkeypatch.setattr(claim, "_machine", lambda: "here")
        assert claim.is_claimed(Path(".x.journal"))
        with pytest.raises(claim.BusyError):
            claim.Claim(Path(".x.journal"))
        first._lease._closed.set()  # the machine freezes
        monkeypatch.setattr(claim, "LEASE_SECONDS", 0.2)
        with closing(claim.Claim(Path(".x.journal"))) as second:
            assert (first.holds(), second.holds()) == (False, True)


@pytest.mark.usefixtures("no_locks")
def test_one_of_many_rivals_gets_the_lease(monkeypatch):
    def compete(_):
        with suppress(claim.BusyError):
            return claim.Claim(Path(".x.journal"))

    monkeypatch.setattr(claim, "_machine", lambda: os.urandom(6).hex())
    with ThreadPoolExecutor(8) as threads:
        (winner,) = filter(None, threads.map(compete, range(8)))
    assert winner.holds()
    winner.close()
    assert files() == [".x.journal"]


@pytest.mark.parametrize("height", [0.3, 0.4])
def test_lock_that_is_granted_twice_damages_no_run(height, monkeypatch):
    """As with NFS's nolock or Lustre's localflock. Within one process, lockf behaves so."""
    solve = run.solve_part

    def meanwhile(part):
        monkeypatch.setattr(run, "solve_part", solve)
        run_file(SWEEP, "run.h5", "--set", f"b={height}")
        meanwhile.written = Path("run.h5").read_bytes()
        return solve(part)

    monkeypatch.setattr(run, "solve_part", meanwhile)
    assert "taken over" in invoke("run", write(SWEEP), "-o", "run.h5", "--force", status=1).stderr
    assert Path("run.h5").read_bytes() == meanwhile.written
    assert_only("sweep.yaml", "run.h5")


def test_next_run_tells_what_a_stopped_one_left_but_not_of_a_live_one():
    with paused(long_sweep(), "-j", 1):
        assert "unfinished" not in invoke("run", write(SWEEP, "new.yaml"), "--dry-run").stderr
    size = byte_size(kept("partial").stat().st_blocks * 512)
    assert "unfinished" not in invoke("run", "sweep.yaml", "--dry-run").stderr  # it would resume
    result = invoke("run", write(SWEEP), "--quiet")
    assert f"runs: 1 stopped run left {size} of unfinished work" in result.stderr
    subprocess.run(re.search("rm .*", result.stderr)[0], shell=True, check=True)
    assert_only("sweep.yaml", "new.yaml", result.stdout.strip())


def test_work_left_for_another_output_is_told_unless_quiet():
    killed(long_sweep(), "-o", "other.h5", after=1)
    assert "/.other.h5-" in invoke("run", write(SWEEP), "-o", "one.h5").stderr
    assert invoke("run", "sweep.yaml", "-o", "two.h5", "--quiet").stderr == ""


def test_run_that_another_program_has_open_for_writing_is_read():
    before = loaded(run_file())
    holder = "import h5py; file = h5py.File('run.h5', 'r+'); print(flush=True); input()"
    with spawned([sys.executable, "-c", holder], stdin=subprocess.PIPE) as writer:
        writer.stdout.readline()
        with pytest.raises(BlockingIOError):
            h5py.File("run.h5")
        assert "gain" in invoke("show", "run.h5").stdout
        with corner_array.load("run.h5") as lazy:
            copies = [lazy.copy(deep=True), pickle.loads(pickle.dumps(lazy))]
        for copy in (lazy, *copies):
            xr.testing.assert_identical(copy, before)
        unclosed = "import corner_array; run = corner_array.load('run.h5'); run.gain.load()"
        with spawned([sys.executable, "-c", unclosed]) as reader:
            assert reader.wait() == 0
        os.truncate("run.h5", 5000)
        assert "has it open for writing" in invoke("show", "run.h5", status=2).stderr


def test_run_on_a_disk_without_locks_is_read_and_a_damaged_one_is_not(monkeypatch):
    before, opener = loaded(run_file()), h5py.h5f.open

    def open_without_locks(name, flags, fapl):
        if fapl.get_driver() != h5py.h5fd.fileobj_driver:
            raise OSError(errno.ENOLCK, "unable to lock file")
        return opener(name, flags, fapl)

    monkeypatch.setattr(h5py.h5f, "open", open_without_locks)
    xr.testing.assert_identical(loaded("run.h5"), before)
    os.truncate("run.h5", 5000)
    assert "truncated or damaged" in invoke("show", "run.h5", status=2).stderr


def test_run_may_have_the_length_of_a_face_in_place_of_the_period():
    with h5py.File(run_file(), "r+") as file:
        file.move("d", "a")
    assert loaded("run.h5").gain.dims == ("psi", "a", "b", "phi0")


@pytest.mark.parametrize("name", ["x" * 300 + ".h5", "new/" + "x" * 300 + "/run.h5"])
def test_name_that_is_too_long_is_refused_before_any_work(name, monkeypatch):
    monkeypatch.setattr(Path, "exists", os.path.exists)  # as from Python 3.14
    assert "too long" in invoke("run", write(SWEEP), "-o", name, status=2).stderr
    assert files() == ["sweep.yaml"]
