"""The current on the metal of a finite reflector, for pictures."""

from dataclasses import dataclass, replace

import numpy as np

from ..._numerics.arrays import ComplexArray, RealArray
from ..._numerics.quadrature import gauss
from .rods import RodBasis
from .screen import PLACES, Grid, Screen, Symmetry
from .sheet import SheetBasis
from .sheet.strips import slope

SAMPLES = 12
"""A wavelength, and as many again on every piece."""


@dataclass(frozen=True)
class Patch:
    """One flat piece of a sheet, or one rod. Lengths are in wavelengths."""

    points: ComplexArray
    """In the plane, in their order along the piece. A rod has one."""
    z: RealArray
    """Rising."""
    axial: ComplexArray
    """(points, z): the current along z. On a rod it is in A, and on a sheet in A per wavelength,
    summed over both sides."""
    transverse: ComplexArray
    """The same in the direction that the points run. It is 0 on a rod."""


def patches(screen: Screen, unknowns: dict[Symmetry, ComplexArray]) -> list[Patch]:
    """From each class's unknowns. Samples stop short of a sheet's edges, where it is unbounded."""
    if isinstance(screen, SheetBasis):
        counts = tuple(_samples(strip.length) + strip.order for strip in screen.strips)
        screen = replace(screen, points=counts, levels=_samples(screen.height))
        heights = [screen.height]
        widths = [
            gauss(count)[1] * strip.length * slope(strip.crowded, gauss(count)[0])
            for strip, count in zip(screen.strips, counts, strict=True)
        ]
        layouts = [widths]
    else:
        assert isinstance(screen, RodBasis)
        heights = [group.modes.height for group in screen.groups]
        groups = tuple(replace(g, levels=_samples(g.modes.height)) for g in screen.groups)
        screen, layouts = (
            replace(screen, groups=groups),
            [[np.ones(1)] * len(g.positions) for g in groups],
        )

    found, left = [], dict(unknowns)
    each = zip(*(screen.grids(symmetry) for symmetry in unknowns), strict=True)
    for grids, height, widths in zip(each, heights, layouts, strict=True):
        parts = []
        for symmetry, grid in zip(unknowns, grids, strict=True):
            own, left[symmetry] = np.split(left[symmetry], [grid.size])
            parts.append(_unfolded(grid, symmetry, own))
        z = np.concatenate([-grid.z, grid.z[::-1]])
        steps = np.sqrt(height**2 / 4 - z**2) * np.pi / len(z)
        values = np.sum(parts, axis=0) / np.outer(np.concatenate(widths), steps)
        cuts = np.cumsum([len(width) for width in widths])[:-1]
        for points, (right, mirrored) in zip(
            np.split(grid.points, cuts), np.split(values, cuts, axis=2), strict=True
        ):
            if np.abs(points.real).max() < 10.0**-PLACES:
                found.append(Patch(points, z, *(right + mirrored)))
            else:
                found += [Patch(points, z, *right), Patch(-points.conj(), z, *mirrored)]
    return found


def _samples(length: float) -> int:
    return round(SAMPLES * (1 + length))


def _unfolded(grid: Grid, symmetry: Symmetry, unknowns: ComplexArray) -> ComplexArray:
    """Times the rule's weights: (right and left, axial and transverse, points, z of both signs)."""
    axial, transverse = grid.split(unknowns)
    along = grid.axial @ axial @ grid.sines.T
    across = grid.transverse @ transverse @ grid.cosines.T
    upper, lower = np.array([along, across]), symmetry.z * np.array([along, -across])
    right = np.concatenate([lower, upper[..., ::-1]], axis=-1)
    return np.array([right, symmetry.x * right])
