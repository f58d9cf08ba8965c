"""The points of each curve in one panel, and how they are drawn."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

from ..._numerics.arrays import Array, RealArray
from ..data.quantities import Panel, prepared
from ..data.thinning import trace
from .curves import Curve

CROSS_DASHES = (0, (1, 1.2))
HALO = [withStroke(linewidth=2.5, foreground="white")]
_COUNTED = ("order", "cell", "element", "port")

LINE_WIDTH = 0.006
"""Of an axis: a line of 1.5 points on one 3.5 inches long."""

MOST_NAMED = 2
"""Hidden curves that a caption names one by one."""


@dataclass(frozen=True)
class Trace:
    curve: Curve
    x: RealArray
    y: Array
    cross: bool = False
    """Whether it is its curve's dotted partner, such as the cross-polar level."""

    def draw(self, axes: Axes, x: Array, y: Array, along: str = "", *, line: bool = True) -> None:
        """Dots show few points, counted ones, and any that has no neighbour."""
        curve, known = self.curve, np.pad(np.isfinite(y), 1)
        dots = known[1:-1] & ~known[:-2] & ~known[2:] | (len(x) <= 16 or along in _COUNTED)
        dashes = (CROSS_DASHES if self.cross else curve.dashes) if line else "none"
        (drawn,) = axes.plot(x, y, color=curve.colour, ls=dashes, label=curve.label)
        drawn.set(linewidth=1.1 if curve.extra else 1.5, markersize=4 if len(x) <= 32 else 2)
        drawn.set(marker=curve.marker if dots.any() else "none", markevery=dots.tolist())


def traces_of(panel: Panel, curves: Sequence[Curve], along: str) -> tuple[Panel, list[Trace]]:
    """With the panel's unit settled."""
    having = [curve for curve in curves if panel.result in curve.data]
    panel, parts = prepared(panel, [(curve.source, curve.data) for curve in having])
    partner = replace(panel, name=panel.dotted or f"cross_{panel.name}")
    return panel, [
        Trace(replace(curve, data=part), *_cut(one, part, panel.along or along), one is partner)
        for one in (panel, partner)
        for curve, part in zip(having, parts, strict=True)
        if one.result in part
    ]


def _cut(panel: Panel, data: xr.Dataset, along: str) -> tuple[RealArray, Array]:
    """A cut in elevation that reaches both poles goes on behind, to e = ±180."""
    x, y = trace(panel, data, along)
    back = replace(panel, name=panel.name.replace("elevation_pattern", "back_elevation_pattern"))
    if back == panel or back.result not in data or np.ptp(x) < 160:
        return x, y
    e, behind = (values[::-1] for values in trace(back, data, along))
    x = np.concatenate([-180 - e[e <= 0], x, 180 - e[e >= 0]])
    return x, np.concatenate([behind[e <= 0], y, behind[e >= 0]])


def say_if_empty(axes: Axes, values: Sequence[Array]) -> bool:
    real = np.concatenate([np.ravel(part.real) for part in values])
    text = "zero (−∞ dB)" if np.isneginf(real).any() else "no values here (NaN)"
    if empty := not np.isfinite(real).any():
        text = "infinite" if np.isposinf(real).any() else text
        axes.text(0.5, 0.5, text, ha="center", transform=axes.transAxes, backgroundcolor="white")
    return empty


def covered(axes: Axes, traces: Sequence[Trace]) -> dict[str, list[str]]:
    """For each curve that hides others, as a mirror image does, their labels."""
    traces, hidden = [trace for trace in traces if not trace.cross], dict[str, list[str]]()
    for number, under in enumerate(traces):
        for over in traces[:number:-1]:
            if _coincide(axes, under, over):
                hidden.setdefault(over.curve.label, []).append(under.curve.label)
                break
    return hidden


def _coincide(axes: Axes, under: Trace, over: Trace) -> bool:
    """To the eye: within a line's width, wherever the lower one has a point."""
    if not np.isfinite(under.y).any() or under.x[0] < over.x[0] or under.x[-1] > over.x[-1]:
        return False
    low, high = axes.get_ylim()

    def drawn(y: Array) -> Array:
        """As a share of the axis."""
        if y.dtype.kind == "c":
            return np.asarray(y / (high - low))
        y = np.clip(y, low, high)
        return np.log(y) / np.log(high / low) if axes.get_yscale() == "log" else y / (high - low)

    above = drawn(over.y)
    if not np.array_equal(under.x, over.x):
        above = np.interp(under.x, over.x, above)
    return bool(np.allclose(drawn(under.y), above, rtol=0, atol=LINE_WIDTH, equal_nan=True))


def hidden_notes(
    panels: Sequence[tuple[Panel, dict[str, list[str]]]], curves: int
) -> Iterator[str]:
    """From what is `covered` in each panel of a row of so many curves."""
    titles: dict[str, list[str]] = {}
    for panel, hidden in panels:
        pairs = [
            f"{' and '.join(others)} lie{'s' * (len(others) == 1)} under {label}"
            for label, others in hidden.items()
        ]
        if (count := sum(map(len, hidden.values()))) > MOST_NAMED:
            pairs = [f"{count} of the {curves} curves lie under others"]
        if count == curves - 1 > 1:
            pairs = [f"all {curves} curves lie on top of each other"]
        for text in pairs:
            titles.setdefault(text, []).append(re.split(r" \(|, |\n", panel.title)[0])
    for text, where in titles.items():
        yield text if len(where) == len(panels) else f"in {' and '.join(where)}, {text}"
