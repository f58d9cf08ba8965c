"""corner-solve plot"""

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

import click

from .._errors import InputError
from .._plots.figure import FORMATS, FigureRequest, distinct_names, draw, save, show_window
from .._runfile.dataset import open_run
from .exits import say


def plot(
    runs: Sequence[Path],
    kind: str | None,
    at: Sequence[str],
    variable: str | None,
    measured: Path | None,
    cable: str | None,
    velocity: str | None,
    output: Path | None,
    show: bool,
) -> int:
    if output and output.suffix.lower() not in FORMATS:
        raise InputError(f"-o {output}: is not a figure's name. End it with {', '.join(FORMATS)}.")
    with ExitStack() as stack:
        opened = [stack.enter_context(open_run(path, indexed=False)) for path in runs]
        named = distinct_names(opened, [path.stem for path in runs])
        request = FigureRequest(kind, variable, at, measured, cable, velocity, say)
        figure = draw(named, request, for_window=show)
    words = [runs[0].stem, "overlay" * (len(runs) > 1), str(figure.get_label())]
    output = output or runs[0].with_name(f"{'-'.join(filter(None, words))}.png")
    if output.exists() and any(output.samefile(path) for path in (*runs, measured) if path):
        raise InputError(f"{output}: is a run file or a measurement. Give -o another name.")
    save(figure, output)
    click.echo(output)
    if show and not show_window(figure):
        say("There is no display, so the figure was only saved.")
    return 0
