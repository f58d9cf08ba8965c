"""export to .msi and .ant."""

import warnings
from pathlib import Path

import numpy as np
import pytest
from python_antenna_pattern.core import AntennaPattern

import corner_array
from corner_array._export import far_field
from tests.support import DATA, files, gap, invoke

from .runs import saved

COLUMN = {"cells": 1, "psi": 180, "b": "25 mm", "rows": 4, "pitch": "70 mm", "frequency": "3 GHz"}
WHOLE_SPHERE = {"pattern_angles": range(-179, 181), "pattern_elevations": range(-90, 91)}
ROUNDING = 0.0051
UNITS = {"m": "m", "Hz": "Hz"}


def planet(*options, source="run.h5"):
    """The header, both cuts and the command's notes."""
    notes = invoke("export", source, "-o", "a.msi", "--force", *options).stderr
    rows = [line.split(" ", 1) for line in Path("a.msi").read_text("ascii").splitlines()]
    assert (rows[-722], rows[-361]) == (["HORIZONTAL", "360"], ["VERTICAL", "360"])
    (across, horizontal), (down, vertical) = (
        np.array(part, float).T for part in (rows[-721:-361], rows[-360:])
    )
    assert across.tolist() == down.tolist() == list(range(360))
    assert not np.signbit([horizontal, vertical]).any()
    return dict(rows[:-722]), horizontal, vertical, notes


def radio_mobile():
    invoke("export", "run.h5", "-o", "a.ant")
    levels = np.loadtxt("a.ant")
    assert (levels.shape, levels.max() <= 0) == ((720,), True)
    return levels


def loss(run, phi, elevation):
    """Of total power, from a run that stores the whole sphere."""
    power = sum(abs(run[name].squeeze()) ** 2 for name in run if name.endswith("full_pattern"))
    at = power.values[np.add(elevation, 90), np.add(phi, 179) % 360]
    return -10 * np.log10(np.maximum(at / run.peak_gain.item(), 10**-9.999))


def check_both_formats(run, tilt, phi=0):
    header, horizontal, vertical, _ = planet()
    around, front, back = np.arange(360), np.arange(-89, 90), np.arange(91, 270)
    assert header["GAIN"] == f"{10 * np.log10(run.peak_gain.item()):.2f} dBi"
    assert gap(horizontal, loss(run, around, tilt)) < ROUNDING
    assert gap(vertical[front], loss(run, phi, -front)) < ROUNDING
    assert gap(vertical[back], loss(run, phi + 180, back - 180)) < ROUNDING
    assert gap(-radio_mobile(), [*horizontal, *np.roll(vertical, 90)]) == 0


def test_every_row_is_the_gain_in_its_direction_under_the_peak():
    keys = COLUMN | {"cells": 2, "elevation0": -6, "taper": [1, "0.7@-20"]}
    check_both_formats(saved(**keys | WHOLE_SPHERE, save="all"), -6)


def test_a_slanted_dipoles_rows_hold_both_polarisations():
    tray = {"cells": 1, "psi": 180, "fence": "15 mm", "height": "80 mm", "slant": 45}
    run = saved(**tray | WHOLE_SPHERE, save="all")
    check_both_formats(run, 0)
    stored = planet()
    saved(**tray, save="impedance")
    header, *solved, _ = planet()
    assert header["POLARIZATION"] == "+45"
    assert gap(solved, stored[1:3]) < 0.011


def test_another_reader_finds_a_down_tilted_beam_below_the_horizon():
    run = saved(**COLUMN, elevation0=-8, save="impedance")
    header, horizontal, *_ = planet()
    read = AntennaPattern()
    read.parse_data("a.msi", parse_by="ant")
    assert (read.frequency, f"{read.max_gain_db:.2f} dBi") == (3000, header["GAIN"])
    assert (np.argmin(read.rho_v), read.rho_h) == (8, horizontal.tolist())
    assert radio_mobile()[360:].argmax() == 90 + 8
    assert "pattern" not in run


def test_the_header_has_the_runs_own_figures():
    run = saved(**COLUMN, elevation0=-6)
    header = planet()[0]
    assert float(header["H_WIDTH"]) == pytest.approx(run.beamwidth.item(), abs=0.1)
    assert float(header["V_WIDTH"]) == pytest.approx(run.elevation_beamwidth.item(), abs=0.1)
    expected = 10 * np.log10(run.front_to_back.item())
    assert float(header["FRONT_TO_BACK"]) == pytest.approx(expected, abs=0.06)


