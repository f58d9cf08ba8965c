"""The points of each curve in one panel, and how they are drawn."""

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
_COUNTED = ("order", "cell", "port")


@dataclass(frozen=True)
class Trace:
    curve: Curve
    x: RealArray
    y: Array
    cross: bool = False
    """Whether it is its curve's cross-polar partner."""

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
    partner = replace(panel, name=f"cross_{panel.name}")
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
        text = "infinite: |Γ| ≥ 1" if np.isposinf(real).any() else text
        axes.text(0.5, 0.5, text, ha="center", transform=axes.transAxes, backgroundcolor="white")
    return empty


def hidden_notes(panels: Sequence[Sequence[Trace]]) -> Iterator[str]:
    """Of curves that lie under a later one in every panel, as mirror images do."""
    panels = [[trace for trace in traces if not trace.cross] for traces in panels]
    curves = list(zip(*panels, strict=True)) if len(set(map(len, panels))) == 1 else []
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
    known = np.array_equal(under.x, over.x) and np.isfinite(under.y).any()
    return bool(known and np.allclose(under.y, over.y, rtol=1e-4, atol=1e-6, equal_nan=True))
