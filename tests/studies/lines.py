"""The error estimate of line currents and plane waves, over all limits.

Each random sweep is solved through `solve`. Its truth has other panels, half as many again, a much
higher order, and no interpolation between scan angles, periods or frequencies.
"""

import math
import warnings
from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

import corner_array
from corner_array._input.sweep.problems import problems
from corner_array._input.sweep.reader import read_keywords
from corner_array._model.constants import BETA, OHMS
from corner_array._model.floquet import wood_angles
from corner_array._solver.finite2d.embedded import Drive, Embedded, family_of
from corner_array._solver.kernels import Propagating
from corner_array._solver.periodic.line_currents import blocks
from corner_array._solver.problems.finite2d_lines import Finite2dSolution
from corner_array._solver.problems.problem import SHORTEST_PERIOD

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

CHECKED_CASES = 5
"""Of a dense scan, evenly spread. A resonant band is checked whole, and its worst cases count."""
RESONANT_BAND = np.linspace(-1, 1, 48)
CHECKED = {
    "line": ["scan_pattern", "amplitude", "element_pattern", "impedance"],
    "plane wave": ["amplitude"],
    "finite": ["pattern", "impedance"],
}
CHECKED["scan"] = CHECKED["resonant"] = CHECKED["line"]
TRUTH_NOISE = 5e-12
"""Times the size of the results: the rounding in the truth itself."""


def random_angle(random, groove, plane_wave):
    offset = random.choice([0, 1e-9, -1e-9, log_uniform(random, 1e-6, 1) * random.choice([-1, 1])])
    wood = random.choice([*wood_angles(groove.d), 90]) + offset
    angle = min(abs(wood), 89.999 if plane_wave else 90)
    return float(random.choice([-1, 1]) * random.choice([angle, random.uniform(0, 90)]))


def random_sweep(number, longest=20):
    random = np.random.default_rng([SEED, number])
    kinds = ["line", "scan", "plane wave", "finite", "resonant"]
    kind = random.choice(kinds, p=[0.42, 0.23, 0.15, 0.13, 0.07])
    longest = min(longest, 4 if kind == "finite" else either(random, 2, 5, 5, 20))
    deep = kind == "resonant" or random.random() < 0.1
    keys = random_screen(random, longest, resonant_groove if deep else random_groove)
    groove = groove_of(keys)
    plain, many = {*keys} == {"psi", "d", "b"}, len(groove.faces) > MANY_FACES
    kind = "line" if kind == "scan" and len(groove.faces) > 2 * MANY_FACES else kind
    keys["phi0"] = [random_angle(random, groove, kind == "plane wave")]
    if kind == "plane wave":
        keys["excitation"] = "plane-wave"
        del keys["b"]
    if kind == "scan":  # dense enough to be interpolated
        keys["phi0"] += list(np.linspace(-89.5, 89.5, 300) + random.uniform(-0.4, 0.4))
    if kind == "finite":
        keys["cells"] = int(random.choice([1, 2] if many else [1, 2, 3, 6]))
    if number % 2:  # saving the current raises the order, so half of the sweeps do without it
        keys["save"] = CHECKED[kind]
    if plain and random.random() < 0.3:
        keys["Q"] = int(random.choice([3, 5, 11, 11, 24, 60]))
    else:
        keys["tolerance"] = 10.0 ** -int(random.integers(2, 7 if many or deep else 11))
    if kind == "resonant":
        keys["save"] = CHECKED[kind]
        keys["b"] = min(keys["b"], 18)  # within the limit at the top of the band
        keys = in_band(keys, 1 + log_uniform(random, 1e-4, 0.1) * RESONANT_BAND)
    return kind, keys


