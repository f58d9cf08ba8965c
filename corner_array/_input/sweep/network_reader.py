"""Reads the key `network`, and writes a network back as that key's value."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any, Literal

from ..._model.network import (
    Address,
    FeedNetwork,
    Join,
    Line,
    Lumped,
    Step,
    Tabulated,
    Transformer,
)
from ..._numerics.arrays import RealArray
from ..notation import quantity
from ..notation.axis import Axis, bounds
from ..notation.entries import Entries, named_entries
from ..notation.quantity import Measure
from ..notation.spelling import guess, match_name
from ..notation.tree import Items, Node, Refusal, Scalar, Table, quoted
from .network_file import MOST_TURN, read_file_step, stored_form, widest_turn

STEPS = ("series", "shunt", "line", "stub", "transformer", "file", "join")
MOST_STEPS = 100

_PREFIXES = {"": 0, "m": 3, "u": 6, "µ": 6, "μ": 6, "n": 9, "p": 12, "f": 15}
_LUMPED_EXAMPLE = "20 pF, 15 nH, 10 ohm or 5+3j ohm"
_OHMS = {
    prefix + name: Fraction(factor)
    for prefix, factor in (("", 1), ("k", 1000))
    for name in ("ω", "ohm", "ohms")
}
_LUMPED = Measure(
    _OHMS
    | {f"{p}{unit}": Fraction(1, 10**power) for p, power in _PREFIXES.items() for unit in "fh"},
    _LUMPED_EXAMPLE,
    {"": f"needs a unit, as in {_LUMPED_EXAMPLE}"},
    known="pF, nF, nH, µH or ohm",
)
_IMPEDANCE = Measure(_OHMS | {"": Fraction(1)}, "75 ohm", known="ohm or Ω")
_VELOCITY = Measure({"": Fraction(1), "%": Fraction(1, 100)}, "0.66")
_LOSS_PER_METRE = Measure(
    {
        f"db/{count}{unit}": 1 / (int(count or 1) * quantity.METRES.units[unit])
        for unit in ("m", "cm", "ft", "in")
        for count in ("", "100")
    },
    "0.2 dB/m",
    {"": "needs a unit: dB/m, dB/100m, dB/ft or dB/100ft"},
    known="dB/m, dB/100m, dB/ft or dB/100ft",
)
_LOSS_PER_WAVELENGTH = Measure(
    dict.fromkeys(("db/λ", "db/wl", "db/lambda", "db/wavelength"), Fraction(1)),
    "0.1 dB/λ",
    dict.fromkeys(_LOSS_PER_METRE.units, 'needs a "frequency". Add one, or use dB/wavelength')
    | {"": "needs a unit: dB/wavelength"},
    known='dB/wavelength; with a "frequency", dB/m',
)
_COMPLEX_OHMS = re.compile(r"\(?([-+\d.e]*[ij][-+\d.e]*)\)?(?:ω|ohms?)?")


@dataclass(frozen=True)
class NetworkRange:
    """A number that a goal leaves open, in the unit of its step's field."""

    address: Address
    low: float
    high: float
    label: str
    """Such as "step 2 line length"."""
    unit: str
    """F, H, ohm, m, λ, dB/m or dB/λ, or empty for a ratio."""


def read_network(node: Node, band: tuple[float, float] | None, folder: Path) -> FeedNetwork:
    """`band` has the least and greatest frequency in hertz, or is None for a sweep in wavelengths.
    A file's path is relative to `folder`."""
    return _Reader(band, folder, None).network(node)


def read_network_ranges(
    node: Node, band: tuple[float, float] | None, folder: Path
) -> tuple[FeedNetwork, tuple[NetworkRange, ...]]:
    """For a goal, where any number may be {min, max}. The network has the least of each."""
    ranges: list[NetworkRange] = []
    return _Reader(band, folder, ranges).network(node), tuple(ranges)


def check_join(network: FeedNetwork, entries: Entries, axes: Mapping[str, Axis]) -> None:
    """Branches in parallel all get one voltage, so nothing can weight or phase them."""
    if network.join != "parallel":
        return
    scans = [name for name in ("phi0", "elevation0") if name in axes and any(bounds(axes[name]))]
    weights = [name for name in ("taper", "row_taper", "weights", "dead") if name in entries]
    crossed = entries.nodes.get("crossed")
    circular = isinstance(crossed, Scalar) and crossed.text.lower().endswith("cp")
    for name in (*scans, *weights, *["crossed"] * circular):
        what = "90° of a circular pair" if name == "crossed" else "weights or scan"
        entries.report(
            name,
            f'"{name}" does not apply with "join: parallel", which ties the branches together and '
            f'so takes no {what}. Remove it, or use "join: divider".',
        )


