"""The search space: the goal's ranges, cut by arithmetic into cubes where results are smooth."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product

import numpy as np

from .._input.goal.goal import Goal, Span
from .._keys import KEYS, LONGEST, SCREEN_AXES, SHORTEST_PERIOD
from .._numerics.arrays import Array, RealArray
from .._solver.problems import dipoles
from .._solver.problems.element_limits import LEAST_APART
from .._solver.problems.problem import SLACK
from .candidate import Candidate, Grid
from .grating_lobes import onsets, spacing_limits
from .scan import effort_for

CLEAR = 1 + 1e-4
"""Keeps a wire off the metal, and off its neighbour."""

SHORT = 1 - 1e-6
"""Keeps a lobe just out of sight, and not on the horizon, unless the range starts there."""

ANGLES_TRIED = 721
"""In search of the groove angles that leave any candidate."""

DEFAULT_CLEARANCE = 0.1
"""Wavelengths between an element and the faces, at least, if the goal gives no range of b."""

MOST_VALUES = 40
"""Of one size, in a survey."""

RATIO_STEPS = {"scale": 0.06, "height": 0.3, "other": 0.45}
"""Of the survey, in the logarithm of a size that runs in its logarithm."""


@dataclass(frozen=True)
class Region:
    """Each size runs from 0 to 1 between its ends, which depend on the sizes before it.

    Results change as the root of the distance to the onset of a grating lobe, so a region lies to
    one side of it, and the period and the pitch run in that root.
    """

    goal: Goal
    bounds: dict[str, Span]
    """Of each size, and of both d and a."""

    @cached_property
    def expensive(self) -> Array:
        """Which sizes take a solve of the reflector for each value. A plain V's period does not."""
        ends = {name: np.array(span) for name, span in self.goal.spans.items()}
        outer = self.goal.sweep_over(ends).outer_axes
        return np.array([name in SCREEN_AXES and name in outer for name in ends])

    @cached_property
    def counts(self) -> Array:
        """Of the survey's values of each size. To fit its budget, the finest give way first."""
        effort, steps = effort_for(self.goal), np.minimum(self._steps, MOST_VALUES)
        counts = np.where(steps > 1e-10, np.maximum(np.ceil(steps), 2) + 1, 1).astype(int)
        dipole = self.goal.sweep.element_shape.name == "dipole"
        if dipole and "length" in self.goal.defaults and len(self.goal.bands) == 1:
            counts[list(self.goal.spans).index("length")] = 1  # its middle is near resonance
        for some, most in ((self.expensive, effort.reflectors), (counts > 0, effort.candidates)):
            while counts[some].prod() > most and (spare := some & (counts > 2)).any():
                counts[np.where(spare, steps / np.maximum(counts - 1, 1), np.inf).argmin()] -= 1
        return counts

    @property
    def survey(self) -> list[RealArray]:
        """The survey's values along each axis. One or two stand in the middles of their shares."""
        return [(np.arange(n) + 0.5) / n if n < 3 else np.linspace(0, 1, n) for n in self.counts]

    @property
    def spacing(self) -> RealArray:
        """Of the survey, and 0 for a size that is fixed."""
        return np.where(self._steps > 1e-10, 1 / np.maximum(self.counts - 1, 2), 0)

    def ends(self, name: str, sizes: Mapping[str, float]) -> Span:
        low, high = self.bounds[name]
        goal = self.goal
        if name == "b" and (
            "b" in goal.defaults or not (goal.kind.finite3d and goal.shape.rod_radius)
        ):
            usual = DEFAULT_CLEARANCE * goal.wavelengths[0] * ("b" in goal.defaults)
            room = max(CLEAR * least_clearance(goal), usual)
            return max(low, self.lowest_b(sizes, room) + goal.build_error), high
        if name not in ("d", "a", "base"):
            return low, high
        (d_low, d_high), (a_low, a_high) = self.bounds["d"], self.bounds["a"]
        narrowest, widest = self.bounds.get("base", (0, 0))
        chord = _chord(sizes)
        if name == "d":
            least, most = max(a_low * chord + narrowest, narrowest / SHORT), a_high * chord + widest
        elif name == "a":
            least, most = (d_low - widest) / chord, (d_high - narrowest) / chord
        elif "a" in self.goal.spans:
            least, most = d_low - sizes["a"] * chord, d_high - sizes["a"] * chord
        else:
            least, most = sizes["d"] - a_high * chord, sizes["d"] * SHORT
        if name == "base":  # d and a have left room for it, but for rounding
            return min(max(least, low), high), min(max(most, low), high)
        return max(low, least), min(high, most)

    def lowest_b(self, sizes: Mapping[str, float], room: float, *, whole: bool = False) -> float:
        """That leaves this room to the floor and the faces: from the centre, or the whole element.

        What touches other metal is left to the solver.
        """
        sine, reach = _chord(sizes) / 2, 0.0
        if whole and self.goal.has_dipoles:
            wires = self.goal.sweep.element(sizes).placed(self.goal.fixed.get("slant", 0))
            reach = float(np.abs(wires[..., 0]).max())
        return max(
            room, (room + (reach - sizes.get("base", 0) / 2) * math.sqrt(1 - sine**2)) / sine
        )

    def smallest(self, psi: float) -> tuple[Candidate, dict[str, Span]]:
        """The narrowest and shallowest groove of this angle, with the ends of each size there."""
        sizes, ends = {"psi": psi} if "psi" in self.goal.spans else {}, {}
        for name in self.goal.spans:
            ends[name] = self.ends(name, sizes)
            sizes.setdefault(name, ends[name][name == "base" and "d" in self.goal.spans])
        return Candidate.of(self.goal, sizes), ends

    def _is_logarithmic(self, name: str) -> bool:
        """Angles and ratios run in their logarithm, and so do the sizes whose product is sought."""
        goal = self.goal
        sought = goal.minimize == "area" and name in ("a", "d", "height")
        return self.bounds[name][0] > 0 and (sought or goal.units(name) != goal.length_units)

    @cached_property
    def _steps(self) -> RealArray:
        """How many of the survey's steps each size spans, at the groove angle where it is most."""
        goal, steps, found = self.goal, effort_for(self.goal).steps, []
        shares = np.linspace(0, 1, 9)
        grids = [
            self.grid([np.array([x if n == "psi" else 1]) for n in goal.spans]) for x in shares
        ]
        for name in goal.spans:
            low, high = np.transpose([self.ends(name, _firsts(grid)) for grid in grids])
            if self._is_logarithmic(name):
                step = steps[name] if name == "psi" else RATIO_STEPS.get(name, RATIO_STEPS["other"])
                found.append(np.log(high / low).max() / step)
            elif goal.units(name) == goal.length_units:
                step = steps.get(name, steps["reflector" if name in SCREEN_AXES else "element"])
                broad = name == "length" and goal.sweep.element_shape.name == "bowtie"
                found.append((high - low).max() / goal.wavelengths[0] / (step * (1 + 4 * broad)))
            else:
                found.append(4.0 * (high > low).any())
        return np.maximum(found, 0)

    def grid(self, shares: Sequence[RealArray]) -> Grid:
        """From the shares of each size. An expensive one has one."""
        grid: Grid = {}
        for name, some in zip(self.goal.spans, shares, strict=True):
            grid[name] = self._values(name, _firsts(grid), some)
        return grid

    def _values(self, name: str, sizes: Mapping[str, float], shares: RealArray) -> RealArray:
        low, high = self.ends(name, sizes)
        if self._is_logarithmic(name):
            return np.where(shares < 1, np.minimum(low * (high / low) ** shares, high), high)
        if onset := onsets(self.goal).get("d" if name == "a" else name):
            onset *= SHORT
            if name == "a":
                onset = (onset - self.bounds.get("base", (0, 0))[0]) / _chord(sizes)
            first, last = (math.sqrt(abs(end - onset)) for end in (low, high))
            if first != last:
                shares = ((first + shares * (last - first)) ** 2 - first**2) / (last**2 - first**2)
        return np.clip(low + shares * (high - low), low, high)

    def candidate(self, point: RealArray) -> Candidate:
        """With six digits, unless no value between a size's ends has so few."""
        sizes: dict[str, float] = {}
        for name, exact in _firsts(self.grid(list(point[:, None]))).items():
            low, high = self.ends(name, sizes)
            tries = (float(f"{exact * (1 + nudge):.6g}") for nudge in (0, -5e-7, 5e-7, -5e-6, 5e-6))
            sizes[name] = next((x for x in tries if low <= x <= high), min(max(exact, low), high))
        return Candidate.of(self.goal, sizes)

    def holds(self, candidate: Candidate) -> bool:
        sizes = candidate.dimensions
        if candidate != Candidate.of(self.goal, candidate.sizes):
            return False
        ends = {name: self.ends(name, sizes) for name in self.goal.spans}
        return all(low <= sizes[name] <= high for name, (low, high) in ends.items())


