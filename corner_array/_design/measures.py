"""Solves candidates, and measures the gain and everything that a goal can limit."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import product

import numpy as np

from .._input.goal.goal import Goal
from .._input.sweep.sweep import Sweep
from .._numerics.arrays import Array, ComplexArray, RealArray, squared
from .._running.blindness import blind_between
from .._running.chunks import Results, solve_part
from .._solver.problems.problem import Status
from .candidate import Grid
from .scan import Conditions

Measures = dict[str, RealArray]
"""By name, with the axes (candidates, *scan.shape). Each is the worst of the ports and inputs.

The gain is in dB, the reflection is |Γ|, and levels are power ratios that are best when small,
since those are smooth through a null. A candidate that cannot be solved has NaN.
"""

LEAST_IS_WORST = ("gain", "resistance", "narrowest")

CASE_DIMENSIONS = 6
"""The candidates' axis, and the five of a scan."""

_IN_PHI = {"narrowest", "widest", "back", "side_lobe"}
_IN_ELEVATION = {"elevation_side_lobe", "upper_side_lobe"}
_POLARISATION = {
    "coupling": "coupling",
    "cross_level": "cross_level",
    "other_hand": "cross_level",
    "sector_cross_level": "xpd_sector",
}
"""The results that they are read from. The axial ratio is measured as the other hand's level, which
is smooth at a perfect circle, and tells the hands apart."""


def measure(goal: Goal, grid: Grid, scan: Conditions, *, everything: bool = False) -> Measures:
    """The gain, the reflection and what the goal limits, or else all that is reported."""
    wanted = {limit.measure for limit in goal.limits} | (_reported(goal) if everything else set())
    found = (_finite if goal.kind.finite else _periodic)(goal, grid, scan, wanted)
    return {name: _worst(name, values) for name, values in found.items()}


def _reported(goal: Goal) -> set[str]:
    """The measures that say something of this antenna, even if it has no limit on them."""
    crossed, finite = goal.sweep.crossed, goal.kind.finite
    applies = dict.fromkeys(_IN_PHI, finite) | {
        "elevation_side_lobe": finite and goal.has_dipoles,
        "upper_side_lobe": finite and len(goal.row_weights) > 1,
        "coupling": crossed == "dual",
        "other_hand": crossed in ("rhcp", "lhcp"),
    }
    linear = crossed == "dual" or (not crossed and bool(goal.fixed.get("slant")))
    applies["sector_cross_level" if goal.sweep.cells == 1 else "cross_level"] = linear
    return {name for name, counts in applies.items() if counts}


def _worst(name: str, values: Array) -> RealArray:
    inner = tuple(range(CASE_DIMENSIONS, values.ndim))
    return np.asarray(values.min(inner) if name in LEAST_IS_WORST else values.max(inner), float)


def sweep_of(goal: Goal, grid: Grid, scan: Conditions, save: Iterable[str]) -> Sweep:
    errors = {"b": scan.b_errors, goal.length_key: scan.length_errors}
    axes = {name: np.add.outer(grid[name], errors.get(name, 0)).ravel() for name in grid}
    axes |= {"frequency": scan.frequencies, "elevation0": scan.elevations, "phi0": scan.angles}
    return goal.sweep_over(axes, save, scan.tolerance)


def solve(goal: Goal, grid: Grid, scan: Conditions, *save: str) -> Results:
    """Results that depend on the scan, with the axes of `Measures` and then their own."""
    return _solve(goal, sweep_of(goal, grid, scan, save), grid, scan)


def _solve(goal: Goal, sweep: Sweep, grid: Grid, scan: Conditions) -> Results:
    """The values of a network are no axes of a sweep, so each combination is a sweep of its own."""
    tuned, parts = [name for name in grid if name not in sweep.axes], []
    for values in product(*(grid[name].tolist() for name in tuned)):
        results = solve_part(goal.with_network(sweep, dict(zip(tuned, values, strict=True))))
        unsolved = results.pop("status") != Status.GOOD
        for result in results.values():
            result[unsolved] = np.nan
        parts.append(results)

    sizes = {"network": len(parts)}
    for name, axis in sweep.axes.items():
        sizes[name] = len(grid.get(name, axis))
        sizes[f"{name} error"] = len(axis) // sizes[name]
    last = ["network", "b error", f"{goal.length_key} error", "frequency", "elevation0", "phi0"]
    order = [name for name in sizes if name not in last] + [name for name in last if name in sizes]

    def arranged(values: Array) -> Array:
        own = values.shape[1 + len(sweep.axes) :]
        split = values.reshape(*sizes.values(), *own)
        moved = np.moveaxis(split, [list(sizes).index(name) for name in order], range(len(order)))
        return moved.reshape(-1, *scan.shape, *own)

    return {name: arranged(np.stack([part[name] for part in parts])) for name in parts[0]}


