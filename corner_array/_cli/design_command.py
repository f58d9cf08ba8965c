"""corner-solve design"""

import json
from collections.abc import Sequence
from pathlib import Path

import click

from .._design.comparison import UnmetError, compare
from .._design.report import as_text, warnings
from .._design.winner import as_record, sweep_file, winners_run
from .._design.worker_pool import WorkerPool
from .._input.goal.reader import read_goal
from .._runfile.destination import Destination
from .._running import workers
from .._running.chunks import plan
from .._running.cores import usable_cores
from .._running.meter import progress_bar
from .._running.run import execute
from .exits import SOME_FAILED, say

STEPS = 100

MOST_WORKERS = 32
"""By default. A search seldom has more tasks at a time."""


def design(
    goal: str,
    output: Path | None,
    settings: Sequence[str],
    as_json: bool,
    jobs: int | None,
    force: bool,
    quiet: bool,
) -> int:
    checked = read_goal(goal, settings)
    destination = Destination(output, force)
    destination.check_path(goal)
    try:
        with (
            workers.pool(jobs or min(usable_cores(), MOST_WORKERS)) as pool,
            progress_bar(STEPS, 0, "step", shown=not quiet) as advance,
        ):
            found = compare(checked, WorkerPool(pool, advance).share(STEPS), brief=not as_json)
    except UnmetError as unmet:
        say(str(unmet))
        return SOME_FAILED

    best, told = found.designs["best"], not (as_json or quiet)
    if told:  # before the file, so that a full disk does not lose the answer
        click.echo(f"{as_text(found)}\n\n# The best screen, as a sweep file\n{sweep_file(best)}")
    scan = winners_run(best)
    for note in scan.notes if told else (*warnings(best), *scan.notes):
        say(note)
    outcome = execute(plan(scan), destination, jobs=jobs)
    if as_json:
        click.echo(json.dumps(as_record(found) | {"run": str(outcome.path)}))
    else:
        click.echo("The best screen's scan is in\n" * told + str(outcome.path))
    for problem in outcome.tally.problems(scan):
        say(problem)
    return SOME_FAILED if outcome.tally.statuses else 0
