"""corner-solve export"""

from collections.abc import Sequence
from pathlib import Path

import click

from .._errors import RunError
from .._export.formats import write
from .._export.request import Request
from .._runfile.dataset import open_run
from .exits import say


def export(path: Path, output: Path, at: Sequence[str], height: str | None, force: bool) -> int:
    with open_run(path, indexed=False) as whole:
        try:
            write(whole, str(path), at, Request(output, height, force, say))
        except OSError as error:
            raise RunError(
                f"{output}: cannot be written: {error.strerror}. Use another -o."
            ) from None
    click.echo(output)
    return 0
