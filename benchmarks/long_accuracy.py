"""A seeded study of `error` on wide reflectors: python -m benchmarks.long_accuracy [SWEEPS]

The sweeps and their truths are those of `accuracy` and `dipole_accuracy`, with enough grooves to be
solved by joining runs. A third of the periods are moved to where an order grazes the screen.
"""

import sys
import warnings

import numpy as np
from threadpoolctl import threadpool_limits

import corner_array
from corner_array._input.sweep.problems import problems
from corner_array._input.sweep.reader import read_keywords
from corner_array._model.constants import OHMS
from tests.studies.grooves import (
    MANY_FACES,
    either,
    groove_of,
    log_uniform,
    random_groove,
    random_screen,
    resonant_groove,
)
from tests.studies.trial import SEED, Trial

from . import accuracy, dipole_accuracy
from .study import study

SWEEPS = 60
LENGTHS = ("d", "b", "base", "fence", "profile")


def random_keys(number):
    """Every third sweep has dipoles."""
    random, dipoles = np.random.default_rng([SEED, 5, number]), number % 3 == 2
    while True:
        keys = random_screen(random, 2, resonant_groove if random.random() < 0.1 else random_groove)
        if random.random() < 1 / 3:
            factor = either(random, 0.5, 1) / groove_of(keys).d
            keys |= {name: np.multiply(keys[name], factor) for name in LENGTHS if name in keys}
        groove, b = groove_of(keys), float(keys["b"])
        few = len(groove.faces) <= (3 if dipoles else MANY_FACES)
        size, clearance = max(b, groove.extent), groove.clearance(np.array(b))
        if few and size < 2 and clearance > max(0.03, size / (8 if dipoles else 20)):
            break
    keys = {name: np.asarray(value).tolist() for name, value in keys.items()}
    keys["cells"] = round(log_uniform(random, 7, 24 if dipoles else 256))
    keys["phi0"] = accuracy.random_angle(random, groove, False)
    if not dipoles:
        keys |= {"save": accuracy.CHECKED["finite"]} if number % 2 else {}
        return keys | {"tolerance": 10.0 ** -int(random.integers(2, 9))}
    length, room = random.uniform(0.3, 0.6), float(min(clearance, groove.d / 2))
    keys |= {"excitation": "dipole", "length": length, "radius": min(length / 50, room / 10)}
    keys |= {"rows": 2, "pitch": length * random.uniform(1.1, 2)} if number % 2 else {}
    keys |= {"elevation0": random.uniform(-60, 60), "tolerance": either(random, 1e-2, 1e-3, 1e-4)}
    keys |= {"pattern_angles": np.arange(-180, 180), "pattern_elevations": np.arange(-90, 91, 5)}
    return keys | {"save": "all"}


def line_errors(run, problem):
    """And the current's, over its peak and in roots of the tolerance."""
    exact, cases = accuracy.truth("finite", problem), run.status.size

    def gap(name, unit=1):
        true = exact[name].reshape(cases, -1)
        return np.abs(run[name].values.reshape(true.shape) / unit - true).max(axis=1)

    current = np.zeros(cases)
    if "current" in exact:
        peak = np.abs(exact["current"]).reshape(cases, -1).max(axis=1)
        current = gap("current") / peak / problem.tolerance**0.5
    return np.maximum(gap("pattern"), gap("impedance", OHMS)), current


def run_trials(number):
    keys = random_keys(number)
    with warnings.catch_warnings(), threadpool_limits(1):
        warnings.simplefilter("ignore", UserWarning)  # a status other than 0 is counted below
        run = corner_array.solve(**keys)
        ((_, problem),) = problems(read_keywords(keys, "study"))
        if "excitation" in keys:
            kind, noise, current = "dipoles", dipole_accuracy.TRUTH_NOISE, [0]
            error = dipole_accuracy.errors(run, dipole_accuracy.truth(problem, True), keys)
        else:
            kind, noise = "lines", accuracy.TRUTH_NOISE * keys["cells"]
            error, current = line_errors(run, problem)
    rows = zip(run.status.values.ravel(), run.error.values.ravel(), error, current, strict=True)
    return [Trial(number, kind, keys["tolerance"], *row, noise, share) for *row, share in rows]


GROUPS = {
    "Line currents, 7 to 256 grooves": lambda t: t.kind == "lines",
    "Dipoles, 7 to 24 grooves": lambda t: t.kind == "dipoles",
}


def brief_keys(number):
    return {k: v for k, v in random_keys(number).items() if "pattern" not in k}


def main():
    return study(run_trials, SWEEPS, GROUPS, brief_keys)


if __name__ == "__main__":
    sys.exit(main())
