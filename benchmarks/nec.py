"""Exported decks, run in NEC-2, against our results: python -m benchmarks.nec

It checks sheets, rods, a slant and a wide gap, then measures how far NEC-2 is from us for thick
dipoles.
"""

import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np

import corner_array

from .bounded_speed import CORNER, DIPOLE, RODS, TRAY
from .decks import run_deck

ARRAY = DIPOLE | {
    **{"psi": 90, "d": 0.75, "b": 0.3, "cells": 3, "rows": 2, "pitch": 0.6, "feed": 75},
    **{"taper": [0.5, 1, "0.7@30"], "row_taper": [1, 0.8], "phi0": 15, "elevation0": 10},
}
CHECKED = {
    "The corner, 1 λ high": CORNER,
    "The corner, 0.6 λ high": CORNER | {"height": 0.6},
    "The corner with a = 2.8 λ": CORNER | {"a": 2.8},
    "A corner 1.4 λ high, with a dipole of radius 0.004 λ": CORNER
    | {"height": 1.4, "b": 0.33, "length": 0.425, "radius": 0.004},
    "A fenced tray, with a slant of 45°": TRAY | {"slant": 45},
    "A steered 3 × 2 array with fences": ARRAY | {"fence": 0.1, "height": 1.5},
    "Cebik's 29 rods": RODS,
}
OHMS, DECIBELS = 4, 0.3
"""NEC-2's own impedance moves by 1 to 2 ohms with the number of segments."""

WIDE_GAP = CORNER | {"a": 0.8, "height": 2, "length": 0.75, "gap": 0.15}
WIDE_GAP_SHARE = 0.05
"""Of its impedance, which is near 900 ohms."""

SLENDERNESS = (400, 100, 80, 40, 20)
"""A dipole's length over its radius."""


def differences(keys):
    """NEC-2 less the run: the beam in dB, the worst port in ohms, and that over its impedance."""
    run = corner_array.solve(**keys)
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        answer = run_deck(corner_array.export(run, Path(folder, "a.nec")).read_text("ascii"))
    level = answer.directivity(keys.get("phi0", 0)) - 10 * np.log10(run.directivity.item())
    ours = run.impedance.values.ravel()
    ohms = np.abs(answer.impedance - ours)
    return level, ohms.max(), (ohms / np.abs(ours)).max()


def main():
    print("| NEC-2 less the solver | Directivity (dB) | Impedance (Ω) |\n| --- | --- | --- |")
    agree = True
    for title, keys in CHECKED.items():
        level, ohms, _ = differences(keys)
        print(f"| {title} | {level:+z.2f} | {ohms:.1f} |".replace("| -", "| −"), flush=True)
        agree &= ohms <= OHMS and abs(level) <= DECIBELS
    level, ohms, share = differences(WIDE_GAP)
    print(f"\nA gap of a fifth of the dipole: {level:+.2f} dB, and {ohms:.0f} Ω or {share:.1%}.")
    agree &= share <= WIDE_GAP_SHARE and abs(level) <= DECIBELS

    print("\n| Length / radius | Difference (Ω) |\n| --- | --- |")
    for ratio in SLENDERNESS:
        _, ohms, _ = differences(CORNER | {"length": 0.44, "radius": 0.44 / ratio})
        print(f"| {ratio} | {ohms:.1f} |", flush=True)
    if not agree:
        sys.exit("NEC-2 and corner-solve differ by more than this check allows.")


if __name__ == "__main__":
    main()
