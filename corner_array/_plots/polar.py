"""Curves on round axes: cuts through a pattern, and the Smith chart."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from .._sweep.display import with_unit
from .lines import Trace, say_if_empty
from .panels import Panel
from .ranges import POLAR_SPAN, floor_of, top_of

_SMITH_GRID = (0.2, 0.5, 1, 2, 5)
_SMITH_VSWR = 2
"""The circle that is drawn: the usual limit of a usable band."""


def polar_range(traces: Sequence[Trace]) -> tuple[float, float]:
    """In dB, on whole steps of 5 at the rim."""
    levels = [trace.y for trace in traces]
    top = 5 * math.ceil((top_of(levels) or 0) / 5 - 0.002)
    floor = floor_of(levels, POLAR_SPAN - 5, lobes=True)
    return top - 10 * math.ceil((top - floor) / 10), top


def draw_polar(
    axes: Axes, panel: Panel, traces: Sequence[Trace], along: str, limits: tuple[float, float]
) -> None:
    """phi turns clockwise from the top, as over the drawing of the screen. Elevation rises."""
    floor, top = limits
    for trace in traces:
        trace.draw(axes, np.radians(trace.x), np.maximum(trace.y, floor))
    say_if_empty(axes, traces)
    step = 10 * math.ceil((top - floor) / 70)
    rings = np.arange(top, floor, -step)
    axes.set_yticks(rings, [f"{ring:g}".replace("-", "−") for ring in rings], fontsize="small")
    if along == "phi":
        ticks = range(0, 360, 30)
        axes.set(theta_zero_location="N", theta_direction=-1, rlabel_position=105)
        title = "across the grooves, against φ"
    else:
        ticks = range(-90, 91, 30)
        axes.set(thetamin=-90, thetamax=90)
        title = "along the grooves, against elevation"
    labels = [f"{180 - (180 - tick) % 360}°".replace("-", "−") for tick in ticks]
    axes.set_xticks(np.radians(ticks), labels)
    axes.set(ylim=limits, xlabel=f"{panel.title}\n{title}")


def draw_smith(axes: Axes, panel: Panel, traces: Sequence[Trace], along: str) -> None:
    for trace in traces:
        trace.draw(axes, trace.y.real, trace.y.imag)
    if not say_if_empty(axes, traces):
        _label_ends(axes, next(t for t in traces if np.isfinite(t.y).any()), along)
    _draw_smith_grid(axes)
    reach = 1.16 * max(1, top_of([np.abs(trace.y) for trace in traces]) or 1)
    axes.set(aspect="equal", xlim=(-reach, reach), ylim=(-reach, reach), xticks=[], yticks=[])
    axes.set(frame_on=False, xlabel=f"{panel.title}\ngrid in units of the feed's resistance")


def _draw_smith_grid(axes: Axes) -> None:
    line = np.tan(np.linspace(-1, 1, 241) * (np.pi / 2 - 1e-6))
    impedances = [r + 1j * (1 + r) * line for r in (0, *_SMITH_GRID)]
    impedances += [np.abs(line) + 1j * sign * x for x in (0, *_SMITH_GRID) for sign in (1, -1)]
    for number, z in enumerate(impedances):
        gamma = (z - 1) / (z + 1)
        axes.plot(gamma.real, gamma.imag, color="0.8" if number else "0.2", lw=0.7, zorder=1)
    for value in _SMITH_GRID:
        marks = {f"{value:g}": (value - 1) / (value + 1) - 0.05j}
        for sign, text in ((1j, "j"), (-1j, "−j")):
            marks[f"{text}{value:g}"] = 1.11 * (sign * value - 1) / (sign * value + 1)
        for text, at in marks.items():
            axes.text(at.real, at.imag, text, ha="center", va="center", size=7, color="0.4")
    circle = (_SMITH_VSWR - 1) / (_SMITH_VSWR + 1) * np.exp(2j * np.linspace(0, np.pi, 91))
    axes.plot(circle.real, circle.imag, "-.", color="0.5", lw=0.8, label=f"VSWR = {_SMITH_VSWR}")


def _label_ends(axes: Axes, trace: Trace, along: str) -> None:
    """The first locus says which way the axis runs."""
    (known,) = np.nonzero(np.isfinite(trace.y))
    if len(trace.x) == 1:
        return
    first, last = trace.y[known[[0, -1]]]
    units = trace.curve.data[along].attrs["units"]
    for index, side in zip(known[[0, -1]], (1, -1), strict=True):
        above = side * (first.imag - last.imag or 1) > 0
        axes.annotate(
            with_unit(trace.x[index], units, 4),
            (trace.y[index].real, trace.y[index].imag),
            (0, 11 if above else -11),
            textcoords="offset points",
            ha="center",
            va="center",
            size=8,
            color=trace.curve.colour,
            arrowprops={"arrowstyle": "-", "color": trace.curve.colour, "lw": 0.6, "shrinkA": 0},
        )
