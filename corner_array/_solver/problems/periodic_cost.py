"""The cost of the periodic screen's problems. The factors are fits to benchmarks/estimates.py."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..._model.constants import BETA
from ..._model.groove import Groove
from ..._numerics.arrays import RealArray
from ..accuracy import finer
from ..basis.corners import Place, transverse_crowding
from ..basis.layout import Layout, first_order, wave_degree
from ..cost import (
    BATCH,
    GEOMETRIES,
    KERNEL_SECONDS,
    PRODUCT_SECONDS,
    SCANS,
    Cost,
    Interpolated,
    Stage,
)
from ..elements.cost import dipole_stages
from ..elements.effort import WireEffort
from ..kernels import Propagating
from ..periodic.coupling import KEPT_BYTES
from ..periodic.floquet import Scan
from ..periodic.system import BATCH_BYTES, MATRIX_BYTES, lattice_for
from ..periodic.te_wave import DENSE_SCAN, LARGEST_SHARED
from ..periodic_elements.array import WELL_DAMPED
from ..periodic_elements.cell import Harmonics, UnitCell
from ..wire.precision import Precision
from .problem import LONGEST

SOLVED_WAVENUMBERS, SOLVED_ANGLES = 10, 20
"""How many are usually solved, however many are asked for."""

UNSHARED = 0.15
"""Of further wavenumbers: the share that is solved too, being near an anomaly or far apart."""

BOTH_STEPS = 1.4
"""The time of two precisions, over that of the finer."""

GRAZING = 7
"""A harmonic that grazes along z takes so many times the memory, for its long lattice sum."""

FAR_IMAGE = 0.45
"""The time to fill a far image, beside that of the groove itself or a neighbour."""

CASES = (*BATCH, "b", "phi0")


@dataclass(frozen=True)
class PeriodicCosts:
    groove: Groove
    """In wavelengths."""
    tolerance: float
    Q: int | None = None
    transverse: bool = False
    """Whether the current flows across the grooves, which takes a finer mesh."""

    @cached_property
    def sizes(self) -> tuple[int, int]:
        """A groove's unknowns on the two meshes that it is usually solved on."""
        groove = self.groove
        if self.transverse:
            crowding = transverse_crowding(self.tolerance)
            panels = Layout.graded(groove, Place.PERIODIC, BETA, np.empty(0), 1, crowding).panels
            order = first_order(groove, BETA, self.tolerance) + 3
            return 2 * panels * order, 2 * panels * finer(order)
        rate, faces = BETA / 2 / wave_degree(groove, BETA), groove.straightened.faces
        waves = sum(math.hypot(rate * abs(end - start), 1) + 1 for start, end in faces)
        panels = round(0.2 + waves + math.log(2 * groove.extent / groove.d))
        order = first_order(groove, BETA, 1e-4 if self.Q else self.tolerance)
        return 2 * panels * order, 2 * self.Q if self.Q else 2 * panels * finer(order)

    @cached_property
    def _image_bytes(self) -> int:
        lattice = lattice_for(Propagating(np.array([BETA])), self.groove, 0, 24)
        return 8 * self.sizes[1] ** 2 * len(lattice.shifts)

    @property
    def _working(self) -> float:
        """The near images that are kept, and the blocks in which they are filled."""
        return 0.65 * min(self._image_bytes, 2 * KEPT_BYTES) + min(1.6 * self._image_bytes, 130e6)

    def _stages(self, top: float, per: tuple[str, ...], *, interpolated: bool) -> list[Stage]:
        """To solve the screen, with sources up to the height `top`, along these axes."""
        groove, sizes, kernel = self.groove, self.sizes, Propagating(np.array([BETA]))
        nodes = 2 * sizes[0], (9 if self.Q else 2) * sizes[1]
        lattice, sources = (lattice_for(kernel, groove, height, 24) for height in (0, top))
        images = len(lattice.shifts)
        pairs = (3 + FAR_IMAGE * (images - 3)) * np.dot(sizes, nodes) / 2
        fill = (pairs + 100 * sum(sizes)) * KERNEL_SECONDS
        source = 2e-5 + 0.6 * len(sources.shifts) * (sum(sizes) + sum(nodes)) * KERNEL_SECONDS
        products = sum(n * n * (images + lattice.rank / 2 + n / 2) for n in sizes)
        solve = 0.6 * (products + 300 * sources.rank) * PRODUCT_SECONDS
        batched = images * sizes[1] ** 2 < 1 << 18
        few = SOLVED_WAVENUMBERS + groove.extent * 4 if batched else math.inf
        batch = Interpolated(per, few if interpolated else math.inf, UNSHARED)
        angles = SOLVED_ANGLES * max(1, top / 2, groove.d / 1.2) if interpolated else math.inf
        scan = Interpolated(("phi0",), angles)
        together = BATCH_BYTES // (2 * self._image_bytes)
        # Images that are not kept are filled again for each block of angles.
        again = max(0, 1 - KEPT_BYTES / self._image_bytes) * fill
        refill = again * min(1, 16 * sizes[1] ** 2 / MATRIX_BYTES[1])
        return [
            Stage(0.0, (Interpolated(per, together),), held=2 * self._image_bytes),
            Stage(again, (batch,)),
            Stage(refill, (batch, scan)),
            Stage(1.5 * fill, (Interpolated(per, few),)),
            Stage(fill / 27 + 1.25 * solve, (batch,)),
            Stage(6 * source, ("b", batch)),
            Stage((2.5 if interpolated else 0.8) * solve, (batch, scan)),
            Stage(solve / 14, ("b", batch, scan)),
        ]

    def _results(self, orders: int, slower: float = 1) -> Stage:
        size = self.sizes[1]
        return Stage(6e-8 * slower * size * max(1, orders / 2), CASES, 16 * (100 + size * orders))

    def line_cost(self, b: RealArray, orders: int) -> Cost:
        solving = self._stages(min(b.max(), LONGEST), BATCH, interpolated=True)
        return Cost((Stage(0.013), *solving, self._results(orders)), self._working)

    def plane_wave_cost(self, orders: int) -> Cost:
        solving = self._stages(0, BATCH, interpolated=False)
        if self.transverse:
            size, few = self.sizes[1], Interpolated(("phi0",), 0.7 * DENSE_SCAN)
            shared = size <= LARGEST_SHARED
            fill = 3 * PRODUCT_SECONDS * sum(n**3 for n in self.sizes)
            solving += [
                Stage(fill, (*BATCH, few if shared else "phi0")),
                Stage(0.0, (few,), held=18 * size**2 * shared),
            ]
        return Cost((Stage(0.013), *solving, self._results(orders + 2, 45)), self._working)

    def array_cost(self, b: RealArray, pitch: float, reach: float, orders: int) -> Cost:
        """Of elements in rows, whose harmonics along z matter up to |w| = `reach`."""
        harmonics, size = 1 + 2 * pitch * reach, self.sizes[1]
        columns = (*BATCH, "pitch", "elevation0")
        solving = self._stages(min(b.max(), LONGEST), columns, interpolated=True)
        lines, cases = 1.4 * (0.5 + pitch + harmonics / 8), (*columns, "b", "phi0")
        deep = self._image_bytes / (self._image_bytes + 1e8)  # evanescent lines have few images
        lines, terms = lines + deep * (1.4 * pitch - lines), min(harmonics, 30)
        return Cost(
            (
                Stage(0.013 * (1 + math.log(harmonics))),
                *(replace(stage, seconds=stage.seconds * lines) for stage in solving),
                Stage(
                    2e-7 * size * (1 + pitch * orders),
                    cases,
                    held=8 * harmonics * (8 + orders) + size * (40 + 32 * orders),
                ),
                *dipole_stages(Precision.of(self.tolerance, 1).digits),
                Stage(8e-3, ("frequency", "length", "pitch")),
                Stage(
                    2e-6 + 2e-8 * harmonics * terms + 2e-9 * terms**3,
                    (*cases, "length"),
                    held=64 * harmonics + 200,
                ),
            ),
            self._working,
        )


