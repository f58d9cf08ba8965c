"""An antenna in one view, with its sizes. Each goes outside all that is there, so covers none."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from ..._keys import SCAN_AXES
from ..._numerics.arrays import Array, ComplexArray, RealArray
from ..data.quantities import Panel
from ..words.labels import run_name, setting_labels, wrapped
from .scene import FRONT, Scene

MOST_GROOVES, MOST_ROWS = 5, 8
"""That leave room for the sizes of one."""

LETTER = 0.024 + 0.046j
"""The width and height of a letter over the drawing's size, in a panel 4 inches wide."""

X, Y, Z = np.eye(3)
TOWARDS = np.array([0.44, 0.82, 0.37])
"""The viewer, at phi = 28 and e = 22 degrees, who just sees into a corner of 60 degrees."""

_RIGHT = np.cross(Z, TOWARDS) / np.hypot(*TOWARDS[:2])
OBLIQUE = _RIGHT + 1j * np.cross(TOWARDS, _RIGHT)


def _dot(points: Array | complex, direction: complex) -> RealArray:
    return np.asarray(np.real(points * np.conj(direction)))


class Drawing:
    """A view of these points (..., 3) of a scene, which takes sizes and words round them."""

    def __init__(self, axes: Axes, scene: Scene, view: ComplexArray, points: RealArray) -> None:
        self.axes, self.scene, self.view = axes, scene, view / scene.factor
        self.notes: list[str] = []
        self.taken = np.ravel(points @ self.view)  # points whose hull holds all that is drawn
        self.letter = LETTER * max(np.ptp(self.taken.real), np.ptp(self.taken.imag))

    def length(self, length: float) -> str:
        return f"{float(f'{length / self.scene.factor:.4g}'):g} {self.scene.unit}"

    def size(self, name: str, start: RealArray, step: RealArray, out: RealArray) -> None:
        """A dimension line, moved along `out`. A size of zero is left out."""
        ends, away = np.array([start, start + step]) @ self.view, out @ self.view
        if ends[0] == ends[1]:
            return
        normal = 1j * (ends[1] - ends[0]) / abs(ends[1] - ends[0])
        normal *= np.sign(_dot(away, normal))
        level = _dot(self.taken, normal).max() + self.letter.imag / 2
        line = ends + away * (level - _dot(ends, normal)) / _dot(away, normal)
        self.rule(np.array([ends, line]))
        tick = (2, 0, np.angle(normal, deg=True) + 45)
        self.axes.plot(line.real, line.imag, color="0.2", linewidth=0.7, marker=tick, markersize=6)
        self.write(f"{name} {self.length(float(np.linalg.norm(step)))}", line.mean(), normal)

    def point_out(self, text: str, place: complex) -> None:
        """Words over the drawing, with a line down to their subject."""
        foot = complex(place.real, self.taken.imag.max() + self.letter.imag / 2)
        self.rule(np.array([place, foot]))
        self.write(text, foot, 1j)

    def rule(self, points: ComplexArray) -> None:
        self.axes.plot(points.real, points.imag, color="0.55", linewidth=0.5, zorder=1.5)
        self.taken = np.append(self.taken, points)

    def write(self, text: str, foot: complex, normal: complex, *, mirrored: bool = False) -> None:
        """`mirrored` says that x will run to the left."""
        lines = text.splitlines()
        width, height = self.letter.real * max(map(len, lines)), self.letter.imag * len(lines)
        middle, angle = foot + normal * 0.6 * height, 90 - (180 - np.angle(normal, deg=True)) % 180
        style = {"size": 8, "ha": "center", "va": "center", "bbox": {"color": "white", "pad": 0}}
        self.axes.text(
            middle.real,
            middle.imag,
            text,
            style,
            rotation=-angle if mirrored and angle != 90 else angle,
        )
        corners = np.add.outer([-height, height], [-1j * width, 1j * width]) / 2
        self.taken = np.append(self.taken, middle + normal * corners)

    def finish(
        self, title: str, up: str = "", panels: Sequence[Panel] = (), across: str = "x"
    ) -> None:
        """The title, and a frame round it all. A picture of results names every value."""
        source, unit = self.scene.source, self.scene.unit
        held = {
            axis: index
            for axis, index in self.scene.held.items()
            if panels
            or (source.data.sizes[axis] > 1 and axis not in (*SCAN_AXES, "frequency", "Q", "feed"))
        }
        lines = [run_name(source)] * bool(source.colour) + [title]
        labels = setting_labels(source, panels, held) + self.notes
        lines += [wrapped(labels, 70 if panels else 44)]
        self.axes.set_title("\n".join(lines), size="small", color=source.colour or "black")
        x, y = (np.array([part.min(), part.max()]) for part in (self.taken.real, self.taken.imag))
        margins = np.maximum(self.letter.imag, max(*np.diff([x, y]).ravel()) / 2 - np.diff([x, y]))
        x, y = np.array([x, y]) + margins * [-0.5, 0.5]  # never a sliver
        self.axes.set(
            aspect="equal", xlim=x, ylim=y, xlabel=f"{across} ({unit})", ylabel=f"{up} ({unit})"
        )
        self.axes.locator_params(nbins=5)
        self.axes.grid(visible=False)
        self.axes.axis(bool(up))


class AntennaDrawing(Drawing):
    """Of the whole antenna, or of its last few grooves. The metal is left to the caller."""

    def __init__(self, axes: Axes, scene: Scene, view: ComplexArray, *, whole: bool) -> None:
        sweep, count = scene.source.sweep, len(scene.middles)
        self.middles = scene.middles[0 if whole or count <= MOST_GROOVES else -scene.few :]
        shown, d = len(self.middles), scene.groove.d
        rows = sweep.rows if whole else min(sweep.rows if sweep.cells else 3, MOST_ROWS)
        self.wires = scene.wires(rows)[-shown:]
        self.parts = scene.parts(max(rows * scene.elements.pitch, 2 * scene.length))
        if shown < count:
            self.parts = self.parts[self.parts[..., 0].min(1) >= self.middles[0] - d * 0.500001]
        super().__init__(axes, scene, view, np.append(self.parts, self.wires).reshape(-1, 3))
        self.notes += ["periodic"] * (not sweep.cells)
        self.notes += [f"{shown} grooves drawn"] * (shown != sweep.cells)
        self.notes += [f"{rows} rows drawn"] * (view is FRONT and rows != sweep.rows)
        scene.draw_sources(axes, self.wires @ self.view)

    def overall_sizes(self) -> None:
        """Between the outermost edges, and up the tallest."""
        ends = self.parts.reshape(-1, 3)
        outermost = max(ends, key=lambda end: (end[0], end[1], -end[2]))
        lowest = max(ends, key=lambda end: (-end[2], end[0], end[1]))
        self.size("width (x)", outermost, -2 * outermost[0] * X, Y)
        self.size("height (z)", lowest, -2 * lowest[2] * Z, X)
