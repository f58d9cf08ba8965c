"""The band that keeps a VSWR, and the resonance, between sampled frequencies.

A complex reflection coefficient is smooth even where its size is not, so that is interpolated.
Where two splines through the samples disagree, the samples are too few. More are then solved if
the caller can do that, and otherwise whatever depends on those steps is NaN.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import make_interp_spline

from .._numerics.arrays import Array, ComplexArray, RealArray
from .holes import holes
from .worst import first_worst

MAX_VSWR = 2.0
"""The usual limit, at which a ninth of the power is reflected."""

AGREEMENT = 2e-4
"""Of the two splines, in Γ: twice the solver's default tolerance."""

TRUSTED = 4
"""Times that, where no more can be solved. The difference is the cubic's error, and the quintic's
is far less."""

FINEST_STEP = 1e-4
"""Against the frequency. Such a step is fine enough even at a Wood anomaly, where Γ has a kink."""

MOST_ADDED = 2000
"""Frequencies. Samples that still disagree after so many are noise, and not a narrow resonance."""

SUBDIVISIONS = 16
"""Of a step that the splines resolve. A straight line across one is right to 1e-4 in Γ."""

_ROUGH = {1: 0, 2: 0, 3: 1, 4: 1}
"""The rough spline's degree for a few samples. Through four, a quadratic one meets the cubic."""

Solve = Callable[[RealArray], ComplexArray | None]
"""The curves at more frequencies, or None if that would take too long."""


@dataclass(frozen=True)
class Mark:
    frequency: RealArray
    """NaN if the samples do not show it."""
    curve: Array
    """The index of the curve that sets it."""


@dataclass(frozen=True)
class Band:
    low: Mark
    high: Mark
    resonance: Mark
    best_match: Mark
    """Where the worst curve reflects least. NaN if that is at an end of the samples."""
    least_reflection: RealArray
    kept: Array
    """Whether the limit is kept anywhere. If so, an edge that is NaN lies past the samples."""
    coarse: Array
    """Whether the samples are too few to find the band. Its edges are then NaN."""
    coarse_resonance: Array
    step: RealArray
    """A step in frequency that should resolve the samples, or NaN if they are resolved."""
    others: Array
    """Of objects: for each case, a list of the further bands as (low, high)."""


def band_of(
    frequency: RealArray,
    reflection: ComplexArray,
    max_vswr: float = MAX_VSWR,
    impedance: ComplexArray | None = None,
    solve: Solve | None = None,
    agreement: float = AGREEMENT,
) -> Band:
    """Where all of a case's curves keep the limit, round their best match.

    The values have the shape (..., frequencies, curves), and the answers (...). A curve is a
    port's, say; one that is NaN throughout is left out. The resonance is that of the curve that
    is worst at the best match. It needs `impedance` only if the feed is not a plain resistance,
    and `solve` then returns the reflection's curves followed by the impedance's.
    """
    shape, count = reflection.shape[:-2], reflection.shape[-1]
    given = reflection if impedance is None else np.concatenate([reflection, impedance], axis=-1)
    samples = _Samples.of(frequency, given.reshape(-1, *given.shape[-2:]), count)
    uncertainty = samples.disagreement() / agreement
    while solve and (coarse := (uncertainty > 1).any(axis=0)).any():
        middles = samples.middles[coarse]
        if len(samples.frequency) + len(middles) > len(frequency) + MOST_ADDED:
            break
        if (values := solve(middles)) is None:
            break
        samples = samples.with_added(middles, values.reshape(-1, *values.shape[-2:]))
        uncertainty = samples.disagreement() / agreement
    return _read_off(samples, uncertainty, (max_vswr - 1) / (max_vswr + 1), shape)


