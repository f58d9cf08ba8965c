"""A seeded study of the error estimate over all limits: python -m benchmarks.accuracy [SWEEPS]

Each random sweep is solved through `solve`. Its truth has other panels, half as many again, a much
higher order, and no interpolation between scan angles or periods.
"""

import math
import multiprocessing
import sys
import warnings
from dataclasses import dataclass, replace

import numpy as np
from threadpoolctl import threadpool_limits

import corner_array
from corner_array._solver.geometry import Groove
from corner_array._solver.kernels import Propagating
from corner_array._solver.periodic.floquet import wood_angles
from corner_array._solver.periodic.wires import blocks
from corner_array._solver.problems.problem import SHORTEST_PERIOD
from corner_array._solver.problems.strip_lines import StripSolution
from corner_array._solver.strip.embedded import Drive, Embedded, family_of
from corner_array._solver.units import BETA, OHMS
from corner_array._sweep.reader import read_keywords

SEED = 1980
CHECKED_ANGLES = 5
OWN_PLACE = 23
OTHERS = np.arange(-OWN_PLACE, 40 - OWN_PLACE) / 40
"""The offsets of the values that a case is solved among. Its own is 0."""
CHECKED = {
    "line": ["scan_pattern", "amplitude", "element_pattern", "impedance"],
    "plane wave": ["amplitude"],
    "finite": ["pattern", "impedance"],
}
CHECKED["scan"] = CHECKED["line"]
TRUTH_NOISE = 5e-12
"""Times the size of the results: the rounding in the truth itself."""


def log_uniform(random, low, high):
    return math.exp(random.uniform(math.log(low), math.log(high)))


def random_groove(random, longest):
    while True:
        choices = [random.uniform(1, 180), log_uniform(random, 1, 180), 180, 179.9, 90]
        psi = random.choice(choices, p=[0.55, 0.3, 0.05, 0.05, 0.05])
        d = log_uniform(random, 0.05, 20)
        if random.random() < 0.2:  # double anomalies, and their neighbourhood
            d = max(1, round(2 * d)) / 2 + random.choice([0, 0, 1e-7, -1e-3])
        groove = Groove.folded(float(psi), float(d))
        if max(groove.d, groove.face_length) <= longest:
            return groove


def random_height(random, groove, longest):
    sine = math.sin(math.radians(groove.psi / 2))
    while True:
        close = 0.02 / sine
        level = groove.depth * random.uniform(0.9, 1.1)
        anywhere = log_uniform(random, 0.02, longest)
        b = random.choice([close, level, groove.depth + anywhere, anywhere, longest])
        if b <= longest and groove.clearance(np.array(b)) >= 0.0199:
            return float(b)


def random_angle(random, groove, plane_wave):
    offset = random.choice([0, 1e-9, -1e-9, log_uniform(random, 1e-6, 1) * random.choice([-1, 1])])
    wood = random.choice([*wood_angles(groove.d), 90]) + offset
    angle = min(abs(wood), 89.999 if plane_wave else 90)
    return float(random.choice([-1, 1]) * random.choice([angle, random.uniform(0, 90)]))


def random_sweep(number, longest=20):
    random = np.random.default_rng([SEED, number])
    kind = random.choice(["line", "scan", "plane wave", "finite"], p=[0.5, 0.25, 0.15, 0.1])
    groove = random_groove(random, min(longest, 4) if kind == "finite" else longest)
    keys = {"psi": groove.psi, "d": groove.d}
    keys["phi0"] = [random_angle(random, groove, kind == "plane wave")]
    if kind == "plane wave":
        keys["excitation"] = "plane-wave"
    else:
        keys["b"] = random_height(random, groove, longest)
    if kind == "scan":  # dense enough to be interpolated
        keys["phi0"] += list(np.linspace(-89.5, 89.5, 300) + random.uniform(-0.4, 0.4))
    if kind == "finite":
        keys["cells"] = int(random.choice([1, 2, 3, 6]))
    if number % 2:  # saving the current raises the order, so half of the sweeps do without it
        keys["save"] = CHECKED[kind]
    if random.random() < 0.2:
        keys["Q"] = int(random.choice([3, 5, 11, 11, 24, 60]))
    else:
        keys["tolerance"] = 10.0 ** -int(random.integers(2, 11))
    return kind, keys


def among_periods(number, keys, longest):
    """For every third small screen with wires, periods that are dense enough to be interpolated."""
    if number % 3 or "b" not in keys or "cells" in keys:
        return None
    if max(keys["d"], keys["b"], Groove.folded(keys["psi"], keys["d"]).face_length) > longest / 5:
        return None
    spread = log_uniform(np.random.default_rng([SEED, 1, number]), 1e-4, 0.3)
    periods = keys["d"] * (1 + spread * OTHERS)
    return periods if periods[0] >= SHORTEST_PERIOD else None


