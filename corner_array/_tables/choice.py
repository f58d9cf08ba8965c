"""The text after --at AXIS=: one value, or the span LOW..HIGH."""

import re
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import xarray as xr

from .._input.notation import quantity
from .._input.notation.display import axis_summary
from .._input.notation.quantity import Measure
from .._input.notation.tree import Refusal, Scalar

SLIP = 100
"""A bare number this many times outside an axis was meant in another unit."""

_AS_STORED = {"": Fraction(1)}
_MEASURES = {
    "degree": quantity.ANGLE,
    "ohm": quantity.RESISTANCE,
    "wavelength": replace(
        quantity.WAVELENGTHS,
        advice=dict.fromkeys(
            quantity.METRES.units, "has a unit, but this run is in wavelengths. Give a bare number"
        ),
    ),
    "m": replace(
        quantity.METRES,
        units={**quantity.METRES.units, **_AS_STORED},
        advice=dict.fromkeys(
            quantity.WAVELENGTHS.units, "is in wavelengths, but this run is not. Write it like 75mm"
        ),
    ),
    "Hz": replace(quantity.FREQUENCY, units={**quantity.FREQUENCY.units, **_AS_STORED}),
}
_LIKELY_UNITS = {"m": ("mm", "cm", "in", "um", "nm"), "Hz": ("GHz", "MHz", "kHz", "THz")}
_SEVERAL = re.compile(r"[][]|\d\S*(;|,? ) *[-+.]?\d|,.*,|[^\d],|\.\d*,|,[-+]")
_FRACTION = re.compile(r"(?<=\d) \d+/\d+")
"""As in 1 1/2 in, which is one value."""
_UNIT = re.compile(r"[\d.] *([^\d\s.]+)$")


def measure_for(units: str) -> Measure:
    """How to read a value that is stored in `units`. A bare number is in them."""
    return _MEASURES.get(units, quantity.NUMBER)


def _unit(text: str) -> str:
    return match[1] if (match := _UNIT.search(text)) else ""


def read_ends(axis: str, text: str) -> list[str]:
    """One value, or a span's two ends. An open end is "", and 1..2GHz has the unit at both."""
    ends = [end.strip() for end in text.split("..")]
    if len(ends) > 2 or "..." in text or ends == ["", ""] or re.search(r"[:{]|\d-+\d", text):
        numbers = re.fullmatch(r"([-+]?[\w.]{1,20})[:-]([-+]?[\w.]{1,20})", text.strip())
        low, high = numbers.groups() if numbers else ("LOW", "HIGH")
        raise Refusal(Scalar("", text), f"is not a value or a span. Write {axis}={low}..{high}.")
    if any(_SEVERAL.search(_FRACTION.sub("", end)) for end in ends):
        advice = f"Repeat --at for each, or write the span {axis}=LOW..HIGH."
        raise Refusal(Scalar("", text), f"is not one value. {advice}")
    if len(ends) == 1 and not ends[0]:
        raise Refusal(Scalar("", text), "has no value. Write AXIS=VALUE, such as phi0=20.")
    if len(ends) == 2 and ends[0] and not _unit(ends[0]):
        ends[0] += _unit(ends[1])
    return ends


def end_value(text: str, axis: xr.DataArray) -> float | None:
    """In the axis's own unit. None for an open end."""
    if not text:
        return None
    return float(quantity.read(Scalar("", text), measure_for(axis.attrs["units"])))


def unit_slip(ends: Sequence[str], axis: xr.DataArray, bounds: tuple[float, float]) -> str | None:
    """What is wrong and how to mend it, if a bare length or frequency is far outside the axis."""
    units, (low, high) = axis.attrs["units"], bounds
    if units not in ("m", "Hz", "wavelength") or high <= 0:
        return None

    def times_outside(value: float) -> float:
        return max(1, value / high, low / value)

    bare = {end: abs(end_value(end, axis) or 0) for end in ends if not _unit(end)}
    far = [end for end, size in bare.items() if size and times_outside(size) >= SLIP * (1 - 1e-9)]
    if not far:
        return None
    stored = f"{axis.name} has {axis_summary(len(axis), low, high, units)}"
    if units == "wavelength":
        return f"{far[0]} means {far[0]} wavelengths, but {stored}. Give it in wavelengths."
    factors = measure_for(units).units
    unit = min(
        _LIKELY_UNITS[units],
        key=lambda unit: times_outside(bare[far[0]] * float(factors[unit.lower()])),
    )
    mended = "..".join(end + unit if end and end in bare else end for end in ends)
    return f"{far[0]} means {far[0]} {units}, but {stored}. Add the unit: {axis.name}={mended}."
