"""The whole sphere's complex field, as HFSS's far-field data (.ffd).

The file keeps our x, y and z. So its θ is 90° - elevation, and its φ is 90° - ours.
"""

import math
from collections.abc import Iterator

import numpy as np
import xarray as xr

from .._model.constants import ETA, LIGHT_SPEED
from .._numerics.arrays import spans
from .case import finite_case
from .far_field import field_on, solved_again, sphere_grid
from .request import ExportRequest

VOLTS = -1j * math.sqrt(ETA / (2 * math.pi))
"""r E exp(jβr), at its peak and for 1 W available, over our pattern: gain = 2π |r E|² / η."""

SOLVED_TOGETHER = 4_000_000
"""Directions times frequencies: 130 MB an input."""


def far_field_data(run: xr.Dataset, request: ExportRequest) -> Iterator[str]:
    finite_case(run, request.output, over_frequency=True)
    phi, elevation = sphere_grid(run, request)
    if "frequency" in run.coords:
        run = run.isel(frequency=np.argsort(run["frequency"].values))
    else:
        request.note(
            f"{request.output}: this run is in wavelengths, so its Frequency is that of a "
            "wavelength of 1 m. Change that line to yours."
        )
    count = run.sizes.get("frequency", 1)
    yield f"0 180 181\n0 360 361\nFrequencies {count}\n"
    for span in spans(count, max(1, SOLVED_TOGETHER // (len(phi) * len(elevation)))):
        part = run.isel(frequency=span, missing_dims="ignore")
        solved = solved_again(part, request, phi, elevation)
        first = {axis: 0 for axis in solved.dims if axis not in ("phi", "elevation")}
        for index in range(solved.sizes.get("frequency", 1)):
            case = solved.isel(first | {"frequency": index}, missing_dims="ignore")
            yield f"Frequency {float(case.get('frequency', LIGHT_SPEED)):.15g}\n"
            yield _rows(case, request.roll)


def _rows(case: xr.Dataset, roll: float) -> str:
    """Both of the file's unit vectors are opposite to ours."""
    field = -VOLTS * field_on(case, roll, (90 - np.arange(361.0)) % 360, 90 - np.arange(181.0))
    numbers = np.ascontiguousarray(np.moveaxis(field, 0, -1)).view(float).ravel() + 0.0
    return ("%.6e %.6e %.6e %.6e\n" * (len(numbers) // 4)) % tuple(numbers.tolist())
