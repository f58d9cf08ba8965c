"""Blind angles: the notches in the scan of a periodic array.

The level is the gain over the cosine of the scan angle, which an ideal array holds constant. A
notch is measured against the lower of the best levels on its two sides. So a mismatch at all
angles makes none, and nor does a fall that lasts to the end of the scan.
"""

from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._input.notation.axis import bounds
from .._input.sweep.sweep import Sweep
from .._keys import SCAN_AXES
from .._model.floquet import wood_angles, wood_elevations
from .._numerics.arrays import Array, RealArray
from .chunks import Results, solve_in_memory

DEEP = 1e-2
"""A sample this far down, 20 dB, is blind."""

SHALLOW, WIDEST_STEP = 1e-1, 10.0
"""Samples 10 dB down, and no more degrees apart, are blind between if both flanks lead to zero."""

GRAZING = 85.0
"""In degrees. Past it, the level is a ratio of two vanishing numbers."""

FAINT, NOISE = 1e-4, 1e-8
"""Sides below the first radiate too little to matter. Levels below the second are all alike."""

FIRST_STEPS = {"phi0": 0.5, "elevation0": 2.0}
"""In degrees, of a search for narrow notches. Each elevation needs a solve of the screen."""

ZOOM_POINTS = {"phi0": 33, "elevation0": 17}
"""Over a window of four steps, which is so sampled 8 or 4 times finer."""

ZOOMS, MOST_WINDOWS = 4, 4

TRACE, ROUGH = 2e-3, 0.3
"""Fourth differences of S11: the least that hints at a resonance, and one that is not resolved."""

SAME_NOTCH = 0.5
"""In degrees. The two inputs of a crossed pair see one notch within this."""

TOLERANCE = 1e-3
"""Of a search. The error of one solve varies smoothly with the angle, so it leaves no trace."""


def telling_result(names: Container[str]) -> str | None:
    """Which of a run's results shows blindness best, if any does."""
    return next((name for name in ("gain", "scan_pattern", "reflection") if name in names), None)


def blind_angles(name: str, values: Array, angles: RealArray) -> tuple[Array, RealArray]:
    """For each blind angle within the scan: the number of its cut, and the angle in degrees.

    `values`, (..., angles), are of the result `name` along phi0 or elevation0, in any order.
    """
    x, columns = np.unique(angles.round(9), return_index=True)
    x, columns = x[np.abs(x) <= GRAZING], columns[np.abs(x) <= GRAZING]
    if len(x) < 2:
        return np.empty(0, int), np.empty(0)
    if x[0] <= 0 <= x[-1]:  # a notch near broadside has its other side in the mirror image
        before, after = -x[::-1] < x[0] - 1e-9, -x[::-1] > x[-1] + 1e-9
        x = np.r_[-x[::-1][before], x, -x[::-1][after]]
        columns = np.r_[columns[::-1][before], columns, columns[::-1][after]]
    size = np.abs(np.reshape(values, (-1, len(angles)))[:, columns])
    if name == "reflection":
        level = 1 - size**2
    else:
        level = (size if name == "gain" else size**2) / np.cos(np.radians(x))
    cuts, found = _notches(x, np.maximum(level, NOISE))
    within = (angles.min() <= found) & (found <= angles.max())
    return cuts[within], found[within]


def _notches(x: RealArray, level: RealArray) -> tuple[Array, RealArray]:
    cuts = np.flatnonzero(np.fmin.reduce(level, 1) < SHALLOW * np.fmax.reduce(level, 1))
    level = level[cuts]
    sides = np.minimum(np.fmax.accumulate(level, 1), np.fmax.accumulate(level[:, ::-1], 1)[:, ::-1])
    lowest = (level < SHALLOW * sides) & (sides > FAINT)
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
        & (x[at] != 0)
    )
    blind = straight | (level[row, at] < DEEP * sides[row, at])
    return cuts[row[blind]], np.where(straight, x[first] + amplitude[1] / slope, x[at])[blind]


