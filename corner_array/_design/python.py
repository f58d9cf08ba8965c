"""The Python function `design`."""

import os
import warnings
from typing import Any

from .._input.goal.reader import read_goal_keywords
from .._running import workers
from .._running.python import solved
from .crew import Crew
from .design import designed
from .record import as_record
from .verdict import faults
from .winner import winners_run


def design(goal: str | os.PathLike[str] | None = None, **overrides: object) -> dict[str, Any]:
    """Searches for the best screen in this process, and returns what `design --json` prints.

    `goal` is a goal file's path, whose keys the keywords override, as in `solve`. Without it they
    are the whole goal. The entry "run" is the winner's scan, as a dataset.

        found = design("corner-goal.yaml", max_vswr=1.3)
        found = design(sector=20, psi={"min": 60, "max": 180}, d=0.7, b=0.3)

    Bad input raises InputError. So does a goal that no screen meets, with the limits that bind.
    A winner that is blind, or whose rods ring between the frequencies, gives a warning.
    """
    checked = read_goal_keywords(overrides, "design()", goal)
    with workers.pool(1) as pool:
        found = designed(checked, Crew(pool, lambda _: None))
    sweep = winners_run(best := found.entrants["best"])
    for note in (*faults(best), *sweep.notes):
        warnings.warn(note, stacklevel=2)
    return as_record(found) | {"run": solved(sweep, "design()")}
