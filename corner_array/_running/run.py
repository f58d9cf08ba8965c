"""One run, from a checked sweep to a finished file, resuming what an earlier command left."""

import errno
import signal
import sys
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from .._errors import RunError
from .._interrupts import STOP_SIGNALS
from .._runfile.destination import Destination
from .._runfile.partial_file import PartialFile
from . import workers
from .blind_summary import BlindScans, stored_scans
from .chunks import Plan, Results, allocate, solve_part
from .cores import usable_cores
from .dispatch import Dispatcher, finished_here
from .estimate import estimate
from .identity import work_identity
from .memory import SMALLER, fitting_workers
from .meter import Progress, progress_bar
from .summary import Tally


@dataclass(frozen=True)
class Outcome:
    path: Path
    tally: Tally
    resumed: str
    """What earlier commands had finished, if anything."""
    blindness: list[BlindScans]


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
    done, identity = Progress(sweep.cases, times), work_identity(plan)
    with ExitStack() as stack:
        cluster = None
        if scheduler is not None:
            from .cluster import connect

            cluster = stack.enter_context(connect(scheduler))
        partial_file = stack.enter_context(_claimed(destination, plan, done))
        partial_file.open(identity, sweep, started)
        checkpoint = done.checkpoint = stack.enter_context(partial_file.checkpoint(identity))
        stored = _recover(partial_file, plan, done)
        resumed = done.resumed_note()
        on_stop(done.kept_line)

        tasks = ((chunk, plan.part(chunk)) for chunk in range(len(plan)) if not stored[chunk])
        wanted = 1 if cluster or all(stored) else times.workers(jobs or usable_cores())
        if (count := fitting_workers(plan, wanted)) < wanted and jobs:
            print(f"using {count} of {wanted} workers: no more fit in memory", file=sys.stderr)
        with (
            workers.pool(count) as pool,
            progress_bar(
                sweep.cases, done.kept, "case", progress, lambda: done.tally.cases
            ) as done.advance,
        ):
            if cluster or pool.size:
                dispatcher = Dispatcher(cluster or pool, checkpoint, done.watch, times.divided)
                finished = dispatcher.finished(solve_part, tasks)
            else:
                keeping = checkpoint if times.divided(1) or done.in_pieces else None
                finished = finished_here(solve_part, tasks, keeping, done.watch)
            for chunk, results in stack.enter_context(
                closing(_with_advice(finished, done, pool.size))
            ):
                partial_file.store(chunk, plan.box(chunk), results)
                done.finish(chunk, plan.part(chunk), results)
        partial_file.complete()
        blindness = stored_scans(sweep, partial_file.read) if progress else []

        previous = signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
        stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, previous)
        checkpoint.close()
        path = destination.publish(partial_file, started)
        on_stop(lambda: f"The run was finished: {path}")
        return Outcome(path, done.tally, resumed, blindness)


_ADVICE = {
    errno.ENOSPC: " Check the disk's free space.",
    errno.EDQUOT: " Check your quota on this disk.",
    errno.EFBIG: " Check ulimit -f, and the largest file that this disk takes.",
    errno.EMFILE: " Raise the limit on open files with ulimit -n.",
}

Finished = Generator[tuple[int, Results], None, None]


def _with_advice(finished: Finished, done: Progress, workers: int) -> Finished:
    try:
        yield from finished
    except MemoryError:
        advice = "Try fewer workers with -j." if workers > 1 else SMALLER
        raise RunError(f"out of memory. {advice} {done.kept_line()}") from None
    except RunError as error:
        raise RunError(f"{error}. {done.kept_line()}") from None


@contextmanager
def _claimed(destination: Destination, plan: Plan, done: Progress) -> Iterator[PartialFile]:
    """The claimed partial file, with the system's errors put in the user's terms."""
    try:
        with closing(destination.claim(plan.sweep)) as partial_file:
            yield partial_file
    except OSError as error:
        place = destination.output or destination.folder
        cause = f"{error.strerror}.{_ADVICE.get(error.errno or 0, '')}"
        raise RunError(f"{place}: cannot be written: {cause} {done.kept_line()}") from None
    except MemoryError:
        raise RunError(f"out of memory. {done.kept_line()}") from None


def _recover(partial_file: PartialFile, plan: Plan, done: Progress) -> bytearray:
    stored = bytearray(len(plan))
    for chunk, checksum in partial_file.recorded():
        if chunk < len(stored) and not stored[chunk]:
            part = plan.part(chunk)
            results = allocate(part)
            if partial_file.recover(chunk, plan.box(chunk), checksum, results):
                stored[chunk] = 1
                done.finish(chunk, part, results)
    done.count_checkpoint()
    return stored