def _firsts(grid: Grid) -> dict[str, float]:
    return {name: float(values[0]) for name, values in grid.items()}


def _chord(sizes: Mapping[str, float]) -> float:
    """(d - base) / a"""
    return 2 * math.sin(math.radians(sizes.get("psi", 180) / 2))


def least_clearance(goal: Goal) -> float:
    """From a wire's axis to the metal."""
    return max(goal.radius, dipoles.LEAST_CLEARANCE * goal.wavelengths[1] * goal.has_dipoles)


def solvable(goal: Goal) -> dict[str, Span]:
    """The goal's ranges, cut to those of the solver's limits that need no geometry."""
    shortest, longest = goal.wavelengths

    def allowed(key: str) -> Span:
        return KEYS[key].limits[0] * longest, KEYS[key].limits[1] * shortest

    apart, error = 0 if goal.kind.finite else 2 * CLEAR * goal.radius, goal.build_error
    bounds: dict[str, Span] = {
        "psi": (1.0, 180.0),
        "d": (max(SHORTEST_PERIOD * longest, apart), LONGEST * shortest),
        "a": (0.0, LONGEST * shortest),
        "b": (-math.inf, LONGEST * shortest - error),
    }
    if "height" in goal.spans:
        bounds["height"] = allowed("height")
    if "spacing" in goal.spans:
        bounds["spacing"] = 2 * LEAST_APART * CLEAR * goal.radius, math.inf
    if "pitch" in goal.spans:
        bounds["pitch"] = 0, min(goal.spans["pitch"][1], allowed("pitch")[1])
    if goal.has_single_dipoles:
        narrowest, widest = goal.spans.get("gap", (0, math.inf))
        least = max(allowed("length")[0], 20 * goal.radius, 2 * narrowest) + error
        most = min(allowed("length")[1], 100 * widest) - error
        if "pitch" in goal.spans and goal.has_upright_dipoles:
            dipole, pitch = max(least, goal.spans["length"][0]) + error, bounds["pitch"][1]
            bounds["pitch"] = dipoles.TIGHTEST_PITCH * dipole, pitch
            most = min(most, pitch / dipoles.TIGHTEST_PITCH - error)
        bounds["length"] = least, most
    if goal.shape.profile:
        bounds["d"] = _common(bounds["d"], (goal.shape.period({}),) * 2)
    return goal.spans | {n: _common(span, goal.spans.get(n, span)) for n, span in bounds.items()}