@dataclass(frozen=True)
class _Samples:
    frequency: RealArray
    """Rising."""
    values: ComplexArray
    """(cases, frequencies, curves). NaN in a hole between two bands, and where a solve failed."""
    count: int
    """Of the curves that are reflection coefficients. Any after them are impedances."""
    absent: Array
    """(cases, 1, curves): the curves that are NaN throughout. They are held as 0."""

    @staticmethod
    def of(frequency: RealArray, values: ComplexArray, count: int) -> "_Samples":
        absent = np.asarray(np.isnan(values).all(axis=1, keepdims=True))
        absent &= ~absent[..., :count].all(axis=2, keepdims=True)
        empty = _Samples(frequency[:0], values[:, :0], count, absent)
        samples = empty.with_added(frequency, values)
        gaps = samples.middles[holes(samples.frequency)]
        unknown = np.full((len(values), len(gaps), values.shape[2]), np.nan, complex)
        return samples.with_added(gaps, unknown)

    def with_added(self, frequency: RealArray, values: ComplexArray) -> "_Samples":
        unknown = (np.isnan(values) & ~self.absent).any(axis=2, keepdims=True)
        values = np.where(unknown, np.nan, np.where(self.absent, 0, values))
        frequency, order = np.unique(np.append(self.frequency, frequency), return_index=True)
        values = np.concatenate([self.values, values], axis=1)[:, order]
        return _Samples(frequency, values, self.count, self.absent)

    @property
    def middles(self) -> RealArray:
        return (self.frequency[1:] + self.frequency[:-1]) / 2

    def interpolated(self, frequency: RealArray, *, rough: bool = False) -> ComplexArray:
        """A quintic spline through each stretch of known samples, or a cubic one if `rough`."""
        found = np.full((len(self.values), len(frequency), self.values.shape[2]), np.nan, complex)
        patterns, groups = np.unique(~np.isnan(self.values[..., 0]), axis=0, return_inverse=True)
        for group, known in enumerate(patterns):
            cases = groups.ravel() == group
            for start, stop in _stretches(known):
                nodes, values = self.frequency[start:stop], self.values[cases, start:stop]
                inside = (nodes[0] <= frequency) & (frequency <= nodes[-1])
                degree = _ROUGH.get(len(nodes), 3) if rough else min(5, len(nodes) - 1)
                if degree > 0:
                    values = make_interp_spline(nodes, values, degree, axis=1)(frequency[inside])
                found[np.ix_(cases, inside)] = values if degree > 0 else values[:, :1]
        return found

    def disagreement(self) -> RealArray:
        """(cases, steps): between the two splines, in Γ or as a share of an impedance."""
        fine, rough = (self.interpolated(self.middles, rough=rough) for rough in (False, True))
        apart = np.abs(fine - rough)
        apart[..., self.count :] /= np.maximum(np.abs(fine[..., self.count :]), 1e-300)
        steps = np.pad(np.nan_to_num(apart.max(axis=2)), [(0, 0), (1, 1)])
        # The two may cross in one step by chance, so its neighbours count too.
        beside = np.maximum(steps[:, :-2], steps[:, 2:]) / 8
        wide = np.diff(self.frequency) > FINEST_STEP * self.middles
        return np.asarray(np.maximum(steps[:, 1:-1], beside) * wide * ~np.isnan(fine[..., 0]))


