"""The integrals between the faces of a sheet, when those carry many polynomials."""

from dataclasses import replace

import numpy as np
import pytest

import corner_array
from corner_array._solver.finite3d.distances import Distances
from corner_array._solver.finite3d.sheet.pairs import pair
from corner_array._solver.finite3d.sheet.strips import Strip

FACE = Strip(0j, 0.445 + 0j, (True, True), 40)
NEIGHBOURS = {
    "itself": FACE,
    "at a sharp corner": replace(FACE, end=0.44 + 0.04j),
    "parallel": replace(FACE, start=0.02j, end=0.445 + 0.02j),
    "parallel and longer": replace(FACE, start=-0.1 + 0.02j, end=0.545 + 0.02j),
}


@pytest.mark.parametrize("other", NEIGHBOURS.values(), ids=NEIGHBOURS)
def test_the_integrals_of_two_faces_are_reciprocal(other):
    """The outer and the inner integral have different rules, so this compares the two."""
    table = Distances(1e-7, 1, 12)
    kernel = np.log(1 + 0.1 / table.nodes)

    def integrals(first, second):
        found = pair(first, second, table, 14.0)
        return found.charges @ kernel[found.nodes]

    smallest = np.diag(integrals(FACE, FACE)).min()
    assert np.abs(integrals(FACE, other) - integrals(other, FACE).T).max() < 1e-4 * smallest


@pytest.mark.parametrize("tolerance", [1e-3, 1e-4, 1e-5])
def test_a_short_resonant_sheet_meets_its_tolerance(tolerance):
    screen = {"cells": 1, "psi": 120, "d": 0.52, "fence": 0.445, "height": 0.1}
    dipole = {"excitation": "dipole", "b": 0.37, "length": 0.42, "radius": 0.001, "slant": 90}
    run = corner_array.solve(**screen, **dipole, tolerance=tolerance)
    assert abs(run.impedance.item() / (77.9312 - 85.5756j) - 1) < run.error.item() <= tolerance
