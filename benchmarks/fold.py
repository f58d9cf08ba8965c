"""Writes the tables of docs/design.md: what the fold gives, and what a fence gives.

python -m benchmarks.fold PAGE.md
"""

import sys
from pathlib import Path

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


TABLES = {
    "fold": (FOLDS, fold_cells, ("ψ", "Best", "Best flat", "The fold")),
    "fence": (FENCES, fence_cells, ("No fence", "Best fence", "No fence, best b", "Best of both")),
}


def write(page, name):
    cases, cells, titles = TABLES[name]
    lines = [f"| Goal | Sources | {' | '.join(titles)} |", "| --- " * (2 + len(titles)) + "|"]
    for case, keys in cases.items():
        for source, kind in SOURCES.items():
            lines.append(f"| {' | '.join([case, source, *cells(SHARED | kind | keys)])} |")
            print(lines[-1], flush=True)
    start = f"<!-- {name} table: written by make fold -->\n"
    before, rest = page.read_text(encoding="utf-8").split(start)
    table = "".join(f"{line}\n" for line in lines)
    page.write_text(before + start + table + END + rest.partition(END)[2], encoding="utf-8")


if __name__ == "__main__":
    for name in TABLES:
        write(Path(sys.argv[1]), name)
