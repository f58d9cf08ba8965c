"""Convergence, and the honesty of `error` and `status`."""

import numpy as np
import pytest

import corner_array
from corner_array._solver import accuracy
from corner_array._solver.periodic.system import PeriodicArray
from tests.studies import series
from tests.studies.convergence import graded_errors, pulse_errors
from tests.studies.grooves import MANY_FACES
from tests.studies.lines import random_sweep, run_trials
from tests.studies.trial import faults
from tests.support import OHMS, SCREEN, WOOD, gap, solved


@pytest.mark.parametrize("phi0", [10, 45])
def test_the_papers_series_tends_to_our_pulses(phi0):
    ours = solved(**SCREEN, phi0=phi0, Q=11).scan_pattern.item()
    errors = [abs(series.scan_pattern(90, 0.75, 0.3, phi0, 11, K) - ours) for K in (300, 3000)]
    assert errors[1] < 3e-4
    assert 7 < errors[0] / errors[1] < 14  # as 1 / K


def test_pulses_converge_algebraically():
    unknowns, errors = pulse_errors(90, 0.75, 0.3, [11, 22, 44, 88])
    assert 1e-3 < errors[0] < 3e-3
    assert np.all(np.diff(np.log(errors)) / np.diff(np.log(unknowns)) < -1.3)


def test_graded_basis_converges_geometrically():
    unknowns, errors = graded_errors(90, 0.75, 0.3, range(4, 17))
    assert -np.polyfit(unknowns, np.log10(errors), 1)[0] > 0.12  # digits an unknown
    assert errors[-1] < 1e-10


@pytest.mark.parametrize("Q", [3, 11, 60])
def test_error_tells_how_far_the_pulses_are_from_the_truth(Q):
    keys = SCREEN | {"phi0": [0, WOOD, 45, 80]}
    run, truth = solved(**keys, Q=Q), solved(**keys, tolerance=1e-10)
    true = np.maximum(
        abs(run.element_pattern - truth.element_pattern).max("phi"),
        abs(run.impedance - truth.impedance) / OHMS,
    )
    assert np.all((0.5 * true < run.error) & (run.error < 2 * true))


def has_few_faces(number):
    return len(random_sweep(number, 5)[1].get("profile", ())) <= MANY_FACES


@pytest.mark.parametrize("number", [n for n in range(60) if has_few_faces(n)])
def test_a_slice_of_the_random_study(number):
    trials = run_trials(number, longest=5)
    assert trials
    assert not faults(trials)


@pytest.mark.parametrize(
    ("psi", "d", "b", "phi0"),
    [
        (90, 0.75, 0.3, [WOOD - 1e-9, WOOD, WOOD + 1e-9, 90]),
        (75, 1, 0.4, [-1e-9, 0, 1e-9, -90]),
        (60, 1.5, 0.7, [WOOD - 1e-9, WOOD, WOOD + 1e-9]),
        (179.9, 0.75, 0.021, [0, 40]),
        (5, 0.6, 6.5, [0, 50]),
        (90, 0.75, 0.0283, [0, 30]),
        (120, 0.05, 20, [0, 70]),
        (150, 20, 20, [0, 33]),
    ],
)
def test_tolerance_holds_at_the_edges_of_the_range(psi, d, b, phi0):
    run, finer = (solved(psi=psi, d=d, b=b, phi0=phi0, tolerance=t) for t in (1e-6, 1e-9))
    assert gap(run.amplitude, finer.amplitude) < 1e-6
    assert gap(run.impedance, finer.impedance) < 1e-6 * OHMS
    assert finer.power_balance.max() < 1e-8


@pytest.mark.parametrize("d", [0.4, 0.75, 1, 2.3])
@pytest.mark.parametrize(("scheme", "allowed"), [({"tolerance": 1e-9}, 2e-9), ({"Q": 11}, 1e-9)])
def test_a_dense_scan_agrees_with_angles_solved_alone(d, scheme, allowed):
    keys = {"psi": 80, "d": d, "b": [0.3, 0.9], **scheme}
    dense = solved(**keys, phi0=np.arange(-360, 361) / 4)
    sparse = solved(**keys, phi0=[-90, -41.25, 0, 19.5, 77.75])
    dense = dense.sel(phi0=sparse.phi0)
    assert gap(dense.element_pattern, sparse.element_pattern) < allowed
    assert gap(dense.impedance, sparse.impedance) < allowed * OHMS


