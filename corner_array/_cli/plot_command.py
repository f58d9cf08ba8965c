"""corner-solve plot"""

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

import click

from .._errors import InputError
from .._plots.figure import FORMATS, draw, save, show_window
from .._runfile.dataset import open_run
from .._view.selection import select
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
    if variable and kind not in ("map", None):
        raise InputError("--var chooses what a map shows. Use it with --kind map.")
    kind = "map" if variable else kind
    with ExitStack() as stack:
        opened = [stack.enter_context(open_run(path, indexed=False)) for path in runs]
        suffix = ("-overlay" if len(runs) > 1 else "") + (f"-{kind}" if kind else "")
        output = output or runs[0].with_name(f"{runs[0].stem}{suffix}.png")
        if output.exists() and any(output.samefile(path) for path in runs):
            raise InputError(f"{output}: is a run file. Give -o another name.")
        names = [str(run.attrs["name"]) for run in opened]
        if len(set(names)) < len(names):
            names = [path.stem for path in runs]
        if len(set(names)) < len(names):
            names = [f"{number}: {path.stem}" for number, path in enumerate(runs, 1)]
        figure = draw(dict(zip(names, select(opened, at, say), strict=True)), kind, variable, show)
    save(figure, output)
    click.echo(output)
    if show and not show_window():
        say("There is no display, so the figure was only saved.")
    return 0
