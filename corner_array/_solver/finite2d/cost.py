"""The time that a 2D finite reflector takes to solve, in the seconds of `_solver.cost`.

The factors are fits to timings. They choose between the two methods, and serve the estimates.
"""

import math
from dataclasses import dataclass
from functools import cached_property

from ..accuracy import MOST_UNKNOWNS
from ..cost import KERNEL_SECONDS, PRODUCT_SECONDS
from .modes import FULLEST, bay_height, usual_rank
from .system import MeshedReflector

SLOWER_JOINS, SLOWER_PATTERNS = 1.3, 1.8
"""Than their products alone would be, in whole runs of 12 to 1,024 grooves."""

DENSE_BLOCK = 1 << 22
JOINED_BLOCK = 1 << 18
"""Entries of the largest matrices, for the wavenumbers that are solved together."""

FEWEST_JOINED = 5
"""Grooves. Below this, there is too little to join."""


@dataclass(frozen=True)
class SolveCost:
    cells: int
    inner: int
    end: int
    """The unknowns of each kind of ridge."""
    nodes: float
    """Of the quadrature, for each unknown."""
    decay: float
    depth: float
    """The phase from the lowest point to the highest."""

    @classmethod
    def of(cls, reflector: MeshedReflector, b: float, decay: float = math.inf) -> "SolveCost":
        end, depth = reflector.end, reflector.end.band.oscillation * bay_height(reflector.groove, b)
        nodes = sum(len(face.integrals.nodes) for face in end.faces) / end.size
        return cls(
            reflector.cells, reflector.inner.size, end.size, nodes, min(decay, end.decay), depth
        )

    @property
    def size(self) -> int:
        return 2 * self.end + (self.cells - 1) * self.inner

    @property
    def rank(self) -> float:
        return usual_rank(self.cells, self.decay, self.depth)

    @cached_property
    def is_dense(self) -> bool:
        if self.cells < FEWEST_JOINED or self.size > MOST_UNKNOWNS:
            return self.size <= MOST_UNKNOWNS
        return self.dense_seconds(1, 0) < self.joined_seconds(1, 0.6)

    def seconds(self, batch: int, filled: float, terms: int, drives: float = math.inf) -> float:
        """For so many wavenumbers, which can be interpolated from `filled` of them."""
        if self.is_dense:
            return self.dense_seconds(batch, terms)
        far = min(self._all_patterns(terms), drives * self._one_pattern(terms))
        return self.joined_seconds(batch, filled) * SLOWER_JOINS + batch * far * SLOWER_PATTERNS

    def bytes(self, batch: int, terms: int) -> float:
        """At the peak. The joins fill their fields in blocks, which a batch makes fuller."""
        if self.is_dense:
            return max(24 * self.size**2, min(24 * batch * self.size**2, 18 * DENSE_BLOCK))
        blocks = 45e6 if batch > 1 else min(30e6, 1e4 * self.size)
        blocks += 90 * (self.inner + self.end) ** 2
        return blocks + 21 * self.size * self.rank + 53 * self.cells * terms

    def are_few(self, terms: int, drives: int) -> bool:
        """Whether these patterns are quicker one by one than from those of all the wires."""
        return drives * self._one_pattern(terms) < self._all_patterns(terms)

    def dense_seconds(self, batch: int, terms: int) -> float:
        cells, size, inner = self.cells, self.size, self.inner * (self.cells > 1)
        pairs = (cells - 1) * inner * (inner + self.end) + size * (self.end + cells)
        near = 150 * (inner + self.end)
        halves = 2 if cells > 1 else 1
        products = halves * size**3 / 22 + size**2 * (cells / 4 + 15) + terms * size * (cells + 40)
        each = (pairs * self.nodes + near) * KERNEL_SECONDS + products * PRODUCT_SECONDS
        return 2e-3 + batch * each

    def joined_seconds(self, batch: int, filled: float) -> float:
        """Without the patterns."""
        cells, bay, rank = self.cells, self.inner + self.end, self.rank
        core, doublings = rank / FULLEST + 3, math.log2(cells)
        offsets = min(3 * cells, 4 + self.decay * (0.45 + 0.065 * doublings) + 0.3 * self.depth)
        pairs = offsets * bay**2 * self.nodes + 400 * bay
        sums = offsets * core * (1.5 * bay**2 + core * (bay / 2 + 2 * doublings))
        fill = pairs * KERNEL_SECONDS + sums * PRODUCT_SECONDS
        ridges = self.inner**3 / 2 + self.inner**2 * (3 * rank + 40)
        joins = 20 * core**3 + doublings * 35 * rank**3 + 3.5 * cells**2 * rank
        return 6e-3 + filled * fill + batch * (1e-3 + (ridges + joins) * PRODUCT_SECONDS)

    def _all_patterns(self, terms: int) -> float:
        written = self.cells * (3.5 * self.rank + 150) + 8 * math.log2(self.cells) * self.rank**2
        return terms * written * PRODUCT_SECONDS

    def _one_pattern(self, terms: int) -> float:
        unfolded = 8 * self.rank**2 + 4 * self.rank * self.inner
        return self.cells * (unfolded + terms * (self.inner + 5)) * PRODUCT_SECONDS
