"""What dipoles over any screen share: their keys and limits, and the search for a precision."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Protocol, Self, TypeVar

import numpy as np

from ..._keys import KEYS
from ..._model.constants import BETA
from ..._model.element import Element
from ..._model.wires import greatest_distance
from ..._numerics import progress
from ..._numerics.arrays import Array, RealArray
from ..accuracy import TooManyUnknownsError
from ..wire.isolated import Dipole
from ..wire.precision import HIGHEST_STEP, Precision
from .element_limits import own_limits
from .problem import LimitCheck, WiredProblem

LENGTHS = KEYS["length"].limits
LARGEST = 10.0
THINNEST = 1e-6
LONGEST_PITCH = KEYS["pitch"].limits[1]
LEAST_CLEARANCE = 0.02
"""In wavelengths. The largest size is that of a wire element in any direction."""

TIGHTEST_PITCH = 1.02
"""Of a plain dipole's length."""

MOST_PORTS = 1024

FLOOR = 0.5
"""Of an error, in units of the finer solution's nominal accuracy."""


@dataclass(frozen=True)
class DipoleProblem(WiredProblem):
    length: RealArray
    gap: RealArray
    """Both (batch, lengths)"""
    pitch: RealArray | None
    """(batch, pitches). A single row need have none."""
    elevation0: RealArray
    elements: tuple[Element, ...]
    """One for each of the lengths, in the sweep's unit."""
    unit: RealArray
    """(batch,): the wavelengths in that unit."""

    @property
    def plain(self) -> bool:
        """Whether the element is one straight dipole."""
        return self.elements[0].is_dipole and self.elements[0].ports == 1

    @property
    def shape(self) -> tuple[int, ...]:
        pitches = () if self.pitch is None else self.pitch.shape[1:]
        return (*self.b.shape, self.length.shape[1], *pitches)

    @property
    def has_rows(self) -> bool:
        return True

    def dipole(self, entry: int, length: int) -> Dipole:
        sizes = self.length[entry, length], self.radius[entry], self.gap[entry, length]
        return Dipole(*map(float, sizes))

    def path(self, clearance: RealArray, batch: Array) -> RealArray:
        """The shortest way from a wire to the metal and back, or to the next groove's wire.

        An evanescent harmonic returns as exp(-tau path). Shape (batch, heights).
        """
        across = self.d[batch, None] if self.has_neighbours else np.inf
        return np.asarray(np.minimum(2 * clearance, across) - 2 * self.radius[batch, None])

    def reach(self, entry: int) -> float:
        """About the largest |w| that this entry of the batch needs."""
        clearance = np.maximum(self.clearance[entry, None], LEAST_CLEARANCE)
        path = max(float(self.path(clearance, np.array([entry])).min()), 1e-3)
        cutoff = Precision.of(self.tolerance, 1).cutoff(path, float(self.radius[entry]))
        return math.hypot(1, cutoff / BETA)

    def limit_checks(self) -> list[LimitCheck]:
        touching = [replace(check, fatal=True) for check in super().limit_checks()]
        return [*touching, too_close(self.clearance), *self.wire_limits(), *self.pitch_limits()]

    def wire_limits(self) -> list[LimitCheck]:
        """Those of an element by itself."""
        length, radius, gap = self.length[:, None], self.radius[:, None, None], self.gap[:, None]
        thickness = [
            within("radius", radius, THINNEST, LENGTHS[1] / 20),
            _share("radius", radius / length, (0, 1 / 20), "radius ≤ length/20"),
        ]
        if self.elements[0].is_dipole:
            gaps = _share("gap", gap / length, (1 / 100, 1 / 2), "length/100 ≤ gap ≤ length/2")
            found = [within("length", length, *LENGTHS), *thickness, gaps]
        else:
            found = [*self._size_limits(), *thickness, *self._gap_limits()]
        if self.plain:
            return found
        violated = np.any(
            [check.violated((len(self.d), 1, len(self.elements))) for check in found], 0
        )
        return [*found, *own_limits(self.elements, ~violated.all(axis=(0, 1)))]

    def _size_limits(self) -> list[LimitCheck]:
        sizes = [greatest_distance(np.array(element.wires)) for element in self.elements]
        key, size = "wires", np.outer(self.unit, sizes)[:, None]
        whole = replace(within("size", size, LENGTHS[0], LARGEST), what="the element's size")
        if self.elements[0].name == key:
            return [replace(whole, key=key)]
        return [within("length", self.length[:, None], *LENGTHS), whole]

    def _gap_limits(self) -> list[LimitCheck]:
        of_wire = np.array([[[one.gap / math.dist(*one.wires[0]) for one in self.elements]]])
        limit, fix = "times the length of the first wire, which holds it", "Lower the gap."
        share, found = (self.gap / self.length)[:, None], []
        if self.elements[0].name != "wires":
            found.append(_share("gap", share, (0, 1 / 2), "gap ≤ length/2"))
        return [
            LimitCheck("gap", "gap", of_wire, 0, 1 + 1e-9, limit, fix),
            *found,
            _share("gap", share, (1 / 1000, np.inf), "gap ≥ length/1000"),
        ]

    def pitch_limits(self) -> list[LimitCheck]:
        """The greatest, and then the least for plain dipoles in line."""
        if self.pitch is None or not self.has_rows:
            return []
        pitch, length = self.pitch[:, None, None], self.length[:, None, :, None]
        apart = f"pitch ≥ {TIGHTEST_PITCH} length, or the dipoles overlap end to end"
        return [
            within("pitch", pitch, 0, LONGEST_PITCH),
            _share("pitch", pitch / length, (TIGHTEST_PITCH, np.inf), apart),
        ][: 1 + self.plain]


