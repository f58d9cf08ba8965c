"""The check of one candidate: its worst values over the sectors and across the band."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from .._input.goal.goal import Goal, Limit
from .._numerics import progress
from .._numerics.arrays import RealArray, rounded
from .._running.blindness import has_surface_waves, search_blind_angles
from .candidate import Candidate
from .grating_lobes import spacing_limits, wood_angles, wood_elevations
from .local_search import BLIND
from .measures import LEAST_IS_WORST, Measures, impedance, measure, sweep_of
from .scan import Condition, Conditions, across_bands, effort_for

BESIDE_WOOD = (-0.1, 0, 1e-3, 0.01, 0.03, 0.1, 0.3, 1)
"""Degrees from a Wood anomaly. Results change there as the root of the distance."""

BAND_STEP, NOTCH_STEP = 0.02, 0.05
"""The greatest share between the frequencies that are checked, and searched for narrow notches."""

ROD_INTERVALS = 64
"""Of a band, for rods. Over 4%, so many show a resonance that is 0.1% wide."""

ZOOMS = 2
ZOOM = np.array([-3, -2, -1, 1, 2, 3]) / 4
"""Frequencies and elevations are expensive, so they are few, and then finer round a worst value."""


@dataclass(frozen=True)
class WorstCase:
    value: float
    condition: Condition


@dataclass(frozen=True)
class Rating:
    goal: Goal
    candidate: Candidate
    worsts: dict[str, WorstCase]
    """Of each measure. They are NaN if the candidate cannot be solved, or its feed matched."""
    unrounded: "Rating | None" = None
    """The optimum that this candidate was rounded from."""

    @property
    def values(self) -> dict[str, float]:
        return self.candidate.dimensions | {name: x.value for name, x in self.worsts.items()}

    @property
    def gain(self) -> float:
        return self.worsts["gain"].value

    @property
    def is_blind(self) -> bool:
        """Whether the gain vanishes somewhere between the directions that were checked."""
        return self.values.get("blind", 0) > 0

    @property
    def merit(self) -> float:
        return float(self.goal.score(self.values.__getitem__)) - BLIND * self.is_blind

    @property
    def excesses(self) -> dict[Limit, float]:
        values, limits = self.values, (*self.goal.limits, *spacing_limits(self.goal))
        return {limit: float(limit.excess(values[limit.measure])) for limit in limits}

    @property
    def violated(self) -> list[Limit]:
        return [limit for limit, excess in self.excesses.items() if not excess <= 0]

    @property
    def meets_goal(self) -> bool:
        return not self.violated

    @property
    def critical_conditions(self) -> list[Condition]:
        """Where the gain is worst, and each limited measure that is near its limit."""
        return [
            worst.condition
            for name, worst in self.worsts.items()
            if name == "gain" or _is_near_a_limit(self.goal, name, worst.value)
        ]


def _is_near_a_limit(goal: Goal, name: str, value: float) -> bool:
    return any(limit.excess(value) > -0.2 for limit in goal.limits if limit.measure == name)


def rate(goal: Goal, candidate: Candidate) -> Rating:
    """At the full tolerance, across the band, at each Wood anomaly and in each narrow notch."""
    measures = partial(measure, goal, candidate.grid, everything=True)
    found = [_checked(goal, candidate, measures)]
    ends = Conditions.even(goal, (90, 90), effort_for(goal).check).exact()
    ends = replace(ends, frequencies=across_bands(goal, NOTCH_STEP))
    sweep = goal.with_network(sweep_of(goal, candidate.grid, ends, ()), candidate.sizes)
    if (has_surface_waves(sweep) or goal.elevation_sector) and found[0]["gain"].value > -math.inf:
        for blind in search_blind_angles(sweep):
            at = (blind.case.get(n, goal.band[0]) for n in ("frequency", "elevation0", "phi0"))
            frequency, elevation, angle = (np.array([value]) for value in at)
            scan = Conditions(frequency, elevation, angle, ends.tolerance)
            there = _worsts(measures(scan), scan)
            there["blind"] = replace(there["blind"], value=float(not blind.one_polarisation))
            found.append(there)
    return Rating(goal, candidate, _worst_of(found))


def one_match(goal: Goal, candidate: Candidate) -> float:
    """The worst |Γ| if the feed is matched once: in the middle of the band, at match_phi0."""
    middle, angle = (goal.band[0] + goal.band[-1]) / 2, goal.sweep.match_phi0
    at = Conditions(np.array([middle]), np.zeros(1), np.array([angle]), effort_for(goal).check)
    match = impedance(goal, candidate.grid, at).item()

    def measures(scan: Conditions) -> Measures:
        # A feed keeps its ohms per metre, so those per wavelength are brought to one wavelength.
        scale = 1 if goal.has_dipoles else scan.frequencies[:, None, None] / middle
        z = impedance(goal, candidate.grid, scan) * scale
        with np.errstate(invalid="ignore"):
            return {"reflection": np.abs((z - match) / (z + match.conjugate()))}

    return _checked(goal, candidate, measures)["reflection"].value


def built_tolerance(built: Goal) -> float:
    return max(effort_for(built).check, 1e-6)


def rate_as_built(built: Goal, candidate: Candidate) -> Rating:
    """Of several grooves, at the goal's own frequencies. No limit applies to them."""
    # A tenth of a beamwidth, which is about 50 degrees over the aperture in wavelengths.
    sizes, shortest = candidate.dimensions, built.wavelengths[0]
    apertures = len(built.row_weights) * sizes.get("pitch", 0), len(built.weights) * sizes["d"]
    rise, turn = (5 / max(1, aperture / shortest) for aperture in apertures)
    whole = Conditions.even(built, (rise, turn), built_tolerance(built))
    parts = np.array_split(whole.frequencies, math.ceil(len(whole.frequencies) / 16))
    scans = (replace(whole, frequencies=part) for part in parts)
    found = [_worsts(measure(built, candidate.grid, scan, everything=True), scan) for scan in scans]
    return Rating(built, candidate, _worst_of(found))


