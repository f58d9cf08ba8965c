"""How a sweep is cut, and what --dry-run and the bar make of its costs."""

import re
import time
from types import SimpleNamespace

import numpy as np
import pytest

from corner_array._cli import run_command
from corner_array._input.sweep.problems import problems
from corner_array._input.sweep.reader import read_keywords
from corner_array._running import estimate as timing
from corner_array._running.chunks import plan
from corner_array._running.estimate import Estimate, estimate
from corner_array._solver.finite3d.network import kept_networks
from tests.support import invoke, write

PANEL = {"excitation": "dipole", "psi": 120, "d": "60 mm", "b": "25 mm", "length": "45 mm"}
PANEL |= {"radius": "1 mm", "cells": 3, "height": "400 mm", "frequency": "3 GHz"}
WIDE = {"psi": [70, 120], "d": {"start": 0.5, "stop": 9, "num": 200}, "b": 0.3}
WIDE |= {"phi0": {"start": 0, "stop": 60, "num": 61}}


def cut(keys):
    return plan(read_keywords(keys, "test"))


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("frequency", {"start": "2.9 GHz", "stop": "3.1 GHz", "num": 21}),
        ("b", ["24 mm", "25 mm", "26 mm"]),
        ("length", ["44 mm", "45 mm", "46 mm"]),
        ("slant", [30, 35, 40, 45]),
        ("gap", ["1 mm", "2 mm", "3 mm"]),
        ("feed", [25, 50, 75, 100]),
    ],
)
def test_cases_that_share_an_expensive_screen_share_a_chunk(name, values):
    assert len(cut(PANEL | {name: values})) == 1


def test_feeds_stay_together_when_the_screens_are_cut_apart():
    whole = cut(PANEL | {"height": ["250 mm", "260 mm"], "feed": [25, 50, 75]})
    assert (len(whole), whole.extents["feed"]) == (2, 3)


def test_expensive_screens_of_their_own_have_chunks_of_their_own():
    assert len(cut(PANEL | {"height": ["250 mm", "260 mm", "270 mm"]})) == 3


def test_wide_grooves_count_for_more_of_the_bar():
    whole = cut(WIDE)
    times = estimate(whole)
    assert times.of(len(whole) // 2 - 1) > 3 * times.of(0)
    assert times.seconds == pytest.approx(sum(map(times.of, range(len(whole)))))


@pytest.mark.parametrize(
    ("times", "workers", "seconds"),
    [
        (Estimate([0, 1], [0.1], 0.1), 1, 0.1),
        (Estimate([0, 400], [0.2], 0.2), 4, 20),
        (Estimate([0, 1], [80], 80, in_pieces=0), 4, 80),
        (Estimate([0, 1], [80], 80, in_pieces=1), 4, 26),
    ],
    ids=["short", "many chunks", "undivided case", "divided case"],
)
def test_workers_shorten_what_they_can_share(times, workers, seconds):
    assert times.workers(4) == workers
    assert times.shared_by(workers) == pytest.approx(seconds)


def test_dry_run_follows_the_pace_and_the_cores_that_there_are(monkeypatch):
    def seconds(factor, jobs):
        monkeypatch.setattr(
            run_command, "calibrate", lambda *_: factor / estimate(cut(WIDE)).seconds
        )
        report = invoke("run", write(str(WIDE)), "--dry-run", "-j", jobs).stdout
        return float(re.search(r"time +about (\S+) s with -j", report)[1])

    monkeypatch.setattr(run_command, "usable_cores", lambda: 2)
    monkeypatch.setattr(run_command.time, "process_time", lambda: 0)
    assert [seconds(100, 1), seconds(50, 1), seconds(100, 2), seconds(100, 8)] == [100, 50, 50, 50]


def test_pace_is_that_of_the_sweeps_own_screens(monkeypatch):
    clock = SimpleNamespace(now=0.0, perf_counter=lambda: clock.now)

    def solve(part):
        clock.now += 3 * timing._one_screen(part)[1]

    monkeypatch.setattr(timing, "time", clock)
    monkeypatch.setattr(timing, "solve_part", solve)
    monkeypatch.setattr(timing, "slowness", lambda: 1)
    assert timing.calibrate(cut(WIDE), estimate(cut(WIDE))) == pytest.approx(3)


def test_trial_that_takes_far_longer_than_its_cost_is_cut_short(monkeypatch):
    monkeypatch.setattr(timing, "SOLVING_SECONDS", 0.05)
    monkeypatch.setattr(timing, "solve_part", lambda _: time.sleep(600))
    monkeypatch.setattr(timing, "slowness", lambda: 1e-6)
    assert timing.calibrate(cut(WIDE), estimate(cut(WIDE))) > 1e-3


@pytest.mark.parametrize(("b", "steps"), [(0.6, 2), (0.16, 3)])
def test_the_precisions_that_a_shorted_dipole_needs_are_foreseen(b, steps):
    keys = {"excitation": "dipole", "length": 0.47, "psi": 60, "a": 1, "height": 2, "cells": 1}
    ((_, problem),) = problems(read_keywords(keys | {"b": b, "tolerance": 1e-3}, "test"))
    antennas = problem.antennas(np.array([0]), [(0,) * len(problem.shape[1:])])
    expected = sum(chance > 0.5 for chance in problem.step_chances(antennas))
    list(problem.responses(problem.screened() == 0))
    assert expected == len(kept_networks(antennas)) == steps


def test_dry_run_counts_the_summarys_solves_unless_it_is_quiet(monkeypatch):
    def seconds(*flags):
        report = invoke("run", "sweep.yaml", "--dry-run", "-j", 1, *flags).stdout
        return float(re.search(r"time +about (\S+) s with -j", report)[1])

    monkeypatch.setattr(run_command, "calibrate", lambda *_: 1)
    monkeypatch.setattr(run_command.time, "process_time", lambda: 0)
    keys = {"excitation": "dipole", "psi": 90, "d": 0.75, "b": 0.3, "length": 0.47, "slant": 45}
    write(str(keys | {"pitch": 0.7, "phi0": [0, 30, 60]}))
    assert seconds() > 2 * seconds("--quiet")
