"""The element that a sweep asks for: how its keys are read, and what it is in each case."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._keys import ELEMENT_AXES, KEYS
from ..._model import wires as geometry
from ..._model.element import CROSS_OFFSET, GAP_SHARE, MOST_WIRES, OUTLINES, Element, scaled_wires
from ..._model.wires import SAME_POINT, Point, Wire
from ..._numerics.arrays import RealArray
from ..notation import quantity
from ..notation.entries import Entries
from ..notation.quantity import Measure
from ..notation.spelling import match_name
from ..notation.tree import Items, Node, Refusal
from . import keys
from .shape import Case
from .shape_reader import read_numbers

MIRRORS = ("x", "z", "xz")


@dataclass(frozen=True)
class ElementShape:
    """What all the cases of a sweep share of their element. Its sizes are on the axes."""

    name: str = "dipole"
    wires: tuple[Wire, ...] = ()
    """Of the element "wires", with their mirror images, at scale 1."""
    cross_offset: float | None = None
    """If it is given."""

    def at(self, case: Case, radius: float, gap: float | None, *, crossed: bool) -> Element:
        """In the sweep's unit of length. A gap among the case's values comes first."""
        sizes = {name: case[name] for name in ELEMENT_AXES if name in case}
        gap = sizes.get("gap", gap)
        if self.wires:
            wires = scaled_wires(self.wires, sizes.get("scale", 1))
            size = geometry.greatest_distance(np.array(wires))
            gap = min(math.dist(*wires[0]), GAP_SHARE * size) if gap is None else gap
        else:
            length = math.sqrt(2) * sizes["side"] if "side" in sizes else sizes["length"]
            gap = GAP_SHARE * length if gap is None else gap
            wires = OUTLINES[self.name].wires(sizes | {"length": length, "gap": gap})
        offset = (self.cross_offset or CROSS_OFFSET * radius) if crossed else 0
        return Element(self.name, wires, radius, gap, offset)

    @cached_property
    def segment_count(self) -> int:
        """It is the same for all sizes that can be solved."""
        usual = {name: KEYS[name].example or 1 for name in ELEMENT_AXES}
        return len(self.at(usual, 1, None, crossed=False).segments)


def element_name(entries: Entries) -> str | None:
    """None if it is not known, since `element` is refused."""
    if "wires" in entries:
        return "wires"
    try:
        return _name(entries.nodes["element"]) if "element" in entries else "dipole"
    except Refusal:
        return None


def _name(node: Node) -> str:
    text = quantity.word(node, " or ".join(OUTLINES))
    for name, outline in OUTLINES.items():
        if match_name(text, outline.spellings):
            return name
    try:
        return keys.choice(node, tuple(OUTLINES))
    except Refusal as refusal:
        others = 'Any other shape is given by "wires", and a crossed pair by "crossed".'
        raise Refusal(node, f"{refusal} {others}") from None


def read_element(entries: Entries) -> ElementShape:
    physical = "frequency" in entries
    offset = entries.read("cross_offset", keys.limits("cross_offset", physical).number, None)
    if "wires" not in entries:
        return ElementShape(entries.read("element", _name, "dipole"), (), offset)
    measure = quantity.METRES if physical else quantity.WAVELENGTHS
    mirror = entries.read("mirror", _mirror, "")
    wires = entries.read("wires", lambda node: _wires(node, measure, mirror), ())
    return ElementShape("wires", wires, offset)


def _mirror(node: Node) -> str:
    items = node.items if isinstance(node, Items) else [node]
    letters = "".join(sorted("".join(quantity.word(item, "x, z or xz") for item in items).lower()))
    return letters if letters in MIRRORS else keys.choice(node, MIRRORS)


def _wires(node: Node, measure: Measure, mirror: str) -> tuple[Wire, ...]:
    listed, places = _listed(node, measure)
    origins = geometry.with_images(listed, mirror)
    if len(origins) > MOST_WIRES:
        count = f"{len(origins):,} wires{' with their mirror images' * bool(mirror)}"
        raise Refusal(node, f"has {count}, over the limit of {MOST_WIRES}. Take fewer.")
    wires = np.array(list(origins))
    names = [
        f"{'the mirror image of ' * (wire != listed[number])}wire {number + 1}"
        for wire, number in origins.items()
    ]
    nodes_of = [places[number] for number in origins.values()]
    size = geometry.greatest_distance(wires)
    lengths = np.linalg.norm(wires[:, 1] - wires[:, 0], axis=-1)
    for short in np.flatnonzero(lengths <= 2 * SAME_POINT * size)[:1]:
        fault = "has no length" if lengths[short] == 0 else "is too short for so large an element"
        raise Refusal(nodes_of[short], f"{names[short]} {fault}. Give each point once.")
    if clash := _clash(wires, size):
        first, second, fault = clash
        raise Refusal(nodes_of[second], f"{names[first]} and {names[second]} {fault}.")
    return tuple(origins)


def _listed(node: Node, measure: Measure) -> tuple[list[Wire], list[Node]]:
    """The straight wires as they are written, and the node of each one's end."""
    example = "[[[0, 0, -0.2], [0, 0, 0.2], [0.1, 0, 0.2]]]"
    if measure is quantity.METRES:
        example = "[[[0, 0, -20], [0, 0, 20], [10, 0, 20]]] mm"
    form = f"Write a list of polylines, each a list of points [x, y, z], as in {example}."
    if not isinstance(node, Items) or not node.items:
        raise Refusal(node, f"has no wires. {form}")
    lines = node.items
    if all(_is_point(item) for item in lines):  # one polyline needs no outer list
        lines = [node]
    wires: list[Wire] = []
    places: list[Node] = []
    for number, line in enumerate(lines, 1):
        if not isinstance(line, Items) or len(line.items) < 2 or _is_point(line):
            raise Refusal(line, f"polyline {number} needs two points or more. {form}")
        if len(wires) + len(line.items) > 10 * MOST_WIRES:
            raise Refusal(node, f"is over the limit of {MOST_WIRES} wires. Take fewer.")
        fault = f"polyline {number} has a point that is not [x, y, z]. {form}"
        wires += geometry.polyline([_point(item, measure, fault) for item in line.items])
        places += line.items[1:]
    return wires, places


def _is_point(node: Node) -> bool:
    return isinstance(node, Items) and not any(isinstance(item, Items) for item in node.items)


def _point(node: Node, measure: Measure, fault: str) -> Point:
    x, y, z = read_numbers(node, measure, (3,), fault)
    if max(map(abs, (x, y, z))) > 1e30:
        raise Refusal(node, fault)
    return x + 0.0, y + 0.0, z + 0.0


def _clash(wires: RealArray, size: float) -> tuple[int, int, str] | None:
    """Two wires that overlap, or that cross where neither ends."""
    nodes, links, owners = geometry.cut_at_junctions(wires)
    shared = (links[:, None, :, None] == links[None, :, None]).sum(axis=(2, 3))
    apart = geometry.distances(nodes[links][:, None], nodes[links])
    crossing = (shared == 0) & (apart <= SAME_POINT * size)
    join = "cross. To join them, put a point of one at the crossing; otherwise move them apart"
    for pairs, fault in ((shared > 1, "overlap. Give the common part once"), (crossing, join)):
        for first, second in np.argwhere(np.triu(pairs, 1))[:1]:
            return int(owners[first]), int(owners[second]), fault
    return None
