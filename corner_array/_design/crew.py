"""Sharing a search's tasks among the workers, and telling how far it is."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from .._running.meter import Advance
from .._running.workers import Pool

Value = TypeVar("Value")

Doer = Callable[[Sequence[Callable[[], Any]]], list[Any]]
"""Gives the answers of some tasks, in their order."""


def in_turn(tasks: Sequence[Callable[[], Value]]) -> list[Value]:
    return [task() for task in tasks]


def _call(task: Callable[[], Value]) -> Value:
    return task()


@dataclass(frozen=True)
class Crew:
    """A task's answer does not depend on who works it out, so nor does the winner."""

    pool: Pool
    advance: Advance

    def share(self, part: float) -> "Crew":
        """For work that is this part of the whole."""
        return Crew(self.pool, lambda amount: self.advance(part * amount))

    def lead(self, tasks: Sequence[Callable[[Doer], Value]]) -> list[Value]:
        """As `do`, for tasks that hand out work of their own. They run here, one at a time."""
        return Crew(Pool({}), self.advance).do([partial(task, self.share(0).do) for task in tasks])

    def do(self, tasks: Sequence[Callable[[], Value]]) -> list[Value]:
        """The answers, in the tasks' order. Together they advance the work by 1."""
        done, responses = [0.0] * len(tasks), {}

        def watch(number: int, share: float) -> None:
            self.advance(max(share - done[number], 0) / len(tasks))
            done[number] = max(share, done[number])

        for number, response in self.pool.finished(_call, enumerate(tasks), watch):
            responses[number] = response
            watch(number, 1)
        return [responses[number] for number in range(len(tasks))]
