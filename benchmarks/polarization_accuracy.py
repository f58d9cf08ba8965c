"""The error estimate of H waves and periodic wire elements.

python -m benchmarks.polarization_accuracy [SWEEPS [FIRST]]
"""

import sys

from tests.studies.polarizations import random_sweep, run_trials

from .study import study

SWEEPS = 200

GROUPS = {
    "Plane wave, H": lambda t: t.kind == "plane wave",
    "Periodic slanted, crossed or wire elements": lambda t: t.kind == "array",
    "The same, at the sharpest angles of dense scans": lambda t: t.kind == "array scan",
}


def brief_keys(number):
    keys = random_sweep(number)
    return keys | {"phi0": keys["phi0"][0]}


if __name__ == "__main__":
    sys.exit(study(run_trials, SWEEPS, GROUPS, brief_keys))
