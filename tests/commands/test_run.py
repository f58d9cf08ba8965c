"""corner-solve run, and the file that it writes."""

import re
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray as xr
import yaml

import corner_array
from corner_array._running import chunks
from corner_array._solver import accuracy
from tests.support import DATA, ROOT, SWEEP, files, gap, invoke, loaded, run_file, write

KINDS = {
    "array": {"psi": [80, 90], "d": 0.75, "b": [0.3, 0.4], "Q": [5, 11], "phi0": [0, 10, 30]},
    "wave": {"psi": 90, "d": ["9 cm", "12 cm"], "frequency": "3 GHz", "excitation": "plane-wave"},
    "finite": {"psi": 90, "d": 0.75, "b": [0.3, 0.4], "cells": 2, "Q": 5, "phi0": [0, 10, 30]},
}


def test_standard_output_gets_the_path_alone():
    result = invoke("run", write(SWEEP, "my sweep.yaml"))
    assert re.fullmatch(r"runs/my_sweep-\d{8}T\d{6}Z\.h5\n", result.stdout)
    assert files() == ["my sweep.yaml", result.stdout.strip()]
    assert re.match(r"3 cases in .*worst error \d.\de-\d\d.*\n.*19\.47°\n$", result.stderr)
    assert invoke("run", "my sweep.yaml", "--quiet").stderr == ""


@pytest.mark.parametrize("kind", KINDS)
def test_the_file_holds_what_solve_returns(kind):
    path = run_file(yaml.safe_dump(KINDS[kind], sort_keys=False))
    direct = corner_array.solve(**KINDS[kind])
    with xr.open_dataset(path, engine="h5netcdf") as stored:
        xr.testing.assert_identical(stored.drop_attrs(deep=False), direct.drop_attrs(deep=False))
        assert stored.attrs.keys() == direct.attrs.keys()
        assert all({"units", "long_name"} <= v.attrs.keys() for v in stored.variables.values())


@pytest.mark.parametrize("kind", KINDS)
def test_small_chunks_land_in_their_places(kind, monkeypatch):
    whole = corner_array.solve(**KINDS[kind])
    monkeypatch.setattr(chunks, "MOST_ANGLES", 2)
    monkeypatch.setattr(chunks, "MOST_HEIGHTS", 1)
    cut = loaded(run_file(yaml.safe_dump(KINDS[kind])))
    xr.testing.assert_allclose(cut.drop_vars("error"), whole.drop_vars("error"), atol=1e-9)


def test_layout_as_h5py_sees_it():
    with h5py.File(run_file(SWEEP, "run.h5", "--set", "Q=11")) as file:
        pattern = file["element_pattern"]
        assert [axis[0].name for axis in pattern.dims] == "/psi /d /b /Q /phi0 /phi".split()  # noqa: SIM905
        assert (pattern.shape, pattern.dtype) == ((1, 1, 1, 1, 3, 181), complex)
        assert file.attrs["format_version"] == 1
        assert yaml.safe_load(file.attrs["sweep"]) == yaml.safe_load(SWEEP) | {"Q": 11}
        assert file["t"][[0, -1]].tolist() == [-0.99, 0.99]


@pytest.mark.parametrize("path", sorted(DATA.glob("format-*.h5")), ids=lambda path: path.stem)
def test_a_released_file_opens_whole_and_its_sweep_still_runs(path):
    """Version 0.N.0 wrote the files of format N. Never make them again."""
    old = loaded(path)
    new = loaded(run_file(old.attrs["sweep"]))
    assert old.data_vars.keys() <= new.data_vars.keys()
    for name in old.data_vars.keys() - {"error", "unknowns"}:
        xr.testing.assert_allclose(old[name], new[name], rtol=1e-5, atol=1e-5)
    assert "status" in invoke("show", path, "--all").stdout
    assert Path(invoke("plot", path, "-o", "old.png").stdout.strip()).exists()


def test_sweep_from_standard_input():
    run = loaded(invoke("run", "-", stdin=SWEEP.encode("utf-16")).stdout.strip())
    assert run.phi0.values.tolist() == [0, 10, 20]


def test_dry_run_estimates_and_writes_nothing():
    text = SWEEP.replace("[0, 10, 20]", "{start: 0, stop: 60, num: 500}")
    report = invoke("run", write(text), "--dry-run").stdout
    assert files() == ["sweep.yaml"]
    assert re.search(r"phi0 +500 values from 0° to 60°.*cases +500\ntime +about", report, re.DOTALL)
    megabytes = float(re.search(r"file size +about (\S+) MB", report)[1])
    assert megabytes == pytest.approx(Path(run_file(text)).stat().st_size / 1e6, rel=0.02)


