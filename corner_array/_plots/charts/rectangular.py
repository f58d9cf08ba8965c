"""Curves on rectangular axes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import (
    FixedLocator,
    MaxNLocator,
    MultipleLocator,
    NullLocator,
    StrMethodFormatter,
)

from ..._results import CASE_AXES, WHOLE_AXES
from ..._solver.numerics.arrays import Array, RealArray
from ..data.grating_lobes import anomalies, ideal_gain
from ..data.quantities import Panel, Scale, decibels
from ..data.source import Source, fixed_values
from ..words.labels import axis_scale, folded, minus
from .curves import Curve
from .ranges import GAIN_SPAN, LOBES_SPAN, floor_of, widened

MOST_WOOD_LINES = 12
"""More than these become ticks along the top."""

MOST_IDEALS = 3
"""More ideal gains would hide the curves."""

VSWR_TICKS = (1, 1.5, 2, 3, 5, 7, 10, 20, 50, 100)
LINEAR_VSWR = 5
"""Above this the axis is logarithmic, so that the matched part can still be read."""

ANGLES = ("phi", "phi0", "elevation", "elevation0", "psi")
_GREY = "0.35"
_IDEAL: dict[str, Any] = {"linewidth": 3, "alpha": 0.25, "zorder": 1.8}
"""A pale band, since dashes tell runs and worst cases apart."""


@dataclass(frozen=True)
class Trace:
    curve: Curve
    x: RealArray
    y: Array

    def draw(
        self, axes: Axes, x: Array, y: Array, *, dots: bool = False, line: bool = True
    ) -> None:
        known = np.pad(np.isfinite(y), 1)
        alone = known[1:-1] & ~known[:-2] & ~known[2:]
        every = dots or len(x) <= 16
        axes.plot(
            x,
            y,
            color=self.curve.colour,
            linestyle=self.curve.dashes if line else "none",
            linewidth=1.1 if self.curve.extra else 1.5,
            marker=self.curve.marker if every or alone.any() else None,
            markevery=None if every else alone.tolist(),
            markersize=4 if len(x) <= 32 else 2,
            label=self.curve.label,
        )


def unwrapped(angles: RealArray) -> RealArray:
    """In degrees, without jumps, and within ±180 in the middle."""
    known, angles = np.isfinite(angles), angles.copy()
    if known.any():
        smooth = np.unwrap(angles[known], period=360)
        angles[known] = smooth - 360 * np.round(smooth[len(smooth) // 2] / 360)
    return angles


def say_if_empty(axes: Axes, traces: Sequence[Trace]) -> bool:
    if any(np.isfinite(trace.y).any() for trace in traces):
        return False
    values = np.concatenate([trace.y.real for trace in traces])
    text = "no values here (NaN)"
    text = "zero (−∞ dB)" if np.isneginf(values).any() else text
    text = "infinite" if np.isposinf(values).any() else text
    axes.text(0.5, 0.5, text, ha="center", transform=axes.transAxes)
    return True


def draw_lines(axes: Axes, panel: Panel, traces: Sequence[Trace], along: str) -> None:
    factor, title = axis_scale(traces[0].curve.source, traces[0].curve.data[along])
    counted = along in ("order", "cell", "port")
    if panel.scale is Scale.PHASE:
        traces = [replace(trace, y=unwrapped(trace.y)) for trace in traces]
    for trace in traces:
        x, y = trace.x / factor, trace.y
        if along == "port" and (rows := trace.curve.source.rows) > 1:  # a line for each groove
            ends = np.flatnonzero(np.diff(x // rows)) + 1
            x, y = np.insert(x, ends, np.nan), np.insert(y, ends, np.nan)
        trace.draw(axes, x, y, dots=counted, line=along != "order")
    empty = say_if_empty(axes, traces)
    endless = [t for t in traces if not t.curve.source.kind.finite and along in CASE_AXES]
    if panel.result == "gain" and not empty:
        _draw_ideal_gain(axes, endless, along, factor)
    _mark_wood_anomalies(axes, endless, along, factor)
    axes.set(xlabel=title, ylabel=folded(panel.title))
    axes.ticklabel_format(useOffset=False)
    _set_x_range(axes, np.concatenate([trace.x for trace in traces]) / factor, along)
    if along == "port" and 1 < (source := traces[0].curve.source).rows < len(traces[0].x) / 2:
        axes.xaxis.set_major_locator(groove_ticks(source, traces[0].x))
    if empty:
        axes.set_yticks([])
        return
    if along != "Q":  # against Q, the errors are the point
        axes.set_ylim(widened(*axes.get_ylim(), panel.scale))
    _set_y_range(axes, panel, [trace.y for trace in traces])
    if panel.scale is not Scale.LOBES:
        _mark_off_scale(axes, traces, factor)
    for trace in traces if all(len(trace.x) == 1 for trace in traces) else ():
        point = (trace.x[0] / factor, trace.y[0])
        axes.annotate(minus(f"{point[1]:.4g}"), point, (7, -3), textcoords="offset points")


def _set_x_range(axes: Axes, x: RealArray, along: str) -> None:
    low, high = x.min(), x.max()
    margin = 0.04 * (high - low) * (along not in ("phi", "elevation"))
    if low == high:
        axes.set(xticks=[low], xlim=(low - 1, low + 1))
        return
    axes.set_xlim(low - margin, high + margin)
    if along in WHOLE_AXES:
        axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
    elif along in ANGLES:
        axes.xaxis.set_major_locator(angle_ticks(high - low))
    else:
        axes.locator_params("x", nbins=6)


def groove_ticks(source: Source, ports: RealArray) -> MultipleLocator:
    """At the first ports of grooves."""
    return MultipleLocator(source.rows * np.ceil(np.ptp(ports) / source.rows / 8))


def angle_ticks(span: float) -> MaxNLocator:
    """At multiples of 15° where the span allows."""
    return MaxNLocator(8, steps=[1, 1.5, 3, 6, 10] if span > 80 else [1, 2, 5, 10])


def _set_y_range(axes: Axes, panel: Panel, levels: Sequence[RealArray]) -> None:
    low, high = axes.dataLim.intervaly
    if panel.scale is Scale.FROM_ZERO:
        axes.set_ylim(0, 1.06 * high or 1)
    elif panel.scale is Scale.VSWR and high <= LINEAR_VSWR:
        axes.set_ylim(1, 1 + max(1.08 * (high - 1), 0.1))
    elif panel.scale is Scale.VSWR:
        axes.set(yscale="log", ylim=(1, 1.1 * min(high, max(VSWR_TICKS[-1], 2 * low))))
        if low < VSWR_TICKS[-1] / 2:
            axes.yaxis.set_major_locator(FixedLocator(VSWR_TICKS))
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axes.yaxis.set_minor_locator(NullLocator())
    elif panel.scale in (Scale.GAIN, Scale.LOBES):
        lobes = panel.scale is Scale.LOBES
        floor = floor_of(levels, LOBES_SPAN if lobes else GAIN_SPAN, lobes=lobes)
        if low < floor:
            axes.set_ylim(floor, high + 0.04 * (high - floor))


def _mark_off_scale(axes: Axes, traces: Sequence[Trace], factor: float) -> None:
    """A point past the axis, zero in decibels among them, is a triangle on the frame."""
    low, high = axes.get_ylim()
    for trace in traces:
        for places, height, marker, label in (
            (trace.y == -np.inf, 0, "v", "zero (−∞ dB)"),
            ((trace.y < low) & np.isfinite(trace.y), 0, "1", "below the axis"),
            ((trace.y > high) & np.isfinite(trace.y), 1, "2", "above the axis"),
            (trace.y == np.inf, 1, "^", "infinite"),
        ):
            if places.any():
                x = trace.x[places] / factor
                axes.scatter(
                    x,
                    np.full(len(x), height),
                    30,
                    trace.curve.colour,
                    marker=marker,
                    transform=axes.get_xaxis_transform(),
                    clip_on=False,
                    label=label,
                )


def _distinct(lines: Sequence[tuple[str, RealArray]]) -> Sequence[tuple[str, RealArray]]:
    """Each in its curve's colour, or once in grey if it is that of all, or of several colours."""
    groups: dict[bytes, list[tuple[str, RealArray]]] = {}
    for line in lines:
        groups.setdefault(line[1].tobytes(), []).append(line)
    return [
        same[0] if len(groups) > 1 and len(dict(same)) == 1 else (_GREY, same[0][1])
        for same in groups.values()
    ]


