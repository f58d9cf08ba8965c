"""corner-solve plot"""

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

import click

from .._errors import InputError
from .._plots.figure import FORMATS, distinct_names, draw, save, show_window
from .._runfile.dataset import open_run
from .exits import say


def plot(
    runs: Sequence[Path],
    kind: str | None,
    at: Sequence[str],
    variable: str | None,
    output: Path | None,
    show: bool,
) -> int:
    if output and output.suffix.lower() not in FORMATS:
        raise InputError(f"-o {output}: is not a figure's name. End it with {', '.join(FORMATS)}.")
    kind = kind or ("map" if variable else None)
    with ExitStack() as stack:
        opened = [stack.enter_context(open_run(path, indexed=False)) for path in runs]
        suffix = ("-overlay" if len(runs) > 1 else "") + (f"-{kind}" if kind else "")
        output = output or runs[0].with_name(f"{runs[0].stem}{suffix}.png")
        if output.exists() and any(output.samefile(path) for path in runs):
            raise InputError(f"{output}: is a run file. Give -o another name.")
        named = distinct_names(opened, [path.stem for path in runs])
        figure = draw(named, kind, variable, show, at, say)
    save(figure, output)
    click.echo(output)
    if show and not show_window(figure):
        say("There is no display, so the figure was only saved.")
    return 0
