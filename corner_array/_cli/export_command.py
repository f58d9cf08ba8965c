"""corner-solve export"""

from collections.abc import Sequence
from pathlib import Path

import click

from .._errors import RunError
from .._export.formats import write
from .._export.request import ExportRequest
from .._runfile.dataset import open_run
from .exits import say


def export(
    path: Path, output: Path, at: Sequence[str], height: str | None, roll: float, force: bool
) -> int:
    with open_run(path, indexed=False) as whole:
        try:
            written = write(whole, str(path), at, ExportRequest(output, height, force, say, roll))
        except OSError as error:
            raise RunError(
                f"{output}: cannot be written: {error.strerror}. Use another -o."
            ) from None
    click.echo("\n".join(map(str, written)))
    return 0
