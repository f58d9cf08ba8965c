"""Curves on round axes: cuts through a pattern, and the Smith chart."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

from ..._notation.display import with_unit
from ..data.quantities import Panel
from ..words.labels import feed_ohms, minus
from .ranges import POLAR_SPAN, floor_of, top_of
from .rectangular import Trace, say_if_empty

_SMITH_GRID = (0.2, 0.5, 1, 2, 5)
_SMITH_VSWR = 2
"""The circle that is drawn: the usual limit of a usable band."""


def polar_range(cuts: Sequence[Sequence[Trace]]) -> tuple[int, int]:
    """In dB, for all cuts: on a whole step of 5 at the rim, and of 10 at the centre.

    Only the first cut's lobes count. Those in elevation fade to nothing near the dipoles' axis.
    """
    top = 5 * math.ceil((top_of([t.y for cut in cuts for t in cut]) or 0) / 5 - 0.002)
    closed = [np.concatenate([t.y[-2:-1], t.y]) for t in cuts[0]]  # so that a back lobe is one
    floor = min(floor_of(closed, POLAR_SPAN - 5, lobes=True), top - POLAR_SPAN + 5)
    return 10 * math.floor(floor / 10), top


def draw_polar(
    axes: Axes, panel: Panel, traces: Sequence[Trace], along: str, limits: tuple[int, int]
) -> None:
    """phi turns clockwise from the top, as over the drawing of the screen. Elevation rises."""
    floor, top = limits
    for trace in traces:
        trace.draw(axes, np.radians(trace.x), np.maximum(trace.y, floor))
    say_if_empty(axes, traces)
    step = 10 * math.ceil((top - floor) / 70)
    rings, unit = range(top // step * step, floor, -step), "dB" if panel.against else "dBi"
    names = [minus(f"{ring} {unit}" if ring == rings[0] else f"{ring}") for ring in rings]
    axes.set_yticks(rings, names)
    axes.tick_params("y", labelsize="small")
    if along == "phi":
        ticks = range(0, 360, 30)
        axes.set(theta_zero_location="N", theta_direction=-1, rlabel_position=166)
        tilted = any(np.any(trace.curve.data.get("elevation0", 0)) for trace in traces)
        cut = "across the grooves" if tilted else "in the H plane"
        title = minus(f"against φ, {cut}; the centre is {floor} {unit} or less")
    else:
        ticks = range(-90, 91, 30)
        axes.set(thetamin=-90, thetamax=90)
        title = "against e, in the E plane, along the endless sheet"
    labels = [minus(f"{180 - (180 - tick) % 360}°") for tick in ticks]
    axes.set_xticks(np.radians(ticks), labels)
    axes.tick_params("x", pad=7)
    axes.set(ylim=limits, xlabel=f"{panel.title}\n{title}")


def draw_smith(axes: Axes, panel: Panel, traces: Sequence[Trace], along: str) -> None:
    ports = along == "port"
    for trace in traces:
        trace.draw(axes, trace.y.real, trace.y.imag, dots=ports, line=not ports)
    if not say_if_empty(axes, traces) and not ports:
        _label_ends(axes, traces, along)
    _draw_smith_grid(axes)
    reach = 1.16 * max(1, top_of([np.abs(trace.y) for trace in traces]) or 1)
    axes.set(aspect="equal", xlim=(-reach, reach), ylim=(-reach, reach), xticks=[], yticks=[])
    feeds = {feed_ohms(trace.curve.source) for trace in traces}
    centre = f"{ohms:g} Ω" if len(feeds) == 1 and (ohms := feeds.pop()) else "the feed's match"
    axes.set(frame_on=False, xlabel=f"{panel.title}\ncentred on {centre}")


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
    axes.plot(
        circle.real, circle.imag, "-.", color="0.5", lw=0.8, label=f"VSWR {_SMITH_VSWR} circle"
    )


def _label_ends(axes: Axes, traces: Sequence[Trace], along: str) -> None:
    """One locus says which way the axis runs. A scan to both sides turns back at its middle."""
    trace = next(trace for trace in traces if np.isfinite(trace.y).any())
    x, y = (values[np.isfinite(trace.y)] for values in (trace.x, trace.y))
    if len(trace.x) == 1:
        return
    both = len(x) > 2 and x[0] == -x[-1] and abs(y[0] - y[-1]) < 1e-3
    if both:
        x, y = x[len(x) // 2 :], y[len(x) // 2 :]
    units, ways = trace.curve.data[along].attrs["units"], np.exp(1j * np.arange(16) * np.pi / 8)
    taken = np.concatenate([other.y[np.isfinite(other.y)] for other in traces])
    for end in (0, -1):
        places = y[end] + 0.15 * ways
        clearest = np.abs(places[:, None] - taken).min(axis=1).argmax()
        away, taken = ways[clearest], np.append(taken, places[clearest])
        axes.annotate(
            "±" * bool(both and x[end]) + minus(with_unit(x[end], units, 4)),
            (y[end].real, y[end].imag),
            (24 * away.real, 13 * away.imag),
            textcoords="offset points",
            ha="center",
            va="center",
            size=8,
            path_effects=[withStroke(linewidth=2.5, foreground="white")],
            arrowprops={"arrowstyle": "-", "lw": 0.6, "shrinkA": 0, "shrinkB": 0},
        )
