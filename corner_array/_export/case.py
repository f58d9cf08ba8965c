"""What the formats share: picking one case, and saying in comments where it came from."""

from collections.abc import Collection, Iterator, Sequence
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
from .._tables.selection import printable, require_one_value

CHOSEN_AXES = (*CASE_AXES, "input")
"""The axes along which a file holds one value, or all."""

_IN_ASCII = str.maketrans(
    {"°": " deg", "λ": "wavelengths", "Ω": "ohm", "φ": "phi", "µ": "u", "±": "+-"}
)


def require_one(run: xr.Dataset, axes: Sequence[str], output: Path | None, holds: str) -> None:
    """`holds` is what a file has room for, as in "one case". The advice offers braces too."""
    try:
        require_one_value(run, axes, f"holds {holds}")
    except InputError as error:
        if not output:
            raise
        braces = "".join(f"_{{{axis}}}" for axis in axes if run.sizes[axis] > 1)
        each = f"For a file each, name it '{output.stem}{braces}{output.suffix}'."
        raise InputError(f"{output}: {error} {each}") from None


def finite_case(run: xr.Dataset, output: Path, *, over_frequency: bool = False) -> dict[str, float]:
    """Each axis's value and the input, if the selection is one solved case of a finite antenna."""
    if not (is_three_dimensional(run) and kind_of(run).finite):
        needs = '"cells"' if is_three_dimensional(run) else '"excitation: dipole" and "cells"'
        raise InputError(
            f"{output}: holds a finite antenna, and this run's wires are infinite in length or "
            f"in number. Solve with {needs}, or export to .mat."
        )
    axes = [a for a in CHOSEN_AXES if a in run.coords and not (over_frequency and a == "frequency")]
    require_one(run, axes, output, "one case" + " over frequency" * over_frequency)
    if "status" in run and (status := int(run["status"].max())) >= Status.WIRE_TOUCHES_METAL:
        raise InputError(
            f"{output}: this case has status {status} ({STATUS_MEANINGS[status]}). "
            "Choose another with --at."
        )
    return {axis: run[axis].item() for axis in axes}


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
