"""From the keys of one case to its groove and its reflector, in the sweep's unit of length."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import special

from ..._keys import KEYS, SCREEN_AXES, Kinds
from ..._model.groove import Groove
from ..._model.reflector import FiniteReflector, Rods, Sheet, rod_count
from ..._numerics.arrays import Array, RealArray, rounded
from ..._solver.problems.problem import SLACK, LimitCheck

MOST_RODS = int(KEYS["rods"].limits[1])
"""Of a whole screen. The distances between them all are then 64 MB."""

SHAPING_AXES = tuple(
    name for name in SCREEN_AXES if KEYS[name].kinds is Kinds.ALL and name not in ("psi", "d", "a")
)
"""The sizes that make a groove more than a plain V, unless they are 0."""

Case = Mapping[str, float]
"""A value of each axis."""


def period(psi: float, a: Array | float, base: float = 0) -> RealArray:
    """d = base + 2 a sin(psi/2)"""
    return rounded(np.asarray(base + 2 * a * special.sindg(psi / 2)), 15)


@dataclass(frozen=True)
class ListedRod:
    position: complex
    length: float | None = None
    """None for the case's height."""


@dataclass(frozen=True)
class Shape:
    """What all the cases of a sweep share of their screen. The rest is on the axes."""

    profile: tuple[complex, ...] = ()
    rod_list: tuple[ListedRod, ...] = ()
    """Those with x >= 0."""
    rod_spacing: float | None = None
    rod_radius: float | None = None

    def period(self, case: Case) -> float:
        """Listed rods have none, and take the unit of length for it."""
        if self.profile or self.rod_list:
            return 2 * self.profile[-1].real if self.profile else 1.0
        return case["d"] if "d" in case else float(period(case["psi"], case["a"], _base(case)))

    def groove(self, case: Case, unit: float = 1) -> Groove:
        """In multiples of `unit`. For listed rods it is flat, and stands for no metal."""
        fence = case.get("fence", 0) / unit
        if self.profile:
            return Groove(tuple(point / unit for point in self.profile), fence)
        d = self.period(case) / unit
        return Groove.folded(case.get("psi", 180), d, _base(case) / unit, fence)

    def rod_count(self, case: Case) -> int:
        """In each groove. 0 for a sheet, and for listed rods."""
        if self.rod_spacing:
            return rod_count(self.groove(case), self.rod_spacing)
        return int(case.get("rods", 0))

    def reflector(self, case: Case, cells: int) -> FiniteReflector:
        """Of real height."""
        if self.rod_radius is None:
            return Sheet.of(self.groove(case), cells, case["height"], case.get("width"))
        if self.rod_list:
            rods = [(rod.position, rod.length or case["height"]) for rod in self.rod_list]
            return Rods.listed(rods, self.rod_radius)
        count = self.rod_count(case)
        return Rods.along(self.groove(case), cells, count, case["height"], self.rod_radius)

    def check(self, case: Case, cells: int) -> LimitCheck | None:
        """Why these sizes make no screen, if they do not."""

        def violated(key: str, what: str, value: float, limit: str, fix: str) -> LimitCheck:
            return LimitCheck(key, what, np.array(value), math.inf, math.inf, limit, fix)

        d = self.period(case)
        if _base(case) * SLACK >= d:
            limit, fix = "times d, past the limit: base < d", 'Lower it, or give "a" in place of d.'
            return violated("base", "base", _base(case) / d, limit, fix)
        if case.get("width", math.inf) <= (cells - 1) * d * SLACK:
            limit = "times d, so the outer dipoles have no sheet behind them: width > (cells - 1) d"
            return violated("width", "width", case["width"] / d, limit, "Raise it, or lower d.")
        if (count := cells * self.rod_count(case)) > MOST_RODS:
            key, fix = ("rod_spacing", "Raise it.") if self.rod_spacing else ("rods", "Take fewer.")
            limit = f"in all grooves, past the limit of {MOST_RODS:,}"
            return violated(key, "the number of rods", count, limit, fix)
        return None


def _base(case: Case) -> float:
    return case.get("base", 0)
