"""The Smith chart."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from ..._input.notation.display import with_unit
from ..._tables.band import MAX_VSWR
from ..data.quantities import Panel
from ..words.labels import minus
from .traces import HALO, Trace, say_if_empty

REACH = 1.25
"""The largest |Γ| that is drawn in its place. A weakly driven port's has no bound."""

_GRID = (0.2, 0.5, 1, 2, 5)


def draw_smith(axes: Axes, panel: Panel, traces: Sequence[Trace], along: str) -> None:
    sizes = np.abs(np.concatenate([trace.y for trace in traces]))
    most, ports = np.fmax.reduce(sizes, initial=1), along == "port"
    for trace in traces:
        past = np.abs(trace.y) > REACH
        inside, rim = np.where(past, np.nan, trace.y), REACH * np.exp(1j * np.angle(trace.y[past]))
        trace.draw(axes, inside.real, inside.imag, along, line=not ports)
        if past.any():
            label = f"past the chart, at its\nphase: |Γ| up to {most:.3g}"
            axes.plot(rim.real, rim.imag, "s", mfc="none", ms=5, c=trace.curve.colour, label=label)
    if not say_if_empty(axes, [sizes]) and not ports:
        _label_ends(axes, traces, along)
    _draw_grid(axes)
    limits = np.array([-1, 1]) * max(1.16, min(most, REACH) + 0.06)
    axes.set(aspect="equal", xlim=limits, ylim=limits, xticks=[], yticks=[])
    feeds = {_feed(trace) for trace in traces}
    centre = f"{ohms:g} Ω" if len(feeds) == 1 and (ohms := min(feeds)) else "the feed's match"
    axes.set(frame_on=False, xlabel=f"{panel.title}\ncentred on {centre}")


def _feed(trace: Trace) -> float:
    """In ohms. 0 for a feed that is matched, or changes along the curve."""
    source = trace.curve.source
    having = [data for data in (trace.curve.data, source.data) if "feed" in data.coords]
    feeds = np.ravel(having[0]["feed"].values if having else source.sweep.feed or 0)
    return 0 if source.is_matched or len(feeds) > 1 else float(feeds[0])


def _draw_grid(axes: Axes) -> None:
    line = np.tan(np.linspace(-1, 1, 241) * (np.pi / 2 - 1e-6))
    impedances = [r + 1j * (1 + r) * line for r in (0, *_GRID)]
    impedances += [np.abs(line) + 1j * sign * x for x in (0, *_GRID) for sign in (1, -1)]
    for number, z in enumerate(impedances):
        gamma = (z - 1) / (z + 1)
        axes.plot(gamma.real, gamma.imag, color="0.8" if number else "0.2", lw=0.7, zorder=1)
    for value in _GRID:
        marks = {f"{value:g}": (value - 1) / (value + 1) - 0.05j}
        for sign, text in ((1j, "j"), (-1j, "−j")):
            marks[f"{text}{value:g}"] = 1.11 * (sign * value - 1) / (sign * value + 1)
        for text, at in marks.items():
            axes.text(at.real, at.imag, text, ha="center", va="center", size=7, color="0.4")
    circle = (MAX_VSWR - 1) / (MAX_VSWR + 1) * np.exp(2j * np.linspace(0, np.pi, 91))
    axes.plot(circle.real, circle.imag, "-.", c="0.5", lw=0.8, label=f"VSWR {MAX_VSWR:g} circle")


def _label_ends(axes: Axes, traces: Sequence[Trace], along: str) -> None:
    """One locus says which way the axis runs. A scan to both sides turns back at its middle."""
    trace = next(trace for trace in traces if np.isfinite(trace.y).any())
    x, y = (values[np.isfinite(trace.y)] for values in (trace.x, trace.y))
    if len(trace.x) == 1:
        return
    both = len(x) > 2 and x[0] == -x[-1] and abs(y[0] - y[-1]) < 1e-3
    x, y = x[both * len(x) // 2 :], y[both * len(x) // 2 :]
    y = y / np.maximum(1, np.abs(y) / REACH)
    units, ways = trace.curve.data[along].attrs["units"], np.exp(1j * np.arange(16) * np.pi / 8)
    taken = np.concatenate([other.y[np.isfinite(other.y)] for other in traces])
    for end in (0, -1):
        places = y[end] + 0.15 * ways
        clearest = np.abs(places[:, None] - taken).min(axis=1).argmax()
        away, taken = ways[clearest], np.append(taken, places[clearest])
        text = "±" * bool(both and x[end]) + minus(with_unit(x[end], units, 4))
        point, offset = (y[end].real, y[end].imag), (24 * away.real, 13 * away.imag)
        rule = {"arrowstyle": "-", "lw": 0.6, "shrinkA": 0, "shrinkB": 0}
        words = axes.annotate(text, point, offset, textcoords="offset points", arrowprops=rule)
        words.set(ha="center", va="center", size=8, path_effects=HALO)
