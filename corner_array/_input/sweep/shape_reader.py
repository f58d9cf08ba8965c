"""Reads the keys that fix a screen's shape: a profile's points, and rods."""

from dataclasses import replace
from itertools import pairwise

from ..._numerics.arrays import RealArray
from ..._solver.accuracy import CHECKED_POINTS, FENCED_POINTS
from ..notation import quantity
from ..notation.axis import Axis, bounds, refuse_decimal_commas
from ..notation.entries import Entries
from ..notation.quantity import Measure
from ..notation.tree import Items, Node, Refusal
from . import keys
from .shape import MOST_RODS, ListedRod, Shape

MOST_POINTS = 33

SAME_POINT = 1e-9
"""Of a profile's size. A shorter step is what rounding leaves of a repeated point."""


def read_shape(entries: Entries) -> Shape:
    physical = "frequency" in entries
    measure = quantity.METRES if physical else quantity.WAVELENGTHS
    rods: tuple[ListedRod, ...] = ()
    if has_rod_list(entries):
        rods = entries.read("rods", lambda node: _rods(node, measure, entries.means("height")), ())
    spacing = keys.limits("rod_spacing", physical)
    return Shape(
        profile=entries.read("profile", lambda node: _profile(node, measure), ()),
        rod_list=rods,
        rod_spacing=entries.read("rod_spacing", spacing.number, None),
        rod_radius=keys.read_radius(entries, "rod_radius"),
    )


def read_current_points(entries: Entries, axes: dict[str, Axis]) -> RealArray:
    """The places t along the groove, which go on up its fences if it has any."""
    limit = "-1 < t < 1, since the current is unbounded at a ridge"
    limits = replace(keys.limits("current_points"), limit=limit)
    if "fence" in entries:
        limits = keys.Bounded(quantity.NUMBER, -2, 2, "-2 ≤ t ≤ 2, the tips of the fences")
    usual = FENCED_POINTS if "fence" in axes and any(bounds(axes["fence"])) else CHECKED_POINTS
    return entries.read("current_points", limits.samples, usual)[:]


def has_rod_list(entries: Entries) -> bool:
    """As against counts."""
    node = entries.nodes.get("rods")
    return isinstance(node, Items) and any(isinstance(item, Items) for item in node.items)


def read_rod_counts(node: Node) -> Axis:
    try:
        return keys.limits("rods").axis(node)
    except Refusal as refusal:
        if not isinstance(node, Items):
            raise
        raise Refusal(node, f"{refusal} For the rods' places, write [[x, y], [x, y]].") from None


def read_numbers(node: Node, measure: Measure, counts: tuple[int, ...], form: str) -> list[float]:
    if isinstance(node, Items) and len(node.items) > 2:
        refuse_decimal_commas(node, measure)
    if not isinstance(node, Items) or len(node.items) not in counts:
        raise Refusal(node, form)
    return [float(quantity.read(item, measure)) for item in node.items]


def _profile(node: Node, measure: Measure) -> tuple[complex, ...]:
    example = "[[0, 0], [0.2, 0], [0.4, 0.3]]"
    if measure is quantity.METRES:
        example = "[[0, 0], [20, 0], [40, 30]] mm"
    form = f"Write points [x, y] from the groove's middle to its right ridge, as in {example}."
    if not isinstance(node, Items) or len(node.items) < 2:
        raise Refusal(node, f"needs two points or more. {form}")
    points = [
        complex(*read_numbers(item, measure, (2,), f"point {number} is not a pair. {form}"))
        for number, item in enumerate(node.items[: MOST_POINTS + 1], 1)
    ]
    if len(points) > MOST_POINTS:
        raise Refusal(
            node.items[MOST_POINTS],
            f"has {len(node.items):,} points, over the limit of {MOST_POINTS}. Take fewer: "
            "they cover the right half alone.",
        )
    if points[0]:
        fix = "Give the right half alone" if points[0].real < 0 else "Shift the points and b"
        raise Refusal(node.items[0], f"must start at [0, 0], the groove's middle. {fix}.")
    for number in range(1, len(points)):
        if fault := _fault(points, number):
            raise Refusal(node.items[number], f"point {number + 1} {fault}.")
    return tuple(points)


def _fault(points: list[complex], number: int) -> str | None:
    """Of the step to this point."""
    steps = [end - start for start, end in pairwise(points)]
    step, least = steps[number - 1], SAME_POINT * max(map(abs, points))
    if abs(step) <= least:
        return "repeats the point before it. Give it once"
    if step.real < 0:
        overhang = points[number - 1].real > points[-1].real
        overlap = ", so the groove overlaps its neighbour" * overhang
        return f"turns back{overlap}. x may never fall, and is greatest at the last point"
    if step.real > least:
        return None
    if number == 1:
        return "has x = 0, so the face overlaps its mirror image. x must rise in the first step"
    if number == len(steps):
        return (
            "has the x of the point before it, so the face overlaps its neighbour's. x must rise "
            'in the last step; a wall on the ridge is a "fence"'
        )
    if steps[number - 2].real <= least and step.imag * steps[number - 2].imag < 0:
        return "turns back along the face before it. Give the two faces a gap in x"
    return None


def _rods(node: Node, measure: Measure, height: bool) -> tuple[ListedRod, ...]:
    assert isinstance(node, Items)
    if len(node.items) > (most := MOST_RODS // 2):
        too_many = f"has {len(node.items):,} rods, over the limit of {most:,}. Take fewer."
        raise Refusal(node.items[most], too_many)
    rods, numbers = [], dict[complex, int]()
    for number, item in enumerate(node.items, 1):
        form = f"rod {number} is not [x, y] or [x, y, length]. Write each rod so."
        x, y, *length = read_numbers(item, measure, (2, 3), form)
        rods.append(ListedRod(complex(x, y), *length))
        if (first := numbers.setdefault(complex(x, y), number)) != number:
            raise Refusal(item, f"rod {number} stands where rod {first} does. Give it once.")
        if fault := _rod_fault(rods[-1], height):
            raise Refusal(item, f"rod {number} {fault}.")
    return tuple(rods)


def _rod_fault(rod: ListedRod, height: bool) -> str | None:
    if rod.position.real < 0:
        return "has x < 0. Give only the rods with x ≥ 0: those with x > 0 are mirrored"
    if rod.length is None:
        return None if height else 'has no length. Write [x, y, length], or add a "height" for all'
    return None if rod.length > 0 else "needs a length above zero"
