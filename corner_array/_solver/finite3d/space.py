"""The kernel of free space, and its mean round wires and rods.

Galerkin's impedance between two currents is j eta k times their *reaction*,

    int int [f . g - (div f)(div g) / k^2] G,    G = exp(-j k R) / (4 pi R).

Lengths are in wavelengths at the top of a band, so k is at most 2 pi. Arrays lead with k.
"""

import math

import numpy as np

from ..._numerics.arrays import ComplexArray, RealArray, turn

MOST_RING_POINTS = 16
"""Only wires that all but touch ask for more, and what is then missed is a point of contact."""


def green(k: RealArray, squares: RealArray) -> ComplexArray:
    """G, given R^2. Shape (k, *squares.shape)."""
    distance = np.sqrt(squares)
    values = turn(np.multiply.outer(-k, distance))
    values *= 1 / (4 * np.pi * distance)
    return values


def ring_cosines(radius: float, gap: float, decay: float) -> RealArray:
    """The cosines at which a mean round a ring is taken, of a source `gap` from the ring.

    Each stands for two points, one on either side. No wave changes more slowly than a source
    a third of a wavelength off.
    """
    rate = math.log1p(min(max(gap, 1e-9), 1 / 3) / radius)
    count = min(math.ceil(decay / (2 * rate)), MOST_RING_POINTS)
    return np.cos(np.pi * (np.arange(count) + 0.5) / count)


def between_rings(apart: RealArray, radius: float, gap: float, decay: float) -> RealArray:
    """Squared distances between two parallel cylinders, to average: (*apart.shape, points).

    Their axes are `apart`, and their metal at least `gap`.
    """
    cosines = ring_cosines(radius, gap / 2, decay)
    chord = radius * np.sqrt(2 - 2 * cosines)[:, None]
    squares = apart[..., None, None] * (apart[..., None, None] + 2 * chord * cosines) + chord**2
    return np.asarray(squares.reshape(*apart.shape, -1))
