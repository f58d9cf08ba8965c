"""How the value of each kind of key is read, and held to the limits in its row of the table."""

import re
from dataclasses import dataclass, replace
from fractions import Fraction

from ..._keys import KEYS, LENGTH, LONGEST, Part
from ..._results.kinds.kind import Kind
from ..._results.results import NEEDS, Result
from ..._results.table import ALWAYS_SAVED
from ..notation import quantity
from ..notation.axis import Axis, bounds, read_axis
from ..notation.display import with_unit
from ..notation.entries import Entries, match_name
from ..notation.quantity import ANGLE, COUNT, FREQUENCY, METRES, NUMBER, WAVELENGTHS, Measure
from ..notation.spelling import guess
from ..notation.tree import Items, Node, Refusal, Scalar, quoted

MEANINGS = {key.name: f"the {key.meaning}" for key in KEYS.values()}
"""For messages."""

DIAMETERS = {"radius": "diameter", "rod_radius": "rod_diameter"}

MOST_SAMPLES = 100_001
"""Of a pattern, or of the current. One case must fit in memory."""

OHMS = Measure(
    dict.fromkeys(("", "ω", "ohm", "ohms"), Fraction(1)),
    "50 or 75 ohm",
    known="ohm or Ω",
)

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
                hint = radians_hint(value) if self.measure is ANGLE and value < self.low else None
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


def limits(name: str, physical: bool = False) -> Bounded:
    """A key's limits. Metres are held to the limits in wavelengths later, case by case."""
    key = KEYS[name]
    low, high = key.limits
    if key.is_length and physical:
        if name in MAY_BE_ZERO:
            return Bounded(METRES, 0, 1e30, f"{name} must not be negative")
        return Bounded(METRES, 0, 1e30, f"{name} must be above zero", open=True)
    if key.unit == "Hz":
        return Bounded(FREQUENCY, low, high, "a frequency is above zero", open=True)
    measure, each, after = {
        LENGTH: (WAVELENGTHS, "", " wavelengths"),
        "degree": (ANGLE, "°", ""),
        "ohm": (OHMS, "", " ohms"),
        "1": (COUNT if key.whole else NUMBER, "", ""),
    }[key.unit]
    sign = "<" if key.open else "≤"
    words = f"{low:g}{each} {sign} {name} {sign} {high:g}{each}{after}".replace("e+0", "e")
    return Bounded(measure, low, high, words.replace("e-0", "e-"), key.open)


MAY_BE_ZERO = tuple(
    key.name
    for key in KEYS.values()
    if key.name == "b" or (key.part is Part.SCREEN and not key.limits[0] and not key.open)
)

SCAN_ANGLE = Bounded(ANGLE, -90, 90, "from -90° to 90°")
INCIDENCE = Bounded(ANGLE, -90, 90, "a plane wave needs |phi0| < 90°", open=True)
ELEVATION = limits("elevation0")
HERTZ = limits("frequency")


def among_rods(physical: bool) -> Bounded:
    """The limits of b for listed rods, where the origin is no metal."""
    most = 1e30 if physical else LONGEST
    limit = f"|b| ≤ {LONGEST:g} wavelengths"
    return Bounded(METRES if physical else WAVELENGTHS, -most, most, limit)


def read_radius(entries: Entries, name: str = "radius") -> float | None:
    """From that key, or from the diameter that stands for it."""
    key = DIAMETERS[name] if DIAMETERS[name] in entries else name
    size = entries.read(key, limits(key, "frequency" in entries).number, None)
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
    return limits("feed").number(node)


def choice(node: Node, names: tuple[str, ...]) -> str:
    text = quantity.word(node, " or ".join(names))
    if name := match_name(text, names):
        return name
    hint = guess(text, names).sentences()
    raise Refusal(node, f"{quoted(text)} is not one of {', '.join(names)}.{hint}")


def read_polarization(node: Node) -> str:
    try:
        return choice(node, ("E", "H"))
    except Refusal:
        text = quoted(quantity.word(node, "E or H"))
        fix = 'Write "E" for the electric field along the grooves (TM to z), or "H" (TE to z).'
        raise Refusal(node, f"{text} is not E or H. {fix}") from None


def read_cells(node: Node) -> int | None:
    if isinstance(node, Scalar) and match_name(node.text, ["infinite"]):
        return None
    cells = limits("cells")
    return int(replace(cells, limit=f'{cells.limit}, or "infinite"').number(node))


def read_rows(node: Node) -> int:
    if isinstance(node, Scalar) and match_name(node.text, ["infinite"]):
        raise Refusal(
            node, 'only an infinite array has infinitely many rows. Remove "rows" and "cells".'
        )
    return int(limits("rows").number(node))


def read_save(node: Node, kind: Kind, available: list[Result]) -> tuple[str, ...]:
    known = tuple(result.name for result in available)
    if isinstance(node, Items):
        items = node.items
    else:
        names = quantity.word(node, "a list of results").split(",")
        items = [Scalar(node.where, name) for name in names]
    if not items:
        raise Refusal(node, "the list is empty. Name a result, or remove the key.")
    wanted = set(ALWAYS_SAVED)
    for item in items[:100]:
        other = match_name(quantity.word(item, "a result"), kind.results)
        if other and other not in known:
            needs = kind.results[other].needs
            raise Refusal(item, f'"{other}" needs {NEEDS[needs]}. Add that, or remove it.')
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
