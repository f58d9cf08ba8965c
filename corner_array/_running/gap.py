"""Whether the feed gap that was assumed decides an antenna's match.

The gap of a thick dipole is a shunt capacitance, and that of a bow-tie or a biquad is also a length
of wire. The answer comes from solving one case again with other gaps.
"""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from .._input.notation.display import with_unit
from .._input.sweep.sweep import DEFAULT_RADIUS, Sweep, in_wavelengths
from .._keys import CASE_AXES
from .._model.constants import BETA, ETA
from .._model.element import GAP_SHARE
from .._model.network import FeedNetwork
from .._numerics.arrays import Array, ComplexArray, RealArray
from .._solver.problems.problem import Status
from .chunks import Results, plan, solve_in_memory

FACTORS = np.array([1 / 4, 1, 2])
"""The gaps that are tried, over the assumed one."""

REFLECTION_CHANGE, IMPEDANCE_CHANGE = 0.04, 0.2
"""The gap matters if |S11| moves by the first, as from VSWR 2 to 2.2, or Z by the second share."""

SUSPECT = 0.6
"""A case is solved again if the estimate of its change is this share of what matters."""

TOLERANCE, MOST_SECONDS = 1e-3, 3.0
"""Of that solve. An antenna that would take longer is cut down to one element, more roughly."""

UNKNOWN_OHMS = 500 + 0j
"""Stands for an impedance that the run does not keep. It is high, as those are that change."""


def gap_note(sweep: Sweep) -> str | None:
    """A sentence, if the assumed gap matters in any case of a sweep that is quick to solve."""
    if not _is_assumed(sweep):
        return None
    if sweep.cases == 1:
        return measured_note(sweep, case_at(sweep, (0,) * len(sweep.axes)))
    wanted = ("element_impedance" if sweep.network else "impedance", "error", "status")
    rough = replace(sweep, save=wanted, tolerance=max(sweep.tolerance, TOLERANCE))
    found = suspect(rough, solve_in_memory(rough))
    return measured_note(sweep, case_at(sweep, found[1])) if found else None


def _is_assumed(sweep: Sweep) -> bool:
    return sweep.kind.excitation == "dipole" and sweep.gap is None and "gap" not in sweep.axes


def case_at(sweep: Sweep, index: tuple[int, ...]) -> dict[str, float]:
    pairs = zip(sweep.axes.items(), index, strict=True)
    return {name: axis[at : at + 1].item() for (name, axis), at in pairs}


def suspect(part: Sweep, results: Results) -> tuple[float, tuple[int, ...]] | None:
    """The case whose gap seems to matter most, if any may: how much, and its index."""
    if not _is_assumed(part):
        return None
    status = results["status"]
    values = dict(zip(part.axes, np.ix_(*(axis[:] for axis in part.axes.values())), strict=True))
    values = {name: grid[..., None] for name, grid in values.items()}
    feed = values.get("feed", part.feed)
    stored = results.get("element_impedance" if part.network else "impedance")
    z = (np.full(status.shape, UNKNOWN_OHMS) if stored is None else stored).reshape(
        *status.shape, -1
    )
    with np.errstate(all="ignore"):
        if part.element_shape.name == "dipole":
            other: Array = 1 / (1 / z + 1j * _susceptance(part, values))
            change = _change(z, other, feed, through_network=bool(part.network))
        else:  # there is no estimate, so the best match is tried
            change = 2 - np.abs(_reflection(z, z.real if feed is None else feed))
    scores = np.where(
        status <= Status.TOLERANCE_MISSED, np.fmax.reduce(change, axis=-1, initial=0), 0
    )
    index = tuple(map(int, np.unravel_index(scores.argmax(), scores.shape)))
    return (float(scores[index]), index) if scores[index] > SUSPECT else None


def _susceptance(part: Sweep, values: Mapping[str, Array]) -> RealArray:
    """What a dipole gains, in siemens, when its gap shrinks to a quarter.

    The first term is a thick tube's, and the second a thin wire's.
    """
    unit = in_wavelengths(1, 1.0) * values["frequency"] if "frequency" in values else 1.0
    radius = part.radius * unit if part.radius else DEFAULT_RADIUS
    gap = values["length"] * unit * GAP_SHARE
    size = 4 * np.log(4) * radius + 0.75 * gap / np.log(math.e + gap / radius)
    return np.asarray(BETA * size / ETA)


def _reflection(z: ComplexArray, feed: Array | float) -> ComplexArray:
    return np.asarray((z - feed) / (z + feed))


def _change(
    z: ComplexArray, other: ComplexArray, feed: Array | float | None, *, through_network: bool
) -> RealArray:
    """In units of what matters. A passive network shows at most the mismatch between the two."""
    if through_network:
        match = np.abs((other - z) / (other + z.conj()))
    elif feed is None:
        match = np.zeros(1)
    else:
        match = np.abs(np.abs(_reflection(other, feed)) - np.abs(_reflection(z, feed)))
    return np.asarray(np.fmax(match / REFLECTION_CHANGE, np.abs(other / z - 1) / IMPEDANCE_CHANGE))


def _trial(sweep: Sweep, case: Mapping[str, float]) -> Sweep:
    given = {name: np.array([value]) for name, value in case.items()}
    given["gap"] = sweep.element(case).gap * FACTORS
    trial = replace(
        sweep,
        axes={name: given[name] for name in CASE_AXES if name in given},
        save=("impedance", "error", "status"),
        tolerance=max(sweep.tolerance, TOLERANCE),
        whole_band=None,
    )
    if plan(trial).seconds > MOST_SECONDS:
        trial = replace(trial, tolerance=max(sweep.tolerance, 10 * TOLERANCE))
        if sweep.port_weights.size > 1:
            trial = replace(trial, port_weights=np.ones((1, 1), complex), network=FeedNetwork())
    return trial


def trial_seconds(sweep: Sweep) -> float:
    """To be expected for `measured_note`. Any element but a dipole always needs it."""
    if not _is_assumed(sweep):
        return 0.0
    middle = case_at(sweep, tuple(len(axis) // 2 for axis in sweep.axes.values()))
    chance = 0.3 if sweep.element_shape.name == "dipole" else 1
    return chance * plan(_trial(sweep, middle)).seconds


def measured_note(sweep: Sweep, case: Mapping[str, float]) -> str | None:
    """Solves one case with each gap, and says what the port that changes most then reads."""
    assumed, feed, trial = sweep.element(case).gap, sweep.resistance(case), _trial(sweep, case)
    alone = " for one element alone" * (trial.port_weights.size < sweep.port_weights.size)
    z = solve_in_memory(trial)["impedance"].reshape(len(FACTORS), -1)
    with np.errstate(all="ignore"):
        change = np.nan_to_num(_change(z[1], z, feed, through_network=False)).max(axis=0)
    if change.max() <= 1:
        return None
    solved = np.isfinite(z := z[:, change.argmax()])
    gaps = [with_unit(gap, sweep.units("gap"), 3) for gap in assumed * FACTORS[solved]]
    figures = _listed([f"{value:.0f}" for value in z[solved]]) + " ohms"
    if feed and np.ptp(size := np.abs(_reflection(z[solved], feed))) > REFLECTION_CHANGE:
        figures = "VSWR " + _listed([f"{(1 + one) / (1 - one):.2f}" for one in size])
    return (
        f"the assumed gap of {with_unit(assumed, sweep.units('gap'), 3)} matters: gaps of "
        f'{_listed(gaps)} give {figures}{alone}. Set "gap" to that of your feed'
    )


def _listed(words: list[str]) -> str:
    return f"{', '.join(words[:-1])} and {words[-1]}"