def impedance(goal: Goal, grid: Grid, scan: Conditions) -> ComplexArray:
    """Of a periodic array or of a single wire: the first port's, when it is driven."""
    values = solve(goal, grid, scan, "impedance")["impedance"]
    return values.reshape(*values.shape[:CASE_DIMENSIONS], -1)[..., 0]


def _decibels(power: Array) -> RealArray:
    return np.asarray(10 * np.log10(np.maximum(power, 1e-30)))


def driven(goal: Goal, values: Array) -> Array:
    """A result for each input and port, at the driven ports only, along one last axis."""
    flat, sweep = values.reshape(*values.shape[:CASE_DIMENSIONS], -1), goal.sweep
    if not goal.kind.finite:
        return flat
    each = (
        np.eye(2)
        if sweep.inputs > 1
        else np.ones((1, 2 if sweep.crossed and not sweep.join else 1))
    )
    weights = np.ones(1) if sweep.join else sweep.port_weights.ravel()
    return flat[..., np.kron(weights, each).ravel() != 0]


def _polarisation(results: Results, wanted: set[str]) -> Measures:
    found = {name: results[result] for name, result in _POLARISATION.items() if name in wanted}
    if "sector_cross_level" in wanted:
        found["sector_cross_level"] = 1 / np.maximum(results["xpd_sector"], 1e-30)
    return found


def _periodic(goal: Goal, grid: Grid, scan: Conditions, wanted: set[str]) -> Measures:
    """Line currents are solved at the matched angle too, for their resistance."""
    matched = [] if goal.has_dipoles else [goal.sweep.match_phi0]
    whole = replace(scan, angles=np.append(scan.angles, matched))
    save = ["gain", "reflection", "impedance"]
    sweep = sweep_of(
        goal, grid, whole, [*save, *(_POLARISATION[name] for name in wanted & {*_POLARISATION})]
    )
    is_beam = np.outer(sweep.orders == 0, sweep.orders_z == 0).ravel()
    if is_beam.size > 1:
        sweep = replace(sweep, save=(*sweep.save, "efficiency"))
    results = _solve(goal, sweep, grid, whole)
    resistance = results["impedance"][..., -1:].real
    results = {name: x[:, :, :, :, :, : len(scan.angles)] for name, x in results.items()}
    gain, reflection = results["gain"], results["reflection"]
    shares = results.get("efficiency", np.ones(gain.shape)).reshape(*gain.shape, -1)
    others = shares[..., ~is_beam].max(axis=-1, initial=0)
    by_input = np.moveaxis(gain.reshape(*gain.shape[:CASE_DIMENSIONS], -1), -1, 0)
    found = _polarisation(results, wanted) | {
        "gain": _decibels(gain),
        "reflection": np.abs(driven(goal, reflection)),
        "lobe": others / np.maximum(shares[..., is_beam.argmax()], 1e-30),
        "blind": blind_between(by_input, scan.elevations, scan.angles).sum(axis=0) > 0,
    }
    return found | ({"resistance": np.broadcast_to(resistance, gain.shape)} if matched else {})


