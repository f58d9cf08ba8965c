"""A seeded study of finite reflectors: python -m benchmarks.finite3d_accuracy [SWEEPS [FIRST]]"""

import sys

from tests.panels.study import random_sweep, trial

from .study import study

GROUPS = {
    "Sheets": lambda t: t.kind == "sheet",
    "Rods": lambda t: t.kind == "rods",
    "Either, with slanted dipoles": lambda t: t.kind.endswith("slant"),
    "Short sheets that resonate": lambda t: t.kind == "short_resonant_sheet",
    "4 to 39 grooves, against the dense solve": lambda t: t.kind == "many_grooves",
}


def run_trials(number):
    return [trial(number)]


def main():
    return study(run_trials, 300, GROUPS, lambda number: random_sweep(number)[0])


if __name__ == "__main__":
    sys.exit(main())
