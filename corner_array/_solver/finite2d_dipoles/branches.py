"""The transverse wavenumbers at which the reflector is solved, and its mesh at each.

There is a branch of real wavenumbers and one of imaginary ones, each cut into intervals of
Chebyshev points. Lengths are in periods.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
from scipy import special

from ..._model.constants import BETA
from ..._model.groove import Groove
from ..._numerics.arrays import Array, RealArray, turn
from .. import resonances
from ..accuracy import LOWEST_ORDER, TooManyUnknownsError
from ..finite2d.family import MeshFamily
from ..finite2d.system import MeshedReflector
from ..kernels import Evanescent, Kernel, Propagating
from ..wire.precision import Precision, panel_share, points_in_log

SPARE_DECAY = 3
"""So that joining adds a twentieth of the accuracy to u."""

RIDGE_MARGIN = 6
"""At one order, inner ridges err up to so many times as much as the ends alone."""

PATTERN_DECAY = 24
"""Of a pattern's Fourier series. It is the same at each step, and far past any tolerance."""


@dataclass(frozen=True)
class TabulatedScreen:
    """A reflector with its wires, over a band. All that a table of responses depends on."""

    groove: Groove
    cells: int
    b: float
    radius: float
    lowest: float
    highest: float
    """beta d, at the ends of the band."""

    @cached_property
    def clearance(self) -> float:
        return float(self.groove.clearance(np.array(self.b)))

    @property
    def apart(self) -> float:
        """From a wire's axis to that of its nearest image or neighbour."""
        return min(2 * self.clearance, 1 if self.cells > 1 else math.inf)

    @property
    def refinement(self) -> float:
        """The usual time for its table, over that for the first intervals. Fences resonate."""
        fence = self.groove.fence * self.highest / BETA
        return float(np.interp(fence, (0, 0.5, 1, 5, 20), (1, 1.6, 4, 9, 16)))

    @property
    def diameter(self) -> float:
        """Of a circle about the origin that holds the metal and the wires."""
        return 2 * self.groove.radius(self.cells, self.b)


@dataclass(frozen=True)
class Branch(ABC):
    screen: TabulatedScreen
    precision: Precision

    kernel: ClassVar[type[Kernel]]

    @abstractmethod
    def stretched(self, k: Array) -> RealArray:
        """The variable in which the response is smooth."""

    @abstractmethod
    def unstretched(self, s: Array) -> RealArray: ...

    @property
    @abstractmethod
    def edges(self) -> RealArray:
        """Of the first intervals. Below the lowest, the response is held constant."""

    @abstractmethod
    def strengths(self, low: float, high: float) -> tuple[float, float]:
        """Roughly, what errors in an interval's u and patterns do to the results."""

    @abstractmethod
    def points(self, low: float, high: float, digits: float) -> float:
        """How many points usually give so many digits."""

    @abstractmethod
    def growth(self, k: Array) -> Array:
        """The response is interpolated times this, which makes it smoother."""

    def share(self, high: float) -> float:
        return 1

    def sharpness(self, low: float, high: float) -> float:
        """As `resonances.sharpness`."""
        return 1

    def terms(self, reflector: MeshedReflector, high: float) -> int:
        return 0

    def first_points(self, low: float, high: float) -> int:
        digits = self.precision.digits + math.log10(max(self.strengths(low, high)))
        return math.ceil(self.points(low, high, max(digits, 1)))

    def decay(self, low: float, high: float) -> float:
        """Of the modes through which a wide reflector is joined."""
        needed = self.precision.decay + math.log(max(self.strengths(low, high)))
        return max(needed, 2) + SPARE_DECAY + self.precision.step / 2

    def reflector(self, low: float, high: float) -> MeshedReflector:
        screen, precision, band = self.screen, self.precision, self.kernel(np.array([high]))
        family = MeshFamily(screen.groove, screen.b, screen.cells, band, self.share(high))
        strength = max(self.strengths(low, high)) * (RIDGE_MARGIN if screen.cells > 2 else 1)
        first = family.first_order(precision.first(strength))
        first = min(first, family.highest_order - 2)
        order = precision.order(first)
        if first < LOWEST_ORDER or (order > family.highest_order and precision.step > 1):
            raise TooManyUnknownsError
        return family.graded(min(order, family.highest_order))