def wire_array_cost(cell: UnitCell, tolerance: float, orders: int, elevation0: RealArray) -> Cost:
    """Of any element at any slant. Each geometry is solved by itself, at two precisions."""
    grazes = np.abs(Scan.at_angles(np.array([cell.pitch]), elevation0).detuning).min() < 1e-9
    precision = Precision.of(tolerance, 1)
    element = cell.terms(precision)
    harmonics, wires = (
        Harmonics(cell, element, precision),
        WireEffort.of(element.mesh, element.spans),
    )
    n, terms, points = harmonics.unknowns, element.size, len(harmonics.sources.z)
    kernel, top = Propagating(np.array([BETA * cell.d])), harmonics.sources.positions.imag.max()
    lattice = replace(
        lattice_for(kernel, cell.groove, top, 18), overhang=harmonics.sources.overhang
    )
    images, weights = len(lattice.shifts), len(lattice.shifts) + lattice.rank // 2
    pairs = images * n * (n + points) / 2 + (images - 2 * cell.beside - 1) * points**2
    setup = 8e-3 + KERNEL_SECONDS * pairs + PRODUCT_SECONDS * terms * (8 * pairs + 20 * weights * n)
    solve = 5e-4 + PRODUCT_SECONDS * n * (n * (n + weights + terms) + 4 * weights * terms)
    columns = (2 * cell.beside + 1) * (12 + cell.size.max() / cell.pitch)
    near = 2 * cell.pitch * math.hypot(1, WELL_DAMPED)
    damped = max(0, 2 * cell.pitch * math.hypot(1, harmonics.cutoff) - near)
    each, elevations = (*BATCH, *GEOMETRIES), Interpolated(("elevation0",), 4)
    stages = (
        Stage(wires.fill + wires.solve + columns * (1e-3 + 3e-8 * points**2), each),
        Stage(near * setup, (*each, "elevation0")),
        Stage(near * solve, (*each, "elevation0", Interpolated(("phi0",), SOLVED_ANGLES))),
        Stage(damped * setup * min(1, 0.3 + 6 / images), (*each, elevations)),
        Stage(damped * solve, (*each, elevations, Interpolated(("phi0",), 6))),
        Stage(
            2e-5 * orders + PRODUCT_SECONDS * terms * (terms**2 + 40 * near * (n + terms)),
            (*each, *SCANS),
            held=64 * terms + 200 * orders * near + 600,
        ),
    )
    copies = (8 + 4 * cell.pitch) * (GRAZING if grazes else 1 + min(cell.groove.fence * cell.d, 1))
    screen = 16 * n * (images * n / 4 + copies * weights * terms)
    return Cost(
        tuple(replace(stage, seconds=BOTH_STEPS * stage.seconds) for stage in stages),
        working=max(wires.working, 1e7 + screen + 16 * terms**2 * (columns + 4 * damped)),
    )
