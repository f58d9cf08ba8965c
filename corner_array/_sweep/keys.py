"""The keys of a sweep: what each means, and how its value is read and bounded."""

import math
import warnings
from dataclasses import dataclass

import numpy as np

from .._kinds.kind import Kind
from .._results import ALWAYS_SAVED
from .._solver.problems.problem import LONGEST, SHORTEST_PERIOD
from . import quantity
from .axis import Axis, bounds, read_axis, read_list
from .entries import match_name, named_entries
from .quantity import ANGLE, COUNT, DECIBELS, FREQUENCY, METRES, NUMBER, WAVELENGTHS, Measure
from .spelling import guess
from .tree import Items, Node, Refusal, Scalar, Table, quoted

KEYS = {
    "psi": "the groove angle",
    "d": "the period",
    "b": "the wire's height",
    "phi0": "the scan angle",
    "Q": "intervals a face",
    "tolerance": "the error allowed",
    "frequency": "with a unit",
    "excitation": "line or plane-wave",
    "cells": "the number of grooves",
    "taper": "the weights of a finite array",
    "radius": "the wire's radius",
    "match_phi0": "the matched scan angle",
    "save": "the results to keep",
    "pattern_angles": "where patterns are sampled",
    "current_points": "where the current is sampled",
    "name": "the run's name",
}

MOST_SAMPLES = 100_001
"""Of a pattern, or of the current. One case must fit in memory."""

LIKE_RADIANS = 3.2
"""A bare groove angle below this may have been meant in radians."""


@dataclass(frozen=True)
class Bounded:
    """A quantity and its limits."""

    measure: Measure
    low: float
    high: float
    limit: str
    """The limits in words."""
    open: bool = False
    """Whether the ends themselves are excluded."""

    def check(self, node: Node, *values: float) -> None:
        for value in values:
            if not self.low <= value <= self.high or (self.open and value in (self.low, self.high)):
                hint = radians_hint(value) if self is PSI else None
                if self.measure is WAVELENGTHS and value > self.high:
                    hint = 'If you meant millimetres, write "mm" and add a "frequency".'
                fix = hint or "Give a value inside it."
                raise Refusal(node, f"{value:.12g} is past the limit: {self.limit}. {fix}")

    def number(self, node: Node) -> float:
        value = float(quantity.read(node, self.measure))
        self.check(node, value)
        return value

    def axis(self, node: Node) -> Axis:
        axis = read_axis(node, self.measure)
        self.check(node, *bounds(axis))
        return axis

    def samples(self, node: Node) -> Axis:
        axis = self.axis(node)
        if len(axis) > MOST_SAMPLES:
            raise Refusal(node, f"over the limit of {MOST_SAMPLES:,} samples. Take fewer.")
        return axis


def radians_hint(psi: float) -> str | None:
    return f'If you meant radians, write "{psi:g} rad".' if 0 < psi < LIKE_RADIANS else None


PSI = Bounded(ANGLE, 1, 180, "1° ≤ psi ≤ 180°")
SCAN_ANGLE = Bounded(ANGLE, -90, 90, "from -90° to 90°")
INCIDENCE = Bounded(ANGLE, -90, 90, "a plane wave needs |phi0| < 90°", open=True)
FULL_CIRCLE = Bounded(ANGLE, -360, 360, "from -360° to 360°")
INTERVALS = Bounded(COUNT, 3, 1000, "3 ≤ Q ≤ 1000")
TOLERANCE = Bounded(NUMBER, 1e-12, 1e-2, "1e-12 ≤ tolerance ≤ 1e-2")
HERTZ = Bounded(FREQUENCY, 0, 1e30, "a frequency is above zero", open=True)
CELLS = Bounded(COUNT, 1, 256, '1 to 256 cells, or "infinite"')
POSITION = Bounded(
    NUMBER, -1, 1, "-1 < t < 1, since the current is unbounded at a ridge", open=True
)
SIDE_LOBES = Bounded(DECIBELS, 0, 200, "from 0 to 200 dB down, so -30 dB is written 30", open=True)


