"""The error estimate of dipoles along infinitely long grooves.

Each random sweep is solved through `solve`. Its truth is solved to at least three more digits
in every part of the method, with no interpolation between frequencies or scan directions.
"""

import math
import warnings
from dataclasses import replace
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

import corner_array
from corner_array._input.sweep.problems import problems
from corner_array._input.sweep.reader import read_keywords
from corner_array._solver.wire.precision import HIGHEST_STEP, Precision, current_share

from .grooves import (
    MANY_FACES,
    either,
    groove_of,
    in_band,
    log_uniform,
    random_groove,
    random_screen,
    resonant_groove,
)
from .trial import OTHERS, OWN_PLACE, SEED, Trial

TRUTH_NOISE = 2e-8
"""The rounding in the truth itself, at the tightest tolerance."""

FINITE_SHARE = 0.2


def nearby(random, value):
    offset = either(random, 0, 1e-9, log_uniform(random, 1e-6, 0.3))
    return value + offset * either(random, -1, 1)


def random_dipole(random, groove, b, alone):
    length = either(random, log_uniform(random, 0.05, 2), random.uniform(0.4, 0.5), 1, 0.05, 2)
    share = random.choice([0.5, 0.75, 0.95], p=[0.75, 0.2, 0.05])  # the last takes minutes
    room = min(length / 20, share * float(groove.clearance(np.array(b))))
    room = room if alone else min(room, share * groove.d / 2)
    radius = either(random, log_uniform(random, 1e-6, room), log_uniform(random, 1e-3, room), room)
    gap = length * either(random, 1 / 20, log_uniform(random, 0.01, 0.5), 0.01, 0.5)
    least = 1.02 * length
    pitch = either(random, least, log_uniform(random, least, 5), min(least + 0.1, 5))
    if random.random() < 0.15:  # two harmonics are born together
        pitch = min(math.ceil(2 * pitch) / 2, 5)
    return {"length": length, "radius": min(radius, room), "gap": gap, "pitch": pitch}


def hard_elevation(random, pitch):
    """Anywhere, near the horizon, or where a grating lobe is born along the groove."""
    sines = [1 - q / pitch for q in range(1, math.floor(2 * pitch) + 1)]
    born = math.degrees(math.asin(random.choice(sines))) if sines else 0
    chosen = either(random, 0, random.uniform(0, 89), 89, nearby(random, born))
    return float(np.clip(chosen * either(random, -1, 1), -89, 89))


def hard_angle(random, d, pitch, elevation):
    """Anywhere, near the horizon, or at a Wood anomaly of any harmonic."""
    lean, sine = math.cos(math.radians(elevation)), math.sin(math.radians(elevation))
    w = sine + np.arange(-10, 11) / pitch
    sines = (np.sqrt(1 - w[abs(w) <= 1, None] ** 2) - np.arange(-40, 41) / d) / lean
    wood = math.degrees(math.asin(random.choice([*sines[abs(sines) < 1 - 1e-9], 1])))
    chosen = either(random, random.uniform(0, 90), nearby(random, wood), nearby(random, wood), 90)
    return float(np.clip(chosen * either(random, -1, 1), -90, 90))


def tightest(groove, b):
    """The least tolerance whose truth takes only seconds. Each hardship costs a digit."""
    clearance = min(float(groove.clearance(np.array(b))), groove.d / 2)
    hard = [clearance < 0.06, max(b, groove.extent) > 12 * clearance]
    hard += [len(groove.faces) > 1, len(groove.faces) > MANY_FACES]
    return 10.0 ** (sum(hard) - 6)


