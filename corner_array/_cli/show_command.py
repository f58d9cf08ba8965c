"""corner-solve show"""

import sys
from collections.abc import Sequence
from pathlib import Path

import click

from .._runfile.dataset import open_run
from .._view import description, legend, tables
from .._view.columns import listing
from .._view.selection import select
from .exits import say


def show(
    path: Path,
    at: Sequence[str],
    names: Sequence[str],
    worst_over: Sequence[str],
    best: str | None,
    as_csv: bool,
) -> int:
    with open_run(path, indexed=False) as whole:
        (run,) = select([whole], at, say)
        one_port = whole.sizes.get("source") == 1
        listed = listing(run, names, worst_over, best, for_people=not as_csv, one_port=one_port)
        if as_csv:
            tables.write_csv(listed, sys.stdout)
            if "port" in listed.over and "port" not in map(str.lower, worst_over):
                say(f"{listed.best} is the worst port's. For each port, add --var {listed.best}.")
        else:
            heading = description.as_lines(description.describe(run) | legend.legend(listed))
            click.echo(f"{heading}\n\n{tables.table(listed)}")
        for line in [*legend.scans_left(listed), *description.failures(run)]:
            say(line)
    return 0