def length(name: str, *, physical: bool) -> Bounded:
    """The limits of d, b or radius. Metres are held to wavelengths later, case by case."""
    if physical:
        return Bounded(METRES, 0, 1e30, f"{name} must be above zero", open=name != "b")
    if name == "radius":
        return Bounded(WAVELENGTHS, 0, LONGEST / 2, "0 < radius < d/2", open=True)
    low = SHORTEST_PERIOD if name == "d" else 0
    return Bounded(WAVELENGTHS, low, LONGEST, f"{low:g} ≤ {name} ≤ {LONGEST:g} wavelengths")


def choice(node: Node, names: tuple[str, ...]) -> str:
    text = quantity.word(node, " or ".join(names))
    if name := match_name(text, names):
        return name
    hint = guess(text, names).sentences()
    raise Refusal(node, f"{quoted(text)} is not one of {', '.join(names)}.{hint}")


def read_cells(node: Node) -> int | None:
    if isinstance(node, Scalar) and match_name(node.text, ["infinite"]):
        return None
    return int(CELLS.number(node))


def read_taper(node: Node, cells: int) -> tuple[float, ...]:
    form = "Write uniform, {taylor: 30}, {chebyshev: 30} or a list of weights."
    if isinstance(node, Items):
        weights = read_list(node, NUMBER)
        if len(weights) != cells:
            raise Refusal(
                node, f"there are {len(weights)} weights for {cells} cells. Give one each."
            )
        if not 1e-6 <= np.abs(weights).max() <= 1e6:
            raise Refusal(node, "the largest weight must be from 1e-6 to 1e6. Scale it to about 1.")
        return tuple(weights.tolist())
    if not isinstance(node, Table):
        if not match_name(text := quantity.word(node, "a taper"), ["uniform"]):
            raise Refusal(node, f"{quoted(text)} is not a taper. {form}")
        return (1.0,) * cells
    entries = named_entries(node, ("taylor", "chebyshev"), form)
    if len(entries) != 1:
        raise Refusal(node, f"give one taper. {form}")
    ((window, level),) = entries.items()
    return _window(window, SIDE_LOBES.number(level), cells)


def _window(window: str, decibels: float, cells: int) -> tuple[float, ...]:
    from scipy.signal import windows  # slow to import, and seldom needed

    if window == "taylor":
        # The fewest level side lobes with which Taylor's pattern keeps to the level asked for.
        level_lobes = math.ceil(2 * (math.acosh(10 ** (decibels / 20)) / math.pi) ** 2 + 0.5)
        return tuple(windows.taylor(cells, max(4, level_lobes), decibels).tolist())
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about noise bandwidth, which concerns spectra alone
        return tuple(windows.chebwin(cells, decibels).tolist())


def read_save(node: Node, kind: Kind) -> tuple[str, ...]:
    known = tuple(kind.results)
    if isinstance(node, Items):
        items = node.items
    else:
        names = quantity.word(node, "a list of results").split(",")
        items = [Scalar(node.where, name) for name in names]
    if not items:
        raise Refusal(node, "the list is empty. Name a result, or remove the key to keep all.")
    wanted = set(ALWAYS_SAVED)
    for item in items[:100]:
        name = choice(item, (*known, "all"))
        wanted.update(known if name == "all" else [name])
    return tuple(name for name in known if name in wanted)


def read_name(node: Node) -> str:
    name = quantity.word(node, "a name")
    if not all(ord(letter) >= 32 and not 0xD800 <= ord(letter) < 0xE000 for letter in name):
        raise Refusal(node, "has a line break or a control character. Use plain text on one line.")
    if len(name) > 1000:
        raise Refusal(node, "is over the limit of 1,000 characters. Shorten it.")
    return name
