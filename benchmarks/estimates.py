"""How true --dry-run is: python -m benchmarks.estimates [SWEEPS [KIND ...]]

For each kind of problem it runs seeded random sweeps with one worker, after some hard ones, and
prints the estimate over the measurement, for CPU time and for peak memory. It also prints the most
that the progress bar strays from the share of the time gone, and the longest that it stands still.
It fails if a time is off by more than a factor of 3, or a memory by more than 1.5.
"""

import multiprocessing
import resource
import signal
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from itertools import count, islice
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import numpy as np

from corner_array._cli.run_command import TIMED_SECONDS
from corner_array._errors import InputError
from corner_array._input.sweep.limits import blocked
from corner_array._input.sweep.reader import read_keywords
from corner_array._runfile.destination import Destination
from corner_array._running import estimate, run
from corner_array._running.chunks import plan
from corner_array._running.memory import peak_bytes

TIME_FACTOR, MEMORY_FACTOR = 3, 1.5

SECONDS = (0.3, 8)
"""Sweeps whose estimates lie outside are drawn again."""

CPU_ALARM = SimpleNamespace(
    **vars(signal) | {"SIGALRM": signal.SIGPROF, "ITIMER_REAL": signal.ITIMER_PROF}
)
"""All is in CPU time, so that other programs do not count."""

DIPOLE = {"excitation": "dipole", "length": 0.47}
CORNER = DIPOLE | {"psi": 90, "d": 0.75, "b": 0.3}
HARD = {
    "periodic-lines": [{"psi": 90, "d": 0.75, "b": 0.3, "fence": 20}],
    "plane-wave": [{"excitation": "plane-wave", "psi": 90, "d": 0.75, "fence": 20}],
    "periodic-dipoles": [CORNER | {"pitch": 0.6, "fence": 20}],
    "2d-lines": [{"psi": 90, "d": 0.75, "b": 0.3, "fence": 20, "cells": 3}],
    "2d-dipoles": [
        CORNER | {"fence": 20, "cells": 1},
        CORNER | {"cells": 96, "rows": 4, "pitch": 0.6},
    ],
    "sheet": [
        CORNER | {"cells": 1, "d": 0.7, "height": 0.8, "rows": 256, "pitch": 5},
        CORNER | {"cells": 1, "d": 4.2, "height": 3, "b": 0.12},
        CORNER | {"cells": 16, "height": 3, "rows": 4, "pitch": 0.6},
    ],
}


class Draw:
    def __init__(self, *seed):
        self.random = np.random.default_rng(seed)

    def chance(self, probability):
        return self.random.random() < probability

    def size(self, low, high):
        return float(f"{np.exp(self.random.uniform(*np.log([low, high]))):.3g}")

    def count(self, low, high):
        return round(self.size(low, high))

    def one_of(self, *choices):
        return choices[self.random.integers(len(choices))]

    def axis(self, start, stop, most):
        return {"start": start, "stop": stop, "num": self.count(2, most)}

    def screen(self, widest):
        d = self.size(0.45, widest)
        keys = {"psi": self.one_of(90, 120, 180, self.size(40, 170)), "d": d}
        if self.chance(0.25):
            keys["base"] = round(d * self.size(0.1, 0.8), 3)
        if self.chance(0.3):
            keys["fence"] = self.size(0.05, widest)
        return keys | {"tolerance": self.one_of(1e-4, 1e-4, 1e-4, 1e-2, 1e-3, 1e-5)}

    def element(self, any_element):
        keys = DIPOLE | {"length": self.size(0.35, 0.7), "radius": self.size(3e-4, 6e-3)}
        keys["b"] = self.size(0.1, 0.7)
        if any_element:
            keys |= self.one_of(
                {},
                {},
                {"slant": 45},
                {"slant": 45, "crossed": self.one_of("dual", "rhcp")},
                {"element": "folded", "spacing": 0.03},
                {"element": "bowtie", "flare": 50},
                {"element": "biquad", "length": 0.35},
            )
        return keys

    def swept(self, keys, *names):
        """With a scan, and with some of these sizes as axes."""
        if self.chance(0.6):
            keys["phi0"] = self.axis(0, 60, 200)
        for name in names:
            if self.chance(0.25):
                keys[name] = self.axis(keys[name], keys[name] * self.size(1.03, 1.4), 60)
        return keys

    def banded(self, keys):
        """Sometimes over a band, round the frequency at which a wavelength is a metre."""
        if self.chance(0.65):
            return keys
        for name in keys.keys() & LENGTHS:
            axis = keys[name]
            ends = {end: f"{axis[end]} m" for end in ("start", "stop") if isinstance(axis, dict)}
            keys[name] = axis | ends if ends else f"{axis} m"
        return keys | {"frequency": self.axis("280 MHz", f"{self.size(300, 380)} MHz", 60)}

    def rows(self, most):
        rows = self.count(1, most)
        return {"rows": rows, "pitch": self.size(0.75, 1.2)} if rows > 1 else {}


LENGTHS = {"d", "base", "fence", "b", "length", "radius", "pitch", "height"}
LENGTHS |= {"spacing", "rod_radius"}


