"""Commands that meet at one file or folder, and runs that are shared among workers."""

import os
import sys
from contextlib import ExitStack
from pathlib import Path

import h5py
import pytest
import xarray as xr

from corner_array._running import chunks, estimate
from tests.support import SWEEP, loaded, run_file, write

from .forked import forked
from .processes import (
    SHARED,
    assert_as_unbroken,
    assert_only,
    completed,
    continued,
    ended,
    killed,
    long_sweep,
    paused,
    started,
    workers_of,
)


def test_second_command_at_the_same_output_exits_1_and_harms_nothing():
    with paused(long_sweep(), "-o", "run.h5", "-j", 1) as first:
        for others in ([], ["--force", "--set", "b=0.4"]):
            assert "in use" in completed("sweep.yaml", "-o", "./run.h5", *others, status=1)[1]
        continued(first)
    assert_as_unbroken("run.h5")
    assert_only("sweep.yaml", "run.h5")


def test_parallel_commands_without_an_output_never_collide():
    write(SWEEP)
    with ExitStack() as stack:
        processes = [stack.enter_context(started("sweep.yaml")) for _ in range(4)]
        paths = {ended(process)[0] for process in processes}
    assert len(paths) == 4
    assert_only("sweep.yaml", *paths)
    first, *others = map(loaded, paths)
    for other in others:
        xr.testing.assert_equal(other, first)


def test_force_leaves_an_open_reader_its_old_file():
    before = loaded(run_file()).scan_pattern.values
    with h5py.File("run.h5") as reader:
        completed("sweep.yaml", "-o", "run.h5", "--force", "--set", "b=0.4")
        assert (reader["scan_pattern"][...] == before).all()
    assert loaded("run.h5").b.item() == 0.4


def test_killed_force_keeps_the_old_file():
    before = Path(run_file()).read_bytes()
    killed(long_sweep(), "-o", "run.h5", "--force", after=1)
    assert Path("run.h5").read_bytes() == before


def test_one_geometry_with_many_angles_is_shared_out():
    long_sweep(phi0={"start": -90, "stop": 90, "num": 50_001})
    as_installed = (
        f"chunks.MOST_ANGLES = {chunks.MOST_ANGLES}\n"
        f"estimate.SMALL_RUN_SECONDS = {estimate.SMALL_RUN_SECONDS}"
    )
    with paused("sweep.yaml", "-j", 2, setup=as_installed) as process:
        assert len(workers_of(process)) == 2


_PEAK = """
import resource
from corner_array._cli import main
try:
    main()
finally:
    who = resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN
    print(max(resource.getrusage(one).ru_maxrss for one in who))
"""


def peak_megabytes(*arguments):
    with forked(SHARED + _PEAK, *arguments) as process:
        return int(ended(process)[0].split()[-1]) / (1e6 if sys.platform == "darwin" else 1e3)


@pytest.mark.slow
def test_memory_does_not_grow_with_the_cases():
    peaks = {}
    for name, angles in (("small.h5", 2000), ("large.h5", 14_000)):
        scan = {"start": 0, "stop": 90, "num": angles}
        long_sweep(b=[0.3, 0.35, 0.4, 0.45, 0.5], phi0=scan, tolerance=1e-2, save="all")
        peaks[name] = [
            peak_megabytes("run", "sweep.yaml", "-o", name, "-j", 2),
            peak_megabytes("show", name, "--var", "element_pattern"),
            peak_megabytes("plot", name, "--kind", "current"),
        ]
    assert Path("large.h5").stat().st_size > 300e6
    os.truncate("large.h5", 0)
    for small, large in zip(*peaks.values(), strict=True):
        assert large < min(400, small + 30)