class RealBranch(Branch):
    """The response is smooth in log k where the screen is small, and waves in k where it is not."""

    kernel = Propagating

    TURN = 2.0
    """The phase across the screen at which the variable changes from log k to k."""

    FAINT = 0.03
    """Below this kappa, the response shows only in the patterns, and only as kappa."""

    INTERVAL = 80.0
    """The phase across the screen that one interval spans."""

    DELAY = 0.3
    """Of the row of wires. Taking this path out of every wave saves a sixth of the points."""

    def stretched(self, k: Array) -> RealArray:
        y = k * (self.screen.diameter / self.TURN)
        return np.asarray(np.log(y) + y)

    def unstretched(self, s: Array) -> RealArray:
        return np.asarray(special.wrightomega(s).real * (self.TURN / self.screen.diameter))

    @property
    def edges(self) -> RealArray:
        lowest, highest = self.screen.lowest, self.screen.highest
        ends = np.array([self.FAINT * lowest, highest])
        parts = math.ceil((highest - ends[0]) * self.screen.diameter / self.INTERVAL)
        start, end = self.stretched(ends)
        inner = self.unstretched(np.linspace(start, end, parts + 1)[1:-1])
        least = min(self.precision.accuracy, 1e-3) * lowest
        return np.concatenate([[least, ends[0]], inner, ends[1:]])

    def strengths(self, low: float, high: float) -> tuple[float, float]:
        kappa = min(1.0, high / self.screen.lowest)
        return kappa**3, kappa

    def points(self, low: float, high: float, digits: float) -> float:
        phase = (high - low) * self.screen.diameter
        spread = 0.7 + 0.08 * math.log(high / low) + 0.55 * math.cbrt(phase)
        return 3 + phase / 2 - (high - low) * self._delay / 6 + digits * spread

    @property
    def _delay(self) -> float:
        return self.DELAY * (self.screen.cells - 1)

    def growth(self, k: Array) -> Array:
        return turn(k * self._delay) if self._delay else np.ones(k.shape)

    def sharpness(self, low: float, high: float) -> float:
        return resonances.sharpness(self.screen.groove, low, high)

    def terms(self, reflector: MeshedReflector, high: float) -> int:
        return reflector.pattern_terms(high, self.screen.b, PATTERN_DECAY)


class ImaginaryBranch(Branch):
    """Without its decay, the response is analytic in log tau within pi/2 of the real axis."""

    kernel = Evanescent

    INTERVAL = 5.0
    """In log tau."""

    def stretched(self, k: Array) -> RealArray:
        return np.asarray(np.log(k))

    def unstretched(self, s: Array) -> RealArray:
        return np.asarray(np.exp(s))

    @property
    def _path(self) -> float:
        return self.screen.apart - 2 * self.screen.radius

    @property
    def edges(self) -> RealArray:
        screen, d = self.screen, self.screen.highest / BETA
        cutoff = d * self.precision.cutoff(d * self._path, d * screen.radius)
        # The harmonics below kappa add up to about kappa^4.
        least = min(0.5 * self.precision.accuracy**0.25 * screen.lowest, cutoff / 4)
        return np.geomspace(least, cutoff, 1 + math.ceil(math.log(cutoff / least) / self.INTERVAL))

    def strengths(self, low: float, high: float) -> tuple[float, float]:
        tau = np.geomspace(low, high, 9)
        weights = np.minimum(tau / self.screen.lowest, 1) ** 4 * np.exp(-tau * self._path)
        return max(float(weights.max()), 1e-30), 0

    def points(self, low: float, high: float, digits: float) -> float:
        return points_in_log(math.log(high / low), digits)

    def growth(self, k: Array) -> Array:
        return np.asarray(np.exp(k * self.screen.apart))

    def share(self, high: float) -> float:
        clearance = self.screen.clearance
        felt = self.precision.decay / (2 * (clearance - self.screen.radius))
        return panel_share(min(high, felt) * clearance)