def blind_between(gain: RealArray, elevations: RealArray, angles: RealArray) -> Array:
    """True at the sample nearest to each blind angle. `gain` is (..., elevations, angles)."""
    blind = np.zeros(gain.shape, bool)
    for axis, directions in ((-2, elevations), (-1, angles)):
        scans = np.moveaxis(gain, axis, -1)
        cuts, found = blind_angles("gain", scans, directions)
        marks = np.zeros((scans.size // len(directions), len(directions)), bool)
        marks[cuts, np.abs(found[:, None] - directions).argmin(axis=1)] = True
        blind |= np.moveaxis(marks.reshape(scans.shape), -1, axis)
    return blind


@dataclass(frozen=True)
class BlindAngle:
    case: dict[str, float]
    """The value of every case axis, with the blind angle itself on the axis `along`."""
    along: str
    one_polarisation: bool = False
    """Whether a crossed pair still radiates the other, so that its gain need not vanish."""


def has_surface_waves(sweep: Sweep) -> bool:
    """Whether the elements have currents across the grooves, which can excite such waves."""
    return bool(sweep.crossed or sweep.has("slant") or sweep.element_shape.name != "dipole")


def search_blind_angles(sweep: Sweep) -> list[BlindAngle]:
    """Of every scan of a periodic array in either plane, however narrow and however sampled."""
    return [
        blind
        for along in scanned_axes(sweep)
        for scan in _scans(sweep, along)
        for blind in search_scan(scan, along)
    ]


def scanned_axes(sweep: Sweep) -> list[str]:
    if sweep.kind.finite or "b" not in sweep.axes:
        return []
    return [axis for axis in reversed(SCAN_AXES) if len(sweep.axes.get(axis, ())) > 1]


def _scans(sweep: Sweep, along: str) -> Iterator[Sweep]:
    others = {name: range(len(axis)) for name, axis in sweep.axes.items() if name != along}
    for index in product(*others.values()):
        yield one_scan(sweep, dict(zip(others, index, strict=True)))


def one_scan(sweep: Sweep, index: Mapping[str, int]) -> Sweep:
    """At these places on the other axes."""
    single = {name: sweep.axes[name][at : at + 1] for name, at in index.items()}
    return replace(sweep, axes=sweep.axes | single)


def search_scan(scan: Sweep, along: str) -> list[BlindAngle]:
    """Zooms in on each resonance of one scan, until its notch is resolved.

    A surface wave puts a pole of S11 close to the real angles. Its tail falls off only as the
    distance, so the fourth difference of S11 shows it between samples, and grows on zooming in. At
    the branch point of a Wood anomaly, that difference shrinks instead.
    """
    low, high = np.clip(bounds(scan.axes[along]), -GRAZING, GRAZING)
    cusps = [(np.array([a]), 0.0) for a in _anomalies(scan, along).tolist() if low <= a <= high]
    windows, angles, solved = [(first_angles(scan, along), 0.0), *cusps], [], []
    for _ in range(1 + ZOOMS):
        angles.append(np.concatenate([window for window, _ in windows]))
        solved.append(_solved(scan, along, angles[-1]))
        parts = np.split(solved[-1]["reflection"], np.cumsum([len(w) for w, _ in windows])[:-1])
        zooms = [
            (np.linspace(ends[0], ends[1], ZOOM_POINTS[along]), peak)
            for window, part in zip(windows, parts, strict=True)
            for ends, peak in _resonances(*window, part)
            if low - np.ptp(ends) / 4 <= ends.mean() <= high + np.ptp(ends) / 4
        ]
        if not (windows := sorted(zooms, key=lambda zoom: -zoom[1])[:MOST_WINDOWS]):
            break
    case = {name: axis[:1].item() for name, axis in scan.axes.items()}
    found: list[BlindAngle] = []
    for name, result in (("gain", "gain"), ("reflection", "worst_drive")):
        if result in solved[0]:
            values = np.concatenate([results[result] for results in solved]).T
            for angle in blind_angles(name, values, np.concatenate(angles))[1].tolist():
                known = any(abs(angle - blind.case[along]) < SAME_NOTCH for blind in found)
                if low <= angle <= high and not known:
                    found.append(BlindAngle(case | {along: angle}, along, result != "gain"))
    return found


def _anomalies(scan: Sweep, along: str) -> RealArray:
    """The Wood anomalies, at which a notch may be a cusp that no other sample reaches."""
    d, pitch = scan.extremes("d")[0], scan.extremes("pitch")[0] if "pitch" in scan.axes else 0
    if along == "phi0":
        angles = wood_angles(d, pitch, scan.axes["elevation0"][:] if pitch else 0)
    else:
        angles = wood_elevations(d, pitch, scan.axes["phi0"][:].item())
    return np.concatenate([angles, -angles])


def first_angles(scan: Sweep, along: str) -> RealArray:
    """With a margin, which gives a notch at either end of the scan its other side."""
    (low, high), step = bounds(scan.axes[along]), FIRST_STEPS[along]
    return np.arange(max(low - 4 * step, -89), min(high + 4.5 * step, 89), step)


def trial_scan(scan: Sweep, along: str, angles: RealArray) -> Sweep:
    save = ("gain", "reflection", *["scattering"] * bool(scan.crossed), "error", "status")
    tolerance = max(scan.tolerance, TOLERANCE)
    return replace(scan, axes=scan.axes | {along: angles}, save=save, tolerance=tolerance)


def _solved(scan: Sweep, along: str, angles: RealArray) -> Results:
    """Each result is (angles, inputs or ports).

    `worst_drive` is the reflection of a crossed pair's least radiating polarisation: the largest
    singular value of its scattering matrix.
    """
    distinct, order = np.unique(angles, return_inverse=True)
    results = solve_in_memory(trial_scan(scan, along, distinct))
    if (matrices := results.pop("scattering", None)) is not None:
        values = np.linalg.svd(np.nan_to_num(matrices), compute_uv=False)
        results["worst_drive"] = np.where(np.isnan(matrices[..., 0, 0]), np.nan, values[..., 0])
    return {name: values.reshape(len(distinct), -1)[order] for name, values in results.items()}


def _resonances(angles: RealArray, before: float, reflection: Array) -> list[tuple[Array, float]]:
    """The peaks of the fourth difference, each after the two angles between which it lies."""
    trace = np.nan_to_num(np.abs(np.diff(reflection, 4, axis=0))).max(axis=1, initial=0)
    if not len(trace):
        return []
    nearby = sliding_window_view(np.pad(trace, 2), 5).max(axis=1)
    peaks = (trace == nearby) & (trace > min(max(TRACE, before), ROUGH))
    return [(angles[[at, at + 4]], trace[at]) for at in np.flatnonzero(peaks)]