def among_others(number, kind, keys, longest):
    """The run and its group. Every third small screen with wires is solved among periods, or among
    frequencies if it is no plain V. They are dense enough to be interpolated."""
    if number % 3 == 0 and kind in ("line", "scan"):
        groove, random = groove_of(keys), np.random.default_rng([SEED, 1, number])
        ratios = 1 + log_uniform(random, 1e-4, 0.3) * OTHERS
        small = max(groove.d, groove.extent, keys["b"]) <= longest / 5
        if small and len(groove.faces) <= MANY_FACES and groove.d * ratios[0] >= SHORTEST_PERIOD:
            axis = "d" if len(groove.faces) == 1 else "frequency"
            keys = keys | {"d": groove.d * ratios} if axis == "d" else in_band(keys, ratios)
            return corner_array.solve(**keys).isel({axis: [OWN_PLACE]}), "others"
    return corner_array.solve(**keys), kind


def truth(kind, problem):
    """The results that the tolerance covers, with z for the impedance, and the current."""
    slow = kind == "resonant" or len(problem.groove.faces) > MANY_FACES
    aim = min(problem.tolerance / 1e4, 1e-8) if slow else 1e-11
    names = [*CHECKED[kind], *(["current"] if "current" in problem.wanted else [])]
    if kind == "finite":
        groove = problem.groove.scaled(problem.d[0])
        family = family_of(groove, problem.b.item(), len(problem.weights), 1.5)
        embedded = Embedded.solve(family.graded(family.first_order(aim) + 2), family.b)
        drive = Drive(problem.weights)
        solutions = [Finite2dSolution(problem, drive, problem.radius[0], embedded, None)]
    else:
        b = np.empty((1, 0)) if kind == "plane wave" else problem.b / problem.d[:, None]
        solutions = []
        crowding = 3 if getattr(problem, "polarization", "E") == "H" else problem.crowding
        for block in blocks(problem.groove, Propagating(BETA * problem.d), b, 0, 1.5, crowding):
            cell = block.cell(block.first_order(aim) + 2 + 2 * (crowding == 3))
            solutions.append(problem.solve(np.arange(len(problem.d)), block, cell, 1e-15))
    exact = {name: np.concatenate([part.result(name) for part in solutions]) for name in names}
    return {name: values / (OHMS if name == "impedance" else 1) for name, values in exact.items()}


def run_trials(number, longest=20):
    return checked(number, *random_sweep(number, longest), longest)


def checked(number, kind, keys, longest):
    with warnings.catch_warnings(), threadpool_limits(1):
        warnings.simplefilter("ignore", UserWarning)  # a status other than 0 is counted below
        run, group = among_others(number, kind, keys, longest)
        picks = np.unique(np.linspace(0, run.sizes["phi0"] - 1, CHECKED_CASES).astype(int))
        run = run.isel(phi0=picks)
        if group == "others" and "frequency" in run.dims:
            keys = in_band(keys, [1])  # metres round d, and its last bit counts at a Wood anomaly
        ((_, problem),) = problems(read_keywords(keys, "study"))
        if "order" in run.dims:
            run = run.sel(order=problem.orders)
        exact = truth(kind, replace(problem, phi0=problem.phi0[picks]))
    cases, tolerance = run.status.size, keys.get("tolerance")
    error, current, size = np.zeros(cases), np.zeros(cases), 1.0
    for name, values in exact.items():
        true = values.reshape(cases, -1)
        ours = run[name].values.reshape(true.shape) / (OHMS if name == "impedance" else 1)
        gaps = np.where(np.isnan(ours) & np.isnan(true), 0, np.abs(ours - true)).max(axis=1)
        if name != "current":
            error, size = np.maximum(error, gaps), max(size, np.abs(true).max() / 5)
        elif tolerance:
            current = gaps / np.nanmax(np.abs(true), axis=1) / math.sqrt(tolerance)
    rows = zip(run.status.values.ravel(), run.error.values.ravel(), error, strict=True)
    trials = [
        Trial(number, group, tolerance, *row, TRUTH_NOISE * size, share)
        for row, share in zip(rows, current, strict=True)
    ]
    return sorted(trials, key=lambda t: (t.missed, t.error / t.estimate))[-CHECKED_CASES:]
