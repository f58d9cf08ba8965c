"""The band that keeps a VSWR, and the resonance, between a run's stored frequencies."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .._numerics.arrays import Array, ComplexArray, RealArray
from .holes import holes
from .worst import first_worst

MAX_VSWR = 2.0
"""The usual limit, at which a ninth of the power is reflected."""

HALVINGS = 30
"""Of a step in frequency, to find where an interpolated curve crosses."""


@dataclass(frozen=True)
class Mark:
    frequency: RealArray
    """NaN if the stored frequencies do not show it."""
    curve: Array
    """The index of the curve that sets it."""


@dataclass(frozen=True)
class Band:
    low: Mark
    high: Mark
    resonance: Mark
    kept: Array
    """Whether any stored frequency keeps the limit. If so, an edge that is NaN is past an end."""


@dataclass(frozen=True)
class _Curves:
    frequency: RealArray
    """Rising."""
    known: Array
    """(cases, frequencies): those that are joined to the best match by no hole or NaN."""

    def crossing(
        self, values: ComplexArray, step: Array, measure: Callable[[ComplexArray], RealArray]
    ) -> tuple[RealArray, ComplexArray]:
        """Where a measure of the values changes its sign in each case's step, and the values.

        Complex values are smooth even where their size is not, so those are interpolated, by a
        polynomial through up to three known frequencies on each side.
        """
        cases, last = np.arange(len(step))[:, None], len(self.frequency) - 1
        index = step[:, None] + np.arange(-2, 4)
        used = (index >= 0) & (index <= last) & self.known[cases, index.clip(0, last)]
        index = index.clip(0, last)
        nodes, near = self.frequency[index], np.where(used[..., None], values[cases, index], 0)
        pairs = used[:, :, None] & used[:, None] & ~np.eye(6, dtype=bool)
        apart = np.where(pairs, nodes[:, :, None] - nodes[:, None], 1)

        def at(frequency: RealArray) -> ComplexArray:
            factors = np.where(pairs, (frequency[:, None] - nodes)[:, None] / apart, 1)
            return np.asarray((factors.prod(axis=2)[:, None] @ near)[:, 0])

        low, high = nodes[:, 2], nodes[:, 3]
        first = measure(near[:, 2]) > 0
        for _ in range(HALVINGS):
            middle = (low + high) / 2
            same = (measure(at(middle)) > 0) == first
            low, high = np.where(same, middle, low), np.where(same, high, middle)
        return np.where(used[:, 2] & used[:, 3], low, np.nan), at(low)


def band_of(
    frequency: RealArray,
    reflection: ComplexArray,
    max_vswr: float = MAX_VSWR,
    impedance: ComplexArray | None = None,
) -> Band:
    """Where all of a case's curves keep the limit, round their best match.

    The values have the shape (..., frequencies, curves), and the answers (...). A curve is a
    port's, say; one that is NaN throughout is left out. The resonance is that of the curve that
    is worst at the best match. It needs `impedance` only if the feed is not a plain resistance.
    """
    order, shape = np.argsort(frequency), reflection.shape[:-2]
    frequency, index = frequency[order], np.arange(len(order))
    reflection, impedance = (
        values[..., order, :].reshape(-1, *values.shape[-2:])
        for values in (reflection, reflection if impedance is None else impedance)
    )
    reflection = np.where(np.isnan(reflection).all(axis=1, keepdims=True), 0, reflection)
    worst, limit = np.abs(reflection).max(axis=2), (max_vswr - 1) / (max_vswr + 1)
    worst[~reflection.any(axis=(1, 2))] = np.nan
    cases, best = np.arange(len(worst)), np.where(np.isnan(worst), np.inf, worst).argmin(axis=1)
    stretch = np.isnan(worst).cumsum(axis=1) + np.append(0, holes(frequency).cumsum())
    known = (stretch == stretch[cases, best, None]) & ~np.isnan(worst)
    curves, kept = _Curves(frequency, known), worst[cases, best] <= limit

    def edge(step: Array) -> Mark:
        found, values = curves.crossing(reflection, step, lambda g: np.abs(g).max(axis=1) - limit)
        curve = first_worst(np.abs(values))
        return Mark(np.where(kept, found, np.nan).reshape(shape), curve.reshape(shape))

    fails = ~(known & (worst <= limit))
    low = edge(np.where(fails & (index < best[:, None]), index, -1).max(axis=1))
    high = edge(np.where(fails & (index > best[:, None]), index, len(index)).min(axis=1) - 1)

    curve = first_worst(np.abs(reflection[cases, best]))
    own = impedance[cases, :, curve]
    turns = known & np.roll(known, -1, 1) & ((own.imag > 0) != np.roll(own.imag > 0, -1, 1))
    turns[:, -1] = False
    share = own.imag / np.where(turns, own.imag - np.roll(own.imag, -1, 1), np.inf)
    roots = frequency + share * (np.roll(frequency, -1) - frequency)
    step = np.where(turns, np.abs(roots - frequency[best, None]), np.inf).argmin(axis=1)
    found, _ = curves.crossing(own[..., None], step, lambda z: z[:, 0].imag)
    found = np.where(turns.any(axis=1), found, np.nan)
    return Band(low, high, Mark(found.reshape(shape), curve.reshape(shape)), kept.reshape(shape))
