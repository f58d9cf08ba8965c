"""A run as text: its description, a table to read, or CSV."""

import csv
import math
import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product
from typing import TextIO

import numpy as np
import xarray as xr

from .._batch.summary import counted
from .._kinds.plane_wave import PLANE_WAVE
from .._results import AXES, CASE_AXES, STATUS_MEANINGS
from .._runfile.dataset import kind_of
from .._solver.numerics.arrays import Array
from .._sweep.display import axis_summary, display_unit
from .._sweep.reader import open_text
from .._sweep.tree import to_yaml
from .selection import axis_bounds, printable

BLOCK_ROWS = 20_000
TABLE_ROWS = 50
"""More than this is for --csv."""


def default_results(run: xr.Dataset) -> list[str]:
    """Those with one value a case. A plane wave has none of interest, so it gets its orders."""
    allowed = {*CASE_AXES, "order"} if kind_of(run) is PLANE_WAVE else set(CASE_AXES)
    allowed |= {str(axis) for axis, size in run.sizes.items() if size == 1 and axis != "order"}
    return [str(name) for name, values in run.data_vars.items() if set(values.dims) <= allowed]


def _row_axes(run: xr.Dataset, names: Sequence[str]) -> list[str]:
    used = {axis for name in names for axis in run[name].dims}
    return sorted((axis for axis in AXES if axis in used), key=lambda axis: axis == "t")


def _blocks(run: xr.Dataset, axes: Sequence[str], rows: int) -> Iterator[xr.Dataset]:
    """Parts of about `rows` rows at most, in the order of the rows."""
    steps = {}
    for axis in reversed(axes):
        steps[axis] = max(1, min(run.sizes[axis], rows))
        rows //= run.sizes[axis]
    for starts in product(*(range(0, run.sizes[axis], steps[axis]) for axis in axes)):
        yield run.isel({a: slice(i, i + steps[a]) for a, i in zip(axes, starts, strict=True)})


def _columns(block: xr.Dataset, axes: Sequence[str], names: Sequence[str]) -> dict[str, Array]:
    sizes = {axis: block.sizes[axis] for axis in axes}
    return {name: block[name].variable.set_dims(sizes).values.ravel() for name in (*axes, *names)}


def write_csv(run: xr.Dataset, names: Sequence[str], out: TextIO) -> None:
    """Numbers only, in the stored units and to full precision. No text of the user's goes here."""
    axes, writer = _row_axes(run, names), csv.writer(out, lineterminator="\n")
    for number, block in enumerate(_blocks(run, axes, BLOCK_ROWS)):
        columns: dict[str, Array] = {}
        for name, values in _columns(block, axes, names).items():
            is_complex = values.dtype.kind == "c"
            columns |= (
                {f"{name}_re": values.real, f"{name}_im": values.imag}
                if is_complex
                else {name: values}
            )
        if number == 0:
            writer.writerow(columns)
        writer.writerows(zip(*(values.tolist() for values in columns.values()), strict=True))


def failures(run: xr.Dataset) -> list[str]:
    """A line for each status other than 0 among the selected cases."""
    counts: Counter[int] = Counter()
    for block in _blocks(run[["status"]], _row_axes(run, ["status"]), 1 << 22):
        status = block["status"].values
        counts.update({code: int(np.count_nonzero(status == code)) for code in STATUS_MEANINGS})
    return [
        f"{counted(count)} with status {code} ({STATUS_MEANINGS[code]})"
        for code, count in counts.items()
        if count
    ]


def _settings(run: xr.Dataset) -> dict[str, str]:
    """The keys that the sweep gave, of those that no axis shows."""
    given = open_text(run.attrs["sweep"], "the run's sweep").nodes
    names = [name for name in ("tolerance", "radius", "match_phi0", "taper") if name in given]
    return {name: textwrap.shorten(to_yaml(given[name]), 80, placeholder=" ...") for name in names}


def describe(run: xr.Dataset) -> str:
    rows = {
        "name": run.attrs["name"],
        "problem": run.attrs["problem"],
        "made": f"{run.attrs['start_time']} by corner-solve {run.attrs['program_version']}",
        **{
            axis: axis_summary(run.sizes[axis], *axis_bounds(run[axis]), run[axis].attrs["units"])
            for axis in AXES
            if axis in run.coords
        },
        **_settings(run),
        "cases": f"{run['status'].size:,}",
        "results": ", ".join(map(str, run.data_vars)),
    }
    return "\n".join(f"{name:<10} {printable(value)}" for name, value in rows.items())


def table(run: xr.Dataset, names: Sequence[str]) -> str:
    axes = _row_axes(run, names)
    parts, rows = [], 0
    for block in _blocks(run, axes, TABLE_ROWS):
        parts.append(_columns(block, axes, names))
        rows += len(parts[-1][axes[0]])
        if rows >= TABLE_ROWS:
            break
    shown = [axis for axis in axes if run.sizes[axis] > 1 or axis == "phi0"]
    columns = [
        _column(name, np.concatenate([part[name] for part in parts])[:TABLE_ROWS], run[name])
        for name in (*shown, *names)
    ]
    widths = [max(map(len, column)) for column in columns]
    lines = ["  ".join(map(str.rjust, row, widths)).rstrip() for row in zip(*columns, strict=True)]
    total = math.prod(run.sizes[axis] for axis in axes)
    if total > TABLE_ROWS:
        lines.append(
            f"... {total - TABLE_ROWS:,} more rows. Choose with --at, or get all with --csv."
        )
    return "\n".join(lines)


def _column(name: str, values: Array, source: xr.DataArray) -> list[str]:
    units = source.attrs["units"]
    if name in AXES:
        factor, symbol = display_unit(np.abs(values).max(), units)
        return [name, symbol, *(f"{value / factor:.10g}" for value in values)]
    style = ".1e" if name in ("error", "power_balance") else ".6g"
    symbol = {"1": "", "ohm/wavelength": "Ω/λ", "1/wavelength": "1/λ"}.get(units, units)
    symbol = "ratio" if name in ("gain", "directivity") else symbol
    return [name, symbol, *(format(value, style) for value in values.tolist())]
