"""One run, from a checked sweep to a finished file, resuming what an earlier command left."""

import errno
import signal
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from .._errors import RunError
from .._interrupts import STOP_SIGNALS
from .._runfile.destination import Destination
from .._runfile.partial_file import Draft
from . import workers
from .blindness import blind_lines
from .chunks import Plan, Results, allocate, solve_part
from .cores import usable_cores
from .dispatch import Dispatcher, finished_here
from .estimate import estimate
from .identity import work_identity
from .ledger import Ledger
from .meter import progress_bar
from .summary import Tally


@dataclass(frozen=True)
class Outcome:
    path: Path
    tally: Tally
    resumed: str
    """What earlier commands had finished, if anything."""
    blindness: list[str]


def execute(
    plan: Plan,
    destination: Destination,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    on_stop: Callable[[Callable[[], str]], object] = lambda _: None,
) -> Outcome:
    """`on_stop` is given a function that says, at any moment, how much a stop would keep."""
    sweep, started, times = plan.sweep, datetime.now(UTC), estimate(plan)
    ledger, identity = Ledger(sweep.cases, times), work_identity(plan)
    with ExitStack() as stack:
        cluster = None
        if scheduler is not None:
            from .cluster import connect

            cluster = stack.enter_context(connect(scheduler))
        draft = stack.enter_context(_claimed(destination, plan, ledger))
        draft.open(identity, sweep, started)
        shelf = ledger.shelf = stack.enter_context(draft.shelf(identity))
        done = _recover(draft, plan, ledger)
        resumed = ledger.resumed_note()
        on_stop(ledger.kept_line)

        tasks = ((chunk, plan.part(chunk)) for chunk in range(len(plan)) if not done[chunk])
        count = 1 if cluster or all(done) else times.workers(jobs or usable_cores())
        with (
            workers.pool(count) as pool,
            progress_bar(
                sweep.cases, ledger.kept, "case", progress, lambda: ledger.tally.cases
            ) as ledger.advance,
        ):
            if cluster or pool.size:
                dispatcher = Dispatcher(cluster or pool, shelf, ledger.watch, times.divided)
                finished = dispatcher.finished(solve_part, tasks)
            else:
                keeping = shelf if times.divided(1) or ledger.shelved else None
                finished = finished_here(solve_part, tasks, keeping, ledger.watch)
            for chunk, results in stack.enter_context(closing(_with_advice(finished, ledger))):
                draft.store(chunk, plan.box(chunk), results)
                ledger.finish(chunk, plan.part(chunk), results)
        draft.complete()
        blindness = list(blind_lines(sweep, draft.read)) if progress else []

        previous = signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
        stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, previous)
        shelf.close()
        path = destination.publish(draft, started)
        on_stop(lambda: f"The run was finished: {path}")
        return Outcome(path, ledger.tally, resumed, blindness)


_ADVICE = {
    errno.ENOSPC: " Check the disk's free space.",
    errno.EDQUOT: " Check your quota on this disk.",
    errno.EFBIG: " Check ulimit -f, and the largest file that this disk takes.",
    errno.EMFILE: " Raise the limit on open files with ulimit -n.",
}

Finished = Generator[tuple[int, Results], None, None]


def _with_advice(finished: Finished, ledger: Ledger) -> Finished:
    try:
        yield from finished
    except RunError as error:
        raise RunError(f"{error}. {ledger.kept_line()}") from None


@contextmanager
def _claimed(destination: Destination, plan: Plan, ledger: Ledger) -> Iterator[Draft]:
    """The claimed draft, with the system's errors put in the user's terms."""
    try:
        with closing(destination.claim(plan.sweep)) as draft:
            yield draft
    except OSError as error:
        place = destination.output or destination.folder
        cause = f"{error.strerror}.{_ADVICE.get(error.errno or 0, '')}"
        raise RunError(f"{place}: cannot be written: {cause} {ledger.kept_line()}") from None
    except MemoryError:
        raise RunError(f"out of memory; try fewer workers with -j. {ledger.kept_line()}") from None


def _recover(draft: Draft, plan: Plan, ledger: Ledger) -> bytearray:
    done = bytearray(len(plan))
    for chunk, checksum in draft.recorded():
        if chunk < len(done) and not done[chunk]:
            part = plan.part(chunk)
            results = allocate(part)
            if draft.recover(chunk, plan.box(chunk), checksum, results):
                done[chunk] = 1
                ledger.finish(chunk, part, results)
    ledger.count_shelf()
    return done
