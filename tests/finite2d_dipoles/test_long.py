"""What makes a wide reflector of dipoles quick and small changes none of its results."""

import pytest

from corner_array._solver.finite2d.cost import SolveCost
from corner_array._solver.finite2d_dipoles import refine
from tests.finite2d.twins import both_ways, changed
from tests.support import DIPOLES, gap, solved

NAMES = ["impedance_matrix", "impedance", "pattern", "elevation_pattern", "wire_current", "gain"]
NAMES += ["directivity", "peak_gain"]
EVEN = DIPOLES | {"psi": 120, "d": 0.5, "b": 0.25, "cells": 6, "phi0": [0, 70], "tolerance": 1e-3}
ODD = DIPOLES | {"psi": 130, "d": 1, "b": 0.3, "fence": 0.1, "cells": 5, "tolerance": 1e-2}
ODD |= {"rows": 2, "pitch": 0.6, "elevation0": 20, "taper": [1, "1j", 0.5, -1, 0.2]}


def assert_alike(ours, theirs, allowed):
    for name in ours.keys() & {*NAMES, "embedded_pattern"}:
        assert gap(ours[name], theirs[name]) < allowed * abs(theirs[name]).max(), name


@pytest.mark.parametrize("keys", [EVEN, ODD], ids=["even", "odd, with rows and fences"])
def test_dipoles_have_the_dense_results(keys):
    assert_alike(*both_ways(lambda: solved(**keys, save=NAMES)), keys["tolerance"] / 10)


@pytest.mark.parametrize("few", [True, False], ids=["by drives", "by wires"])
def test_a_table_that_is_too_large_to_hold_is_solved_again(few):
    keys = EVEN | {"cells": 7, "tolerance": 1e-2, "save": [*NAMES, "embedded_pattern"]}
    keys |= {"elevation0": 10, "taper": [1, "1j", 0.5, -1, 0.2, 1, 1]}
    with changed(SolveCost, "is_dense", property(lambda _: False)):
        held = solved(**keys)
        with changed(refine, "MOST_HELD", 0), changed(SolveCost, "are_few", lambda *_: few):
            assert_alike(solved(**keys), held, 1e-4)
