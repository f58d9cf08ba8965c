"""The functions along z on a face or a rod, and their double integrals against a kernel.

With z = (h/2) cos t, mode m has the current sin(m t) along z, and the charge and the cross current
cos(m t) dt. Both behave rightly at the top and bottom edges, and the slope of the first is -m times
the second. Odd m make the current along z even in z.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..._numerics.arrays import Array, ComplexArray, RealArray, spans
from ..._numerics.quadrature import graded

BLOCK = 1 << 21
"""Weights held at a time."""


@dataclass(frozen=True, slots=True)
class Modes:
    height: float
    parity: int
    """Of the current along z: 1 if it is even, and -1 if odd."""
    count: int
    digits: int
    finest: float
    """The least distance on which a kernel changes."""

    @property
    def numbers(self) -> RealArray:
        return 2.0 * np.arange(self.count) + (self.parity > 0)

    def upper_rule(self, points: int) -> tuple[RealArray, RealArray, RealArray]:
        """Over z > 0: the nodes, and the weights (nodes, modes) of sin(m t) dz and cos(m t) dt."""
        step = np.pi / 2 / points
        t = step * (np.arange(points)[:, None] + 0.5)
        sines = self.height / 2 * step * np.sin(t) * np.sin(t * self.numbers)
        return self.height / 2 * np.cos(t[:, 0]), sines, step * np.cos(t * self.numbers)

    @property
    def _rule(self) -> tuple[int, int, int, float, int]:
        """What the weights depend on, rounded so that like heights share them."""
        waves = max(self.count, math.ceil(math.pi * self.height / 2))
        finest = 10.0 ** math.floor(math.log10(self.finest / self.height / 10))
        return self.parity, self.count, waves, finest, self.digits

    @property
    def offsets(self) -> RealArray:
        """The |z - z'| at which `integrate` wants its kernels."""
        return self.height / 2 * _offsets(*self._rule[1:])[0]

    def overlaps(self) -> Iterator[tuple[slice, RealArray]]:
        """The weights of a few offsets at a time, for h = 2: (offsets, 2 pairs of modes)."""
        count = len(self.offsets)
        for span in spans(count, BLOCK // (2 * self.count * max(self.count, count))):
            yield span, _overlaps(*self._rule, span.start, span.stop)

    def integrate(self, kernels: ComplexArray) -> tuple[ComplexArray, ComplexArray]:
        """Between the modes' sines, and their cosines: (..., offsets) -> (..., `mode_pairs`)."""
        flat = kernels.reshape(-1, kernels.shape[-1])
        parts = np.concatenate([flat.real, flat.imag])
        total = sum(parts[:, span] @ weights for span, weights in self.overlaps())
        values = np.empty((2, len(flat), self.count * (self.count + 1) // 2), complex)
        values.real, values.imag = np.reshape(total, (2, len(flat), 2, -1)).swapaxes(1, 2)
        sines, cosines = values.reshape(2, *kernels.shape[:-1], -1)
        return sines * (self.height / 2) ** 2, cosines


@lru_cache(maxsize=64)
def mode_pairs(count: int) -> tuple[Array, Array, Array]:
    """The integrals are symmetric, so only the pairs m >= n are held, those of lower modes first.

    Returns each pair's m and n, and the number of the pair at each (m, n).
    """
    m, n = np.tril_indices(count)
    numbers = np.empty((count, count), int)
    numbers[m, n] = numbers[n, m] = np.arange(len(m))
    return m, n, numbers


@lru_cache(maxsize=16)
def _offsets(count: int, waves: int, finest: float, digits: int) -> tuple[RealArray, RealArray]:
    """The rule in u = |cos t - cos t'| = 1 - cos(pi x), in which the weights wave evenly."""
    x, weights = graded(math.sqrt(finest) / 2, 2 * digits + 1, 2 * np.pi * (count + waves))
    return 2 * np.sin(np.pi / 2 * x) ** 2, weights * np.pi * np.sin(np.pi * x)


@lru_cache(maxsize=8)
def _overlaps(
    parity: int, count: int, waves: int, finest: float, digits: int, start: int, stop: int
) -> RealArray:
    """The weight of each offset u in both double integrals, for h = 2: (offsets, 2 pairs of modes).

    The two points are at y + u/2 and y - u/2, where y = (1 - u/2) cos s. Then dt dt' is
    du ds / sqrt(2u + (1 - u/2)^2 sin^2 s), and y < 0 gives the transpose of y > 0.
    """
    u, u_weights = (part[start:stop, None] for part in _offsets(count, waves, finest, digits))
    s, s_weights = graded(math.sqrt(u.min()), digits + 3, 2 * np.pi * count)
    y, across = (1 - u / 2) * np.cos(np.pi / 2 * s), (1 - u / 2) * np.sin(np.pi / 2 * s)
    x = np.array([y + u / 2, y - u / 2])
    # cos(m t) and sin(m t) sin(t) obey one recurrence in steps of two.
    twice, square = 4 * x * x - 2, 1 - x * x
    values = np.empty((count + 1, 2, *x.shape))
    if parity > 0:  # m = -1 and 1
        values[0], values[1] = (-square, x), (square, x)
    else:  # m = -2 and 0
        values[0], values[1, 0], values[1, 1] = (-2 * x * square, twice / 2), 0, 1
    for m in range(2, count + 1):
        np.multiply(twice, values[m - 1], out=values[m])
        values[m] -= values[m - 2]
    upper = values[1:, :, 0] * (np.pi * u_weights * s_weights / np.sqrt(2 * u + across**2))
    half = upper.transpose(2, 1, 0, 3) @ values[1:, :, 1].transpose(2, 1, 3, 0)
    rows, columns, _ = mode_pairs(count)
    return np.asarray((half[..., rows, columns] + half[..., columns, rows]).reshape(len(u), -1))
