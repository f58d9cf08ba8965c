"""corner-solve run"""

import time
from collections.abc import Sequence
from itertools import chain
from pathlib import Path

import click

from .._errors import InputError
from .._input.notation.axis import bounds
from .._input.notation.display import axis_summary, counted
from .._input.sweep.description import antenna
from .._input.sweep.limits import blocked
from .._input.sweep.reader import read_file
from .._runfile.destination import Destination, byte_size, leftover_lines
from .._running import gap, summary
from .._running.blind_summary import search_seconds
from .._running.chunks import Plan, plan
from .._running.cores import usable_cores
from .._running.estimate import calibrate, estimate
from .._running.memory import check_memory, fitting_workers, peak_bytes
from .._running.run import execute
from .exits import SOME_FAILED, say, when_interrupted

FILE_OVERHEAD = 30_000
"""Bytes, roughly, that HDF5's own structures take."""

TIMED_SECONDS = 0.2
"""The machine is not timed for a run that is hardly longer than the timing."""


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
        click.echo(_description(cut, _needs(cut, jobs, quiet, on_cluster=scheduler is not None)))
    if scheduler is None:
        check_memory(cut, sweep)
    destination.check_space(checked)
    if dry_run:
        return 0

    outcome = execute(
        cut,
        destination,
        jobs=jobs,
        scheduler=scheduler,
        progress=not quiet,
        on_stop=when_interrupted,
    )
    click.echo(outcome.path)
    if not quiet:
        seconds = summary.duration(time.perf_counter() - started)
        resumed = f" (resumed: {outcome.resumed})" if outcome.resumed else ""
        accuracy = summary.accuracy_line(checked, outcome.tally.worst_error)
        say(f"{counted(checked.cases)} in {seconds}{resumed}; {accuracy}")
        blindness = (plane.lines(cut) for plane in outcome.blindness)
        for remark in chain(summary.remarks(checked, outcome.tally), *blindness):
            say(remark)
    for problem in outcome.tally.problems(checked):
        say(problem)
    return SOME_FAILED if outcome.tally.statuses else 0


def _needs(cut: Plan, jobs: int | None, quiet: bool, *, on_cluster: bool) -> dict[str, str]:
    """The time and memory of the whole command, which would take as long to start as this one."""
    start, times, cores = time.process_time(), estimate(cut), usable_cores()
    after = 0.0
    if not quiet:
        with summary.advisory("the summary's time"):
            after = gap.trial_seconds(cut.sweep) + search_seconds(cut)
    factor = calibrate(cut, times) if times.seconds + after > TIMED_SECONDS else 1.0
    if on_cluster:
        seconds = summary.duration(factor * times.seconds)
        return {
            "time": f"about {seconds} on one core like this machine's, to be shared by the cluster",
            "memory": f"about {byte_size(peak_bytes(cut, 1))} for each worker",
        }
    workers = fitting_workers(cut, times.workers(jobs or cores))
    seconds = summary.duration(start + factor * (times.shared_by(min(workers, cores)) + after))
    alone = f", or {byte_size(peak_bytes(cut, 1))} with -j 1" * (workers > 1)
    return {
        "time": f"about {seconds} with -j {workers}",
        "memory": f"about {byte_size(peak_bytes(cut, workers))}{alone}",
    }


def _description(cut: Plan, needs: dict[str, str]) -> str:
    sweep = cut.sweep
    cells = f" of {counted(sweep.cells, 'cell')}" if sweep.cells else ""
    if sweep.rows > 1:
        cells += f" and {sweep.rows} rows"
    size = sweep.bytes + 8 * sum(map(len, sweep.coordinates.values())) + FILE_OVERHEAD
    rows = {
        "problem": sweep.kind.name + cells,
        **{
            name: axis_summary(len(axis), *bounds(axis), sweep.units(name))
            for name, axis in sweep.axes.items()
        },
        **antenna(sweep),
        **({} if "Q" in sweep.axes else {"tolerance": f"{sweep.tolerance:g}"}),
        "results": ", ".join(sweep.save),
        "cases": f"{sweep.cases:,}",
        **needs,
        "file size": f"about {byte_size(size)}",
    }
    width = max(10, *map(len, rows))
    limits = [(f"status {limit.status:d}", limit) for limit in blocked(sweep)]
    return "\n".join(f"{name:<{width}} {value}" for name, value in (*rows.items(), *limits))
