"""The screens that arithmetic leaves to search, as unit cubes in which results are smooth."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from itertools import pairwise, product

import numpy as np

from .._goal.goal import Goal, Span
from .._solver.numerics.arrays import RealArray
from .._solver.problems import dipoles
from .._solver.problems.problem import LONGEST, SHORTEST_PERIOD, SLACK
from .._sweep.sweep import DEFAULT_RADIUS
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
    """Each size runs from 0 to 1 between its ends, which depend on psi.

    psi runs in its logarithm. Results change as the root of the distance to the onset of a grating
    lobe, so a region lies to one side of it, and the period and the pitch run in that root.
    """

    goal: Goal
    bounds: dict[str, Span]
    """Of psi, d, a and b, and of a dipole's length and pitch."""

    def ends(self, name: str, psi: float) -> Span:
        low, high = self.bounds[name]
        chord = 2 * math.sin(math.radians(psi / 2))  # d / a
        if name == "b":
            return max(low, CLEAR * model_of(self.goal).least_clearance * 2 / chord), high
        if name in ("d", "a"):
            other, factor = ("a", chord) if name == "d" else ("d", 1 / chord)
            least, most = self.bounds[other]
            return max(low, least * factor), min(high, most * factor)
        return low, high

    def extents(self) -> RealArray:
        """The most that each size can vary: psi in its logarithm, the others in wavelengths."""
        low, high = self.bounds["psi"]
        spans = [[self.ends(n, psi) for psi in np.linspace(low, high, 9)] for n in self.goal.spans]
        lengths = np.diff(spans)[1:, :, 0].max(axis=1) / self.goal.wavelengths[0]
        return np.append(math.log(high / low), np.maximum(lengths, 0))

    def grid(self, shares: Sequence[RealArray]) -> Grid:
        """From the shares of each size. psi has one."""
        low, high = self.bounds["psi"]
        psi = min(low * (high / low) ** shares[0].item(), high) if shares[0] < 1 else high
        others = zip(list(self.goal.spans)[1:], shares[1:], strict=True)
        return {"psi": np.array([psi])} | {n: self._values(n, psi, x) for n, x in others}

    def _values(self, name: str, psi: float, shares: RealArray) -> RealArray:
        low, high = self.ends(name, psi)
        onset = onsets(self.goal).get("d" if name == "a" else name)
        if onset:
            onset *= SHORT
            onset /= 2 * math.sin(math.radians(psi / 2)) if name == "a" else 1
            first, last = (math.sqrt(abs(end - onset)) for end in (low, high))
            if first != last:
                shares = ((first + shares * (last - first)) ** 2 - first**2) / (last**2 - first**2)
        return np.clip(low + shares * (high - low), low, high)

    def screen(self, point: RealArray) -> Screen:
        exact = {name: values.item() for name, values in self.grid(list(point[:, None])).items()}
        psi = _rounded(exact["psi"], *self.bounds["psi"])
        return Screen({name: _rounded(exact[name], *self.ends(name, psi)) for name in exact})

    def holds(self, screen: Screen) -> bool:
        psi, sizes = screen.sizes["psi"], screen.dimensions
        ends = {name: self.ends(name, psi) for name in self.goal.spans}
        return all(low <= sizes[name] <= high for name, (low, high) in ends.items())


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
    apart = 0 if goal.kind.finite else 2 * CLEAR * radius
    bounds = {
        "psi": (1.0, 180.0),
        "d": (max(SHORTEST_PERIOD * longest, apart), LONGEST * shortest),
        "a": (0.0, LONGEST * shortest),
        "b": (0.0, LONGEST * shortest),
    }
    if "length" in goal.spans:
        pitch = min(goal.spans.get("pitch", (0, math.inf))[1], dipoles.LONGEST_PITCH * shortest)
        least = max(dipoles.LENGTHS[0] * longest, 20 * radius, 2 * (goal.gap or 0))
        most = min(dipoles.LENGTHS[1] * shortest, 100 * (goal.gap or math.inf))
        bounds["length"] = least, min(most, pitch / dipoles.TIGHTEST_PITCH)
        if "pitch" in goal.spans:
            bounds["pitch"] = dipoles.TIGHTEST_PITCH * max(least, goal.spans["length"][0]), pitch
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
    deepest = min((limit.bound for limit in goal.limits if limit.measure == "depth"), default=1e300)

    def possible(psi: float) -> bool:
        ends = {name: region.ends(name, psi) for name in goal.spans}
        least = Screen({"psi": psi, goal.width: ends[goal.width][0]})
        return all(low <= high for low, high in ends.values()) and least.groove.depth <= deepest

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
