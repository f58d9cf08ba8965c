"""What a caption adds: how far a pattern holds, what is hidden, and a single case's figures."""

from collections.abc import Iterator, Sequence

import numpy as np
import xarray as xr

from ..charts.curves import Curve
from ..charts.ranges import top_of
from ..charts.rectangular import Trace
from ..data.levels import fine_step
from ..data.quantities import ARRAY_GAIN, REFERENCE, Panel, Scale, decibels, standing_wave_ratio
from ..data.source import Source
from .labels import minus

SPARSE = 3
"""Times the step that resolves every lobe. Past it there are under two samples to a lobe."""

_FIGURES = (
    ("beam_angle", "beam at {:z.1f}°", float),
    ("beamwidth", "{:.3g}° wide", float),
    ("elevation_beamwidth", "{:.3g}° in elevation", float),
    ("side_lobe", "side lobe {:.1f} dB", decibels),
    ("front_to_back", "front to back {:.1f} dB", decibels),
)


def _angles(panel: Panel, data: xr.Dataset) -> list[str]:
    """Those that a pattern runs along. Other panels have none."""
    axes = data[panel.result].dims if panel.scale is Scale.LOBES else ()
    return [axis for axis in ("phi", "elevation") if axis in axes]


def sparse_notes(panel: Panel, source: Source, data: xr.Dataset) -> Iterator[str]:
    for axis in _angles(panel, data):
        steps = np.diff(np.sort(data[axis].values))
        if len(steps) and np.median(steps) > SPARSE * fine_step(source, data, axis):
            yield "the stored angles are too few to show every lobe"


def error_notes(shown: Sequence[tuple[Panel, Curve, float]]) -> Iterator[str]:
    """Of a row's curves, each with the lowest level that its panel shows."""
    levels = []
    for panel, curve, floor in shown:
        data = curve.data
        # A coarse Q has an error too, but its pattern is exact for the paper's scheme.
        if not _angles(panel, data) or "error" not in data or "Q" in data.coords:
            continue
        level, unit = float(2 * decibels(data["error"].values)), "dB" if panel.against else "dBi"
        if panel.against:
            level -= float(decibels(data[REFERENCE].values))
        else:  # a dipole's error is relative to the peak, which a zoom may lack
            level += top_of([panel.read(curve.source.whole_at(data)).values]) or 0
        if np.isfinite(level) and level > floor:
            levels.append((5 * np.ceil(level / 5), unit))
    if levels:
        yield minus(
            "levels under {:z.0f} {} may be within the estimated error".format(*max(levels))
        )


def hidden_notes(panels: Sequence[Sequence[Trace]]) -> Iterator[str]:
    """Of curves that lie under a later one in every panel, as mirror images do."""
    if not panels or len({len(traces) for traces in panels}) > 1:
        return
    curves = list(zip(*panels, strict=True))
    hidden: dict[str, list[str]] = {}
    for number, under in enumerate(curves):
        for over in curves[:number:-1]:
            covers = over[0].curve.dashes in ("-", under[0].curve.dashes)
            if covers and all(map(_coincide, under, over)):
                hidden.setdefault(over[0].curve.label, []).append(under[0].curve.label)
                break
    for label, others in hidden.items():
        yield f"{' and '.join(others)} lie{'s' * (len(others) == 1)} under {label}"


def _coincide(under: Trace, over: Trace) -> bool:
    return bool(
        np.array_equal(under.x, over.x)
        and np.isfinite(under.y).any()
        and np.allclose(under.y, over.y, rtol=1e-4, atol=1e-6, equal_nan=True)
    )


def _gain(case: xr.Dataset) -> Iterator[str]:
    if "gain" in case and np.isfinite(level := ARRAY_GAIN.read(case).values.item()):
        yield minus(f"realised gain {level:.2f} dBi")


def readout(panels: Sequence[Panel], source: Source, case: xr.Dataset) -> Iterator[str]:
    """Of a row that has one curve."""
    panels = [panel for panel in panels if panel.result in case]
    results = {panel.result for panel in panels}
    if results & {"pattern", "elevation_pattern"}:
        yield from _gain(case)
        for name, form, convert in _FIGURES:
            if name in case and np.isfinite(value := convert(case[name].values)):
                yield minus(form.format(float(value)))
    if any(panel.scale is Scale.SMITH for panel in panels) and case["reflection"].size == 1:
        yield from _gain(case) if source.kind.excitation == "dipole" else ()
        if np.isfinite(reflection := case["reflection"].values.ravel()).all():
            yield f"VSWR {standing_wave_ratio(reflection)[0]:.3g}"
        if "impedance" in case and np.isfinite(z := case["impedance"].values.item()):
            unit = "Ω" if case["impedance"].attrs["units"] == "ohm" else "Ω/λ"
            yield f"Z = {z.real:.1f} {'+' if z.imag >= 0 else '−'} j{abs(z.imag):.1f} {unit}"
