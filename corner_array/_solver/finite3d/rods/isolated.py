"""The functions on one rod, and their reactions with those of a rod of the same length.

A rod is a hollow cylinder with the modes of `heights`. The many high modes only shape the current
near its own ends. So an isolated rod is solved for them once, and they are tied to the low modes,
which are all that other currents excite.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...._model.constants import BETA
from ...._numerics.arrays import ComplexArray, RealArray
from ...wire.isolated import mean_powers
from ..heights import Modes, mode_pairs
from ..space import green


@dataclass(frozen=True)
class Rod:
    modes: Modes
    radius: float
    tied: RealArray
    """The kept functions as sums of modes: (modes, kept)."""
    weights: RealArray
    """Of each offset, between the functions' currents and between their charges:
    (offsets, 2 kept^2)."""

    def rule(self, levels: int) -> list[RealArray]:
        """z > 0, and the weights of the kept functions and of their slopes."""
        z, sines, cosines = self.modes.upper_rule(levels)
        return [z, sines @ self.tied, (-self.modes.numbers * cosines) @ self.tied]

    def own(self, k: RealArray) -> ComplexArray:
        """The reactions with itself: (k, kept, kept)."""
        return self._reactions(_own_kernel(self.modes, self.radius, k)[:, None], k)[:, 0]

    def mutual(self, k: RealArray, apart: RealArray) -> ComplexArray:
        """Between two lines at these distances: (k, distances, kept, kept)."""
        return self._reactions(green(k, apart[:, None] ** 2 + self.modes.offsets**2), k)

    def _reactions(self, kernels: ComplexArray, k: RealArray) -> ComplexArray:
        kept = self.tied.shape[1]
        values = kernels.real @ self.weights + 1j * (kernels.imag @ self.weights)
        currents, charges = np.split(values.reshape(len(k), -1, 2 * kept, kept), 2, axis=2)
        return np.asarray(currents - charges / k[:, None, None, None] ** 2)


@lru_cache(maxsize=128)
def rod(modes: Modes, kept: int, radius: float) -> Rod:
    first, numbers = int(modes.parity < 0), modes.numbers  # mode 0 has no current
    kernel, pairs = _own_kernel(modes, radius, np.array([BETA]))[0], mode_pairs(modes.count)[2]
    sines, cosines = (part[pairs] for part in modes.integrate(kernel))
    reactance, high = (sines - np.outer(numbers, numbers) / BETA**2 * cosines).real, first + kept
    tied = np.eye(modes.count, kept, -first)
    tied[high:] = -np.linalg.solve(reactance[high:, high:], reactance[high:, first:high])
    sides = np.array([modes.height / 2 * tied, numbers[:, None] * tied])
    weights = [
        sides.swapaxes(1, 2) @ part.reshape(len(part), 2, -1).take(pairs, axis=2) @ sides
        for _, part in modes.overlaps()
    ]
    return Rod(modes, radius, tied, np.concatenate(weights).reshape(-1, 2 * kept**2))


def _own_kernel(modes: Modes, radius: float, k: RealArray) -> ComplexArray:
    """The terms of G in 1 / R and R are averaged exactly, and the smooth rest by a few points."""
    offsets, count = modes.offsets, modes.digits
    chords = 2 * radius * np.sin((np.arange(count)[:, None] + 0.5) * np.pi / 2 / count)
    squares = offsets**2 + chords**2
    exact, distance = mean_powers(offsets, radius, 4), np.sqrt(squares)
    missed = exact[0] - (1 / distance).mean(0) - k[:, None] ** 2 / 2 * (exact[2] - distance.mean(0))
    return np.asarray(green(k, squares).mean(axis=1) + missed / (4 * np.pi))
