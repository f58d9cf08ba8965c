"""The reflector that a deck holds: the run's own, or an infinitely long one cut to a height."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ..._errors import InputError
from ..._input.notation import quantity
from ..._input.notation.tree import Refusal, Scalar
from ..._model.antenna import Antenna
from ..._model.constants import LIGHT_SPEED
from ..._model.reflector import FiniteReflector, Grooves, Sheet
from ..request import ExportRequest

LOWEST, MOST_OVERHANG = 0.1, 100
"""A deck's height in wavelengths: one segment at least, and no slip of units."""


def finite_reflector(
    antenna: Antenna, case: Mapping[str, float], request: ExportRequest
) -> FiniteReflector:
    """In wavelengths, as the antenna is."""
    if not isinstance(antenna.reflector, Grooves):
        if request.height is not None:
            choose = ", and choose among its heights with --at" * ("height" in case)
            raise InputError(f"--height: this run has a height of its own. Remove it{choose}.")
        return antenna.reflector
    column = float(np.ptp(antenna.elements.placed()[..., 2]))
    height = _height(request.height, column, case.get("frequency"))
    if height < column:
        request.note(f"--height {request.height}: the dipoles reach past the screen's ends.")
    return Sheet(antenna.reflector.faces, height)


def _height(text: str | None, column: float, frequency: float | None) -> float:
    """In wavelengths, as is the `column` of dipoles. Beside lengths in metres it needs a unit."""
    physical, wavelength = bool(frequency), LIGHT_SPEED / frequency if frequency else 1.0
    example = f"{(column + 1.5) * wavelength:.2g}{'m' * physical}"
    if text is None:
        raise InputError(
            "--height: is missing. The run's screen is infinitely long, and a deck's "
            f"is not. Give its height, as in --height {example}."
        )
    advice = "has a unit, but this run is in wavelengths. Give a bare number"
    measure = replace(quantity.WAVELENGTHS, advice=dict.fromkeys(quantity.METRES.units, advice))
    if physical:
        metres = {u: size / Fraction(wavelength) for u, size in quantity.METRES.units.items()}
        waves = {unit: size for unit, size in quantity.WAVELENGTHS.units.items() if unit}
        measure = replace(quantity.METRES, units=metres | waves)
    try:
        height = float(quantity.read(Scalar("--height", text), measure))
    except Refusal as refusal:
        raise InputError(f"--height: {refusal}") from None
    highest = column + MOST_OVERHANG
    if not LOWEST <= height <= highest:
        raise InputError(
            f"--height: {height:.6g} wavelengths is outside the limits: from {LOWEST:g} to "
            f"{highest:.0f}. Give one such as {example}."
        )
    return height
