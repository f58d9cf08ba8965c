"""The near field of one case, recomputed from the run's parameters."""

from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure
from threadpoolctl import threadpool_limits

from ..._errors import InputError
from ..._solver.problems.lines import LineProblem
from ..._solver.problems.nearfield import field_point_seconds, near_field
from ..._solver.problems.problem import Status
from ..charts.curves import usual_case
from ..data.source import Source, case_axes
from ..words.labels import array_labels, held_labels, wrapped
from .views import Outline

TOLERANCE = 1e-2
"""One step of a colour scale."""

SECONDS = 2.0
"""The grid is thinned to take about this long."""

MOST_POINTS = 80_000
LEAST_POINTS = 2500


def draw_field(figure: Figure, source: Source) -> None:
    case = source.data.isel(usual_case(source.data))
    if "status" in case and int(case["status"]) >= Status.WIRE_TOUCHES_METAL:
        raise InputError(
            "--kind field: this case was not solved (see its status). Choose one with --at."
        )
    names = case_axes(case)
    sweep = replace(source.sweep, axes={axis: case[axis].values.reshape(1) for axis in names})
    ((_, problem),) = sweep.problems()
    assert isinstance(problem, LineProblem)
    outline = Outline.of(source, case)
    d = outline.groove.d
    wavelength = d / problem.d[0]

    top = outline.top + max(1.2 * wavelength, 0.6 * d)
    shown = 2 * int(min(max(1, top / d / 1.5), 20)) + 1
    half = d * shown / 2
    bottom = -0.08 * top
    if outline.cells:
        half = min(outline.cells, 8) * d / 2 + (0.8 * wavelength if outline.cells <= 8 else 0)
        bottom = -0.6 * wavelength
    # An endless screen's field is computed in one cell, so the grid repeats with the period.
    computed = 2 * half if outline.cells else d
    seconds = field_point_seconds(problem, outline.cells)
    points = np.clip(SECONDS / seconds, LEAST_POINTS, MOST_POINTS)
    step = max(np.sqrt(computed * (top - bottom) / points), 2 * half / 500)
    columns = max(4, round(computed / step))
    x = (np.arange(columns) + 0.5) * (computed / columns) - computed / 2
    y = np.arange(bottom + step / 2, top, step)
    with threadpool_limits(1):
        positions = (x + 1j * y[:, None]).ravel() / wavelength
        field = near_field(replace(problem, tolerance=TOLERANCE), positions)[0].reshape(len(y), -1)
    if not outline.cells:
        shift = 2 * np.pi * problem.d[0] * np.sin(np.radians(problem.phi0[0]))
        field = np.hstack([field * np.exp(-1j * shift * (m - shown // 2)) for m in range(shown)])

    size = np.nanpercentile(np.abs(field), 99.5)
    views = (("Re U", field.real, "RdBu_r", -size), ("|U|", np.abs(field), "viridis", 0))
    height = (top - bottom) / (2 * half)
    stacked = height < 0.45
    figure.set_size_inches(
        (9, 1.8 + 14 * height) if stacked else (12, 1.2 + 4.4 * min(height, 1.6))
    )
    for axes, (title, values, colours, lowest) in zip(
        figure.subplots(1 + stacked, 2 - stacked), views, strict=True
    ):
        extent = (-half, half, bottom, bottom + len(y) * step)
        image = axes.imshow(
            values,
            colours,
            vmin=lowest,
            vmax=size,
            origin="lower",
            extent=extent,
            interpolation="bilinear",
        )
        outline.draw(axes, shown, "black" if lowest else "white")
        axes.set(xlim=extent[:2], ylim=extent[2:])
        figure.colorbar(image, label=title, shrink=0.8, extend="both" if lowest else "max")
    labels = [*held_labels(case, names, source.data), *array_labels(source)]
    labels += ["the middle 8 drawn"] * (outline.cells > 8)
    figure.supxlabel("total field at " + wrapped(labels, 90), fontsize="medium")
