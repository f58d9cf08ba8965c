"""What every kind of problem has: screens of one shape, limits, a cost and results."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ..._keys import LONGEST as LONGEST
from ..._keys import SHORTEST_PERIOD as SHORTEST_PERIOD
from ..._model.groove import Groove
from ..._numerics.arrays import Array, RealArray
from ..accuracy import MOST_UNKNOWNS
from ..cost import Cost

LONGEST_LINE = 100.0
"""In wavelengths: the most for a profile's faces together."""

SLACK = 1 + 1e-12
"""A length on a limit stays inside it through a change of unit."""

ResultBlock = tuple[tuple[Array, ...], Callable[[str], Array]]
"""Indices along each of a problem's `shape`, and the results there by name."""


class Status(IntEnum):
    GOOD = 0
    TOLERANCE_MISSED = 1
    WIRE_TOUCHES_METAL = 2
    FAILED = 3


@dataclass(frozen=True)
class LimitCheck:
    """A limit, and the geometries that violate it. Arrays lead with the axes of `shape`."""

    key: str
    """The key to change."""
    what: str
    value: Array
    low: float
    high: float
    limit: str
    """Follows "`what` is `value`" in a sentence."""
    fix: str
    status: Status = Status.FAILED
    fatal: bool = True
    """Whether a sweep with no other cases is refused."""

    def spread(self, shape: tuple[int, ...]) -> Array:
        padded = self.value.shape + (1,) * (len(shape) - self.value.ndim)
        return np.broadcast_to(self.value.reshape(padded), shape)

    def violated(self, shape: tuple[int, ...]) -> Array:
        value = self.spread(shape)
        return np.asarray((value < self.low / SLACK) | (value > self.high * SLACK))


@dataclass(frozen=True)
class Problem(ABC):
    """Lengths are in wavelengths. An entry of the batch is one period at one frequency.

    A sweep fills each field from its value of the same name.
    """

    groove: Groove
    """In periods."""
    d: RealArray
    """(batch,)"""
    phi0: RealArray
    tolerance: float
    wanted: tuple[str, ...]
    """The results that will be asked for."""

    @property
    @abstractmethod
    def shape(self) -> tuple[int, ...]:
        """Of the geometries: the batch, then the other axes that come before the scan's."""

    @abstractmethod
    def responses(self, possible: Array) -> Iterator[ResultBlock]:
        """For blocks that cover the `possible` geometries. Others in them may hold anything."""

    @abstractmethod
    def cost(self, entry: int) -> Cost:
        """Of geometries like this entry's."""

    @property
    def allowed(self) -> float:
        """The largest error of a good case."""
        return self.tolerance

    def limit_checks(self) -> list[LimitCheck]:
        periods = f"wavelengths, past the limit: {SHORTEST_PERIOD} ≤ d ≤ {LONGEST:g} wavelengths"
        units = "Check the units of the lengths and the frequency."
        corners = np.array(self.groove.corners)
        faces, lower = np.abs(np.diff(corners)), "Raise psi or lower d."
        face = "the longest face" if len(faces) > 1 else "the face's length a = d / (2 sin(psi/2))"

        def at_most(
            key: str, what: str, size: float, fix: str, most: float = LONGEST
        ) -> LimitCheck:
            limit = f"wavelengths, past the limit of {most:g}"
            return LimitCheck(key, what, self.d * size, 0, most, limit, fix)

        limit_checks = [
            LimitCheck("d", "d", self.d, SHORTEST_PERIOD, LONGEST, periods, units),
            at_most("psi", face, faces.max(), lower),
            at_most("fence", "the fence", self.groove.fence, units),
        ]
        if len(faces) > 2 or corners[1:-1].imag.any():  # no V or trough can exceed only these
            limit_checks += [
                at_most("profile", "the profile's depth", np.ptp(corners.imag), units),
                at_most("profile", "the profile's length", faces.sum(), units, LONGEST_LINE),
            ]
        return limit_checks

    @property
    def least_unknowns(self) -> int:
        """A lower bound for the easiest geometry, if the limit on them can be exceeded at all."""
        return 0

    @property
    def most_unknowns(self) -> int:
        return MOST_UNKNOWNS

    def screened(self) -> Array:
        """The status of each geometry before any solving: GOOD unless it is impossible."""
        status = np.zeros(self.shape, np.int8)
        for check in reversed(self.limit_checks()):  # the first that applies counts
            status[check.violated(self.shape)] = check.status
        return status


PAST_LONGEST = f"wavelengths, past the limit of {LONGEST:g}"


@dataclass(frozen=True)
class WiredProblem(Problem):
    """A screen with wires in its grooves."""

    b: RealArray
    """(batch, heights)"""
    radius: RealArray
    """(batch,)"""

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(self.b.shape)

    @property
    def has_neighbours(self) -> bool:
        return True

    @property
    def clearance(self) -> RealArray:
        """From each wire's axis to the metal: (batch, heights)."""
        return self.d[:, None] * self.groove.clearance(self.b / self.d[:, None])

    def limit_checks(self) -> list[LimitCheck]:
        units = "Check the units of b and the frequency."
        overlap = "times d, so the wires would touch each other: radius < d/2"
        share = self.radius / self.d * self.has_neighbours
        return [
            *super().limit_checks(),
            LimitCheck("b", "b", self.b, 0, LONGEST, PAST_LONGEST, units),
            LimitCheck("radius", "the radius", share, 0, 0.5 / SLACK**2, overlap, "Lower it."),
            LimitCheck(
                "b",
                "the distance from the wire's axis to the metal",
                self.clearance / self.radius[:, None],
                SLACK**2,
                np.inf,
                "times the radius, so the wire touches the metal",
                "Raise b, or lower the radius.",
                Status.WIRE_TOUCHES_METAL,
                fatal=False,
            ),
        ]

    def solvable_heights(self, possible: Array) -> tuple[Array, Array, RealArray]:
        """The entries and the heights that have a possible geometry, and their b in periods.

        A height that is impossible for one entry is replaced there by a possible one.
        """
        usable = np.asarray(possible.reshape(*self.b.shape, -1).any(axis=2))
        batch, heights = np.flatnonzero(usable.any(axis=1)), np.flatnonzero(usable.any(axis=0))
        block = np.ix_(batch, heights)
        b, usable = self.b[block], usable[block]
        substitute = np.take_along_axis(b, usable.argmax(axis=1)[:, None], axis=1)
        return batch, heights, np.where(usable, b, substitute) / self.d[batch, None]
