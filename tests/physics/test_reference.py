"""Against an independent solver. The data file says how good each of its values is."""

import json

import numpy as np
import pytest

import corner_array
from tests.support import DATA, OHMS, gap, solved

REFERENCE = json.loads((DATA / "reference.json").read_text())
POINTS = {"current_points": REFERENCE["t"]}


def cases(group):
    values = REFERENCE[group]
    names = [",".join(f"{value:g}" for value in keys_of(case).values()) for case in values]
    return pytest.mark.parametrize("case", values, ids=names)


def keys_of(case):
    return {key: case[key] for key in ("psi", "d", "b", "phi0", "Q", "cells") if key in case}


def as_complex(pairs):
    return np.array(pairs) @ [1, 1j]


def own_error(case):
    return 3e-7 if case.get("at_wood") else 1e-9


@cases("line")
@pytest.mark.parametrize("tolerance", [1e-4, 1e-6, 1e-8])
def test_line_currents_meet_their_tolerance(case, tolerance):
    run = solved(**keys_of(case), tolerance=tolerance, pattern_angles=REFERENCE["phi"])
    errors = [
        gap(run.scan_pattern, as_complex(case["scan_pattern"])),
        gap(run.amplitude.sel(order=case["order"]), as_complex(case["amplitude"])),
        gap(run.element_pattern, as_complex(case["element_pattern"])),
        gap(run.impedance, as_complex(case["impedance"])) / OHMS,
    ]
    assert np.max(errors) <= tolerance + own_error(case)
    assert np.max(errors) <= 3 * run.error + own_error(case)


@cases("line")
def test_current_and_ratios_are_right_at_a_tight_tolerance(case):
    run = solved(**keys_of(case), tolerance=1e-8, **POINTS)
    current = as_complex(case["current"])
    assert gap(run.current, current) <= 1e-4 * np.abs(current).max()
    allowed = 10 * (1e-8 + own_error(case))
    assert gap(run.reflection, as_complex(case["reflection"])) <= allowed
    assert gap(run.gain, case["gain"]) <= allowed
    assert gap(run.directivity, case["directivity"]) <= allowed


@cases("line")
def test_near_field(case):
    field = corner_array.field(*case["point"], **keys_of(case), tolerance=1e-8)
    assert gap(field, as_complex(case["field"])) <= 1e-8 + own_error(case)


@cases("pulse")
def test_the_papers_scheme(case):
    run = solved(**keys_of(case))
    assert run.unknowns == 2 * case["Q"]
    assert gap(run.scan_pattern, as_complex(case["scan_pattern"])) <= 1e-5


@cases("plane_wave")
def test_plane_wave(case):
    run = solved(**keys_of(case), excitation="plane-wave", tolerance=1e-8, **POINTS)
    assert gap(run.amplitude.sel(order=case["order"]), as_complex(case["amplitude"])) <= 1e-8
    current = as_complex(case["current"])
    assert gap(run.current, current) <= 1e-4 * np.abs(current).max()


@cases("finite")
def test_finite_screen(case):
    run = solved(**keys_of(case), tolerance=1e-8, pattern_angles=[*REFERENCE["phi"], 180])
    assert gap(run.pattern, as_complex(case["pattern"])) <= 1e-8
    assert gap(run.impedance, as_complex(case["impedance"])) <= 1e-8 * OHMS
    assert gap(run.impedance_matrix[0], as_complex(case["impedance_matrix_row_0"])) <= 1e-8 * OHMS
    assert gap(run.directivity, case["directivity"]) <= 1e-7
