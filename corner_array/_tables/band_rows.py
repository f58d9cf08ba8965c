"""The rows of `show --band`: one for each case but for the frequency."""

import math
from collections.abc import Callable, Sequence

import numpy as np
import xarray as xr

from .._errors import InputError
from .._input.notation.display import counted
from .._input.notation.tree import quoted
from .._numerics.arrays import Array
from .._runfile.dataset import kind_of, sweep_of
from .._solver.problems.problem import Status
from .band import Band, band_of
from .rows import Listing, place_name
from .selection import blocks
from .worst import BLOCK_VALUES, places

NAMES = ("band_low", "band_high", "resonance")


def _check(run: xr.Dataset, over: Sequence[str]) -> None:
    if "reflection" not in kind_of(run).results:
        raise InputError('--band: this problem has no feed. Solve it with "excitation: dipole".')
    if "reflection" not in run:
        raise InputError('--band: needs reflection. Solve again with reflection in "save".')
    if run.sizes.get("frequency", 1) < 2:
        raise InputError(
            "--band: needs at least two frequencies. Solve a range of them, such as "
            '"frequency: {start: 410 MHz, stop: 460 MHz, step: 2 MHz}", and keep it in --at.'
        )
    axes = [str(axis) for axis in run["reflection"].dims if axis != "frequency"]
    for axis in set(over) - set(axes):
        raise InputError(
            f"--worst-over {quoted(axis)}: a band has no such axis. Choose from {', '.join(axes)}."
        )


def _is_matched(run: xr.Dataset) -> bool:
    return "feed" not in kind_of(run).takes or sweep_of(run).feed is None


def _band(part: xr.Dataset, kept: list[str], over: list[str], limit: float, matched: bool) -> Band:
    """A frequency at which any of the cases was not solved is unknown for them all."""
    sizes = {axis: part.sizes[axis] for axis in (*kept, "frequency", *over)}

    def curves(name: str) -> Array:
        values = part.variables[name].compute().set_dims(sizes).values
        return np.asarray(values.reshape(*values.shape[: len(kept) + 1], -1))

    failed = (curves("status") >= Status.WIRE_TOUCHES_METAL).any(axis=-1, keepdims=True)
    reflection: Array = np.where(failed, np.nan, curves("reflection"))
    impedance: Array | None = None
    if matched:
        impedance = curves("impedance") if "impedance" in part else np.nan * reflection
    return band_of(part["frequency"].values, reflection, limit, impedance)


def band_listing(
    run: xr.Dataset, given: Sequence[str], limit: float, note: Callable[[str], None]
) -> Listing:
    """With axes to be the worst over, the band is the one that all their cases share."""
    _check(run, given)
    axes, matched = [str(axis) for axis in run["reflection"].dims], _is_matched(run)
    over = [axis for axis in axes if axis in given or axis == "port"]
    sizes = {axis: run.sizes[axis] for axis in axes if axis not in (*over, "frequency")}
    units = dict.fromkeys(NAMES, "Hz")
    units |= {place_name(name, axis): run[axis].units for name in NAMES for axis in given}
    columns = {name: np.empty(tuple(sizes.values())) for name in (*units, "kept")}
    behind_a_row = math.prod(run.sizes[axis] for axis in (*over, "frequency"))
    for block in blocks(sizes, max(1, BLOCK_VALUES // behind_a_row)):
        band, rows = _band(run.isel(block), [*sizes], over, limit, matched), tuple(block.values())
        columns["kept"][rows] = band.kept
        for name, mark in zip(NAMES, (band.low, band.high, band.resonance), strict=True):
            columns[name][rows], where = mark.frequency, places(run, over, mark.curve)
            for axis in given:
                found = np.where(np.isnan(mark.frequency), np.nan, where[axis])
                columns[place_name(name, axis)][rows] = found
    for line in _notes(columns, limit, matched):
        note(line)
    variables = {name: (tuple(sizes), columns[name], {"units": units[name]}) for name in units}
    return Listing(xr.Dataset(variables, run.coords, run.attrs), tuple(units))


def _notes(columns: dict[str, Array], limit: float, matched: bool) -> list[str]:
    kept, (low, high, resonance) = columns["kept"] > 0, (np.isnan(columns[n]) for n in NAMES)
    past = "the band runs {} the frequencies that were solved. Solve {} ones"
    gaps = (
        ("the band", ~kept, f"no solved frequency keeps VSWR {limit:g}"),
        ("band_low", kept & low, past.format("below", "lower")),
        ("band_high", kept & high, past.format("above", "higher")),
        ("resonance", resonance, "the solved frequencies show no zero of the reactance"),
    )
    notes = [
        f"{name} is NaN in {counted(int(rows.sum()), 'row')}: {why}."
        for name, rows, why in gaps
        if rows.any()
    ]
    if matched:
        notes.append(
            "The feed is matched anew at each frequency, so this is no antenna's bandwidth. "
            'For that, solve dipoles with "feed" in ohms.'
        )
    return notes


def band_legend(run: xr.Dataset, given: Sequence[str], limit: float) -> dict[str, str]:
    ports = ["port"] if run.sizes.get("port", 1) > 1 and "port" not in given else []
    every = f" at every {' and '.join([*given, *ports])}" if given or ports else ""
    whose = f", for the {' and '.join([*given, *ports])} that is worst there" if every else ""
    whose += " (--worst-over port names it)" * bool(ports)
    return {
        "band": f"VSWR is at most {limit:g}{every}, round the best match; interpolated",
        "resonance": f"the zero of the reactance nearest to that match{whose}",
    }
