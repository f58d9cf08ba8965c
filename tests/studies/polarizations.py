"""The error estimate of H waves, and of periodic arrays of any element at any slant.

Half of the screens have fences near a quarter wave deep, and most angles are at or beside a Wood
anomaly. The truth has at least two more digits in every part, and each angle is solved by itself.
"""

import math
import warnings
from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

import corner_array
from corner_array._input.sweep.problems import problems
from corner_array._input.sweep.reader import read_keywords
from corner_array._solver.wire.precision import Precision, current_share

from . import lines
from .dipoles import hard_angle, hard_elevation
from .grooves import MANY_FACES, either, groove_of, log_uniform, random_groove
from .trial import SEED, Trial

TRUTH_NOISE = 3e-7


def _groove(random, longest):
    if random.random() < 0.5:
        keys = {"psi": either(random, 180, random.uniform(90, 180))}
        keys["d"] = either(random, random.uniform(0.3, 1.2), random.uniform(0.3, 0.6), 0.5, 1)
        return keys | {"fence": either(random, 0.25, random.uniform(0.15, 0.3))}
    return random_groove(random, longest)


def _wave(random, longest):
    keys = _groove(random, min(longest, either(random, 2, 2, 5, 20)))
    groove = groove_of(keys)
    keys |= {"excitation": "plane-wave", "polarization": "H"}
    keys["phi0"] = [lines.random_angle(random, groove, plane_wave=True)]
    if random.random() < 0.3 and len(groove.faces) <= MANY_FACES:
        keys["phi0"] += list(np.linspace(-89, 89, 90) + random.uniform(-0.4, 0.4))
    if random.random() < 0.5:
        keys["save"] = ["amplitude"]
    return keys | {
        "tolerance": 10.0 ** -int(random.integers(2, 7 if len(groove.faces) > MANY_FACES else 11))
    }


def _element(random):
    keys = {"length": random.uniform(0.3, 0.55), "radius": log_uniform(random, 2e-4, 4e-3)}
    name = random.choice(["dipole", "folded", "bowtie", "biquad"], p=[0.55, 0.15, 0.2, 0.1])
    if name == "dipole":
        keys["length"] = either(random, keys["length"], log_uniform(random, 0.1, 1.2))
    if name == "folded":
        keys["spacing"] = random.uniform(0.015, 0.05)
    if name == "bowtie":
        keys |= {
            "flare": random.uniform(20, 80),
            "bend": either(random, 180, random.uniform(90, 270)),
        }
    if name == "biquad":
        keys["length"] *= 0.6
    if name == "dipole" and random.random() < 0.6:
        keys["crossed"] = str(random.choice(["dual", "dual", "rhcp"]))
    return keys | {"element": str(name), "slant": either(random, 45, 90, random.uniform(-90, 90))}


def _array(random, longest):
    """Drawn again until the element is clear of the screen and of its neighbours."""
    while True:
        keys = _groove(random, min(longest, 1.5))
        groove, pitch = groove_of(keys), either(random, random.uniform(0.3, 1.3), 0.5, 1)
        keys |= _element(random) | {"excitation": "dipole", "pitch": pitch}
        keys["b"] = either(
            random, random.uniform(0.1, 0.6), groove.top + log_uniform(random, 0.04, 1)
        )
        keys["elevation0"] = hard_elevation(random, pitch)
        keys["phi0"] = [hard_angle(random, groove.d, pitch, keys["elevation0"])]
        if random.random() < 0.35:
            keys["phi0"] += list(np.linspace(-89, 89, 180) + random.uniform(-0.4, 0.4))
        keys |= {
            "tolerance": 10.0 ** -either(random, 2, 3, 4, 4, 5),
            "feed": either(random, 50, 300),
        }
        try:
            read_keywords(keys, "study")
        except corner_array.InputError:
            continue
        if len(groove.faces) <= MANY_FACES and groove.d > 0.15:
            return keys


def random_sweep(number, longest=20):
    random = np.random.default_rng([SEED, 5, number])
    return (_wave if number % 2 else _array)(random, longest)


def _array_trials(number, keys):
    run, tolerance = corner_array.solve(**keys), keys["tolerance"]
    ((_, problem),) = problems(read_keywords(keys, "study"))
    # In a dense scan, the sharpest turns of the reflection are the hardest to interpolate.
    reflection = run.reflection.values.reshape(run.sizes["phi0"], -1)[1:]
    sharpest = 2 + np.argsort(np.abs(np.diff(reflection, 2, axis=0)).max(axis=1))[-3:]
    picks = [0, *sharpest]
    precision = Precision(Precision.of(tolerance, 0).asked + 1, 2)
    (exact,) = replace(problem, phi0=problem.phi0[picks]).solve_one((0,) * 5, precision)
    run, peak = run.isel(phi0=picks), math.sqrt(4 * np.pi * groove_of(keys).d * keys["pitch"])

    def gap(name, scale=None):
        true = exact.result(name).reshape(len(picks), -1)
        difference = np.abs(run[name].values.reshape(true.shape) - true).max(axis=1)
        return difference / (scale or np.abs(true).max(axis=1))

    gaps = [gap(name) for name in ("impedance", "impedance_matrix") if name in run]
    gaps += [gap("scan_pattern", peak), gap("cross_scan_pattern", peak), gap("reflection", 2)]
    gaps.append(gap("wire_current") * current_share(tolerance))
    rows = zip(
        run.status.values.ravel(), run.error.values.ravel(), np.max(gaps, axis=0), strict=True
    )
    kind = "array scan" if len(picks) > 1 else "array"
    return [Trial(number, kind, tolerance, *row, TRUTH_NOISE) for row in rows]


def run_trials(number, longest=20):
    keys = random_sweep(number, longest)
    if "polarization" in keys:
        return lines.checked(number, "plane wave", keys, longest)
    with warnings.catch_warnings(), threadpool_limits(1):
        warnings.simplefilter("ignore", UserWarning)  # a status other than 0 is counted
        return _array_trials(number, keys)
