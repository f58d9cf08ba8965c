"""Interpolation in the logarithm of a distance in the plane, panel by panel."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..._numerics import chebyshev
from ..._numerics.arrays import Array, RealArray

STEP = 0.5
"""The widest panel, in wavelengths."""

NEAR_EDGES = (1e-16, 1e-11, 1e-7, 1e-5, 3e-4, 3.5e-3, 0.022, 0.11)
"""The kernels tend to quadratics in the logarithm, so the panels may grow towards 0."""


@dataclass(frozen=True, slots=True)
class Distances:
    low: float
    high: float
    count: int
    """Nodes a panel."""

    @property
    def edges(self) -> RealArray:
        return _edges(self.low, self.high)

    @property
    def nodes(self) -> RealArray:
        logs = np.log(self.edges)
        spread = np.diff(logs)[:, None] * (chebyshev.roots(self.count)[0] + 1) / 2
        return np.asarray(np.exp(logs[:-1, None] + spread).ravel())

    def weights(self, distance: RealArray) -> tuple[Array, RealArray]:
        """Each distance's panel, and the weights of its nodes along a last axis.

        A distance under the lowest counts as that.
        """
        logs, at = np.log(self.edges), np.log(np.maximum(distance, self.low))
        panel = np.searchsorted(logs[1:-1], at)
        position = 2 * (at - logs[panel]) / np.diff(logs)[panel] - 1
        return panel, chebyshev.lagrange(position, chebyshev.roots(self.count)[1])


@lru_cache(maxsize=16)
def _edges(low: float, high: float) -> RealArray:
    inner = np.concatenate([NEAR_EDGES, np.arange(STEP, high, STEP)])
    return np.array([low, *inner[(inner > 1.01 * low) & (1.01 * inner < high)], 1.000001 * high])
