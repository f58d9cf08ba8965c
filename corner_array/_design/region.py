"""The screens that arithmetic leaves to search, as unit cubes in which results are smooth."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from itertools import pairwise, product

import numpy as np

from .._input.goal.goal import Goal, Span
from .._input.sweep.sweep import DEFAULT_RADIUS
from .._numerics.arrays import Array, RealArray
from .._results.table import SCREEN_AXES
from .._solver.problems import dipoles
from .._solver.problems.finite3d_geometries import HEIGHTS
from .._solver.problems.problem import LONGEST, SHORTEST_PERIOD, SLACK
from .lobes import onsets, spacing_limits
from .models import model_of
from .screen import Grid, Screen

DIGITS = 6
"""Of a winner's sizes, so that the screen as printed is the one that was checked."""

CLEAR = 1 + 1e-4
"""Keeps a wire off the metal, and off its neighbour."""

SHORT = 1 - 1e-6
"""Keeps a lobe just out of sight, and not on the horizon, unless the range starts there."""

ANGLES_TRIED = 721
"""In search of the groove angles that leave any screen."""


@dataclass(frozen=True)
class Region:
    """Each size runs from 0 to 1 between its ends, which depend on the dear sizes before it.

    psi runs in its logarithm. Results change as the root of the distance to the onset of a grating
    lobe, so a region lies to one side of it, and the period and the pitch run in that root.
    """

    goal: Goal
    bounds: dict[str, Span]
    """Of each size, and of both d and a."""

    @property
    def dear(self) -> Array:
        """Which sizes take a solve for each value. A plain V's period does not."""
        spans = self.goal.spans
        shaped = self.goal.kind.finite3d or any(any(spans.get(n, ())) for n in ("base", "fence"))
        return np.array([n in SCREEN_AXES and (shaped or n not in ("d", "a")) for n in spans])

    def ends(self, name: str, sizes: Mapping[str, float]) -> Span:
        low, high = self.bounds[name]
        if name == "b":
            return max(low, self._lowest_wire(sizes) + self.goal.build_error), high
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

    def _lowest_wire(self, sizes: Mapping[str, float]) -> float:
        """Over the floor and the faces. What touches other metal is left to the solver."""
        if self.goal.kind.finite3d and self.goal.shape.rod_radius:
            return 0
        least, half = CLEAR * model_of(self.goal).least_clearance, _chord(sizes) / 2
        return max(least, (least - sizes.get("base", 0) / 2 * math.sqrt(1 - half**2)) / half)

    def smallest(self, psi: float) -> tuple[Screen, dict[str, Span]]:
        """The narrowest and shallowest screen of this angle, with the ends of each size there."""
        sizes, ends = {"psi": psi} if "psi" in self.goal.spans else {}, {}
        for name in self.goal.spans:
            ends[name] = self.ends(name, sizes)
            sizes.setdefault(name, ends[name][name == "base" and "d" in self.goal.spans])
        return Screen.of(self.goal, sizes), ends

    def extents(self) -> RealArray:
        """The most that each size can vary: psi in its logarithm, the others in wavelengths."""
        names, shares = list(self.goal.spans), np.linspace(0, 1, 9)
        grids = [self.grid([np.array([x if n == "psi" else 1]) for n in names]) for x in shares]
        spans = [[self.ends(name, _firsts(grid)) for name in names] for grid in grids]
        extents = np.maximum(np.diff(spans)[..., 0].max(axis=0), 0) / self.goal.wavelengths[0]
        if "psi" in names:
            extents[0] = math.log(self.bounds["psi"][1] / self.bounds["psi"][0])
        return np.asarray(extents)

    def grid(self, shares: Sequence[RealArray]) -> Grid:
        """From the shares of each size. A dear one has one."""
        grid: Grid = {}
        for name, some in zip(self.goal.spans, shares, strict=True):
            grid[name] = self._values(name, _firsts(grid), some)
        return grid

    def _values(self, name: str, sizes: Mapping[str, float], shares: RealArray) -> RealArray:
        low, high = self.ends(name, sizes)
        if name == "psi":
            return np.where(shares < 1, np.minimum(low * (high / low) ** shares, high), high)
        if onset := onsets(self.goal).get("d" if name == "a" else name):
            onset *= SHORT
            if name == "a":
                onset = (onset - self.bounds.get("base", (0, 0))[0]) / _chord(sizes)
            first, last = (math.sqrt(abs(end - onset)) for end in (low, high))
            if first != last:
                shares = ((first + shares * (last - first)) ** 2 - first**2) / (last**2 - first**2)
        return np.clip(low + shares * (high - low), low, high)

    def screen(self, point: RealArray) -> Screen:
        sizes: dict[str, float] = {}
        for name, exact in _firsts(self.grid(list(point[:, None]))).items():
            sizes[name] = _rounded(exact, *self.ends(name, sizes))
        return Screen.of(self.goal, sizes)

    def holds(self, screen: Screen) -> bool:
        sizes = screen.dimensions
        if screen != Screen.of(self.goal, screen.sizes):
            return False
        ends = {name: self.ends(name, sizes) for name in self.goal.spans}
        return all(low <= sizes[name] <= high for name, (low, high) in ends.items())


