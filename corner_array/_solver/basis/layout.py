"""Where the graded basis puts its panels, and the order that it tries first.

Panels are made equally hard, so that one order suits them all. These choices affect only speed:
the error estimate decides what is accepted.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..._model.groove import Groove, Segment
from ..._numerics.arrays import Array, ComplexArray, RealArray
from ..kernels import Kernel
from .corners import AXIAL_CROWDING, Place, gradings
from .face import Face
from .mesh import Grading, Mesh, pulses

PANELS_PER_E_FOLD = 0.5
"""Panels for each factor e in the distance to a singularity. 0.5 leaves a Bernstein radius of 2."""

LEAST_PANELS = (0.7, 1.3)
"""Where nothing else asks for more: on a face that is under half of the line, and on a longer."""

WAVE_DEGREE = (3.0, 9.0)
"""The range of wavenumber times a panel's half-length. Long faces do better with long panels."""

SHARED_PANELS = 6
"""A mesh of fewer panels is cheap enough to share, whatever a single height would need."""

ALIKE = 0.3
"""Wires within this many clearances of each other ask for the same panels."""

CORNER_RANGE = 3.0
"""In a face's lengths from its middle. A corner that is further away asks for no panels."""

_UNIFORM = np.linspace(0, 1, 33)
_SPREAD = np.linspace(0, 1, 25)


@dataclass(frozen=True)
class Layout:
    """The panels on the right half of a groove and its fence, for any order."""

    groove: Groove
    """Straightened."""
    meshes: tuple[Mesh, ...]
    """One for each face."""

    @classmethod
    def graded(
        cls,
        groove: Groove,
        place: Place,
        wavenumber: float,
        b: RealArray,
        share: float = 1,
        crowding: float = AXIAL_CROWDING,
    ) -> "Layout":
        """Resolves the wavelength, the corners and wires at the heights b.

        `share` scales the number of panels.
        """
        wires = _wires(groove.straightened, b)
        return cls.for_sources(groove, place, wavenumber, wires, share, crowding)

    @classmethod
    def for_sources(
        cls,
        groove: Groove,
        place: Place,
        wavenumber: float,
        wires: ComplexArray,
        share: float,
        crowding: float,
    ) -> "Layout":
        """The same, for sources at any points with x >= 0."""
        groove, meshes = groove.straightened, []
        rate = wavenumber / (2 * wave_degree(groove, wavenumber))
        half = sum(abs(end - start) for start, end in groove.faces) / 2
        for face, grading in zip(groove.faces, gradings(groove, place, crowding), strict=True):
            start, step = face[0], face[1] - face[0]
            singular = (np.concatenate([wires, _corners(groove, face, place)]) - start) / step
            least = LEAST_PANELS[abs(step) > half]
            breaks = _breaks(*_panel_count(grading, least, rate * abs(step), singular), share)
            meshes.append(Mesh(grading, breaks, 1))
        return cls(groove, tuple(meshes))

    @classmethod
    def pulses(cls, groove: Groove, Q: int) -> "Layout":
        """The paper's scheme, for the plain V and at order 1."""
        return cls(groove, (pulses(Q),))

    @property
    def panels(self) -> int:
        return sum(mesh.panels for mesh in self.meshes)

    def faces(self, order: int, band: Kernel) -> tuple[Face, ...]:
        return tuple(
            Face.of(*face, Mesh(mesh.grading, mesh.breaks, order), band)
            for face, mesh in zip(self.groove.faces, self.meshes, strict=True)
        )


def wave_degree(groove: Groove, wavenumber: float) -> float:
    longest = groove.straightened.longest_face
    return min(max(wavenumber * longest / 6, WAVE_DEGREE[0]), WAVE_DEGREE[1])


