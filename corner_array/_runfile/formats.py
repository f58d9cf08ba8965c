"""A run is written in the oldest format that holds it, so that older programs read what they can.

Those programs parse the stored sweep again. So a format is also the keys and the notation that its
release knew. The tables here describe releases, and never change.
"""

from .._input.notation import quantity
from .._input.notation.spelling import match_name
from .._input.notation.tree import Scalar, scalars
from .._input.sweep.limits import easiest_problem
from .._input.sweep.reader import open_text
from .._input.sweep.sweep import Sweep

NEWEST = 3

_FIRST_AXES = {"psi", "d", "b", "frequency", "Q", "phi0"}
_SECOND_LENGTHS = {"d", "a", "b", "length", "pitch", "radius", "gap"}
_SECOND_KEYS = {
    *_FIRST_AXES,
    *_SECOND_LENGTHS,
    *("excitation", "cells", "rows", "taper", "row_taper", "feed", "match_phi0", "elevation0"),
    *("tolerance", "save", "pattern_angles", "pattern_elevations", "current_points", "name"),
}
_SECOND_RESULTS = {
    *("scan_pattern", "element_pattern", "pattern", "elevation_pattern", "full_pattern"),
    *("impedance", "reflection", "impedance_matrix", "scattering", "gain", "directivity"),
    *("amplitude", "efficiency", "current", "wire_current"),
    *("beam_angle", "beamwidth", "side_lobe", "front_to_back", "elevation_beamwidth"),
    *("power_balance", "unknowns", "error", "status"),
}
_SECOND_UNKNOWNS, _SECOND_PORTS = 16_000, 256
"""Its reader refuses a strip that needs more."""

_PASSED_OVER = {"weight"}
"""Older programs leave it out of tables. They would show a later gain, a ratio, among the dBi."""


def format_version(sweep: Sweep) -> int:
    if not {*sweep.save} <= _SECOND_RESULTS | _PASSED_OVER:
        return NEWEST
    if sweep.cells * sweep.rows > _SECOND_PORTS:
        return NEWEST
    for key, node in open_text(sweep.text, "the sweep").nodes.items():
        values = (value for _, value in scalars(node))
        if key not in _SECOND_KEYS or any(_is_later(key, value, sweep) for value in values):
            return NEWEST
    if (easiest := easiest_problem(sweep)) and easiest.least_unknowns > _SECOND_UNKNOWNS:
        return NEWEST
    return 1 if sweep.axes.keys() <= _FIRST_AXES else 2


def _is_later(key: str, value: Scalar, sweep: Sweep) -> bool:
    """Whether a reader of format 2 would refuse this way to write a value."""
    if key == "name":
        return False
    text = quantity.plain(quantity.word(value, "a value"))
    if key == "save":
        return any(match_name(name, _PASSED_OVER) for name in text.split(","))
    needs_unit = key in _SECOND_LENGTHS and "frequency" in sweep.axes
    return bool(
        value.unit
        or quantity.PLUS_MINUS.search(text)
        or quantity.FRACTION.fullmatch(text)
        or (needs_unit and quantity.is_bare_zero(text))
    )
