"""The axes inside a case that follow from the sweep: Floquet orders, and default directions."""

import math
from dataclasses import replace

import numpy as np

from ..._keys import KEYS, LONGEST, SHORTEST_PERIOD
from ..._model.floquet import visible_orders
from ..._numerics.arrays import RealArray
from ..notation.axis import bounds
from .sweep import Sweep

SAMPLES_A_LOBE = 6


def with_grids(sweep: Sweep) -> Sweep:
    """Directions that the sweep gives are kept."""
    period = min(max(sweep.extremes("d")[1], SHORTEST_PERIOD), LONGEST)
    pitch = min(sweep.extremes("pitch")[1], KEYS["pitch"].limits[1]) if "pitch" in sweep.axes else 0
    low, high = bounds(sweep.axes["phi0"])
    elevations = bounds(sweep.axes.get("elevation0", np.zeros(1)))
    # Off the horizontal, the lag from groove to groove is that of an angle nearer to broadside.
    lean = math.cos(math.radians(max(map(abs, elevations))))
    leaning = np.degrees(np.arcsin(lean * np.sin(np.radians([low, high]))))
    if lean < 1:
        low, high = min(low, leaning[0]), max(high, leaning[1])

    width = sweep.cells * period
    height = max(sweep.rows * pitch, width * math.sin(math.radians(max(-low, high))))
    if sweep.kind.finite3d:
        width, tall = _sizes(sweep, width)
        height = max(height, tall)
    angles, tilts = sweep.pattern_angles, sweep.pattern_elevations
    return replace(
        sweep,
        orders=visible_orders(period, low, high),
        orders_z=visible_orders(pitch, *elevations),
        pattern_angles=angles if len(angles) else _directions(180 if sweep.cells else 90, width),
        pattern_elevations=tilts if len(tilts) else _directions(90, height),
    )


def _sizes(sweep: Sweep, grooves: float) -> tuple[float, float]:
    """The greatest width and height of a finite reflector, in wavelengths."""
    width = sweep.extremes("width")[1] if "width" in sweep.axes else grooves
    height = sweep.extremes("height")[1] if "height" in sweep.axes else 0
    if rods := sweep.shape.rod_list:
        unit = sweep.extremes("d")[1]
        width = 2 * unit * max(abs(rod.position) for rod in rods)
        height = max(height, width / 2, unit * max(rod.length or 0 for rod in rods))
    return width, min(height, LONGEST)


def _directions(most: int, aperture: float) -> RealArray:
    """Every degree, or finer for the lobes of an aperture of so many wavelengths."""
    needed = SAMPLES_A_LOBE * aperture * np.pi / 180
    per_degree = next((n for n in (1, 2, 4, 5, 10, 20, 50, 100) if n >= needed), 200)
    return np.arange(-most * per_degree, most * per_degree + 1) / per_degree
