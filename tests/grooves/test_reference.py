"""Troughs, fences and profiles against an independent solver."""

import json

import numpy as np
import pytest

import corner_array
from tests.support import DATA, gap

CASES = json.loads((DATA / "built_reference.json").read_text())["grooves"]


@pytest.mark.parametrize("case", CASES, ids=lambda case: "-".join(list(case["keys"])[1:5]))
def test_shaped_grooves_match_an_independent_solver(case):
    dipoles = case["keys"]["excitation"] == "dipole"
    run = corner_array.solve(**case["keys"], **({} if dipoles else {"tolerance": 1e-8}))
    assert not run.status.any()
    for name, pairs in case["values"].items():
        ours = run.amplitude.sel(order=0) if name == "specular" else run[name]
        theirs = np.ravel(np.array(pairs) @ [1, 1j])
        assert gap(ours.values.ravel(), theirs) <= (1e-4 if dipoles else 1e-7) * abs(theirs).max()
