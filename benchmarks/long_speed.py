"""Wide reflectors, and one groove against the release: python -m benchmarks.long_speed [PART...]

The parts are short, long and limits. The last takes ten minutes, and runs only if it is named.
Each is solved by the whole command, with the usual results and one worker. All is in CPU time.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from corner_array._solver.finite2d.family import MOST_CELLS, MOST_DIPOLES

from . import release
from .dipole_speed import BANDS, CORNER, SIZES
from .speed import print_table, run_command

SCREEN = {"psi": 90, "d": 0.75, "b": 0.3, "phi0": 0, "save": "null"}
KEYS = {"lines": SCREEN, "dipoles": SCREEN | {"excitation": "dipole", "length": 0.47}}

LONG = {("lines", 256): (10, 1e9), ("dipoles", 64): (25, 2e9), ("dipoles", 256): (400, 2e9)}
"""The most bare solves and bytes that so many grooves may take."""

LIMITS = [("lines", MOST_CELLS), ("dipoles", MOST_DIPOLES)]

COLD = """
import time, corner_array
corner_array.solve(psi=120, d=0.5, b=0.3)
start = time.process_time()
assert not corner_array.solve(**{}).status.any()
print(time.process_time() - start)
"""
ROUNDS = 7


def bare_solve():
    """The best of three, for a complex system of order 2048."""
    matrix, times = np.random.default_rng(0).normal(size=(2048, 4096)).view(complex), []
    for _ in range(3):
        start = time.process_time()
        np.linalg.solve(matrix, matrix[0])
        times.append(time.process_time() - start)
    return min(times)


def reflectors(cases):
    """Prints and returns each one's bare solves and peak bytes."""
    bare, found = bare_solve(), []
    print(f"A bare complex solve of order 2048 takes {bare:.2f} s.\n")
    print("| Grooves | Seconds | Bare solves | MB |\n| --- | --- | --- | --- |")
    for kind, cells in cases:
        options = [f"--set={key}={value}" for key, value in (KEYS[kind] | {"cells": cells}).items()]
        with tempfile.TemporaryDirectory() as folder:
            start = sum(os.times()[2:4])
            memory = run_command(Path(folder, "run.h5"), options)
            seconds = sum(os.times()[2:4]) - start
        found.append((seconds / bare, memory))
        figures = f"{seconds:.1f} | {seconds / bare:.1f} | {memory / 1e6:.0f}"
        print(f"| {cells} of {kind} | {figures} |", flush=True)
    print()
    return found


def cold(source, band):
    """For all the usual results, in a process that has solved no dipole."""
    in_metres = {name: f"{CORNER[name]} m" for name in SIZES if name in CORNER}
    script = COLD.format(CORNER | in_metres | {"frequency": BANDS[band]})
    threads = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-c", script]
    return float(subprocess.check_output(command, cwd=source, env=os.environ | threads))


def short():
    with tempfile.TemporaryDirectory() as folder:
        if not (source := release.checked_out(Path(folder, "release"))):
            return True
        times = [
            [[cold(version, band) for version in (release.ROOT, source)] for band in BANDS]
            for _ in range(ROUNDS)
        ]
    best, rows = np.min(times, axis=0), {}
    for band, (ours, theirs) in zip(BANDS, best, strict=True):
        rows |= {f"At {band}, ms": ours * 1e3, f"At {band}, against the release": ours / theirs}
    print_table("One groove with a dipole", "Measured", rows)
    return (best[:, 0] <= release.MOST * best[:, 1]).all()


def long():
    return np.less_equal(reflectors(LONG), list(LONG.values())).all()


def limits():
    reflectors(LIMITS)
    return True


def main():
    parts = {part.__name__: part for part in (short, long, limits)}
    with threadpool_limits(1):
        missed = [name for name in sys.argv[1:] or ["short", "long"] if not parts[name]()]
    if missed:
        sys.exit(f"Too slow or too large: {' and '.join(missed)} reflectors.")


if __name__ == "__main__":
    main()
