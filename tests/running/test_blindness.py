"""Finding the angles at which a periodic array is blind."""

import re

import numpy as np
import pytest

import corner_array
from corner_array._input.sweep.reader import read_keywords
from corner_array._running.blindness import blind_angles, blind_between, search_blind_angles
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


TRAY = {"excitation": "dipole", "psi": 180, "d": 0.6, "fence": 0.05, "pitch": 0.52, "b": 0.55}
TRAY |= {"length": 0.44, "radius": 0.002, "feed": 70, "slant": 90, "tolerance": 1e-3}


def test_a_surface_waves_narrow_notch_is_found_between_coarse_samples():
    keys = TRAY | {"phi0": [30, 40, 50]}
    (blind,) = search_blind_angles(read_keywords(keys, "test"))
    angle = blind.case["phi0"]
    beside, at = corner_array.solve(**TRAY, phi0=[angle - 0.05, angle]).gain.values.ravel()
    assert at < 0.01 * beside
    assert f"blind near |phi0| = {angle:.1f}°" in invoke("run", write(str(keys))).stderr


def test_a_crossed_pair_is_blind_in_one_polarisation_while_each_input_radiates():
    keys = TRAY | {"d": 0.55, "fence": 0.15, "b": 0.3, "slant": 45, "crossed": "dual"}
    (blind,) = search_blind_angles(read_keywords(keys | {"phi0": [45, 60]}, "test"))
    run = corner_array.solve(**keys, phi0=blind.case["phi0"])
    assert blind.one_polarisation
    assert np.linalg.norm(run.scattering.squeeze(), 2) > 0.995
    assert run.gain.min() > 0.5


def test_both_inputs_of_a_scan_count_as_one_scan():
    keys = {"b": [0.25, 0.6], "d": 0.5, "fence": 0, "crossed": "dual", "cross_offset": 0.007}
    keys = TRAY | keys | {"slant": 0, "phi0": {"start": 20, "stop": 46, "step": 2}}
    said = invoke("run", write(str(keys)), "-j", 1).stderr
    assert re.search(r"in 1 of 2 scans, such as 34° for b = 0.6 λ", said), said


def test_blind_angles_are_marked_along_either_axis_in_any_order():
    elevations, angles = np.arange(0, 41.0, 5), np.array([40, 0, 10, 20, 30, 25, 15, 35, 5.0])
    along_phi = np.broadcast_to(((angles - 21) / 20) ** 2, (9, 9))
    assert (blind_between(along_phi, elevations, angles) == (angles == 20)).all()
    assert ((angles == 20) == blind_between(along_phi.T, angles, elevations).T).all()
