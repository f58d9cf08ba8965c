"""corner-solve run"""

import time
from collections.abc import Sequence
from pathlib import Path

import click

from .._batch import summary
from .._batch.chunks import Plan, plan
from .._batch.run import execute, worker_count
from .._errors import InputError
from .._notation.axis import bounds
from .._notation.display import axis_summary, counted
from .._runfile.destination import Destination, byte_size
from .._runfile.leftovers import leftover_lines
from .._sweep.limits import blocked
from .._sweep.reader import read_file
from .exits import SOME_FAILED, say

FILE_OVERHEAD = 30_000
"""Bytes, roughly, that HDF5's own structures take."""


def run(
    sweep: str,
    output: Path | None,
    settings: Sequence[str],
    jobs: int | None,
    scheduler: str | None,
    dry_run: bool,
    force: bool,
    quiet: bool,
) -> int:
    started = time.perf_counter()
    checked = read_file(sweep, settings)
    for note in checked.notes:
        say(note)
    destination = Destination(output, force)
    try:
        destination.check_path(sweep)
    except InputError:
        if not dry_run:
            destination.clear_leftovers(checked)
        raise
    for line in leftover_lines(destination.folder, destination.stem(checked), named_too=not quiet):
        say(line)
    cut = plan(checked)
    if dry_run:
        click.echo(_description(cut, jobs))
    destination.check_space(checked)
    if dry_run:
        return 0

    outcome = execute(cut, destination, jobs=jobs, scheduler=scheduler, progress=not quiet)
    click.echo(outcome.path)
    if not quiet:
        seconds = summary.duration(time.perf_counter() - started)
        resumed = f" (resumed: {outcome.resumed:,} were already done)" if outcome.resumed else ""
        accuracy = summary.accuracy_line(checked, outcome.tally.worst_error)
        say(f"{counted(checked.cases)} in {seconds}{resumed}; {accuracy}")
        for remark in summary.remarks(checked, outcome.tally):
            say(remark)
    for problem in outcome.tally.problems(checked):
        say(problem)
    return SOME_FAILED if outcome.tally.statuses else 0


def _description(cut: Plan, jobs: int | None) -> str:
    sweep, workers = cut.sweep, worker_count(cut, jobs)
    cells = f" of {counted(len(sweep.weights), 'cell')}" if sweep.weights else ""
    if len(sweep.row_weights) > 1:
        cells += f" and {len(sweep.row_weights)} rows"
    size = sweep.bytes + 8 * sum(map(len, sweep.coordinates.values())) + FILE_OVERHEAD
    rows = {
        "problem": sweep.kind.name + cells,
        **{
            name: axis_summary(len(axis), *bounds(axis), sweep.units(name))
            for name, axis in sweep.axes.items()
        },
        **({} if "Q" in sweep.axes else {"tolerance": f"{sweep.tolerance:g}"}),
        "results": ", ".join(sweep.save),
        "cases": f"{sweep.cases:,}",
        "time": f"about {summary.duration(cut.seconds / workers)} with -j {workers}",
        "file size": f"about {byte_size(size)}",
    }
    limits = [f"status {limit.status:d}   {limit}" for limit in blocked(sweep)]
    return "\n".join([*(f"{name:<10} {value}" for name, value in rows.items()), *limits])
