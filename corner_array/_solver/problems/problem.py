"""What the solver is asked, and the limits within which it answers."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ..geometry import Groove
from ..numerics.arrays import Array, RealArray

SHORTEST_PERIOD = 0.05
LONGEST = 20.0
"""In wavelengths: the most that the period, a face or the wire's height may measure."""

MOST_UNKNOWNS = 16_000

SLACK = 1 + 1e-12
"""A length on a limit stays inside it through a change of unit."""


class Status(IntEnum):
    GOOD = 0
    TOLERANCE_MISSED = 1
    WIRE_TOUCHES_METAL = 2
    FAILED = 3


class TooManyUnknownsError(Exception):
    """Even the coarsest usable mesh has more than MOST_UNKNOWNS."""


@dataclass(frozen=True)
class Problem:
    """One screen, with every wire height and scan angle that is wanted for it."""

    groove: Groove
    b: RealArray | None
    """None for a plane wave."""
    phi0: RealArray
    Q: int | None
    tolerance: float
    """Used when there is no Q."""
    radius: float
    match_phi0: float
    weights: tuple[float, ...] | None
    """One for each groove of a finite screen. None for the endless one."""
    pattern_angles: RealArray
    current_points: RealArray
    orders: Array

    def screened(self) -> Array:
        """The status of each height before any solving: GOOD unless the case is impossible."""
        groove, heights = self.groove, np.zeros(1) if self.b is None else self.b
        status = np.full(len(heights), Status.GOOD, np.int8)
        if self.b is not None:
            status[groove.clearance(heights) <= self.radius * SLACK] = Status.WIRE_TOUCHES_METAL
            single = self.weights is not None and len(self.weights) == 1
            wires_overlap = 2 * self.radius >= groove.d and not single
            status[(heights > LONGEST * SLACK) | wires_overlap] = Status.FAILED
        if not within_limits(groove):
            status[:] = Status.FAILED
        return status


def within_limits(groove: Groove) -> bool:
    longest = max(groove.d, groove.face_length)
    return groove.d * SLACK >= SHORTEST_PERIOD and longest <= LONGEST * SLACK
