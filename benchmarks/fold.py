"""Writes the tables of docs/design.md: what the fold gives at each slant, and what a fence gives.

python -m benchmarks.fold PAGE.md [TABLE ...]
"""

import sys
from functools import partial
from pathlib import Path

import numpy as np
from scipy.special import sindg, tandg

import corner_array

from .design import span

END = "<!-- end of table -->\n"

BLIND = -30
"""dB. The check's 0.1° steps come this near to a null, and no other worst gain here is so low."""

ANY_B, ANY_FENCE = {"b": span(0.1, 0.9)}, {"fence": span(0, 0.5)}
SHARED = {"psi": span(60, 180), **ANY_B, "max_reflection": 1}
SOURCES = {
    "line currents": {},
    "dipoles": {"excitation": "dipole", "length": span(0.42, 0.5), "pitch": 0.55},
}
LOBES = {"max_grating_lobe": "0 dB"}

FOLDS = {
    "±20°, any d with no grating lobe": {"sector": 20, "d": span(0.5, 1)},
    "±30°, d = 0.7, past the Wood angle": {"sector": 30, "d": 0.7, **LOBES},
    "±30°, d = 0.7, b = 0.3": {"sector": 30, "d": 0.7, "b": 0.3, **LOBES},
    "±10°, d = 1.5, with grating lobes": {"sector": 10, "d": 1.5, **LOBES},
    "one reflector, a = 1": {"cells": 1, "a": 1},
}
FENCES = {
    "±60°, flat, d = 0.5, b = 0.6": {"sector": 60, "psi": 180, "d": 0.5, "b": 0.6},
    "±40°, ψ = 90°, d = 0.6, b = 0.8": {"sector": 40, "psi": 90, "d": 0.6, "b": 0.8},
    "±30°, flat, d = 0.7, b = 0.3, past the Wood angle": {"sector": 30, "psi": 180, "d": 0.7}
    | {"b": 0.3, **LOBES},
}
SCANS = {
    "±20°, d = 0.7": {"sector": 20, "d": 0.7},
    "±45°, d = 0.55": {"sector": 45, "d": 0.55},
    "±30°, d = 0.7, past the Wood angle": {"sector": 30, "d": 0.7},
}


def gain(screen, *sizes):
    level = f"{screen['worst_gain_db']:.2f} {'dBi' if 'length' in screen else 'dB'}"
    where = ", ".join(f"{name} = {screen[name]:.2f}" for name in sizes)
    return level.replace("-", "−") + f" ({where})" * bool(sizes)


def fold_cells(goal):
    if "cells" in goal:
        goal.pop("pitch", None)
    found = corner_array.design(**goal)
    best, flat = found["best"], found["flat"]
    fold = best["worst_gain_db"] - flat["worst_gain_db"]
    return f"{best['psi']:.0f}°", gain(best, "b"), gain(flat, "b"), f"{fold:+.2f} dB"


def fence_cells(goal):
    for freed in ({}, ANY_FENCE, ANY_B, ANY_FENCE | ANY_B):
        found = corner_array.design(**goal | freed)
        if found["best"]["worst_gain_db"] < BLIND:
            yield f"blind at {found['run'].gain.idxmin('phi0').item():.0f}°"
        else:
            yield gain(found["best"], *freed)


def worst_gain(scan, slant, psi):
    """Co-polar, in dBi, with the feed matched at broadside, and at the best of six heights."""
    keys = {"excitation": "dipole", "length": 0.47, "pitch": 0.55, "feed": "matched"}
    tips = 0.235 * sindg(slant) / tandg(psi / 2)  # the screen's height under them
    keys |= {"psi": psi, "b": tips + np.arange(2, 8) / 10, "slant": slant, "d": scan["d"]}
    angles = np.arange(-scan["sector"], scan["sector"] + 0.25, 0.5)
    run = corner_array.solve(**keys, phi0=angles, tolerance=1e-3, save="scan_pattern")
    assert not run.status.any()
    return 20 * np.log10(abs(run.scan_pattern).min("phi0").max().item())


def slant_cells(scan, slant):
    flat = worst_gain(scan, slant, 180)
    yield f"{flat:.2f} dBi"
    for psi in (150, 120, 90):
        yield f"{worst_gain(scan, slant, psi) - flat:+.2f} dB"


def design_rows(cases, cells):
    for case, keys in cases.items():
        for source, kind in SOURCES.items():
            yield case, source, *cells(SHARED | kind | keys)


def slant_rows():
    for case, scan in SCANS.items():
        for slant in (0, 45, 90):
            yield case, f"{slant}°", *slant_cells(scan, slant)


TABLES = {
    "fold": (
        partial(design_rows, FOLDS, fold_cells),
        "Goal | Sources | ψ | Best | Best flat | The fold",
    ),
    "fence": (
        partial(design_rows, FENCES, fence_cells),
        "Goal | Sources | No fence | Best fence | No fence, best b | Best of both",
    ),
    "slant": (slant_rows, "Scan | Slant | Flat | ψ = 150° | ψ = 120° | ψ = 90°"),
}


def write(page, name):
    rows, titles = TABLES[name]
    lines = [f"| {titles} |", "| --- " * (1 + titles.count("|")) + "|"]
    for row in rows():
        lines.append(f"| {' | '.join(row)} |".replace("-", "−"))
        print(lines[-1], flush=True)
    start = f"<!-- {name} table: written by make fold -->\n"
    before, rest = page.read_text(encoding="utf-8").split(start)
    table = "".join(f"{line}\n" for line in lines)
    page.write_text(before + start + table + END + rest.partition(END)[2], encoding="utf-8")


if __name__ == "__main__":
    for name in sys.argv[2:] or TABLES:
        write(Path(sys.argv[1]), name)
