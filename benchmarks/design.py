"""Designs of real height, timed and checked: python -m benchmarks.design [NAME]...

Each goal is run as the command. Its winner is solved again, and must keep the limits. A corner must
also beat its random neighbours, and agree with NEC-2. The smallest corner of 13 dBi must have no
rival 2% smaller, which another optimiser looks for. The times are meant for two idle cores.
"""

import json
import resource
import subprocess
import sys
import tempfile
import time

import numpy as np
import yaml
from scipy import optimize

import corner_array

from .nec import DECIBELS, differences

BAND = [f"{299.792458 * share:.8f} MHz" for share in (0.98, 1, 1.02)]
"""In its middle, a wavelength is a metre."""

SIZES = ("psi", "d", "a", "base", "fence", "height", "b", "length", "pitch")
LIMITS = ("max_vswr", "min_front_to_back", "beamwidth")

NEIGHBOURS, BETTER = 200, 0.03
"""None of so many that keep the limits may have this many dB more."""

REACHES = (0.003, 0.1)
"""Of a neighbour, as a share of each range. They are spread evenly in the logarithm."""


def span(low, high):
    return {"min": low, "max": high}


SINGLE = {"excitation": "dipole", "cells": 1, "frequency": BAND}
CORNER = SINGLE | {"a": 1, "radius": 0.004, "max_vswr": 1.5, "min_front_to_back": 30}
PANEL = SINGLE | {"rows": 4, "slant": 45, "elevation0": -6, "radius": 0.008}
PANEL |= {"beamwidth": span(62, 68), "min_front_to_back": 20, "max_vswr": 2}
PANEL |= {"b": span(0.15, 0.35), "length": span(0.38, 0.5)}


def corner(*ranges):
    names = ("psi", "height", "b", "length")
    return CORNER | {name: span(*ends) for name, ends in zip(names, ranges, strict=True)}


GOALS = {
    "corner": corner((60, 120), (0.8, 2), (0.2, 0.5), (0.38, 0.5)),
    "corner-wide": corner((45, 180), (0.5, 3), (0.1, 0.8), (0.3, 0.6)),
    "panel": PANEL
    | {"psi": 180, "d": span(0.6, 1.4), "fence": span(0, 0.3), "height": 3.4, "pitch": 0.8},
    "panel-trough": PANEL
    | {"psi": span(90, 180), "a": span(0.15, 0.5), "base": span(0.2, 0.8), "fence": span(0, 0.2)}
    | {"height": span(3, 4), "pitch": span(0.6, 0.9)},
}
SECONDS = {"corner": 90, "panel": 300, "smallest": 90}

SMALLEST = {"excitation": "dipole", "cells": 1, "frequency": "1296 MHz", "diameter": "3 mm"}
SMALLEST |= {"min_gain": 13, "minimize": "area"}
NAMES = ("smallest", *GOALS)
RIVAL_STARTS = [(90, 1, 0.3), (60, 1, 0.5), (110, 0.7, 0.7), (100, 1, 1.1)]
"""psi, a over the height, and b in wavelengths: one in each zone of a corner's gain."""


def in_metres(keys):
    def text(size):
        return {end: text(x) for end, x in size.items()} if isinstance(size, dict) else f"{size} m"

    return keys | {name: text(keys[name]) for name in (*SIZES[1:], "radius") if name in keys}


def designed(goal):
    """The winner, with the command's seconds on the clock and on the processors."""
    start, before = time.perf_counter(), resource.getrusage(resource.RUSAGE_CHILDREN)
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "corner_array", "design", "-", "--json", "--quiet"]
        done = subprocess.run(
            [*command, "-j", "2", "-o", f"{folder}/run.h5"],
            input=yaml.safe_dump(in_metres(goal)),
            stdout=subprocess.PIPE,
            text=True,
            check=True,
        )
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    work = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return json.loads(done.stdout)["best"], time.perf_counter() - start, work


def sweep(goal, sizes):
    return in_metres({key: value for key, value in goal.items() if key not in LIMITS} | sizes)


def gain_if_kept(goal, sizes):
    """The worst gain in dBi, from a sweep of these sizes, or None if it violates a limit."""
    save = ["gain", "reflection", "front_to_back", "beamwidth"]
    run = corner_array.solve(**sweep(goal, sizes), save=save)
    reflection, widths = abs(run.reflection).max(), goal.get("beamwidth", span(0, 360))
    kept = (
        (1 + reflection) / (1 - reflection) <= goal["max_vswr"]
        and 10 * np.log10(run.front_to_back.min()) >= goal["min_front_to_back"]
        and widths["min"] <= run.beamwidth.min() <= run.beamwidth.max() <= widths["max"]
    )
    return 10 * np.log10(run.gain.min().item()) if kept else None


