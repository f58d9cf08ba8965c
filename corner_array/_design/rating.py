"""How well one screen meets a goal: its worst values over the sectors and the band."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from .._input.goal.goal import Goal, Limit
from .._numerics import progress
from .._numerics.arrays import RealArray
from .climb import BLIND
from .lobes import spacing_limits
from .models import Measures, Model, model_of
from .scan import BESIDE_WOOD, Place, Scan, beside
from .screen import Screen

LEAST_IS_WORST = ("gain", "resistance", "narrowest")

ZOOMS = 2
ZOOM = np.linspace(-1, 1, 9)[1:-1]
"""Elevations are dear, so they are few, and then made four times finer round each worst value."""

BETWEEN, ONE_BAND = 65, 1.1
"""Frequencies tried between a goal's own, and the most that two of one band are apart, as a ratio.
Over a band of 4%, that many show a resonance of rods which is 0.1% wide."""


@dataclass(frozen=True)
class Worst:
    value: float
    place: Place


@dataclass(frozen=True)
class Rating:
    screen: Screen
    worsts: dict[str, Worst]
    """Of each measure. They are NaN if the screen cannot be solved, or its feed matched."""

    @property
    def values(self) -> dict[str, float]:
        return self.screen.dimensions | {name: worst.value for name, worst in self.worsts.items()}

    @property
    def gain(self) -> float:
        return self.worsts["gain"].value

    @property
    def is_blind(self) -> bool:
        """Whether the gain is nil somewhere, and so lower than any direction of the check shows."""
        return "blind" in self.worsts and self.worsts["blind"].value > 0

    @property
    def merit(self) -> float:
        return self.gain - BLIND * self.is_blind

    def excesses(self, goal: Goal) -> dict[Limit, float]:
        values, limits = self.values, (*goal.limits, *spacing_limits(goal))
        return {limit: float(limit.excess(values[limit.measure])) for limit in limits}

    def meets(self, goal: Goal) -> bool:
        return all(excess <= 0 for excess in self.excesses(goal).values())


def built_tolerance(built: Goal) -> float:
    return max(model_of(built).effort.check, 1e-6)


def fine_scan(goal: Goal) -> Scan:
    effort = model_of(goal).effort
    return Scan.even(goal, effort.fine_degrees, effort.check)


def rate(goal: Goal, screen: Screen) -> Rating:
    """At the full tolerance, at every frequency, and at each Wood anomaly."""
    model = model_of(goal, whole_beam=True)
    return Rating(screen, _over_the_band(model, screen, partial(model.measures, screen.grid)))


def rate_between(goal: Goal, screen: Screen) -> Rating:
    """Of the screen cut exactly, at frequencies that the goal does not name."""
    model, band = model_of(goal), np.array(goal.band)
    dense = np.geomspace(band[0], band[-1], BETWEEN)[1:-1]
    above = np.searchsorted(band, dense)
    frequencies = np.append(band[0], dense[band[above] < ONE_BAND * band[above - 1]])
    exact = Scan.even(replace(goal, build_error=0), model.effort.rough_degrees, model.effort.polish)
    scan = replace(exact, frequencies=frequencies)
    return Rating(screen, _worsts(model.measures(screen.grid, scan), scan))


def one_match(goal: Goal, screen: Screen) -> Worst:
    """The worst |Γ| if the feed is matched once: in the middle of the band, at match_phi0."""
    model, middle = model_of(goal), (goal.band[0] + goal.band[-1]) / 2
    at = Scan(np.array([middle]), np.zeros(1), np.array([goal.match_phi0]), model.effort.check)
    match = model.impedance(screen.grid, at).item()

    def measures(scan: Scan) -> Measures:
        # A feed keeps its ohms per metre, so those per wavelength are brought to one wavelength.
        scale = scan.frequencies[:, None, None] / middle if model.per_wavelength else 1
        z = model.impedance(screen.grid, scan) * scale
        with np.errstate(invalid="ignore"):
            return {"reflection": np.abs((z - match) / (z + match.conjugate()))}

    return _over_the_band(model, screen, measures)["reflection"]


def rate_as_built(built: Goal, screen: Screen) -> Rating:
    """Of several grooves, which have no cusps."""
    model = model_of(built, whole_beam=True)
    # A tenth of a beamwidth, which is about 50 degrees over the aperture in wavelengths.
    sizes, shortest = screen.dimensions, built.wavelengths[0]
    apertures = len(built.row_weights) * sizes.get("pitch", 0), len(built.weights) * sizes["d"]
    rise, turn = (5 / max(1, aperture / shortest) for aperture in apertures)
    scan = Scan.even(built, (rise, turn), built_tolerance(built))
    parts = np.array_split(scan.frequencies, math.ceil(len(scan.frequencies) / 16))
    scans = (replace(scan, frequencies=part) for part in parts)
    return Rating(screen, _worst_of([_worsts(model.measures(screen.grid, s), s) for s in scans]))


def _over_the_band(
    model: Model, screen: Screen, measures: Callable[[Scan], Measures]
) -> dict[str, Worst]:
    goal, lattice, whole = model.goal, model.lattice([screen.grid]), fine_scan(model.goal)

    def worsts(frequencies: RealArray, elevations: RealArray) -> dict[str, Worst]:
        scan = replace(whole, frequencies=frequencies, elevations=elevations)
        cusps = beside(lattice.wood_angles(scan), BESIDE_WOOD, goal.angles)
        scan = replace(scan, angles=np.union1d(scan.angles, cusps))
        return _worsts(measures(scan), scan)

    def parts() -> Iterator[tuple[RealArray, RealArray]]:
        """Each has its own anomalies, and all of a part's directions are solved for each."""
        if not goal.elevation_sector:
            for frequencies in np.array_split(whole.frequencies, math.ceil(len(goal.band) / 8)):
                yield frequencies, whole.elevations
            return
        for frequency in whole.frequencies:
            edges = np.concatenate(
                [lattice.wood_elevations(frequency, a) for a in (0, goal.sector)]
            )
            cusps = beside(edges, BESIDE_WOOD, goal.elevations)
            elevations = np.union1d(whole.elevations, cusps)
            for first in range(0, len(elevations) - 1, 11):  # they overlap, to show a blind angle
                yield np.array([frequency]), elevations[first : first + 12]

    found, pairs = [], list(parts())
    for number, pair in enumerate(pairs):
        with progress.portion(number / len(pairs), (number + 1) / len(pairs)):
            found.append(worsts(*pair))
    step = np.diff(whole.elevations).max(initial=0)
    for _ in range(ZOOMS if step else 0):
        places = (worst.place for worst in _worst_of(found).values())
        for frequency, elevation in sorted({(at.frequency, at.elevation) for at in places}):
            near = np.unique(np.clip(elevation + step * ZOOM, *goal.elevations))
            found.append(worsts(np.array([frequency]), near))
        step *= ZOOM[1] - ZOOM[0]
    return _worst_of(found)


def _worsts(measures: Measures, scan: Scan) -> dict[str, Worst]:
    """For one screen. A NaN is the worst of all."""
    worsts = {}
    for name, (values,) in measures.items():
        index = values.argmin() if name in LEAST_IS_WORST else values.argmax()
        at = np.unravel_index(index, scan.shape)
        place = Place(*(float(axis[n]) for axis, n in zip(scan.axes, at, strict=True)))
        worsts[name] = Worst(float(values[at]), place)
    return worsts


def _worst_of(found: list[dict[str, Worst]]) -> dict[str, Worst]:
    def worst(name: str) -> Worst:
        values = np.array([worsts[name].value for worsts in found])
        return found[values.argmin() if name in LEAST_IS_WORST else values.argmax()][name]

    return {name: worst(name) for name in found[0]}
