"""A listing as text: CSV for programs, or a table for people."""

import csv
import math
from typing import TextIO

import numpy as np

from .._input.notation.display import display_unit
from .._numerics.arrays import Array
from .derived import GAINS, POWERS, is_three_dimensional, split_name
from .rows import Listing, place_name

TABLE_ROWS = 50
"""More than this is for --csv."""

COMPLEX_DIGITS = 5
"""What dipoles usually have at their default tolerance."""

ROUNDING_LEVEL = -250
"""In dB. A double's rounding leaves about -300 dB of a field that is zero."""

_SYMBOLS = {"1": "", "ohm": "Ω", "ohm/wavelength": "Ω/λ", "1/wavelength": "1/λ", "degree": "°"}


def write_csv(listing: Listing, out: TextIO) -> None:
    """Numbers only, in the stored units and to full precision. No text of the user's goes here."""
    names = (*listing.sizes, *listing.names, *listing.places)
    writer = csv.writer(out, lineterminator="\n")
    for number, rows in enumerate(listing.rows()):
        columns: dict[str, Array] = {}
        for name in names:
            values = rows[name]
            is_complex = values.dtype.kind == "c"
            columns |= (
                {f"{name}_re": values.real, f"{name}_im": values.imag}
                if is_complex
                else {name: values}
            )
        if number == 0:
            writer.writerow(columns)
        writer.writerows(zip(*(values.tolist() for values in columns.values()), strict=True))


def table(listing: Listing) -> str:
    rows = listing.first_rows(TABLE_ROWS)
    columns = [
        _axis_column(axis, rows[axis], listing.run[axis].attrs["units"])
        for axis, size in listing.sizes.items()
        if size > 1 or axis == "phi0"
    ]
    columns += [_result_column(name, rows[name], listing) for name in listing.names]
    columns += [
        _axis_column(place_name(_title(name, listing), axis), rows[column], listing.run[axis].units)
        for column, (name, axis) in listing.places.items()
    ]
    widths = [max(map(len, column)) for column in columns]
    lines = ["  ".join(map(str.rjust, row, widths)).rstrip() for row in zip(*columns, strict=True)]
    if (more := len(listing) - TABLE_ROWS) > 0:
        lines.append(f"... {more:,} more rows. Choose with --at, or get all with --csv.")
    return "\n".join(lines)


def _axis_column(name: str, values: Array, units: str) -> list[str]:
    largest = np.fmax.reduce(np.abs(values))
    factor, symbol = display_unit(largest if largest > 0 else 1e-3, units)
    return [name, symbol, *(f"{value / factor:.10g}" for value in values)]


def _title(name: str, listing: Listing) -> str:
    """The line of units says that a level is in dB."""
    source, form = split_name(name)
    return source if form == "db" and source not in listing.names else name


def _result_column(name: str, values: Array, listing: Listing) -> list[str]:
    (source, form), units = split_name(name), listing.form(name).units
    symbol, style = _SYMBOLS.get(units, units), ".6g"
    if "_at_" in name:
        return _axis_column(name, values, units)
    if units == "Hz":
        factor, symbol = display_unit(listing.run["frequency"].values.max(), units)
        style, values = "#.5g", values / factor
    elif form == "db":
        style, values = "z.2f", np.where(values < ROUNDING_LEVEL, -np.inf, values)
    elif units == "degree":
        style = "z.2f"
    elif form == "vswr":
        style = ".3f"
    elif source in ("error", "power_balance"):
        style = ".1e"
    elif source in POWERS:
        is_flat = source in GAINS and not is_three_dimensional(listing.run)
        symbol = "2D ratio" if is_flat else "ratio"
    return [_title(name, listing), symbol, *(_cell(value, style) for value in values.tolist())]


def _cell(value: complex, style: str) -> str:
    """An error is of a complex value's size, so both of its parts end at the same place."""
    if np.isnan(value):
        return "nan"
    if isinstance(value, complex) and 1e-3 < abs(value) < 1e7:
        style = f"z.{max(0, COMPLEX_DIGITS - 1 - math.floor(math.log10(abs(value))))}f"
    return format(value, style)
