"""How finely the search looks at each kind of problem, and at which frequencies and directions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from .._input.goal.goal import Goal, Span
from .._numerics.arrays import RealArray


@dataclass(frozen=True)
class Effort:
    rough: float
    refined: float
    check: float
    """The solver's tolerance in the first search, in its refinement and in the final check."""
    margin: float
    """The share by which the refinement keeps inside a limit, so that the check meets it too."""
    steps: dict[str, float]
    """Of the survey, in wavelengths. "reflector" and "element" stand for their other sizes."""
    reflectors: int
    candidates: int
    """The most that the survey of one region solves: of reflectors, and in all."""
    starts: int
    rough_degrees: tuple[float, float]
    fine_degrees: tuple[float, float]
    """The steps in elevation and in phi0, of the search and of the check."""
    sparse: bool = False
    """Whether every solve is expensive. A local search then takes few, and shares them out."""


_PERIODIC = {"psi": 0.11, "d": 0.05, "a": 0.05, "base": 0.15, "reflector": 0.08}
_PERIODIC |= {"b": 0.05, "length": 0.025, "pitch": 0.1, "element": 0.05}
_FINITE = {"psi": 0.25, "d": 0.4, "a": 0.3, "base": 0.3, "height": 0.25, "reflector": 0.15}
_FINITE |= {"b": 0.1, "length": 0.025, "pitch": 0.15, "element": 0.05}
"""psi's step is in its logarithm. A finite reflector's results are smoother in its sizes."""

_PERIODIC_LINES = Effort(1e-3, 1e-6, 1e-8, 2e-5, _PERIODIC, 300, 5000, 4, (90, 2.5), (90, 0.02))
_PERIODIC_DIPOLES = Effort(1e-2, 1e-4, 1e-4, 3e-4, _PERIODIC, 150, 20_000, 3, (15, 5), (2.5, 0.1))
_PERIODIC_ELEMENTS = Effort(
    1e-2, 1e-3, 1e-4, 3e-4, _PERIODIC, 20, 100, 2, (10, 1.5), (5, 0.25), True
)
"""Other elements are slower to solve, and excite surface waves, whose notches are narrow."""
_FINITE2D_LINES = Effort(1e-3, 1e-6, 1e-8, 2e-5, _FINITE, 150, 1000, 3, (90, 5), (90, 0.25))
_FINITE2D_DIPOLES = Effort(1e-2, 1e-4, 1e-4, 3e-4, _FINITE, 50, 1200, 2, (15, 5), (2.5, 0.5))
_FINITE3D = Effort(1e-2, 1e-3, 1e-4, 3e-4, _FINITE, 64, 1000, 3, (15, 5), (2.5, 0.5), sparse=True)
"""At 1e-3 a corner's back lobe was within 0.006 dB of that at 1e-4, in half the time."""


def effort_for(goal: Goal) -> Effort:
    if not goal.has_dipoles:
        return _FINITE2D_LINES if goal.kind.finite else _PERIODIC_LINES
    if not goal.kind.finite:
        return _PERIODIC_DIPOLES if goal.has_upright_dipoles else _PERIODIC_ELEMENTS
    if not goal.kind.finite3d:
        return _FINITE2D_DIPOLES
    rows, plain = len(goal.row_weights) > 1, goal.has_single_dipoles
    if rows or not plain:
        # At 1e-2 a panel's gain was within 0.0004 dB of that at 1e-4, in a tenth of the time.
        check = 1e-3 if rows and not plain else _FINITE3D.check
        return replace(_FINITE3D, refined=1e-2, check=check, candidates=240)
    return _FINITE3D


class Condition(NamedTuple):
    """One of a scan's combinations."""

    b_error: float
    length_error: float
    frequency: float
    elevation: float
    phi0: float


@dataclass(frozen=True)
class Conditions:
    """The conditions under which a candidate is solved: every combination of these values."""

    frequencies: RealArray
    elevations: RealArray
    angles: RealArray
    tolerance: float
    b_errors: RealArray = field(default_factory=lambda: np.zeros(1))
    length_errors: RealArray = field(default_factory=lambda: np.zeros(1))

    @classmethod
    def even(cls, goal: Goal, steps: tuple[float, float], tolerance: float) -> "Conditions":
        """At the goal's frequencies, with at most these steps in elevation and in phi0."""
        elevations, angles = map(_evenly, (goal.elevations, goal.angles), steps)
        errors = np.unique(goal.build_error * np.array([-1, 0, 1])) + 0.0
        length_errors = errors if goal.length_key else np.zeros(1)
        return cls(np.array(goal.band), elevations, angles, tolerance, errors, length_errors)

    @property
    def axes(self) -> tuple[RealArray, ...]:
        """In the order of a condition."""
        return self.b_errors, self.length_errors, self.frequencies, self.elevations, self.angles

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.axes))

    def exact(self) -> "Conditions":
        """With no building errors."""
        return Conditions(self.frequencies, self.elevations, self.angles, self.tolerance)

    def including(self, conditions: Sequence[Condition]) -> "Conditions":
        added = zip(self.axes, zip(*conditions, strict=True), strict=True)
        b, length, frequencies, elevations, angles = (np.union1d(*pair) for pair in added)
        return Conditions(frequencies, elevations, angles, self.tolerance, b, length)


def _evenly(span: Span, step: float) -> RealArray:
    """With the ends and the middle."""
    low, high = span
    return np.unique(np.linspace(low, high, 1 + 2 * max(1, math.ceil((high - low) / step / 2))))


def across_bands(goal: Goal, step: float, least: int = 1) -> RealArray:
    """Frequencies at most the share `step` apart, with at least so many intervals in each band."""
    found: list[float] = []
    for low, high in goal.bands:
        intervals = max(least, math.ceil(math.log(high / low) / step))
        inner = np.geomspace(low, high, intervals + 1)[1:-1] if low < high else ()
        found += [low, *(float(f"{frequency:.6g}") for frequency in inner), high]
    return np.unique(found)
