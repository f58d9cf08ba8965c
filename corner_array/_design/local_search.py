"""A trust-region search in the unit cube, which maximises the least of many scores under limits.

The least of several smooth functions has ridges, on which simple methods stall. So each score and
each limit's excess gets its own quadratic, fitted to a small stencil round the current point, and
SLSQP finds the best point of those quadratics within the stencil's reach.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement, product

import numpy as np

from .._numerics import progress
from .._numerics.arrays import Array, RealArray

MOST_STEPS = 24
USUAL_STEPS = 8

SETBACK = 1.0
"""dB. A step that ends this far below the best point is taken back."""

LATE_GAIN = 0.2
"""dB that a search may still find, beyond the usual number of steps at its present pace."""

SAME_BASIN = 0.1
"""Of each axis: points this close lead to one optimum. A survey seldom has finer steps."""

NEARLY_MET = 0.01
"""A first search that violates the limits by less is expected to meet them once it is refined."""

BLIND = 200.0
"""dB: the penalty for a blind angle, which is more than any gain."""

NOISE = 0.02
"""The solver's error, against the curved part of a quadratic at the end of its reach."""

REACHES = (5e-4, 0.25)
"""The least keeps the solver's error out of the slopes. Beyond the greatest, no quadratic fits."""

CubeGrid = Sequence[RealArray]
"""Some values along each axis of the unit cube. Their combinations are one batch for the solver."""


@dataclass(frozen=True)
class Trials:
    """The objective at some points, which run along the first axis."""

    scores: RealArray
    """(points, directions), in dB. The least of each row is to be maximised."""
    excesses: list[RealArray]
    """For each limit, (points, directions). The limit is met where this is at most zero."""
    blind: Array | bool = False
    """(points,): whether the gain vanishes somewhere between the directions."""

    @property
    def violation(self) -> RealArray:
        """By how much each point violates the limits, in sum."""
        shares = [np.log1p(np.maximum(values.max(axis=1), 0)) for values in self.excesses]
        return np.asarray(sum(shares, np.zeros(len(self.scores))))

    def merits(self, penalty: float) -> RealArray:
        """The worst score, less `penalty` dB for violating a limit by about its own size."""
        merits = self.scores.min(axis=1) - penalty * self.violation - BLIND * self.blind
        return np.where(np.isnan(merits), -np.inf, merits)


@dataclass(frozen=True)
class Optimum:
    point: RealArray
    merit: float
    violation: float


@dataclass(frozen=True)
class Stencil:
    """The points round a centre from which the quadratics are fitted."""

    expensive: Array
    """The axes along which points share no work. A grid has one value of each."""
    sparse: bool = False
    """Whether to keep to the 2n + 1 points on the axes. Earlier steps then give the mixed terms."""

    def grids(self, point: RealArray, reach: RealArray, resting: Array) -> list[CubeGrid]:
        """The centre comes first. An axis that rests on an edge of the cube needs one point."""
        nodes = []
        for x, size, rests in zip(point, reach, resting, strict=True):
            inward = size if x < 0.5 else -size
            outward = np.clip(x - inward, 0, 1)
            second = outward if abs(outward - x) > size / 3 else x + inward / 2
            nodes.append(np.array([x, x + inward, second][: 1 if not size else 2 if rests else 3]))
        grids = self._star(nodes) if self.sparse else self._full(nodes)
        return [grid for grid in grids if all(map(len, grid))]

    def _star(self, nodes: list[RealArray]) -> list[CubeGrid]:
        """The arms that reuse the centre's solve come next to it."""
        centre = [values[:1] for values in nodes]
        grids: list[CubeGrid] = [centre]
        for axis in np.argsort(self.expensive, kind="stable"):
            arms = list(nodes[axis][1:, None]) if self.expensive[axis] else [nodes[axis][1:]]
            grids += ([*centre[:axis], arm, *centre[axis + 1 :]] for arm in arms)
        return grids

    def _full(self, nodes: list[RealArray]) -> list[CubeGrid]:
        """At n steps along expensive axes, 3 - n values of each other axis fix a quadratic."""
        costly = np.flatnonzero(self.expensive).tolist()
        return [
            [
                values[steps.count(axis) :][:1] if axis in costly else values[: 3 - order]
                for axis, values in enumerate(nodes)
            ]
            for order in range(3)
            for steps in combinations_with_replacement(costly, order)
        ]


