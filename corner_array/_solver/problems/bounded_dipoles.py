"""Dipoles before a bounded screen, solved to a tolerance."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..bounded.metal import Metal
from ..numerics.arrays import Array, RealArray
from .cost import NOTHING, Cost
from .problem import Answer
from .strip_dipoles import StripDipoles


@dataclass(frozen=True)
class BoundedDipoles(StripDipoles):
    """Listed rods have no groove. Their period is the sweep's unit of length, and `groove` flat."""

    metal: Metal
    """In periods."""
    slant: RealArray | None
    """In degrees, if the sweep has that axis."""

    @property
    def shape(self) -> tuple[int, ...]:
        return (*super().shape, *(() if self.slant is None else self.slant.shape))

    def answers(self, possible: Array) -> Iterator[Answer]:
        raise NotImplementedError

    def cost(self, member: int) -> Cost:
        return NOTHING
