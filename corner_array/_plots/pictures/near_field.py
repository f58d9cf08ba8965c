"""The near field of one case, recomputed from the run's parameters."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure
from threadpoolctl import threadpool_limits

from ..._errors import InputError
from ..._numerics.arrays import ComplexArray
from ..._solver.problems.lines import LineProblem
from ..._solver.problems.nearfield import field_point_seconds, near_field
from ..data.quantities import CURRENT
from ..data.source import Source, per_wavelength
from ..words.labels import setting_labels, wrapped
from .scene import SECTION, Scene

TOLERANCE = 1e-2
"""One step of a colour scale."""

SECONDS, LEAST_POINTS, MOST_POINTS = 2.0, 2500, 80_000
"""The grid is thinned to take about this long."""


Extent = tuple[float, float, float, float]
"""Left, right, bottom and top, in the drawing's unit."""


def draw_field(figure: SubFigure, source: Source) -> None:
    scene = Scene(source)
    field, extent = _solved(scene)
    height = (extent[3] - extent[2]) / (extent[1] - extent[0])
    stacked = bool(height < 0.45)
    inches = (9, 2.2 + 14 * height) if stacked else (12, 1.6 + 4.4 * min(height, 1.6))
    figure.figure.set_size_inches(inches)
    _draw(figure.subplots(1 + stacked, 2 - stacked).tolist(), scene, field, extent)
    figure.suptitle(_caption(scene, 90), fontsize="medium")


def draw_field_on(places: Sequence[Axes], source: Source) -> None:
    if len(places) > 2 or any(axes.name == "polar" for axes in places):
        raise InputError("ax: the near field takes one or two rectangular axes.")
    scene = Scene(source)
    _draw(places, scene, *_solved(scene))
    places[0].set_title(_caption(scene, 60), size="small")


def _solved(scene: Scene) -> tuple[ComplexArray, Extent]:
    cells = scene.source.sweep.cells
    problem = scene.problem("field")
    assert isinstance(problem, LineProblem)
    factor = scene.factor
    groove, shown = scene.groove.scaled(1 / factor), len(scene.middles)
    d, wavelength = groove.d, 1 / float(per_wavelength(scene.case)) / factor

    top = max(groove.top, scene.elements.b / factor) + max(1.2 * wavelength, 0.6 * d)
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
        shift = 2 * np.pi * d / wavelength * np.sin(np.radians(scene.case["phi0"]))
        field = np.hstack([field * np.exp(-1j * shift * (m - shown // 2)) for m in range(shown)])
    return field, (-half, half, bottom, bottom + len(y) * step)


def _draw(places: Sequence[Axes], scene: Scene, field: ComplexArray, extent: Extent) -> None:
    size, factor, unit = np.nanpercentile(np.abs(field), 99.5), scene.factor, scene.unit
    name, against = ("H_z", ", over the incident wave") if scene.source.is_te else ("U", "")
    views = (
        (f"Re {name}{against}", field.real, "RdBu_r", -size),
        (f"|{name}|{against}", np.abs(field), "viridis", 0),
    )
    for axes, (title, values, colours, low) in zip(places, views, strict=False):
        image = axes.imshow(
            values, colours, origin="lower", extent=extent, interpolation="bilinear"
        )
        image.set_clim(low, size)
        scene.draw_metal(axes, scene.parts(), SECTION / factor, "black" if low else "white")
        scene.draw_sources(axes, scene.wires(1) @ SECTION / factor)
        axes.set(xlim=extent[:2], ylim=extent[2:], xlabel=f"x ({unit})", ylabel=f"y ({unit})")
        axes.grid(visible=False)
        axes.figure.colorbar(image, label=title, shrink=0.8, extend="both" if low else "max")


def _caption(scene: Scene, width: int) -> str:
    labels = setting_labels(scene.source, [CURRENT], scene.held)
    labels += ["the middle 8 drawn"] * (scene.source.sweep.cells > 8)
    return "total field at " + wrapped(labels, width)
