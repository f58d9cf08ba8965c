"""How a face is cut up: the paper's pulses, or graded polynomials.

A parameter v runs from 0 at its start to 1 at its end. The unknown is the density j dl/dv, as
a Legendre series on each panel of v, and the equation is matched at the panels' Gauss points.
Pulses are the case of one term a panel and no grading.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from ..._numerics.arrays import Array, ComplexArray, RealArray
from ..._numerics.quadrature import gauss


@dataclass(frozen=True)
class Grading:
    """The map r = (1 - v^q)^p, where r is the distance to the face's end over its length.

    The density starts as v^start_power and ends as (1 - v)^end_power.
    """

    q: float = 1
    p: float = 1
    start_power: float = 0
    end_power: float = 0

    def log_distance(self, v: RealArray) -> RealArray:
        """log r. Its exp and -expm1 are the distances to the two ends, each to full precision."""
        with np.errstate(divide="ignore"):
            return np.asarray(self.p * np.log1p(-(v**self.q)))

    def slope(self, v: RealArray) -> RealArray:
        """|dr/dv|."""
        rest = -np.expm1(self.q * np.log(v))
        return np.asarray(self.p * self.q * v ** (self.q - 1) * rest ** (self.p - 1))

    def preimage(self, from_start: Array, from_end: Array) -> ComplexArray:
        """The complex v of points in the face's own coordinates (from_start + from_end = 1)."""
        with np.errstate(divide="ignore", invalid="ignore"):
            log = np.where(
                from_end.real < 0.5, np.log(from_end + 1e-300), special.log1p(-from_start)
            )
        return np.asarray((0j - special.expm1(log / self.p)) ** (1 / self.q))


@dataclass(frozen=True)
class Mesh:
    """Panels between `breaks` of v, each with `order` Legendre terms."""

    grading: Grading
    breaks: tuple[float, ...]
    order: int

    @property
    def panels(self) -> int:
        return len(self.breaks) - 1

    @property
    def size(self) -> int:
        """Unknowns on the face."""
        return self.panels * self.order

    @property
    def decay(self) -> float:
        """Quadrature, lattice sums and interpolation across wavenumbers aim at an error of
        exp(-decay), well below the basis's own.

        It grows with the order, so a comparison of two orders measures their errors too. Pulses
        get 1e-11, and polynomials at most 1e-13, which is where rounding takes over.
        """
        return 25 if self.order == 1 else min(30, 1.7 * self.order + 2)

    @cached_property
    def spans(self) -> tuple[RealArray, RealArray]:
        """Each panel's middle and half-width."""
        breaks = np.array(self.breaks)
        return (breaks[1:] + breaks[:-1]) / 2, (breaks[1:] - breaks[:-1]) / 2

    def nodes(self, count: int) -> RealArray:
        """v at `count` Gauss points of each panel, of shape (panels, count)."""
        middle, half = self.spans
        return middle[:, None] + half[:, None] * gauss(count)[0]

    def locate(self, along: RealArray) -> tuple[Array, RealArray]:
        """The panel and the v of points at 0 <= along <= 1 on the face."""
        v = np.clip(self.grading.preimage(along + 0j, 1 - along + 0j).real, 1e-60, 1 - 1e-15)
        return np.clip(np.searchsorted(self.breaks, v, side="right") - 1, 0, self.panels - 1), v

    @cached_property
    def reach(self) -> float:
        """The largest half-length of a panel, as a share of the face, if it were as steep all along
        as at its steepest. Times k a, this is the degree of polynomial that a wave needs."""
        return float((self.grading.slope(self.nodes(5)).max(axis=1) * self.spans[1]).max())


def pulses(Q: int) -> Mesh:
    """The paper's scheme: Q - 2 equal intervals, with the one at the ridge cut to 1/2, 1/4, 1/4."""
    breaks = np.concatenate([np.arange(Q - 2), Q - 2 - np.array([0.5, 0.25, 0])]) / (Q - 2)
    return Mesh(Grading(), tuple(breaks.tolist()), 1)