def _draw_ideal_gain(axes: Axes, traces: Sequence[Trace], along: str, factor: float) -> None:
    lines = []
    for trace in traces:
        ideal = decibels(ideal_gain({**fixed_values(trace.curve.data), along: trace.x}))
        lines.append((trace.curve.colour, np.array(np.broadcast_arrays(trace.x / factor, ideal))))
    lines = list(_distinct(lines))
    first_only = len(lines) > MOST_IDEALS
    for colour, (x, y) in lines[:1] if first_only else lines:
        y = np.where(np.isfinite(y), y, np.nan)
        axes.plot(x, y, color=colour, marker="_" if len(x) == 1 else None, **_IDEAL)
    if traces:
        dipoles = "pitch" in traces[0].curve.data.coords
        label = "ideal: 4π d · pitch\n· cos e₀ cos φ₀ / λ²" if dipoles else "ideal βd cos φ₀"
        label += ",\nof the first curve" * first_only
        axes.plot([], [], color=lines[0][0] if first_only else _GREY, label=label, **_IDEAL)


def _mark_wood_anomalies(axes: Axes, traces: Sequence[Trace], along: str, factor: float) -> None:
    lines = [
        (t.curve.colour, anomalies(fixed_values(t.curve.data), along, t.x.min(), t.x.max()))
        for t in traces
        if len(t.x) > 1
    ]
    marks = [(place, colour) for colour, places in _distinct(lines) for place in places]
    height = 1 if len(marks) <= MOST_WOOD_LINES else 0.06
    for place, colour in marks:
        axes.axvline(place / factor, 1 - height, 1, color=colour, linestyle=":", linewidth=1.1)
    if marks:
        axes.plot([], [], ":", color=_GREY, linewidth=1.1, label="Wood anomaly")
