"""Screens of real height against NEC-2: python -m benchmarks.finite3d_speed [ROUNDS [PART...]]

The parts are sheet, rods, slant, growth and large. Each job is timed once in a round, and its best
time counts. The last two parts' screens are solved once, by the whole command.
"""

import os
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from tests.finite3d.published import RODS

from . import decks
from .dipole_speed import BANDS, cold
from .nec import CORNER, DIPOLE, TRAY
from .speed import print_table, run_command

PANEL = DIPOLE | {"psi": 90, "d": 0.75, "b": 0.3, "rows": 4, "pitch": 0.7, "height": 3}
GROOVES = (4, 8, 16, 32, 64)
METALS = {"Sheet": {}, "9 rods a groove": {"rods": 9, "rod_radius": 0.005}}
OTHERS = {
    "A fenced panel of 10 rows, 8.5 λ high": TRAY | {"rows": 10, "pitch": 0.82, "height": 8.5},
    "32 × 8 crossed pairs, 6 λ high": PANEL
    | {"cells": 32, "rows": 8, "height": 6, "slant": 45, "crossed": "dual"},
}

SAME_ANTENNA = 0.3
"""In dB. Further apart than this, NEC-2 and we have not been given the same job."""


def against_nec(title, keys, peers, rounds):
    ours, theirs = {band: [] for band in BANDS}, {name: [] for name in peers}
    for _ in range(rounds):
        for band in BANDS:
            seconds, level = cold(keys, band)
            ours[band].append(seconds)
        for name, deck in peers.items():
            seconds, response = decks.timed(deck)
            theirs[name].append(seconds)
            if not abs(response.directivity(0) - level) <= SAME_ANTENNA:
                sys.exit(
                    f"{title}: NEC-2 has {response.directivity(0):.2f} dBi, and we {level:.2f}."
                )
    one, band = map(min, ours.values())
    rows = {f"{title} at one frequency, ms": one * 1e3, "At 51 frequencies, ms": band * 1e3}
    for name, seconds in theirs.items():
        rows[f"NEC-2 {name}, at one frequency, ms"] = min(seconds) * 1e3
        rows[f"One frequency, times faster than NEC-2 {name}"] = min(seconds) / one
        rows[f"51 frequencies, times faster than NEC-2 {name}"] = 51 * min(seconds) / band
    return rows


def sheet(rounds):
    return against_nec("The corner", CORNER, {"with a grid of λ/20": decks.grid_corner()}, rounds)


def rods(rounds):
    peers = {
        "with 31 segments a rod": decks.rod_corner(RODS, 31, 21),
        "with 10 segments a wavelength": decks.rod_corner(RODS, round(10 * RODS["height"]), 11),
    }
    return against_nec("29 rods", RODS, peers, rounds)


def slant(rounds):
    cases = TRAY, TRAY | {"slant": 45}
    times = [[cold(keys, "one frequency")[0] for keys in cases] for _ in range(rounds)]
    upright, slanted = np.min(times, axis=0)
    return {
        "An upright dipole in a fenced tray, ms": upright * 1e3,
        "At a slant of 45°, against that": slanted / upright,
    }


def whole_command(keys):
    """Its processor time in seconds and in bare complex solves of order 2048, and its peak MB."""
    matrix = np.random.default_rng(0).normal(size=(2048, 4096)).view(complex)
    start = time.process_time()
    np.linalg.solve(matrix, matrix[0])
    bare = time.process_time() - start
    options = [
        f"--set={key}={value}" for key, value in (keys | {"phi0": 0, "save": "null"}).items()
    ]
    with tempfile.TemporaryDirectory() as folder:
        start = sum(os.times()[2:4])
        memory = run_command(Path(folder, "run.h5"), options)
        seconds = sum(os.times()[2:4]) - start
    return seconds, seconds / bare, memory / 1e6


def growth(_rounds):
    """Each power is that of the grooves by which the time grew since the row before."""
    rows = {}
    for name, metal in METALS.items():
        before = None
        for cells in GROOVES:
            title = f"{name}, {cells} grooves"
            _, solves, memory = whole_command(PANEL | metal | {"cells": cells})
            rows |= {f"{title}, bare solves": solves, f"{title}, MB": memory}
            if before:
                rows[f"{title}, power"] = np.log2(solves / before)
            before = solves
    return rows


def large(_rounds):
    rows = {}
    for title, keys in OTHERS.items():
        units = f"{title}, s", f"{title}, bare solves", f"{title}, MB"
        rows |= zip(units, whole_command(keys), strict=True)
    return rows


def main():
    parts = {part.__name__: part for part in (sheet, rods, slant, growth, large)}
    rounds = int(sys.argv[1]) if len(sys.argv) > 1 else 3
    with threadpool_limits(1):
        for name in sys.argv[2:] or parts:
            print_table(f"Finite reflectors: {name}", "Measured", parts[name](rounds))


if __name__ == "__main__":
    main()
