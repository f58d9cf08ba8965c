"""One case's metal and sources in space, and their lines in any view.

A view is three complex numbers: where on the paper a unit step along x, y and z leads.
"""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from ..._errors import InputError
from ..._input.notation.display import display_unit
from ..._input.sweep.problems import problems
from ..._model.antenna import Elements
from ..._model.element import Element, LineCurrent
from ..._model.reflector import Grooves, Sheet, vertices
from ..._numerics.arrays import Array, ComplexArray, RealArray
from ..._solver.problems.problem import Problem, Status
from ..data.cases import usual_case
from ..data.source import Source, fixed_values, plan_points

SECTION = np.array([1, 1j, 0])
FRONT = np.array([1, 0, 1j])
SIDE = np.array([0, 1, 1j])
SOURCES = ("#D55E00", "#0072B2")
"""The colours of an element and of its crossed twin."""


def in_space(points: Array | complex, z: Array | float = 0) -> RealArray:
    """From x + jy and z to (..., 3)."""
    return np.stack(np.broadcast_arrays(points.real, points.imag, z), axis=-1)


def on_paper(points: Array) -> RealArray:
    return np.stack([points.real, points.imag], axis=-1)


class Scene:
    """The antenna of one case, in the run's unit. Of a periodic screen it has a few grooves."""

    def __init__(self, source: Source) -> None:
        self.source, self.held, sweep = source, usual_case(source), source.sweep
        self.case = {a: float(x) for a, x in fixed_values(source.data.isel(self.held)).items()}
        self.groove = groove = sweep.shape.groove(self.case)
        self.has_sources = "b" in self.case  # a plane wave has none
        self.elements = Elements(LineCurrent(0), 0, 1, 1, groove.d, 0, 0)
        if self.has_sources:
            self.elements = sweep.antenna(self.case).elements
        tall = max(groove.top, self.elements.b) - groove.bottom
        self.few = 2 * int(min(max(1, tall / groove.d / 2), 10)) + 1  # grooves that fill a drawing
        self.middles = vertices(sweep.cells or self.few, groove.d)
        reflector = sweep.reflector(self.case)
        self.metal = (
            Sheet.of(groove, len(self.middles), 0) if isinstance(reflector, Grooves) else reflector
        )
        self.points = plan_points(self.metal)
        self.length = self.element.length if source.dipoles else 0
        # A workshop measures up to 10 m in millimetres.
        size = np.abs(self.points).max() + self.length
        self.factor, self.unit = display_unit(size / 10, sweep.units("b"))

    @property
    def element(self) -> Element:
        assert isinstance(self.elements.element, Element)
        return self.elements.element

    def problem(self, kind: str) -> Problem:
        """To be solved afresh, for this --kind."""
        case = self.source.data.isel(self.held)
        if "status" in case and int(case["status"]) >= Status.WIRE_TOUCHES_METAL:
            advice = "(see its status). Choose one with --at."
            raise InputError(f"--kind {kind}: this case was not solved {advice}")
        return next(problems(self.source.sweep_at(case)))[1]

    def wires(self, rows: int) -> RealArray:
        """Their ends, (grooves, rows, ports, wires, 2, 3). A line current has one of no length."""
        grid = replace(self.elements, cells=len(self.middles), rows=rows)
        if not self.source.dipoles:
            return np.repeat(grid.centres, 2, axis=0).reshape(-1, rows, 1, 1, 2, 3)
        return grid.placed().reshape(len(self.middles), rows, self.element.ports, -1, 2, 3)

    def parts(self, height: float = 0) -> RealArray:
        """The faces' corners (faces, 4, 3), or the rods' ends (rods, 2, 3). `height` is drawn for
        an infinitely long screen."""
        metal, points = self.metal, self.points
        if isinstance(metal, Sheet):
            heights = (metal.height or height) * np.array([-0.5, -0.5, 0.5, 0.5])
            return in_space(points[:, [0, 1, 1, 0]], heights)
        return in_space(points[:, None], np.outer(metal.lengths, [-0.5, 0.5]))

    def draw_metal(self, axes: Axes, parts: RealArray, view: Array, colour: str = "black") -> None:
        """The sheet is clear, so that it hides no element. Dotted ends mean that it goes on."""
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

    def draw_sources(self, axes: Axes, wires: ComplexArray) -> None:
        """Ends on paper, as `wires` has them. An element has a white dot at its feed."""
        size = np.clip(40 / np.sqrt(wires[..., 0, 0].size), 2, 5)
        width = size / (2 if wires.shape[3] == 1 else 3.5)
        for port in range(wires.shape[2]):
            own, colour = wires[:, :, port], self.source.colour or SOURCES[port]
            lines, feeds = on_paper(own.reshape(-1, 2)), own[:, :, 0].mean(axis=-1).ravel()
            axes.add_collection(LineCollection(list(lines), colors=colour, lw=width, zorder=3))
            end_on = own[:, :, 1:, 0][np.isclose(own[:, :, 1:, 0], own[:, :, 1:, 1], 0, 1e-9)]
            if len(end_on):
                axes.plot(end_on.real, end_on.imag, ".", ms=size, color=colour, zorder=3)
            if self.has_sources:
                inside = "white" if np.ptp(lines, axis=1).any() else colour
                axes.plot(feeds.real, feeds.imag, "o", ms=size, mfc=inside, mec=colour, zorder=4)
