"""The Python function `design`."""

import os
from typing import Any, Unpack
from warnings import warn

from .._input.goal.keywords import GoalKeys
from .._input.goal.reader import read_goal_keywords
from .._input.keywords import with_keywords
from .._running import workers
from .._running.python import solved
from .comparison import compare
from .report import warnings
from .winner import as_record, winners_run
from .worker_pool import WorkerPool


@with_keywords(GoalKeys)
def design(goal: str | os.PathLike[str] | None = None, **keys: Unpack[GoalKeys]) -> dict[str, Any]:
    """Searches for the best antenna in this process, and returns what `design --json` prints.

    `goal` is a goal file's path, whose keys the keywords override, as in `solve`. Without it they
    are the whole goal. The entry "run" is the winner's scan, as a dataset.

        found = design("corner-goal.yaml", max_vswr=1.3)
        found = design(sector=20, psi={"min": 60, "max": 180}, d=0.7, b=0.3)

    Bad input raises InputError. So does a goal that no antenna meets, with the limits that bind.
    A winner that is blind, points away or depends on the assumed gap gives a warning.
    """
    checked = read_goal_keywords(keys, "design()", goal)
    with workers.pool(1) as pool:
        found = compare(checked, WorkerPool(pool, lambda _: None))
    sweep = winners_run(best := found.designs["best"])
    for note in (*warnings(best), *sweep.notes):
        warn(note, stacklevel=2)
    return as_record(found) | {"run": solved(sweep, "design()")}
