"""Finding the panels on which a branch's answer can be interpolated.

A long strip's answers would fill gigabytes. Those of the lowest panels are held, as far as they
fit. The others are solved again whenever they are wanted.
"""

import math
from dataclasses import replace

import numpy as np

from ..._numerics import chebyshev, progress
from ..._numerics.arrays import RealArray, joined, squared
from .branches import Branch
from .panels import Panel, Values, in_pieces, mixed, sums_over, values_at

MOST_HELD = 320 << 20
"""Bytes, for each step of precision. This holds all of 128 grooves at 0.75 wavelengths."""

MOST_POINTS = 70
MOST_CUTS = 8
"""A panel that needs more points than the first is halved, up to so many times."""

TRIED_TERMS = 17
"""The directions at which the patterns are tried, where they are not held."""

FIRST_SHARE = 0.9
"""Of the progress shown, for the first panels. They usually do."""


def first_panels(branch: Branch) -> list[Panel]:
    return Panel.between(branch, branch.edges.tolist())


def fitting(panels: list[Panel], room: int) -> tuple[list[Panel], list[Panel]]:
    """The first ones, whose values fit in so many bytes, and the rest."""
    count = int(np.searchsorted(np.cumsum([panel.bytes for panel in panels]), room))
    return panels[:count], panels[count:]


def _last(panel: Panel) -> RealArray:
    """From the values to the last two Chebyshev coefficients."""
    return chebyshev.extremes(panel.count)[1][-2:]


def _settled(panel: Panel, tails: Values) -> bool:
    branch, ends = panel.branch, (panel.low, panel.high)
    sizes = np.abs(tails[0]).max(), math.sqrt(squared(tails[1]).sum(axis=-1).max())
    error = np.multiply(sizes, branch.strengths(*ends)).max() * branch.sharpness(*ends)
    return not error > branch.precision.accuracy


def _held_values(panels: list[Panel], halved: dict[Panel, Values]) -> list[Values]:
    """`halved` has the values at every other point, for some of them."""
    calls = [(p, p.points[1::2] if p in halved else p.points, p.terms) for p in panels]
    found, all_parts = [], in_pieces(values_at, calls)
    for panel in panels:
        u, patterns = (joined(list(some), 0) for some in zip(*all_parts.pop(0), strict=True))
        if panel in halved:
            places, (old_u, old_patterns) = np.arange(1, len(u) + 1), halved[panel]
            u, patterns = (
                np.insert(old_u, places, u, 0),
                np.insert(old_patterns, places, patterns, 0),
            )
        found.append((u, patterns))
    return found


def _tails(panels: list[Panel]) -> list[Values]:
    calls = [(p, p.points, min(p.terms, TRIED_TERMS), _last(p)) for p in panels]
    return [
        (np.sum([u for u, _ in parts], axis=0), np.sum([far for _, far in parts], axis=0))
        for parts in in_pieces(sums_over, calls)
    ]


def resolved(branch: Branch) -> tuple[list[Panel], dict[Panel, Values]]:
    """Doubles each panel's points, and then halves it, until its series have converged.

    Returns the panels in rising order, and the values that are held.
    """
    cuts, done, left = dict.fromkeys(first_panels(branch), MOST_CUTS), [], 1.0
    held: dict[Panel, Values] = {}
    halved: dict[Panel, Values] = {}
    share = FIRST_SHARE
    while cuts:
        kept, others = fitting(list(cuts), MOST_HELD - sum(panel.bytes for panel in held))
        seconds = sum(p.seconds(p.count, p.terms) for p in kept)
        all_seconds = seconds + sum(p.seconds(p.count, 0) for p in others)
        ends = 1 - left + left * share * np.array([0, seconds / all_seconds, 1])
        with progress.portion(*ends[:2]):
            held.update(zip(kept, _held_values(kept, halved), strict=True))
        with progress.portion(*ends[1:]):
            tails = [(mixed(_last(p), held[p][0]), mixed(_last(p), held[p][1])) for p in kept]
            tails += _tails(others)

        again, halved, left, share = {}, {}, left * (1 - share), 0.5
        for (panel, allowed), tail in zip(cuts.items(), tails, strict=True):
            doubled = replace(panel, count=2 * panel.count - 1)
            if _settled(panel, tail) or (doubled.count > MOST_POINTS and not allowed):
                done.append(panel)
            elif doubled.count > MOST_POINTS:
                held.pop(panel, None)
                edges = [panel.low, float(panel.at(np.zeros(()))), panel.high]
                again.update(dict.fromkeys(Panel.between(branch, edges), allowed - 1))
            else:
                again[doubled] = allowed
                if panel in held:
                    halved[doubled] = held.pop(panel)
        cuts = again
    return sorted(done, key=lambda panel: panel.low), held
