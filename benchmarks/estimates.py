"""How true the estimates are: python -m benchmarks.estimates [SWEEPS [KIND ...]]

For each kind of problem it runs the command with one worker, on some hard sweeps and then on seeded
random ones. It prints what --dry-run said over what was measured, for the whole command's time and
its peak memory. For the progress bar, that is the time left which it showed halfway through. It
fails if a time is off by more than a factor of 3, or a memory by more than 1.5.
"""

import json
import os
import pty
import re
import subprocess
import sys
import tempfile
import termios
import time
from contextlib import suppress
from itertools import count, islice
from pathlib import Path

import numpy as np

from corner_array._errors import InputError
from corner_array._input.sweep.limits import blocked
from corner_array._input.sweep.reader import read_keywords
from corner_array._running.chunks import plan

from .random_sweeps import HARD, KINDS, Draw
from .speed import PEAK

FACTORS = {"time": 3, "memory": 1.5, "time left": 3}

SECONDS = (0.2, 12)
"""Sweeps whose estimates lie outside are drawn again. A shorter one is mostly start-up."""

SHORTEST_BAR = 6
"""In seconds. The bar shows whole seconds, so it is not judged on a shorter run."""

UNITS = {"s": 1, "min": 60, "h": 3600, "MB": 1e6, "GB": 1e9}


def sample(kind, first=0):
    for number in count(first):
        keys = KINDS[kind](Draw(number, *kind.encode()))
        with suppress(InputError):
            cut = plan(read_keywords(keys, "estimates"))
            if SECONDS[0] < cut.seconds < SECONDS[1] and not blocked(cut.sweep):
                yield keys


def estimated(command):
    """Seconds and bytes."""
    said = subprocess.run(
        [*command, "--dry-run"], check=True, capture_output=True, text=True
    ).stdout
    found = (re.search(rf"^{name} +about (\S+) (\w+)", said, re.M) for name in ("time", "memory"))
    return [float(figure[1]) * UNITS[figure[2]] for figure in found]


def measured(command):
    """Seconds and bytes, and each time at which the bar gave the seconds left, with those."""
    ours, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    started, shown = time.monotonic(), []
    peak = [sys.executable, "-S", "-c", PEAK, *command]
    with subprocess.Popen(peak, stdout=subprocess.PIPE, stderr=terminal) as process:
        os.close(terminal)
        with suppress(OSError):  # the terminal is closed
            while text := os.read(ours, 1 << 16):
                for left in re.findall(rb"<([\d:]+)]", text):
                    seconds = np.polyval([*map(int, left.split(b":"))], 60)
                    shown.append((time.monotonic() - started, seconds))
        size = 1024 * int(process.stdout.read().split()[-1])
    os.close(ours)
    return time.monotonic() - started, size, shown


def compared(keys):
    """The seconds and bytes that were measured, and each estimate over its measurement."""
    with tempfile.TemporaryDirectory() as folder:
        (sweep := Path(folder, "sweep.yaml")).write_text(json.dumps(keys))
        command = [sys.executable, "-m", "corner_array", "run", sweep, "-j", "1"]
        command += ["-o", Path(folder, "run.h5")]
        expected, (*true, shown) = estimated(command), measured(command)
    left = np.nan
    if shown and (span := shown[-1][0] - shown[0][0]) > SHORTEST_BAR:
        when, seconds = next(one for one in shown if one[0] >= shown[0][0] + span / 2)
        left = (seconds + 0.5) / (shown[-1][0] - when + 0.5)
    return true, [*np.divide(expected, true), left]


def main(sweeps="10", *kinds):
    print("| Kind | Sweeps |", " | ".join(map(str.capitalize, FACTORS)), "|")
    missed = []
    for kind in kinds or KINDS:
        rows = []
        for keys in [*HARD.get(kind, ()), *islice(sample(kind), int(sweeps))]:
            rows.append(ratios := compared(keys)[1])
            for (name, factor), ratio in zip(FACTORS.items(), ratios, strict=True):
                if max(ratio, 1 / ratio) > factor:
                    missed.append(f"{name} {ratio:.2f} times the truth: {json.dumps(keys)}")
        ends = zip(np.fmin.reduce(rows), np.fmax.reduce(rows), strict=True)
        spans = " | ".join(f"{low:.2f} to {high:.2f}" for low, high in ends)
        print(f"| {kind} | {len(rows)} | {spans} |", flush=True)
    sys.exit("\n".join(missed) or None)


if __name__ == "__main__":
    main(*sys.argv[1:])
