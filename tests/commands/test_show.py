"""corner-solve show, and how it and plot take files that are not what they should be."""

import csv
import io
from pathlib import Path

import h5py
import pytest

import corner_array
from corner_array._tables import listing as listed
from tests.support import SWEEP, files, invoke, loaded, run_file


def csv_rows(*arguments):
    return list(csv.DictReader(io.StringIO(invoke("show", *arguments, "--csv").stdout)))


def test_show_describes_the_run_and_tabulates_it():
    text = invoke("show", run_file(), "--var", "directivity").stdout
    assert "infinite array" in text
    assert text.splitlines()[-3].split() == ["0", "4.40662", "6.44"]


def test_a_long_table_is_cut_and_says_so():
    assert "493 more rows" in invoke("show", run_file(), "--var", "element_pattern").stdout


@pytest.mark.parametrize("block", [7, 20_000])
def test_csv_has_every_row_to_full_precision(block, monkeypatch):
    monkeypatch.setattr(listed, "BLOCK_ROWS", block)
    run = loaded(run_file(SWEEP, "run.h5", "--set", "b=[0.3, 0.4]"))
    rows = csv_rows("run.h5", "--var", "current", "--var", "gain")
    assert list(rows[0]) == ["psi", "d", "b", "phi0", "t", "current_re", "current_im", "gain"]
    currents = [complex(float(row["current_re"]), float(row["current_im"])) for row in rows]
    assert currents == run.current.values.ravel().tolist()
    assert [float(row["gain"]) for row in rows[::100]] == run.gain.values.ravel().tolist()


def test_at_picks_the_nearest_value_and_says_so():
    assert invoke("show", run_file(), "--at", "φ0=10°").stderr == ""
    assert "nearest value, 10°" in invoke("show", "run.h5", "--at", "phi0=12").stderr
    assert [row["phi0"] for row in csv_rows("run.h5", "--at", "phi0=12")] == ["10.0"]


def test_at_speaks_in_units():
    run_file("psi: 90\nd: [70 mm, 75 mm]\nb: 3 cm\nfrequency: [2.9 GHz, 3 GHz]")
    at = ("--at", "frequency=3GHz", "--at", "d=75mm")
    (row,) = csv_rows("run.h5", *at)
    assert (float(row["d"]), float(row["frequency"])) == (0.075, 3e9)
    result = invoke("show", "run.h5", *at)
    assert ("75 mm" in result.stdout, "3 GHz" in result.stdout, result.stderr) == (True, True, "")


@pytest.mark.parametrize(
    "options",
    [("--at", "phi0"), ("--at", "Q=3"), ("--at", "phi0=x"), ("--at", "d=75mm"), ("--var", "x")],
)
def test_bad_choices_get_one_line(options):
    (line,) = invoke("show", run_file(), *options, status=2).stderr.splitlines()
    assert line.startswith(options[0])


def test_show_points_out_failed_cases():
    run_file(SWEEP, "run.h5", "--set", "b=[0, 0.3]", status=3)
    assert "3 cases with status 2" in invoke("show", "run.h5", "--csv").stderr


def truncated(path):
    path.write_bytes(path.read_bytes()[:-2000])


def foreign(path):
    with h5py.File(path, "w") as file:
        file["x"] = [1, 2]


def newer(path):
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = 99


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (Path.unlink, "cannot be read"),
        (lambda path: path.write_text(SWEEP), "not a run file"),
        (lambda path: path.write_text(""), "not a run file"),
        (foreign, "not a run file"),
        (truncated, "truncated or damaged"),
        (newer, "Upgrade corner-solve"),
    ],
)
def test_a_bad_file_gets_one_line(spoil, message):
    spoil(Path(run_file()))
    for command in ("show", "plot"):
        (line,) = invoke(command, "run.h5", status=2).stderr.splitlines()
        assert line.startswith("run.h5: ")
        assert message in line
    with pytest.raises(corner_array.InputError, match=message):
        corner_array.load("run.h5")


@pytest.mark.parametrize(
    "name", ["../x", "/tmp/x", r"$\frac", r"$\frac{$", "=1+1", "-rf", "..", "угол 角", "é" * 500]
)
def test_a_name_stays_text(name):
    path = Path(invoke("run", "-", stdin=f"{SWEEP}name: '{name}'\nsave: gain").stdout.strip())
    assert path.parent == Path("runs")
    assert path.name[0].isalnum()
    assert loaded(path).attrs["name"] == name
    assert name in invoke("show", path).stdout
    assert all(float(cell) >= 0 for row in csv_rows(path) for cell in row.values())
    figure = Path(invoke("plot", path, "--kind", "gain", "-o", "figure.svg").stdout.strip())
    assert name[:30].replace("--", "- -") in figure.read_text()
    assert files() == ["figure.svg", str(path)]
