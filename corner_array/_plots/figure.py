"""Builds a figure of the kind asked for, and saves it."""

import os
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from .._errors import InputError, RunError
from .._kinds.line_array import LINE_ARRAY
from .._runfile.dataset import kind_of
from .._view.selection import printable
from .curves import Runs
from .field import draw_field
from .maps import draw_map
from .rows import draw_row, rows_for

FORMATS = (".png", ".svg", ".pdf")


@contextmanager
def _style() -> Iterator[None]:
    with warnings.catch_warnings(), matplotlib.rc_context():
        matplotlib.rcParams.update(
            {
                "text.parse_math": False,  # a name such as $\frac is text
                "text.usetex": False,
                "axes.formatter.use_mathtext": False,
                "axes.grid": True,
                "grid.alpha": 0.3,
                "legend.fontsize": "small",
                "savefig.dpi": 130,
            }
        )
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def draw(runs: Runs, kind: str | None, variable: str | None, for_window: bool) -> Figure:
    if kind in ("map", "field") and len(runs) > 1:
        raise InputError(f"--kind {kind}: shows one run. Give one file.")
    title = ", ".join(map(printable, runs))
    if kind == "scan":  # a lone reflector is drawn over the endless screens
        runs = dict(sorted(runs.items(), key=lambda item: kind_of(item[1]) is not LINE_ARRAY))
    with _style():
        if for_window:
            from matplotlib import pyplot

            figure = pyplot.figure(layout="constrained")
        else:
            figure = Figure(layout="constrained")
        figure.suptitle(textwrap.fill(title[:160], 70), fontweight="bold")
        first = next(iter(runs.values()))
        if kind == "map":
            figure.set_size_inches(7.5, 5.8)
            draw_map(figure, first, variable)
        elif kind == "field":
            draw_field(figure, first)
        else:
            rows = rows_for(kind, runs)
            width = max(row.width for row, _ in rows) if kind else 3
            height = 3.4 * len(rows) + 0.4 if width > 1 else 5
            figure.set_size_inches(3.7 * width + 2 if width > 1 else 8.5, height)
            parts = figure.subfigures(len(rows), 1, squeeze=False)[:, 0]
            for part, (row, shown) in zip(parts, rows, strict=True):
                draw_row(part, row, shown, named=len(runs) > 1)
    return figure


def save(figure: Figure, path: Path) -> None:
    """Under another name first, so that a file of this name is always whole."""
    draft = path.with_name(f".figure-{os.getpid()}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with _style():
                figure.savefig(draft, format=path.suffix[1:].lower())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise RunError(f"{path}: cannot be written: {error.strerror}. Use another -o.") from None


def show_window() -> bool:
    """Waits until the window is closed. False if there is no display."""
    from matplotlib import pyplot

    if pyplot.get_backend().lower() == "agg":
        return False
    with _style():
        pyplot.show()
    return True
