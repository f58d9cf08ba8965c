"""Dipole runs filled with chosen numbers, so that a misplaced one shows."""

from datetime import UTC, datetime

import numpy as np
import pytest

import corner_array
from corner_array._runfile.dataset import from_results
from corner_array._sweep.keys import KEYS
from corner_array._sweep.reader import read_keywords

DIPOLES = {
    **{"excitation": "dipole", "psi": 90, "d": "75 mm", "b": "30 mm", "length": "47 mm"},
    **{"radius": "0.1 mm", "frequency": "2.99792458 GHz"},
}
"""The wavelength is 100 mm."""


def filled(**keys):
    """Writes run.h5 with every case good and every other value random, and returns the run."""
    if "length" not in KEYS:
        pytest.skip("sweeps take no dipoles yet")
    sweep, random = read_keywords(DIPOLES | keys, "filled()"), np.random.default_rng(0)
    results = {}
    for result, shape in zip(sweep.results, sweep.shapes().values(), strict=True):
        results[result.name] = values = np.zeros(shape, result.dtype)
        if values.dtype.kind == "c":
            values += random.uniform(0, 0.7, shape) + 1j * random.uniform(-0.7, 0.7, shape)
    run = from_results(sweep, results, datetime.now(UTC))
    corner_array.save(run, "run.h5")
    return run
