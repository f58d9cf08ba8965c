"""However a sweep's chunks are shared out or interrupted, its results are the same to the bit."""

import signal

import pytest

from tests.support import SWEEP, loaded, write

from .clusters import Cluster
from .processes import (
    assert_same_bits,
    completed,
    continued,
    killed,
    resumed_cases,
    started,
    wait_for_pause,
)
from .test_long_case import PAUSE

IN_PIECES = """
from corner_array._running import estimate
from corner_array._solver import pieces
estimate.LONG_SECONDS = estimate.BRIEF_SECONDS = pieces.LONG_SECONDS = 0
pieces.PIECE_SECONDS = 1e-3
"""
IN_PAIRS = IN_PIECES + "chunks._extent = lambda *_: 2\n"
"""A chunk holds two values of each axis, so an axis of three is cut unevenly."""

NOT_HELD = "from corner_array._solver.finite2d_dipoles import refine; refine.MOST_HELD = 0\n"

SCREENS = """
b: [30 mm, 35 mm]
radius: 1 mm
phi0: [0, 15, 40]
frequency: [2.9 GHz, 3 GHz, 3.1 GHz]
tolerance: 1e-2
save: all
"""
SWEEPS = {
    "line currents": SCREENS + "psi: [90, 180]\nd: [60 mm, 65 mm, 70 mm]",
    "2D line currents": SCREENS + "psi: 90\nd: 60 mm\ncells: 17",
    "dipoles": SCREENS
    + """
excitation: dipole
psi: [70, 90]
a: [50 mm, 55 mm]
length: [42 mm, 46 mm]
pitch: [50 mm, 60 mm]
elevation0: [0, 20]
""",
    "crossed pairs": """
{excitation: dipole, psi: 180, d: 0.6, pitch: 0.6, b: 0.25, length: 0.44, radius: 0.002, slant: 45,
 crossed: dual, gap: [0.02, 0.03, 0.04], feed: [50, 75, 100], phi0: [0, 15, 40], tolerance: 1e-2,
 save: all}
""",
    "2D dipoles": SCREENS + "excitation: dipole\npsi: 90\na: 5 cm\nlength: 44 mm\ncells: 2",
    "finite reflector": SCREENS
    + "excitation: dipole\npsi: 100\na: 5 cm\nfence: 1 cm\nlength: 44 mm\ncells: 1\nheight: 6 cm",
}


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("cluster")) as cluster:
        cluster.start_scheduler()
        for _ in range(2):
            cluster.start_worker(IN_PIECES)
        yield cluster


SLOW = ("crossed pairs", "dipoles", "2D dipoles")


@pytest.mark.parametrize(
    "kind", [pytest.param(kind, marks=[pytest.mark.slow] * (kind in SLOW)) for kind in SWEEPS]
)
def test_workers_a_cluster_and_a_kill_change_no_bit(kind, cluster):
    sweep = write(SWEEPS[kind])
    completed(sweep, "-o", "alone.h5", "-j", 1, setup=IN_PAIRS)
    completed(sweep, "-o", "cluster.h5", "--scheduler", cluster.address, setup=IN_PAIRS)
    killed(sweep, "-o", "resumed.h5", "-j", 2, setup=IN_PAIRS)
    _, summary = completed(sweep, "-o", "resumed.h5", "-j", 3, setup=IN_PAIRS)
    alone = loaded("alone.h5")
    assert 0 < resumed_cases(summary) < alone.status.size
    assert_same_bits(loaded("cluster.h5"), alone)
    assert_same_bits(loaded("resumed.h5"), alone)


@pytest.mark.slow
def test_one_long_case_of_dipoles_resumes_from_its_pieces_to_the_bit():
    sweep = write(SWEEP + "excitation: dipole\nlength: 0.47\ncells: 13\ntolerance: 1e-2")
    setup = IN_PIECES + NOT_HELD
    completed(sweep, "-o", "alone.h5", "-j", 1, setup=setup)
    options = sweep, "-o", "resumed.h5"
    with started(*options, "-j", 1, setup=setup + PAUSE) as process:
        wait_for_pause(process)
        process.send_signal(signal.SIGTERM)
        assert "pieces of the rest" in continued(process, 143)[1]
    assert "% of the work" in completed(*options, "-j", 2, setup=setup)[1]
    assert_same_bits(loaded("resumed.h5"), loaded("alone.h5"))
