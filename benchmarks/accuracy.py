"""The error estimate of line currents and E waves: python -m benchmarks.accuracy [SWEEPS]"""

import sys

from tests.studies.lines import random_sweep, run_trials

from .study import study

SWEEPS = 600

GROUPS = {
    "Line currents": lambda t: t.kind == "line" and t.tolerance,
    "Dense scans": lambda t: t.kind == "scan" and t.tolerance,
    "Among 40 periods or frequencies": lambda t: t.kind == "others" and t.tolerance,
    "Bands across a resonance": lambda t: t.kind == "resonant",
    "Plane wave": lambda t: t.kind == "plane wave" and t.tolerance,
    "Finite screen": lambda t: t.kind == "finite" and t.tolerance,
    "With `Q`": lambda t: not t.tolerance,
}


def brief_keys(number):
    keys = random_sweep(number)[1]
    return keys | {name: keys[name][0] for name in {"phi0", "frequency"} & {*keys}}


def main():
    return study(run_trials, SWEEPS, GROUPS, brief_keys)


if __name__ == "__main__":
    sys.exit(main())
