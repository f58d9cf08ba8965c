"""Rough costs, for sizing chunks and for --dry-run. Rates are one core's of 2023."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from ..._model.constants import BETA
from ..._model.groove import Groove
from ..accuracy import finer
from ..basis.layout import first_order, wave_degree

KERNEL_SECONDS = 9e-8
"""For one value of the Hankel function, with its distance and weight."""

PRODUCTS_A_SECOND = 4e9
"""Complex multiplications in BLAS."""

BATCH_AXES = ("d", "frequency")


@dataclass(frozen=True)
class Shared:
    """Axes whose combinations count in full up to `most`. More are interpolated."""

    axes: tuple[str, ...]
    most: float
    beyond: float = 0
    """What each further one counts for."""

    def count(self, sizes: Mapping[str, int]) -> float:
        count = math.prod(sizes.get(axis, 1) for axis in self.axes)
        return min(count, self.most) + self.beyond * max(0, count - self.most)


@dataclass(frozen=True)
class Term:
    """An amount for each combination of these axes' values. The axis d stands for a too."""

    amount: float
    axes: tuple[str, ...] = ()
    shared: tuple[Shared, ...] = ()
    in_pieces: bool = False
    """Whether these seconds go through `pieces.each`: workers share them, and a stop keeps them."""

    def times(self, factor: float) -> "Term":
        return replace(self, amount=self.amount * factor)

    def total(self, sizes: Mapping[str, int]) -> float:
        count = math.prod(sizes.get(axis, 1) for axis in self.axes)
        return self.amount * count * math.prod(part.count(sizes) for part in self.shared)


@dataclass(frozen=True)
class Cost:
    """Of one groove angle and one Q."""

    seconds: tuple[Term, ...]
    memory: tuple[Term, ...] = ()
    """Bytes at work, beyond a bounded amount."""
    kept: bool = False
    """Whether one chunk leaves its set-up for the next."""


NOTHING = Cost((Term(2e-4), Term(1e-7, (*BATCH_AXES, "b", "phi0"))))
"""Of geometries that are past a limit."""


@dataclass(frozen=True)
class Meshes:
    """The two meshes that a groove, in wavelengths, is usually solved on."""

    sizes: tuple[int, int]
    """Unknowns a groove."""
    nodes: tuple[int, int]

    @classmethod
    def of(cls, groove: Groove, tolerance: float, Q: int | None = None) -> "Meshes":
        rate, faces = BETA / 2 / wave_degree(groove, BETA), groove.straightened.faces
        waves = sum(math.hypot(rate * abs(end - start), 1) + 1 for start, end in faces)
        panels = round(0.2 + waves + math.log(2 * groove.extent / groove.d))
        order = first_order(groove, BETA, 1e-4 if Q else tolerance)
        sizes = 2 * panels * order, 2 * Q if Q else 2 * panels * finer(order)
        return cls(sizes, (sizes[0] * 2, sizes[1] * (9 if Q else 2)))

    def fill_seconds(self, copies: float) -> float:
        """For the field on one groove of itself and its neighbours, so many grooves in all."""
        pairs = sum(size * count for size, count in zip(self.sizes, self.nodes, strict=True))
        return (copies * pairs / 2 + 100 * sum(self.sizes)) * KERNEL_SECONDS
