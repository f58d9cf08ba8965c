"""The oldest release that can read a sweep's text, as the format of its run files.

A release parses a run's stored sweep again, so a format is also the keys, the notation and the
limits that its release knew. The numbers here describe releases, and never change.
"""

from ..._keys import KEYS
from ..notation import quantity
from ..notation.axis import bounds
from ..notation.entries import Entries
from ..notation.spelling import match_name
from ..notation.tree import Scalar, scalars
from .limits import easiest_problem
from .sweep import Sweep

_PORTS = 256
"""The most in format 2, and with a real height in format 3."""

_SECOND_UNKNOWNS = 16_000


def first_format(sweep: Sweep, entries: Entries) -> int:
    version = max(KEYS[name].first_format for name in (*entries.nodes, *sweep.axes))
    if _needs_fourth(sweep):
        return max(version, 4)
    return version if version >= 3 or not _needs_third(sweep, entries) else 3


def _needs_fourth(sweep: Sweep) -> bool:
    axes = sweep.axes
    if "gap" in axes or "feed" in axes:
        return True
    if sweep.kind.finite3d:
        return bounds(axes["b"])[0] < 0 or sweep.element_ports > _PORTS
    return "slant" in axes


def _needs_third(sweep: Sweep, entries: Entries) -> bool:
    if sweep.element_ports > _PORTS:
        return True
    for key, node in entries.nodes.items():
        if any(_is_third_notation(key, value, sweep) for _, value in scalars(node)):
            return True
    easiest = easiest_problem(sweep) if sweep.cells else None
    return bool(easiest and easiest.least_unknowns > _SECOND_UNKNOWNS)


def _is_third_notation(key: str, value: Scalar, sweep: Sweep) -> bool:
    """Whether a reader of format 2 would refuse this way to write a value."""
    if key == "name":
        return False
    text = quantity.plain(quantity.word(value, "a value"))
    if key == "save":
        return any(match_name(name, ["weight"]) for name in text.split(","))
    needs_unit = KEYS[key].is_length and "frequency" in sweep.axes
    return bool(
        value.unit
        or quantity.PLUS_MINUS.search(text)
        or quantity.FRACTION.fullmatch(text)
        or (needs_unit and quantity.is_bare_zero(text))
    )
