"""The keys of a sweep: what each means, and how its value is read and bounded."""

import re
from dataclasses import dataclass
from fractions import Fraction

from ..._results.kinds.kind import Kind
from ..._results.table import ALWAYS_SAVED, LENGTH_AXES
from ..._solver.finite2d.family import MOST_CELLS
from ..._solver.problems.dipoles import LENGTHS, LONGEST_PITCH, MOST_PORTS
from ..._solver.problems.problem import LONGEST, SHORTEST_PERIOD
from ..notation import quantity
from ..notation.axis import Axis, bounds, read_axis
from ..notation.display import with_unit
from ..notation.entries import Entries, match_name
from ..notation.quantity import ANGLE, COUNT, FREQUENCY, METRES, NUMBER, WAVELENGTHS, Measure
from ..notation.spelling import guess
from ..notation.tree import Items, Node, Refusal, Scalar, quoted
from .shape import MOST_RODS

KEYS = {
    "psi": "the groove angle",
    "d": "the period",
    "a": "the length of a face, in place of d",
    "base": "the width of a groove's flat floor",
    "fence": "the height of a wall on each ridge",
    "profile": "a groove's shape, point by point",
    "height": "the screen's size along the grooves",
    "width": "a sheet's whole width",
    "rods": "a count for each groove, or a list of places",
    "rod_spacing": "the distance between rods",
    "rod_radius": "a rod's radius",
    "rod_diameter": "in place of rod_radius",
    "b": "the wire's height",
    "phi0": "the scan angle",
    "Q": "intervals a face",
    "tolerance": "the error allowed",
    "frequency": "with a unit",
    "excitation": "line, dipole or plane-wave",
    "length": "a dipole's whole length",
    "gap": "the width of a dipole's feed",
    "pitch": "the dipoles' spacing along a groove",
    "slant": "each dipole's turn from upright",
    "feed": "the generators' resistance",
    "elevation0": "the beam's elevation",
    "cells": "the number of grooves",
    "rows": "the dipoles in each groove",
    "taper": "the weights of a finite array",
    "row_taper": "the weights along a groove",
    "weights": "one for each port",
    "dead": "the ports that are not driven",
    "radius": "the wire's radius",
    "diameter": "in place of radius",
    "match_phi0": "the matched scan angle",
    "save": "the results to keep",
    "pattern_angles": "where patterns are sampled",
    "pattern_elevations": "where patterns are sampled in elevation",
    "current_points": "where the current is sampled",
    "name": "the run's name",
}

DIAMETERS = {"radius": "diameter", "rod_radius": "rod_diameter"}

MOST_SAMPLES = 100_001
"""Of a pattern, or of the current. One case must fit in memory."""

OHMS = Measure(
    dict.fromkeys(("", "ω", "ohm", "ohms"), Fraction(1)),
    "50 or 75 ohm",
    known="ohm or Ω",
)

WIDEST = 1000
"""In wavelengths, of a sheet. The limit on unknowns comes long before."""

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
                shown = with_unit(value, "m", 12) if self.measure is METRES else f"{value:.12g}"
                raise Refusal(node, f"{shown} is past the limit: {self.limit}. {fix}")

    def number(self, node: Node) -> float:
        if isinstance(node, Items):
            raise Refusal(node, "takes one number, not a list. For several, solve once for each.")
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
ELEVATION = Bounded(ANGLE, -89, 89, "from -89° to 89°")
FEED = Bounded(OHMS, 1e-3, 1e6, "from 0.001 to 1e6 ohms")
ROWS = Bounded(COUNT, 1, MOST_PORTS, f"1 to {MOST_PORTS} rows")
HERTZ = Bounded(FREQUENCY, 0, 1e30, "a frequency is above zero", open=True)
CELLS = Bounded(COUNT, 1, MOST_CELLS, f'1 to {MOST_CELLS:,} cells, or "infinite"')
POSITION = Bounded(
    NUMBER, -1, 1, "-1 < t < 1, since the current is unbounded at a ridge", open=True
)
FENCED_POSITION = Bounded(NUMBER, -2, 2, "-2 ≤ t ≤ 2, which are the tips of the fences")
SLANT = Bounded(ANGLE, -90, 90, "from -90° to 90°")
ROD_COUNT = Bounded(COUNT, 1, MOST_RODS, f"1 to {MOST_RODS:,} rods")

