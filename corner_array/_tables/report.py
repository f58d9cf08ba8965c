"""What `show` and `run.corner.table` are asked for, and the table that answers it."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import xarray as xr

from .._errors import InputError
from .._input.goal.limits import read_vswr
from .._input.notation.tree import Refusal, Scalar
from . import legend
from .band import MAX_VSWR
from .band_table import band_legend, band_listing
from .columns import find_axes, result_listing
from .comparison import compare
from .datasheet import datasheet
from .description import failures
from .figure_table import FigureTable
from .listing import Listing
from .measured import check_cable_options, read_measurement
from .selection import select


@dataclass(frozen=True)
class Query:
    """The options of `show`."""

    at: Sequence[str] = ()
    names: Sequence[str] = ()
    worst_over: Sequence[str] = ()
    best: str | None = None
    band: bool = False
    max_vswr: str | None = None
    datasheet: bool = False
    measured: str | os.PathLike[str] | None = None
    cable: str | None = None
    velocity: str | None = None

    def check(self) -> None:
        check_cable_options(self.measured, self.cable, self.velocity)
        views = {"--measured": self.measured, "--datasheet": self.datasheet, "--band": self.band}
        choices = {"--var": self.names, "--best": self.best, "--worst-over": self.worst_over}
        view, *others = [flag for flag, given in views.items() if given] or [""]
        others += [flag for flag, given in choices.items() if given and view]
        if view == "--band" and self.worst_over:
            others.remove("--worst-over")
        if others:
            raise InputError(f"{view}: has a table of its own. Leave out {' and '.join(others)}.")
        if self.max_vswr is not None and view not in ("--band", "--measured"):
            raise InputError("--max-vswr: is the limit of a band. Add --band.")

    @property
    def limit(self) -> float:
        if self.max_vswr is None:
            return MAX_VSWR
        try:
            return read_vswr(Scalar("--max-vswr", self.max_vswr))
        except Refusal as refusal:
            raise InputError(f"--max-vswr: {refusal}") from None


@dataclass(frozen=True)
class Report:
    run: xr.Dataset
    """The selected cases."""
    table: Listing | FigureTable
    about: dict[str, str]
    """What a reader of the table must know, but for a listing of results, which has a legend."""
    notes: list[str]
    """Warnings about its numbers."""


def report(
    whole: xr.Dataset, query: Query, note: Callable[[str], None], *, for_people: bool
) -> Report:
    """People get levels in dB, and programs the results as they are stored."""
    query.check()
    limit = query.limit
    (run,) = select([whole], query.at, note)
    over = find_axes(run, query.worst_over)
    notes: list[str] = []
    table: Listing | FigureTable
    if query.measured:
        measured = read_measurement(run, query.measured, query.cable, query.velocity, notes.append)
        table, about = compare(run, measured, limit, notes.append)
    elif query.band:
        table, about = band_listing(run, over, limit, notes.append), band_legend(run, over, limit)
    else:
        if query.datasheet:
            table, about = datasheet(run, notes.append)
        else:
            one_port = whole.sizes.get("source") == 1
            table = result_listing(
                run, query.names, over, query.best, for_people=for_people, one_port=one_port
            )
            about = {}
            notes += legend.scans_left(table)
        notes += [f"note: {sentence}." for sentence in legend.beam_notes(run)]
    return Report(run, table, about, [*notes, *failures(run)])
