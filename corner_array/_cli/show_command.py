"""corner-solve show"""

import sys
from collections.abc import Sequence
from pathlib import Path

import click

from .._errors import InputError
from .._input.goal.limits import read_vswr
from .._input.notation.tree import Refusal, Scalar
from .._runfile.dataset import open_run
from .._tables import description, legend, tables
from .._tables.band import MAX_VSWR
from .._tables.band_rows import band_legend, band_listing
from .._tables.columns import find_axes, listing
from .._tables.selection import select
from .exits import say


def _limit(band: bool, max_vswr: str | None, chooses_results: bool) -> float:
    if band and chooses_results:
        raise InputError("--band: has its own columns. Leave out --var and --best.")
    if max_vswr is None:
        return MAX_VSWR
    if not band:
        raise InputError("--max-vswr: is the limit of a band. Add --band.")
    try:
        return read_vswr(Scalar("--max-vswr", max_vswr))
    except Refusal as refusal:
        raise InputError(f"--max-vswr: {refusal}") from None


def show(
    path: Path,
    at: Sequence[str],
    names: Sequence[str],
    worst_over: Sequence[str],
    best: str | None,
    band: bool,
    max_vswr: str | None,
    as_csv: bool,
) -> int:
    limit = _limit(band, max_vswr, bool(names) or best is not None)
    with open_run(path, indexed=False) as whole:
        (run,) = select([whole], at, say)
        given = find_axes(run, worst_over)
        notes: list[str] = []
        if band:
            listed = band_listing(run, given, limit, notes.append)
            about = band_legend(run, given, limit)
        else:
            one_port = whole.sizes.get("source") == 1
            listed = listing(run, names, given, best, for_people=not as_csv, one_port=one_port)
            about = legend.legend(listed)
            notes += [*legend.scans_left(listed), *legend.stray_peaks(run)]
        if as_csv:
            tables.write_csv(listed, sys.stdout)
            notes += legend.ports_left(listed) if "port" not in given else []
        else:
            heading = description.as_lines(description.describe(run) | about)
            click.echo(f"{heading}\n\n{tables.table(listed)}")
        for line in [*notes, *description.failures(run)]:
            say(line)
    return 0
