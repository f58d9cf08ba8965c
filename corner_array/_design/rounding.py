"""Rounds an optimum's sizes to the fewest digits that keep its limits and nearly all its merit.

An optimum lies on its limits, so plain rounding would violate them half the time. Instead each size
is rounded down and up, and solved with the others exact. The sum of those changes predicts every
combination, and the roundest that should do are solved to be sure.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

import numpy as np

from .._input.goal.goal import Goal
from .._numerics.arrays import Array, RealArray
from .candidate import Candidate
from .local_search import Trials
from .objective import Objective
from .rating import Rating, rate
from .worker_pool import Runner

LOSS = {"lines": 0.001, "gain": 0.01, "size": 0.02}
"""dB that rounding may cost: of two-dimensional gain, of gain, and of area or depth (0.5%)."""

MOST_COMBINATIONS = 20_000
VERIFIED = 4


def round_sizes(objective: Objective, exact: Rating, run: Runner) -> Rating:
    goal = exact.goal
    loss = LOSS["size" if goal.minimize else "gain" if goal.has_dipoles else "lines"]
    objective = replace(objective, scan=objective.scan.including(exact.critical_conditions))
    for digits in (3, 4, 5):
        for candidate in _promising(objective, exact.candidate, digits, loss, run)[:1]:
            rating = exact if candidate == exact.candidate else rate(goal, candidate)
            if rating.meets_goal and rating.merit > exact.merit - loss:
                return replace(rating, unrounded=exact)
    return exact


def _roundings(goal: Goal, name: str, value: float, most: int) -> Iterator[tuple[float, int]]:
    """The neighbours with `most` significant digits and with one fewer, and their digits."""
    unit = Decimal("0.0254" if goal.inches and goal.units(name) == "m" else 1)
    size = Context(12).create_decimal(Decimal(repr(value)) / unit)
    for digits in (most, most - 1):
        for rounding in (ROUND_FLOOR, ROUND_CEILING):
            yield float(Context(digits, rounding).create_decimal(size) * unit), digits


def _promising(
    objective: Objective, exact: Candidate, digits: int, loss: float, run: Runner
) -> list[Candidate]:
    """Rounded candidates that keep the limits under the search's conditions, the roundest first."""
    region, goal = objective.region, objective.region.goal

    def changed(**sizes: float) -> Candidate:
        return Candidate.of(goal, exact.sizes | sizes)

    options: dict[str, dict[float, int]] = {}
    for name, (low, high) in goal.spans.items():
        if low < high:
            near = dict(_roundings(goal, name, exact.sizes[name], digits))
            inside = {x: count for x, count in near.items() if region.holds(changed(**{name: x}))}
            options[name] = inside or {exact.sizes[name]: digits}
    if not options:
        return [exact]
    singles = [changed(**{name: value}) for name, values in options.items() for value in values]
    tried = objective.trials([one.grid for one in (exact, *singles)], run)

    counts = [len(values) for values in options.values()]
    total = math.prod(counts)
    chosen = np.random.default_rng(0).choice(total, min(total, MOST_COMBINATIONS), replace=False)
    rows = np.stack(np.unravel_index(chosen, counts), axis=1) + np.cumsum([0, *counts[:-1]])

    def worst(badness: RealArray) -> RealArray:
        """Of each combination, from the directions that can be the worst."""
        changes = badness[1:] - badness[0]
        spread = len(counts) * np.nan_to_num(np.abs(changes)).max(axis=0)
        kept = badness[0] + spread >= (badness[0] - spread).max()
        summed = sum((changes[:, kept][row] for row in rows.T), badness[0, kept])
        return np.asarray(summed.max(axis=1, keepdims=True))

    def acceptable(trials: Trials) -> Array:
        enough = trials.merits(0) > tried.merits(0)[0] - loss
        return np.asarray(enough & (trials.violation <= tried.violation[0]))

    predicted = Trials(-worst(-tried.scores), [worst(excess) for excess in tried.excesses])
    values, costs = np.array([pair for some in options.values() for pair in some.items()]).T
    order = np.lexsort((-predicted.merits(0), costs[rows].sum(axis=1)))
    order = order[acceptable(predicted)[order]]
    # The roundest move furthest and are predicted worst, so the list ends with the safest.
    picks = (
        order[np.unique(np.geomspace(1, len(order), VERIFIED).astype(int)) - 1]
        if len(order)
        else ()
    )
    found = [changed(**dict(zip(options, values[rows[n]].tolist(), strict=True))) for n in picks]
    if not (found := list(filter(region.holds, found))):
        return []
    verified = acceptable(objective.trials([one.grid for one in found], run))
    return [one for one, good in zip(found, verified, strict=True) if good]
