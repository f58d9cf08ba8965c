"""Both polarisations on the periodic screen: python -m benchmarks.polarization_speed [ROUNDS]

Times are the processor's, on one thread, each in a new process. The best of the rounds counts.
Last, the middle of a finite array is compared with the periodic one.
"""

import multiprocessing
import sys
import time

import numpy as np
import yaml
from threadpoolctl import threadpool_limits

import corner_array

from .speed import CONFIGS, print_table

MAP = yaml.safe_load((CONFIGS / "periodic-crossed.yaml").read_text(encoding="utf-8"))
CROSSED = MAP | {"phi0": 30, "elevation0": -6}
WAVE = {"excitation": "plane-wave", "psi": 100, "d": [0.75, 1.25, 1.75], "fence": 0.2}
WAVES = {angles: WAVE | {"phi0": np.linspace(0, 89, angles)} for angles in (45, 181)}
JOBS = {
    "one": CROSSED,
    "scan": CROSSED | {"phi0": np.linspace(-60, 60, 121)},
    "elevations": CROSSED | {"elevation0": np.linspace(-60, 60, 121)},
    "map": MAP,
    **{(field, n): keys | {"polarization": field} for n, keys in WAVES.items() for field in "EH"},
}


def _timed(keys):
    corner_array.solve(psi=120, d=0.5, b=0.3)  # loads the libraries
    with threadpool_limits(1):
        start = time.process_time()
        run = corner_array.solve(**keys)
    assert not run.status.any()
    return time.process_time() - start


def cold(keys):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(_timed, [keys])


def middle_gaps(sizes):
    """The middle pair's active impedances against the periodic array's, relative to those."""
    keys = CROSSED | {"phi0": 15, "tolerance": 1e-2, "save": "impedance"}
    periodic = corner_array.solve(**keys).impedance.values.ravel()
    for n in sizes:
        finite = corner_array.solve(**keys, cells=n, rows=n, height=n * keys["pitch"]).impedance
        middle = finite.values.reshape(2, n * n, 2)[:, n * n // 2].diagonal()
        yield f"{n} × {n}", np.abs(middle / periodic - 1).max()


def main():
    rounds = [
        {name: cold(keys) for name, keys in JOBS.items()} for _ in range(int((*sys.argv, 3)[1]))
    ]
    times = {name: min(one[name] for one in rounds) for name in JOBS}
    rows = {
        "One crossed case, s": times["one"],
        "121 angles across the grooves, against one": times["scan"] / times["one"],
        "121 elevations, against one": times["elevations"] / times["one"],
        "A map of 61 × 61 directions, s": times["map"],
    }
    rows |= {f"A scan of {n} angles, H against E": times["H", n] / times["E", n] for n in WAVES}
    print_table("Both polarisations", "Measured", rows)
    print_table("Finite array", "Middle against periodic", dict(middle_gaps([3, 5, 7, 9])))


if __name__ == "__main__":
    main()
