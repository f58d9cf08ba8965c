"""The pool of workers, which serves `run` and `design`."""

import errno
import multiprocessing
import os
import signal
import time

import pytest

from corner_array._errors import InputError, RunError
from corner_array._numerics import progress
from corner_array._running import cores, workers


def late_square(number):
    time.sleep(0.05 * (number == 0))
    return number**2


def own_id(_):
    return os.getpid()


def refuse_one(number):
    if number == 1:
        raise InputError("one is refused")
    return late_square(number)


def halfway(_):
    with progress.portion(0.5, 1):
        progress.report(0.5)
    return "done"


@pytest.mark.parametrize("count", [1, 3])
def test_map_keeps_the_order_call_after_call(count):
    steps = []
    with workers.pool(count) as pool:
        assert pool.map(late_square, range(7), steps.append) == [0, 1, 4, 9, 16, 25, 36]
        assert pool.map(late_square, []) == []
        first, second = (set(pool.map(own_id, range(9))) for _ in range(2))
    assert sum(steps) == 7
    assert first == second
    assert len(first) == count
    assert (os.getpid() in first) == (count == 1)
    assert not multiprocessing.active_children()


def test_error_in_a_worker_is_raised_here_and_spoils_no_later_call():
    with workers.pool(2) as pool:
        with pytest.raises(InputError, match="one is refused"):
            pool.map(refuse_one, [0, 1])
        assert pool.map(late_square, [2, 3]) == [4, 9]


@pytest.mark.parametrize(
    ("number", "cause"), [(signal.SIGKILL, "lack of memory"), (signal.SIGTERM, "of signal 15")]
)
def test_death_of_a_worker_is_told_with_its_cause(number, cause):
    with pytest.raises(RunError, match=cause), workers.pool(2) as pool:
        pool.map(signal.raise_signal, [number])
    assert not multiprocessing.active_children()


def test_work_goes_on_when_no_process_can_be_started(monkeypatch, capsys):
    def refuse(_):
        raise OSError(errno.EAGAIN, os.strerror(errno.EAGAIN))

    monkeypatch.setattr(multiprocessing.process.BaseProcess, "start", refuse)
    with workers.pool(4) as pool:
        assert pool.map(late_square, [2, 3]) == [4, 9]
    assert "using 1 of 4 workers: the system would start no more" in capsys.readouterr().err


@pytest.mark.parametrize("count", [1, 2])
def test_share_that_the_solver_reports_reaches_the_caller(count, monkeypatch):
    monkeypatch.setattr(workers, "REPORT_SECONDS", 0)
    heard = []
    with workers.pool(count) as pool:
        values = list(pool.finished(halfway, iter([(7, None)]), lambda *told: heard.append(told)))
    assert values == [(7, "done")]
    assert max(heard) == (7, 0.75)


@pytest.mark.parametrize(
    ("membership", "settings", "expected"),
    [
        ("0::/", {"cpu.max": "250000 100000"}, 3),
        ("0::/", {"cpu.max": "max 100000"}, 64),
        ("0::/", {"cpu.max": "9900000 100000"}, 64),
        ("0::/a/b", {"a/cpu.max": "200000 100000", "a/b/cpu.max": "max 100000"}, 2),
        ("0::/a", {"b/cpu.max": "200000 100000"}, 64),
        (
            "4:memory:/x\n3:cpu,cpuacct:/docker/unseen",
            {"cpu/cpu.cfs_quota_us": "50000", "cpu/cpu.cfs_period_us": "100000"},
            1,
        ),
        ("1:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 64),
        ("nonsense", {}, 64),
    ],
)
def test_usable_cores_keep_to_the_cpu_quota(membership, settings, expected, tmp_path, monkeypatch):
    for name, text in {"membership": membership, **settings}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    monkeypatch.setattr(cores, "GROUPS", tmp_path)
    monkeypatch.setattr(cores, "MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    assert cores.usable_cores() == expected