def maximise(
    trials: Callable[[list[CubeGrid]], Trials],
    start: RealArray,
    reach: RealArray,
    stencil: Stencil,
    penalty: float,
    enough: float,
    known: Sequence[Optimum] = (),
) -> Optimum:
    """Stops when a step promises less than `enough` dB. An axis with no `reach` stays fixed.

    It also stops when it nears a better optimum that is already `known`, or cannot catch one up.
    """
    free, point, reach = reach > 0, start, reach.copy()
    best, last, resting = Optimum(start, -np.inf, np.inf), np.zeros(len(start)), ~free
    before, promise = -np.inf, np.inf
    steps: list[tuple[RealArray, Trials]] = []
    for number in range(MOST_STEPS):
        grids = stencil.grids(point, reach, resting)
        with progress.portion(*(1 - 0.5 ** (np.array([number, number + 1]) * 3 / USUAL_STEPS))):
            tried = trials(grids)
        points = np.array([p for grid in grids for p in product(*grid)])
        steps = [(points, tried), *steps * stencil.sparse]
        merit = float(tried.merits(penalty)[0])
        if merit > best.merit:
            best = Optimum(point, merit, float(tried.violation[0]))
        elif best.merit == -np.inf:
            break
        elif merit < best.merit - SETBACK:
            point, reach, before = best.point, reach / 3, -np.inf
            continue
        if not free.any():
            break

        model = _fitted(steps, reach, resting)
        trust = 0.5 if merit < before - enough else 1  # the last quadratics misled
        borne_out = promise < enough or abs(merit - before - promise) < 10 * enough
        box = np.clip((np.array([[0], [1]]) - point)[:, free] / reach[free], -trust, trust)
        step = np.zeros(len(point))
        step[free], promise = model.best_step(box, penalty)

        moved = np.clip(point + step * reach, 0, 1)
        moved = np.where(np.minimum(moved, 1 - moved) < 1e-9, moved.round(), moved)
        on_edge = (moved == 0) | (moved == 1)
        held_back = (np.abs(step) > 0.9 * trust) & ~on_edge
        if borne_out and promise < enough * (0.1 if held_back.any() else 1):
            break
        hope = best.merit + USUAL_STEPS * max(promise, 0) + LATE_GAIN if number >= 2 else np.inf
        if any(
            other.merit > (best.merit if np.abs(other.point - point).max() < SAME_BASIN else hope)
            for other in known
            if other.violation < max(NEARLY_MET, best.violation)
        ):
            break
        growth = _growth(step / trust, last, held_back)
        reach = np.where(free, np.clip(reach * growth * trust, *REACHES), 0)
        resting = ~free | (on_edge & (moved == point))
        point, last, before = moved, step, merit
    return best


def _growth(step: RealArray, last: RealArray, held_back: Array) -> RealArray:
    """The factor on each reach: a few steps long while travelling, and shrinking at the optimum."""
    if not held_back.any():
        return np.clip(np.abs(step), 0.3, 0.6)
    return np.where(held_back & (step * last < 0), 0.5, np.clip(3 * np.abs(step), 0.6, 2))


def _fitted(
    steps: list[tuple[RealArray, Trials]], reach: RealArray, resting: Array
) -> "Quadratics":
    """About the first point of the first step. The other steps' points count by their nearness."""
    free, points = reach > 0, np.concatenate([points for points, _ in steps])
    apart = (points - points[0])[:, free]
    offsets, own = apart / reach[free], len(steps[0][0])
    # A quadratic misses by about its curved part, times the distance over half the cube.
    weights = 1 / (NOISE + 2 * np.linalg.norm(apart, axis=1) * (offsets**2).sum(axis=1))
    # The step's own points decide, and those off the axes only the mixed terms.
    weights[:own] = 1e6 * 0.03 ** np.count_nonzero(offsets[:own], axis=1)
    parts = zip(*([-tried.scores, *tried.excesses] for _, tried in steps), strict=True)
    return Quadratics(offsets, weights, ~resting[free], [np.concatenate(part) for part in parts])


