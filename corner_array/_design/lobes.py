"""The spacings at which grating lobes come into sight."""

import math

import numpy as np

from .._input.goal.goal import Goal, Limit

SAMPLES = 1 << 16
"""Of an array factor's period, which makes 256 for each lobe of the largest screen."""


def onsets(goal: Goal) -> dict[str, float]:
    """The longest period and pitch with no other order, anywhere in the sectors and the band.

    An order first shows in a principal plane, so the two do not depend on each other. Off the
    horizontal, the period may be longer by 1 / cos e.
    """
    if goal.kind.finite:
        return {}
    low, high = goal.elevations
    lean = math.cos(math.radians(max(low, -high, 0)))
    reach = {"d": lean * (1 + math.sin(math.radians(goal.sector)))}
    if "pitch" in goal.spans:
        reach["pitch"] = 1 + math.sin(math.radians(max(-low, high)))
    return {name: goal.wavelengths[0] / value for name, value in reach.items()}


def skirt(weights: tuple[complex, ...], level: float) -> float:
    """How far a lobe of the array factor reaches, as a share of the way to the next grating lobe.

    It ends at its first minimum, or where its power has fallen to `level` times the peak's.
    """
    power = np.abs(np.fft.fft(weights, SAMPLES)) ** 2
    peak = int(np.argmax(power >= power.max() * (1 - 1e-9)))
    reach = []
    for side in (1, -1):
        outwards = np.roll(power, -peak)[side * np.arange(SAMPLES)] / power[peak]
        ends = (np.diff(outwards) > -1e-14) | (outwards[:-1] <= level)
        reach.append(abs(np.fft.fftfreq(SAMPLES)[peak] + side * ends.argmax() / SAMPLES))
    return float(max(reach))


def spacing_limits(goal: Goal) -> list[Limit]:
    """What the goal's stand on grating lobes means for the period and the pitch.

    A finite screen's lobe is centred at sin phi = sin phi0 - 1/d, and reaches skirt/d further.
    """
    counts = {"d": ("cells", goal.weights), "pitch": ("rows", goal.row_weights)}
    limits = []
    for name, onset in onsets(goal).items():
        key, weights = counts[name]
        if len(weights) > 1 and goal.lobe < math.inf:
            limits.append(Limit(key, name, onset * max(1 - skirt(weights, goal.lobe), 1e-3)))
        elif not goal.lobe:
            limits.append(Limit("max_grating_lobe", name, onset))
    return limits
