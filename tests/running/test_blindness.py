"""Finding the angles at which a periodic array is blind."""

import numpy as np
import pytest

import corner_array
from corner_array._running.blindness import blind_angles
from tests.support import invoke, write

DIPOLES = {"excitation": "dipole", "length": 0.43, "radius": 0.01, "pitch": 0.55}


def found(angles, name="gain", **keys):
    run = corner_array.solve(**keys, phi0=angles, save=[name], tolerance=1e-3)
    return blind_angles(name, run[name].values, run.phi0.values)[1]


@pytest.mark.parametrize("name", ["gain", "scan_pattern", "reflection"])
@pytest.mark.parametrize(("step", "within"), [(1, 0.02), (5, 0.3)])
def test_flat_screen_is_blind_where_the_image_cancels_the_wire(name, step, within):
    null = np.degrees(np.arccos(0.5 / 0.6))
    angles = found(np.arange(-90, 91, step), name, psi=180, d=0.5, b=0.6, **DIPOLES)
    assert angles == pytest.approx([-null, null], abs=within)


def test_blindness_at_broadside_is_found_from_one_side():
    assert found(np.arange(61), psi=180, d=0.6, b=0.5, **DIPOLES).tolist() == [0]


@pytest.mark.parametrize("step", [0.5, 10, 30])
@pytest.mark.parametrize(
    "keys",
    [
        {"psi": 90, "d": 0.6, "b": 0.4, **DIPOLES},
        {"psi": 90, "d": 0.6, "b": 0.4, "feed": 5000, **DIPOLES},
        {"psi": 180, "d": 0.5, "b": 0.25},
        {"psi": 120, "d": 0.9, "b": 0.6},
    ],
    ids=["matched", "mismatched", "grazing", "step at the Wood angle"],
)
def test_ordinary_scan_is_not_blind(keys, step):
    assert not len(found(np.arange(0, 90.1, step), **keys))


def test_unsolved_cases_and_single_angles_are_not_blind():
    assert not len(blind_angles("gain", np.full((2, 9), np.nan), np.arange(9.0))[0])
    assert not len(blind_angles("gain", np.zeros(1), np.zeros(1))[0])


BLIND = """
{excitation: dipole, frequency: 3 GHz, psi: 90, d: 60 mm, b: 75 mm, length: 43 mm, radius: 1 mm,
 pitch: 55 mm, phi0: {start: -60, stop: 60, step: 2}, tolerance: 1e-3}
"""


@pytest.mark.parametrize(
    ("settings", "lines"),
    [
        ([], ["the array is blind near |phi0| = 23°"]),
        (["b=40 mm"], []),
        (["save=impedance"], []),
        (
            ["b=[40 mm, 75 mm]"],
            ["the array is blind near |phi0| = 23° in 1 of 2 scans, such as 23° for b = 75 mm"],
        ),
        (
            ["psi=180", "d=50 mm", "b=60 mm", "phi0=0", "elevation0={start: 0, stop: 60, step: 2}"],
            ["the array is blind near |elevation0| = 34°"],  # where b cos(e0) is half a wavelength
        ),
    ],
)
def test_summary_names_the_blind_angles(settings, lines):
    summary = invoke("run", write(BLIND), "-j", 1, *(f"--set={one}" for one in settings)).stderr
    assert [line for line in summary.splitlines() if "blind" in line] == lines
