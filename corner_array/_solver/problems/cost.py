"""The cost model's earlier spelling, until every problem uses `_solver.cost`."""

import math
from dataclasses import dataclass

from ..._model.constants import BETA
from ..._model.groove import Groove
from .. import cost
from ..accuracy import finer
from ..basis.layout import first_order, wave_degree

KERNEL_SECONDS, PRODUCTS_A_SECOND = 9e-8, 4e9
BATCH_AXES, NOTHING, Shared = cost.BATCH, cost.NOTHING, cost.Interpolated


class Term(cost.Stage):
    def __init__(self, amount, axes=(), shared=(), in_pieces=False):
        super().__init__(amount, (*axes, *shared), 0.0, in_pieces)

    @property
    def amount(self):
        return self.seconds

    def times(self, factor):
        return Term(self.seconds * factor, self.per, (), self.in_pieces)


def Cost(seconds, memory=(), kept=False):
    held = (cost.Stage(0.0, term.per, term.seconds) for term in memory)
    return cost.Cost((*seconds, *held), kept=kept)


@dataclass(frozen=True)
class Meshes:
    """The two meshes that a groove, in wavelengths, is usually solved on."""

    sizes: tuple[int, int]
    """Unknowns a groove."""
    nodes: tuple[int, int]

    @classmethod
    def of(cls, groove: Groove, tolerance: float, Q: int | None = None) -> "Meshes":
        rate, faces = BETA / 2 / wave_degree(groove, BETA), groove.straightened.faces
        waves = sum(math.hypot(rate * abs(end - start), 1) + 1 for start, end in faces)
        panels = round(0.2 + waves + math.log(2 * groove.extent / groove.d))
        order = first_order(groove, BETA, 1e-4 if Q else tolerance)
        sizes = 2 * panels * order, 2 * Q if Q else 2 * panels * finer(order)
        return cls(sizes, (sizes[0] * 2, sizes[1] * (9 if Q else 2)))

    def fill_seconds(self, copies: float) -> float:
        """For the field on one groove of itself and its neighbours, so many grooves in all."""
        pairs = sum(size * count for size, count in zip(self.sizes, self.nodes, strict=True))
        return (copies * pairs / 2 + 100 * sum(self.sizes)) * KERNEL_SECONDS
