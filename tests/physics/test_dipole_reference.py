"""Against an independent solver, whose values are good to 5e-6."""

import json

import numpy as np
import pytest

from tests.support import DATA, gap, solved

REFERENCE = json.loads((DATA / "dipole_reference.json").read_text())
OWN_ERROR = 5e-6


def cases(group):
    names = [",".join(f"{value:g}" for value in case["keys"].values()) for case in REFERENCE[group]]
    return pytest.mark.parametrize("case", REFERENCE[group], ids=names)


def as_complex(pairs):
    return np.array(pairs) @ [1, 1j]


def relative(ours, pairs):
    return gap(ours, as_complex(pairs)) / np.abs(as_complex(pairs)).max()


@cases("infinite")
@pytest.mark.parametrize("tolerance", [1e-4, 1e-5])
def test_infinite_dipoles_meet_their_tolerance(case, tolerance):
    keys = case["keys"]
    run = solved(**keys, excitation="dipole", tolerance=tolerance)
    ideal = np.sqrt(4 * np.pi * keys["d"] * keys["pitch"])
    error = max(
        relative(run.impedance, case["impedance"]),
        gap(run.scan_pattern, as_complex(case["scan_pattern"])) / ideal,
    )
    assert error <= min(tolerance, run.error + OWN_ERROR)
    assert gap(run.efficiency.sel(order=0, order_z=0), case["beam_efficiency"]) <= tolerance


@cases("finite")
def test_finite_dipoles_meet_their_tolerance(case):
    directions = {"pattern_angles": REFERENCE["phi"], "pattern_elevations": REFERENCE["elevation"]}
    run = solved(**case["keys"], **directions, excitation="dipole", save="all")
    errors = [
        gap(run.impedance / as_complex(case["impedance"]), 1),
        relative(run.impedance_matrix[0], case["impedance_matrix_row_0"]),
        relative(run.full_pattern.sel(elevation=REFERENCE["elevation"]), case["pattern"]),
        gap(run.gain / case["gain"], 1) / 2,
        gap(run.directivity / case["directivity"], 1) / 2,
    ]
    assert np.max(errors) <= min(1e-4, run.error + OWN_ERROR)
