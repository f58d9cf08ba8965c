"""One case's metal and sources in space, and their lines in any view.

A view is three complex numbers: where on the paper a unit step along x, y and z leads.
"""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from ..._errors import InputError
from ..._input.notation.display import display_unit
from ..._model.reflector import Sheet, vertices
from ..._numerics.arrays import Array, ComplexArray, RealArray
from ..._solver.problems.problem import Problem, Status
from ..data.cases import usual_case
from ..data.source import Source, fixed_values

SECTION = np.array([1, 1j, 0])
FRONT = np.array([1, 0, 1j])
SOURCES = "#D55E00"


def in_space(points: Array | complex, z: Array | float = 0) -> RealArray:
    """From x + jy and z to (..., 3)."""
    return np.stack(np.broadcast_arrays(points.real, points.imag, z), axis=-1)


def on_paper(points: Array) -> RealArray:
    return np.stack([points.real, points.imag], axis=-1)


class Antenna:
    """Lengths are in the run's unit. Of a periodic screen, it has a few grooves and rows."""

    def __init__(self, source: Source) -> None:
        self.source, self.held, sweep = source, usual_case(source), source.sweep
        self.case = {a: float(x) for a, x in fixed_values(source.data.isel(self.held)).items()}
        self.groove = groove = sweep.shape.groove(self.case)
        tall = max(groove.top, self.case.get("b", 0)) - groove.bottom
        self.few = 2 * int(min(max(1, tall / groove.d / 2), 10)) + 1  # grooves that fill a drawing
        self.middles = vertices(sweep.cells or self.few, groove.d)
        self.metal, self.points = source.metal(self.case, len(self.middles))
        # A workshop measures up to 10 m in millimetres.
        size = np.abs(self.points).max() + self.case.get("length", 0)
        self.factor, self.unit = display_unit(size / 10, sweep.units("b"))

    def problem(self, kind: str) -> Problem:
        """To be solved afresh, for this --kind."""
        case = self.source.data.isel(self.held)
        if "status" in case and int(case["status"]) >= Status.WIRE_TOUCHES_METAL:
            advice = "(see its status). Choose one with --at."
            raise InputError(f"--kind {kind}: this case was not solved {advice}")
        return next(self.source.sweep_at(case).problems())[1]

    def dipoles(self, rows: int) -> RealArray:
        """Their ends, (grooves, rows, 2, 3). A line current is one of no length."""
        slant, z = np.radians(self.case.get("slant", 0)), vertices(rows, self.case.get("pitch", 0))
        half = self.case.get("length", 0) / 2 * np.array([np.sin(slant), 0, np.cos(slant)])
        centres = in_space(self.middles[:, None] + 1j * self.case.get("b", 0), z)
        return np.stack([centres - half, centres + half], axis=2)

    def parts(self, height: float = 0) -> RealArray:
        """The faces' corners (faces, 4, 3), or the rods' ends (rods, 2, 3). `height` stands for an
        endless screen's."""
        metal, points = self.metal, self.points
        if isinstance(metal, Sheet):
            heights = (metal.height or height) * np.array([-0.5, -0.5, 0.5, 0.5])
            return in_space(points[:, [0, 1, 1, 0]], heights)
        return in_space(points[:, None], np.outer(metal.lengths, [-0.5, 0.5]))

    def draw_metal(self, axes: Axes, parts: RealArray, view: Array, colour: str = "black") -> None:
        """The sheet is clear, so that it hides no dipole. An endless one has dotted ends."""
        lines = on_paper(parts @ view)
        if parts.shape[1] == 2 and not view[2]:
            axes.scatter(lines[:, 0, 0], lines[:, 0, 1], np.clip(300 / len(lines), 1, 12), colour)
        elif parts.shape[1] == 2 or not view[2]:
            width = min(0.9, 60 / len(lines)) if view[2] else 1.8
            axes.add_collection(LineCollection(list(lines[:, :2]), colors=colour, lw=width))
        else:
            axes.add_collection(PolyCollection(list(lines), facecolors="0.5", alpha=0.3, lw=0))
            ends, style = lines.reshape(-1, 2, 2), "-" if self.source.kind.finite3d else ":"
            axes.add_collection(LineCollection(list(ends), colors=colour, lw=0.8, ls=style))
            # Where the faces that leave a point pull evenly, the sheet is flat.
            feet = (parts[:, :2] @ SECTION).ravel()
            ways = np.sign(feet.reshape(-1, 2) @ [[-1, 1], [1, -1]]).ravel()
            _, places = np.unique((feet / self.groove.d).round(9), return_inverse=True)
            np.add.at(pulls := np.zeros(len(feet), complex), places, ways)
            bends = list(lines[:, [[0, 3], [1, 2]]].reshape(-1, 2, 2)[abs(pulls[places]) > 1e-9])
            axes.add_collection(LineCollection(bends, colors=colour, lw=min(0.6, 20 / len(lines))))

    def draw_sources(self, axes: Axes, ends: ComplexArray) -> None:
        """Ends on paper. A dipole has a white dot at its feed."""
        lines, colour = on_paper(ends.reshape(-1, 2)), self.source.colour or SOURCES
        size = np.clip(40 / np.sqrt(len(lines)), 2, 5)
        axes.add_collection(LineCollection(list(lines), colors=colour, lw=size / 2, zorder=3))
        if "b" in self.case:
            inside = "white" if np.ptp(lines, axis=1).any() else colour
            axes.plot(*lines.mean(axis=1).T, "o", ms=size, mfc=inside, mec=colour, zorder=4)
