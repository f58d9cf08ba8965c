"""The few points round a centre from which a climb fits its quadratics."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from .._numerics.arrays import Array, RealArray

Shares = Sequence[RealArray]
"""A grid: some values along each axis of the unit cube. It is one batch for the solver."""


@dataclass(frozen=True)
class Stencil:
    dear: Array
    """The axes along which points share no work. A grid has one value of each."""
    lean: bool = False
    """Whether every point is dear in itself. Then none lies off the axes, so n axes take 2n + 1
    points, and the mixed terms come from the earlier steps."""

    def grids(self, point: RealArray, reach: RealArray, resting: Array) -> list[Shares]:
        """The point itself comes first. One step is enough off a resting edge."""
        nodes = []
        for x, size, rests in zip(point, reach, resting, strict=True):
            inward = size if x < 0.5 else -size
            outward = np.clip(x - inward, 0, 1)
            second = outward if abs(outward - x) > size / 3 else x + inward / 2
            nodes.append(np.array([x, x + inward, second][: 1 if not size else 2 if rests else 3]))
        grids = self._star(nodes) if self.lean else self._full(nodes)
        return [grid for grid in grids if all(map(len, grid))]

    def _star(self, nodes: list[RealArray]) -> list[Shares]:
        """The arms that share the centre's work come next to it."""
        centre = [values[:1] for values in nodes]
        grids: list[Shares] = [centre]
        for axis in np.argsort(self.dear, kind="stable"):
            arms = list(nodes[axis][1:, None]) if self.dear[axis] else [nodes[axis][1:]]
            grids += ([*centre[:axis], arm, *centre[axis + 1 :]] for arm in arms)
        return grids

    def _full(self, nodes: list[RealArray]) -> list[Shares]:
        """At n steps along dear axes, 3 - n values of each other axis fix a quadratic."""
        return [
            [
                values[steps.count(axis) :][:1] if self.dear[axis] else values[: 3 - order]
                for axis, values in enumerate(nodes)
            ]
            for order in range(3)
            for steps in combinations_with_replacement(np.flatnonzero(self.dear).tolist(), order)
        ]
