"""How fine each part of a dipole's solution is. One step gains about a digit in all of them.

These choices affect only speed: the comparison of two steps decides what is accepted.
"""

import math
from dataclasses import dataclass

from ..accuracy import HIGHEST_ORDER, finer

HIGHEST_STEP = 4

MOST_HARMONIC = 50.0
MOST_MOMENTS = 160
GROWTH = 1.6
"""The caps at step 0, on |w| and on a dipole's moments, and their growth with each step. Only a
wire that almost touches something reaches them, and then the steps still differ."""

MOST_DAMPING = 300.0
"""Of tau times the distance from the axis. Beyond it, exp(-2 tau distance) underflows."""


def current_share(tolerance: float) -> float:
    """Of the error in a dipole's current, that counts against the tolerance.

    Point by point the current converges as the root of the impedance. Their errors meet at 1e-4.
    """
    return min(1.0, math.sqrt(tolerance / 1e-4))


def points_in_log(spread: float, digits: float) -> float:
    """The Chebyshev points that give an evanescent response, over this range of log tau."""
    return 3 + digits * (0.4 + 0.36 * spread)


def panel_share(damping: float) -> float:
    """Of the usual panels, for a tau times clearance. The current narrows as its root."""
    return max(1.0, math.sqrt(damping / 8))


@dataclass(frozen=True)
class Precision:
    asked: int
    """The digits of the tolerance."""
    step: int

    @classmethod
    def of(cls, tolerance: float, step: int) -> "Precision":
        return cls(math.ceil(-math.log10(tolerance) - 1e-9), step)

    @property
    def digits(self) -> int:
        return self.asked + self.step

    @property
    def accuracy(self) -> float:
        return 10.0**-self.digits

    @property
    def decay(self) -> float:
        return self.digits * math.log(10)

    def first(self, strength: float) -> float:
        """The accuracy that step 0 asks of the screen, for harmonics of this relative strength."""
        return min(10.0**-self.asked / (2 * strength), 0.1)

    def order(self, first: int) -> int:
        """Of the screen's basis, given that of step 0."""
        order = min(first, HIGHEST_ORDER)
        for _ in range(self.step):
            order = finer(order)
        return order

    def cutoff(self, path: float, radius: float) -> float:
        """The tau past which harmonics are left out, given their shortest way back to a wire."""
        safe = MOST_DAMPING / (path / 2 + radius) * GROWTH ** (self.step - HIGHEST_STEP)
        most = 2 * math.pi * MOST_HARMONIC * GROWTH**self.step
        return min(self.decay / path, most, max(safe, self.decay / (path + 2 * radius)))

    def moments(self, length: float, path: float, ends: float) -> int:
        """The Legendre terms that describe, along a dipole, the field of everything else.

        That field is analytic but for the nearest image, `path` to the side, and the next dipole,
        whose end is `ends` away. The current's own moments fall too, which saves a third.
        """
        rate = min(math.asinh(2 * path / length), math.acosh(1 + 2 * ends / length), 2)
        needed = math.pi * length + 1 + self.step + 0.65 * self.decay / rate
        return math.ceil(min(needed, MOST_MOMENTS * GROWTH ** (0.8 * self.step)))
