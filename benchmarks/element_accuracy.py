"""A seeded study of wire elements: python -m benchmarks.element_accuracy [SWEEPS [FIRST]]

Each random antenna is solved through `solve`, and again with two more digits in every part of the
method. Junction angles go down to 15°, and separate wires come as close as the limits allow.
"""

import sys

from tests.elements.study import KINDS, checked, random_antenna

from .accuracy import Trial, study

NOISE = 1e-7
TITLES = ("Folded", "Bow-tie", "Biquad", "Any wires", "Crossed", "Beside a close rod")
GROUPS = {
    title: lambda trial, kind=kind: trial.kind == kind
    for title, kind in zip(TITLES, KINDS, strict=True)
}


def run_trials(number):
    keys, run, error = checked(number)
    kind, status = KINDS[number % len(KINDS)], run.status.item()
    return [Trial(number, kind, keys["tolerance"], status, run.error.item(), error, NOISE)]


def main():
    return study(run_trials, 300, GROUPS, lambda number: random_antenna(number, 1800)[0])


if __name__ == "__main__":
    sys.exit(main())
