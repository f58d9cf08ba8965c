"""Dipoles against line currents and against NEC-2: python -m benchmarks.dipole_speed [ROUNDS]

As in `speed`, each job is timed once in a round, and its best time counts.
"""

import multiprocessing
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

import corner_array

from . import decks
from .speed import COMMANDS, SCAN_CASES, print_table, run_command

DIPOLES = ["--set=excitation=dipole", "--set=length=0.47", "--set=pitch=0.5"]
ONE_SCREEN = ["--set=psi=90", "--set=d=0.75", "--set=phi0=10"]
MAP = "{start: -60, stop: 60, step: 2}"
MAP_CASES = 21 * 2 * 61 * 61
RUNS = {
    "one case": COMMANDS["one case"],
    "lines": [],
    "dipoles": DIPOLES,
    "a tenth": [*DIPOLES, "--set=psi=[80, 100]"],
    "map": [*DIPOLES, "--set=d=[0.7, 0.8]", f"--set=phi0={MAP}", f"--set=elevation0={MAP}"],
    "ten lengths": [*DIPOLES, "--set=length={start: 0.4, stop: 0.49, num: 10}"],
    "16 × 4": [*DIPOLES, *ONE_SCREEN, "--set=cells=16", "--set=rows=4", "--set=save=null"],
}

CORNER = {"excitation": "dipole", "cells": 1, "psi": 90, "a": 1, "b": 0.35}
CORNER |= {"length": 0.47, "radius": 0.001, "gap": 0.47 / 21}
SIZES = ("d", "a", "fence", "height", "b", "length", "radius", "gap", "rod_radius")
BANDS = {
    "one frequency": "299.792458 MHz",
    "51 frequencies": {"start": "269.8132122 MHz", "stop": "329.7717038 MHz", "num": 51},
}


def _timed(keys, band):
    in_metres = {name: f"{keys[name]} m" for name in SIZES if name in keys}
    corner_array.solve(psi=120, d=0.5, b=0.3)  # loads the libraries
    with threadpool_limits(1):
        start = time.process_time()
        run = corner_array.solve(**keys | in_metres, frequency=BANDS[band])
        seconds = time.process_time() - start
    assert not run.status.any()
    return seconds, 10 * np.log10(run.directivity.values.flat[run.directivity.size // 2])


def cold(keys, band):
    """The processor time for all the usual results, in a process that has solved no dipole.

    Also the directivity in dBi in the middle of the band, where the keys are in wavelengths.
    """
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(_timed, [keys, band])


def measure(folder, rounds):
    times, memory = {name: [] for name in (*RUNS, *BANDS, "NEC-2")}, {}
    for _ in range(rounds):
        for name, options in RUNS.items():
            start = time.perf_counter()
            memory[name] = run_command(folder / "run.h5", options)
            times[name].append(time.perf_counter() - start)
            (folder / "run.h5").unlink()
        for band in BANDS:
            times[band].append(cold(CORNER, band)[0])
        times["NEC-2"].append(decks.timed(decks.tall_corner())[0])
    return {name: min(seconds) for name, seconds in times.items()}, memory


def main():
    with tempfile.TemporaryDirectory() as name, threadpool_limits(1):
        times, memory = measure(Path(name), int(sys.argv[1]) if len(sys.argv) > 1 else 3)
    counts = {"lines": SCAN_CASES, "dipoles": SCAN_CASES, "map": MAP_CASES}
    counts["ten lengths"] = 10 * SCAN_CASES
    lines, dipoles, map_, ten = ((times[n] - times["one case"]) / c for n, c in counts.items())
    one, band, peer = (times[name] for name in (*BANDS, "NEC-2"))
    print_table(
        "Dipoles",
        "Measured",
        {
            "A case of the scan workload, µs": dipoles * 1e6,
            "That against a case of line currents": dipoles / lines,
            "A case of a 61 × 61 map, against a case of the dipoles' scan": map_ / dipoles,
            "The same, against a case of line currents": map_ / lines,
            "A case with ten lengths, against one": ten / dipoles,
            "Peak memory for ten times the cases": memory["dipoles"] / memory["a tenth"],
            "The corner at one frequency, ms": one * 1e3,
            "The corner at 51 frequencies, ms": band * 1e3,
            "NEC-2 at one frequency, ms": peer * 1e3,
            "One frequency, times faster than NEC-2": peer / one,
            "51 frequencies, times faster than NEC-2": 51 * peer / band,
            "16 grooves of 4 rows, s": times["16 × 4"],
            "16 grooves of 4 rows, MB": memory["16 × 4"] / 1e6,
        },
    )


if __name__ == "__main__":
    main()
