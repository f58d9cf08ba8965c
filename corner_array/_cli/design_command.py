"""corner-solve design"""

import json
from pathlib import Path

import click

from .._batch import workers
from .._batch.chunks import plan
from .._batch.cores import usable_cores
from .._batch.meter import progress_bar
from .._batch.run import execute
from .._design import comparison, refusal, report
from .._design.crew import Crew
from .._design.winner import winner_sweep
from .._goal.reader import read_goal
from .._runfile.destination import Destination
from .._sweep.reader import read_keywords
from .exits import SOME_FAILED, say

STEPS = 100

MOST_WORKERS = 32
"""By default. A search seldom has more tasks at a time."""


def design(goal: str, output: Path | None, as_json: bool, jobs: int | None, force: bool) -> int:
    checked = read_goal(goal)
    destination = Destination(output, force)
    destination.check_path(goal)
    if reason := refusal.ruled_out(checked):
        say(reason)
        return SOME_FAILED

    searching = 0.6 if len(checked.weights) > 1 else 0.95
    with (
        workers.pool(jobs or min(usable_cores(), MOST_WORKERS)) as pool,
        progress_bar(STEPS, 0, "step", shown=True) as advance,
    ):
        crew = Crew(pool, advance).share(STEPS)
        screens = comparison.search(checked, crew.share(searching))
        best = screens["best"][1] if "best" in screens else None
        met = best and best.meets(checked)
        found = comparison.compare(checked, screens if met else {}, crew.share(1 - searching))
    if not (best and met):
        say(refusal.nearest_miss(checked, best) if best else refusal.UNSOLVABLE)
        return SOME_FAILED

    if not as_json:  # before the file, so that a full disk does not lose the answer
        click.echo(report.as_text(found))
    scan = read_keywords(winner_sweep(checked, best), goal)
    for note in scan.notes:
        say(note)
    outcome = execute(plan(scan), destination, jobs=jobs)
    if as_json:
        click.echo(json.dumps(report.as_json(found) | {"run": str(outcome.path)}))
    else:
        click.echo(f"\nThe best screen's scan is in\n{outcome.path}")
    for problem in outcome.tally.problems(scan):
        say(problem)
    return SOME_FAILED if outcome.tally.statuses else 0