def random_sweep(number, longest=20):
    random = np.random.default_rng([SEED, 3, number])
    finite = random.random() < FINITE_SHARE
    longest = min(longest, 3 if finite else either(random, 2, 2, 20))
    deep = random.random() < 0.15
    while True:  # only a plain V is very tall against its period
        keys = random_screen(random, longest, resonant_groove if deep else random_groove)
        groove, b = groove_of(keys), keys["b"]
        if len(groove.faces) == 1 or max(b, groove.extent) < 6 * groove.d:
            break
    cells = 1 if len(groove.faces) > MANY_FACES else int(either(random, 1, 1, 2, 3, 5))
    keys["excitation"] = "dipole"
    keys |= random_dipole(random, groove, b, finite and cells == 1)
    keys["elevation0"] = hard_elevation(random, keys["pitch"])
    keys["phi0"] = [hard_angle(random, groove.d, keys["pitch"], keys["elevation0"])]
    keys["tolerance"] = 10.0 ** -either(random, 2, 3, 4, 4, 5, 6)
    keys["tolerance"] = max(keys["tolerance"], tightest(groove, b))
    keys["feed"] = either(random, 50, 50, 5, 600)
    if finite:
        keys |= {"cells": cells, "rows": int(either(random, 1, 1, 2, 3)), "save": "all"}
        keys |= {"pattern_angles": np.arange(-180, 180, 3.0)}
        keys |= {"pattern_elevations": np.arange(-90, 91, 2.0)}
        if keys["rows"] == 1:
            del keys["pitch"]
        return "finite dipoles", keys
    if number % 2:
        keys["save"] = ["impedance", "scan_pattern"]
    if random.random() < 0.2:  # dense enough to be interpolated
        keys["phi0"] += list(np.linspace(-89.5, 89.5, 200) + random.uniform(-0.4, 0.4))
        return "dipole scan", keys
    return "dipole", keys


def among_others(number, keys):
    """Solves the sweep alone, or among frequencies or elevations. Those may exceed a limit."""
    others = log_uniform(np.random.default_rng([SEED, 4, number]), 1e-3, 0.4) * OTHERS
    small = max(groove_of(keys).d, keys["b"]) <= 2 and keys["radius"] <= 0.01
    if small and number % 5 == 0:
        return corner_array.solve(**in_band(keys, 1 + others)).isel(frequency=[OWN_PLACE])
    if small and number % 5 == 1 and abs(keys["elevation0"]) < 60:
        tilts = keys["elevation0"] + 120 * others
        return corner_array.solve(**keys | {"elevation0": tilts}).isel(elevation0=[OWN_PLACE])
    return corner_array.solve(**keys)


def truth(problem, finite):
    if finite:
        ((batch, others),) = problem.batches(np.ones(problem.shape, bool))
        solve = partial(problem.solve, problem.antenna(batch, *others), problem.drive_at(batch))
    else:
        solve = partial(problem.solve, np.ones(problem.shape, bool))
    digits = Precision.of(problem.tolerance, 0).asked
    coarse = solve(Precision(digits + 1, 1))[0]
    for step in range(2, HIGHEST_STEP + 1):
        fine = solve(Precision(digits + 1, step))[0]
        fine.compare(coarse, 0)
        if fine.error.max() < problem.tolerance / 5:
            break
        coarse = fine
    return fine


def errors(run, exact, keys):
    """Each case's largest error, as the tolerance defines it."""
    cases = run.sizes["phi0"]

    def gap(name, scale=None, rows=cases):
        true = exact.result(name).reshape(rows, -1)
        difference = np.abs(run[name].values.reshape(true.shape) - true)
        size = np.abs(true).max(axis=1, keepdims=True) if scale is None else scale(true)
        return (difference / size).max(axis=1)

    gaps = [gap("impedance", np.abs)]
    if "wire_current" in run:
        gaps.append(gap("wire_current") * current_share(keys["tolerance"]))
    if "cells" not in keys:
        gaps.append(
            gap("scan_pattern", lambda _: math.sqrt(4 * np.pi * groove_of(keys).d * keys["pitch"]))
        )
        return np.max(gaps, axis=0)
    faint = 1e-3 * np.abs(exact.result("full_pattern")).max()
    gaps += [gap("impedance_matrix", rows=1), gap("full_pattern")]
    gaps.append(gap("scattering", lambda true: max(np.abs(true).max(), 0.5), rows=1))
    for cut in ("pattern", "elevation_pattern"):
        gaps.append(gap(cut, lambda true: max(np.abs(true).max(), faint)))
    return np.max([*gaps, run.power_balance.values.ravel()], axis=0)


def run_trials(number, longest=20):
    kind, keys = random_sweep(number, longest)
    with warnings.catch_warnings(), threadpool_limits(1):
        warnings.simplefilter("ignore", UserWarning)  # a status other than 0 is counted below
        run = among_others(number, keys)
        picks = np.unique(np.linspace(0, run.sizes["phi0"] - 1, 3).astype(int))
        run = run.isel(phi0=picks)
        ((_, problem),) = problems(read_keywords(keys, "study"))
        exact = truth(replace(problem, phi0=problem.phi0[picks]), "cells" in keys)
        error = errors(run, exact, keys)
    rows = zip(run.status.values.ravel(), run.error.values.ravel(), error, strict=True)
    return [Trial(number, kind, keys["tolerance"], *row, TRUTH_NOISE) for row in rows]
