"""A run states its memory, and one that cannot fit is refused before any work."""

import re
import resource

import pytest

import corner_array
from corner_array._input.sweep.reader import read_keywords
from corner_array._running import cores, memory, run
from corner_array._running.chunks import plan
from tests.support import SCREEN, SWEEP, files, invoke, write

WIDE = SCREEN | {"psi": [70, 80, 90, 100], "phi0": {"start": 0, "stop": 60, "num": 5000}}


def test_dry_run_gives_more_memory_for_more_workers():
    report = invoke("run", write(str(WIDE)), "--dry-run", "-j", 3).stdout
    three, one = re.search(r"memory +about (\S+) MB, or (\S+) MB with -j 1", report).groups()
    assert float(three) > float(one) > memory.PROGRAM_BYTES / 1e6


def test_a_case_that_cannot_fit_is_refused_at_once(monkeypatch):
    monkeypatch.setattr(memory, "machine_bytes", lambda: 50_000_000)
    said = invoke("run", write(SWEEP), "-o", "run.h5", status=2).stderr
    assert re.search(r"sweep.yaml: .* MB of memory, over the 50 MB", said)
    assert "workers" not in said
    assert files() == ["sweep.yaml"]
    with pytest.raises(corner_array.InputError, match="memory"):
        corner_array.solve(**SCREEN, cells=8)


def test_a_limit_on_address_space_counts(monkeypatch):
    monkeypatch.setattr(resource, "getrlimit", lambda _: (50_000_000,) * 2)
    assert "ulimit" in invoke("run", write(SWEEP), status=2).stderr


@pytest.mark.parametrize(
    ("membership", "name"),
    [("0::/job", "job/memory.max"), ("4:memory:/job", "memory/memory.limit_in_bytes")],
)
def test_workers_are_as_many_as_a_container_has_room_for(membership, name, tmp_path, monkeypatch):
    cut = plan(read_keywords(WIDE, "test"))
    (tmp_path / name).parent.mkdir()
    (tmp_path / name).write_text(f"{int(memory.peak_bytes(cut, 2) + cut.memory / 2)}\n")
    (tmp_path / "membership").write_text(membership)
    monkeypatch.setattr(cores, "GROUPS", tmp_path)
    monkeypatch.setattr(cores, "MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(memory, "machine_bytes", memory.machine_bytes.__wrapped__)
    assert [memory.fitting_workers(cut, wanted) for wanted in (1, 2, 8)] == [1, 2, 2]


def test_one_worker_that_runs_out_is_not_told_to_take_fewer(monkeypatch):
    def exhausted(_):
        raise MemoryError

    monkeypatch.setattr(run, "solve_part", exhausted)
    said = invoke("run", write(SWEEP), "-j", 1, status=1).stderr
    assert ("out of memory" in said, "workers" in said) == (True, False)