_WAVELENGTH_LIMITS = {
    "d": (SHORTEST_PERIOD, LONGEST),
    "a": (SHORTEST_PERIOD / 2, LONGEST),
    "base": (0, LONGEST),
    "fence": (0, LONGEST),
    "width": (1e-3, WIDEST),
    "height": (0.1, LONGEST),
    "rod_spacing": (1e-3, LONGEST),
    "b": (0, LONGEST),
    "length": LENGTHS,
    "pitch": (0, LONGEST_PITCH),
    "gap": (0, LENGTHS[1] / 2),
}


def length(name: str, *, physical: bool) -> Bounded:
    """The limits of a length. Metres are held to wavelengths later, case by case."""
    if physical:
        if name in ("b", "base", "fence"):
            return Bounded(METRES, 0, 1e30, f"{name} must not be negative")
        return Bounded(METRES, 0, 1e30, f"{name} must be above zero", open=True)
    if name in DIAMETERS:
        return Bounded(WAVELENGTHS, 0, LONGEST / 2, f"0 < {name} < d/2", open=True)
    if name in DIAMETERS.values():
        return Bounded(WAVELENGTHS, 0, LONGEST, f"0 < {name} < d", open=True)
    low, high = _WAVELENGTH_LIMITS[name]
    return Bounded(WAVELENGTHS, low, high, f"{low:g} ≤ {name} ≤ {high:g} wavelengths")


def axis_limits(name: str, *, physical: bool) -> Bounded:
    if name in LENGTH_AXES:
        return length(name, physical=physical)
    angles = {"psi": PSI, "slant": SLANT, "elevation0": ELEVATION, "phi0": SCAN_ANGLE}
    return {**angles, "rods": ROD_COUNT, "frequency": HERTZ, "Q": INTERVALS}[name]


def read_radius(entries: Entries, name: str = "radius") -> float | None:
    """From that key, or from the diameter that stands for it."""
    key = DIAMETERS[name] if DIAMETERS[name] in entries else name
    size = entries.read(key, length(key, physical="frequency" in entries).number, None)
    return size / 2 if size and key != name else size


def tolerance(kind: Kind) -> Bounded:
    low, _, high = kind.tolerances
    ends = (f"{end:.0e}".replace("e-0", "e-") for end in (low, high))
    return Bounded(NUMBER, low, high, " ≤ tolerance ≤ ".join(ends))


def read_feed(node: Node) -> float | None:
    """None for "matched"."""
    if isinstance(node, Scalar):
        if match_name(node.text, ["matched"]):
            return None
        if re.match("match|conj|auto", node.text, re.IGNORECASE):
            raise Refusal(node, f'{quoted(node.text)} is not a feed. Did you mean "matched"?')
        if re.search(r"\d *[ij]\b|\b[ij] *\d", node.text, re.IGNORECASE):
            raise Refusal(
                node, f"{quoted(node.text)} has a reactance. A feed is a resistance, such as 50."
            )
    return FEED.number(node)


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


def read_rows(node: Node) -> int:
    if isinstance(node, Scalar) and match_name(node.text, ["infinite"]):
        raise Refusal(node, 'only an infinite array has endless rows. Remove "rows" and "cells".')
    return int(ROWS.number(node))


def read_save(node: Node, kind: Kind) -> tuple[str, ...]:
    known = tuple(kind.results)
    if isinstance(node, Items):
        items = node.items
    else:
        names = quantity.word(node, "a list of results").split(",")
        items = [Scalar(node.where, name) for name in names]
    if not items:
        raise Refusal(node, "the list is empty. Name a result, or remove the key.")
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
