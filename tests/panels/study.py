"""Random antennas before finite reflectors, and their true errors.

Each random antenna is solved through `solve`, some among other frequencies or values of b. Its
truth is solved alone, with at least two more digits in every part of the method than the step
that the run stopped at. Antennas whose truth would take more than a few seconds are drawn again.
"""

import warnings
from contextlib import contextmanager
from unittest.mock import patch

import numpy as np
from threadpoolctl import threadpool_limits

import corner_array
from corner_array._input.sweep.problems import problems
from corner_array._input.sweep.reader import read_keywords
from corner_array._model.constants import LIGHT_SPEED
from corner_array._solver.finite3d import dense, network, scattering
from corner_array._solver.finite3d.antennas import largest_class
from corner_array._solver.finite3d.screen import SYMMETRIES
from corner_array._solver.wire.precision import Precision, current_share
from tests.studies.grooves import either, log_uniform
from tests.studies.trial import OTHERS, OWN_PLACE, SEED, Trial

LARGEST_CLASS = 1800
"""Unknowns of the truth."""

NOISE = 1e-7
SIZES = ("d", "base", "fence", "width", "height", "b", "length", "radius", "pitch", "rod_radius")
BAND = {"excitation": "dipole", "length": "470 mm", "radius": "2 mm"}
BAND |= {"save": ["impedance", "pattern"], "pattern_angles": np.arange(-180, 180, 10.0)}
DIRECTIONS = {
    "pattern_angles": np.arange(-180, 180, 4.0),
    "pattern_elevations": np.arange(-90, 91, 3.0),
}


def random_groove(random):
    d = either(random, log_uniform(random, 0.05, 4), random.uniform(0.4, 1.5))
    if random.random() < 0.2:
        steps = random.integers(2, 7)
        x = np.append(0, np.cumsum(10 ** random.uniform(-2, 0, steps)))
        x *= d / 2 / x[-1]
        y = (
            either(random, -0.5, 0.2, 1) * x**2 / d
            + either(random, 0, 0.1) * random.normal(size=len(x)) * x
        )
        keys = {"profile": np.column_stack([x, y]).tolist()}
    else:
        psi = either(random, 180, 90, 172, random.uniform(40, 180), log_uniform(random, 4, 60))
        keys = {"psi": psi, "d": d}
        if random.random() < 0.3:
            keys["base"] = d * either(random, random.uniform(0.1, 0.9), 1e-3, 0.999)
    if random.random() < 0.4:
        keys["fence"] = either(random, random.uniform(0.05, 0.6), log_uniform(random, 1e-4, 0.05))
    return keys, d


def random_metal(random):
    height = either(random, 0.1, 0.47, 1, random.uniform(0.3, 2), log_uniform(random, 0.1, 20))
    radius = either(random, 0.004, log_uniform(random, 1e-5, 0.02), log_uniform(random, 1e-3, 0.05))
    draw = random.random()
    if draw < 0.12:
        rods = [
            [
                either(random, 0, random.uniform(0.03, 0.6)),
                random.uniform(-0.3, 1),
                random.uniform(0.1, 1.2),
            ]
            for _ in range(random.integers(1, 6))
        ]
        return {"rods": rods, "rod_radius": radius, "cells": 1}
    keys, d = random_groove(random)
    keys |= {"height": height, "cells": int(either(random, 1, 1, 1, 2, 3))}
    if draw < 0.42:
        return keys | {"rods": int(random.integers(2, 32)), "rod_radius": radius}
    if random.random() < 0.2:
        keys["width"] = d * (keys["cells"] - 1 + random.uniform(0.1, 1.6))
    return keys


def random_dipoles(random):
    length = either(random, 0.47, random.uniform(0.4, 0.5), log_uniform(random, 0.05, 2))
    radius = either(random, 0.001, log_uniform(random, 1e-6, length / 20), length / 21)
    keys = {"length": length, "radius": radius, "rows": int(either(random, 1, 1, 1, 2, 3))}
    keys["b"] = either(
        random,
        0.021,
        random.uniform(0.02, 0.08),
        random.uniform(0.1, 0.5),
        log_uniform(random, 0.02, 5),
    )
    if random.random() < 0.4:
        keys["slant"] = either(random, 45, 90, -90, 2, random.uniform(-90, 90))
    if keys["rows"] > 1:
        close = log_uniform(random, 0.02, 1) if "slant" in keys else 1.021 * length
        keys["pitch"] = either(random, close, length * random.uniform(1.05, 2))
    keys |= {
        "phi0": random.uniform(-60, 60),
        "elevation0": either(random, 0, random.uniform(-40, 40)),
    }
    return keys | {
        "tolerance": 10.0 ** -either(random, 2, 3, 4, 4, 4, 5),
        "feed": either(random, 50, 50, 5, 600),
    }


def short_resonant_sheet(random):
    """Its fences are about half a wave long, and close to the dipole's ends."""
    d, fence = random.uniform(0.45, 0.7), random.uniform(0.3, 0.6)
    keys = {"psi": random.uniform(90, 180), "d": d, "fence": fence, "cells": 1, "rows": 1}
    keys |= {"height": random.uniform(0.1, 0.2), "b": random.uniform(0.25, 0.45), "radius": 0.001}
    return keys | {"length": d - random.uniform(0.06, 0.2), "slant": either(random, 90, 90, 70)}


