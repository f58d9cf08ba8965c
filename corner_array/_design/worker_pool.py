"""Shares a search's tasks among the workers, and reports its progress."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from .._running.meter import Advance
from .._running.workers import Pool

Value = TypeVar("Value")

Runner = Callable[[Sequence[Callable[[], Any]]], list[Any]]
"""Runs some tasks, and returns their results in order."""


def run_serially(tasks: Sequence[Callable[[], Value]]) -> list[Value]:
    return [task() for task in tasks]


def _call(task: Callable[[], Value]) -> Value:
    return task()


@dataclass(frozen=True)
class WorkerPool:
    """A task's result does not depend on which worker runs it, so nor does the winner."""

    pool: Pool
    advance: Advance

    def share(self, part: float) -> "WorkerPool":
        """The same workers, for work that is this part of the progress bar."""
        return WorkerPool(self.pool, lambda amount: self.advance(part * amount))

    def run(self, tasks: Sequence[Callable[[], Value]]) -> list[Value]:
        """The results, in the tasks' order. Together they advance the progress by 1."""
        done, results = [0.0] * len(tasks), {}

        def watch(number: int, share: float) -> None:
            self.advance(max(share - done[number], 0) / len(tasks))
            done[number] = max(share, done[number])

        for number, result in self.pool.finished(_call, enumerate(tasks), watch):
            results[number] = result
            watch(number, 1)
        return [results[number] for number in range(len(tasks))]

    def run_here(self, tasks: Sequence[Callable[[Runner], Value]]) -> list[Value]:
        """Runs the tasks one by one in this process. Each is handed the workers for its solves."""
        here = WorkerPool(Pool({}), self.advance)
        return here.run([partial(task, self.share(0).run) for task in tasks])
