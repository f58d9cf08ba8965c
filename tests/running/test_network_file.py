"""A run whose feed network comes from a file."""

from pathlib import Path

import pytest

from tests.support import loaded, write

from .clusters import Cluster
from .processes import CASES, assert_same_bits, completed, killed, resumed_cases

SWEEP = f"""
excitation: dipole
psi: 180
d: 60 mm
cells: 1
b: 25 mm
length: 46 mm
radius: 1 mm
frequency: 3 GHz
phi0: {{start: 0, stop: 60, num: {CASES // 2}}}
feed: [50, 75]
network:
  - file: pad.s2p
tolerance: 1e-2
save: [gain, impedance]
"""


def write_pad(s21):
    rows = "".join(f"{hertz} 0 0 {s21} 0 {s21} 0 0 0\n" for hertz in (2.9e9, 3e9, 3.1e9))
    Path("pad.s2p").write_text(f"# Hz S RI R 50\n{rows}")


@pytest.mark.parametrize(("s21", "resumes"), [(0.5, True), (0.25, False)])
def test_a_run_resumes_only_if_the_file_is_unchanged(s21, resumes):
    write_pad(0.5)
    killed(write(SWEEP), "-o", "run.h5", "-j", 1)
    write_pad(s21)
    _, summary = completed("sweep.yaml", "-o", "run.h5", "-j", 1)
    completed("sweep.yaml", "-o", "fresh.h5", "-j", 1)
    assert bool(resumed_cases(summary)) == resumes
    assert_same_bits(loaded("run.h5"), loaded("fresh.h5"))


def test_workers_and_readers_need_no_copy_of_the_file(tmp_path_factory):
    write_pad(0.5)
    completed(write(SWEEP), "-o", "here.h5", "-j", 1)
    unreadable = (
        "import sys\n"
        "def refuse(event, arguments):\n"
        "    if event == 'open' and str(arguments[0]).endswith('.s2p'): raise FileNotFoundError\n"
        "sys.addaudithook(refuse)"
    )
    with Cluster(tmp_path_factory.mktemp("cluster")) as cluster:
        cluster.start_scheduler()
        cluster.start_worker(unreadable)
        completed("sweep.yaml", "-o", "there.h5", "--scheduler", cluster.address)
    Path("pad.s2p").unlink()
    assert_same_bits(loaded("there.h5"), loaded("here.h5"))
