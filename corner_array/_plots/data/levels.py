"""What a level in dB is against. It never depends on which angles were stored or drawn.

Each rule takes parts of runs that share a panel. It returns a reference power for each case of
each part, and the words for it, which hold for all of them.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import starmap, takewhile

import numpy as np
import xarray as xr
from threadpoolctl import threadpool_limits

from ..._model.constants import BETA, OHMS
from ..._numerics.arrays import RealArray, squared
from ..._running.chunks import plan, solve_in_memory
from .source import Source, blocks, per_wavelength, plan_points

Part = tuple[Source, xr.Dataset]
Levels = tuple[list[xr.Variable], str]
Rule = Callable[[Sequence[Part], str], Levels]
Finder = Callable[[Source, xr.Dataset], xr.Variable | None]

STEP = 0.55
"""The largest step in angle (radians) times the source's electrical radius at which a parabola
finds a peak to 0.01 dB. It is just over the six samples a lobe that a run keeps by default."""

SOLVING_SECONDS = 8.0
"""The longest that a panel may spend on solving cases again for their peaks."""

SOLVING_BYTES = 100e6
SOLVING_TOLERANCE = 1e-4
"""0.001 dB of a peak."""


def fine_step(source: Source, data: xr.Dataset, angle: str = "phi") -> float:
    """In degrees: the step in phi or in elevation that resolves every lobe of these cases."""
    sweep = source.sweep_at(data)
    most = {axis: float(np.max(values[:])) for axis, values in sweep.axes.items()}
    deepest = most | {"psi": float(np.min(sweep.axes["psi"][:]))} if "psi" in most else most
    wide, deep = (plan_points(sweep.reflector(case)) for case in (most, deepest))
    half, depth = wide.real.max(), max(np.abs(deep.imag).max(), most["b"])
    if source.dipoles:
        antenna = sweep.antenna(most)
        reach = np.abs(antenna.elements.placed()).reshape(-1, 3).max(axis=0)
        height = getattr(antenna.reflector, "height", 0)
        half = max(height / 2, reach[2]) if angle == "elevation" else max(half, reach[0])
        depth = max(depth, reach[1])
    radius = np.hypot(half, depth) * per_wavelength(most)
    return float(np.degrees(STEP / (BETA * radius + 1)))


def covers_every_lobe(source: Source, data: xr.Dataset) -> bool:
    """Whether the directions in `data` go all the way round, finely enough to hold the peak."""
    # Behind a periodic screen there is no field, so its front is taken twice.
    phi = data["phi"].values
    phi = np.sort((phi if source.kind.finite else np.append(phi, 180 - phi)) % 360)
    gaps = np.diff(phi, append=phi[0] + 360)
    return bool(gaps.max() <= 1.1 * fine_step(source, data))


def peak_power(phi: RealArray, power: RealArray) -> RealArray:
    """The maximum over the last axis, by a parabola in dB through each sample that tops a lobe."""
    phi, first = np.unique(phi, return_index=True)
    level = np.log(np.maximum(power[..., first], 1e-300))
    before, after = np.diff(phi)[:-1], np.diff(phi)[1:]
    slopes = np.diff(level) / np.diff(phi)
    rise, fall = slopes[..., :-1], slopes[..., 1:]
    highest = level.max(axis=-1)
    # Only lobes near the top count: beside a null, the level is no parabola.
    tops = (rise > 0) & (fall <= 0) & (level[..., 1:-1] > highest[..., None] - 0.3)
    curvature = np.where(tops, (fall - rise) / (before + after), -np.inf)
    slope = (rise * after + fall * before) / (before + after)
    summits = level[..., 1:-1] - slope**2 / (4 * curvature)
    return np.asarray(np.exp(np.maximum(highest, summits.max(axis=-1))))


def _stored_peak(source: Source, data: xr.Dataset, result: str) -> xr.Variable | None:
    whole = source.whole_at(data)[[result]]
    if not covers_every_lobe(source, whole):
        return None
    axes = [str(axis) for axis in whole[result].dims if axis != "phi"]
    peaks = np.empty([whole.sizes[axis] for axis in axes])
    for box, block in blocks(whole, dict.fromkeys(axes, 1), whole.sizes["phi"]):
        peaks[tuple(box.values())] = peak_power(block["phi"].values, squared(block[result].values))
    return xr.Variable(axes, peaks)


def _solved_peak(source: Source, data: xr.Dataset, result: str, count: int) -> xr.Variable | None:
    half = 180 if source.kind.finite else 90
    phi = np.linspace(-half, half, 2 * int(half / fine_step(source, data)) + 3)
    sweep = replace(
        source.sweep_at(data),
        pattern_angles=phi,
        tolerance=max(source.sweep.tolerance, SOLVING_TOLERANCE),
        save=(result, "error", "status"),
    )
    if sweep.bytes > SOLVING_BYTES or plan(sweep).seconds > SOLVING_SECONDS / count:
        return None
    with threadpool_limits(1):
        peaks = peak_power(phi, squared(solve_in_memory(sweep)[result]))
    axes = [axis for axis in sweep.axes if axis in data.dims]
    return xr.Variable(axes, peaks.reshape([data.sizes[axis] for axis in axes]))


def _scan_direction(source: Source, data: xr.Dataset) -> xr.Variable | None:
    """|pattern(phi0)|^2. For a finite screen it is the directivity times the power fed."""
    whole, weights = source.whole_at(data), source.sweep.port_weights.ravel()
    if "scan_pattern" in whole:
        power = abs(whole["scan_pattern"].variable) ** 2
    elif "directivity" in whole and "impedance" in whole and whole.sizes["cell"] == len(weights):
        shares = np.abs(weights)[whole["cell"].values] ** 2
        fed = (whole["impedance"].variable.real * xr.Variable("cell", shares)).sum("cell")
        power = whole["directivity"].variable * fed / OHMS
    else:
        return None
    return None if np.any(power.values < SOLVING_TOLERANCE**2) else power  # as in a null


def _first_known(parts: Sequence[Part], finders: dict[str, Finder], unit: str) -> Levels:
    """By the first finder that knows every part. Failing all, the level is against the unit."""
    for words, find in finders.items():
        found = takewhile(lambda power: power is not None, starmap(find, parts))
        if len(powers := [power for power in found if power is not None]) == len(parts):
            return powers, words
    return [xr.Variable((), 1.0)] * len(parts), f"dB against {unit}"


def against_peak(parts: Sequence[Part], result: str) -> Levels:
    """A 2D pattern's peak over all directions, or failing that the best level that is known."""

    def peak(source: Source, data: xr.Dataset) -> xr.Variable | None:
        stored = _stored_peak(source, data, result)
        return _solved_peak(source, data, result, len(parts)) if stored is None else stored

    finders: dict[str, Finder] = {"dB below its peak": peak}
    finders["dB against the level at φ₀"] = _scan_direction
    return _first_known(parts, finders, "an isolated unit current")


def against_self(parts: Sequence[Part], result: str) -> Levels:
    """The largest self impedance of a matrix."""

    def largest(source: Source, data: xr.Dataset) -> xr.Variable | None:
        matrix = source.whole_at(data)[result]
        axis, count = str(matrix.dims[-2]), source.sweep.connectors
        if matrix.shape[-2:] != (count, count):
            return None
        own = (matrix.isel({axis: n, "source": n}).variable for n in range(count))
        size: xr.Variable = abs(xr.Variable.concat(own, axis))
        return size.max(axis, skipna=False) ** 2

    unit = "1 Ω" if parts[0][0].dipoles else "1 Ω/λ"
    return _first_known(parts, {"dB against the largest |Zₙₙ|": largest}, unit)
