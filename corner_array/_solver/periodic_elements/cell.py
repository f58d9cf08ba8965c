"""One cell of a periodic array of wire elements, and how finely each of its parts is resolved."""

import math
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from ..._model.constants import BETA
from ..._model.groove import Groove
from ..._numerics.arrays import RealArray
from ..accuracy import TooManyUnknownsError
from ..basis.corners import Place, transverse_crowding
from ..basis.layout import Layout, first_order
from ..elements.terms import Terms, surface_gap
from ..elements.wires import Wires
from ..kernels import Evanescent, Propagating
from ..periodic.cell import Cell
from ..periodic.transverse import TransverseBasis
from ..wire.precision import Precision, panel_share
from .harmonic import Harmonic, RingSources

MOST_UNKNOWNS = 3000
"""Of J_z and J_t on one groove, for about 2 GB."""

COLUMN_GAP = 0.4
"""In wavelengths. Columns that are nearer than this, and than the screen's image, are summed in
space, since their harmonics would decay too slowly."""


@dataclass(frozen=True)
class UnitCell:
    """One geometry. Lengths are in wavelengths, but the groove's are in periods."""

    groove: Groove
    d: float
    pitch: float
    b: float
    wires: Wires
    slant: float
    clearance: float
    """From the wires' axes to the metal."""

    @cached_property
    def size(self) -> RealArray:
        """Of the element's axes, along x, y and z."""
        return np.asarray(np.ptp(self.wires.placed(self.slant).reshape(-1, 3), axis=0))

    @property
    def radius(self) -> float:
        return float(self.wires.radii.max())

    @property
    def gap(self) -> float:
        """From the wires' surface to the metal."""
        return surface_gap(self.clearance, self.radius)

    @property
    def beside(self) -> int:
        """The columns on each side that are summed in space."""
        least = min(2 * self.gap, COLUMN_GAP)
        return math.ceil(float(self.size[0] + 2 * self.radius + least) / self.d) - 1

    @property
    def path(self) -> float:
        """An evanescent harmonic returns to the element as exp(-tau path)."""
        return min(2 * self.gap, (self.beside + 1) * self.d - self.size[0] - 2 * self.radius)

    def terms(self, precision: Precision) -> Terms:
        columns, rows = (
            math.ceil((self.size[i] + 0.25) / step) for i, step in ((0, self.d), (2, self.pitch))
        )
        places = ((m, n) for m in range(columns + 1) for n in range(-rows, rows + 1) if m or n > 0)
        offsets = tuple((m * self.d, n * self.pitch) for m, n in places)
        return Terms.of(self.wires, self.slant, precision, self.clearance, offsets)

    def sources(self, terms: Terms, precision: Precision) -> RingSources:
        distance = min(self.gap, self.path)
        rate = math.log(max(min(distance + self.radius, 1 / BETA) / self.radius, 1.3))
        ring = math.ceil(precision.decay / rate)
        return RingSources.of(terms.samples(distance), ring, self.b, self.d, self.beside)

    def layout(self, wavenumber: float, share: float) -> Layout:
        """The screen's panels, which shrink near the wires. The wavenumber is in periods."""
        ends, spacing = self.wires.placed(self.slant), min(self.clearance, 0.2) / 2
        steps = np.linspace(0, 1, math.ceil(math.hypot(*self.size[:2]) / spacing) + 1)
        points = ends[:, :1] + steps[:, None] * (ends[:, 1:] - ends[:, :1])
        x, y = points[..., 0].ravel() / self.d, (points[..., 1].ravel() + self.b) / self.d
        places = np.abs(x - np.round(x)) + 1j * y
        kept = np.unique(np.round(places * self.d / spacing), return_index=True)[1]
        crowding = transverse_crowding(1e-6)
        return Layout.for_sources(
            self.groove, Place.PERIODIC, wavenumber, places[kept], share, crowding
        )


class Harmonics:
    """Sets up any harmonic of a unit cell, on a basis that is as fine as its strength needs."""

    def __init__(self, cell: UnitCell, terms: Terms, precision: Precision) -> None:
        self.cell, self.precision, self.sources = cell, precision, cell.sources(terms, precision)
        self.cutoff = precision.cutoff(cell.path, cell.radius) / BETA
        """Harmonics with a greater imaginary kappa are left out."""
        damping = min(BETA * self.cutoff * cell.clearance, precision.decay / 2)
        self._layouts = cell.layout(0, panel_share(damping)), cell.layout(BETA * cell.d, 1)
        self._basis = cache(self._new_basis)

    def _new_basis(self, propagating: bool, order: int) -> TransverseBasis:
        layout, d = self._layouts[propagating], self.cell.d
        if 4 * layout.panels * order > MOST_UNKNOWNS:
            raise TooManyUnknownsError
        band = (
            Propagating(np.array([BETA * d]))
            if propagating
            else Evanescent(np.array([BETA * d * self.cutoff]))
        )
        return TransverseBasis(Cell.of(layout, order, band))

    def strength(self, kappa2: float) -> float:
        """Roughly, of a harmonic's part in the impedance."""
        return math.exp(-BETA * math.sqrt(max(-kappa2, 0)) * self.cell.path)

    def reach(self, kappa2: float) -> int:
        """The columns to each side that an evanescent harmonic couples."""
        cell, left = self.cell, self.precision.decay / (BETA * math.sqrt(-kappa2))
        return max(1, math.floor((left + cell.size[0] + 2 * cell.radius) / cell.d))

    def _order(self, kappa2: float) -> int:
        accuracy, k = self.precision.first(self.strength(kappa2)), BETA * self.cell.d
        return self.precision.order(first_order(self.cell.groove, k * (kappa2 > 0), accuracy))

    @property
    def unknowns(self) -> int:
        """Of the screen's J_z and J_t, in a harmonic that propagates. A fence is counted once."""
        layout = self._layouts[True]
        fence = layout.meshes[-1].panels if layout.groove.fence else 0
        return 2 * (2 * layout.panels - fence) * self._order(1)

    def of(self, w: float, kappa2: float) -> Harmonic:
        wavenumbers = np.array([BETA * self.cell.d * math.sqrt(abs(kappa2))])
        kernel = Propagating(wavenumbers) if kappa2 > 0 else Evanescent(wavenumbers)
        return Harmonic(
            self._basis(kappa2 > 0, self._order(kappa2)),
            kernel,
            self.sources,
            w,
            self.cell.d,
            self.cell.pitch,
        )