def periodic_lines(draw):
    return draw.swept(draw.screen(12) | {"b": draw.size(0.1, 3)}, "d", "b", "psi")


def plane_wave(draw):
    keys = {"excitation": "plane-wave", "polarization": draw.one_of("E", "H")}
    return draw.swept(draw.screen(12) | keys, "d", "psi")


def periodic_dipoles(draw):
    keys = draw.screen(3) | draw.element(True) | {"pitch": draw.size(0.72, 2)}
    if draw.chance(0.3):
        keys["elevation0"] = draw.axis(0, 40, 30)
    return draw.banded(draw.swept(keys, "d", "b", "length"))


def lines_2d(draw):
    keys = draw.screen(4) | {"b": draw.size(0.1, 1), "cells": draw.count(1, 1000)}
    return draw.swept(keys, "d", "b")


def dipoles_2d(draw):
    keys = draw.screen(2) | draw.element(False) | {"cells": draw.count(1, 100)} | draw.rows(16)
    return draw.banded(draw.swept(keys, "b", "length"))


def sheet(draw):
    keys = draw.screen(3) | draw.element(True) | {"cells": draw.count(1, 12)} | draw.rows(5)
    keys["height"] = round(keys.get("rows", 1) * keys.get("pitch", 1) * draw.size(0.6, 2), 3)
    return draw.banded(draw.swept(keys, "b", "length"))


def rods(draw):
    keys = draw.screen(3) | draw.element(True) | {"cells": draw.count(1, 6)}
    keys |= {"rods": draw.count(5, 50), "rod_radius": draw.size(1e-3, 8e-3)}
    return draw.banded(draw.swept(keys | {"height": draw.size(0.5, 3)}, "b", "length"))


KINDS = {
    "periodic-lines": periodic_lines,
    "plane-wave": plane_wave,
    "periodic-dipoles": periodic_dipoles,
    "2d-lines": lines_2d,
    "2d-dipoles": dipoles_2d,
    "sheet": sheet,
    "rods": rods,
}


def planned(keys):
    return plan(read_keywords(keys, "estimates"))


def sample(kind):
    for number in count():
        keys = KINDS[kind](Draw(number, *kind.encode()))
        if apart(is_usable, keys):
            yield keys


def is_usable(keys):
    with suppress(InputError):
        cut = planned(keys)
        return SECONDS[0] < cut.seconds < SECONDS[1] and not blocked(cut.sweep)
    return False


def apart(function, keys):
    """In a process of its own, so that it finds nothing already solved."""
    with multiprocessing.get_context("fork").Pool(1) as pool:
        return pool.apply(function, [keys])


def estimated(keys):
    """Seconds and bytes, as --dry-run gives them, less the time that Python takes to start."""
    cut = planned(keys)
    times = estimate.estimate(cut)
    with (
        patch.object(estimate.time, "perf_counter", time.process_time),
        patch.object(estimate, "signal", CPU_ALARM),
    ):
        factor = estimate.calibrate(cut, times) if times.seconds > TIMED_SECONDS else 1
    return factor * times.seconds, peak_bytes(cut, 1)


def measured(keys):
    """Seconds and bytes, how far the bar strays, and for how long it stands still."""
    marks = [(time.process_time(), 0)]

    @contextmanager
    def bar(total, *_):
        yield lambda amount: marks.append((time.process_time(), amount / total))

    with tempfile.TemporaryDirectory() as folder, patch.object(run, "progress_bar", bar):
        run.execute(planned(keys), Destination(Path(folder, "run.h5")), jobs=1)
    times, steps = np.array([*marks, (time.process_time(), 0)]).T
    times -= times[0]
    after, gone = np.cumsum(steps), times / times[-1]
    off = max(np.abs(after - gone).max(), np.abs(after - steps - gone).max())
    still = np.diff([0, *times[steps > 0], times[-1]]).max()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return times[-1], peak * (1 if sys.platform == "darwin" else 1024), off, still


def main(sweeps="10", *kinds):
    print(f"{'kind':18}{'sweeps':>7}{'time':>15}{'memory':>15}{'bar off':>9}{'still':>8}")
    missed = []
    for kind in kinds or KINDS:
        rows = []
        for keys in [*HARD.get(kind, ()), *islice(sample(kind), int(sweeps))]:
            seconds, size, *bar = apart(measured, keys)
            ratios = np.divide(apart(estimated, keys), (seconds, size))
            rows.append([*ratios, *bar])
            if (np.abs(np.log(ratios)) > np.log([TIME_FACTOR, MEMORY_FACTOR])).any():
                missed.append(f"time {ratios[0]:.2f}x, memory {ratios[1]:.2f}x: {keys}")
        low, high = np.min(rows, axis=0), np.max(rows, axis=0)
        spans = "".join(f"{low[n]:7.2f} to {high[n]:.2f}" for n in (0, 1))
        print(f"{kind:18}{len(rows):7}{spans}{high[2]:9.0%}{high[3]:6.1f} s", flush=True)
    sys.exit("\n".join(missed) or None)


if __name__ == "__main__":
    main(*sys.argv[1:])
