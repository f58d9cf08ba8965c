"""Reads a goal's limits, each as a bound on one of the search's measures."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction

from ..notation import quantity
from ..notation.axis import bounds
from ..notation.entries import Entries, named_entries
from ..notation.tree import Node, Refusal, Scalar, Table, quoted
from ..sweep import keys
from ..sweep.keys import Bounded
from .goal import Limit

BEAMWIDTH_WEIGHT = 4.0
"""A beam that is a tenth too wide counts like a level that is 40%, or 1.5 dB, too high."""

GAIN_WEIGHT = 0.7
"""For each dB: three times its share of the power, so that no saving in size pays for it."""

DIPOLE_DBI = 2.15

_DBI = quantity.Measure(
    dict.fromkeys(("", "db", "dbi", "dbic", "dbd"), Fraction(1)), "13 dBi", known="dBi or dBd"
)
_GAIN = Bounded(_DBI, -30, 60, "from -30 to 60 dBi")
_AXIAL_RATIO = Bounded(quantity.DECIBELS, 0.01, 40, "from 0.01 to 40 dB")
_REFLECTION = Bounded(quantity.NUMBER, 1e-3, 1, "0.001 ≤ max_reflection ≤ 1, or -60 dB to 0 dB")
_S11 = Bounded(quantity.DECIBELS, -60, 0, "-60 dB to 0 dB, so a return loss of 10 dB is -10 dB")
_VSWR = Bounded(quantity.NUMBER, 1.002, 1e6, "1.002 ≤ max_vswr ≤ 1e6")
_LOBE = Bounded(quantity.DECIBELS, -100, 0, "from -100 dB to 0 dB against the beam, as in -15 dB")
_BEAMWIDTH = Bounded(quantity.ANGLE, 1e-3, 360, "above 0°, and at most 360°")
_RESISTANCE = Bounded(quantity.RESISTANCE, 0, 1e6, "0 ≤ min_resistance ≤ 1e6 ohms per wavelength")


def read_limits(entries: Entries, *, dipoles: bool, single: bool) -> Iterator[Limit]:
    """The one on the reflection comes first. A `single` groove has a beam, and an array a scan."""
    if "max_vswr" in entries and "max_reflection" in entries:
        entries.report("max_vswr", '"max_vswr" and "max_reflection" are one limit. Keep one.')
    key, read = ("max_vswr", _vswr) if "max_vswr" in entries else ("max_reflection", _reflection)
    yield Limit(key, "reflection", entries.read(key, read, 1 / 3))
    if (gain := entries.read("min_gain", read_gain, None)) is not None:
        yield Limit("min_gain", "gain", gain, least=True, weight=GAIN_WEIGHT)
    if least := entries.read("min_resistance", _RESISTANCE.number, 0.0 if dipoles else 100.0):
        yield Limit("min_resistance", "resistance", least, least=True)
    if (deepest := entries.read("max_depth", extent(entries, "a depth").number, None)) is not None:
        # A flat screen's depth is exactly 0, which is inside the least positive bound.
        yield Limit("max_depth", "depth", max(deepest, 1e-200))
    for end, width in entries.read("beamwidth", _beamwidths, {}).items():
        measure = "narrowest" if end == "min" else "widest"
        yield Limit("beamwidth", measure, width, end == "min", BEAMWIDTH_WEIGHT)
    levels = (
        ("max_grating_lobe", _lobe, ["lobe"]),
        ("min_front_to_back", _below("a back lobe"), ["back"]),
        ("max_side_lobe", _lobe, ["side_lobe", *["elevation_side_lobe"] * dipoles]),
        ("max_upper_side_lobe", _lobe, ["upper_side_lobe"]),
        ("min_isolation", _below("a coupling"), ["coupling"]),
        (
            "min_xpd",
            _below("a cross-polar level"),
            ["sector_cross_level" if single else "cross_level"],
        ),
        ("max_axial_ratio", _other_hand, ["other_hand"]),
    )
    for key, reader, measures in levels:
        if power := entries.read(key, reader, 0):
            yield from (Limit(key, measure, power) for measure in measures)


def read_gain(node: Node) -> float:
    """In dBi."""
    return _GAIN.number(node) + DIPOLE_DBI * (quantity.split(node, _DBI)[1] == "dbd")


def _below(what: str) -> Callable[[Node], float]:
    """Reads how many dB something must lie below the wanted power, as its own share of that."""
    limits = Bounded(quantity.DECIBELS, 0, 100, f"from 0 to 100 dB, so {what} of -20 dB is 20 dB")
    return lambda node: float(10 ** (-limits.number(node) / 10))


def _other_hand(node: Node) -> float:
    """The other hand's power over the wanted one's, at this axial ratio."""
    ratio = 10 ** (_AXIAL_RATIO.number(node) / 20)
    if not quantity.split(node, quantity.DECIBELS)[1]:
        raise Refusal(node, 'could be a ratio or a level. Write it in dB, as in "3 dB".')
    return float(((ratio - 1) / (ratio + 1)) ** 2)


def extent(entries: Entries, what: str) -> Bounded:
    """Any length from 0 up."""
    measure = keys.limits("d", "frequency" in entries).measure
    return Bounded(measure, 0, 1e30, f"{what} must not be negative")


def plus_minus(node: Node, limits: Bounded) -> tuple[float, float] | None:
    """The ends of 65 ± 3, if the value is written so."""
    if isinstance(node, Scalar) and quantity.PLUS_MINUS.search(node.text):
        return bounds(limits.axis(node))
    return None


def read_vswr(node: Node) -> float:
    """A ratio may stand either way round, as in 1.5:1 and 1:1.5."""
    if isinstance(node, Scalar) and ":" in node.text:
        text, ratios = re.subn(r" *: *1(\.0*)?$|^1(\.0*)? *: *", "", node.text, count=1)
        if not ratios or ":" in text:
            raise Refusal(node, f"{quoted(node.text)} is not a VSWR. Write it like 1.5 or 1.5:1.")
        node = replace(node, text=text)
    return _VSWR.number(node)


def _vswr(node: Node) -> float:
    vswr = read_vswr(node)
    return (vswr - 1) / (vswr + 1)


def _reflection(node: Node) -> float:
    if quantity.split(node, quantity.DECIBELS)[1]:
        return float(10 ** (_S11.number(node) / 20))
    return _REFLECTION.number(node)


def _lobe(node: Node) -> float:
    level = _LOBE.number(node)
    if not quantity.split(node, quantity.DECIBELS)[1] and not level < 0:
        raise Refusal(node, 'could be a ratio or a level. Write it in dB, as in "-15 dB".')
    return float(10 ** (level / 10))


def _beamwidths(node: Node) -> dict[str, float]:
    """By "min" and "max", of which one will do."""
    form = "Write {min: 62, max: 68} or 65 ± 3."
    if span := plus_minus(node, _BEAMWIDTH):
        ends = dict(zip(("min", "max"), span, strict=True))
    elif isinstance(node, Table) and node.entries:
        named = named_entries(node, ("min", "max"), form)
        ends = {end: _BEAMWIDTH.number(value) for end, value in named.items()}
    else:
        raise Refusal(node, f"takes a range, since no antenna keeps one width exactly. {form}")
    if ends.get("min", 0) > ends.get("max", 360):
        raise Refusal(node, '"min" is above "max". Swap them.')
    if ends.get("min", 0) == ends.get("max"):
        raise Refusal(node, f"leaves no room between its ends. {form}")
    return ends
