"""How true --dry-run's time and the progress bar are, for each kind of problem on one core.

For each sweep it prints the estimate over the time taken, the most that the bar strays from the
share of the time gone, and the longest that the bar stands still. Words on the command line choose
sweeps by their names.
"""

import multiprocessing
import signal
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import numpy as np

from corner_array._input.sweep.reader import read_keywords
from corner_array._runfile.destination import Destination
from corner_array._running import pace, run
from corner_array._running.chunks import plan
from corner_array._running.estimate import estimate

CPU_ALARM = SimpleNamespace(
    **vars(signal) | {"SIGALRM": signal.SIGPROF, "ITIMER_REAL": signal.ITIMER_PROF}
)
"""All is in CPU time, so that other programs do not count."""


def axis(start, stop, num):
    return {"start": start, "stop": stop, "num": num}


SCAN = {"phi0": axis(0, 60, 61)}
LINES = {"psi": 90, "d": 0.75, "b": 0.3}
DIPOLES = {**LINES, "excitation": "dipole", "length": 0.47}
RADAR = {"excitation": "dipole", "psi": 90, "d": "60 mm", "b": "40 mm", "length": "43 mm"}
RADAR |= {"radius": "1 mm", "frequency": "3 GHz"}
BAND = {"frequency": axis("2.8 GHz", "3.2 GHz", 41)}
FEW = {"save": ["gain", "impedance"]}

SWEEPS = {
    "periodic lines, shapes": LINES | SCAN | {"psi": axis(60, 180, 14), "d": axis(0.5, 2, 40)},
    "periodic lines, wide": LINES | SCAN | FEW | {"psi": [70, 120], "d": axis(0.5, 9, 40)},
    "periodic lines, fences": LINES
    | SCAN
    | {"base": axis(0.1, 0.4, 12), "fence": axis(0, 0.5, 12)},
    "plane wave": {"excitation": "plane-wave", "psi": axis(60, 170, 10), "d": axis(0.5, 3, 30)}
    | SCAN,
    "periodic dipoles, map": DIPOLES
    | SCAN
    | {"pitch": 0.6, "elevation0": axis(0, 60, 31), "psi": axis(70, 180, 24)},
    "periodic dipoles, close": DIPOLES | SCAN | {"pitch": 0.6, "radius": 0.02, "b": 0.035},
    "strip lines, long": LINES | {"cells": 1024},
    "strip lines, sweep": LINES | SCAN | {"cells": 12, "b": axis(0.2, 0.5, 80)},
    "strip lines, scan": LINES | {"cells": 128, "phi0": axis(0, 60, 601)},
    "strip dipoles, long": RADAR | {"cells": 96, "taper": {"taylor": 30}, "phi0": [0, 30, 42]},
    "strip dipoles, band": RADAR
    | BAND
    | {"cells": 24, "rows": 4, "pitch": "55 mm", "phi0": [0, 30]},
    "strip dipoles, scan": DIPOLES | SCAN | {"cells": 32, "elevation0": [0, 15, 30]},
    "strip dipoles, rows": DIPOLES | {"cells": 16, "rows": 16, "pitch": 0.6},
    "strip dipoles, troughs": DIPOLES | {"cells": 12, "base": 0.2, "fence": axis(0.1, 0.3, 4)},
    "bounded, long": DIPOLES | {"cells": 8, "rows": 3, "pitch": 0.6, "height": 2.5},
    "bounded, band": RADAR | BAND | {"cells": 3, "height": "150 mm"},
    "bounded, heights": DIPOLES | {"cells": 1, "d": 1.4, "height": axis(0.6, 5, 20)},
    "bounded, rods": DIPOLES
    | {"cells": 2, "height": 1.2, "rods": 21, "rod_radius": 0.004}
    | {"b": axis(0.25, 0.4, 10), "slant": [0, 30, 45]},
}


def apart(function, keys):
    """In a process of its own, so that it finds nothing already solved."""
    with multiprocessing.get_context("fork").Pool(1) as pool:
        return pool.apply(function, [keys])


def estimated(keys):
    cut = plan(read_keywords(keys, "estimates"))
    with (
        patch.object(pace.time, "perf_counter", time.process_time),
        patch.object(pace, "signal", CPU_ALARM),
    ):
        return (whole := estimate(cut)).seconds * pace.pace(cut, whole)


def measure(keys):
    """The CPU seconds gone, and the bar's steps at those times."""
    cut, marks = plan(read_keywords(keys, "estimates")), []

    @contextmanager
    def bar(total, *_):
        yield lambda amount: marks.append((time.process_time(), amount / total))

    with tempfile.TemporaryDirectory() as folder, patch.object(run, "progress_bar", bar):
        marks.append((time.process_time(), 0))
        run.execute(cut, Destination(Path(folder, "run.h5")), jobs=1)
    times, steps = np.array([*marks, (time.process_time(), 0)]).T
    return times - times[0], steps


def main(words):
    print(f"{'sweep':26}{'seconds':>8}{'estimate':>10}{'bar off':>9}{'still':>8}")
    for name, keys in SWEEPS.items():
        if not words or any(word in name for word in words):
            times, steps = apart(measure, keys)
            after, gone = np.cumsum(steps), times / times[-1]
            off = max(np.abs(after - gone).max(), np.abs(after - steps - gone).max())
            still = np.diff([0, *times[steps > 0], times[-1]]).max()
            ratio = apart(estimated, keys) / times[-1]
            print(f"{name:26}{times[-1]:8.1f}{ratio:9.2f}x{off:9.0%}{still:6.1f} s", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
