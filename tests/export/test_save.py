"""corner_array.save."""

import resource
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import corner_array
from corner_array._export import run_file as saving
from tests.support import DATA, SCREEN, files, invoke, loaded


@pytest.fixture(scope="module")
def run():
    return corner_array.solve(**SCREEN | {"b": [0.3, 0.4]}, phi0=[0, 10, 20], cells=2, Q=4)


@pytest.mark.parametrize("block", [150, 10**6])
def test_a_saved_run_loads_shows_and_plots(run, block, monkeypatch):
    monkeypatch.setattr(saving.checksums, "LEAST_BLOCK", block)
    corner_array.save(run, "new/run.h5")
    xr.testing.assert_identical(loaded("new/run.h5"), run)
    assert "finite screen" in invoke("show", "new/run.h5").stdout
    assert files() == ["new/run.h5"]


@pytest.mark.parametrize("name", ["array", "finite", "wave"])
def test_a_released_file_can_be_saved_over_its_own_copy(name):
    original = DATA / f"format-1-{name}.h5"
    Path("run.h5").write_bytes(original.read_bytes())
    with corner_array.load("run.h5") as run:
        corner_array.save(run, Path("run.h5"))
    xr.testing.assert_identical(loaded("run.h5"), loaded(original))


def test_a_selection_gets_its_axes_back_and_says_that_it_is_one(run):
    part = run.sel(phi0=10, b=[0.4]).drop_vars("current").squeeze().transpose("source", ...)
    corner_array.save(part, "run.h5")
    saved = loaded("run.h5")
    xr.testing.assert_equal(saved, run.sel(phi0=[10], b=[0.4]).drop_vars(["current", "t"]))
    assert saved.attrs["sweep"].startswith("# This file holds a selection")
    assert Path(invoke("plot", "run.h5").stdout.strip()).stat().st_size > 10_000


@pytest.mark.parametrize(
    ("alter", "message"),
    [
        (lambda run: run.directivity, "takes a dataset"),
        (lambda run: run.drop_attrs(), "lacks a run's attribute"),
        (lambda run: run[["directivity"]], '"error" is missing'),
        (lambda run: run.squeeze(drop=True), 'axis "psi" was dropped'),
        (lambda run: run.max("phi0", keep_attrs=True), 'axis "phi0" was dropped'),
        (lambda run: run.sel(phi0=slice(1, 2)), "is empty"),
        (lambda run: run.isel(phi0=[0, 0]), "repeated"),
        (lambda run: run.assign_coords(phi=np.radians(run.phi)), "not in the sweep"),
        (lambda run: run.assign(level=run.directivity), '"level" is not part of this run'),
        (lambda run: run.assign(pattern=abs(run.pattern)), '"pattern" no longer has'),
        (lambda run: run.assign(directivity=run.directivity.min("b")), "no longer has"),
        (lambda run: run.assign_attrs(note={}), "not text or numbers"),
    ],
)
def test_a_dataset_that_no_longer_fits_its_sweep_is_refused(run, alter, message):
    with pytest.raises(corner_array.InputError, match=message):
        corner_array.save(alter(run), "run.h5")
    assert files() == []


@pytest.mark.parametrize("name", ["run.s2p", "run.MAT", "run.csv", "folder/", ""])
def test_a_name_that_promises_something_else_is_refused(run, name):
    with pytest.raises(corner_array.InputError, match=r"^save\(\): "):
        corner_array.save(run, name)
    assert files() == []


def test_a_full_disk_leaves_the_old_file():
    Path("run.h5").write_text("old")
    script = f"import corner_array as c; c.save(c.solve(**{SCREEN}, phi0=range(40)), 'run.h5')"
    ended = subprocess.run(
        [sys.executable, "-B", "-c", script],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (60_000, 60_000)),
        capture_output=True,
        text=True,
    )
    assert (ended.returncode, files(), Path("run.h5").read_text()) == (1, ["run.h5"], "old")
    assert ended.stderr.splitlines()[-1].startswith("OSError")
