"""Curves on rectangular axes, and the ticks that maps share with them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FixedLocator, MaxNLocator, MultipleLocator, NullLocator

from ..._numerics.arrays import RealArray
from ..._results.table import AXES, WHOLE_AXES
from ..data.quantities import Panel, Scale
from ..data.source import Source
from ..words.labels import axis_scale, minus
from .marks import mark_curves, mark_off_scale
from .ranges import DEEPEST_S11, GAIN_SPAN, LEAST_VSWR, LOBES_SPAN, floor_of, top_of, widened
from .traces import Trace, say_if_empty

LINEAR_VSWR = 5
"""Above this the axis is logarithmic, so that the matched part can still be read."""


def _unwrapped(angles: RealArray) -> RealArray:
    """In degrees, without jumps, and within ±180 in the middle."""
    known, angles = np.isfinite(angles), angles.copy()
    if known.any():
        smooth = np.unwrap(angles[known], period=360)
        angles[known] = smooth - 360 * np.round(smooth[len(smooth) // 2] / 360)
    return angles


def draw_lines(axes: Axes, panel: Panel, traces: Sequence[Trace], along: str) -> None:
    source = traces[0].curve.source
    factor, title = axis_scale(source, traces[0].curve.data[along])
    if panel.scale is Scale.PHASE:
        traces = [replace(trace, y=_unwrapped(trace.y)) for trace in traces]
    for trace in traces:
        x, y = trace.x / factor, trace.y
        if along == "port" and trace.curve.source.sweep.rows > 1:  # a line a groove
            if (
                "input" in trace.curve.data.coords
                and np.isnan(y[::2]).all() != np.isnan(y[1::2]).all()
            ):
                x, y = x[~np.isnan(y)], y[~np.isnan(y)]  # the other input's ports have no value
            ends = np.flatnonzero(np.diff(x // trace.curve.source.ports_a_groove)) + 1
            x, y = np.insert(x, ends, np.nan), np.insert(y, ends, np.nan)
        trace.draw(axes, x, y, along, line=along != "order")
    levels = [trace.y for trace in traces if not trace.cross]
    mark_curves(axes, panel, traces, along, factor)
    x = np.unique(np.concatenate([trace.x for trace in traces])) / factor
    margin = 0.04 * np.ptp(x) * (along not in ("phi", "elevation")) if len(x) > 1 else 1
    name = panel.title if len(panel.title) <= 40 else panel.title.replace(" (", "\n(", 1)
    axes.set(xlabel=title, ylabel=name, xlim=(x[0] - margin, x[-1] + margin))
    axes.ticklabel_format(useOffset=False)
    set_ticks(axes.xaxis, source, along, x, each=len(x) == 1)
    if say_if_empty(axes, levels):
        axes.set_yticks([])
        return
    axes.set_ylim(widened(*axes.get_ylim(), panel, 0.01 if along == "Q" else 1))  # it converges
    _set_y_range(axes, panel, levels)
    if (
        along == "t" and panel.scale is Scale.FROM_ZERO and not source.is_te
    ):  # it is singular at a free edge
        top = 2 * (top_of([trace.y[np.abs(trace.x) < 1.5] for trace in traces]) or np.inf)
        axes.set_ylim(0, min(top, axes.get_ylim()[1]))
    if panel.scale is not Scale.LOBES:
        mark_off_scale(axes, traces, factor)
    for trace in traces if all(len(trace.x) == 1 for trace in traces) else ():
        point = (trace.x[0] / factor, trace.y[0])
        axes.annotate(minus(f"{point[1]:.4g}"), point, (7, -3), textcoords="offset points")


def set_ticks(axis: Axis, source: Source, name: str, values: RealArray, *, each: bool) -> None:
    """At `each` value, the first ports of grooves, whole numbers, or multiples of 15°."""
    rows, span = source.ports_a_groove, np.ptp(values)
    if name in ("port", "source") and 1 < rows < len(values) / 2:
        axis.set_major_locator(MultipleLocator(rows * np.ceil(span / rows / 8)))
    elif each and np.all(np.diff(values) > span / 12):
        axis.set_ticks(values, [minus(f"{value:.6g}") for value in values])
    elif AXES[name][0] == "degree":
        steps = [1, 1.5, 3, 6, 10] if span > 80 else [1, 2, 5, 10]
        axis.set_major_locator(MaxNLocator(8, steps=steps))
    else:
        whole = name in WHOLE_AXES
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1))


def set_vswr_ticks(axis: Axis, low: float) -> None:
    """On a logarithmic axis."""
    if low < 50:
        axis.set_major_locator(FixedLocator([1, 1.5, 2, 3, 5, 7, 10, 20, 50, 100]))
    axis.set_major_formatter("{x:g}")
    axis.set_minor_locator(NullLocator())


def _set_y_range(axes: Axes, panel: Panel, levels: Sequence[RealArray]) -> None:
    low, high = axes.dataLim.intervaly
    if panel.scale is Scale.FROM_ZERO:
        axes.set_ylim(0, max(1.06 * high, panel.least))
    elif panel.scale is Scale.VSWR and high <= LINEAR_VSWR:
        axes.set_ylim(1, max(1 + 1.08 * (high - 1), LEAST_VSWR))
    elif panel.scale is Scale.VSWR:
        axes.set(yscale="log", ylim=(1, 1.1 * min(high, max(100, 2 * low))))
        set_vswr_ticks(axes.yaxis, low)
    elif panel.scale is Scale.S11:
        floor = max(min(1.08 * low, -12), DEEPEST_S11)
        axes.set_ylim(floor, 0 if high <= 0 else high - 0.04 * floor)
    elif panel.scale in (Scale.GAIN, Scale.LOBES):
        lobes = panel.scale is Scale.LOBES
        floor = floor_of(levels, LOBES_SPAN if lobes else GAIN_SPAN, lobes=lobes)
        if low < floor:
            axes.set_ylim(floor, high + 0.04 * (high - floor))
