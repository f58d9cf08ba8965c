"""What is marked beside curves: the ideal gain, anomalies, blind angles, the band, and points
off the axis. Each mark's label goes to the legend."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from ..._input.notation.display import with_unit
from ..._keys import CASE_AXES, SCAN_AXES
from ..._numerics.arrays import Array, RealArray
from ..._running.blindness import blind_angles, telling_result
from ..._tables.band import MAX_VSWR, band_of
from ..data.grating_lobes import anomalies, ideal_gain, lattice
from ..data.quantities import Panel, Scale, decibels
from ..data.source import Source
from .traces import Trace

MOST_LINES = 12
"""More upright lines than these become ticks along the top."""

MOST_SHADES = 3
"""More ideal gains would hide the curves."""

_GREY = "0.35"
_IDEAL: dict[str, Any] = {"linewidth": 3, "alpha": 0.25, "zorder": 1.8}
"""A pale band, since dashes tell runs and worst cases apart."""

Lines = Sequence[tuple[str, RealArray]]
"""Each with its curve's colour."""


def mark_curves(axes: Axes, panel: Panel, traces: Sequence[Trace], along: str, unit: float) -> None:
    if panel.scale in (Scale.VSWR, Scale.S11) and along == "frequency":
        _mark_bands(axes, panel, [t for t in traces if not t.curve.is_measured], unit)
    ideals, wood, blind = [], [], []
    for trace in (t for t in traces if not t.curve.source.kind.finite and along in CASE_AXES):
        source, data, colour, x = trace.curve.source, trace.curve.data, trace.curve.colour, trace.x
        if panel.result == "gain" and np.isfinite(trace.y).any():
            ideal = decibels(ideal_gain(lattice(source, data, {along: x})))
            ideal = np.where(np.isnan(trace.y), np.nan, ideal)  # it breaks where the curve does
            ideals.append((colour, np.array([x / unit, ideal])))
        if len(x) > 1:
            wood.append((colour, anomalies(source, data, along, x[0], x[-1]) / unit))
            blind.append((colour, blind_places(source, data, along)[1]))
    if ideals:
        _draw_ideal_gain(axes, _distinct(ideals), dipoles=source.dipoles)
    _mark_places(axes, wood, ":", "Wood anomaly")
    angles = sorted({f"{abs(angle):.1f}°" for _, angles in blind for angle in angles})
    named = f": {', '.join(angles)}" * (len(angles) <= MOST_SHADES)
    _mark_places(axes, blind, "-.", f"blind angle{named}")


