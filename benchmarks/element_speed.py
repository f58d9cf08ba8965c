"""Wire elements against NEC-2: python -m benchmarks.element_speed [ROUNDS [PART...]]

The parts are biquad, sizes and panel. Each job is timed once in a round, in processor time and in
a process of its own, and its best time counts.
"""

import multiprocessing
import resource
import sys
import time

import numpy as np
from threadpoolctl import threadpool_limits

import corner_array
from corner_array._model.constants import LIGHT_SPEED

from . import decks
from .speed import print_table

BIQUAD = {"d": 1.4, "height": 1.2, "b": 0.148, "length": 0.323, "span": 0.8048}
BIQUAD |= {"gap": 0.01, "radius": 0.002}
PANEL = {"psi": 180, "d": 0.8, "fence": 0.15, "b": 0.25, "length": 0.47, "radius": 0.002}
PANEL |= {"rows": 10, "pitch": 0.82, "height": 8.5, "slant": 45, "crossed": "dual"}

SAME_ANTENNA = 0.3
"""In dB. Further apart than this, NEC-2 and we have not been given the same job."""


def _timed(keys):
    corner_array.solve(psi=120, d=0.5, b=0.3)  # loads the libraries
    with threadpool_limits(1):
        start = time.process_time()
        run = corner_array.solve(excitation="dipole", cells=1, **keys)
        seconds = time.process_time() - start
    assert not run.status.any()
    level = 10 * np.log10(run.directivity.values.flat[run.directivity.size // 2])
    return seconds, level, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3


def cold(keys):
    """The seconds for all the usual results, the middle case's dBi, and the process's peak MB."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(_timed, [keys])


def biquad(rounds):
    keys = {name: f"{size} m" for name, size in BIQUAD.items()} | {"psi": 180, "element": "biquad"}
    times = []
    for _ in range(rounds):
        one, level, _ = cold(keys | {"frequency": LIGHT_SPEED})
        band = cold(keys | {"frequency": LIGHT_SPEED * np.linspace(0.9, 1.1, 51)})[0]
        peer = decks.timed(decks.grid_biquad(**BIQUAD))[0]
        times.append((one, band, peer))
    theirs = decks.corrected_directivity(decks.grid_biquad(**BIQUAD))
    if not abs(theirs - level) <= SAME_ANTENNA:
        sys.exit(f"NEC-2 has {theirs:.2f} dBi, and we have {level:.2f}.")
    one, band, peer = np.min(times, axis=0)
    return {
        "A biquad before a plate at one frequency, ms": one * 1e3,
        "At 51 frequencies, ms": band * 1e3,
        "NEC-2 with a grid of λ/20, at one frequency, ms": peer * 1e3,
        "One frequency, times faster than NEC-2": peer / one,
        "51 frequencies, times faster than NEC-2": 51 * peer / band,
    }


def sizes(rounds):
    keys = {"psi": 90, "a": 2.4, "height": 2.4, "b": 0.4, "radius": 0.002}
    keys |= {"element": "bowtie", "flare": 50}
    lengths = 0.36, np.linspace(0.3, 0.39, 10)
    times = [[cold(keys | {"length": length})[0] for length in lengths] for _ in range(rounds)]
    one, ten = np.min(times, axis=0)
    return {"A bow-tie in a large corner, s": one, "Ten lengths of it, against that": ten / one}


def panel(rounds):
    seconds, _, memory = np.min([cold(PANEL) for _ in range(rounds)], axis=0)
    return {"A ±45° panel of 10 rows, s": seconds, "Its peak memory, MB": memory}


def main():
    parts = {part.__name__: part for part in (biquad, sizes, panel)}
    rounds = int(sys.argv[1]) if len(sys.argv) > 1 else 3
    with threadpool_limits(1):
        for name in sys.argv[2:] or parts:
            print_table(f"Wire elements: {name}", "Measured", parts[name](rounds))


if __name__ == "__main__":
    main()