def many_grooves(random):
    keys = {"cells": int(log_uniform(random, 4, 40)), "height": random.uniform(0.1, 1.2)}
    keys |= {"b": random.uniform(0.15, 0.6), "length": random.uniform(0.3, 0.5), "radius": 0.001}
    return keys | {"rows": int(either(random, 1, 1, 2))}


FAMILIES = {5: short_resonant_sheet, 7: many_grooves}
"""By the last digit of a sweep's number, what replaces some of its keys."""


def finer(problem, extra):
    """The first case alone, so many digits past the step that usually does."""
    antennas = problem.antennas(np.array([0]), [(0,) * len(problem.shape[1:])])
    return antennas, Precision(Precision.of(problem.tolerance, 0).asked + extra, 1)


def random_sweep(number, largest=LARGEST_CLASS):
    random = np.random.default_rng([SEED, 5, number])
    while True:
        keys = {
            "excitation": "dipole",
            "save": "all",
            **random_metal(random),
            **random_dipoles(random),
        }
        if family := FAMILIES.get(number % 10):
            keys |= family(random)
            if family is short_resonant_sheet and {"rods", "profile", "base", "width"} & {*keys}:
                continue
        try:
            ((_, problem),) = problems(read_keywords(keys | DIRECTIONS, "study"))
        except corner_array.InputError:
            continue
        if not problem.screened().any():
            antennas, precision = finer(problem, 2)
            terms = antennas.terms(precision)[0].size
            if largest_class(antennas.screen(precision)) <= largest and terms <= largest / 4:
                return keys, problem


def among_others(number, keys):
    """Solves the antenna alone, in a band or among other b. Those others may pass a limit."""
    others = 1 + log_uniform(np.random.default_rng([SEED, 6, number]), 1e-2, 0.3) * OTHERS
    if number % 4 == 0:
        metres = {name: f"{keys[name]!r} m" for name in SIZES if name in keys}
        lists = [name for name in ("profile", "rods") if isinstance(keys.get(name), list)]
        metres |= {name: [[f"{size!r} m" for size in row] for row in keys[name]] for name in lists}
        run = corner_array.solve(**keys | metres | DIRECTIONS, frequency=LIGHT_SPEED * others)
        return run.isel(frequency=[OWN_PLACE])
    if number % 4 == 1:
        return corner_array.solve(
            **keys | DIRECTIONS | {"b": keys["b"] * np.array([1, 1.2, 2])}
        ).isel(b=[0])
    return corner_array.solve(**keys | DIRECTIONS)


def largest_error(run, exact, tolerance):
    """As the tolerance defines it."""

    def gap(names, least=0):
        true = np.array([exact.result(name).ravel() for name in names])
        ours = np.array([run[name].values.ravel() for name in names])
        return np.linalg.norm(ours - true, axis=0).max() / max(
            np.linalg.norm(true, axis=0).max(), least
        )

    faint = 1e-3 * np.abs(exact.result("full_pattern")).max()
    cuts = ("pattern", "elevation_pattern", "full_pattern")
    return max(
        np.abs(run.impedance.values.ravel() / exact.result("impedance").ravel() - 1).max(),
        gap(["impedance_matrix"]),
        gap(["scattering"], 0.5),
        gap(["wire_current"]) * current_share(tolerance),
        *(gap([cut, f"cross_{cut}"], faint) for cut in cuts),
        run.power_balance.item(),
    )


@contextmanager
def solved_by_repetition(choice):
    """Or by the dense solve, whichever of the two is the quicker."""
    network.kept_networks.cache_clear()
    with patch.object(scattering, "by_repetition", lambda *_: choice):
        yield


def trial(number, largest=LARGEST_CLASS):
    keys, problem = random_sweep(number, largest)
    with warnings.catch_warnings(), threadpool_limits(1):
        warnings.simplefilter("ignore", UserWarning)  # a status other than 0 is counted
        with solved_by_repetition(keys["cells"] > 3):
            run, extra = among_others(number, keys), 2
        while extra < 5:  # the run may have taken further steps
            antennas, precision = finer(problem, extra - 1)
            screen = antennas.screen(precision)
            if (
                sum(map(screen.size, SYMMETRIES)) > run.unknowns.item()
                or largest_class(screen) > 1.5 * largest
            ):
                break
            extra += 1
        antennas, precision = finer(problem, extra)
        with solved_by_repetition(False):
            (exact,) = problem.solve(antennas, problem.drive_at(np.array([0])), precision)
        error = largest_error(run, exact, keys["tolerance"])
    kind = ("rods" if "rods" in keys else "sheet") + " slant" * ("slant" in keys)
    kind = FAMILIES[number % 10].__name__ if number % 10 in FAMILIES else kind
    return Trial(number, kind, keys["tolerance"], run.status.item(), run.error.item(), error, NOISE)


def against_every_frequency(keys):
    """A band's run, and its true error at each frequency, from solves with no interpolation."""
    run = corner_array.solve(**BAND | keys)
    with patch.multiple(dense, BRIEF_BAND=np.inf, SMALL_CLASS=2000):
        true = corner_array.solve(**BAND | keys | {"tolerance": keys["tolerance"] / 10})
    impedance = abs(run.impedance / true.impedance - 1).max("port")
    pattern = abs(run.pattern - true.pattern).max("phi") / abs(true.pattern).max("phi")
    return run, np.maximum(impedance, pattern).values.ravel()
