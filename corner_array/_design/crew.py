"""Sharing a search's tasks among the workers, and telling how far it is."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from .._batch.meter import Advance
from .._batch.workers import Pool

Value = TypeVar("Value")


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

    def do(self, tasks: Sequence[Callable[[], Value]]) -> list[Value]:
        """The answers, in the tasks' order. Together they advance the work by 1."""
        done, answers = [0.0] * len(tasks), {}

        def watch(number: int, share: float) -> None:
            self.advance(max(share - done[number], 0) / len(tasks))
            done[number] = max(share, done[number])

        for number, answer in self.pool.finished(_call, enumerate(tasks), watch):
            answers[number] = answer
            watch(number, 1)
        return [answers[number] for number in range(len(tasks))]
