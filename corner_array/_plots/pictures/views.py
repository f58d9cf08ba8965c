"""The antenna to scale with its sizes: along the grooves, from the front, and in space."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes

from ..._model.reflector import Rods, Sheet, line_length
from ..data.source import Source
from ..words.labels import minus
from .drawing import OBLIQUE, AntennaDrawing, X, Y, Z
from .element import draw_element, element_name
from .scene import FRONT, SECTION, Scene, in_space

MOST_LISTED = 6
"""Of listed rods: the places along y, and the lengths, that are written on."""

View = Callable[[Axes, Source], None]


def views_of(source: Source, *, overview: bool) -> tuple[View, ...]:
    in_three_dimensions = (draw_in_space,) * (source.kind.finite3d and not overview)
    shaped = (draw_element,) * (source.dipoles and not source.is_plain_dipole)
    return (*in_three_dimensions, draw_section, *(draw_front,) * source.dipoles, *shaped)


def draw_section(axes: Axes, source: Source) -> None:
    scene = Scene(source)
    paper, places = AntennaDrawing(axes, scene, SECTION, whole=False), scene.points
    scene.draw_metal(axes, paper.parts, paper.view)
    if source.sweep.shape.rod_list:
        for y in sorted(places.imag[places.real == 0], key=abs)[:MOST_LISTED]:
            paper.size("rod ahead" if y > 0 else "rod behind", 0 * X, y * Y, X)
        paper.size("width", in_space(np.sort(places)[0]), np.ptp(places.real) * X, -Y)
    else:
        _groove_sizes(paper)
    b = scene.elements.b
    paper.size("b =" if b > 0 else "−b =", paper.middles[0] * X, b * Y, -X)
    if source.sweep.crossed:
        offset = paper.length(scene.element.cross_offset)
        paper.notes.append(f"a pair's elements are {offset} apart")
    if isinstance(metal := scene.metal, Rods):
        text = f"{len(places)} rods, diameter {paper.length(2 * metal.radius)}"
        if (count := source.sweep.shape.rod_count(scene.case)) > 1:
            text += f",\n{paper.length(line_length(scene.groove) / (count - 1))} apart"
        paper.point_out(text, paper.parts[len(paper.parts) // 4, 0] @ paper.view)
    paper.finish("seen along the grooves", "y")


def _groove_sizes(paper: AntennaDrawing) -> None:
    """On the last groove, whose outer face a width may cut or continue."""
    case, groove, middle = paper.scene.case, paper.scene.groove, paper.middles[-1]
    faces = Sheet.of(groove, len(paper.scene.middles), 0, case.get("width")).faces
    foot, edge = in_space(np.array(faces[-2 if groove.fence else -1]))
    base, half, face = case.get("base", 0), np.radians(case.get("psi", 180)) / 2, edge - foot
    if half < np.pi / 2:
        radius = base / 2 / np.sin(half) + np.linalg.norm(face) / 5
        arc = radius * np.exp(1j * np.linspace(-half, half, 41)) - base / 2 / np.tan(half)
        paper.rule(arc := in_space(middle + 1j * arc) @ paper.view)
        paper.size("side" if "width" in case else "a =", foot, face, np.cross(face, Z))
        paper.point_out(f"ψ = {case['psi']:.4g}°", arc[6])
    paper.size("base", (middle - base / 2) * X, base * X, -Y)
    if len(paper.middles) > 1 or "width" not in case:
        paper.size("d =", in_space(middle - groove.ridge.conjugate()), groove.d * X, -Y)
    paper.size("width", edge, -case.get("width", 0) * X * (not paper.notes), -Y)
    paper.size("fence", edge, groove.fence * Y, X)
    paper.size("depth", edge, -edge[1] * Y, X)


def draw_front(axes: Axes, source: Source) -> None:
    """x runs to the left, as it does for someone who faces the antenna."""
    scene, finite3d = Scene(source), source.kind.finite3d
    paper = AntennaDrawing(axes, scene, FRONT, whole=finite3d)
    scene.draw_metal(axes, paper.parts, paper.view)
    feeds, lengths = paper.wires[0, :, 0, 0].mean(axis=1), np.ptp(paper.parts[..., 2], axis=1)
    paper.size("pitch", feeds[0], feeds[:2][-1] - feeds[0], -X)
    for length in np.unique(lengths)[-MOST_LISTED:] if finite3d else ():
        foot = max(paper.parts[lengths == length].reshape(-1, 3), key=lambda p: p[0] - p[2])
        paper.size("rod" if np.ptp(lengths) else "height", foot, length * Z, X)
    radius, gap = scene.element.radius, scene.element.gap
    _point_out_element(paper, f"diameter {paper.length(2 * radius)}, gap {paper.length(gap)}")
    paper.finish("from the front" + "; infinitely long along z" * (not finite3d), "z")
    axes.invert_xaxis()


def draw_in_space(axes: Axes, source: Source) -> None:
    scene = Scene(source)
    paper = AntennaDrawing(axes, scene, OBLIQUE, whole=True)
    scene.draw_metal(axes, paper.parts, paper.view)
    paper.overall_sizes()
    depth = float(np.ptp(paper.parts[..., 1]))
    _point_out_element(paper, f"at b = {paper.length(scene.elements.b)}")
    paper.finish(
        "in three dimensions" + f"; the metal is {paper.length(depth)} deep (y)" * (depth > 0)
    )


def _point_out_element(paper: AntennaDrawing, more: str) -> None:
    element, slant = paper.scene.element, paper.scene.elements.slant
    name, length = (
        element_name(element),
        f" {paper.length(element.length)} long" * element.is_dipole,
    )
    if element.ports > 1:
        text = f"crossed {name}s{length},\nslants {slant:g}° and {slant - 90:g}°"
    else:
        text = name + length + f", slant {slant:g}°" * bool(slant)
    ends = paper.wires[len(paper.wires) // 2, -1, 0].reshape(-1, 3)
    paper.point_out(minus(f"{text}\n{more}"), max(ends, key=lambda end: end[2]) @ paper.view)
