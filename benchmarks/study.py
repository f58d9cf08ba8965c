"""Runs a seeded study of the error estimate on every core, and prints its table."""

import multiprocessing
import sys

import numpy as np


def report(trials, groups):
    print("| Problem | Cases | Status 1 | Missed with status 0 | Understated ", end="")
    print("| Estimate / true: least | median | Within 100 times |\n" + "| --- " * 8 + "|")
    for title, belongs in (groups | {"All": lambda t: True}).items():
        group = [trial for trial in trials if belongs(trial)]
        ratios = np.array([t.estimate / t.error for t in group if t.error > t.noise])
        counts = [sum(t.status != 0 for t in group), sum(t.missed for t in group)]
        counts.append(sum(t.understated for t in group))
        if not len(ratios):  # in a short study
            continue
        spread = f"{ratios.min():.2g} | {np.median(ratios):.2g} | {np.mean(ratios < 100):.0%}"
        print(f"| {title} | {len(group):,} | {' | '.join(map(str, counts))} | {spread} |")


def study(run_trials, sweeps, groups, keys_of):
    """Run the sweeps that the command line asks for, [SWEEPS [FIRST]]. True if any has a fault."""
    sweeps, first = (*map(int, sys.argv[1:]), *(sweeps, 0)[len(sys.argv) - 1 :])
    trials = []
    with multiprocessing.Pool() as pool:
        for part in pool.imap(run_trials, range(first, first + sweeps)):
            trials += part
            for trial in part:
                if trial.missed or trial.understated or trial.status:
                    print(trial, keys_of(trial.number), flush=True)
    print(f"\n{sweeps:,} random sweeps\n")
    report(trials, groups)
    return any(trial.missed or trial.understated for trial in trials)
