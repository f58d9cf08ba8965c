"""The screen and its wires or dipoles, drawn to scale."""

from dataclasses import dataclass

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from ..._notation.display import display_unit
from ..._solver.geometry import Groove
from ..._solver.numerics.arrays import RealArray
from ..charts.curves import usual_case
from ..data.source import Source, fixed_values, period
from ..words.labels import array_labels, held_labels, run_name, wrapped

WHOLE_CELLS = 6
"""A finite screen of up to this many grooves is drawn whole."""

WHOLE_ROWS = 8
MOST_GROOVES = 20

_WIRE = "#D55E00"


@dataclass(frozen=True)
class Outline:
    """One case's metal and wires, in the unit in which they are drawn."""

    groove: Groove
    b: float | None
    cells: int
    """0 for the endless screen."""
    factor: float
    symbol: str

    @classmethod
    def of(cls, source: Source, case: xr.Dataset) -> "Outline":
        d = float(period(fixed_values(case)))
        factor, symbol = display_unit(d, case["d" if "d" in case.coords else "a"].attrs["units"])
        b = float(case["b"]) / factor if "b" in case.coords else None
        return cls(Groove.folded(float(case["psi"]), d / factor), b, source.cells, factor, symbol)

    @property
    def top(self) -> float:
        return max(self.groove.depth, self.b or 0)

    @property
    def shown(self) -> int:
        """The grooves in a drawing: enough to fill its width."""
        count = 2 * int(min(max(1, self.top / self.groove.d / 2), 10)) + 1
        if not self.cells:
            return count
        return (
            self.cells if self.cells <= max(WHOLE_CELLS, count + 1) else count + 1 - self.cells % 2
        )

    def half_width(self, shown: int) -> float:
        return self.groove.d * (shown / 2 + 0.2 * (shown == self.cells))

    def vertices(self, shown: int) -> RealArray:
        count = self.cells or shown + 2
        return (np.arange(count) - (count - 1) / 2) * self.groove.d

    def draw(self, axes: Axes, shown: int, colour: str = "black", wire: str = _WIRE) -> None:
        """All of a finite screen, or `shown` grooves of an endless one and one more a side."""
        vertices, groove = self.vertices(shown), self.groove
        x = np.linspace(
            vertices[0] - groove.d / 2, vertices[-1] + groove.d / 2, 2 * len(vertices) + 1
        )
        y = np.resize([groove.depth, 0], len(x))
        if not self.cells:
            axes.fill_between(x, y, -self.top - groove.d, color="0.8", linewidth=0)
        axes.plot(x, y, color=colour, linewidth=1.8)
        if self.b is not None:
            axes.plot(vertices, np.full(len(vertices), self.b), "o", color=wire, mec="white")
        axes.set(aspect="equal", xlabel=f"x ({self.symbol})", ylabel=f"y ({self.symbol})")
        axes.grid(visible=False)


def _title(
    axes: Axes, source: Source, case: xr.Dataset, names: tuple[str, ...], more: list[str]
) -> None:
    labels = held_labels(case, [axis for axis in names if axis in case.coords], source.data)
    lines = [run_name(source)] if source.colour else []
    lines += [wrapped([*labels, *more], 40)]
    axes.set_title("\n".join(lines), fontsize="small", color=source.colour or "black")


def draw_section(axes: Axes, source: Source) -> None:
    """Seen along the grooves."""
    case = source.data.isel(usual_case(source.data))
    outline = Outline.of(source, case)
    outline.draw(axes, outline.shown, wire=source.colour or _WIRE)
    half = outline.half_width(outline.shown)
    axes.set(xlim=(-half, half), ylim=(-0.25 * half, max(1.15 * outline.top, 0.9 * half)))
    axes.locator_params(nbins=4)
    size = list(array_labels(source, driven=False))
    size += [f"the middle {outline.shown} drawn"] if outline.shown < outline.cells else []
    _title(axes, source, case, ("psi", "d", "a", "b"), size)


def draw_front(axes: Axes, source: Source) -> None:
    """Dipoles in their grooves, seen from the front. The sheet runs on past the top and bottom."""
    case = source.data.isel(usual_case(source.data))
    outline = Outline.of(source, case)
    d, length = outline.groove.d, float(case["length"]) / outline.factor
    pitch = float(case["pitch"]) / outline.factor if "pitch" in case.coords else length
    rows = source.rows if outline.cells else 5
    shown = min(rows, WHOLE_ROWS - rows % 2) if outline.cells else 3
    # A tall array gets more grooves, so that the drawing is not a strip.
    grooves = outline.shown + 2 * max(0, round((shown * pitch / d - outline.shown) / 2))
    grooves = min(grooves, outline.cells or grooves, MOST_GROOVES + outline.shown % 2)
    half, vertices = outline.half_width(grooves), outline.vertices(grooves)
    top = shown * pitch / 2 if shown < rows else (rows - 1) * pitch / 2 + 0.75 * length
    top = max(top, 0.6 * half) if shown == rows else top
    for x in vertices:
        axes.axvspan(x - d / 2, x, color="0.8", linewidth=0)
        axes.axvspan(x, x + d / 2, color="0.88" if outline.groove.depth else "0.8", linewidth=0)
    if outline.groove.depth:
        for ridge in (*(vertices - d / 2), vertices[-1] + d / 2):
            axes.axvline(ridge, color="black", linewidth=0.8)
    across, colour = np.repeat(vertices, rows), source.colour or _WIRE
    z = np.tile((np.arange(rows) - (rows - 1) / 2) * pitch, len(vertices))
    axes.vlines(across, z - length / 2, z + length / 2, color=colour, linewidth=2.2)
    axes.plot(across, z, "o", markersize=4, color="white", markeredgecolor=colour)
    axes.set(aspect="equal", xlim=(-half, half), ylim=(-top, top))
    axes.set(xlabel=f"x ({outline.symbol})", ylabel=f"z ({outline.symbol})")
    axes.grid(visible=False)
    axes.locator_params(nbins=4 if top < 1.5 * half else 2, axis="x")
    parts = [f"{grooves} grooves"] * (grooves < outline.cells)
    parts += [f"{shown} rows"] * bool(outline.cells and shown < rows)
    more = [f"the middle {' and '.join(parts)} drawn"] if parts else []
    _title(axes, source, case, ("length", "pitch"), [*more, "front view; sheet endless along z"])
