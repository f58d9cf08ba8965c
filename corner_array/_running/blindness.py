"""Blind angles: the notches in the scan of a periodic array.

The level is the gain over the cosine of the scan angle, which an ideal array holds constant. A
notch is measured against the lower of the best levels on its two sides. So a mismatch at all
angles makes none, and nor does a fall that lasts to the end of the scan.
"""

import math
from collections.abc import Callable, Container, Iterator

import numpy as np

from .._input.notation.display import named_value
from .._input.sweep.sweep import Sweep
from .._numerics.arrays import Array, RealArray
from .._results.table import SCAN_AXES

DEEP = 1e-2
"""A sample this far down, 20 dB, is blind."""

SHALLOW, WIDEST_STEP = 1e-1, 10.0
"""Samples 10 dB down, and no more degrees apart, are blind between if both flanks lead to zero."""

GRAZING = 85.0
"""In degrees. Past it, the level is a ratio of two vanishing numbers."""

FAINT, NOISE = 1e-4, 1e-8
"""Sides below the first radiate too little to matter. Levels below the second are all alike."""

BLOCK, MOST_VALUES = 1 << 17, 1 << 21
"""A run is read in blocks of about the first. A scan of more angles than the second is not read."""

MOST_NAMED = 4


def telling_result(names: Container[str]) -> str | None:
    """Which of a run's results shows blindness best, if any does."""
    return next((name for name in ("gain", "scan_pattern", "reflection") if name in names), None)


def blind_angles(name: str, values: Array, angles: RealArray) -> tuple[Array, RealArray]:
    """For each blind angle within the scan: the number of its cut, and the angle in degrees.

    `values`, (..., angles), are of the result `name` along phi0 or elevation0, in any order.
    """
    x, columns = np.unique(np.abs(angles).round(9), return_index=True)  # a scan is symmetric
    x, columns = x[x <= GRAZING], columns[x <= GRAZING]
    if len(x) < 2:
        return np.empty(0, int), np.empty(0)
    if x[0] == 0:
        x, columns = np.r_[-x[:0:-1], x], np.r_[columns[:0:-1], columns]
    size = np.abs(np.reshape(values, (-1, len(angles)))[:, columns])
    if name == "reflection":
        level = 1 - size**2
    else:
        level = (size if name == "gain" else size**2) / np.cos(np.radians(x))
    cuts, found = _notches(x, np.maximum(level, NOISE))
    cuts, found = np.r_[cuts, cuts[found > 0]], np.r_[found, -found[found > 0]]
    order = np.lexsort((found, cuts))
    order = order[(angles.min() <= found[order]) & (found[order] <= angles.max())]
    return cuts[order], found[order]


def _notches(x: RealArray, level: RealArray) -> tuple[Array, RealArray]:
    """Those at x >= 0."""
    cuts = np.flatnonzero(np.fmin.reduce(level, 1) < SHALLOW * np.fmax.reduce(level, 1))
    level = level[cuts]
    sides = np.minimum(np.fmax.accumulate(level, 1), np.fmax.accumulate(level[:, ::-1], 1)[:, ::-1])
    lowest = (level < SHALLOW * sides) & (sides > FAINT) & (x >= 0)
    lowest[:, 1:] &= (level[:, 1:] < level[:, :-1]) | (x[1:] == 0)
    lowest[:, :-1] &= level[:, :-1] <= level[:, 1:]
    row, at = np.nonzero(lowest)

    # The amplitude is straight through a zero, which lies towards the lower neighbour.
    first = at - (level[row, at - 1] < level[row, at + 1])
    four = np.clip(first + np.arange(-1, 3)[:, None], 0, len(x) - 1)
    amplitude, steps = np.sqrt(level[row, four]), np.diff(x[four], axis=0)
    slope = (amplitude[1] + amplitude[2]) / steps[1]
    straight = (
        (amplitude[0] - amplitude[1] > slope * steps[0] / 2)
        & (amplitude[3] - amplitude[2] > slope * steps[2] / 2)
        & (steps[1] <= WIDEST_STEP)
        & (x[at] > 0)
    )
    blind = straight | (level[row, at] < DEEP * sides[row, at])
    return cuts[row[blind]], np.where(straight, x[first] + amplitude[1] / slope, x[at])[blind]


def blind_lines(sweep: Sweep, read: Callable[[str, int, int], Array]) -> Iterator[str]:
    """For a run's summary. `read` gives a stored result's values from a start, and so many."""
    name = telling_result(sweep.save)
    if name and not sweep.kind.finite and "b" in sweep.axes:
        for axis in reversed(SCAN_AXES):
            if len(sweep.axes.get(axis, ())) > 1:
                yield from _blind_line(sweep, read, name, axis)


def _blind_line(
    sweep: Sweep, read: Callable[[str, int, int], Array], name: str, axis: str
) -> Iterator[str]:
    sizes, names = [len(values) for values in sweep.axes.values()], list(sweep.axes)
    plane = math.prod(sizes[names.index(axis) :])
    if plane > MOST_VALUES:
        return
    angles, step = sweep.axes[axis][:], plane * max(1, BLOCK // plane)
    degrees: set[int] = set()
    count, example = 0, (0, 0.0)
    for start in range(0, sweep.cases, step):
        values = read(name, start, min(step, sweep.cases - start))
        scans = values.reshape(-1, len(angles), plane // len(angles)).swapaxes(1, 2)
        cuts, found = blind_angles(name, scans, angles)
        if len(cuts) and not count:
            example = start // len(angles) + cuts[0], abs(found[0])
        count += len(np.unique(cuts))
        degrees.update(np.abs(found).round().astype(int).tolist())
    if not count:
        return
    listed = ", ".join(f"{angle}°" for angle in sorted(degrees))
    where = f"near |{axis}| = {listed}"
    if len(degrees) > MOST_NAMED:
        where = f"at angles from |{axis}| = {min(degrees)}° to {max(degrees)}°"
    others = {n: values for n, values in sweep.axes.items() if n != axis and len(values) > 1}
    if others:
        indices = np.unravel_index(example[0], [len(values) for values in others.values()])
        case = ", ".join(
            named_value(n, values[index : index + 1][0], sweep.units(n))
            for (n, values), index in zip(others.items(), indices, strict=True)
        )
        total = sweep.cases // len(angles)
        where += f" in {count:,} of {total:,} scans, such as {example[1]:.0f}° for {case}"
    yield f"the array is blind {where}"
