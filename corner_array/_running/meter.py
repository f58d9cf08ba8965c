"""Showing how far a command is: a bar on a terminal, and a line now and then elsewhere."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from .summary import duration

Advance = Callable[[float], object]

FIRST_LINE_SECONDS = 10.0
"""Someone who reads a log starts to wonder after about this long. Shorter work says nothing."""

LONGEST_SILENCE = 600.0
"""The time between lines doubles up to this, so that a night's work fills about a page."""


@contextmanager
def progress_bar(
    total: int, done: float, unit: str, shown: bool, finished: Callable[[], int] | None = None
) -> Iterator[Advance]:
    """Yields the function that adds to the work done. It takes fractions, and 0 moves the clock.

    Where some units are more work than others, `finished` counts them.
    """
    units = unit + "s" * (total != 1)
    if not (shown and total):
        yield lambda _: None
    elif sys.stderr.isatty():
        with _bar(total, done, units, finished) as advance:
            yield advance
    else:
        yield _lines(total, done, units)


@contextmanager
def _bar(
    total: int, done: float, units: str, finished: Callable[[], int] | None
) -> Iterator[Advance]:
    from tqdm import tqdm

    tqdm.monitor_interval = 0  # no thread may run when workers are forked
    # Its own lock is a semaphore, which Ctrl-C would leak unless processes start by fork.
    tqdm.set_lock(threading.RLock())

    def count() -> str:
        return f"{finished() if finished else int(done + 1e-6):,}/{total:,} {units}"

    def advance(amount: float) -> None:
        nonlocal done
        done = min(done + amount, total)
        bar.set_description_str(count(), refresh=False)
        bar.update(done - bar.n)

    with tqdm(
        desc=count(),
        total=total,
        initial=done,
        bar_format="{percentage:3.0f}%|{bar}| {desc} [{elapsed}<{remaining}]",
        miniters=0,
        smoothing=0,
        leave=False,
    ) as bar:
        yield advance


def _lines(total: int, before: float, units: str) -> Advance:
    started, due, added = time.monotonic(), FIRST_LINE_SECONDS, 0.0

    def advance(amount: float) -> None:
        nonlocal due, added
        added += amount
        elapsed, left = time.monotonic() - started, total - before - added
        if elapsed >= due and left > 1e-6:
            due = elapsed + min(elapsed, LONGEST_SILENCE)
            percent = int(100 * (before + added) / total)
            outlook = f"; about {duration(elapsed * left / added)} to go" if added else ""
            line = f"{percent}% of {total:,} {units} after {duration(elapsed)}{outlook}"
            print(line, file=sys.stderr, flush=True)

    return advance
