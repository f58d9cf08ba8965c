"""The current on a bounded screen's sheet or rods, for one case that is solved afresh."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize

from ..._solver.problems.bounded_dipoles import BoundedDipoles
from ..data.quantities import AZIMUTH_CUT, decibels
from ..data.source import Source, per_wavelength
from .antenna import Antenna, in_space
from .drawing import OBLIQUE, TOWARDS, Drawing
from .near_field import TOLERANCE

SPAN = 30
"""In dB. Edges that are further down than this leave no back lobe to speak of."""


def draw_current(axes: Axes, source: Source) -> None:
    antenna = Antenna.of(source)
    problem, paper = antenna.problem("current"), Drawing(axes, antenna, OBLIQUE, whole=True)
    assert isinstance(problem, BoundedDipoles)
    patches = replace(problem, tolerance=TOLERANCE).metal_currents()
    patches.sort(key=lambda patch: in_space(patch.points.mean()) @ TOWARDS)  # the nearest last
    scale, rods = float(per_wavelength(antenna.case)), len(patches[0].points) == 1
    unit = "mA" if rods else "mA/m" if "frequency" in antenna.case else "mA/λ"
    sizes = [1e3 * scale ** (not rods) * np.hypot(abs(p.upright), abs(p.cross)) for p in patches]
    # It is unbounded along an edge, so the colours end at the highest level well inside a piece.
    inner = (size[len(size) // 3 : len(size) - len(size) // 3, 4:-4] for size in sizes)
    top = 2 * float(decibels(max(size.max() for size in inner)))
    norm = Normalize(top - SPAN, top)
    for patch, size in zip(patches, sizes, strict=True):
        grid = in_space(patch.points[:, None] / scale, patch.z / scale) @ paper.view
        if rods:
            grid = grid + np.array([[-0.12], [0.12]]) * paper.letter.real
        level = np.broadcast_to(2 * decibels(size), grid.shape)
        mesh = axes.pcolormesh(grid.real, grid.imag, level, norm=norm, shading="gouraud")
    label = f"current (dB against 1 {unit}), at EMFs of the weights in V"
    axes.figure.colorbar(mesh, ax=axes, label=label, extend="both", shrink=0.8, panchor=False)
    paper.overall_sizes()
    cause = "passes between and round the rods" if rods else "flows round the edges"
    title = f"current on the {'rods' if rods else 'sheet, both sides together'}"
    paper.finish(f"{title}: what {cause} makes the back lobe", panels=[AZIMUTH_CUT])