def test_front_to_back_is_from_the_middle_of_a_beam_with_ripple():
    sizes = {"d": "200 mm", "b": "33 mm", "length": "52 mm", "radius": "1 mm"}
    saved(cells=1, psi=180, frequency="2440 MHz", **sizes)
    header, horizontal, *_ = planet()
    assert horizontal.argmin() != 0
    assert header["FRONT_TO_BACK"] == "28.5"


@pytest.mark.parametrize(("lead", "tilt"), [(20, 4), (90, 20)])
def test_the_horizontal_cut_follows_a_beam_that_the_weights_tilt(lead, tilt):
    saved(**COLUMN, row_taper=[f"1@{lead * row}" for row in range(4)])
    _, horizontal, vertical, notes = planet()
    assert (vertical.argmin(), notes) == (tilt, "")
    assert horizontal[0] < 0.01


def test_both_cuts_go_through_a_beam_that_is_steered_in_both_planes():
    keys = COLUMN | {"cells": 4, "d": "50 mm", "phi0": 30, "elevation0": -4}
    check_both_formats(saved(**keys | WHOLE_SPHERE, save="all"), -4, 30)
    header, horizontal, vertical, notes = planet()
    assert (abs(horizontal.argmin() - 30) < 3, vertical.argmin()) == (True, 4)
    assert max(horizontal.min(), vertical.min()) < 0.25
    assert "φ = 30°" in notes
    assert "azimuth 30.00" in header["COMMENT"]


def test_the_vertical_cut_follows_a_beam_that_the_weights_turn():
    saved(cells=4, psi=180, d="50 mm", taper=[f"1@{-70 * cell}" for cell in range(4)])
    assert planet()[2].min() < 0.05


def test_a_beam_near_a_pole_leaves_the_horizontal_cut_on_the_horizon():
    sizes = {"a": "100 mm", "height": "100 mm", "rod_radius": "0.5 mm", "radius": "0.2 mm"}
    with pytest.warns(UserWarning, match="rods"):
        saved(cells=1, d=None, rods=15, b="35 mm", slant=90, **sizes)
    header, *_, notes = planet()
    assert "along the horizon" in notes
    assert "at elevation 0.00" in header["COMMENT"]
    assert float(header["H_WIDTH"]) < 100


def test_the_figures_of_a_lobe_that_points_backwards_say_so():
    director = {"rods": [["0 mm", "0 mm", "44 mm"]], "rod_radius": "0.2 mm", "radius": "0.2 mm"}
    with warnings.catch_warnings(action="ignore"):
        saved(cells=1, psi=None, d=None, b="10 mm", **director)
    header, *_, notes = planet()
    assert "points backwards" in notes
    assert "points backwards" in header["COMMENT"]


def test_a_run_that_stores_the_cuts_is_not_solved_again(monkeypatch):
    saved(cells=1)
    monkeypatch.delattr(far_field, "solve_in_memory")
    assert planet()[0]["FREQUENCY"] == "2997.92458"
    assert radio_mobile()[0] == 0


def test_a_released_file_is_solved_again():
    path = DATA / "format-2-finite-dipoles.h5"
    with corner_array.load(path) as run:
        case = run.isel(dict.fromkeys(run.status.dims, -1)).load()
    at = [
        f"--at={axis}={case[axis].item()}{UNITS.get(case[axis].units, '')}"
        for axis in run.status.dims
    ]
    header, horizontal, *_ = planet(*at, source=path)
    level = float(header["GAIN"].split()[0]) - horizontal[round(case.phi0.item())]
    assert level == pytest.approx(10 * np.log10(case.gain.item()), abs=0.02)


def test_a_run_in_wavelengths_gets_a_nominal_frequency_and_a_note():
    saved(cells=1, frequency=None, radius=None, d=0.75, b=0.3, length=0.47)
    header, *_, notes = planet()
    assert header["FREQUENCY"] == "300"
    assert "nominal" in notes
    assert "nominal" in header["COMMENT"]


def test_a_name_stays_one_line():
    run = saved(cells=1).assign_attrs(name="65° 角\r\nGAIN 99\u2028x")
    corner_array.save(run, "run.h5")
    assert planet()[0]["NAME"] == "65 deg \\u89d2??GAIN 99?x"


@pytest.mark.parametrize("name", ["a.msi", "a.ant"])
@pytest.mark.parametrize(
    ("keys", "message"),
    [({"cells": 1, "b": ["30 mm", "35 mm"]}, "--at b=30mm"), ({"pitch": "50 mm"}, '"cells"')],
)
def test_what_is_not_one_finite_antenna_is_refused_with_the_fix(name, keys, message):
    saved(**keys)
    assert message in invoke("export", "run.h5", "-o", name, status=2).stderr
    assert files() == ["run.h5"]
