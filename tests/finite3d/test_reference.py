"""Sheets, rods and elements against an independent solver, and against published antennas."""

import json

import numpy as np
import pytest

import corner_array
from tests.finite3d.published import ANTENNAS
from tests.support import DATA, gap, solved

REFERENCE = json.loads((DATA / "built_reference.json").read_text())
REFERENCE |= json.loads((DATA / "element_reference.json").read_text())
OWN_ERROR = 2e-5
CASES = {
    f"{group}-{number}": case
    for group in ("sheets", "rods", "slants", "elements", "crossed")
    for number, case in enumerate(REFERENCE[group])
}


@pytest.mark.parametrize("name", CASES)
def test_finite_reflectors_match_an_independent_solver(name):
    run = corner_array.solve(**CASES[name]["keys"])
    values = {key: np.array(pairs) @ [1, 1j] for key, pairs in CASES[name]["values"].items()}
    assert not run.status.any()
    for key, theirs in values.items():
        peak = np.abs(values[key.removeprefix("cross_")]).max()
        peak = np.sqrt(peak) if key == "coupling" else peak  # it is the square of an entry of S
        error = gap(run[key].values.ravel(), theirs.ravel()) / peak
        assert error <= min(1e-4, run.error.item() + OWN_ERROR), key


@pytest.mark.parametrize("his", ANTENNAS.values(), ids=[title.split(":")[0] for title in ANTENNAS])
def test_cebiks_antennas_have_his_gains(his):
    run = solved(**his.keys)
    assert gap(10 * np.log10(run.directivity), his.gain) < 0.2
    if his.front_to_back:
        assert gap(10 * np.log10(run.front_to_back), his.front_to_back) < 1.5
    if his.impedance:
        assert gap(run.impedance, his.impedance) < 4
