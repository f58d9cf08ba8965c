"""corner-solve export"""

from collections.abc import Sequence
from pathlib import Path

import click

from .._export import formats
from .._runfile.dataset import open_run
from .._runfile.destination import Destination
from .._view.description import failures
from .._view.selection import select
from .exits import say


def export(path: Path, output: Path, at: Sequence[str], height: str | None, force: bool) -> int:
    formats.check_request(output, height)
    with open_run(path, indexed=False) as whole:
        Destination(output, force).check_path(str(path))
        (run,) = select([whole], at, say)
        formats.export(run, output, height, force=force, note=say)
        click.echo(output)
        for line in failures(run):
            say(line)
    return 0
