"""--at AXIS=VALUE, on runs that stay on the disk until a part of them is used."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np
import xarray as xr

from .._errors import InputError
from .._sweep import quantity
from .._sweep.display import with_unit
from .._sweep.entries import match_name
from .._sweep.tree import Refusal, Scalar, quoted

BLOCK = 1 << 18
"""Values of an axis that are read at a time."""

_AS_STORED = {"": Fraction(1)}
_MEASURES = {
    "degree": quantity.ANGLE,
    "wavelength": quantity.WAVELENGTHS,
    "m": replace(quantity.METRES, units={**quantity.METRES.units, **_AS_STORED}),
    "Hz": replace(quantity.FREQUENCY, units={**quantity.FREQUENCY.units, **_AS_STORED}),
}


def nearest(axis: xr.DataArray, value: float) -> int:
    best = (np.inf, 0)
    for start in range(0, len(axis), BLOCK):
        distance = np.abs(axis[start : start + BLOCK].values - value)
        best = min(best, (distance.min(), start + int(distance.argmin())))
    return best[1]


def axis_bounds(axis: xr.DataArray) -> tuple[float, float]:
    """A list in a sweep file is shorter than a block. Longer axes are ranges, and so in order."""
    values = (axis if len(axis) <= 2 * BLOCK else axis[[0, -1]]).values
    return float(values.min()), float(values.max())


def printable(text: object) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in str(text))


def select(
    runs: Sequence[xr.Dataset], choices: Sequence[str], note: Callable[[str], None]
) -> list[xr.Dataset]:
    """Keeps the stored values nearest to those chosen. An axis stays, also with one value."""
    axes = list(dict.fromkeys(str(name) for run in runs for name in run.coords))
    picks: list[dict[str, set[int]]] = [{} for _ in runs]
    for choice in choices:
        key, equals, text = choice.partition("=")
        where, name = f"--at {quoted(choice)}", match_name(key, axes)
        if not equals:
            raise InputError(f"{where}: has no value. Write AXIS=VALUE, such as phi0=20.")
        if name is None:
            raise InputError(f"{where}: there is no such axis. Choose from {', '.join(axes)}.")
        for run, picked in zip(runs, picks, strict=True):
            if name not in run.coords:
                continue
            units = run[name].attrs["units"]
            try:
                value = float(
                    quantity.read(Scalar(where, text), _MEASURES.get(units, quantity.NUMBER))
                )
            except Refusal as refusal:
                raise InputError(f"{where}: {refusal}") from None
            if doubt := quantity.comma_doubt(text, zero=units != "wavelength"):
                note(f"{where}: {doubt} For two values, give --at twice.")
            index = nearest(run[name], value)
            picked.setdefault(name, set()).add(index)
            stored = float(run[name][index])
            if abs(stored - value) > 1e-11 * abs(value):
                note(
                    f"{name} = {with_unit(value, units, 12)} is not stored; "
                    f"using the nearest value, {with_unit(stored, units, 12)}"
                )
    return [
        run.isel({name: sorted(indices) for name, indices in picked.items()})
        for run, picked in zip(runs, picks, strict=True)
    ]


def find_result(run: xr.Dataset, text: str) -> str:
    names = [str(name) for name in run.data_vars]
    if name := match_name(text, names):
        return name
    raise InputError(f"--var {quoted(text)}: is not in this run. Choose from {', '.join(names)}.")
