"""Axes: a number, a list, x ± error, {start, stop, step} or {start, stop, num}."""

import math
import re
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

import numpy as np

from ..._numerics.arrays import RealArray
from . import quantity
from .entries import named_entries
from .quantity import COUNT, Measure
from .tree import UNIT, Items, Node, Refusal, Scalar, Table, quoted

MOST_CASES = 10**8
LANDING = Fraction(1, 10**9)
"""A step that misses `stop` by this share of itself, as a computed one may, lands on it."""


@dataclass(frozen=True)
class Range:
    """Equal steps, made on demand so that a long axis takes no memory."""

    start: Fraction
    step: Fraction
    length: int

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, span: slice) -> RealArray:
        """Each value is the double nearest to the exact one: 0.3, not 0.30000000000000004."""
        scale = math.lcm(self.start.denominator, self.step.denominator)
        start, step = int(self.start * scale), int(self.step * scale)
        indices = range(self.length)[span]
        if max(scale, abs(start) + abs(step) * self.length) < 2**53:
            return (start + step * np.arange(indices.start, indices.stop, indices.step)) / scale
        return np.array([(start + step * index) / scale for index in indices])


Axis = Range | RealArray


def bounds(axis: Axis) -> tuple[float, float]:
    """The least and the greatest value."""
    values = np.concatenate([axis[:1], axis[-1:]]) if isinstance(axis, Range) else axis
    return float(values.min()), float(values.max())


def samples(axis: Axis, count: int) -> RealArray:
    """Up to `count` values in rising order, both extremes among them."""
    indices = np.unique(np.linspace(0, len(axis) - 1, count).round().astype(int))
    if isinstance(axis, Range):
        return np.sort(np.concatenate([axis[index : index + 1] for index in indices]))
    return np.asarray(np.sort(axis)[indices])


def read_axis(node: Node, measure: Measure) -> Axis:
    if isinstance(node, Table):
        return _read_range(node, measure)
    items = [node]
    if isinstance(node, Items):
        if not (items := node.items):
            raise Refusal(node, "the list is empty. Give at least one value, or remove the key.")
        refuse_decimal_commas(node, measure)
        _refuse_last_unit(items, measure)
    found = [(item, float(value)) for item in items for value in _values(item, measure)]
    values = np.array([value for _, value in found])
    first = np.unique(values, return_index=True)[1]
    if len(first) < len(values):
        item, again = found[np.setdiff1d(np.arange(len(values)), first)[0]]
        raise Refusal(item, f"the value {again:.12g} is repeated. Give it once.")
    return values


def _values(node: Node, measure: Measure) -> list[Fraction]:
    """One, or three for 99 ± 2 mm. Either side may have the unit, and the error may be in %."""
    text = quantity.word(node, f"a number such as {measure.example}")
    sides = [Scalar(node.where, side.strip()) for side in quantity.PLUS_MINUS.split(text)]
    if len(sides) == 1 or not sides[0].text:
        return [quantity.read(node, measure)]
    if len(sides) > 2 or not re.match(r"[\d.,¼-¾⅛-⅞]", sides[1].text):
        raise Refusal(node, f"{quoted(text)} is not a value and its error. Write it like 99 ± 2.")
    if sides[1].text.endswith("%"):
        middle = quantity.read(sides[0], measure)
        share = quantity.read(Scalar(node.where, sides[1].text[:-1]), quantity.NUMBER) / 100
        error = abs(middle) * share
        if measure.whole and error.denominator != 1:
            raise Refusal(node, f"{quoted(text)} gives values that are not whole. Give a list.")
    else:
        for side, other in (sides, sides[::-1]):
            if side.is_bare and (unit := re.search(f"{UNIT}$", other.text)):
                side.unit = unit[0]
        middle, error = (quantity.read(side, measure) for side in sides)
    return [middle - error, middle, middle + error] if error else [middle]


def _refuse_last_unit(items: list[Node], measure: Measure) -> None:
    """[97, 99 mm], where every value needs a unit."""
    *others, last = items
    if "" in measure.units or not isinstance(last, Scalar) or last.is_bare:
        return
    for item in others:
        if isinstance(item, Scalar) and item.is_bare and not quantity.is_bare_zero(item.text):
            raise Refusal(
                item,
                f"{quoted(item.text)} needs a unit. One for the whole list goes after the bracket, "
                f"as in [1, 2] {measure.example.split()[1]}.",
            )


def refuse_decimal_commas(node: Items, measure: Measure) -> None:
    """[0,75] and [0,5, 0,75] could each be read two ways. [0,10,20] could not."""
    items = [item for item in node.items if isinstance(item, Scalar)]
    spaced = any(not item.glued for item in items[1:])
    if measure.whole or not (spaced or (measure.is_length and len(items) == 2)):
        return
    for before, after in pairwise(items):
        if (
            after.glued
            and re.fullmatch(r"[+−-]?\d+", before.text)
            and re.fullmatch(r"\d+[^.]*", after.text)
        ):
            left, right = before.text[:20], after.text[:20]
            raise Refusal(
                after,
                f'"{left},{right}" in a list could be one number or two. '
                f'Write {left}.{right}, or "{left}, {right}" with a blank.',
            )


def _read_range(node: Table, measure: Measure) -> Range:
    ends, stride = ("start: 0, stop: 60", "5")
    if "" not in measure.units:
        unit = measure.example.split()[1]
        ends, stride = f"start: 20 {unit}, stop: 80 {unit}", f"5 {unit}"
    form = f"Write {{{ends}, step: {stride}}} or {{{ends}, num: 13}}."
    parts = named_entries(node, ("start", "stop", "step", "num"), form)
    if missing := [name for name in ("start", "stop") if name not in parts]:
        raise Refusal(node, f'the range has no "{missing[0]}". {form}')
    if ("step" in parts) == ("num" in parts):
        raise Refusal(node, f'a range takes one of "step" and "num". {form}')
    start, stop = quantity.read(parts["start"], measure), quantity.read(parts["stop"], measure)

    if "num" in parts:
        count = int(quantity.read(parts["num"], COUNT))
        if count < 1 or (count == 1) != (start == stop):
            raise Refusal(
                parts["num"], '"num" must be 2 or more, or 1 where "start" and "stop" are equal.'
            )
        step = (stop - start) / max(1, count - 1)
    else:
        step = quantity.read(parts["step"], measure)
        if step == 0:
            raise Refusal(parts["step"], "the step is zero. Give a step that leads to the stop.")
        if (stop - start) / step < 0:
            raise Refusal(parts["step"], "the step leads away from the stop. Change its sign.")
        count = math.floor((stop - start) / step + LANDING) + 1
        if count > 1 and abs((stop - start) / step - (count - 1)) <= LANDING:
            step = (stop - start) / (count - 1)

    if count > MOST_CASES:
        raise Refusal(node, "the range alone is over the limit of 10^8 cases. Take fewer values.")
    if count > 1 and abs(step) < max(abs(start), abs(stop)) / 2**50:
        raise Refusal(node, "the step is so small that values repeat. Take a larger one.")
    if measure.whole and count > 1 and step.denominator != 1:
        raise Refusal(node, "the range has values that are not whole numbers. Give a whole step.")
    return Range(start, step, count)
