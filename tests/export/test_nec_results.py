"""Decks as written, run in NEC-2. benchmarks/nec.py has larger ones."""

import numpy as np
import pytest

import corner_array

from .nec2 import differences, run_deck, run_exported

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


ROD = {"excitation": "dipole", "cells": 1, "rods": [[0, 0, 0.55]], "rod_radius": 0.002, "b": 0.2}
ROD |= {"radius": 0.001, "tolerance": 1e-3}
ELEMENTS = {
    "folded": {"element": "folded", "length": 0.44, "spacing": 0.03},
    "bow-tie": {"element": "bowtie", "length": 0.36, "flare": 60, "bend": 140, "gap": 0.03},
    "biquad": {"element": "biquad", "side": 0.25, "gap": 0.03},
    "top hats and a director": {
        "wires": [
            [[0, 0, -0.15], [0, 0, 0.15]],
            [[-0.07, 0, 0.12], [0, 0, 0.12], [0.07, 0, 0.12]],
            [[0, 0.2, -0.2], [0, 0.2, 0.2]],
        ],
        "mirror": "z",
    },
}


@pytest.mark.parametrize("name", ELEMENTS)
def test_nec_agrees_on_wire_elements_once_its_average_gain_is_taken_out(name):
    run = corner_array.solve(**ROD | ELEMENTS[name])
    nec = run_exported(run)
    assert nec.directivity(0) == pytest.approx(10 * np.log10(run.directivity.item()), abs=DECIBELS)
    assert nec.impedance[0].real == pytest.approx(run.impedance.item().real, rel=0.08)


@pytest.mark.filterwarnings("ignore:.*rods reflect only")
def test_the_deck_drives_one_input_and_terminates_the_other():
    run = corner_array.solve(**ROD, length=0.47, crossed="dual", slant=30, rows=2, pitch=0.6)
    for n in (0, 1):
        ours = run.impedance.sel(input=n).values.ravel()[n::2]
        assert np.abs(run_exported(run, input=n).impedance - ours).max() < OHMS


def test_thick_rods_get_the_extended_kernel_which_brings_nec_nearer():
    rods = {"rods": [[0, 0, 0.48], [0, 0.4, 0.38]], "rod_radius": 0.02, "b": 0.2}
    run = corner_array.solve(**DIPOLE | rods)
    deck = corner_array.export(run, "a.nec").read_text()
    with_card, without = (
        abs(run_deck(text).impedance[0] - run.impedance.item())
        for text in (deck, deck.replace("EK 0\n", ""))
    )
    assert with_card < 0.5 * without
