"""A design goal, read with the same rules and messages as a sweep."""

from dataclasses import dataclass

import numpy as np

from .._solver.geometry import Groove
from .._solver.numerics.arrays import RealArray
from .._solver.problems.problem import LONGEST, SHORTEST_PERIOD, SLACK
from . import keys, quantity
from .entries import Entries, named_entries
from .keys import Bounded
from .reader import open_file
from .sweep import in_wavelengths
from .tree import Items, Node, Refusal, Scalar, Table

GOAL_KEYS = {
    "sector": "the largest scan angle",
    **{name: keys.KEYS[name] for name in ("psi", "d", "b", "frequency")},
    "max_reflection": "the limit on |Γ|",
    "max_grating_lobe": "the limit on other orders, in dB",
    "min_resistance": "the least matched resistance",
    "max_depth": "the deepest groove",
    **{name: keys.KEYS[name] for name in ("radius", "match_phi0", "name")},
}

MOST_FREQUENCIES = 1000

_SECTOR = Bounded(quantity.ANGLE, 0, 89.9, "0° ≤ sector ≤ 89.9°, since there is no gain at 90°")
_REFLECTION = Bounded(quantity.RATIO, 1e-3, 1, "0.001 ≤ max_reflection ≤ 1")
_LOBE = Bounded(quantity.DECIBELS, -100, 0, "from -100 dB to 0 dB against the beam, as in -15 dB")
_RESISTANCE = Bounded(quantity.RESISTANCE, 0, 1e6, "0 ≤ min_resistance ≤ 1e6 ohms per wavelength")

Span = tuple[float, float]


@dataclass(frozen=True)
class Goal:
    """Lengths are in metres if there are frequencies, and in wavelengths otherwise."""

    sector: float
    spans: dict[str, Span]
    """Of psi, d and b."""
    frequencies: tuple[float, ...]
    max_reflection: float
    max_grating_lobe: float | None
    """In dB. None allows no lobe at all."""
    min_resistance: float
    max_depth: float | None
    radius: float | None
    match_phi0: float
    name: str

    @property
    def band(self) -> tuple[float | None, ...]:
        return self.frequencies or (None,)

    @property
    def shortest_wavelength(self) -> float:
        return quantity.LIGHT_SPEED / max(self.frequencies) if self.frequencies else 1.0

    @property
    def length_units(self) -> str:
        return "m" if self.frequencies else "wavelength"


def read_goal(path: str) -> Goal:
    entries, _, name = open_file(path, GOAL_KEYS, "design")
    physical = "frequency" in entries
    limits = {"psi": keys.PSI, **{key: keys.length(key, physical=physical) for key in ("d", "b")}}
    entries.require("sector", "20")
    entries.require("psi", "{min: 60, max: 180}")
    entries.require("d", "{min: 50 mm, max: 100 mm}" if physical else "{min: 0.5, max: 1}")
    entries.require("b", "{min: 20 mm, max: 60 mm}" if physical else "{min: 0.2, max: 0.6}")
    spans = {key: _read_span(entries, key, limit) for key, limit in limits.items()}
    depth = Bounded(limits["d"].measure, 0, 1e30, "a depth is not negative")
    band = entries.read("frequency", _read_band, np.empty(0))
    goal = Goal(
        sector=entries.read("sector", _read_sector, 0.0),
        spans={key: span for key, span in spans.items() if span},
        frequencies=tuple(band.tolist()),
        max_reflection=entries.read("max_reflection", _REFLECTION.number, 1 / 3),
        max_grating_lobe=entries.read("max_grating_lobe", _read_lobe, None),
        min_resistance=entries.read("min_resistance", _RESISTANCE.number, 100.0),
        max_depth=entries.read("max_depth", depth.number, None),
        radius=entries.read("radius", keys.length("radius", physical=physical).number, None),
        match_phi0=entries.read("match_phi0", keys.SCAN_ANGLE.number, 0.0),
        name=entries.read("name", keys.read_name, name),
    )
    if len(goal.spans) == len(spans) and physical == bool(goal.frequencies):
        _check_limits(goal, entries)
    entries.raise_problems()
    return goal


def _read_sector(node: Node) -> float:
    if isinstance(node, Scalar):
        node = Scalar(node.where, node.text.removeprefix("±").removeprefix("+/-"))
    return _SECTOR.number(node)


def _read_band(node: Node) -> RealArray:
    axis = keys.HERTZ.axis(node)
    if len(axis) > MOST_FREQUENCIES:
        raise Refusal(node, f"over a goal's limit of {MOST_FREQUENCIES:,} frequencies. Take fewer.")
    return np.sort(axis[:])


def _read_lobe(node: Node) -> float:
    level = _LOBE.number(node)
    if not quantity.split(node, quantity.DECIBELS)[1] and not level < 0:
        raise Refusal(node, 'could be a ratio or a level. Write it in dB, as in "-15 dB".')
    return level


def _read_span(entries: Entries, key: str, limit: Bounded) -> Span | None:
    form = "Write {min: ..., max: ...}, or one fixed value."

    def read(node: Node) -> Span:
        if isinstance(node, Items):
            raise Refusal(node, f"a goal takes no list here. {form}")
        if not isinstance(node, Table):
            return (limit.number(node),) * 2
        ends = named_entries(node, ("min", "max"), form)
        if len(ends) < 2:
            raise Refusal(node, f'a range needs both "min" and "max". {form}')
        low, high = limit.number(ends["min"]), limit.number(ends["max"])
        if low > high:
            raise Refusal(node, '"min" is above "max". Swap them.')
        return low, high

    return entries.read(key, read, None)


def _check_limits(goal: Goal, entries: Entries) -> None:
    """Some screen in the ranges must be inside the solver's limits over the whole band."""
    lowest, highest = goal.band[0], goal.band[-1]
    least_period = max(goal.spans["d"][0], SHORTEST_PERIOD / in_wavelengths(1, lowest))
    if least_period > goal.spans["d"][1] * SLACK:
        entries.report(
            "d", f"d is under the limit of {SHORTEST_PERIOD} wavelengths. Check its unit."
        )
        return
    groove = Groove(goal.spans["psi"][1], in_wavelengths(least_period, highest))
    longest = max(groove.d, groove.face_length)
    for key, size in (("d", longest), ("b", in_wavelengths(goal.spans["b"][0], highest))):
        if size > LONGEST * SLACK:
            entries.report(
                key,
                f"{key}: the screen measures {size:.4g} wavelengths, past the limit of {LONGEST:g} "
                "for d, b and a face. Check psi and the units.",
            )
