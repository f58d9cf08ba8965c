"""What a pattern's caption adds: how far it can be trusted, and the figures of a single case."""

from collections.abc import Iterator, Sequence

import numpy as np
import xarray as xr

from .levels import fine_step
from .panels import REFERENCE, Panel, Scale, decibels, standing_wave_ratio
from .ranges import top_of
from .source import Source

SPARSE = 3
"""Times the step that resolves every lobe. Past it there are under two samples to a lobe."""

_FIGURES = (
    ("beam_angle", "beam at {:z.1f}°", float),
    ("beamwidth", "{:.3g}° wide", float),
    ("elevation_beamwidth", "{:.3g}° in elevation", float),
    ("side_lobe", "side lobe {:.1f} dB", decibels),
    ("front_to_back", "front to back {:.1f} dB", decibels),
)


def pattern_notes(
    panel: Panel, source: Source, data: xr.Dataset, floor: float | None
) -> Iterator[str]:
    """`floor` is the lowest level that the panel shows."""
    if panel.scale is not Scale.LOBES or "phi" not in data[panel.result].dims:
        return
    steps = np.diff(np.sort(data["phi"].values))
    if len(steps) and np.median(steps) > SPARSE * fine_step(source, data):
        yield "the stored angles are too few to show every lobe"
    # A coarse Q has an error too, but its pattern is exact for the paper's scheme.
    if floor is not None and "error" in data and "Q" not in data.coords:
        level = decibels(
            data["error"].values ** 2 / (data[REFERENCE].values if panel.against else 1)
        )
        level += 0 if panel.against else top_of([panel.read(data).values]) or 0
        if np.isfinite(level) and level > floor:
            yield f"levels under {5 * np.ceil(level / 5):.0f} dB may be within the estimated error"


def readout(panels: Sequence[Panel], case: xr.Dataset) -> Iterator[str]:
    """Of a row that has one curve."""
    results = {panel.result for panel in panels}
    if results & {"pattern", "elevation_pattern"}:
        if "gain" in case:
            yield f"gain {float(decibels(case['gain'].values)):.2f} dBi"
        for name, form, convert in _FIGURES:
            if name in case and np.isfinite(value := convert(case[name].values)):
                yield form.format(float(value))
    if any(panel.scale is Scale.SMITH for panel in panels) and case["reflection"].size == 1:
        if np.isfinite(reflection := case["reflection"].values.ravel()).all():
            yield f"VSWR {standing_wave_ratio(reflection)[0]:.3g}"
        if "impedance" in case and np.isfinite(z := case["impedance"].values.item()):
            unit = "Ω" if case["impedance"].attrs["units"] == "ohm" else "Ω/λ"
            yield f"Z = {z.real:.1f} {'+' if z.imag >= 0 else '−'} j{abs(z.imag):.1f} {unit}"
