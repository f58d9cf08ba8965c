"""The current on a finite reflector's sheet or rods, for one case that is solved afresh."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize

from ..._numerics.arrays import Array
from ..._solver.problems.finite3d_dipoles import Finite3dDipoles
from ..data.quantities import AZIMUTH_CUT, decibels
from ..data.source import Source, per_wavelength
from ..words.labels import value_label
from .drawing import OBLIQUE, TOWARDS, AntennaDrawing
from .scene import Scene, in_space

SPAN = 30
"""In dB. Edges that are further down than this leave no back lobe to speak of."""

MARGIN = 0.01
"""In wavelengths. Nearer to an edge the current is singular, and nearer to a bend it has not
converged. Further in, its error at the default tolerance is about SPAN under the top."""


def _inside(places: Array) -> Array:
    """For each sample along a piece, the nearest that keeps the margin."""
    depth = np.minimum(abs(places - places[0]), abs(places - places[-1]))
    first, last = np.flatnonzero(depth >= min(MARGIN, depth.max()))[[0, -1]]
    return np.asarray(np.arange(len(places)).clip(first, last))


def draw_current(axes: Axes, source: Source) -> None:
    scene = Scene(source)
    problem, paper = scene.problem("current"), AntennaDrawing(axes, scene, OBLIQUE, whole=True)
    assert isinstance(problem, Finite3dDipoles)
    driven = source.data.isel(input=0, missing_dims="ignore")
    patches = problem.metal_currents(int(driven.get("input", 0)))
    paper.notes += (
        [value_label(driven.isel(scene.held), "input")] if "input" in driven.coords else []
    )
    patches.sort(key=lambda patch: in_space(patch.points.mean()) @ TOWARDS)  # the nearest last
    scale, rods = float(per_wavelength(scene.case)), len(patches[0].points) == 1
    unit = "mA" if rods else "mA/m" if "frequency" in scene.case else "mA/λ"
    powers = [(abs(p.axial) ** 2 + abs(p.transverse) ** 2)[_inside(p.points)] for p in patches]
    levels = [decibels(power * (1e3 if rods else 1e3 * scale) ** 2) for power in powers]
    levels = [level[:, _inside(patch.z)] for patch, level in zip(patches, levels, strict=True)]
    top = max(level.max() for level in levels)
    norm = Normalize(top - SPAN, top)
    for patch, level in zip(patches, levels, strict=True):
        grid = in_space(patch.points[:, None] / scale, patch.z / scale) @ paper.view
        if rods:
            grid = grid + np.array([[-0.12], [0.12]]) * paper.letter.real
            level = np.repeat(level, 2, axis=0)
        else:  # Gauss points stop a quarter of a step short, which would leave seams
            grid[[0, -1]] += (grid[[0, -1]] - grid[[1, -2]]) / 3
        mesh = axes.pcolormesh(grid.real, grid.imag, level, norm=norm, shading="gouraud")
        mesh.set_rasterized(True)  # as shaded triangles, an SVG takes tens of megabytes
    label = f"current (dB against 1 {unit}), at EMFs of the weights in V"
    axes.figure.colorbar(mesh, ax=axes, label=label, extend="min", shrink=0.8, panchor=False)
    paper.overall_sizes()
    cause = "passes between and round the rods" if rods else "flows round the edges"
    title = f"current on the {'rods' if rods else 'sheet, both sides together'}"
    paper.finish(f"{title}: what {cause} makes the back lobe", panels=[AZIMUTH_CUT])
