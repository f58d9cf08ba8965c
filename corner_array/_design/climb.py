"""A local search in the unit cube, for the highest of the least of many gains, under limits.

The least of smooth functions has ridges, on which simple methods stall. So each gain and each
excess gets its own quadratic, fitted to a small grid round the current point, and SLSQP finds the
best point of those within the grid's reach. A grid is one batch for the solver.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement, product

import numpy as np

from .._solver import progress
from .._solver.numerics.arrays import Array, RealArray

Shares = Sequence[RealArray]
"""A grid: some values along each axis of the cube. The first axis is dear, and has one."""

MOST_STEPS = 24
USUAL_STEPS = 8

FALL = 1.0
"""dB. A step that ends so far below the best point is taken back."""

REACHES = (5e-4, 0.25)
"""The least keeps the solver's error out of the slopes. Beyond the most, no quadratic fits."""


@dataclass(frozen=True)
class Trials:
    """Of some points, along the first axis."""

    gains: RealArray
    """(points, directions), in dB."""
    excesses: list[RealArray]
    """For each limit, (points, directions). Up to zero it is met."""

    @property
    def passed(self) -> RealArray:
        """In all, by how much each point passes the limits."""
        shares = [np.log1p(np.maximum(values.max(axis=1), 0)) for values in self.excesses]
        return np.asarray(sum(shares, np.zeros(len(self.gains))))

    def merits(self, penalty: float) -> RealArray:
        """The worst gain, less `penalty` dB for passing a limit by about its own size."""
        merits = self.gains.min(axis=1) - penalty * self.passed
        return np.where(np.isnan(merits), -np.inf, merits)


@dataclass(frozen=True)
class Summit:
    point: RealArray
    merit: float
    passed: float


def climb(
    trials: Callable[[list[Shares]], Trials],
    start: RealArray,
    reach: RealArray,
    penalty: float,
    enough: float,
) -> Summit:
    """Stops when a step promises less than `enough` dB. An axis with no `reach` stays fixed."""
    free, point, reach = reach > 0, start, reach.copy()
    best, last, resting = Summit(start, -np.inf, np.inf), np.zeros(len(start)), ~free
    before, promise = -np.inf, np.inf
    for number in range(MOST_STEPS):
        grids = _stencil(point, reach, resting)
        with progress.portion(*(1 - 0.5 ** (np.array([number, number + 1]) * 3 / USUAL_STEPS))):
            tried = trials(grids)
        merit = float(tried.merits(penalty)[0])
        if merit > best.merit:
            best = Summit(point, merit, float(tried.passed[0]))
        elif best.merit == -np.inf:
            break
        elif merit < best.merit - FALL:
            point, reach, before = best.point, reach / 3, -np.inf
            continue
        if not free.any():
            break

        points = np.array([p for grid in grids for p in product(*grid)])
        model = _Quadratics((points - point)[:, free] / reach[free], ~resting[free], tried)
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
        growth = _growth(step / trust, last, held_back)
        reach = np.where(free, np.clip(reach * growth * trust, *REACHES), 0)
        resting = ~free | (on_edge & (moved == point))
        point, last, before = moved, step, merit
    return best


def _growth(step: RealArray, last: RealArray, held_back: Array) -> RealArray:
    """Of each reach. On the way, it is to be some steps long. At the top it closes in."""
    if not held_back.any():
        return np.clip(np.abs(step), 0.3, 0.6)
    return np.where(held_back & (step * last < 0), 0.5, np.clip(3 * np.abs(step), 0.6, 2))


def _stencil(point: RealArray, reach: RealArray, resting: Array) -> list[Shares]:
    """Grids that fix a quadratic, the point itself first. One step is enough off a resting edge."""
    nodes = []
    for x, size, rests in zip(point, reach, resting, strict=True):
        inward = size if x < 0.5 else -size
        outward = np.clip(x - inward, 0, 1)
        second = outward if abs(outward - x) > size / 3 else x + inward / 2
        nodes.append(np.array([x, x + inward, second][: 1 if not size else 2 if rests else 3]))
    dear, *cheap = nodes
    return [[dear[[n]], *(values[: 3 - n] for values in cheap)] for n in range(len(dear))]


class _Quadratics:
    """Through the values at the origin, and close to those at the other `offsets`."""

    def __init__(self, offsets: RealArray, curved: Array, tried: Trials) -> None:
        pairs = combinations_with_replacement(range(offsets.shape[1]), 2)
        self._pairs = np.array([(i, j) for i, j in pairs if i != j or curved[i]], int).reshape(
            -1, 2
        )
        values = np.hstack([-tried.gains, *tried.excesses])
        sizes = [part.shape[1] for part in (tried.gains, *tried.excesses)]
        owners = np.repeat(np.arange(len(sizes)), sizes)
        solved = np.isfinite(values).all(axis=1)
        # Points off the axes serve only for the mixed terms.
        weights = 0.03 ** np.count_nonzero(offsets[solved], axis=1)[:, None]
        terms, changes = self._terms(offsets[solved]), values[solved] - values[0]
        factors = np.linalg.lstsq(weights * terms, weights * changes)[0]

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
        """The least gain's negative, then by how much each limit is passed."""
        worsts = np.where(self._owners > 0, self._values(x)[:, None], -np.inf).max(axis=0)
        return np.append(worsts[0], np.maximum(worsts[1:], 0))

    def best_step(self, box: RealArray, penalty: float) -> tuple[RealArray, float]:
        """With the merit that it should add. The unknowns are the step and bounds on the worsts."""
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
