"""Finding the intervals on which a branch's response can be interpolated.

A wide reflector's responses would fill gigabytes. Those of the lowest intervals are held, as far as
they fit. The others are solved again whenever they are wanted.
"""

import math
from dataclasses import replace

import numpy as np

from ..._numerics import chebyshev, progress
from ..._numerics.arrays import RealArray, joined, squared
from .branches import Branch, RealBranch
from .intervals import Interval, Values, in_pieces, mixed, sums_over, values_at

MOST_HELD = 320 << 20
"""Bytes, for each step of precision. This holds all of 128 grooves at 0.75 wavelengths."""

MOST_POINTS = 70
MOST_CUTS = 8
"""An interval that needs more than MOST_POINTS is halved, up to MOST_CUTS times."""

TRIED_TERMS = 17
"""The directions at which the patterns are tried, where they are not held."""

MOST_SHARE = 0.8
"""Of the progress that is left, for one round."""


def first_intervals(branch: Branch) -> list[Interval]:
    return Interval.between(branch, branch.edges.tolist())


def usual_seconds(branch: Branch) -> float:
    """For `refined`. Only real wavenumbers resonate."""
    first = sum(p.seconds(p.count, p.terms) for p in first_intervals(branch))
    return first * (branch.screen.refinement if isinstance(branch, RealBranch) else 1)


def fitting(intervals: list[Interval], room: int) -> tuple[list[Interval], list[Interval]]:
    """The first ones, whose values fit in so many bytes, and the rest."""
    count = int(np.searchsorted(np.cumsum([interval.bytes for interval in intervals]), room))
    return intervals[:count], intervals[count:]


def _last(interval: Interval) -> RealArray:
    """From the values to the last two Chebyshev coefficients."""
    return chebyshev.extremes(interval.count)[1][-2:]


def _settled(interval: Interval, tails: Values) -> bool:
    branch, ends = interval.branch, (interval.low, interval.high)
    sizes = np.abs(tails[0]).max(), math.sqrt(squared(tails[1]).sum(axis=-1).max())
    error = np.multiply(sizes, branch.strengths(*ends)).max() * branch.sharpness(*ends)
    return not error > branch.precision.accuracy


def _held_values(intervals: list[Interval], halved: dict[Interval, Values]) -> list[Values]:
    """`halved` has the values at every other point, for some of them."""
    calls = [(p, p.points[1::2] if p in halved else p.points, p.terms) for p in intervals]
    found, all_parts = [], in_pieces(values_at, calls)
    for interval in intervals:
        u, patterns = (joined(list(some), 0) for some in zip(*all_parts.pop(0), strict=True))
        if interval in halved:
            places, (old_u, old_patterns) = np.arange(1, len(u) + 1), halved[interval]
            u, patterns = (
                np.insert(old_u, places, u, 0),
                np.insert(old_patterns, places, patterns, 0),
            )
        found.append((u, patterns))
    return found


def _tails(intervals: list[Interval]) -> list[Values]:
    calls = [(p, p.points, min(p.terms, TRIED_TERMS), _last(p)) for p in intervals]
    return [
        (np.sum([u for u, _ in parts], axis=0), np.sum([far for _, far in parts], axis=0))
        for parts in in_pieces(sums_over, calls)
    ]


def refined(branch: Branch) -> tuple[list[Interval], dict[Interval, Values]]:
    """Doubles each interval's points, and then halves it, until its series have converged.

    Returns the intervals in rising order, and the values that are held.
    """
    cuts, done, left = dict.fromkeys(first_intervals(branch), MOST_CUTS), [], 1.0
    held: dict[Interval, Values] = {}
    halved: dict[Interval, Values] = {}
    expected = usual_seconds(branch)
    while cuts:
        kept, others = fitting(list(cuts), MOST_HELD - sum(interval.bytes for interval in held))
        seconds = sum(p.seconds(p.count, p.terms) for p in kept)
        all_seconds = seconds + sum(p.seconds(p.count, 0) for p in others)
        share, expected = (
            all_seconds / max(expected, all_seconds / MOST_SHARE),
            expected - all_seconds,
        )
        ends = 1 - left + left * share * np.array([0, seconds / all_seconds, 1])
        with progress.portion(*ends[:2]):
            held.update(zip(kept, _held_values(kept, halved), strict=True))
        with progress.portion(*ends[1:]):
            tails = [(mixed(_last(p), held[p][0]), mixed(_last(p), held[p][1])) for p in kept]
            tails += _tails(others)

        again, halved, left = {}, {}, left * (1 - share)
        for (interval, allowed), tail in zip(cuts.items(), tails, strict=True):
            doubled = replace(interval, count=2 * interval.count - 1)
            if _settled(interval, tail) or (doubled.count > MOST_POINTS and not allowed):
                done.append(interval)
            elif doubled.count > MOST_POINTS:
                held.pop(interval, None)
                edges = [interval.low, float(interval.at(np.zeros(()))), interval.high]
                again.update(dict.fromkeys(Interval.between(branch, edges), allowed - 1))
            else:
                again[doubled] = allowed
                if interval in held:
                    halved[doubled] = held.pop(interval)
        cuts = again
    return sorted(done, key=lambda interval: interval.low), held
