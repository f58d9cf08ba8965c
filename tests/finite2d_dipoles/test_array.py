"""Dipoles over a finite screen: invariants, limits and the work that is shared."""

import numpy as np
from numpy.polynomial.legendre import leggauss

import corner_array
from corner_array._numerics import progress
from corner_array._running import chunks
from corner_array._solver.finite2d_dipoles import table
from tests.support import BETA, DIPOLES, SCREEN, gap, solved

CORNER = DIPOLES | {"psi": 90, "a": 1, "b": 0.35, "cells": 1}
INTERVAL = SCREEN | DIPOLES | {"cells": 3, "rows": 2, "pitch": 0.55, "phi0": 20, "elevation0": -15}
IN_METRES = CORNER | {"a": "1 m", "b": "35 cm", "length": "47 cm", "radius": "1 mm"}


def test_the_corner_reflector_agrees_with_nec_2():
    run = solved(**CORNER, gap=0.47 / 21)  # NEC-2 with rods 7 wavelengths high and 21 segments
    assert gap(run.impedance, 74.8 + 52.2j) < 2
    assert gap(10 * np.log10(run.directivity), 11.32) < 0.1
    assert gap(run.beamwidth, 49.9) < 0.6


def test_power_fed_is_the_integral_of_the_full_pattern():
    x, weights = leggauss(80)
    grid = {"pattern_elevations": 90 * x, "pattern_angles": np.arange(-180, 180, 4)}
    run = solved(**INTERVAL, **grid, taper=[1, "0.5@70", 0.8], row_taper=[1, -0.4], save="all")
    mean = (abs(run.full_pattern) ** 2).mean("phi").values @ (weights * np.cos(np.pi * x / 2))
    powers = np.outer([1, 0.25, 0.64], [1, 0.16]).ravel()
    accepted = powers @ (1 - abs(run.reflection.values) ** 2) / powers.sum()
    assert gap(mean * np.pi / 4, accepted) < 1e-5
    assert gap(run.directivity * accepted / run.gain, 1) < 1e-5
    assert run.power_balance < 1e-5


def test_the_matrices_are_reciprocal_and_give_the_active_results():
    run = solved(**INTERVAL, feed=75, taper=[1, "1j", 0.5])
    z, feed = run.impedance_matrix.values, 75 * np.eye(6)
    assert gap(z, z.T) < 1e-5 * abs(z).max()
    assert gap(run.scattering, (z - feed) @ np.linalg.inv(z + feed)) < 1e-12
    phi, e = np.radians([20, -15])
    x, rows = np.repeat([-0.75, 0, 0.75], 2), np.tile([-0.275, 0.275], 3)
    emf = np.repeat([1, 1j, 0.5], 2) * np.exp(
        -1j * BETA * (x * np.cos(e) * np.sin(phi) + rows * np.sin(e))
    )
    currents = np.linalg.solve(z + feed, emf)
    assert gap(run.impedance, z @ currents / currents) < 1e-9
    assert gap(run.reflection, (run.impedance - 75) / (run.impedance + 75)) < 1e-12
    assert gap(run.wire_current.sel(z=0), currents) < 0.03 * abs(currents).max()


def test_the_cuts_are_those_of_the_full_pattern():
    run = solved(**INTERVAL | {"phi0": [-30, 20], "elevation0": [-15, 40]}, save="all")
    assert gap(run.pattern, run.full_pattern.sel(elevation=run.elevation0)) < 1e-12
    assert gap(run.elevation_pattern, run.full_pattern.sel(phi=run.phi0)) < 1e-12
    assert gap(run.gain, abs(run.pattern.sel(phi=run.phi0)) ** 2) < 1e-11


def test_an_undriven_port_is_a_load_and_has_no_active_impedance():
    run = solved(**SCREEN, **DIPOLES, cells=2, taper=[1, 0])
    assert np.isnan(run.impedance).values.tolist() == [False, True]
    assert gap(run.reflection[0], run.scattering[0, 0]) < 1e-12


def test_a_band_equals_its_frequencies_solved_one_by_one():
    keys = IN_METRES | {"rows": 2, "pitch": "60 cm", "elevation0": 10}
    band = solved(**keys, frequency={"start": "200 MHz", "stop": "400 MHz", "num": 11})
    for frequency in (2e8, 3.2e8, 4e8):
        alone, part = solved(**keys, frequency=f"{frequency} Hz"), band.sel(frequency=frequency)
        for name in ("impedance_matrix", "pattern", "elevation_pattern", "wire_current", "gain"):
            assert gap(part[name], alone[name]) < 1e-4 * abs(alone[name]).max()


def test_one_table_serves_a_band_that_is_cut_into_chunks(monkeypatch):
    branches, refine = [], table.refined
    monkeypatch.setattr(table, "refined", lambda b: branches.append(b) or refine(b))
    monkeypatch.setattr(chunks, "MOST_BYTES", 40_000)
    keys = IN_METRES | {"psi": 88, "phi0": [0, 10], "tolerance": 1e-3}
    solved(**keys, frequency={"start": "270 MHz", "stop": "330 MHz", "num": 9})
    steps = [branch.precision.step for branch in branches]
    assert steps == sorted(2 * list(range(len(steps) // 2))) != []  # one for each branch


def test_sides_of_a_fixed_length_give_the_period():
    swept = solved(**CORNER | {"psi": [60, 180]})
    keys = {key: value for key, value in CORNER.items() if key != "a"}
    for psi, d in ((60, 1), (180, 2)):
        alone = solved(**keys | {"psi": psi, "d": d})
        assert gap(swept.impedance.sel(psi=psi), alone.impedance) < 1e-9


def test_the_middle_of_a_large_array_tends_to_the_infinite_one():
    keys = DIPOLES | {"psi": 120, "d": 0.5, "b": 0.25, "pitch": 0.6, "tolerance": 1e-2}
    periodic = solved(**keys).impedance
    runs = [solved(**keys, cells=n, rows=n, save=["impedance"]) for n in (3, 11)]
    gaps = [gap(run.impedance[run.sizes["port"] // 2] / periodic, 1) for run in runs]
    assert gaps[1] < min(0.04, gaps[0] / 2)


def test_a_long_case_tells_its_progress():
    shares = []
    with progress.listening(shares.append):
        corner_array.solve(**INTERVAL | {"psi": 77}, tolerance=1e-2)
    assert len(set(shares)) > 5
    assert np.diff(shares).min() > -1e-12
    assert shares[-1] > 0.5  # the rest is held back, in case two steps do not do