def truth(kind, problem):
    """The results that the tolerance covers, with z for the impedance, and the current."""
    d, first = problem.d[0], np.array([0])
    if kind == "finite":
        family = family_of(problem.groove.scaled(d), problem.b.item(), len(problem.weights), 1.5)
        embedded = Embedded.solve(family.graded(family.first_order(1e-11) + 2), family.b)
        drive = Drive(problem.weights)
        solution = StripSolution(problem, drive, problem.radius[0], embedded, None)
    else:
        b = np.empty((1, 0)) if kind == "plane wave" else problem.b / d
        (block,) = blocks(problem.groove, Propagating(BETA * problem.d), b, share=1.5)
        face = block.cell(block.first_order(1e-11) + 2)
        if kind == "plane wave":
            solution = problem.solve(first, face, 1e-15)
        else:
            solution = problem.solve(first, block, face, 1e-15)
    scales, names = {"impedance": OHMS}, [*CHECKED[kind], "current"]
    return {name: solution.result(name) / scales.get(name, 1) for name in names}


@dataclass
class Trial:
    """One checked case."""

    number: int
    kind: str
    tolerance: float | None
    status: int
    estimate: float
    error: float
    noise: float
    current: float = 0
    """The error of a line problem's current over its peak, in roots of the tolerance."""

    @property
    def missed(self):
        allowed = self.tolerance or math.inf
        return self.status == 0 and not (self.error <= allowed + self.noise and self.current <= 1)

    @property
    def understated(self):
        return not self.error <= 3 * self.estimate + self.noise


def run_trials(number, longest=20):
    kind, keys = random_sweep(number, longest)
    with warnings.catch_warnings(), threadpool_limits(1):
        warnings.simplefilter("ignore", UserWarning)  # a status other than 0 is counted below
        if (periods := among_periods(number, keys, longest)) is None:
            run, group = corner_array.solve(**keys), kind
        else:
            run, group = corner_array.solve(**keys | {"d": periods}).isel(d=[OWN_PLACE]), "periods"
        picks = np.unique(np.linspace(0, run.sizes["phi0"] - 1, CHECKED_ANGLES).astype(int))
        run = run.isel(phi0=picks)
        ((_, problem),) = read_keywords(keys, "study").problems()
        if "order" in run.dims:
            run = run.sel(order=problem.orders)
        exact = truth(kind, replace(problem, phi0=problem.phi0[picks]))
    error, size = np.zeros(len(picks)), 1.0
    current, true_current = np.zeros(len(picks)), exact.pop("current").reshape(len(picks), -1)
    if "current" in run and "tolerance" in keys:
        gaps = np.abs(run.current.values.reshape(true_current.shape) - true_current).max(axis=1)
        current = gaps / np.abs(true_current).max(axis=1) / math.sqrt(keys["tolerance"])
    for name, values in exact.items():
        ours = run[name].values.reshape(len(picks), -1) / (OHMS if name == "impedance" else 1)
        error = np.maximum(error, np.abs(ours - values.reshape(ours.shape)).max(axis=1))
        size = max(size, np.abs(values).max() / 5)
    rows = zip(run.status.values.ravel(), run.error.values.ravel(), error, strict=True)
    return [
        Trial(number, group, keys.get("tolerance"), *row, TRUTH_NOISE * size, share)
        for row, share in zip(rows, current, strict=True)
    ]


GROUPS = {
    "Line currents": lambda t: t.kind == "line" and t.tolerance,
    "Dense scans": lambda t: t.kind == "scan" and t.tolerance,
    "Among 40 periods": lambda t: t.kind == "periods" and t.tolerance,
    "Plane wave": lambda t: t.kind == "plane wave" and t.tolerance,
    "Finite screen": lambda t: t.kind == "finite" and t.tolerance,
    "With `Q`": lambda t: not t.tolerance,
}


def report(trials, groups):
    print("| Problem | Cases | Status 1 | Missed with status 0 | Understated ", end="")
    print("| Estimate / true: least | median | Within 100 times |\n" + "| --- " * 8 + "|")
    for title, belongs in (groups | {"All": lambda t: True}).items():
        group = [trial for trial in trials if belongs(trial)]
        ratios = np.array([t.estimate / t.error for t in group if t.error > t.noise])
        counts = [sum(t.status != 0 for t in group), sum(t.missed for t in group)]
        counts.append(sum(t.understated for t in group))
        spread = f"{ratios.min():.2g} | {np.median(ratios):.2g} | {np.mean(ratios < 100):.0%}"
        print(f"| {title} | {len(group):,} | {' | '.join(map(str, counts))} | {spread} |")


def main():
    sweeps = int(sys.argv[1]) if len(sys.argv) > 1 else 2000
    with multiprocessing.Pool() as pool:
        trials = [t for part in pool.imap(run_trials, range(sweeps), chunksize=4) for t in part]
    print(f"{sweeps:,} random sweeps\n")
    report(trials, GROUPS)
    for trial in trials:
        if trial.missed or trial.understated or trial.status:
            keys = random_sweep(trial.number)[1]
            print(trial, keys | {"phi0": keys["phi0"][0]})
    return any(trial.missed or trial.understated for trial in trials)


if __name__ == "__main__":
    sys.exit(main())
