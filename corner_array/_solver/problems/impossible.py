"""Cases whose sizes make no screen, such as a floor wider than its groove."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..._numerics.arrays import Array
from .cost import NOTHING, Cost
from .problem import Answer, Obstacle, Problem


@dataclass(frozen=True)
class Impossible(Problem):
    """It stands in for the problem that cannot be set up. Its `groove` means nothing."""

    obstacle: Obstacle

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(self.d.shape)

    def obstacles(self) -> list[Obstacle]:
        return [self.obstacle]

    def answers(self, possible: Array) -> Iterator[Answer]:
        return iter(())

    def cost(self, member: int) -> Cost:
        return NOTHING
