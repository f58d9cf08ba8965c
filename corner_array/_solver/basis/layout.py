"""Where the graded basis puts its panels, and the order that it tries first.

Panels are made equally hard, so that one order suits them all. These choices affect only speed:
the error estimate decides what is accepted.
"""

import math
from collections.abc import Iterator

import numpy as np

from ..geometry import Groove
from ..numerics.arrays import Array, ComplexArray, RealArray
from .mesh import Grading

PANELS_PER_E_FOLD = 0.5
"""Panels for each factor e in the distance to a singularity. 0.5 leaves a Bernstein radius of 2."""

WAVE_DEGREE = (3.0, 9.0)
"""The range of wavenumber times a panel's half-length. Long faces do better with long panels."""

SHARED_PANELS = 6
"""A mesh of fewer panels is cheap enough to share, whatever a single height would need."""

ALIKE = 0.3
"""Wires within this many clearances of each other ask for the same panels."""

_UNIFORM = np.linspace(0, 1, 33)
_SPREAD = np.linspace(0, 1, 25)


def wave_degree(groove: Groove, wavenumber: float) -> float:
    return min(max(wavenumber * groove.face_length / 6, WAVE_DEGREE[0]), WAVE_DEGREE[1])


def _panel_count(
    groove: Groove, wavenumber: float, grading: Grading, singular: ComplexArray
) -> tuple[RealArray, RealArray]:
    """A grid of v, and the number of panels that are wanted below each of its values."""
    preimages = grading.preimage(singular / groove.ridge, 1 - singular / groove.ridge)[:, None]
    foot = np.clip(preimages.real, 0, 1)
    scale = np.abs(preimages - foot)
    low, high = np.arcsinh(-foot / scale), np.arcsinh((1 - foot) / scale)
    clustered = foot + scale * np.sinh(low + (high - low) * _SPREAD[1:-1])
    v = np.sort(np.concatenate([_UNIFORM, clustered.ravel()]))
    middle = (v[1:] + v[:-1]) / 2
    span = wavenumber * groove.face_length / (2 * wave_degree(groove, wavenumber))
    waves = span * grading.slope(middle)
    nearness = PANELS_PER_E_FOLD / np.abs(middle - preimages).min(axis=0)
    density = (waves**4 + nearness**4 + 1.3**4) ** 0.25
    return v, np.concatenate([[0], np.cumsum(density * np.diff(v))])


def panel_breaks(
    groove: Groove, wavenumber: float, grading: Grading, singular: ComplexArray, share: float = 1
) -> tuple[float, ...]:
    """Breaks that resolve the wavelength and the field of sources at the `singular` points.

    `share` scales the number of panels.
    """
    v, count = _panel_count(groove, wavenumber, grading, singular)
    breaks = np.interp(np.linspace(0, count[-1], math.ceil(share * count[-1]) + 1), count, v)
    # Rounded to about an eighth of a panel, similar grooves share a mesh and so its quadrature.
    widths = np.diff(breaks)
    quantum = 2 ** np.round(np.log2(np.minimum(widths[1:], widths[:-1]) / 8))
    return (0.0, *(np.round(breaks[1:-1] / quantum) * quantum).tolist(), 1.0)


def singular_points(groove: Groove, b: RealArray, *, strip: bool = False) -> ComplexArray:
    """The wires, and the corners across the groove (for a strip, across the one below it too)."""
    corners = [-groove.ridge.conjugate(), groove.d] if strip else [-groove.ridge.conjugate()]
    b = np.sort(b, axis=None)
    if len(b) > 2:  # of wires that are close together against their clearance, one stands for all
        apart = np.cumsum(np.diff(b, prepend=b[0]) / groove.clearance(b))
        b = np.append(b[np.unique(apart // ALIKE, return_index=True)[1]], b[-1])
    return np.concatenate([1j * b, corners])


def first_order(groove: Groove, wavenumber: float, tolerance: float) -> int:
    """The order that usually just meets the tolerance, from a fit to measured convergence."""
    digits = -math.log10(tolerance)
    long_panels = 1.4 * (wave_degree(groove, wavenumber) - WAVE_DEGREE[0])
    return max(4, math.ceil(1.1 + 0.55 * digits + 0.085 * digits**2 + long_panels))


def shared_meshes(
    groove: Groove, wavenumber: float, grading: Grading, b: RealArray, share: float = 1
) -> Iterator[tuple[Array, Array, tuple[float, ...]]]:
    """Blocks of the wire heights b, of shape (members, heights), that can share a mesh.

    Each comes as its members, its heights and the mesh's breaks.
    """

    def breaks_for(heights: RealArray) -> tuple[float, ...]:
        return panel_breaks(groove, wavenumber, grading, singular_points(groove, heights), share)

    def split(members: Array, heights: Array) -> Iterator[tuple[Array, Array, tuple[float, ...]]]:
        block = b[np.ix_(members, heights)].ravel()
        breaks = breaks_for(block)
        if block.size > 1 and len(breaks) > SHARED_PANELS:
            alone = breaks_for(block[[np.argmin(groove.clearance(block))]])
            if len(breaks) > 1.5 * len(alone):
                for half in np.array_split(heights if len(heights) > 1 else members, 2):
                    yield from split(members, half) if len(heights) > 1 else split(half, heights)
                return
        yield members, heights, breaks

    return split(np.arange(len(b)), np.argsort(b[0]))
