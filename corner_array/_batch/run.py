"""One run, from a checked sweep to a finished file, resuming what an earlier command left."""

import errno
import signal
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from .._errors import RunError
from .._runfile.destination import Destination
from .._runfile.draft import Draft
from .._runfile.layout import lay_out
from . import workers
from .chunks import Plan, Results, allocate, solve_part
from .cores import usable_cores
from .identity import work_identity
from .meter import Advance, progress_bar
from .summary import Tally

SMALL_RUN_SECONDS = 0.25
"""A run shorter than this stays in one process."""


@dataclass(frozen=True)
class Outcome:
    path: Path
    tally: Tally
    resumed: int
    """Cases that an earlier command had finished."""


class _Shares:
    """Moves the bar by the cases' worth of each chunk in hand. It never moves back."""

    def __init__(self, plan: Plan, advance: Advance) -> None:
        self._plan, self._advance = plan, advance
        self._counted: dict[int, float] = {}

    def __call__(self, chunk: int, share: float) -> None:
        before = self._counted.get(chunk, 0.0)
        self._counted[chunk] = max(before, share * self._plan.part(chunk).cases)
        self._advance(self._counted[chunk] - before)

    def finish(self, chunk: int, cases: int) -> None:
        self._advance(cases - self._counted.pop(chunk, 0.0))


def worker_count(plan: Plan, jobs: int | None) -> int:
    if plan.seconds < SMALL_RUN_SECONDS:
        return 1
    return min(jobs or usable_cores(), len(plan))


def execute(
    plan: Plan,
    destination: Destination,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> Outcome:
    sweep, started = plan.sweep, datetime.now(UTC)
    with ExitStack() as stack:
        cluster = None
        if scheduler is not None:
            from .cluster import connect

            cluster = stack.enter_context(connect(scheduler))
        draft = stack.enter_context(_claimed(destination, plan))
        draft.open(work_identity(plan), sweep, lay_out(sweep, started))
        tally, done = _recover(draft, plan)
        resumed = tally.cases

        tasks = ((chunk, plan.part(chunk)) for chunk in range(len(plan)) if not done[chunk])
        count = 1 if cluster else min(worker_count(plan, jobs), done.count(0))
        with (
            workers.pool(count) as pool,
            progress_bar(sweep.cases, resumed, "case", progress) as advance,
        ):
            watch = _Shares(plan, advance)
            if cluster:
                finished = cluster.finished(tasks, watch)
            else:
                finished = pool.finished(solve_part, tasks, watch)
            for chunk, results in stack.enter_context(closing(_with_advice(finished))):
                draft.store(chunk, plan.box(chunk), results)
                tally.add(chunk, plan.part(chunk), results)
                watch.finish(chunk, results["status"].size)
        draft.complete()

        previous = signal.pthread_sigmask(signal.SIG_BLOCK, workers.STOP_SIGNALS)
        stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, previous)
        return Outcome(destination.publish(draft, started), tally, resumed)


_RESUME = "Finished work is kept: run the same command again to resume."

_ADVICE = {
    errno.ENOSPC: " Check the disk's free space.",
    errno.EDQUOT: " Check your quota on this disk.",
    errno.EFBIG: " Check ulimit -f, and the largest file that this disk takes.",
    errno.EMFILE: " Raise the limit on open files with ulimit -n.",
}

Finished = Generator[tuple[int, Results], None, None]


def _with_advice(finished: Finished) -> Finished:
    try:
        yield from finished
    except RunError as error:
        raise RunError(f"{error}. {_RESUME}") from None


@contextmanager
def _claimed(destination: Destination, plan: Plan) -> Iterator[Draft]:
    """The claimed draft, with the system's errors put in the user's terms."""
    try:
        with closing(destination.claim(plan.sweep)) as draft:
            yield draft
    except OSError as error:
        place = destination.output or destination.folder
        advice = _ADVICE.get(error.errno or 0, "")
        raise RunError(f"{place}: cannot be written: {error.strerror}.{advice} {_RESUME}") from None
    except MemoryError:
        raise RunError(f"out of memory; try fewer workers with -j. {_RESUME}") from None


def _recover(draft: Draft, plan: Plan) -> tuple[Tally, bytearray]:
    tally, done = Tally(), bytearray(len(plan))
    for chunk, checksum in draft.recorded():
        if chunk < len(done) and not done[chunk]:
            part = plan.part(chunk)
            results = allocate(part)
            if draft.recover(chunk, plan.box(chunk), checksum, results):
                done[chunk] = 1
                tally.add(chunk, part, results)
    return tally, done
