"""The rows of `show --band`: one for each case but for the frequency."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from types import EllipsisType

import numpy as np
import xarray as xr

from .._errors import InputError
from .._input.notation.display import counted, with_unit
from .._input.notation.tree import quoted
from .._numerics.arrays import Array, ComplexArray, RealArray
from .._runfile.dataset import kind_of, sweep_of
from .._solver.problems.problem import Status
from .band import SUBDIVISIONS, Band, band_of
from .extra_solves import ExtraSolver
from .listing import Listing, place_name
from .selection import blocks, case_name
from .worst import BLOCK_VALUES, places

NAMES = ("band_low", "band_high", "resonance")

MOST_FURTHER = 5
"""Rows whose further bands are spelt out."""

_FACTS = {"kept": bool, "coarse": bool, "coarse_resonance": bool, "step": float, "others": object}
"""The fields of a Band that the notes are made from."""


def check_band(run: xr.Dataset, over: Sequence[str]) -> None:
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


@dataclass
class BandFinder:
    """Finds the bands of a run's cases, and solves more frequencies where those are too few."""

    limit: float
    solver: ExtraSolver
    added: int = 0
    """The most frequencies that were solved for any one case."""

    @property
    def matched(self) -> bool:
        """Whether the feed is the conjugate of the impedance, anew at each frequency."""
        sweep = self.solver.sweep
        return "feed" not in sweep.kind.takes or sweep.feed is None

    def band(self, part: xr.Dataset, kept: Sequence[str], over: Sequence[str]) -> Band:
        """For each value of the axes `kept`, the band that is common to those of `over`."""
        names = ["reflection", *["impedance"] * (self.matched and "impedance" in part)]
        counts = []

        def solve(frequency: RealArray) -> ComplexArray | None:
            more = self.solver.solve(part, {"frequency": frequency}, names)
            if more is None:
                return None
            counts.append(len(frequency))
            return np.concatenate(self._curves(more, kept, over), axis=-1)

        reflection, *rest = self._curves(part, kept, over)
        impedance = rest[0] if rest else None
        band = band_of(part["frequency"].values, reflection, self.limit, impedance, solve)
        self.added = max(self.added, sum(counts))
        return band

    def _curves(self, part: xr.Dataset, kept: Sequence[str], over: Sequence[str]) -> list[Array]:
        """A frequency at which any of the cases was not solved is unknown for them all."""
        sizes = {axis: part.sizes[axis] for axis in (*kept, "frequency", *over)}

        def curves(name: str) -> Array:
            values = part.variables[name].compute().set_dims(sizes).values
            return np.asarray(values.reshape(*values.shape[: len(kept) + 1], -1))

        failed = (curves("status") >= Status.WIRE_TOUCHES_METAL).any(axis=-1, keepdims=True)
        reflection: Array = np.where(failed, np.nan, curves("reflection"))
        if not self.matched:
            return [reflection]
        return [reflection, curves("impedance") if "impedance" in part else np.nan * reflection]