def neighbours(goal, sizes):
    """The gains of random screens near these sizes, within the ranges, that keep the limits."""
    random, gains = np.random.default_rng(0), []
    low, high = (np.array([goal[name][end] for name in sizes]) for end in ("min", "max"))
    for _ in range(20 * NEIGHBOURS):
        reach = np.exp(random.uniform(*np.log(REACHES))) * (high - low)
        near = np.clip([*sizes.values()] + reach * random.uniform(-1, 1, len(low)), low, high)
        if (gain := gain_if_kept(goal, dict(zip(sizes, near.tolist(), strict=True)))) is not None:
            gains.append(gain)
        if len(gains) == NEIGHBOURS:
            break
    return gains


def best_rival(area):
    """The highest gain in dBi that Nelder-Mead finds for a corner of this area, in m²."""
    wavelength = 299.792458 / 1296

    def loss(x):
        psi, aspect, b, length = x * (100, 1, 1, 1)
        height = (area / 2 / aspect / wavelength**2) ** 0.5
        sizes = {"psi": psi, "a": aspect * height, "height": height, "b": b, "length": length}
        keys = {"excitation": "dipole", "cells": 1, "radius": 0.0015 / wavelength} | sizes
        return -10 * np.log10(corner_array.solve(**keys, tolerance=1e-2, save="gain").gain.item())

    bounds, options = (
        [(0.4, 1.8), (0.3, 3), (0.2, 1.6), (0.38, 0.52)],
        {"xatol": 3e-3, "fatol": 1e-3},
    )
    starts = ([psi / 100, aspect, b, 0.44] for psi, aspect, b in RIVAL_STARTS)
    return max(
        -optimize.minimize(loss, x, method="Nelder-Mead", bounds=bounds, options=options).fun
        for x in starts
    )


def checked_smallest():
    best, seconds, work = designed(SMALLEST)
    rival = best_rival(0.98 * best["area"])
    cells = (
        f"{best['area']:.4f} m²",
        f"{best['worst_gain_db']:.3f}",
        f"{seconds:.0f}",
        f"{work:.0f}",
    )
    print(f"| smallest | {' | '.join(cells)} | {rival - 13:+.3f} | |", flush=True)
    holds = {
        "the time": seconds < SECONDS["smallest"],
        "the gain": best["worst_gain_db"] >= 13 > rival,
    }
    return [f"smallest fails on {what}" for what, held in holds.items() if not held]


def checked(name):
    """Prints the goal's row, and gives what it fails."""
    if name == "smallest":
        return checked_smallest()
    goal, family = GOALS[name], name.partition("-")[0]
    best, seconds, work = designed(goal)
    sizes = {key: best[key] for key in SIZES if isinstance(goal.get(key), dict)}
    gain, rival, level = gain_if_kept(goal, sizes), "", ""
    holds = {
        "the time": seconds < SECONDS[family],
        "the limits": gain is not None,
        "the gain as printed": gain is None or abs(gain - best["worst_gain_db"]) < 1e-3,
    }
    if family == "corner":
        gains = np.subtract(neighbours(goal, sizes), best["worst_gain_db"])
        nec, _ = differences(sweep(goal, sizes) | {"frequency": BAND[1]})
        holds["the neighbours"] = len(gains) == NEIGHBOURS and gains.max() < BETTER
        holds["NEC-2"] = abs(nec) < DECIBELS
        rival, level = f"{gains.max(initial=-np.inf):+.3f}", f"{nec:+.2f}"
    winner = ", ".join(f"{key} {size:.3f}" for key, size in sizes.items())
    cells = name, winner, f"{best['worst_gain_db']:.3f}", f"{seconds:.0f}", f"{work:.0f}"
    print(f"| {' | '.join([*cells, rival, level])} |", flush=True)
    return [f"{name} fails on {what}" for what, held in holds.items() if not held]


def main():
    if unknown := set(sys.argv[1:]) - set(NAMES):
        sys.exit(f"No goal is named {', '.join(unknown)}. There are {', '.join(NAMES)}.")
    titles = "Goal", "Winner (°, λ)", "dBi", "Seconds", "CPU seconds", "Best neighbour (dB)"
    print(f"| {' | '.join(titles)} | NEC-2 (dB) |\n{'| --- ' * 7}|")
    if failures := [failure for name in sys.argv[1:] or NAMES for failure in checked(name)]:
        sys.exit("\n".join(failures))


if __name__ == "__main__":
    main()
