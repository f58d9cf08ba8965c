"""Writes the table of docs/design.md: the best corner against the best flat screen.

python -m benchmarks.fold PAGE.md
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import yaml

START, END = "<!-- table: written by make fold -->\n", "<!-- end of table -->\n"


def span(low, high):
    return {"min": low, "max": high}


SHARED = {"psi": span(60, 180), "b": span(0.1, 0.9), "max_reflection": 1}
SOURCES = {
    "line currents": {},
    "dipoles": {"excitation": "dipole", "length": span(0.42, 0.5), "pitch": 0.55},
}
LOBES = {"max_grating_lobe": "0 dB"}

CASES = {
    "±20°, any d with no grating lobe": {"sector": 20, "d": span(0.5, 1)},
    "±30°, d = 0.7, past the Wood angle": {"sector": 30, "d": 0.7, **LOBES},
    "±30°, d = 0.7, b = 0.3": {"sector": 30, "d": 0.7, "b": 0.3, **LOBES},
    "±10°, d = 1.5, with grating lobes": {"sector": 10, "d": 1.5, **LOBES},
    "one reflector, a = 1": {"cells": 1, "a": 1},
}


def designed(goal):
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "corner_array", "design", "-", "--json"]
        done = subprocess.run(
            [*command, "-o", f"{folder}/run.h5"],
            input=yaml.safe_dump(goal),
            stdout=subprocess.PIPE,
            text=True,
            check=True,
        )
    return json.loads(done.stdout)


def row(case, source):
    goal = SHARED | SOURCES[source] | CASES[case]
    if "cells" in goal:
        goal.pop("pitch", None)
    found = designed(goal)
    best, flat = found["best"], found["flat"]
    unit = "dBi" if "length" in best else "dB"
    gains = [f"{s['worst_gain_db']:.2f} {unit} (b = {s['b']:.2f})" for s in (best, flat)]
    fold = best["worst_gain_db"] - flat["worst_gain_db"]
    return [case, source, f"{best['psi']:.0f}°", *gains, f"{fold:+.2f} dB"]


def main():
    page = Path(sys.argv[1])
    lines = ["| Goal | Sources | ψ | Best | Best flat | The fold |", "| --- " * 6 + "|"]
    for case in CASES:
        for source in SOURCES:
            lines.append(f"| {' | '.join(row(case, source))} |")
            print(lines[-1], flush=True)
    table = "\n".join(lines) + "\n"
    before, _, rest = page.read_text(encoding="utf-8").partition(START)
    page.write_text(before + START + table + END + rest.partition(END)[2], encoding="utf-8")


if __name__ == "__main__":
    main()