def network_warnings(network: FeedNetwork, frequencies: RealArray) -> Iterator[str]:
    """Of each file whose rows are too far apart at some of these frequencies, in hertz."""
    for step in network.steps:
        if isinstance(step, Tabulated) and (turn := widest_turn(step, frequencies)) > MOST_TURN:
            yield (
                f"the phase of S21 in {step.name} turns by {turn:.0f}° between two rows. "
                '"error" leaves out its interpolation: give a file with closer frequencies.'
            )


def network_node(network: FeedNetwork, where: str = "network") -> Node:
    """The value of `network` that reads back as this one."""
    return Items(where, [_table(where, _written(step)) for step in network.steps])


def _table(where: str, values: Mapping[str, Any]) -> Table:
    def node(value: Any) -> Node:
        return _table(where, value) if isinstance(value, Mapping) else Scalar(where, str(value))

    return Table(where, [(Scalar(where, key), node(value)) for key, value in values.items()])


def _written(step: Step) -> dict[str, Any]:
    match step:
        case Join():
            return {"join": step.kind}
        case Transformer():
            return {"transformer": f"{step.ratio:.15g}:1"}
        case Lumped():
            factor, unit = {"F": (1e12, "pF"), "H": (1e9, "nH"), "ohm": (1, "ohm")}[step.unit]
            value = step.value if step.value.imag else step.value.real
            return {step.place: f"{value * factor:.15g} {unit}"}
        case Line():
            factor, unit = (1e3, " mm") if step.unit == "m" else (1, "")
            parts = {
                "impedance": f"{step.impedance:.15g} ohm",
                "length": f"{step.length * factor:.15g}{unit}",
                "velocity": step.velocity != 1 and f"{step.velocity:.15g}",
                "loss": step.loss and f"{step.loss:.15g} dB/{step.unit}",
                "end": step.end,
            }
            return {"stub" if step.end else "line": {k: v for k, v in parts.items() if v}}
        case Tabulated():
            return {"file": stored_form(step)}


@dataclass
class _Reader:
    band: tuple[float, float] | None
    folder: Path
    ranges: list[NetworkRange] | None
    """Those met so far, or None where none is allowed."""
    steps: list[Step] = field(default_factory=list)
    step_name: str = ""

    def network(self, node: Node) -> FeedNetwork:
        items = node.items if isinstance(node, Items) else [node]
        if not 0 < len(items) <= MOST_STEPS:
            raise Refusal(node, f"takes 1 to {MOST_STEPS} steps. List them, or remove the key.")
        for number, item in enumerate(items, 1):
            try:
                self.steps.append(self._step(item))
            except Refusal as refusal:
                raise Refusal(Node(refusal.where), f"step {number}: {refusal}") from None
        return FeedNetwork(tuple(self.steps))

    def _step(self, item: Node) -> Step:
        if not isinstance(item, Table) or len(item.entries) != 1:
            raise Refusal(
                item,
                'write each step as one key in a list, such as "- series: 20 pF" or '
                '"- line: {impedance: 75 ohm, length: 400 mm}".',
            )
        key, value = item.entries[0]
        text = quantity.word(key, "a step's name")
        self.step_name = match_name(text, STEPS) or ""
        match self.step_name:
            case "series" | "shunt":
                return self._lumped(value, "series" if self.step_name == "series" else "shunt")
            case "line" | "stub":
                return self._line(value)
            case "transformer":
                return Transformer(self._number(value, "ratio", "", _ratio))
            case "file":
                step = read_file_step(value, self.band, self.folder)
                item.entries[0] = key, _table(value.where, stored_form(step))
                return step
            case "join":
                if any(isinstance(step, Join) for step in self.steps):
                    raise Refusal(key, 'this is a second "join", and one is the most. Remove it.')
                return Join(_choice(value, ("parallel", "divider")))
        meant = guess(text, STEPS)
        hint = meant.sentences() if meant.name else ""
        raise Refusal(key, f"unknown step {quoted(text)}.{hint} The steps are {', '.join(STEPS)}.")

    def _ends(self, node: Node) -> list[Node]:
        """The node itself, or the two ends of a range."""
        if isinstance(node, Scalar):
            return [node]
        form = "Write a range as {min: ..., max: ...}."
        if self.ranges is None:
            raise Refusal(node, "a number in a network is no axis. Give one value.")
        ends = named_entries(node, ("min", "max"), form) if isinstance(node, Table) else {}
        if len(ends) < 2:
            raise Refusal(node, f"this is neither a number nor a range. {form}")
        return [ends["min"], ends["max"]]

    def _number(self, node: Node, name: str, unit: str, read: Callable[[Node], float]) -> float:
        values = [read(end) for end in self._ends(node)]
        low, high = values[0], values[-1]
        if low > high:
            raise Refusal(node, '"min" is above "max". Exchange them.')
        if self.ranges is not None and low < high:
            label = f"step {len(self.steps) + 1} {self.step_name} {name}".removesuffix(" value")
            self.ranges.append(NetworkRange((len(self.steps), name), low, high, label, unit))
        return low

    def _lumped(self, node: Node, place: Literal["series", "shunt"]) -> Lumped:
        if (ohms := _complex_ohms(node)) is not None:
            return Lumped(place, ohms, "ohm")
        spellings = [quantity.split(end, _LUMPED)[1] for end in self._ends(node)]
        units: set[Any] = {"ohm" if text in _OHMS else text[-1].upper() for text in spellings}
        unit = units.pop()
        if units:
            raise Refusal(node, "a range's ends are different components. Give both in one unit.")
        if unit != "ohm" and self.band is None:
            part = "a capacitor" if unit == "F" else "an inductor"
            fix = "Add one, or give its reactance, such as -30j ohm"
            raise Refusal(node, f'{part} needs a "frequency". {fix}.')
        may_be_zero = place == "series" and unit != "F"
        read = _bounded("the value", _LUMPED, 0 if may_be_zero else 1e-18, 1e12)
        return Lumped(place, self._number(node, "value", unit, read), unit)

    def _line(self, node: Node) -> Line:
        is_stub, unit = self.step_name == "stub", "λ" if self.band is None else "m"
        example = f"impedance: 75 ohm, length: {'0.25' if self.band is None else '400 mm'}"
        form = f"Write {self.step_name}: {{{example}{', end: short' * is_stub}}}."
        needed = ("impedance", "length", *["end"] * is_stub)
        names = (*needed, "velocity", "loss")
        parts = named_entries(node, names, form) if isinstance(node, Table) else {}
        if missing := [name for name in needed if name not in parts]:
            raise Refusal(node, f'the {self.step_name} has no "{missing[0]}". {form}')
        length, loss = quantity.METRES, _LOSS_PER_METRE
        if self.band is None:
            length, loss = quantity.WAVELENGTHS, _LOSS_PER_WAVELENGTH
        limits = {
            "impedance": ("ohm", _IMPEDANCE, 1e-3, 1e6),
            "length": (unit, length, 1e-12 * is_stub, 1e6),
            "velocity": ("", _VELOCITY, 0.01, 1),
            "loss": (f"dB/{unit}", loss, 0, 1e6),
        }
        values: dict[str, Any] = {
            name: self._number(parts[name], name, symbol, _bounded(f'"{name}"', measure, low, high))
            for name, (symbol, measure, low, high) in limits.items()
            if name in parts
        }
        if is_stub:
            values["end"] = _choice(parts["end"], ("short", "open"))
        values["unit"] = unit
        return Line(**values)


