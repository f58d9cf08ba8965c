"""Sheets, rods and slants against an independent solver, and against published antennas."""

import json

import numpy as np
import pytest

import corner_array
from benchmarks.published import ANTENNAS
from tests.support import DATA, gap, solved

REFERENCE = json.loads((DATA / "built_reference.json").read_text())
OWN_ERROR = 2e-5
CASES = {
    f"{group}-{number}": case
    for group in ("sheets", "rods", "slants")
    for number, case in enumerate(REFERENCE[group])
}


@pytest.mark.parametrize("name", CASES)
def test_bounded_screens_match_an_independent_solver(name):
    run = corner_array.solve(**CASES[name]["keys"])
    values = {key: np.array(pairs) @ [1, 1j] for key, pairs in CASES[name]["values"].items()}
    assert not run.status.any()
    for key, theirs in values.items():
        peak = np.abs(values[key.removeprefix("cross_")]).max()
        error = gap(run[key].values.ravel(), theirs.ravel()) / peak
        assert error <= min(1e-4, run.error.item() + OWN_ERROR), key


@pytest.mark.parametrize("his", ANTENNAS.values(), ids=["corner", "flat", "rods", "trough"])
def test_cebiks_antennas_have_his_gains(his):
    run = solved(**his.keys)
    assert gap(10 * np.log10(run.directivity), his.gain) < 0.2
    assert gap(10 * np.log10(run.front_to_back), his.front_to_back) < 1.5
    assert gap(run.impedance, his.impedance) < 4
