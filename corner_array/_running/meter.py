"""How far a command is: a bar on a terminal, a line now and then elsewhere, and what is kept."""

import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from .._input.notation.display import counted
from .._input.sweep.sweep import Sweep
from .._runfile.checkpoint import Checkpoint
from .chunks import Results
from .estimate import Estimate
from .summary import Tally, duration

Advance = Callable[[float], object]

FIRST_LINE_SECONDS = 10.0
"""Someone who reads a log starts to wonder after about this long. Shorter work says nothing."""

LONGEST_SILENCE = 600.0
"""The time between lines doubles up to this, so that a night's work fills about a page."""


RECENT = 1 / 3
"""The share of the time so far whose pace gives the time left. So that follows a stage which takes
longer than was expected, or a further precision."""


class _Clock:
    """The work that this command has done, against the time."""

    def __init__(self, left: float) -> None:
        self._started, self.left, self.elapsed = time.monotonic(), left, 0.0
        self._marks = deque([(0.0, left)])

    def advance(self, amount: float) -> None:
        self.left, self.elapsed = max(self.left - amount, 0), time.monotonic() - self._started
        marks = self._marks
        if amount and self.elapsed > 1.01 * marks[-1][0]:
            marks.append((self.elapsed, self.left))
        while len(marks) > 2 and marks[1][0] <= (1 - RECENT) * self.elapsed:
            marks.popleft()

    def seconds_left(self) -> float | None:
        then, left = self._marks[0]
        return (self.elapsed - then) * self.left / (left - self.left) if left > self.left else None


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

    clock = _Clock(total - done)

    def description() -> str:
        count = finished() if finished else int(total - clock.left + 1e-6)
        left = "?" if (seconds := clock.seconds_left()) is None else tqdm.format_interval(seconds)
        return f"{count:,}/{total:,} {units} [{tqdm.format_interval(clock.elapsed)}<{left}]"

    def advance(amount: float) -> None:
        clock.advance(amount)
        bar.set_description_str(description(), refresh=False)
        bar.update(total - clock.left - bar.n)

    with tqdm(
        desc=description(),
        total=total,
        initial=done,
        bar_format="{percentage:3.0f}%|{bar}| {desc}",
        miniters=0,
        leave=False,
    ) as bar:
        yield advance


def _lines(total: int, before: float, units: str) -> Advance:
    clock, due = _Clock(total - before), FIRST_LINE_SECONDS

    def advance(amount: float) -> None:
        nonlocal due
        clock.advance(amount)
        if clock.elapsed >= due and clock.left > 1e-6:
            due = clock.elapsed + min(clock.elapsed, LONGEST_SILENCE)
            percent, seconds = int(100 - 100 * clock.left / total + 1e-9), clock.seconds_left()
            outlook = "" if seconds is None else f"; about {duration(seconds)} to go"
            line = f"{percent}% of {total:,} {units} after {duration(clock.elapsed)}{outlook}"
            print(line, file=sys.stderr, flush=True)

    return advance


@dataclass
class Progress:
    """How much of a run is done, and how much is on the disk.

    Work is counted in cases of mean cost, so an expensive chunk counts for more.
    """

    cases: int
    estimate: Estimate
    tally: Tally = field(default_factory=Tally)
    checkpoint: Checkpoint | None = None
    advance: Advance = lambda _: None
    _counted: bool = False
    _stored: float = 0.0
    _shares: dict[int, float] = field(default_factory=dict)
    """Of the chunks in hand."""

    def _work(self, chunk: int) -> float:
        return self.cases * self.estimate.of(chunk) / self.estimate.seconds

    def watch(self, chunk: int, share: float) -> None:
        """The bar never moves back."""
        before = self._shares.get(chunk, 0.0)
        self._shares[chunk] = max(before, share)
        self.advance((self._shares[chunk] - before) * self._work(chunk))

    def finish(self, chunk: int, part: Sweep, results: Results) -> None:
        self.tally.add(chunk, part, results)
        if self.checkpoint:
            self.checkpoint.retire(chunk)
        self._stored += self._work(chunk)
        self.advance((1 - self._shares.pop(chunk, 0.0)) * self._work(chunk))

    def count_checkpoint(self) -> None:
        """What an earlier command kept is behind the bar from its start."""
        self._shares, self._counted = self.checkpoint.shares() if self.checkpoint else {}, True

    @property
    def in_pieces(self) -> float:
        shares = self.checkpoint.shares() if self.checkpoint else {}
        return sum(share * self._work(chunk) for chunk, share in shares.items())

    @property
    def kept(self) -> float:
        return min(self._stored + self.in_pieces, self.cases)

    def _percent(self, work: float) -> str:
        share = 100 * work / self.cases + 1e-6
        return f"{int(share)}%" if share >= 1 else "less than 1%"

    def resumed_note(self) -> str:
        share = f", and {self._percent(self.kept)} of the work" * bool(self.in_pieces)
        return f"{self.tally.cases:,} were already done{share}" if self.kept else ""

    def kept_line(self) -> str:
        if not self._counted:
            return "Work that was kept before is still there."
        if not self.kept:
            return "No part of the work was kept yet, so the same command starts afresh."
        parts = ", and pieces of the rest" * bool(self.in_pieces)
        return (
            f"Kept {self._percent(self.kept)} of the work ({self.tally.cases:,} of "
            f"{counted(self.cases)}{parts}): the same command resumes."
        )
