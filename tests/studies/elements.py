"""Random wire elements before small reflectors, each set against a solution with more digits."""

import math
import warnings

import numpy as np
from threadpoolctl import threadpool_limits

import corner_array
from corner_array._input.sweep.problems import problems
from corner_array._input.sweep.reader import read_keywords
from corner_array._solver.finite3d.network import functions
from corner_array._solver.finite3d.screen import SYMMETRIES
from corner_array._solver.wire.precision import Precision, current_share

from .grooves import log_uniform
from .trial import SEED, Trial

NOISE = 1e-7
DIRECTIONS = {
    "pattern_angles": np.arange(-180, 180, 10.0),
    "pattern_elevations": np.arange(-90, 91, 10.0),
}
KINDS = ("folded", "bowtie", "biquad", "wires", "crossed", "sleeve")

MORE_DIGITS = 2
"""Of the truth, beyond the step that a run usually stops at."""


def pick(random, *choices):
    return choices[random.integers(len(choices))]


def _wires(random, size):
    """A fed wire with branches, which leave at angles down to 15°, and perhaps a parasite."""
    fed = size * log_uniform(random, 0.03, 0.5)
    wires = [[[0, 0, -fed], [0, 0, fed]]]
    for _ in range(random.integers(1, 5)):
        start, end = np.array(wires[random.integers(len(wires))])[:: pick(random, 1, 1, -1)]
        back = (start - end) / math.dist(start, end)
        aside = np.cross(back, pick(random, [0.0, 1, 0], random.normal(size=3)) + np.full(3, 1e-9))
        angle = math.radians(pick(random, 15, 90, random.uniform(15, 180)))
        way = back * math.cos(angle) + aside / np.linalg.norm(aside) * math.sin(angle)
        wires.append([end.tolist(), (end + way * size * random.uniform(0.1, 0.6)).tolist()])
    if random.random() < 0.3:
        y = log_uniform(random, 0.005, 0.3)
        wires.append([[0, y, -0.4 * size], [pick(random, 0, 0.1 * size), y, 0.45 * size]])
    return {"wires": wires} | pick(random, {}, {}, {"mirror": "z"}, {"mirror": "xz"})


def _element(random, kind, size, radius):
    if kind == "wires":
        return _wires(random, size)
    keys = {"length": size} | pick(random, {}, {"gap": size * log_uniform(random, 0.01, 0.5)})
    if kind == "folded":
        return keys | {"element": kind, "spacing": radius * 2.1 * log_uniform(random, 1, 40)}
    if kind == "bowtie":
        bend = pick(random, {}, {"bend": random.uniform(30, 330)})
        return keys | bend | {"element": kind, "flare": pick(random, 30, random.uniform(30, 150))}
    if kind == "biquad":
        return keys | {"element": kind, "span": size * log_uniform(random, 0.27, 4)}
    return keys


def random_keys(random, kind):
    size = pick(
        random, random.uniform(0.3, 0.5), random.uniform(0.3, 0.5), log_uniform(random, 0.05, 2)
    )
    radius = size * pick(
        random, 0.004, log_uniform(random, 1e-5, 0.05), log_uniform(random, 1e-3, 0.03)
    )
    keys = {"excitation": "dipole", "cells": 1, "radius": radius, "save": "all"}
    keys |= {"b": pick(random, random.uniform(0.1, 0.5), log_uniform(random, 0.021, 1))}
    shape = pick(random, "dipole", "dipole", *KINDS[:4]) if kind in KINDS[4:] else kind
    keys |= _element(random, shape, size, radius)
    rods = {"rod_radius": log_uniform(random, 1e-4, 0.008)}
    if kind == "sleeve":
        apart = (radius + rods["rod_radius"]) * pick(random, 1.5, log_uniform(random, 1.5, 10))
        x, y = pick(random, (0, apart), (apart, 0), (0, -apart))
        sleeve = [x, keys["b"] + y, max(0.1, size * random.uniform(0.3, 1.2))]
        keys |= rods | {"rods": [sleeve, *pick(random, [], [[0, keys["b"] - 0.2, 0.5]])]}
    else:
        keys |= {"psi": pick(random, 180, 180, 90, random.uniform(60, 180))}
        keys |= {"d": random.uniform(0.4, 1), "height": random.uniform(0.3, 1)}
        keys |= pick(random, {}, rods | {"rods": int(random.integers(2, 9))})
        keys["cells"] = pick(random, 1, 1, 1, 2)
    if kind == "crossed":
        keys["crossed"] = pick(random, "dual", "rhcp", "lhcp")
        keys |= pick(random, {}, {"cross_offset": radius * 3 * log_uniform(random, 1, 20)})
    if random.random() < 0.25:
        keys |= {"rows": 2, "pitch": size + radius * 3 * log_uniform(random, 1, 100)}
    if random.random() < (0.1 if kind == "sleeve" else 0.4):
        keys["slant"] = pick(random, 45, 90, random.uniform(-90, 90))
    keys |= {"phi0": random.uniform(-40, 40), "feed": pick(random, 50, 300)}
    return keys | {"tolerance": 10.0 ** -pick(random, 2, 3, 4, 4, 4, 5)}


def _truth(problem):
    antennas = problem.antennas(np.array([0]), [(0,) * len(problem.shape[1:])])
    return antennas, Precision(Precision.of(problem.tolerance, 0).asked + MORE_DIGITS, 1)


def random_antenna(number, largest):
    """One that is inside the limits, and whose truth has no matrix larger than `largest`."""
    random = np.random.default_rng([SEED, 7, number])
    while True:
        keys = random_keys(random, KINDS[number % len(KINDS)])
        try:
            with warnings.catch_warnings(action="ignore"):
                ((_, problem),) = problems(read_keywords(keys | DIRECTIONS, "study"))
        except corner_array.InputError:
            continue
        if not problem.screened().any():
            antennas, precision = _truth(problem)
            screen, (terms,) = antennas.screen(precision), antennas.terms(precision)
            if max(*map(screen.size, SYMMETRIES), terms.size, functions(terms)) <= largest:
                return keys, problem


def true_error(run, exact, tolerance):
    """The largest error, as the tolerance defines it."""

    def error(names, least=0):
        true = np.array([exact.result(name).ravel() for name in names])
        ours = np.array([run[name].values.ravel() for name in names])
        sizes = np.linalg.norm([ours - true, true], axis=1).max(axis=1)
        return sizes[0] / max(sizes[1], least)

    faint = 1e-3 * np.abs(exact.result("full_pattern")).max()
    cuts = ("pattern", "elevation_pattern", "full_pattern")
    return max(
        np.nanmax(np.abs(run.impedance.values.ravel() / exact.result("impedance").ravel() - 1)),
        error(["impedance_matrix"]),
        error(["scattering"], 0.5),
        error(["wire_current"]) * current_share(tolerance),
        *(error([cut, f"cross_{cut}"], faint) for cut in cuts),
    )


def trial(number, largest=1800):
    keys, problem = random_antenna(number, largest)
    with warnings.catch_warnings(action="ignore"), threadpool_limits(1):
        run, (antennas, precision) = corner_array.solve(**keys | DIRECTIONS), _truth(problem)
        (exact,) = problem.solve(antennas, problem.drive_at(np.array([0])), precision)
        error, kind = true_error(run, exact, keys["tolerance"]), KINDS[number % len(KINDS)]
    return Trial(number, kind, keys["tolerance"], run.status.item(), run.error.item(), error, NOISE)
