"""The near field of one case, recomputed from the run's parameters."""

from dataclasses import replace

import numpy as np
from matplotlib.figure import SubFigure
from threadpoolctl import threadpool_limits

from ..._solver.problems.lines import LineProblem
from ..._solver.problems.nearfield import field_point_seconds, near_field
from ..data.quantities import CURRENT
from ..data.source import Source, per_wavelength
from ..words.labels import setting_labels, wrapped
from .antenna import SECTION, Antenna

TOLERANCE = 1e-2
"""One step of a colour scale."""

SECONDS, LEAST_POINTS, MOST_POINTS = 2.0, 2500, 80_000
"""The grid is thinned to take about this long."""


def draw_field(figure: SubFigure, source: Source) -> None:
    antenna, cells = Antenna(source), source.sweep.cells
    problem = antenna.problem("field")
    assert isinstance(problem, LineProblem)
    factor, unit = antenna.factor, antenna.unit
    groove, shown = antenna.groove.scaled(1 / factor), len(antenna.middles)
    d, wavelength = groove.d, 1 / float(per_wavelength(antenna.case)) / factor

    top = max(groove.top, antenna.case.get("b", 0) / factor) + max(1.2 * wavelength, 0.6 * d)
    half = d * min(shown, 8 if cells else shown) / 2 + 0.8 * wavelength * (0 < cells <= 8)
    bottom = groove.bottom - (0.6 * wavelength if cells else 0.08 * top)
    # A periodic screen's field is computed in one cell, so the grid repeats with the period.
    computed = 2 * half if cells else d
    points = np.clip(SECONDS / field_point_seconds(problem, cells), LEAST_POINTS, MOST_POINTS)
    step = max(np.sqrt(computed * (top - bottom) / points), 2 * half / 500)
    columns = max(4, round(computed / step))
    x = (np.arange(columns) + 0.5) * (computed / columns) - computed / 2
    y = np.arange(bottom + step / 2, top, step)
    with threadpool_limits(1):
        positions = np.asarray(x + 1j * y[:, None], complex).ravel() / wavelength
        field = near_field(replace(problem, tolerance=TOLERANCE), positions)[0].reshape(len(y), -1)
    if not cells:
        shift = 2 * np.pi * d / wavelength * np.sin(np.radians(antenna.case["phi0"]))
        field = np.hstack([field * np.exp(-1j * shift * (m - shown // 2)) for m in range(shown)])

    size, height = np.nanpercentile(np.abs(field), 99.5), (top - bottom) / (2 * half)
    views = (("Re U", field.real, "RdBu_r", -size), ("|U|", np.abs(field), "viridis", 0))
    stacked, extent = bool(height < 0.45), (-half, half, bottom, bottom + len(y) * step)
    inches = (9, 2.2 + 14 * height) if stacked else (12, 1.6 + 4.4 * min(height, 1.6))
    figure.figure.set_size_inches(inches)
    places = figure.subplots(1 + stacked, 2 - stacked)
    for axes, (title, values, colours, low) in zip(places, views, strict=True):
        image = axes.imshow(
            values, colours, origin="lower", extent=extent, interpolation="bilinear"
        )
        image.set_clim(low, size)
        antenna.draw_metal(axes, antenna.parts(), SECTION / factor, "black" if low else "white")
        antenna.draw_sources(axes, antenna.dipoles(1) @ SECTION / factor)
        axes.set(xlim=extent[:2], ylim=extent[2:], xlabel=f"x ({unit})", ylabel=f"y ({unit})")
        axes.grid(visible=False)
        figure.colorbar(image, label=title, shrink=0.8, extend="both" if low else "max")
    labels = setting_labels(source, [CURRENT], antenna.held) + ["the middle 8 drawn"] * (cells > 8)
    figure.suptitle("total field at " + wrapped(labels, 90), fontsize="medium")