def _firsts(grid: Grid) -> dict[str, float]:
    return {name: float(values[0]) for name, values in grid.items()}


def _chord(sizes: Mapping[str, float]) -> float:
    """(d - base) / a"""
    return 2 * math.sin(math.radians(sizes.get("psi", 180) / 2))


def _rounded(value: float, low: float, high: float) -> float:
    """Between the ends. It keeps more digits only if no value there has so few."""
    tries = [float(f"{value:.{DIGITS}g}")]
    for end, rounding in ((low, ROUND_CEILING), (high, ROUND_FLOOR)):
        tries.append(float(Context(DIGITS, rounding).create_decimal(end)))
    inside = (tried for tried in tries if low <= tried <= high)
    return min(inside, key=lambda tried: abs(tried - value), default=min(max(value, low), high))


def solvable(goal: Goal) -> dict[str, Span]:
    """The goal's ranges, cut to the solver's limits over the whole band."""
    shortest, longest = goal.wavelengths
    radius = goal.radius or DEFAULT_RADIUS * longest
    apart, error = 0 if goal.kind.finite else 2 * CLEAR * radius, goal.build_error
    bounds: dict[str, Span] = {
        "psi": (1.0, 180.0),
        "d": (max(SHORTEST_PERIOD * longest, apart), LONGEST * shortest),
        "a": (0.0, LONGEST * shortest),
        "b": (0.0, LONGEST * shortest - error),
    }
    bounds |= {name: bounds["a"] for name in ("base", "fence") if name in goal.spans}
    if "height" in goal.spans:
        bounds["height"] = HEIGHTS[0] * longest, HEIGHTS[1] * shortest
    if "length" in goal.spans:
        least = max(dipoles.LENGTHS[0] * longest, 20 * radius, 2 * (goal.gap or 0)) + error
        most = min(dipoles.LENGTHS[1] * shortest, 100 * (goal.gap or math.inf)) - error
        if "pitch" in goal.spans:
            pitch = min(goal.spans["pitch"][1], dipoles.LONGEST_PITCH * shortest)
            bounds["pitch"] = 0, pitch
            if not goal.is_slanted:
                dipole = max(least, goal.spans["length"][0]) + error
                bounds["pitch"] = dipoles.TIGHTEST_PITCH * dipole, pitch
                most = min(most, pitch / dipoles.TIGHTEST_PITCH - error)
        bounds["length"] = least, most
    if goal.shape.profile:
        bounds["d"] = _common(bounds["d"], (goal.shape.period({}),) * 2)
    return {name: _common(span, goal.spans.get(name, span)) for name, span in bounds.items()}


def _common(first: Span, second: Span) -> Span:
    """A size that is on a limit stays inside it, whatever the rounding."""
    low, high = max(first[0], second[0]), min(first[1], second[1])
    if high < low <= high * SLACK:
        return (min(max(low, second[0]), second[1]),) * 2
    return low, high


def regions(goal: Goal) -> list[Region]:
    """Those that have any screen within the limits on spacing and depth."""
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
    """To the groove angles that leave a screen, if any do. Each bound is monotonic in psi."""
    goal = region.goal
    deepest = next((limit.bound for limit in goal.limits if limit.measure == "depth"), math.inf)

    def possible(psi: float) -> bool:
        screen, ends = region.smallest(psi)
        if any(low > high for low, high in (*ends.values(), region.bounds["d"])):
            return False
        return deepest == math.inf or screen.dimensions["depth"] <= deepest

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
