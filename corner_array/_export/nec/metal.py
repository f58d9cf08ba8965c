"""The screen that a deck holds: the run's own, or its strip cut to the height that is given."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from ..._errors import InputError
from ..._input.notation import quantity
from ..._input.notation.tree import Refusal, Scalar
from ..._input.sweep.sweep import Sweep
from ..._model.reflector import FiniteReflector, Sheet
from ..request import Request
from .antenna import Antenna

LOWEST, MOST_OVERHANG = 0.1, 100
"""A deck's height in wavelengths: one segment at least, and no slip of units."""


def metal_of(
    sweep: Sweep, case: Mapping[str, float], antenna: Antenna, request: Request
) -> FiniteReflector:
    """In wavelengths."""
    if sweep.kind.finite3d:
        if request.height is not None:
            choose = ", and choose among its heights with --at" * ("height" in sweep.axes)
            raise InputError(f"--height: this run has a height of its own. Remove it{choose}.")
        return sweep.metal(case).scaled(1 / antenna.wavelength)
    height = _height(request.height, antenna, physical="frequency" in case)
    if height < antenna.column_height:
        request.note(f"--height {request.height}: the dipoles reach past the screen's ends.")
    groove = sweep.groove(case)
    assert groove
    return Sheet.of(groove.scaled(1 / antenna.wavelength), sweep.cells, height)


def _height(text: str | None, antenna: Antenna, *, physical: bool) -> float:
    """In wavelengths. Beside lengths in metres it needs a unit, which may be λ."""
    example = f"{(antenna.column_height + 1.5) * antenna.wavelength:.2g}{'m' * physical}"
    if text is None:
        raise InputError(
            "--height: is missing. The run's screen is endless along the grooves, and a deck's "
            f"is not. Give its height, as in --height {example}."
        )
    advice = "has a unit, but this run is in wavelengths. Give a bare number"
    measure = replace(quantity.WAVELENGTHS, advice=dict.fromkeys(quantity.METRES.units, advice))
    if physical:
        metres = {
            u: size / Fraction(antenna.wavelength) for u, size in quantity.METRES.units.items()
        }
        waves = {unit: size for unit, size in quantity.WAVELENGTHS.units.items() if unit}
        measure = replace(quantity.METRES, units=metres | waves)
    try:
        height = float(quantity.read(Scalar("--height", text), measure))
    except Refusal as refusal:
        raise InputError(f"--height: {refusal}") from None
    highest = antenna.column_height + MOST_OVERHANG
    if not LOWEST <= height <= highest:
        raise InputError(
            f"--height: {height:.6g} wavelengths is past the limit: from {LOWEST:g} to "
            f"{highest:.0f}. Give one such as {example}."
        )
    return height
