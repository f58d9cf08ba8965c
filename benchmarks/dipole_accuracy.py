"""The error estimate of dipoles: python -m benchmarks.dipole_accuracy [SWEEPS]"""

import sys

from tests.studies.dipoles import random_sweep, run_trials

from .study import study

SWEEPS = 100

GROUPS = {
    "Periodic dipoles": lambda t: t.kind == "dipole",
    "The same, in dense scans": lambda t: t.kind == "dipole scan",
    "Dipoles over a 2D finite reflector": lambda t: t.kind == "finite dipoles",
}


def brief_keys(number):
    keys = random_sweep(number)[1]
    brief = {k: v for k, v in keys.items() if not k.startswith("pattern_")}
    return brief | {"phi0": keys["phi0"][0]}


def main():
    return study(run_trials, SWEEPS, GROUPS, brief_keys)


if __name__ == "__main__":
    sys.exit(main())
