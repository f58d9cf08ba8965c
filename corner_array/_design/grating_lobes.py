"""Grating lobes: the spacings at which they appear, and the Wood anomalies at which they do."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._input.goal.goal import Goal, Limit, Span
from .._input.sweep.sweep import in_wavelengths
from .._model import floquet
from .._numerics.arrays import RealArray
from .candidate import Grid, geometry

SAMPLES = 1 << 16
"""Of an array factor's period, which makes 256 for each lobe of the largest screen."""


def onsets(goal: Goal) -> dict[str, float]:
    """The longest period and pitch with no other order, anywhere in the sectors and the band."""
    if goal.kind.finite:
        return {}
    d, pitch = np.multiply(
        floquet.longest_spacings(goal.sector, goal.elevations), goal.wavelengths[0]
    )
    return {"d": float(d)} | ({"pitch": float(pitch)} if "pitch" in goal.spans else {})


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


@dataclass(frozen=True)
class Lattice:
    """The periods and the pitches of some periodic arrays. Line currents have no pitch."""

    periods: RealArray
    pitches: RealArray

    @classmethod
    def of(cls, goal: Goal, grids: Sequence[Grid]) -> "Lattice":
        """A finite reflector has no anomalies, and so an empty lattice."""
        if goal.kind.finite:
            return cls(np.empty(0), np.empty(0))
        periods = [geometry(goal, grid, "d") for grid in grids]
        pitches = [grid.get("pitch", np.empty(0)) for grid in grids]
        return cls(np.unique(np.concatenate(periods)), np.unique(np.concatenate(pitches)))

    def wood_angles(self, frequencies: RealArray, elevations: RealArray) -> RealArray:
        """The phi0 ≥ 0 at which an order grazes, at any of these frequencies and elevations."""
        found = [floquet.wood_angles(*self._at(f), elevations) for f in frequencies]
        return np.unique(np.concatenate(found))

    def wood_elevations(self, frequency: float, phi0: float) -> RealArray:
        return floquet.wood_elevations(*self._at(frequency), phi0)

    def _at(self, frequency: float) -> tuple[RealArray, RealArray]:
        """Both in wavelengths."""
        periods, pitches = (
            np.array([in_wavelengths(size, frequency) for size in sizes])
            for sizes in (self.periods, self.pitches)
        )
        return periods, pitches


def beside(anomalies: RealArray, offsets: Sequence[float], span: Span) -> RealArray:
    """The angles at these distances from the anomalies, and their mirror images, within a span."""
    angles = np.add.outer(anomalies, offsets).ravel()
    angles = np.append(angles, -angles[angles > 0])
    return np.unique(angles[(angles >= span[0]) & (angles <= span[1])])