def _stretches(flags: Array) -> Array:
    """The start and the stop of each run of True."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)


def _zeros(frequency: RealArray, values: RealArray) -> RealArray:
    """(cases, steps): where a straight line across each step is 0. NaN if it is not within it."""
    left, right = values[:, :-1], values[:, 1:]
    share = left / np.where((left > 0) != (right > 0), left - right, np.nan)
    zeros = frequency[:-1] + share * np.diff(frequency)
    return np.pad(zeros, [(0, 0), (0, 1)], constant_values=np.nan)  # index -1 is past either end


def _read_off(
    samples: _Samples, uncertainty: RealArray, limit: float, shape: tuple[int, ...]
) -> Band:
    """`uncertainty` is each step's disagreement over that which is allowed."""
    steps = len(samples.frequency) - 1
    places = np.arange(steps * SUBDIVISIONS + 1) / SUBDIVISIONS
    frequency = np.interp(places, np.arange(steps + 1), samples.frequency)
    values = samples.interpolated(frequency)
    sizes, index = np.abs(values[..., : samples.count]), np.arange(len(frequency))
    worst, cases = sizes.max(axis=2), np.arange(len(values))
    best = np.where(np.isnan(worst), np.inf, worst).argmin(axis=1)
    stretch = np.isnan(worst).cumsum(axis=1)
    known = (stretch == stretch[cases, best, None]) & ~np.isnan(worst)
    good, edges = worst <= limit, _zeros(frequency, worst - limit)
    below = np.where(~good & (index < best[:, None]), index, -1).max(axis=1)
    above = np.where(~good & (index > best[:, None]), index, len(index)).min(axis=1) - 1
    kept = good[cases, best]

    curve = first_worst(sizes[cases, best])
    reactive = values[cases, :, curve + values.shape[2] - samples.count].imag
    zeros = _zeros(frequency, np.where(known, reactive, np.nan))
    nearest = np.nan_to_num(np.abs(zeros - frequency[best, None]), nan=np.inf).argmin(axis=1)
    resonance = zeros[cases, nearest]

    unresolved = np.pad(np.repeat(uncertainty > TRUSTED, SUBDIVISIONS, axis=1), [(0, 0), (0, 1)])

    def any_unresolved(first: Array, last: Array) -> Array:
        return np.asarray(
            (unresolved & (first[:, None] <= index) & (index <= last[:, None])).any(1)
        )

    anywhere, reach = unresolved.any(axis=1), np.abs(nearest - best)
    coarse = np.where(kept, any_unresolved(below, above), anywhere)
    vague = np.where(np.isnan(resonance), anywhere, any_unresolved(best - reach, best + reach))
    vague |= coarse

    others = np.empty(len(cases), object)
    for case in cases:
        others[case] = [
            (edges[case, start - 1], edges[case, stop - 1])
            for start, stop in _stretches(good[case])
            if not start <= best[case] < stop and not unresolved[case, start:stop].any()
        ]

    def mark(found: RealArray, trusted: Array, at: Array) -> Mark:
        setter = first_worst(sizes[cases, at])
        return Mark(np.where(trusted, found, np.nan).reshape(shape), setter.reshape(shape))

    return Band(
        low=mark(edges[cases, below], kept & ~coarse, below),
        high=mark(edges[cases, above], kept & ~coarse, above),
        resonance=mark(resonance, ~vague, best),
        best_match=mark(_vertex(frequency, worst**2, best), ~unresolved[cases, best], best),
        least_reflection=worst[cases, best].reshape(shape),
        kept=(kept & ~coarse).reshape(shape),
        coarse=coarse.reshape(shape),
        coarse_resonance=vague.reshape(shape),
        step=_resolving_step(samples.frequency, uncertainty).reshape(shape),
        others=others.reshape(shape),
    )


def _vertex(frequency: RealArray, values: RealArray, least: Array) -> RealArray:
    """Of the parabola through each case's least value and the two beside it."""
    around = least[:, None] + np.arange(3)
    x = np.pad(frequency, 1, constant_values=np.nan)[around]
    y = np.take_along_axis(np.pad(values, [(0, 0), (1, 1)], constant_values=np.nan), around, 1)
    slopes, middles = np.diff(y) / np.diff(x), (x[:, 1:] + x[:, :-1]) / 2
    rise = np.diff(slopes)[:, 0]
    share = -slopes[:, 0] / np.where(rise > 0, rise, np.nan)
    return np.asarray(middles[:, 0] + share * np.diff(middles)[:, 0])


def _resolving_step(frequency: RealArray, uncertainty: RealArray) -> RealArray:
    """A cubic spline's error falls as the step's fourth power, but only once the samples follow
    the curve. So a quarter of what that law gives is taken, and rounded down to 1, 2 or 5."""
    shrink = np.where(uncertainty > TRUSTED, uncertainty, np.nan) ** -0.25 / 4
    step = np.fmin.reduce(np.diff(frequency) * shrink, axis=1, initial=np.nan)
    decade = 10 ** np.floor(np.log10(step))
    return np.asarray(decade * np.select([step >= 5 * decade, step >= 2 * decade], [5, 2], 1))
