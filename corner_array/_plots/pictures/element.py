"""One element by itself: its sizes to cut with its feed point, and the current on its wires."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize

from ..._keys import ELEMENT_AXES
from ..._model.element import OUTLINES, Element
from ..._numerics.arrays import ComplexArray, RealArray
from ..charts.traces import HALO, say_if_empty
from ..data.cases import usual_index
from ..data.quantities import WIRE_CURRENT, prepared
from ..data.source import Source
from ..words.labels import value_label
from .drawing import OBLIQUE, Drawing, X, Y, Z
from .scene import FRONT, SIDE, SOURCES, Scene, on_paper

MOST_LENGTHS = 10
"""Of wires: more could not be read."""

UNSEEN = 0.01
"""Of a drawing's size: about a line's width."""

WEAKEST_ARROW = 0.15
"""Of the greatest current. Near a null the direction says nothing."""


def element_name(element: Element) -> str:
    return OUTLINES[element.name].title if element.name in OUTLINES else "wire element"


def _overlap(ends: ComplexArray) -> bool:
    """Whether, on paper of size 1, a wire is seen end on or lies along another."""
    start, step = ends[:, :1, None], np.diff(ends)[..., None]
    if not np.abs(step).round(9).all():
        return True
    others = (ends - start) / step  # each wire's own frame, in which it runs from 0 to 1
    in_line = (np.abs(others.imag * step) < UNSEEN).all(axis=-1)
    shared = np.ptp(others.real.clip(0, 1), axis=-1) > 0.5
    return bool((in_line & shared).sum() > len(ends))


def _drawing(axes: Axes, scene: Scene, wires: RealArray) -> tuple[Drawing, str, str]:
    """From the front, unless wires would hide each other there. With words for the view, and the
    name of the axis that runs across the paper."""
    size = np.ptp(wires.reshape(-1, 3), axis=0)
    if not _overlap(wires @ FRONT / size.max()):
        view, words, across = FRONT, "from the front", "x"
    elif size[0] < 1e-6 * size.max():
        view, words, across = SIDE, "from the side", "y"
    else:
        view, words, across = OBLIQUE, "in three dimensions", ""
    return Drawing(axes, scene, view, wires), words, across


def _finish(paper: Drawing, title: str, across: str, *, results: bool) -> None:
    paper.finish(title, "z" * bool(across), [WIRE_CURRENT] * results, across)
    if across == "x":
        paper.axes.invert_xaxis()


def _mark_feed(paper: Drawing, place: complex, colour: str) -> None:
    paper.axes.plot(place.real, place.imag, "o", ms=7, mfc="white", mec=colour, mew=1.5, zorder=4)


def draw_element(axes: Axes, source: Source) -> None:
    """At slant 0, as it lies on the bench."""
    scene = Scene(source)
    element, colour = scene.element, source.colour or SOURCES[0]
    wires = np.array(element.wires, float)
    paper, words, across = _drawing(axes, scene, wires)
    axes.add_collection(LineCollection(list(on_paper(wires @ paper.view)), colors=colour, lw=2))
    gap = element.gap_ends @ paper.view
    axes.plot(gap.real, gap.imag, color="white", lw=3, solid_capstyle="butt", zorder=3)
    _mark_feed(paper, gap.mean(), colour)
    lengths = np.linalg.norm(wires[:, 1] - wires[:, 0], axis=1)
    is_only_gap = np.isclose(lengths[0], element.gap)
    paper.notes += _write_lengths(paper, wires[int(is_only_gap) :], mirrored=across == "x")
    low, high = wires.reshape(-1, 3).min(axis=0), wires.reshape(-1, 3).max(axis=0)
    paper.size("height", low, (high - low) * Z, -X if across != "y" else -Y)
    paper.size("width", low, (high - low) * X, -Z)
    if across == "x" and high[1] > low[1]:
        paper.notes.append(f"{paper.length(high[1] - low[1])} deep")
    else:
        paper.size("depth", low, (high - low) * Y, -Z)
    paper.point_out(f"feed point, gap {paper.length(element.gap)}", gap.mean())
    case = source.data.isel(scene.held)
    angles = [a for a in ELEMENT_AXES if a in case.coords and case[a].attrs["units"] == "degree"]
    paper.notes += [value_label(case, axis) for axis in angles if source.data.sizes[axis] == 1]
    total, diameter = paper.length(lengths.sum() - element.gap), paper.length(2 * element.radius)
    paper.notes += [f"{total} of wire, diameter {diameter}", "sizes are along the wires' axes"]
    _finish(paper, f"the {element_name(element)} to cut, {words}", across, results=False)


def _write_lengths(paper: Drawing, wires: RealArray, *, mirrored: bool) -> list[str]:
    """Each length once, beside the wire that is furthest up and out. Notes what is left out."""
    ends = wires @ paper.view
    middles, centre = ends.mean(axis=1), ends.mean()
    places: dict[str, int] = {}
    for index in np.argsort(-middles.imag - 0.1 * middles.real, kind="stable").tolist():
        places.setdefault(paper.length(float(np.linalg.norm(np.diff(wires[index], axis=0)))), index)
    for text, index in list(places.items())[:MOST_LENGTHS]:
        if step := ends[index, 1] - ends[index, 0]:
            normal = 1j * step / abs(step)
            normal *= 1 if (normal * np.conj(middles[index] - centre)).real >= 0 else -1
            foot = middles[index] + normal * paper.letter.imag / 5
            paper.write(text, foot, normal, mirrored=mirrored)
    return [f"{MOST_LENGTHS} of {len(places)} lengths given"] * (len(places) > MOST_LENGTHS)


def draw_element_current(axes: Axes, source: Source) -> None:
    """The middle element, with its crossed twin. Colour is the current's size, and arrows are its
    direction at the instant when the greatest current peaks."""
    scene = Scene(source)
    element, case = scene.element, source.data.isel(scene.held)
    held = {a: usual_index(source, a) for a in ("input",) if a in case.dims}
    wires = element.placed(scene.elements.slant, element.segments)
    feeds = element.placed(scene.elements.slant, element.gap_ends).mean(axis=1)
    notes = [value_label(case.isel(held), axis) for axis in held]
    for axis in {"port", "element"} & {*case["wire_current"].dims}:
        numbers = case[axis].values
        pairs = numbers // element.ports
        case = case.isel({axis: pairs == pairs[usual_index(source, axis)]})
        wires, feeds = (values[case[axis].values % element.ports] for values in (wires, feeds))
        shown = " and ".join(map(str, case[axis].values.tolist()))
        notes += [f"{axis} {shown}"] * (source.sweep.element_ports > element.ports)
    panel, (case,) = prepared(WIRE_CURRENT, [(source, case.isel(held))])
    wires = wires[:, case["wire"].values if "wire" in case.dims else slice(None)].reshape(-1, 2, 3)
    current: ComplexArray = 1e3 * case["wire_current"].values.reshape(len(wires), -1)

    paper, words, across = _drawing(axes, scene, wires)
    start, end = (wires @ paper.view).T[..., None]
    points = start + (end - start) * (case["z"].values + 1) / 2
    steps = on_paper(np.stack([points[:, :-1], points[:, 1:]], axis=-1)).reshape(-1, 2, 2)
    size = np.abs(current[:, :-1] + current[:, 1:]).ravel() / 2
    lines = LineCollection(list(steps), array=size, lw=4.5, capstyle="round")
    axes.add_collection(lines)
    if not say_if_empty(axes, [size]):
        lines.set_norm(Normalize(0, size.max()))
        axes.figure.colorbar(lines, ax=axes, label=panel.title, shrink=0.8, panchor=False)
        _draw_arrows(paper, points, current)
    for feed in feeds @ paper.view:
        _mark_feed(paper, feed, "black")
    paper.notes += [*notes, "arrows: its direction when the greatest current peaks"]
    _finish(paper, f"current on the {element_name(element)}, {words}", across, results=True)


def _draw_arrows(paper: Drawing, points: ComplexArray, current: ComplexArray) -> None:
    greatest = current.flat[np.abs(current).argmax()]
    for along, instant in zip(points, (current / greatest).real, strict=True):
        count = int(abs(along[-1] - along[0]) / (3 * paper.letter.imag) + 0.7)
        for index in ((np.arange(count) + 0.5) / max(count, 1) * len(along)).astype(int):
            if abs(instant[index]) > WEAKEST_ARROW:
                half = np.sign(along[-1] - along[0]) * np.sign(instant[index]) * paper.letter.real
                head, tail = on_paper(along[index] + np.array([half, -half]))
                arrow = {"arrowstyle": "-|>", "color": "black", "path_effects": HALO}
                paper.axes.annotate("", head, tail, arrowprops=arrow | {"shrinkA": 0, "shrinkB": 0})
