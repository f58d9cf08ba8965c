"""How well one screen meets a goal: its worst values over the sector and the band."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from .._solver.endless.floquet import visible_orders, wood_angles
from .._solver.geometry import Groove
from .._solver.numerics.arrays import Array, RealArray
from .._solver.problems.line_array import LineArray
from .._solver.problems.outcome import solve_into
from .._solver.problems.problem import LONGEST, Status
from .._sweep.goal import Goal
from .._sweep.sweep import DEFAULT_RADIUS, in_wavelengths

BESIDE_WOOD = np.array([-0.1, 0, 1e-3, 0.01, 0.03, 0.1, 0.3, 1])
"""Degrees from a Wood angle. Results change there as the root of the distance."""


@dataclass(frozen=True)
class Screen:
    """In the goal's units."""

    psi: float
    d: float
    b: float

    @property
    def groove(self) -> Groove:
        return Groove(self.psi, self.d)

    @property
    def depth(self) -> float:
        return self.groove.depth


@dataclass(frozen=True)
class Sampling:
    """Where a screen is tried: these angles, and those at and beside each Wood anomaly."""

    frequencies: tuple[float | None, ...]
    angles: RealArray
    tolerance: float


@dataclass(frozen=True)
class Worst:
    value: float
    frequency: float | None = None
    phi0: float = 0.0


@dataclass(frozen=True)
class Rating:
    """All but `screen` are NaN if the screen cannot be solved, or its feed cannot be matched."""

    screen: Screen
    gain: Worst
    """In dB."""
    reflection: Worst
    lobe: Worst
    """The strongest other order's power, over the beam's."""
    resistance: Worst

    @property
    def worsts(self) -> tuple[Worst, ...]:
        return self.gain, self.reflection, self.lobe, self.resistance

    def excesses(self, goal: Goal) -> dict[str, float]:
        """For each limit, the share by which it is passed. Below zero it is met."""
        screen = self.screen
        excess = {"max_reflection": self.reflection.value / goal.max_reflection - 1}
        if goal.max_grating_lobe is None:
            excess["max_grating_lobe"] = screen.d / longest_period_without_lobe(goal) - 1
        else:
            excess["max_grating_lobe"] = self.lobe.value / 10 ** (goal.max_grating_lobe / 10) - 1
        if goal.min_resistance:
            excess["min_resistance"] = 1 - self.resistance.value / goal.min_resistance
        if goal.max_depth is not None:
            excess["max_depth"] = (screen.depth - goal.max_depth) / (goal.max_depth or screen.d)
        return excess

    def meets(self, goal: Goal) -> bool:
        return all(excess <= 0 for excess in self.excesses(goal).values())


def longest_period_without_lobe(goal: Goal) -> float:
    return goal.shortest_wavelength / (1 + math.sin(math.radians(goal.sector)))


def scan_angles(d: float, sector: float, angles: Iterable[float]) -> RealArray:
    """Sorted, within the sector. The other half of the sector is its mirror image."""
    every = np.concatenate([list(angles), (wood_angles(d)[:, None] + BESIDE_WOOD).ravel()])
    return np.unique(np.clip(every, 0, sector))


def rate(screen: Screen, goal: Goal, sampling: Sampling) -> Rating:
    found = [_rate_at(screen, goal, sampling, frequency) for frequency in sampling.frequencies]
    if any(math.isnan(worst.value) for worsts in found for worst in worsts):
        return Rating(screen, *[Worst(math.nan)] * 4)
    picks = zip((min, max, max, min), zip(*found, strict=True), strict=True)
    return Rating(screen, *(pick(column, key=lambda worst: worst.value) for pick, column in picks))


def _rate_at(
    screen: Screen, goal: Goal, sampling: Sampling, frequency: float | None
) -> list[Worst]:
    d = in_wavelengths(screen.d, frequency)
    angles = scan_angles(min(d, LONGEST), goal.sector, sampling.angles)
    orders = visible_orders(min(d, LONGEST), 0, goal.sector)
    problem = LineArray(
        psi=screen.psi,
        d=np.array([d]),
        b=np.array([[in_wavelengths(screen.b, frequency)]]),
        phi0=np.append(angles, goal.match_phi0),
        Q=None,
        tolerance=sampling.tolerance,
        wanted=("gain", "reflection", "impedance", "efficiency"),
        radius=np.array(
            [in_wavelengths(goal.radius, frequency) if goal.radius else DEFAULT_RADIUS]
        ),
        match_phi0=goal.match_phi0,
        pattern_angles=np.empty(0),
        current_points=np.empty(0),
        orders=orders,
    )
    shape = (1, 1, len(problem.phi0))
    types = {
        "gain": float,
        "reflection": complex,
        "impedance": complex,
        "error": float,
        "status": int,
    }
    results: dict[str, Array] = {name: np.empty(shape, dtype) for name, dtype in types.items()}
    results["efficiency"] = np.empty((*shape, len(orders)))
    solve_into(results, problem)
    if np.any(results["status"] != Status.GOOD):
        return [Worst(math.nan)] * 4

    efficiency = results["efficiency"][0, 0, :-1]
    beam = np.maximum(efficiency[:, orders == 0][:, 0], 1e-30)
    lobe = efficiency[:, orders != 0].max(axis=1, initial=0) / beam
    gain = 10 * np.log10(np.maximum(results["gain"][0, 0, :-1], 1e-30))
    reflection = np.abs(results["reflection"][0, 0, :-1])
    places = ((gain, gain.argmin()), (reflection, reflection.argmax()), (lobe, lobe.argmax()))
    return [
        *(Worst(float(values[index]), frequency, float(angles[index])) for values, index in places),
        Worst(float(results["impedance"][0, 0, -1].real), frequency),
    ]
