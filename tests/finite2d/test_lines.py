"""Screens that end."""

import numpy as np
import pytest
from scipy.signal import windows

import corner_array
from corner_array._solver.finite2d.system import MeshedReflector
from tests.support import BETA, OHMS, SCREEN, gap, solved


@pytest.mark.parametrize("cells", [2, 5])
def test_impedance_matrix_is_symmetric_and_power_balances(cells):
    run = solved(psi=70, d=0.9, b=0.5, cells=cells, phi0=20, tolerance=1e-11)
    assert gap(run.impedance_matrix, run.impedance_matrix.T) < 1e-10 * OHMS
    assert run.power_balance < 1e-10


def test_active_impedance_follows_from_the_matrix_and_the_weights():
    weights = np.array([0.5, 1, -0.8])
    run = solved(**SCREEN, cells=3, taper=weights, phi0=25)
    currents = weights * np.exp(-1j * BETA * 0.75 * np.arange(-1, 2) * np.sin(np.radians(25)))
    assert gap(run.impedance, run.impedance_matrix.values @ currents / currents) < 1e-9


def test_an_undriven_wire_has_no_active_impedance():
    run = solved(**SCREEN, cells=3, taper=[0, 1, 0])
    assert np.isnan(run.impedance).values.tolist() == [True, False, True]
    assert gap(run.impedance[1], run.impedance_matrix[1, 1]) < 1e-9


def test_middle_element_tends_to_the_infinite_array():
    periodic = solved(**SCREEN, phi0=5)
    runs = [solved(**SCREEN, phi0=5, cells=cells, tolerance=1e-4) for cells in (3, 13, 51)]
    gaps = [gap(run.impedance[run.sizes["cell"] // 2], periodic.impedance) for run in runs]
    assert gaps[0] > gaps[1] > gaps[2]
    assert gaps[2] < 0.005 * periodic.impedance.real
    inner = {"t": slice(-0.9, 0.9)}
    assert gap(runs[2].current[25].sel(inner), periodic.current.sel(inner)) < 0.02


def test_reversing_the_scan_mirrors_the_array():
    run = solved(**SCREEN, cells=4, phi0=[-15, 15], tolerance=1e-9)
    assert gap(run.pattern[0], run.pattern[1, ::-1]) < 1e-10
    assert gap(run.current[0], run.current[1, ::-1, ::-1]) < 1e-9
    assert abs(abs(run.pattern[1]).idxmax() - 15) < 2


def test_pulses_converge_and_know_their_error():
    truth = solved(**SCREEN, cells=3, phi0=10, tolerance=1e-9)
    run = solved(**SCREEN, cells=3, phi0=10, Q=[11, 44])
    true = abs(run.pattern - truth.pattern).max("phi")
    assert run.unknowns.values.tolist() == [66, 264]
    assert true[1] < true[0] / 3
    assert np.all((true < 1.5 * run.error) & (run.error < 5 * true))


def test_a_long_array_meets_its_tolerance():
    run, finer = (solved(**SCREEN, cells=20, phi0=[0, 30], tolerance=t) for t in (1e-6, 1e-9))
    assert gap(run.pattern, finer.pattern) < 1e-6
    assert gap(run.impedance, finer.impedance) < 1e-6 * OHMS


@pytest.mark.parametrize("window", ["taylor", "chebyshev"])
def test_taper_lowers_the_side_lobes_to_about_the_level_asked_for(window):
    run = solved(psi=120, d=0.5, b=0.25, cells=24, taper={window: 30}, tolerance=1e-3)
    level = 20 * np.log10(abs(run.pattern) / abs(run.pattern).max())
    assert -31.5 < level.where(abs(run.phi) > 8).max() < -29


@pytest.mark.filterwarnings("ignore:This window is not suitable")
def test_named_taper_is_scipys_window():
    tapers = ({"chebyshev": 25}, windows.chebwin(6, 25))
    assert gap(*(solved(**SCREEN, cells=6, taper=taper).pattern for taper in tapers)) == 0


def test_one_factorisation_serves_all_scan_angles(monkeypatch):
    sizes, solve = [], MeshedReflector.solve
    monkeypatch.setattr(
        MeshedReflector, "solve", lambda *args: sizes.append(args[0].size) or solve(*args)
    )
    corner_array.solve(psi=91, d=0.7, b=0.3, cells=3, Q=7, phi0=np.linspace(0, 60, 3000))
    assert sizes.count(2 * 7 * 3) == 1
