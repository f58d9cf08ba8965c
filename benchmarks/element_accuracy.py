"""A seeded study of wire elements: python -m benchmarks.element_accuracy [SWEEPS [FIRST]]

Each random antenna is solved through `solve`, and again with two more digits in every part of the
method. Junction angles go down to 15°, and separate wires come as close as the limits allow.
"""

import sys

from tests.studies.elements import KINDS, random_antenna, trial

from .study import study

TITLES = ("Folded", "Bow-tie", "Biquad", "Any wires", "Crossed", "Beside a close rod")
GROUPS = {
    title: lambda one, kind=kind: one.kind == kind
    for title, kind in zip(TITLES, KINDS, strict=True)
}


def run_trials(number):
    return [trial(number)]


def main():
    return study(run_trials, 300, GROUPS, lambda number: random_antenna(number, 1800)[0])


if __name__ == "__main__":
    sys.exit(main())
