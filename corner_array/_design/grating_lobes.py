"""Grating lobes: the spacings at which they appear, and the Wood anomalies at which they do."""

import math
from collections.abc import Sequence

import numpy as np

from .._input.goal.goal import Goal, Limit, Span
from .._input.sweep.sweep import in_wavelengths
from .._model import floquet
from .._numerics.arrays import RealArray
from .candidate import Grid, geometry
from .scan import Conditions

SAMPLES = 1 << 16
"""Of an array factor's period, which makes 256 for each lobe of the largest screen."""


def onsets(goal: Goal) -> dict[str, float]:
    """The longest period and pitch with no other order, anywhere in the sectors and the band."""
    if goal.kind.finite:
        return {}
    d, pitch = (
        goal.wavelengths[0] * x for x in floquet.longest_spacings(goal.sector, goal.elevations)
    )
    return {"d": d} | ({"pitch": pitch} if "pitch" in goal.spans else {})


def skirt(weights: Sequence[complex], level: float) -> float:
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
    """The limits on the period and the pitch that follow from the goal's limit on grating lobes.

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


def _spacings(goal: Goal, grids: Sequence[Grid], frequency: float) -> tuple[RealArray, RealArray]:
    """The candidates' periods and pitches, in wavelengths."""
    periods = {d for grid in grids for d in geometry(goal, grid, "d")}
    pitches = {pitch for grid in grids for pitch in grid.get("pitch", ())}
    d, pitch = (np.array([in_wavelengths(x, frequency) for x in xs]) for xs in (periods, pitches))
    return d, pitch


def wood_angles(
    goal: Goal, grids: Sequence[Grid], scan: Conditions, offsets: Sequence[float]
) -> RealArray:
    """The phi0 in the sector at these offsets from where an order of any candidate grazes."""
    band = () if goal.kind.finite else scan.frequencies
    found = [floquet.wood_angles(*_spacings(goal, grids, f), scan.elevations) for f in band]
    return _beside(found, offsets, goal.angles)


def wood_elevations(
    goal: Goal, grid: Grid, frequency: float, offsets: Sequence[float]
) -> RealArray:
    """The same in elevation, in the middle of the sector and at its edge."""
    spacings = _spacings(goal, [grid], frequency)
    found = [floquet.wood_elevations(*spacings, phi0) for phi0 in (0, goal.sector)]
    return _beside(found, offsets, goal.elevations)


def _beside(anomalies: list[RealArray], offsets: Sequence[float], span: Span) -> RealArray:
    angles = np.add.outer(np.concatenate([[], *anomalies]), offsets).ravel()
    angles = np.append(angles, -angles[angles > 0])
    return np.unique(angles[(angles >= span[0]) & (angles <= span[1])])
