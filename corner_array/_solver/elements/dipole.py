"""The terms of a plain dipole, whose own basis in `wire` solves it far faster."""

import math
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ..._model.constants import BETA
from ..._model.wires import axes
from ..._numerics.arrays import Array, ComplexArray, RealArray
from ..wire.isolated import Dipole, Response, band_responses
from ..wire.precision import Precision
from .mesh import WireMesh
from .response import Condensed
from .spans import IMAGE, Span
from .terms import Terms, surface_gap
from .wires import Wires


@dataclass(frozen=True)
class DipoleTerms(Terms):
    """They are the plain Legendre moments of its one span."""

    even: bool
    """Whether the current is even about the middle, so that the odd terms are left out."""

    @classmethod
    def among(
        cls,
        wires: Wires,
        slant: float,
        precision: Precision,
        clearance: float,
        rate: float,
        even: bool,
        most: int,
    ) -> "DipoleTerms":
        """`rate` is the least `rates.rate` of any neighbour, and `most` caps the terms."""
        length = float(axes(wires.ends)[0][0])
        path = min(IMAGE * surface_gap(clearance, wires.radii[0]), length / 2 * math.sinh(rate))
        needed, most = precision.moments(length, path, math.inf), most * (1 + even)
        span = Span(0, 0.0, 1.0, min(needed, most))
        return cls(WireMesh(wires, precision.digits), slant, (span,), needed > most, even)

    @cached_property
    def orders(self) -> list[Array]:
        return [np.arange(0, self.spans[0].count, 1 + self.even)]

    @property
    def stops(self) -> bool:
        return True

    def condensed(self, k: RealArray) -> Condensed:
        length, (gap,) = float(axes(self.wires.ends)[0][0]), self.wires.gaps
        dipole = Dipole(length, float(self.radii[0]), length * (gap.high - gap.low))
        each = band_responses(dipole, k / BETA, self.mesh.digits, self.spans[0].count, self.even)
        kept = np.append(0, 1 + self.orders[0])
        admittance = np.array([one.admittance[np.ix_(kept, kept)] for one in each])
        return Condensed(admittance, partial(_currents, each, kept))


def _currents(responses: list[Response], kept: Array, voltages: ComplexArray) -> ComplexArray:
    return np.asarray(voltages @ np.array([one.current[kept] for one in responses]))[:, :, None]
