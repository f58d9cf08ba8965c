"""What must hold of a finite reflector whatever the method."""

import numpy as np
import pytest
from scipy import special

from corner_array._input.sweep.problems import problems
from corner_array._input.sweep.reader import read_keywords
from corner_array._solver.finite3d import radiation
from tests.support import BETA, DIPOLES, gap, solved

ONE = DIPOLES | {"cells": 1, "b": 0.25}
TRAY = ONE | {"psi": 180, "d": 0.7, "fence": 0.2}
PAIRS = DIPOLES | {"cells": 2, "rows": 2, "pitch": 0.55, "psi": 120, "d": 0.6, "b": 0.3}
PAIRS |= {"fence": 0.1, "height": 0.9, "weights": [1, 0.5j, -0.3, 0.8], "phi0": 10}
RODS = {"rods": 6, "rod_radius": 0.005}
SINES, WEIGHTS = special.roots_legendre(20)
SPHERE = {"pattern_elevations": np.degrees(np.arcsin(SINES)), "save": "all"}
SPHERE |= {"pattern_angles": np.arange(-175, 180, 10)}


@pytest.mark.parametrize("keys", [{}, RODS, {"slant": 30}, RODS | {"slant": -50}], ids=str)
def test_both_polarisations_carry_the_power_fed_and_ports_are_reciprocal(keys):
    run = solved(**PAIRS | keys | SPHERE)
    power = abs(run.full_pattern) ** 2 + abs(run.cross_full_pattern) ** 2
    weights = abs(run.weight) ** 2
    fed = (weights * (1 - abs(run.reflection) ** 2)).sum() / weights.sum()
    assert gap(power.mean("phi").values @ WEIGHTS / 2, fed) < 2e-5
    assert gap(run.impedance_matrix, run.impedance_matrix.values.T) < 1e-9


def test_a_tall_sheet_tends_to_the_infinitely_long_one():
    infinite = solved(**TRAY).impedance.item()
    tall = solved(**TRAY, height=[1, 4]).impedance.values.ravel()
    assert gap(infinite, 95.247 + 35.652j) < 3e-3
    assert gap(tall[1], 95.249 + 35.664j) < 3e-3
    assert gap(tall[0], infinite) > 0.5


def test_on_a_square_plate_a_slant_of_90_degrees_is_the_upright_dipole_turned():
    angles = np.arange(-80, 81, 20)
    plate = ONE | {"psi": 180, "d": 0.9, "height": 0.9, "tolerance": 1e-5}
    run = solved(**plate, slant=[0, 90], pattern_angles=angles, pattern_elevations=angles)
    upright, turned = run.sel(slant=0), run.sel(slant=90)
    assert gap(turned.impedance / upright.impedance, 1) < 1e-5
    assert gap(turned.pattern, upright.elevation_pattern) < 2e-5
    assert gap(turned.elevation_pattern, upright.pattern) < 2e-5


@pytest.mark.parametrize("metal", [{}, RODS], ids=str)
def test_the_opposite_slant_is_the_mirror_image(metal):
    run = solved(**TRAY | metal | SPHERE, height=1.1, rows=2, pitch=0.5, slant=[-35, 35])
    left, right = run.sel(slant=-35), run.sel(slant=35).isel(phi=slice(None, None, -1))
    assert gap(left.impedance, right.impedance) < 1e-8
    assert gap(left.full_pattern, right.full_pattern) < 1e-6
    assert gap(left.cross_full_pattern, -right.cross_full_pattern) < 1e-6
    assert abs(left.cross_full_pattern).max() > 0.1


def test_an_upright_dipole_has_a_cross_part_only_off_the_planes_and_only_from_a_sheet():
    sheet, rods = (solved(**TRAY | SPHERE | metal, height=0.6) for metal in ({}, RODS))
    assert abs(sheet.cross_full_pattern).max() > 0.05
    for part in (sheet.cross_pattern, sheet.cross_elevation_pattern, rods.cross_full_pattern):
        assert not part.any()  # or a table would show rounding, as -209.05 dBi


def test_cutting_a_face_in_two_changes_nothing():
    whole = solved(**ONE, psi=90, d=1, height=0.7)
    cut = solved(**ONE, profile=[[0, 0], [0.17, 0.17], [0.5, 0.5]], height=0.7)
    assert gap(cut.impedance / whole.impedance, 1) < whole.error + cut.error
    assert gap(cut.pattern, whole.pattern) < 3 * (whole.error + cut.error)


def test_width_cuts_or_continues_the_outer_faces_with_their_fences():
    corner = ONE | {"psi": 100, "fence": 0.1, "height": 0.6}
    by_width = solved(**corner, d=0.8, width=[0.6, 1])
    assert gap(by_width.pattern, solved(**corner, d=[0.6, 1]).pattern) < by_width.error.min()


def test_rods_by_count_by_spacing_and_by_list_are_the_same_rods():
    rods = ONE | {"height": 0.6, "rod_radius": 0.003}
    groove = {"psi": 180, "d": 0.6, "fence": 0.1}
    listed = solved(**rods, rods=[[0, 0], [0.2, 0], [0.3, 0.1, 0.6]])
    for keys in ({"rods": 5}, {"rod_spacing": 0.199}):
        assert gap(solved(**rods | groove | keys).pattern, listed.pattern) < 1e-8


def test_a_rod_is_a_dipole_with_its_port_shorted():
    wires = DIPOLES | {"radius": 0.002, "rod_radius": 0.002, "tolerance": 1e-5}
    wires |= {"b": 0.2, "height": 0.5}
    rods = solved(**wires, cells=1, rods=[[0, 0], [0.4, 0], [0.4, 0.2, 0.47]])
    three = solved(**wires, cells=3, psi=180, d=0.4, rods=1)
    shorted = 1 / np.linalg.inv(three.impedance_matrix)[1, 1]
    assert gap(rods.impedance / shorted, 1) < 1e-5


@pytest.mark.parametrize("metal", [{}, RODS], ids=str)
def test_the_pictured_current_radiates_the_back_lobe(metal):
    keys = ONE | metal | {"psi": 120, "d": 0.8, "height": 0.7, "pattern_angles": [0, 180]}
    run = solved(**keys)
    ((_, problem),) = problems(read_keywords(keys, "test"))
    way = np.array([1, -1])
    field = np.trapezoid(run.wire_current[0], run.z * 0.47 / 2) * np.exp(1j * BETA * 0.25 * way)
    for patch in problem.metal_currents():
        lines = np.trapezoid(patch.axial, patch.z) * np.exp(
            1j * BETA * np.outer(way, patch.points.imag)
        )
        along = np.abs(patch.points - patch.points[0])
        field += np.trapezoid(lines, along) if len(along) > 1 else lines[:, 0]
    pictured = np.sqrt(4 * np.pi * 376.73 * 50) * field
    assert gap(pictured, run.pattern) < 0.03 * abs(run.pattern).max()


def test_a_long_series_read_by_interpolation_gives_what_its_sum_gives(monkeypatch):
    keys = PAIRS | RODS | {"phi0": [0, 25], "elevation0": [-10, 5], "tolerance": 1e-2}
    summed = solved(**keys)
    monkeypatch.setattr(radiation, "LONG_SERIES", 0)
    interpolated = solved(**keys)
    for name in ("pattern", "elevation_pattern", "directivity", "peak_gain"):
        assert 0 < gap(interpolated[name], summed[name]) < 1e-7 * abs(summed[name]).max(), name
