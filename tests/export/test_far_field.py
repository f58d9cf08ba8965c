"""export to .ffd, --roll, and one file for each value."""

from pathlib import Path

import numpy as np
import pytest

import corner_array
from corner_array import InputError, export
from tests.support import files, gap, invoke

from .nec2 import run_exported
from .runs import DIPOLES, saved

pytestmark = pytest.mark.filterwarnings("ignore:.*rods reflect only")

RODS = {"cells": 1, "psi": None, "d": None, "rod_radius": "0.2 mm"}
RODS |= {"rods": [["0 mm", "0 mm", "52 mm"], ["20 mm", "10 mm", "55 mm"]], "tolerance": 1e-3}


def read(path):
    """The frequencies, and r E as (frequencies, theta, phi, part), split up as pyaedt does it."""
    head, *blocks = Path(path).read_text("ascii").split("Frequency")
    assert head == f"0 180 181\n0 360 361\nFrequencies {len(blocks)}\n"
    numbers = np.array([block.split() for block in blocks], float)
    return numbers[:, 0], numbers[:, 1:].copy().view(complex).reshape(-1, 181, 361, 2)


def gain(field):
    """pyaedt's realised gain, for 1 W."""
    return 2 * np.pi * (np.abs(field) ** 2).sum(axis=-1) / 377


def decibels(ratio):
    return 10 * np.log10(np.asarray(ratio))


def test_the_file_gives_the_gain_and_the_radiated_power_at_each_frequency():
    scan = {"rows": 2, "pitch": "60 mm", "elevation0": -10, "phi0": 20, "slant": 30}
    run = saved(**RODS | scan, frequency=["3.1 GHz", "2.9 GHz"]).squeeze().sortby("frequency")
    invoke("export", "run.h5", "-o", "a.ffd")
    frequencies, field = read("a.ffd")
    assert frequencies.tolist() == [2.9e9, 3.1e9]
    assert gap(decibels(gain(field)[:, 100, 70]), decibels(run.gain)) < 0.005
    mean = gain(field)[..., :360].mean(axis=2) @ np.sin(np.radians(range(181))) * np.pi / 360
    assert gap(decibels(mean), decibels(run.gain / run.directivity)) < 0.005


@pytest.mark.parametrize("crossed", [None, "dual", "rhcp", "lhcp"])
def test_the_complex_field_is_that_of_nec(crossed):
    run = corner_array.solve(**DIPOLES | RODS, slant=30, elevation0=20, crossed=crossed)
    at = {"input": 1} if crossed == "dual" else {}
    ours = read(export(run, "a.ffd", **at))[1][0, 70].T
    # The deck's EMFs are 1 V each. A port alone has it across its gap, with no 50 ohms in series.
    volts = np.sqrt(8 * 50 / (2 if crossed in ("rhcp", "lhcp") else 1))
    volts *= 1 if crossed else (z := run.impedance.item()) / (z + 50)
    assert gap(ours, volts * run_exported(run, **at).field) < 0.05 * np.abs(ours).max()


def test_a_roll_is_a_slant_of_the_whole_antenna():
    """A short, thin rod far behind the dipole leaves it nearly alone in space."""
    alone = RODS | {"rods": [["0 mm", "-300 mm", "10 mm"]], "rod_radius": "0.01 mm"}
    run = corner_array.solve(**DIPOLES | alone, slant=[10, 47])
    rolled = read(export(run, "a.ffd", slant=10, roll=37))[1]
    slanted = read(export(run, "b.ffd", slant=47))[1]
    assert gap(rolled, slanted) < 1e-4 * np.abs(slanted).max()


def test_a_roll_of_90_exchanges_the_cuts_and_is_horizontally_polarised():
    saved(**RODS, rows=2, pitch="60 mm", row_taper=[1, "1@20"])
    texts = []
    for roll in (0, 90):
        invoke("export", "run.h5", "-o", "a.ffd", "--roll", roll, "--force")
        texts.append(gain(read("a.ffd")[1][0]))
    elevations = np.arange(-89, 90)  # up becomes +x, where the file's phi is 0
    assert gap(texts[1][90, 90 - elevations], texts[0][90 - elevations, 90]) < 1e-5
    invoke("export", "run.h5", "-o", "a.msi", "--roll", 90)
    lines = Path("a.msi").read_text().splitlines()
    assert "POLARIZATION H" in lines
    horizontal = np.loadtxt(lines[-721:-361])[:, 1]
    expected = -decibels(texts[0][90 - elevations, 90] / texts[0].max())
    assert gap(horizontal[elevations][10:-10], expected[10:-10]) < 0.02


@pytest.mark.parametrize(("name", "roll"), [("a.nec", 90), ("a.msi", "nan"), ("a.msi", 1e3)])
def test_a_roll_that_cannot_apply_is_refused(name, roll):
    saved(**RODS)
    assert "--roll" in invoke("export", "run.h5", "-o", name, "--roll", roll, status=2).stderr
    assert files() == ["run.h5"]


@pytest.fixture(scope="module")
def tilts():
    sweep = {"rows": 2, "pitch": "60 mm", "elevation0": [-4, 0], "frequency": ["2.9 GHz", "3 GHz"]}
    return corner_array.solve(**DIPOLES | RODS | sweep)


def test_braces_give_a_file_for_each_value_under_a_plain_name(tilts):
    written = export(tilts, "{frequency}/t{elevation0}_{b}.msi")
    names = [f"{f}GHz/t{e}_30mm.msi" for f in (2.9, 3) for e in (-4, 0)]
    assert list(map(str, written)) == files() == names
    one = export(tilts, "one.msi", frequency="3 GHz", elevation0=-4)
    assert one.read_bytes() == written[2].read_bytes()
    assert export(tilts, "{elevation0}.mat")[0] == Path("minus4.mat")


def test_braces_in_a_folder_that_exists_are_part_of_its_name(tilts):
    Path("{x}").mkdir()
    assert export(tilts, "{x}/a.mat").is_file()


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("{tilt}.msi", "no such axis"),
        ("{elevation0.__class__}.msi", "no such axis"),
        ("new/{elevation0}.msi", "2 values of frequency"),
        ("t{elevation0}.mat", "exists"),
    ],
)
def test_no_file_is_written_unless_all_can_be(tilts, name, message):
    Path("t0.mat").write_text("old")
    with pytest.raises(InputError, match=message):
        export(tilts, name)
    assert [path.name for path in Path().iterdir()] == ["t0.mat"]
