"""What the formats share: picking one case, and saying in comments where it came from."""

from collections.abc import Collection

import xarray as xr

from .._errors import InputError
from .._notation.display import with_unit
from .._results import CASE_AXES
from .._view.selection import printable

_IN_ASCII = str.maketrans({"°": " deg", "λ": "wavelengths", "Ω": "ohm"})


def require_one_value(run: xr.Dataset, axes: Collection[str], holds: str) -> None:
    """`holds` starts the message, as in "deck.nec: holds one case"."""
    if swept := [axis for axis in CASE_AXES if axis in axes and run.sizes[axis] > 1]:
        counts = ", ".join(f"{run.sizes[axis]:,} values of {axis}" for axis in swept)
        options = " ".join(f"--at {axis}={typed(run[axis][0])}" for axis in swept)
        raise InputError(f"{holds}, and the selection has {counts}. Choose, as with {options}.")


def typed(value: xr.DataArray) -> str:
    """One value of an axis, as --at takes it in any shell."""
    text = with_unit(float(value), value.attrs["units"], 12)
    return text.replace(" ", "").removesuffix("°").removesuffix("λ")


def provenance(run: xr.Dataset, axes: Collection[str]) -> list[str]:
    """Lines of plain ASCII. The name has a word before it, so no reader takes it for a keyword."""
    made = f"corner-solve {run.attrs['program_version']} at {run.attrs['start_time']}"
    values = ", ".join(
        f"{axis} = {with_unit(float(run[axis][0]), run[axis].attrs['units'], 10)}"
        for axis in CASE_AXES
        if axis in axes
    )
    lines = [f"Run: {run.attrs['name']}", f"Solved by {made}", values.translate(_IN_ASCII)]
    return [printable(line).encode("ascii", "backslashreplace").decode() for line in lines]