def _wires(groove: Groove, b: RealArray) -> ComplexArray:
    """Of wires that are close together against their clearance, one stands for all."""
    b = np.sort(b, axis=None)
    if len(b) > 2:
        apart = np.cumsum(np.diff(b, prepend=b[0]) / groove.clearance(b))
        b = np.append(b[np.unique(apart // ALIKE, return_index=True)[1]], b[-1])
    return 1j * b


def _corners(groove: Groove, face: Segment, place: Place) -> list[complex]:
    """Those that a face feels, but for its own ends.

    A mirror image is never nearer than its corner, so only those of the face's ends count. Over
    the periodic screen, the ridge hides the next groove's lower corners.
    """
    images = [-end.conjugate() for end in face]
    hidden = groove.depth if place is Place.PERIODIC else -math.inf
    images += [groove.d + image for image in images if image.imag >= hidden]
    middle, reach = sum(face) / 2, CORNER_RANGE * abs(face[1] - face[0])
    corners = {*groove.corners, groove.faces[-1][1], *images} - {*face}
    return [corner for corner in corners if abs(corner - middle) < reach]


def _panel_count(
    grading: Grading, least: float, waves: float, singular: ComplexArray
) -> tuple[RealArray, RealArray]:
    """A grid of v, and the number of panels that are wanted below each of its values.

    `waves` is what the wavelength alone would ask for. `singular` is in the face's coordinates.
    """
    preimages = grading.preimage(singular, 1 - singular)[:, None]
    foot = np.clip(preimages.real, 0, 1)
    scale = np.abs(preimages - foot)
    low, high = np.arcsinh(-foot / scale), np.arcsinh((1 - foot) / scale)
    clustered = foot + scale * np.sinh(low + (high - low) * _SPREAD[1:-1])
    v = np.sort(np.concatenate([_UNIFORM, clustered.ravel()]))
    middle = (v[1:] + v[:-1]) / 2
    nearness = PANELS_PER_E_FOLD / np.abs(middle - preimages).min(axis=0, initial=np.inf)
    density = ((waves * grading.slope(middle)) ** 4 + nearness**4 + least**4) ** 0.25
    return v, np.concatenate([[0], np.cumsum(density * np.diff(v))])


def _breaks(v: RealArray, count: RealArray, share: float) -> tuple[float, ...]:
    breaks = np.interp(np.linspace(0, count[-1], math.ceil(share * count[-1]) + 1), count, v)
    # Rounded to about an eighth of a panel, similar grooves share a mesh and so its quadrature.
    widths = np.diff(breaks)
    quantum = 2 ** np.round(np.log2(np.minimum(widths[1:], widths[:-1]) / 8))
    return (0.0, *(np.round(breaks[1:-1] / quantum) * quantum).tolist(), 1.0)


def first_order(groove: Groove, wavenumber: float, tolerance: float) -> int:
    """The order that usually just meets the tolerance, from a fit to measured convergence."""
    digits = -math.log10(tolerance)
    long_panels = 1.4 * (wave_degree(groove, wavenumber) - WAVE_DEGREE[0])
    return max(4, math.ceil(1.1 + 0.55 * digits + 0.085 * digits**2 + long_panels))


def shared_layouts(
    groove: Groove, wavenumber: float, b: RealArray, share: float, crowding: float
) -> Iterator[tuple[Array, Array, Layout]]:
    """Blocks of the wire heights b, of shape (batch, heights), that can share a periodic mesh.

    Each comes as its wavenumbers, its heights and the layout.
    """

    def layout_for(heights: RealArray) -> Layout:
        return Layout.graded(groove, Place.PERIODIC, wavenumber, heights, share, crowding)

    def split(batch: Array, heights: Array) -> Iterator[tuple[Array, Array, Layout]]:
        block = b[np.ix_(batch, heights)].ravel()
        layout = layout_for(block)
        if block.size > 1 and layout.panels >= SHARED_PANELS:
            alone = layout_for(block[[np.argmin(groove.clearance(block))]])
            if layout.panels + 1 > 1.5 * (alone.panels + 1):
                for half in np.array_split(heights if len(heights) > 1 else batch, 2):
                    yield from split(batch, half) if len(heights) > 1 else split(half, heights)
                return
        yield batch, heights, layout

    return split(np.arange(len(b)), np.argsort(b[0]))
