"""A listing as CSV or a DataFrame for programs, or a table for people."""

import csv
import math
from collections.abc import Container, Sequence
from dataclasses import replace
from typing import TextIO

import numpy as np
import pandas as pd

from .._input.notation.display import display_unit
from .._numerics.arrays import Array
from .._results.results import POWER
from .derived import is_three_dimensional, row_of, split_name
from .listing import Listing, place_name

TABLE_ROWS = 50
"""More than this is for --csv."""

WIDTH = 100
"""Of a brief table, and of the lines above any."""

WANTED = (
    *("gain_db", "vswr", "isolation_db", "axial_ratio_db", "impedance", "beamwidth"),
    *("elevation_beamwidth", "front_to_back_db", "cross_level_db", "side_lobe_db"),
    *("directivity_db", "reflection_db", "efficiency", "amplitude", "beam_angle"),
)
"""A brief table takes these in turn, while they fit."""

COMPLEX_DIGITS = 5
"""What dipoles usually have at their default tolerance."""

ROUNDING_LEVEL = -250
"""In dB. A double's rounding leaves about -300 dB of a field that is zero."""

_SYMBOLS = {"1": "", "ohm": "Ω", "ohm/wavelength": "Ω/λ", "1/wavelength": "1/λ", "degree": "°"}


def write_csv(listing: Listing, out: TextIO) -> None:
    """Numbers only, in the stored units and to full precision. No text of the user's goes here."""
    names = listing.columns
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


def data_frame(listing: Listing) -> pd.DataFrame:
    rows = np.concatenate(list(listing.rows()))
    frame = pd.DataFrame({name: rows[name] for name in listing.columns})
    frame.attrs["units"] = {
        **{axis: listing.run[axis].units for axis in listing.sizes},
        **{name: listing.form(name).units for name in listing.names},
        **{name: listing.run[axis].units for name, (_, axis) in listing.places.items()},
    }
    return frame


def table(listing: Listing, *, brief: bool = False) -> tuple[str, Listing]:
    """The text, and the listing of the columns that it has."""
    rows, run = listing.first_rows(TABLE_ROWS), listing.run
    axes = [axis for axis, size in listing.sizes.items() if size > 1 or axis == "phi0"]
    columns = {axis: _axis_column(axis, rows[axis], run[axis].attrs["units"]) for axis in axes}
    columns |= {name: _result_column(name, rows[name], listing) for name in listing.names}
    for column, (name, axis) in listing.places.items():
        title = place_name(_title(name, listing), axis)
        columns[column] = _axis_column(title, rows[column], run[axis].units)
    if brief:
        failed = "status" in columns and bool(rows["status"].any())
        kept = _fitting(listing, columns, failed=failed)
        columns = {name: cells for name, cells in columns.items() if name in kept}
        names = tuple(name for name in listing.names if name in kept)
        located = tuple(pair for column, pair in listing.places.items() if column in kept)
        listing = replace(listing, names=names, located=located)
    text = aligned(list(columns.values()))
    if (more := math.prod(run.sizes[axis] for axis in axes) - TABLE_ROWS) > 0:
        text += f"\n... {more:,} more rows. Choose with --at, or get all with --csv."
    return text, listing


def _fitting(listing: Listing, columns: dict[str, list[str]], *, failed: bool) -> list[str]:
    """The columns of a brief table. Where the first results are worst comes before the rest."""

    def fits(names: Sequence[str]) -> bool:
        return sum(max(map(len, columns[name])) + 2 for name in set(names)) - 2 <= WIDTH

    if fits(list(columns)):
        return list(columns)
    wanted = [name for name in WANTED if name in listing.names]
    wanted = [
        name for name in wanted if name != "cross_level_db" or {*columns[name][2:]} != {"-inf"}
    ]
    wanted = list(dict.fromkeys([*filter(None, [listing.best]), *(wanted or listing.names)]))
    if "vswr" in wanted and listing.best != "reflection_db":
        wanted = [name for name in wanted if name != "reflection_db"]
    first = [name for name in wanted if name in (wanted[0], *WANTED[:4])]
    places = [column for column, (name, _) in listing.places.items() if name in first]
    kept = [axis for axis, size in listing.sizes.items() if size > 1]
    kept += [*listing.needed, wanted[0], *["status"] * bool(failed)]
    for name in (*first, *places, *wanted):
        kept += [name] * fits([*kept, name])
    return kept


def aligned(columns: Sequence[Sequence[str]], left: Container[int] = ()) -> str:
    """Columns of cells as lines. Those numbered in `left` are text, and the rest are numbers."""
    padded = [
        [(str.ljust if n in left else str.rjust)(text, max(map(len, column))) for text in column]
        for n, column in enumerate(columns)
    ]
    return "\n".join("  ".join(row).rstrip() for row in zip(*padded, strict=True))


def symbol_of(units: str) -> str:
    return _SYMBOLS.get(units, units)


def without_rounding(level: Array) -> Array:
    """A level in dB that only rounding keeps finite is shown as infinite."""
    return np.where(np.abs(level) > -ROUNDING_LEVEL, np.copysign(np.inf, level), level)


def _axis_column(name: str, values: Array, units: str) -> list[str]:
    largest = np.fmax.reduce(np.abs(values))
    factor, symbol = display_unit(largest if largest > 0 else 1e-3, units)
    return [name, symbol, *(f"{value / factor:.10g}" for value in values)]


def _title(name: str, listing: Listing) -> str:
    """The line of units says that a level is in dB."""
    source, form = split_name(name)
    if form == "isolation_db":
        return "isolation"
    return source if form == "db" and source not in listing.names else name


def _result_column(name: str, values: Array, listing: Listing) -> list[str]:
    (source, form), units = split_name(name), listing.form(name).units
    symbol, style = symbol_of(units), ".6g"
    if "_at_" in name:
        return _axis_column(name, values, units)
    if units == "Hz":
        factor, symbol = display_unit(listing.run["frequency"].values.max(), units)
        style, values = "#.5g", values / factor
    elif form.endswith("db"):
        style, values = "z.2f", without_rounding(values)
    elif units == "degree":
        style = "z.2f"
    elif form == "vswr":
        style = ".3f"
    elif source in ("error", "power_balance"):
        style = ".1e"
    elif (row := row_of(listing.run, source)).decibels == POWER:
        is_flat = row.isotropic and not is_three_dimensional(listing.run)
        symbol = "2D ratio" if is_flat else "ratio"
    return [_title(name, listing), symbol, *(cell(value, style) for value in values.tolist())]


def cell(value: complex, style: str) -> str:
    """An error is of a complex value's size, so both of its parts end at the same place."""
    if np.isnan(value):
        return "nan"
    if isinstance(value, complex) and 1e-3 < abs(value) < 1e7:
        style = f"z.{max(0, COMPLEX_DIGITS - 1 - math.floor(math.log10(abs(value))))}f"
    return format(value, style)
