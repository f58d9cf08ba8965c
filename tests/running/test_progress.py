"""What a long command says while it works."""

import os
import pty
import re
import signal
import termios
from contextlib import contextmanager
from types import SimpleNamespace

import numpy as np
import pytest

from corner_array._input.sweep.reader import read_keywords
from corner_array._numerics import progress
from corner_array._running import meter, run, workers
from corner_array._running.chunks import solve_part
from corner_array._solver.periodic import coupling
from tests.support import SWEEP, invoke, write

from .processes import SHORT_CHUNKS, long_sweep, patched, pause, spawned, wait_for_pause

ONE_CASE = "psi: 90\nd: 0.75\nb: 0.3\n"


@pytest.fixture
def slow_clock(monkeypatch):
    """Each look at the clock takes 6 s."""
    times = iter(range(0, 1 << 30, 6))
    monkeypatch.setattr(meter, "time", SimpleNamespace(monotonic=lambda: next(times)))


def solve_in_steps(part):
    for share in (0.25, 0.5, 0.4, 0.75):
        progress.report(share)
    return solve_part(part)


@pytest.mark.usefixtures("slow_clock")
@pytest.mark.parametrize("count", [1, 2])
def test_long_case_tells_a_log_how_far_it_is(count, monkeypatch):
    pool = workers.pool
    monkeypatch.setattr(workers, "pool", lambda _: pool(count))
    monkeypatch.setattr(workers, "REPORT_SECONDS", 0)
    monkeypatch.setattr(run, "solve_part", solve_in_steps)
    lines = invoke("run", write(ONE_CASE)).stderr.splitlines()
    assert lines[:2] == [
        "50% of 1 case after 12 s; about 12 s to go",
        "75% of 1 case after 24 s; about 12 s to go",
    ]
    assert lines[2].startswith("1 case in")
    assert invoke("run", "sweep.yaml", "--quiet").stderr == ""


def test_time_left_follows_a_stage_that_is_slower_than_expected(monkeypatch, capsys):
    clock = SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    monkeypatch.setattr(meter, "time", clock)
    with meter.progress_bar(1, 0, "case", shown=True) as advance:
        for amount in [0.18] * 5 + [0.001] * 40:
            clock.now += 1
            advance(amount)
    assert "93% of 1 case after 40 s; about 65 s to go" in capsys.readouterr().err


def test_bar_moves_all_through_a_deep_periodic_groove(monkeypatch):
    monkeypatch.setattr(coupling, "BLOCK_BYTES", 1 << 20)
    shares = []
    with progress.listening(shares.append):
        solve_part(read_keywords({"psi": 90, "d": 0.75, "b": 0.3, "fence": 7, "phi0": 9}, "test"))
    assert np.diff(np.unique([0, *shares, 1])).max() < 0.4


def test_short_run_has_no_line_of_progress():
    assert "%" not in invoke("run", write(SWEEP)).stderr


@pytest.mark.usefixtures("slow_clock")
def test_lines_of_a_night_fill_about_a_page(capsys):
    with meter.progress_bar(4800, 0, "screen", shown=True) as advance:
        for _ in range(4800):  # eight hours
            advance(1)
    lines = capsys.readouterr().err.splitlines()
    assert lines[0].startswith("0% of 4,800 screens after 12 s")
    assert 48 < len(lines) < 60


@contextmanager
def on_terminal(command):
    """The process, and a function that reads its terminal up to a pattern, or to the end."""
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 80))

    def read(pattern):
        text = b""
        while not re.search(pattern, text):
            try:
                more = os.read(ours, 4096)
            except OSError:
                more = b""
            if not more:
                break
            text += more
        return text.decode(errors="replace")

    with spawned(command, stderr=theirs) as process:
        os.close(theirs)
        yield process, read
    os.close(ours)


_STEPS = """
import time
from corner_array._running import run
from corner_array._numerics import progress
solve = run.solve_part
def stepwise(part):
    for share in (0.3, 0.6):
        time.sleep(0.11)
        progress.report(share)
    return solve(part)
run.solve_part = stepwise
"""


def test_bar_moves_within_one_case():
    with on_terminal([*patched(_STEPS), "run", write(ONE_CASE)]) as (process, read):
        screen = read(b"1 case in")
        assert process.wait() == 0
    assert re.search(r" 30%\|.* 0/1 case .* 60%\|", screen)


def test_ctrl_c_leaks_no_semaphore_under_forkserver():
    setup = "import multiprocessing; multiprocessing.set_start_method('forkserver')\n"
    setup += SHORT_CHUNKS + pause(3)
    with on_terminal([*patched(setup), "run", long_sweep(), "-j", 2]) as (process, read):
        read(rb"%\|")
        wait_for_pause(process)
        os.killpg(process.pid, signal.SIGINT)
        process.send_signal(signal.SIGCONT)
        screen = read(b"never")
        assert process.wait() == 130
    assert screen.rstrip().endswith("the same command resumes.")


def test_summary_says_when_the_weights_steer_the_peak_out_of_the_beam():
    keys = "{excitation: dipole, length: 0.47, radius: 0.001, cells: 6, psi: 150, d: 0.5, b: 0.25, "
    write(keys + "tolerance: 1e-3, taper: [1, 1@-90, -1, 1@90, 1, 1@-90]}")
    assert "the peak, 14.17 dBi at phi = 29.3" in invoke("run", "sweep.yaml", "-j", 1).stderr
    assert "peak" not in invoke("run", "sweep.yaml", "-j", 1, "--set", "taper=null").stderr