def test_an_existing_file_is_replaced_only_with_force():
    Path("run.h5").write_text("precious")
    assert "--force" in invoke("run", write(SWEEP), "-o", "run.h5", status=2).stderr
    invoke("run", "sweep.yaml", "-o", "run.h5", "--force", "--set", "d=0", status=2)
    assert Path("run.h5").read_text() == "precious"
    assert loaded(run_file(SWEEP, "run.h5", "--force")).sizes["phi0"] == 3


@pytest.mark.parametrize("output", ["sweep.yaml", ".", "sweep.yaml/run.h5", "x" * 300])
def test_an_output_that_cannot_be_used_is_refused_even_with_force(output):
    invoke("run", write(SWEEP), "-o", output, "--force", status=2)
    assert (files(), Path("sweep.yaml").read_text()) == (["sweep.yaml"], SWEEP)


def test_runs_in_the_same_second_get_their_own_files():
    paths = {invoke("run", write(SWEEP)).stdout for _ in range(4)}
    assert len(paths) == len(files("runs")) == 4


def test_failed_cases_give_exit_status_3_and_a_line_even_when_quiet():
    result = invoke("run", write(SWEEP), "--set", "b=[0, 0.3]", "--quiet", status=3)
    assert re.match("3 cases with status 2 .*touches the metal.*b = 0 λ", result.stderr)
    run = loaded(result.stdout.strip())
    assert np.isnan(run.gain.sel(b=0)).all()
    assert gap(run.gain.sel(b=0.3, phi0=0), 1.5 * np.pi) < 1e-5


def test_a_missed_tolerance_gives_exit_status_3(monkeypatch):
    monkeypatch.setattr(accuracy, "HIGHEST_ORDER", 6)
    result = invoke("run", write(SWEEP + "tolerance: 1e-9"), status=3)
    assert "3 cases with status 1 (missed the tolerance)" in result.stderr


def test_run_imports_neither_matplotlib_nor_xarray():
    command = [sys.executable, "-X", "importtime", "-m", "corner_array", "run", write(SWEEP)]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert " h5py\n" in imported
    assert not re.search("matplotlib|xarray|pandas|distributed|skrf", imported)


@pytest.mark.parametrize(
    "path",
    sorted(p for p in (ROOT / "configs").rglob("*.yaml") if not p.stem.endswith("goal")),
    ids=lambda p: p.stem,
)
def test_every_shipped_sweep_is_valid(path):
    assert "cases" in invoke("run", path, "--dry-run").stdout


def test_summary_explains_a_gain_of_nan():
    summary = invoke("run", write("psi: 180\nd: 0.5\nb: 0.5\nphi0: [0, 30]")).stderr
    assert "NaN in 2 cases: the resistance at match_phi0 = 0°" in summary


DIPOLES = "{excitation: dipole, psi: 90, b: 0.3, length: 0.47, tolerance: 1e-2, "


@pytest.mark.parametrize(
    ("keys", "lines"),
    [
        ("d: 0.75, cells: 1", []),
        (
            "d: 0.75, pitch: 0.5",
            [
                "grating lobes across the grooves start at |phi0| = 19.47°",
                "no grating lobes along the grooves at any scan angle",
            ],
        ),
        (
            "d: 1.2, pitch: 0.75, elevation0: 60",
            [
                "grating lobes across the grooves are there at every scan angle, when "
                "elevation0 = 0",
                "grating lobes along the grooves start at |elevation0| = 19.47°",
            ],
        ),
        (
            "d: 0.5, cells: 2, taper: [0, 1], save: reflection",
            ["no grating lobes at any scan angle"],
        ),
    ],
)
def test_summary_of_dipoles_names_the_lobes_of_each_plane(keys, lines):
    assert invoke("run", write(f"{DIPOLES}{keys}}}"), "-j", 1).stderr.splitlines()[1:] == lines


def test_dry_run_and_summary_name_the_limit_and_its_cases():
    text = "{excitation: plane-wave, psi: 90, d: 12.658 µm, tolerance: 1e-2, frequency: "
    write(text + "[430 THz, 481 THz, 600 THz]}")
    limit = "2 cases with frequency from 481 THz to 600 THz: d is 20.31 to 25.33 wavelengths, past"
    assert limit in invoke("run", "sweep.yaml", "--dry-run").stdout
    summary = invoke("run", "sweep.yaml", "-j", 1, status=3).stderr
    assert limit in summary
    assert "higher orders are there at every scan angle" in summary


@pytest.mark.parametrize("output", ["-", "new/", "out.csv"])
def test_output_that_is_no_run_files_name_is_refused(output):
    invoke("run", write(SWEEP), "-o", output, status=2)
    assert files() == ["sweep.yaml"]