def blind_places(source: Source, data: xr.Dataset, along: str) -> tuple[Array, RealArray]:
    """Each blind angle's value on a map's other axis, and the angle. The whole scan is searched,
    since a notch is told by its sides."""
    name = telling_result([str(name) for name in data])
    if along not in SCAN_AXES or source.kind.finite or not name:
        return np.empty(0), np.empty(0)
    scan = source.whole_at(data.drop_dims(along))[name].transpose(..., along)
    scan = scan[tuple(slice(None, None, -(-size // 2000)) for size in scan.shape)]
    cuts, angles = blind_angles(name, scan.values, scan[along].values)
    shown = (data[along].values[0] <= angles) & (angles <= data[along].values[-1])
    return scan[scan.dims[0]].values[cuts[shown]], angles[shown]


def _distinct(lines: Lines) -> Lines:
    """Each in its curve's colour, or once in grey if it is that of all, or of several colours."""
    groups: dict[bytes, list[tuple[str, RealArray]]] = {}
    for line in lines:
        groups.setdefault(line[1].tobytes(), []).append(line)
    return [
        same[0] if len(groups) > 1 and len(dict(same)) == 1 else (_GREY, same[0][1])
        for same in groups.values()
    ]


def _draw_ideal_gain(axes: Axes, lines: Lines, *, dipoles: bool) -> None:
    first_only = len(lines) > MOST_SHADES
    for colour, (x, y) in lines[:1] if first_only else lines:
        axes.plot(x, y, color=colour, marker="_" if len(x) == 1 else None, **_IDEAL)
    label = "ideal: 4π d · pitch\n· cos e₀ cos φ₀ / λ²" if dipoles else "ideal βd cos φ₀"
    label += ",\nof the first curve" * first_only
    axes.plot([], [], color=lines[0][0] if first_only else _GREY, label=label, **_IDEAL)


def _mark_places(axes: Axes, lines: Lines, style: str, label: str) -> None:
    marks = [(place, colour) for colour, places in _distinct(lines) for place in places]
    foot = 0 if len(marks) <= MOST_LINES else 0.94
    for place, colour in marks:
        axes.axvline(place, foot, 1, color=colour, linestyle=style, linewidth=1.1)
    if marks:
        axes.plot([], [], style, color=_GREY, linewidth=1.1, label=label)


def _mark_bands(axes: Axes, panel: Panel, traces: Sequence[Trace], unit: float) -> None:
    """Shaded as far as each curve is known to keep the limit. Its edges are those of --band."""
    is_vswr = panel.scale is Scale.VSWR
    limit = MAX_VSWR if is_vswr else 20 * np.log10((MAX_VSWR - 1) / (MAX_VSWR + 1))
    for number, trace in enumerate(traces):
        data, colour = trace.curve.data, trace.curve.colour
        frequency, best = data["frequency"].values, np.nan_to_num(trace.y, nan=np.inf).argmin()
        band = band_of(frequency, data["reflection"].values.reshape(len(frequency), -1))
        if not (band.kept or band.coarse) or len(frequency) < 2:
            continue
        axes.axhline(limit, color=_GREY, linestyle="--", linewidth=0.8, label=f"VSWR {MAX_VSWR:g}")
        if band.coarse:
            axes.plot([], [], " ", label="too few frequencies\nto find a band's edges")
            continue
        stretches = np.isnan(trace.y).cumsum()
        known = trace.x[(stretches == stretches[best]) & ~np.isnan(trace.y)]
        edges = np.array([band.low.frequency, band.high.frequency])
        ends = np.where(np.isnan(edges), known[[0, -1]], edges)
        low, high = (with_unit(x, "Hz", 4) for x in ends)
        less, more = np.where(np.isnan(edges), [" or less", " or more"], "")
        label = f"VSWR ≤ {MAX_VSWR:g} from {low}{less}\nto {high}{more}"
        if len(traces) == 1:
            axes.axvspan(*ends / unit, color=colour, alpha=0.12, linewidth=0, label=label)
        else:
            label = f"above the plot: each curve's\nband, where VSWR ≤ {MAX_VSWR:g}"
            above: dict[str, Any] = {
                "transform": axes.get_xaxis_transform(),
                "clip_on": False,
                "label": label,
            }
            height = [1.025 + 0.018 * number] * 2
            axes.plot(ends / unit, height, color=colour, lw=2, ls=trace.curve.dashes, **above)


def mark_off_scale(axes: Axes, traces: Sequence[Trace], unit: float) -> None:
    """A point off the axis, zero in decibels among them, is a triangle on the frame."""
    low, high = axes.get_ylim()
    for trace in traces:
        for places, top, fill, label in (
            (trace.y == -np.inf, 0, "full", "zero (−∞ dB)"),
            ((trace.y < low) & np.isfinite(trace.y), 0, "none", "below the axis"),
            ((trace.y > high) & np.isfinite(trace.y), 1, "none", "above the axis"),
            (trace.y == np.inf, 1, "full", "infinite"),
        ):
            if len(x := trace.x[places] / unit):
                (mark,) = axes.plot(x, np.full(len(x), top), "v^"[top], scaley=False, label=label)
                mark.set(color=trace.curve.colour, fillstyle=fill, clip_on=False)
                mark.set_transform(axes.get_xaxis_transform())
