"""Cases whose sizes make no screen, such as a floor wider than its groove."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..._numerics.arrays import Array
from ..cost import NOTHING, Cost
from .problem import LimitCheck, Problem, ResultBlock


@dataclass(frozen=True)
class Impossible(Problem):
    """It takes the place of the problem that cannot be set up. Its `groove` means nothing."""

    check: LimitCheck

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(self.d.shape)

    def limit_checks(self) -> list[LimitCheck]:
        return [self.check]

    def responses(self, possible: Array) -> Iterator[ResultBlock]:
        return iter(())

    def cost(self, entry: int) -> Cost:
        return NOTHING