def _finite(goal: Goal, grid: Grid, scan: Conditions, wanted: set[str]) -> Measures:
    save = ["gain", "reflection"] if goal.has_dipoles else ["directivity", "impedance"]
    save += [_POLARISATION.get(name, name) for name in wanted & {*_POLARISATION, *_IN_ELEVATION}]
    if wanted & _IN_PHI:
        save += ["beam_angle", "beamwidth", "side_lobe", "front_to_back", "pattern"]
    if wanted & _IN_ELEVATION:
        save += ["elevation_beam_angle", "elevation_beamwidth", "elevation_pattern"]
    save += [f"cross_{name}" for name in save if f"cross_{name}" in goal.kind.results]
    # One groove cannot steer, so its beam is wanted in the middle of the sector.
    aims = scan.angles if len(goal.weights) > 1 else np.zeros(1)
    tilts = scan.elevations if len(goal.row_weights) > 1 else np.array([goal.tilt])
    phi = np.concatenate([aims, aims + 180, np.arange(-180.0, 180, 5)])
    elevations = np.concatenate([tilts, np.arange(-90.0, 91, 5)])
    sweep = sweep_of(goal, grid, scan, save)
    sweep = replace(sweep, pattern_angles=phi, pattern_elevations=elevations)
    results = _solve(goal, sweep, grid, scan)

    if goal.has_dipoles:
        reflection = np.abs(driven(goal, results["reflection"]))
        found = {"gain": _decibels(results["gain"]), "reflection": reflection}
    else:
        found = _matched_lines(goal, grid, scan, results)
    if wanted & _IN_PHI:
        found |= _beam_in_phi(results, scan, aims)
    if wanted & _IN_ELEVATION:
        ahead, highest = _levels(results, "elevation_pattern", len(tilts), axis=4)
        missed = _misses(results, "elevation_", tilts, axis=4)
        for name in wanted & _IN_ELEVATION:
            found[name] = np.where(missed, highest / ahead, np.nan_to_num(results[name]))
    solved = ~np.isnan(results["error"])
    found |= _polarisation(results, wanted)
    return {name: np.where(solved, _worst(name, x), np.nan) for name, x in found.items()}


def _along(values: Array, axis: int, like: Array) -> Array:
    return values.reshape(-1, *[1] * (like.ndim - axis - 1))


def _levels(
    results: Results, pattern: str, count: int, axis: int, first: int = 0
) -> tuple[RealArray, RealArray]:
    """A cut's total power in each case's own direction, and its highest sample.

    The cut has `count` such directions from `first` on, which go with the scan's `axis`.
    """
    power = squared(results[pattern]) + squared(results.get(f"cross_{pattern}", np.zeros(1)))
    own = _along(first + np.arange(count), axis, power)[(None,) * axis]
    return np.maximum(np.take_along_axis(power, own, -1)[..., 0], 1e-30), power.max(axis=-1)


def _misses(results: Results, cut: str, aims: RealArray, axis: int) -> Array:
    """Whether the wanted direction lies outside the half-power points of the lobe it is in."""
    angle, width = results[f"{cut}beam_angle"], results[f"{cut}beamwidth"]
    off = np.abs((angle - _along(aims, axis, angle) + 180) % 360 - 180)
    return np.asarray((off > width / 2) | np.isnan(angle))


def _beam_in_phi(results: Results, scan: Conditions, aims: RealArray) -> Measures:
    """The beam's figures, about the wanted direction.

    A sweep's figures describe the lobe that phi0 lies in, wherever that points. If it misses the
    wanted direction, it counts as a side lobe here, and meets no limit on the beamwidth.
    """
    if len(aims) < len(scan.angles):
        ahead = int(np.abs(scan.angles).argmin())
        results = {name: x[:, :, :, :, :, ahead : ahead + 1] for name, x in results.items()}
    front, highest = _levels(results, "pattern", len(aims), axis=5)
    back, _ = _levels(results, "pattern", len(aims), axis=5, first=len(aims))
    missed = _misses(results, "", aims, axis=5)
    width = np.nan_to_num(results["beamwidth"], nan=360)  # it never falls to half power
    return {
        "off_beam": missed,
        "narrowest": np.where(missed, 0, width),
        "widest": np.where(missed, 360, width),
        "back": np.fmax(back / front, 1 / np.maximum(results["front_to_back"], 1e-30)),
        "side_lobe": np.where(missed, highest / front, results["side_lobe"]),
    }


def _matched_lines(goal: Goal, grid: Grid, scan: Conditions, results: Results) -> Measures:
    """One line current is matched to itself, and several are matched to the periodic array."""
    z = match = driven(goal, results["impedance"])
    if len(goal.weights) > 1:
        at = replace(scan, angles=np.array([goal.sweep.match_phi0]))
        match = impedance(goal.as_periodic(), grid, at)[..., None]
    currents = squared(np.array([weight for weight in goal.weights if weight], complex))
    with np.errstate(invalid="ignore", divide="ignore"):
        available = (squared(z + match.conj()) / (4 * match.real)) @ currents
        return {
            "gain": _decibels(results["directivity"] * (z.real @ currents) / available),
            "reflection": np.abs((z - match) / (z + match.conj())),
            "resistance": np.broadcast_to(match[..., 0].real, available.shape),
        }
