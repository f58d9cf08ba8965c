"""A long case of our own: its pieces take no time, but claim a second each, and leave a trace."""

import os
import time
from pathlib import Path

import numpy as np

from corner_array._numerics import progress
from corner_array._running import chunks
from corner_array._solver import pieces

TRACE = "trace"
"""A folder in the run's, with a file for each time that a piece was solved."""


def term(folder, number, seconds=0.015):
    Path(folder, f"{number}-{os.getpid()}-{time.monotonic_ns()}").touch()
    time.sleep(seconds)
    if number < 0:
        raise np.linalg.LinAlgError
    return np.random.default_rng(number).random((5, 4)).T[::2]


def nested(folder, first):
    return sum(pieces.each(term, [(folder, first), (folder, first + 1)], seconds=1))


def solve_part(part):
    """Eight pieces, two more that have two each, and one that fails."""
    folder, results = f"{part.name}/{TRACE}", chunks.solve_part(part)
    with progress.portion(0, 0.8):
        terms = pieces.each(term, [(folder, number) for number in range(8)], seconds=1)
    with progress.portion(0.8, 1):
        terms += pieces.each(nested, [(folder, 8), (folder, 10)], seconds=2)
    try:
        with progress.portion(1, 1):
            pieces.each(term, [(folder, -1, 0)], seconds=1)
    except np.linalg.LinAlgError:
        results["gain"] *= sum(number * np.sum(values) for number, values in enumerate(terms))
    return results


def solved():
    """For each time that a sound piece was solved: its number, and the process."""
    names = [path.name.split("-") for path in Path(TRACE).iterdir()]
    return sorted((int(name[0]), int(name[1])) for name in names if name[0])