def _bounded(what: str, measure: Measure, low: float, high: float) -> Callable[[Node], float]:
    def read(node: Node) -> float:
        if quantity.is_bare_zero(text := quantity.word(node, f"such as {measure.example}")):
            value = 0.0
        else:
            value = float(quantity.read(node, measure))
        if not low <= value <= high:
            least = "0 or more" if low == 0 else "above 0" if low < 1e-9 else f"at least {low:g}"
            limit = least if value < low else f"at most {high:g}"
            raise Refusal(node, f"{what} is {quoted(text)}, and must be {limit}.")
        return value

    return read


def _choice(node: Node, names: tuple[str, ...]) -> Any:
    choices = " or ".join(f'"{name}"' for name in names)
    text = quantity.word(node, choices)
    if name := match_name(text.lower().removesuffix("ed"), names):
        return name
    raise Refusal(node, f"{quoted(text)} is unknown. Write {choices}.")


def _ratio(node: Node) -> float:
    text = quantity.word(node, "a ratio of impedances such as 4:1")
    read = _bounded("the ratio", Measure(quantity.NUMBER.units, "4:1"), 1e-4, 1e4)
    sides = [Scalar(node.where, side) for side in text.split(":")]
    if len(sides) > 2:
        raise Refusal(node, f"{quoted(text)} is not a ratio of impedances. Write it like 4:1.")
    return read(sides[0]) / (read(sides[1]) if len(sides) == 2 else 1)


def _complex_ohms(node: Node) -> complex | None:
    """5+3j ohm, 5 + j3 or -30j. None if there is no imaginary part."""
    text = quantity.plain(node.full_text) if isinstance(node, Scalar) else ""
    if not (match := _COMPLEX_OHMS.fullmatch(text.lower().replace(" ", "").replace(",", "."))):
        return None
    try:
        value = complex(re.sub(r"[ij]([\d.]+)$", r"\1j", match[1]).replace("i", "j"))
    except ValueError:
        raise Refusal(node, f"{quoted(text)} is not a number. Write it like 5+3j ohm.") from None
    if value.real < 0 or not 0 < abs(value) < 1e12:
        raise Refusal(
            node, f"{quoted(text)} must have a resistance of 0 or more, and a size above 0."
        )
    return value