def band_listing(
    run: xr.Dataset, given: Sequence[str], limit: float, note: Callable[[str], None]
) -> Listing:
    """With axes to be the worst over, the band is the one that all their cases share."""
    check_band(run, given)
    axes = [str(axis) for axis in run["reflection"].dims]
    finder = BandFinder(limit, ExtraSolver(sweep_of(run)))
    over = [axis for axis in axes if axis in given or axis == "port"]
    sizes = {axis: run.sizes[axis] for axis in axes if axis not in (*over, "frequency")}
    units = dict.fromkeys(NAMES, "Hz")
    units |= {place_name(name, axis): run[axis].units for name in NAMES for axis in given}
    columns = {name: np.empty(tuple(sizes.values())) for name in units}
    facts = {name: np.empty(tuple(sizes.values()), kind) for name, kind in _FACTS.items()}
    behind_a_row = SUBDIVISIONS * math.prod(run.sizes[axis] for axis in (*over, "frequency"))
    for block in blocks(sizes, max(1, BLOCK_VALUES // behind_a_row)):
        band = finder.band(run.isel(block), [*sizes], over)
        rows: tuple[slice | EllipsisType, ...] = (*block.values(), ...)
        for name, values in facts.items():
            values[rows] = getattr(band, name)
        for name, mark in zip(NAMES, (band.low, band.high, band.resonance), strict=True):
            columns[name][rows], where = mark.frequency, places(run, over, mark.curve)
            for axis in given:
                found = np.where(np.isnan(mark.frequency), np.nan, where[axis])
                columns[place_name(name, axis)][rows] = found
    for line in (*_notes(columns | facts, finder), *_further(run, [*sizes], facts, limit)):
        note(line)
    variables = {name: (tuple(sizes), columns[name], {"units": units[name]}) for name in units}
    return Listing(xr.Dataset(variables, run.coords, run.attrs), tuple(units))


def _notes(rows: dict[str, Array], finder: BandFinder) -> Iterator[str]:
    if finder.added:
        yield f"The stored frequencies were too few, so {finder.added:,} more were solved."
    kept, coarse, vague = rows["kept"], rows["coarse"], rows["coarse_resonance"]
    low, high, resonance = (np.isnan(rows[name]) for name in NAMES)
    everywhere = kept & low & high & finder.matched
    step = np.fmin.reduce(rows["step"], axis=None)
    too_few = (
        "the frequencies are too far apart, and solving more here would take too long. "
        f"Solve again with a step of {with_unit(step, 'Hz')} or less"
    )
    past = "the band runs {} the frequencies that were solved. Solve {} ones"
    vswr = f"VSWR {finder.limit:g}"
    for name, which, why in (
        ("the band", coarse, too_few),
        ("the band", ~kept & ~coarse, f"no solved frequency keeps {vswr}"),
        ("the band", everywhere, f"every solved frequency keeps {vswr}, so it has no edges"),
        ("band_low", kept & low & ~everywhere, past.format("below", "lower")),
        ("band_high", kept & high & ~everywhere, past.format("above", "higher")),
        ("resonance", vague, too_few),
        ("resonance", resonance & ~vague, "the solved frequencies show no zero of the reactance"),
    ):
        if which.any():
            yield f"{name} is NaN in {counted(int(which.sum()), 'row')}: {why}."
    if (partly := ~np.isnan(rows["step"]) & ~coarse & ~vague).any():
        yield f"A further band may be missed in {counted(int(partly.sum()), 'row')}: {too_few}."
    if finder.matched:
        yield (
            "The feed is matched anew at each frequency, so this is no antenna's bandwidth. "
            'For that, solve dipoles with "feed" in ohms.'
        )


def _further(
    run: xr.Dataset, axes: Sequence[str], facts: dict[str, Array], limit: float
) -> Iterator[str]:
    """The bands other than the one round the best match."""
    rows = [(index, bands) for index, bands in np.ndenumerate(facts["others"]) if bands]
    for index, bands in rows[:MOST_FURTHER]:
        case = case_name(run, dict(zip(axes, index, strict=True)))
        spans = ", and ".join(span_text(*band) for band in bands)
        yield f"A further band keeps VSWR {limit:g}{f' at {case}' * bool(case)}: {spans}."
    if len(rows) > MOST_FURTHER:
        yield f"Further bands exist in {counted(len(rows) - MOST_FURTHER, 'more row')}. See --at."


def span_text(low: float, high: float) -> str:
    """An edge that is NaN lies past the samples."""
    return " to ".join(
        f"{side} the sampled range" if math.isnan(edge) else with_unit(edge, "Hz", 5)
        for edge, side in ((low, "below"), (high, "above"))
    )


def band_legend(run: xr.Dataset, given: Sequence[str], limit: float) -> dict[str, str]:
    ports = ["port"] if run["reflection"].sizes.get("port", 1) > 1 and "port" not in given else []
    every = f" at every {' and '.join([*given, *ports])}" if given or ports else ""
    whose = f", for the {' and '.join([*given, *ports])} that is worst there" if every else ""
    whose += " (--worst-over port names it)" * bool(ports)
    return {
        "band": f"VSWR is at most {limit:g}{every}, round the best match; interpolated",
        "resonance": f"the zero of the reactance nearest to that match{whose}",
    }
