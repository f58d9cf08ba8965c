"""A field at every whole number of periods along x, from a few offsets and wavenumbers.

Once the wave exp(-j k x) is divided out, a distant source's field is smooth in log x. So the
nearest offsets are taken as they are, and the others are interpolated through Chebyshev points.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..._numerics import chebyshev
from ..._numerics.arrays import Array, RealArray, turn
from ..kernels import Kernel, Skeleton

TRIAL_POINTS = 64
"""A series that needs nearly so many terms has started too close to the source."""

PHASE_ROUNDING = 1e-15
"""Of a wave's phase, relative to it. No interpolation is asked to do better."""


def carrier(kernel: Kernel, x: Array) -> Array:
    """exp(-j k x), or 1 for a field that decays. Shape (batch, *x.shape)."""
    phase = np.multiply.outer(kernel.wavenumbers, x)
    return turn(-phase) if kernel.oscillation else np.ones_like(phase)


def few_wavenumbers(kernel: Kernel, reach: float, decay: float) -> Skeleton:
    """For a field over its carrier, whose path differs from the carrier's by up to `reach`.

    It is analytic in log k within pi of the real axis, where it grows as exp(reach |Im k|).
    """
    middle, half = (
        math.sqrt(kernel.highest * kernel.lowest),
        math.log(kernel.highest / kernel.lowest) / 2,
    )
    if kernel.oscillation and half > 0:
        minor = np.geomspace(0.01, 3, 30) / half
        radius, around = minor + np.hypot(1, minor), turn(np.linspace(0, np.pi, 17))[:, None]
        ellipse = half * (radius * around + 1 / (radius * around)) / 2
        growth = reach * middle * np.abs(np.exp(ellipse).imag).max(axis=0)
        count = math.ceil(float(((decay + growth) / np.log(radius)).min()))
        if count < len(kernel):
            x, transform = chebyshev.roots(count)
            weights = chebyshev.lagrange(np.log(kernel.wavenumbers / middle) / half, transform)
            return Skeleton(replace(kernel, wavenumbers=middle * np.exp(half * x)), weights)
    return Skeleton(kernel, np.eye(len(kernel)))


@dataclass(frozen=True)
class Offsets:
    nodes: RealArray
    """(few,) in periods, from 1 up."""
    weights: RealArray
    """(1 + reach, few): from the field over its carrier there, to that at 0, 1, ... periods.
    The row for 0 is empty."""

    @classmethod
    def of(cls, kernel: Kernel, d: float, height: float, reach: int, decay: float) -> "Offsets":
        """The fewest that err by exp(-decay), for sources and targets that each lie within one
        period, and are at most `height` apart in y."""
        ends = kernel[np.array([kernel.wavenumbers.argmin(), kernel.wavenumbers.argmax()])]
        pairs = np.add.outer([-d, d], 1j * height * np.array([0, 0.5, 1])).reshape(-1, 1)
        x, transform = chebyshev.roots(TRIAL_POINTS)
        floor = PHASE_ROUNDING * math.sqrt(1 + kernel.oscillation * d * reach)
        near, count, start = reach, 0, 2
        while start < near + count:
            far = d * start * (reach / start) ** ((x + 1) / 2)
            values = ends(np.abs(far + pairs)) / carrier(ends, far)[:, None]
            sizes = np.abs(values @ transform.T).max(axis=(0, 1))
            needed = 1 + np.flatnonzero(sizes > max(math.exp(-decay), floor)).max(initial=0)
            if needed < TRIAL_POINTS - 8 and start - 1 + needed < near + count:
                near, count = start - 1, int(needed)
            start += (start + 1) // 2
        weights = np.eye(1 + reach, near + count, -1)
        if not count:
            return cls(np.arange(1.0, near + 1), weights)
        x, transform = chebyshev.roots(count)
        spread = math.log(reach / (near + 1))
        position = 2 * np.log(np.arange(near + 1, reach + 1) / (near + 1)) / spread - 1
        weights[near + 1 :, near:] = chebyshev.lagrange(position, transform)
        far = (near + 1) * np.exp(spread * (x + 1) / 2)
        return cls(np.concatenate([np.arange(1.0, near + 1), far]), weights)