@pytest.mark.parametrize("phi0", [[10], [20], np.arange(181) / 2])  # 20 crosses a Wood anomaly
@pytest.mark.parametrize(("scheme", "allowed"), [({"tolerance": 1e-8}, 1e-8), ({"Q": 11}, 1e-9)])
def test_many_periods_take_few_solves_and_agree_with_each_alone(phi0, scheme, allowed, monkeypatch):
    keys, d = {"psi": 80, "b": [0.3, 0.4], "phi0": phi0, **scheme}, np.linspace(0.7, 0.77, 100)
    sizes, solve = [], PeriodicArray.solve
    monkeypatch.setattr(PeriodicArray, "solve", lambda *a: sizes.append(len(a[1])) or solve(*a))
    dense = solved(**keys, d=d, save=["scan_pattern", "impedance"])
    assert max(sizes) < (80 if phi0[0] == 20 else 20)
    for index in (7, 63, 64):
        alone = solved(**keys, d=d[index])
        assert gap(dense.scan_pattern[index], alone.scan_pattern) < allowed
        assert gap(dense.impedance[index], alone.impedance) < allowed * OHMS


@pytest.mark.parametrize("keys", [{}, {"cells": 2}])
def test_a_missed_tolerance_gets_status_1_and_a_true_error(keys, monkeypatch):
    truth = solved(**SCREEN, **keys, tolerance=1e-10)
    monkeypatch.setattr(accuracy, "HIGHEST_ORDER", 6)
    with pytest.warns(UserWarning, match="1 case with status 1"):
        run = corner_array.solve(**SCREEN, **keys, tolerance=2e-10)
    assert run.status.item() == 1
    assert 2e-10 < gap(run.impedance, truth.impedance) / OHMS < 3 * run.error.item()


def test_impossible_cases_get_a_status_and_the_rest_are_solved():
    with pytest.warns(UserWarning, match="with status [23]"):
        run = corner_array.solve(psi=[2, 90], d=0.75, b=[0, 0.001, 0.3], phi0=10).squeeze()
    assert run.status.values.tolist() == [[3, 3, 3], [2, 2, 0]]
    for name in ("scan_pattern", "impedance", "gain", "error", "current", "efficiency"):
        values = run[name].values.reshape(6, -1)
        assert np.isnan(values[:5]).all()
        assert gap(values[5], solved(**SCREEN, phi0=10)[name]) < 1e-12


@pytest.mark.parametrize(
    "keys",
    [
        {"psi": 90, "d": 0.75, "b": 0.04, "phi0": 10},
        {"psi": 85.5, "d": 0.643, "b": 0.564, "phi0": 17.06},
        {"psi": 90, "d": 0.75, "b": 0.04, "phi0": 10, "cells": 2},
    ],
)
@pytest.mark.parametrize("tolerance", [1e-4, 1e-8])
def test_a_saved_current_is_good_to_the_root_of_the_tolerance(keys, tolerance):
    keys = keys | {"current_points": np.arange(-198, 199, 4) / 200}
    ours, finer = (solved(**keys, tolerance=t).current for t in (tolerance, 1e-11))
    assert gap(ours, finer) < np.sqrt(tolerance) * abs(finer).max()


def test_current_is_right_to_four_digits_at_tolerance_1e_8():
    screens = {"psi": 90, "d": [0.75, 1], "b": [0.3, 0.4, 0.5], "phi0": [0, 10, 20, 30]}
    ours, finer = (solved(**screens, tolerance=tolerance).current for tolerance in (1e-8, 1e-11))
    assert (abs(ours - finer).max("t") < 1e-4 * abs(finer).max("t")).all()