class Quadratics:
    """Through the values at the origin, and close to those at the other `offsets`."""

    def __init__(
        self, offsets: RealArray, weights: RealArray, curved: Array, badness: Sequence[RealArray]
    ) -> None:
        """`badness` has the scores' negatives, then each limit's excesses: (points, any).

        Mixed terms that the points leave open are drawn to zero with the weight 1.
        """
        pairs = combinations_with_replacement(range(offsets.shape[1]), 2)
        self._pairs = np.array([(i, j) for i, j in pairs if i != j or curved[i]], int).reshape(
            -1, 2
        )
        values = np.hstack(badness)
        sizes = [part.shape[1] for part in badness]
        owners = np.repeat(np.arange(len(sizes)), sizes)
        solved = np.isfinite(values).all(axis=1)
        terms, changes = self._terms(offsets[solved]), values[solved] - values[0]
        mixed = np.eye(terms.shape[1])[len(curved) :][self._pairs[:, 0] != self._pairs[:, 1]]
        factors = np.linalg.lstsq(
            np.vstack([weights[solved, None] * terms, mixed]),
            np.pad(weights[solved, None] * changes, ((0, len(mixed)), (0, 0))),
        )[0]

        # Most directions cannot be the worst anywhere in reach.
        spread = np.abs(factors).sum(axis=0)
        floors = np.array([(values[0] - spread)[owners == n].max() for n in range(len(sizes))])
        floors[1:] = np.maximum(floors[1:], 0)
        kept = values[0] + spread >= floors[owners]
        self._origin, self._factors = values[0, kept], factors[:, kept]
        self._owners = np.eye(len(sizes))[owners[kept]]

    def _terms(self, x: RealArray) -> RealArray:
        return np.concatenate([x, x[..., self._pairs[:, 0]] * x[..., self._pairs[:, 1]]], axis=-1)

    def _values(self, x: RealArray) -> RealArray:
        return np.asarray(self._origin + self._terms(x) @ self._factors)

    def _slopes(self, x: RealArray) -> RealArray:
        unit, (i, j) = np.eye(len(x)), self._pairs.T
        return np.asarray(
            (np.hstack([unit, unit[:, i] * x[j] + unit[:, j] * x[i]]) @ self._factors).T
        )

    def _worsts(self, x: RealArray) -> RealArray:
        """The least score's negative, then by how much each limit is violated."""
        worsts = np.where(self._owners > 0, self._values(x)[:, None], -np.inf).max(axis=0)
        return np.append(worsts[0], np.maximum(worsts[1:], 0))

    def best_step(self, box: RealArray, penalty: float) -> tuple[RealArray, float]:
        """With the merit that it should add. The unknowns are the step and the worst values."""
        from scipy import optimize  # slow to import, and an impossible goal needs none

        count, before = box.shape[1], self._worsts(np.zeros(box.shape[1]))
        prices = np.append(1, penalty / (1 + before[1:]))
        # In these units, a step across the box changes each bound by about 1.
        units = np.maximum((np.abs(self._factors).sum(axis=0) * self._owners.T).max(axis=1), 1e-9)
        rows, cost = self._owners @ units, np.append(np.zeros(count), prices * units / units[0])
        cost /= max(1, cost.max() / 100)
        jacobian = self._owners * units / rows[:, None]

        def slack(v: RealArray) -> RealArray:
            bounds = self._owners @ (before + units * v[count:])
            return np.asarray((bounds - self._values(v[:count])) / rows)

        found = optimize.minimize(
            lambda v: (cost @ v, cost),
            np.zeros(len(cost)),
            jac=True,
            method="SLSQP",
            bounds=[*box.T, (None, None), *((low, None) for low in -before[1:] / units[1:])],
            constraints={
                "type": "ineq",
                "fun": slack,
                "jac": lambda v: np.hstack([-self._slopes(v[:count]) / rows[:, None], jacobian]),
            },
            options={"ftol": 1e-9, "maxiter": 100},
        )
        step = np.clip(np.nan_to_num(found.x[:count]), *box)
        return step, float(prices @ (before - self._worsts(step)))