def _frequencies(goal: Goal) -> RealArray:
    """The goal's own, and more where those are too far apart."""
    rods = goal.kind.finite3d and goal.shape.rod_radius
    own, even = np.array(goal.band), across_bands(goal, BAND_STEP, ROD_INTERVALS if rods else 2)
    nearest = np.abs(even[:, None] - own).min(axis=1)
    return np.union1d(own, even[nearest > np.diff(even, prepend=even[0]) / 2])


def _checked(
    goal: Goal, candidate: Candidate, measures: Callable[[Conditions], Measures]
) -> dict[str, WorstCase]:
    effort, grid = effort_for(goal), candidate.grid
    whole, band = Conditions.even(goal, effort.fine_degrees, effort.check), _frequencies(goal)

    def worsts(frequencies: RealArray, elevations: RealArray) -> dict[str, WorstCase]:
        scan = replace(whole, frequencies=frequencies, elevations=elevations)
        cusps = wood_angles(goal, [grid], scan, BESIDE_WOOD)
        scan = replace(scan, angles=np.union1d(scan.angles, cusps))
        return _worsts(measures(scan), scan)

    def parts() -> Iterator[tuple[RealArray, RealArray]]:
        """Each has its own anomalies, and all of a part's directions are solved for each."""
        if goal.kind.finite or not goal.elevation_sector:
            most = 100 if goal.kind.finite and not goal.sector else 8
            for frequencies in np.array_split(band, math.ceil(len(band) / most)):
                yield frequencies, whole.elevations
            return
        for frequency in band:
            cusps = wood_elevations(goal, grid, frequency, BESIDE_WOOD)
            elevations = np.union1d(whole.elevations, cusps)
            for some in np.array_split(elevations, math.ceil(len(elevations) / 12)):
                yield np.array([frequency]), some

    found, pairs = [], list(parts())
    for number, pair in enumerate(pairs):
        with progress.portion(number / len(pairs), (number + 1) / len(pairs)):
            found.append(worsts(*pair))

    step = np.diff(whole.elevations).max(initial=0)
    for number in range(ZOOMS):
        so_far = _worst_of(found)
        for frequency, elevation in sorted({x.condition[2:4] for x in so_far.values() if step}):
            near = np.unique(np.clip(elevation + step * ZOOM, *goal.elevations))
            found.append(worsts(np.array([frequency]), near))
        step /= 4
        inside = [
            worst.condition
            for name, worst in so_far.items()
            if name in ("gain", "reflection") or _is_near_a_limit(goal, name, worst.value)
            if any(low < worst.condition.frequency < high for low, high in goal.bands)
        ]
        if inside and not (number and effort.sparse and not goal.shape.rod_radius):
            places = np.searchsorted(band, [at.frequency for at in inside])[:, None] + ZOOM
            near = np.unique(rounded(np.interp(places, np.arange(len(band)), band), 7))
            found.append(worsts(near, np.unique([at.elevation for at in inside])))
            band = np.union1d(band, near)
    return _worst_of(found)


def _worsts(measures: Measures, scan: Conditions) -> dict[str, WorstCase]:
    """For one candidate. A NaN is the worst of all."""
    worsts = {}
    for name, (values,) in measures.items():
        index = values.argmin() if name in LEAST_IS_WORST else values.argmax()
        at = np.unravel_index(index, scan.shape)
        condition = Condition(*(float(axis[n]) for axis, n in zip(scan.axes, at, strict=True)))
        worsts[name] = WorstCase(float(values[at]), condition)
    return worsts


def _worst_of(found: list[dict[str, WorstCase]]) -> dict[str, WorstCase]:
    def worst(name: str) -> WorstCase:
        values = np.array([worsts[name].value for worsts in found])
        return found[values.argmin() if name in LEAST_IS_WORST else values.argmax()][name]

    return {name: worst(name) for name in found[0]}
