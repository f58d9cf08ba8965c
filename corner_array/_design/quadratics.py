"""Quadratics fitted to many gains and excesses round a point, and the best step that they offer."""

from collections.abc import Sequence
from itertools import combinations_with_replacement

import numpy as np

from .._numerics.arrays import Array, RealArray


class Quadratics:
    """Through the values at the origin, and close to those at the other `offsets`."""

    def __init__(
        self, offsets: RealArray, weights: RealArray, curved: Array, badness: Sequence[RealArray]
    ) -> None:
        """`badness` has the gains' negatives, then each limit's excesses: (points, any).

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
