"""Exported decks, run in NEC-2, against our results: python -m benchmarks.nec

It checks sheets, rods, a slant, a wide gap and wire elements, then measures how far NEC-2 is from
us for thick dipoles.
"""

import sys

from tests.export.nec2 import differences

DIPOLE = {"excitation": "dipole", "cells": 1, "length": 0.47, "radius": 0.001}
CORNER = DIPOLE | {"psi": 90, "a": 1, "b": 0.35, "height": 1}
TRAY = DIPOLE | {"psi": 180, "d": 0.8, "fence": 0.15, "b": 0.25, "height": 1}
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
    "The corner in 21 rods": CORNER | {"rods": 21, "rod_radius": 0.004},
    "A dipole 0.75 λ long, with a gap of 0.15 λ": CORNER
    | {"a": 0.8, "height": 2, "length": 0.75, "gap": 0.15},
    "A folded dipole in the corner": CORNER
    | {"element": "folded", "length": 0.43, "spacing": 0.02},
    "A bow-tie in the corner": CORNER | {"element": "bowtie", "length": 0.3, "flare": 60},
    "A biquad before a plate": DIPOLE
    | {"psi": 180, "d": 1.2, "height": 1, "b": 0.15, "element": "biquad", "length": 0.36},
}
OHMS, DECIBELS = 4, 0.3
"""NEC-2's own impedance moves by 1 to 2 ohms with the number of segments. At junctions it is less
sure still, so wire elements are judged by their directivity alone."""

SLENDERNESS = (400, 100, 80, 40, 20)
"""A dipole's length over its radius."""


def main():
    print("| NEC-2 less the solver | Directivity (dB) | Impedance (Ω) |\n| --- | --- | --- |")
    agree = True
    for title, keys in CHECKED.items():
        level, ohms = differences(keys)
        print(f"| {title} | {level:+z.2f} | {ohms:.1f} |".replace("| -", "| −"), flush=True)
        agree &= (ohms <= OHMS or "element" in keys) and abs(level) <= DECIBELS

    print("\n| Length / radius | Difference (Ω) |\n| --- | --- |")
    for ratio in SLENDERNESS:
        _, ohms = differences(CORNER | {"length": 0.44, "radius": 0.44 / ratio})
        print(f"| {ratio} | {ohms:.1f} |", flush=True)
    if not agree:
        sys.exit(f"NEC-2 and corner-solve differ by more than {OHMS} Ω or {DECIBELS} dB.")


if __name__ == "__main__":
    main()
