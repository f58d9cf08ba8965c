"""The points and weights of the integral over a finite array's harmonics w."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..._model.constants import BETA
from ..._numerics.arrays import RealArray
from ..._numerics.quadrature import composite
from .array import DipoleArray
from .table import BranchTable


@dataclass(frozen=True)
class HarmonicRule:
    """Quadrature in w over one sign of it. Each has the shape (batch, points)."""

    w: RealArray
    kappa2: RealArray
    weights: RealArray

    def __getitem__(self, span: slice) -> "HarmonicRule":
        return HarmonicRule(self.w[:, span], self.kappa2[:, span], self.weights[:, span])


def visible_harmonics(antenna: DipoleArray, curve: BranchTable, digits: int) -> HarmonicRule:
    """0 < w < 1, by Gauss's rule in the elevation on each of the table's intervals."""
    parts = []
    inner = [np.minimum(interval.high / antenna.k, 1) for interval in curve.intervals[:-1]]
    kappas = [np.zeros_like(antenna.k), *inner, np.ones_like(antenna.k)]
    for interval, (bottom, top) in zip(curve.intervals, pairwise(kappas), strict=True):
        start, end = np.arccos(top), np.arccos(bottom)
        if (end > start).any():
            phase = float((BETA * antenna.height * top * (end - start)).max())
            x, weights = composite(0.8 * interval.count + phase / 3, digits)
            parts.append((start + (end - start) * x, (end - start) * weights))
    e, weights = (np.concatenate(part, axis=1) for part in zip(*parts, strict=True))
    return HarmonicRule(np.sin(e), np.cos(e) ** 2, weights * np.cos(e))


def evanescent_harmonics(antenna: DipoleArray, curve: BranchTable, digits: int) -> HarmonicRule:
    """w > 1, by Gauss's rule in |kappa| on spans that grow fourfold."""
    parts = []
    for index, interval in enumerate(curve.intervals):
        count = math.ceil(math.log(interval.high / interval.low, 4))
        edges = np.geomspace(interval.low, interval.high, count + 1)
        edges[0] *= index > 0
        for start, end in zip(edges[:-1, None, None], edges[1:, None, None], strict=True):
            low, high = start / antenna.k, end / antenna.k
            rate = BETA * antenna.height * high / np.hypot(1, high)
            phase = float((rate * (high - low)).max())
            x, weights = composite(interval.count / (2 * count) + phase / 3, digits)
            parts.append((low + (high - low) * x, (high - low) * weights))
    t, weights = (np.concatenate(part, axis=1) for part in zip(*parts, strict=True))
    return HarmonicRule(np.hypot(1, t), -(t**2), weights * t / np.hypot(1, t))
