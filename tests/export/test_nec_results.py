"""Decks as written, run in NEC-2. benchmarks/nec.py has larger ones."""

import pytest

from .nec2 import differences

OHMS, DECIBELS = 4, 0.3
"""NEC-2's own impedance moves by 1 to 2 ohms with the number of segments."""

DIPOLE = {"excitation": "dipole", "cells": 1, "length": 0.47, "radius": 0.001}
TRAY = DIPOLE | {"psi": 180, "d": 0.8, "fence": 0.15, "b": 0.25, "height": 1}
CASES = {
    "a slant in a fenced tray": TRAY | {"slant": 45},
    "a low trough, whose edges count": DIPOLE
    | {"psi": 90, "a": 0.4, "base": 0.4, "fence": 0.1, "b": 0.3, "height": 0.3},
    "a slant's currents across a shared fence": TRAY
    | {"cells": 2, "d": 0.5, "height": 0.5, "slant": -60, "phi0": 20, "feed": 75},
    "a dipole close to the sheet": TRAY | {"d": 0.25, "fence": 0, "height": 0.55, "b": 0.03},
    "a director": DIPOLE | {"rods": [[0, 0, 0.52], [0, 0.5, 0.42]], "rod_radius": 0.003, "b": 0.25},
    "a wide gap": TRAY | {"d": 0.4, "fence": 0, "length": 0.75, "gap": 0.15},
}


@pytest.mark.parametrize("name", CASES)
def test_nec_agrees_with_the_run(name):
    level, ohms = differences(CASES[name])
    assert abs(level) < DECIBELS
    assert ohms < OHMS