def _common(first: Span, second: Span) -> Span:
    """A size that is on a limit stays inside it, whatever the rounding."""
    low, high = max(first[0], second[0]), min(first[1], second[1])
    if high < low <= high * SLACK:
        return (min(max(low, second[0]), second[1]),) * 2
    return low, high


def regions(goal: Goal) -> list[Region]:
    """Those that have any candidate within the limits on spacing and depth."""
    bounds = solvable(goal)
    for limit in spacing_limits(goal):
        low, high = bounds[limit.measure]
        bounds[limit.measure] = low, min(high, limit.bound, max(low, SHORT * limit.bound))
    pieces = {name: [span] for name, span in bounds.items()}
    for name, onset in onsets(goal).items():
        low, high = bounds[name]
        if low < SHORT * onset < high:
            pieces[name] = list(pairwise((low, SHORT * onset, high)))
    whole = (Region(goal, dict(zip(pieces, s, strict=True))) for s in product(*pieces.values()))
    return [narrowed for region in whole for narrowed in _narrowed(region)]


def _narrowed(region: Region) -> Iterator[Region]:
    """To the groove angles that leave a candidate, if any do. Each bound is monotonic in psi."""
    goal = region.goal
    deepest = next((limit.bound for limit in goal.limits if limit.measure == "depth"), math.inf)

    def possible(psi: float) -> bool:
        candidate, ends = region.smallest(psi)
        if any(low > high for low, high in (*ends.values(), region.bounds["d"])):
            return False
        return deepest == math.inf or candidate.dimensions["depth"] <= deepest

    def edge(inside: float, outside: float) -> float:
        for _ in range(40):
            middle = (inside + outside) / 2
            inside, outside = (middle, outside) if possible(middle) else (inside, middle)
        return inside

    angles = np.unique(np.linspace(*region.bounds["psi"], ANGLES_TRIED)).tolist()
    first = next((n for n, psi in enumerate(angles) if possible(psi)), -1)
    if first >= 0:
        last = next(n for n in reversed(range(len(angles))) if possible(angles[n]))
        low = edge(angles[first], angles[max(first - 1, 0)])
        high = edge(angles[last], angles[min(last + 1, len(angles) - 1)])
        psi = (high, high) if high - low < 1e-9 else (low, high)
        yield Region(goal, region.bounds | {"psi": psi})
