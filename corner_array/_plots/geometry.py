"""The screen and its wires, drawn to scale."""

from dataclasses import dataclass

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from .._runfile.dataset import cell_count
from .._solver.geometry import Groove
from .._solver.numerics.arrays import RealArray
from .._sweep.display import display_unit
from .curves import one_case, value_labels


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
    def of(cls, case: xr.Dataset) -> "Outline":
        factor, symbol = display_unit(float(case["d"]), case["d"].attrs["units"])
        b = float(case["b"]) / factor if "b" in case.coords else None
        groove = Groove(float(case["psi"]), float(case["d"]) / factor)
        return cls(groove, b, cell_count(case), factor, symbol)

    @property
    def top(self) -> float:
        return max(self.groove.depth, self.b or 0)

    def vertices(self, shown: int) -> RealArray:
        count = self.cells or shown + 2
        return (np.arange(count) - (count - 1) / 2) * self.groove.d

    def draw(self, axes: Axes, shown: int, colour: str = "black") -> None:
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
            axes.plot(vertices, np.full(len(vertices), self.b), "o", color="#D55E00", mec="white")
        axes.set(aspect="equal", xlabel=f"x ({self.symbol})", ylabel=f"y ({self.symbol})")
        axes.grid(visible=False)


def draw_geometry(axes: Axes, run: xr.Dataset) -> None:
    case = one_case(run)
    outline = Outline.of(case)
    d = outline.groove.d
    shown = 2 * int(min(max(1, outline.top / d / 2), 10)) + 1
    outline.draw(axes, shown)
    half = d * (min(outline.cells, shown + 1) / 2 + 0.2 if outline.cells else shown / 2)
    axes.set(xlim=(-half, half), ylim=(-0.25 * half, max(1.15 * outline.top, 0.9 * half)))
    axes.locator_params(nbins=4)
    labels = value_labels(case, [axis for axis in ("psi", "d", "b") if axis in case.coords])
    cells = f"\n{outline.cells} groove{'s' * (outline.cells > 1)}" if outline.cells else ""
    axes.set_title(", ".join(labels) + cells, fontsize="small")
