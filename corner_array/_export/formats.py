"""Writes a selection in the format that the file's ending names."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import xarray as xr

from .._endings import EXPORTED, TOUCHSTONE
from .._errors import InputError, RunError
from .._notation import quantity
from .._notation.tree import Refusal, Scalar
from .._results import STATUS_MEANINGS
from .._runfile.dataset import kind_of
from .._runfile.destination import byte_size
from .._solver.problems.problem import Status
from .._view.derived import is_three_dimensional
from . import matlab, nec
from .antenna import Antenna, antenna_of
from .case import provenance, require_one_value
from .output import whole_file
from .touchstone import touchstone

LOWEST, MOST_OVERHANG = 0.1, 100
"""A deck's height in wavelengths: one segment at least, and no slip of units."""

MANY_SEGMENTS = 8000
"""From here NEC-2's matrix takes 1 GB."""


def check_request(output: Path, height: str | None) -> None:
    ending = output.suffix.lower()
    if ending not in EXPORTED and not TOUCHSTONE.fullmatch(ending):
        raise InputError(
            f"-o {output}: the ending names no format. Use .sNp for Touchstone with N ports, .nec "
            "for NEC-2 or .mat for MATLAB and Octave. For CSV, use show --csv."
        )
    if height is not None and ending != ".nec":
        raise InputError("--height: applies only to a .nec deck. Remove it.")


def export(
    run: xr.Dataset, output: Path, height: str | None, *, force: bool, note: Callable[[str], None]
) -> None:
    ending, text = output.suffix.lower(), None
    if ending == ".mat":
        matlab.check_size(run, output)
    else:
        text = (
            _deck(run, output, height, note) if ending == ".nec" else touchstone(run, output, note)
        )
    try:
        with whole_file(output, replace=force) as file:
            if text is None:
                matlab.write_matlab(run, file)
            else:
                file.write(text.encode("ascii"))
    except OSError as error:
        raise RunError(f"{output}: cannot be written: {error.strerror}. Use another -o.") from None


def _deck(run: xr.Dataset, output: Path, height: str | None, note: Callable[[str], None]) -> str:
    if not (is_three_dimensional(run) and kind_of(run).finite):
        needs = '"cells"' if is_three_dimensional(run) else '"excitation: dipole" and "cells"'
        raise InputError(
            f"{output}: NEC-2 takes only wires with ends, and this run's are endless or endless in "
            f"number. Solve with {needs}, or export to .mat."
        )
    axes = list(map(str, run["status"].dims))
    require_one_value(run, axes, f"{output}: holds one case")
    if (status := int(run["status"].values.item())) >= Status.WIRE_TOUCHES_METAL:
        raise InputError(
            f"{output}: this case has status {status} ({STATUS_MEANINGS[status]}). "
            "Choose another with --at."
        )
    antenna = antenna_of(run)
    tall = _height(height, antenna, physical="frequency" in run.coords)
    if tall < antenna.column_height:
        note(f"--height {height}: the dipoles reach past the screen's ends.")
    fed = nec.dipoles(antenna)
    if fed[0].is_thick:
        note(
            f"{output}: the dipoles are thick for NEC-2, whose impedance may be 4 Ω or more off. "
            "To see what the height does, compare this deck with a taller one."
        )
    segments = sum(wire.segments for wire in fed + nec.rods(antenna, tall))
    if segments > MANY_SEGMENTS:
        note(f"{output}: has {segments:,} segments, so NEC-2 needs {byte_size(16 * segments**2)}.")
    return nec.deck(antenna, tall, provenance(run, axes))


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
