"""Dense bands over rods that resonate: python -m benchmarks.band_accuracy [BANDS [FIRST]]

Such rods have a cluster of narrow resonances, which an interpolant may pass by. The truth is solved
at every frequency, to a tenth of the tolerance. Each band counts as its worst case.
"""

import sys

import numpy as np
from threadpoolctl import threadpool_limits

from tests.panels.study import against_every_frequency
from tests.studies.grooves import either
from tests.studies.trial import SEED, Trial

from .study import study


def random_band(number):
    random = np.random.default_rng([SEED, 7, number])
    reach, count = either(random, 5e6, 15e6, 30e6, 45e6), int(either(random, 21, 51, 101, 201))
    keys = {
        "cells": int(either(random, 1, 1, 2)),
        "psi": either(random, 90, 180, random.uniform(60, 150)),
        "a": (random.uniform(0.4, 1.1), "m"),
        "b": (random.uniform(0.25, 0.45), "m"),
        "height": (either(random, 0.5, 1, 1.5, 1.5, 2.5) * random.uniform(0.93, 1.03), "m"),
        "rods": int(either(random, 5, 9, 15, 21, 29)),
        "rod_radius": (either(random, 0.1, 0.5, 2, 5), "mm"),
        "frequency": 295e6 + reach * np.linspace(-1, 1, count),
        "tolerance": either(random, 1e-2, 1e-3, 1e-4, 1e-4),
    }
    return keys | {"rows": 2, "pitch": "600 mm", "elevation0": 10} if number % 4 == 0 else keys


def run_trials(number):
    keys = random_band(number)
    with threadpool_limits(1):
        run, errors = against_every_frequency(keys)
    status, estimate = run.status.max().item(), run.error.max().item()
    return [Trial(number, "rods", keys["tolerance"], status, estimate, errors.max(), 1e-7)]


def main():
    return study(run_trials, 300, {"Bands over rods that resonate": lambda _: True}, random_band)


if __name__ == "__main__":
    sys.exit(main())