def within(key: str, value: RealArray, low: float, high: float) -> LimitCheck:
    limit = f"wavelengths, outside the limit: {low:g} ≤ {key} ≤ {high:g} wavelengths"
    units = "Check the units of the lengths and the frequency."
    return LimitCheck(key, key, value, low, high, limit, units)


def _share(key: str, value: RealArray, ends: tuple[float, float], limit: str) -> LimitCheck:
    fix = f"Change the {key} or the length."
    return LimitCheck(key, key, value, *ends, f"times the length, outside the limit: {limit}", fix)


def too_close(clearance: RealArray) -> LimitCheck:
    what = "the distance from the dipole's axis to the metal"
    limit = f"wavelengths, under the limit of {LEAST_CLEARANCE}"
    return LimitCheck("b", what, clearance, LEAST_CLEARANCE, np.inf, limit, "Raise b.")


class Compared(Protocol):
    error: RealArray

    def compare(self, coarse: Self, floor: float) -> None:
        """Sets `error` to the difference, plus a floor in case the two agree by chance."""


Solution = TypeVar("Solution", bound=Compared)


def converge(
    solve: Callable[[Precision], list[Solution]],
    tolerance: float,
    usual: Sequence[float] = (1, 2),
) -> list[Solution]:
    """Raises the precision until two solutions agree, or cannot. Returns the finer.

    Every part of the method is finer at each step, so their difference covers them all. `usual`
    has the times of the steps that are expected, in any unit.
    """
    steps = progress.attempts(usual)
    with next(steps):
        coarse = solve(Precision.of(tolerance, 0))
    for step in range(1, HIGHEST_STEP + 1):
        precision = Precision.of(tolerance, step)
        try:
            with next(steps):
                fine = solve(precision)
        except TooManyUnknownsError:
            if step == 1:
                raise
            break
        for finer, coarser in zip(fine, coarse, strict=True):
            finer.compare(coarser, FLOOR * precision.accuracy)
        coarse = fine
        if not any((solution.error > tolerance).any() for solution in fine):
            break
    return coarse
