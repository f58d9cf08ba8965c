"""corner-solve design"""

import json
from pathlib import Path

import click
from threadpoolctl import threadpool_limits

from .._batch.chunks import plan
from .._batch.meter import progress_bar
from .._batch.run import execute
from .._design import comparison
from .._runfile.destination import Destination
from .._sweep.goal import read_goal
from .._sweep.reader import read_keywords
from .exits import SOME_FAILED, say


def design(goal: str, output: Path | None, as_json: bool, force: bool) -> int:
    checked = read_goal(goal)
    destination = Destination(output, force)
    destination.check_path(goal)
    total = comparison.total_evaluations(checked)
    with threadpool_limits(1), progress_bar(total, 0, "screen", shown=True) as advance:
        found = comparison.compare(checked, advance)
    if not found.best.meets(checked):
        say(comparison.why_impossible(found))
        return SOME_FAILED

    if not as_json:  # before the file, so that a full disk does not lose the answer
        click.echo(comparison.as_text(found))
    scan = read_keywords(comparison.winner_sweep(found), goal)
    for note in scan.notes:
        say(note)
    outcome = execute(plan(scan), destination)
    if as_json:
        click.echo(json.dumps(comparison.as_json(found) | {"run": str(outcome.path)}))
    else:
        click.echo(f"\nThe best screen's scan is in\n{outcome.path}")
    for problem in outcome.tally.problems(scan):
        say(problem)
    return SOME_FAILED if outcome.tally.statuses else 0
