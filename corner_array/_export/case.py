"""What the formats share: picking one case, and saying in comments where it came from."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path

import xarray as xr

from .._errors import InputError
from .._input.notation.display import with_unit
from .._input.sweep.description import antenna
from .._keys import CASE_AXES
from .._results.table import STATUS_MEANINGS
from .._runfile.dataset import kind_of, sweep_of
from .._solver.problems.problem import Status
from .._tables.derived import is_three_dimensional
from .._tables.selection import printable

CHOSEN_AXES = (*CASE_AXES, "input")
"""The axes along which a file holds one value, or all."""

_IN_ASCII = str.maketrans({"°": " deg", "λ": "wavelengths", "Ω": "ohm", "φ": "phi", "µ": "u"})


def require_one_value(
    run: xr.Dataset, axes: Collection[str], output: Path | None, holds: str
) -> None:
    """`holds` is what a file has room for, as in "one case"."""
    if swept := [axis for axis in CHOSEN_AXES if axis in axes and run.sizes[axis] > 1]:
        counts = ", ".join(f"{run.sizes[axis]:,} values of {axis}" for axis in swept)
        options = " ".join(f"--at {axis}={typed(run[axis][0])}" for axis in swept)
        problem = f"holds {holds}, and the selection has {counts}. Choose, as with {options}."
        if not output:
            raise InputError(problem)
        each = output.stem + "".join(f"_{{{axis}}}" for axis in swept) + output.suffix
        raise InputError(f"{output}: {problem} For a file each, name it '{each}'.")


def finite_case(run: xr.Dataset, output: Path, *, over_frequency: bool = False) -> dict[str, float]:
    """Each axis's value and the input, if the selection is one solved case of a finite antenna."""
    if not (is_three_dimensional(run) and kind_of(run).finite):
        needs = '"cells"' if is_three_dimensional(run) else '"excitation: dipole" and "cells"'
        raise InputError(
            f"{output}: holds a finite antenna, and this run's wires are infinite in length or "
            f"in number. Solve with {needs}, or export to .mat."
        )
    axes = [a for a in CHOSEN_AXES if a in run.coords and not (over_frequency and a == "frequency")]
    require_one_value(run, axes, output, "one case" + " over frequency" * over_frequency)
    if "status" in run and (status := int(run["status"].max())) >= Status.WIRE_TOUCHES_METAL:
        raise InputError(
            f"{output}: this case has status {status} ({STATUS_MEANINGS[status]}). "
            "Choose another with --at."
        )
    return {axis: run[axis].item() for axis in axes}


def typed(value: xr.DataArray) -> str:
    """One value of an axis, as --at takes it in any shell, and fit for a file's name."""
    return re.sub(r"[^-.\w]", "", with_unit(float(value), value.attrs["units"], 12), flags=re.ASCII)


def in_ascii(text: str) -> str:
    """One line, whatever the text holds."""
    return printable(text).translate(_IN_ASCII).encode("ascii", "backslashreplace").decode()


def provenance(run: xr.Dataset, axes: Collection[str]) -> list[str]:
    """Lines of plain ASCII. The name has a word before it, so no reader takes it for a keyword."""
    made = f"corner-solve {run.attrs['program_version']} at {run.attrs['start_time']}"
    values = ", ".join(
        f"{axis} = {with_unit(float(run[axis][0]), run[axis].attrs['units'], 10)}"
        for axis in CHOSEN_AXES
        if axis in axes
    )
    lines = [f"Run: {run.attrs['name']}", f"Solved by {made}", values, *_fixed_sizes(run, axes)]
    return list(map(in_ascii, lines))


def _fixed_sizes(run: xr.Dataset, axes: Collection[str]) -> Iterator[str]:
    """What else it takes to build the antenna, with what the sweep left to be assumed."""
    sweep = sweep_of(run)
    if sweep.kind.finite:
        yield f"cells = {sweep.cells}, rows = {sweep.rows}"
    one = replace(sweep, axes=sweep.axes | {a: run[a].values for a in axes if a in sweep.axes})
    yield from (f"{label} = {text}" for label, text in antenna(one).items() if label != "screen")
