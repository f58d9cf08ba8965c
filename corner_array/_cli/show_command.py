"""corner-solve show"""

import sys
from collections.abc import Sequence
from pathlib import Path

import click

from .._runfile.dataset import open_run
from .._view import tables
from .._view.selection import find_result, select
from .exits import say


def show(path: Path, at: Sequence[str], names: Sequence[str], as_csv: bool) -> int:
    with open_run(path, indexed=False) as whole:
        (run,) = select([whole], at, say)
        names = list(dict.fromkeys(find_result(run, name) for name in names))
        names = names or tables.default_results(run)
        if as_csv:
            tables.write_csv(run, names, sys.stdout)
        else:
            click.echo(f"{tables.describe(run)}\n\n{tables.table(run, names)}")
        for line in tables.failures(run):
            say(line)
    return 0
