"""How a face is cut up: the paper's pulses, or graded polynomials.

A parameter v runs from 0 at the vertex to 1 at the ridge. The unknown is the density j dl/dv, as
a Legendre series on each panel of v, and the equation is matched at the panels' Gauss points.
Pulses are the case of one term a panel and no grading.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from ..numerics.arrays import Array, ComplexArray, RealArray
from ..numerics.quadrature import gauss


@dataclass(frozen=True)
class Grading:
    """The map r = (1 - v^q)^p, where r is the distance to the ridge over the face's length.

    The density starts as v^vertex_power and ends as (1 - v)^ridge_power.
    """

    q: float = 1
    p: float = 1
    vertex_power: float = 0
    ridge_power: float = 0

    def log_distance(self, v: RealArray) -> RealArray:
        """log r. Its exp and -expm1 are the distances to the two ends, each to full precision."""
        with np.errstate(divide="ignore"):
            return np.asarray(self.p * np.log1p(-(v**self.q)))

    def slope(self, v: RealArray) -> RealArray:
        """|dr/dv|."""
        return self.p * self.q * v ** (self.q - 1) * (1 - v**self.q) ** (self.p - 1)

    def preimage(self, from_vertex: Array, from_ridge: Array) -> ComplexArray:
        """The complex v of points in the face's own coordinates (from_vertex + from_ridge = 1)."""
        with np.errstate(divide="ignore", invalid="ignore"):
            log = np.where(
                from_ridge.real < 0.5, np.log(from_ridge + 1e-300), special.log1p(-from_vertex)
            )
        return np.asarray((0j - special.expm1(log / self.p)) ** (1 / self.q))


def corner_exponent(psi: float) -> float:
    """nu: outside a corner of angle psi the current goes as r^(nu - 1)."""
    return 180 / (360 - psi)


def periodic_grading(psi: float) -> Grading:
    """For the periodic screen, lit from above only.

    p = 2/nu makes the density vanish linearly at the ridge. Inside the vertex j goes as
    r^(180/psi - 1), and q = psi/60 makes the density there a square. Below 1.5, q is slower.
    A flat screen has no corners, and crowding its points would only amplify rounding.
    """
    if psi == 180:
        return Grading()
    return Grading(max(1.5, psi / 60), 2 / corner_exponent(psi), vertex_power=2, ridge_power=1)


def strip_grading(psi: float, *, free_edge: bool) -> Grading:
    """For a thin sheet, whose vertex is a ridge from below. At a free edge nu = 1/2."""
    power = 2 / corner_exponent(psi)
    return Grading(power, 2, 1, 0) if free_edge else Grading(power, power, 1, 1)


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

    @cached_property
    def reach(self) -> float:
        """The largest half-length of a panel, as a share of the face, if it were as steep all along
        as at its steepest. Times k a, this is the degree of polynomial that a wave needs."""
        return float((self.grading.slope(self.nodes(5)).max(axis=1) * self.spans[1]).max())


def pulses(Q: int) -> Mesh:
    """The paper's scheme: Q - 2 equal intervals, with the one at the ridge cut to 1/2, 1/4, 1/4."""
    breaks = np.concatenate([np.arange(Q - 2), Q - 2 - np.array([0.5, 0.25, 0])]) / (Q - 2)
    return Mesh(Grading(), tuple(breaks.tolist()), 1)
