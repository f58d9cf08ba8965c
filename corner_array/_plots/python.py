"""corner_array.plot: figures of datasets, however they were selected, and of run files."""

import os
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import cast

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._errors import InputError
from .._runfile.dataset import open_run
from .._tables.given import as_run, choices, in_python
from .figure import FigureRequest, distinct_names, draw, draw_on

Run = xr.Dataset | str | os.PathLike[str]


def plot(
    run: Run | Sequence[Run],
    kind: str | None = None,
    *,
    var: str | None = None,
    ax: Axes | Iterable[Axes] | None = None,
    measured: str | os.PathLike[str] | None = None,
    cable: str | None = None,
    velocity: float | None = None,
    **at: object,
) -> Figure:
    """Draws a dataset from `solve` or `load`, or a run file, as `corner-solve plot` does.

    A list of runs is overlaid. `kind`, `var`, `measured`, `cable` and `velocity` are the command's
    options. The other keywords select as --at does: a number, a string with a unit, a span, or a
    list of these.

        plot(run, "pattern", frequency="3 GHz", phi0=[0, 20], phi="-30..30").savefig("beam.png")

    With `ax`, the kind's first plot is drawn on those axes, and their figure is returned. A list
    of axes takes as many plots. Otherwise the figure is new, does not belong to pyplot, and needs
    no display. Bad input raises InputError.
    """
    if not isinstance(kind, str | None) or not isinstance(var, str | None):
        raise InputError('plot(): kind and var are names, such as "gain".')
    if not isinstance(measured, str | os.PathLike | None):
        raise InputError('plot(): measured is the path of a Touchstone file, such as "vna.s1p".')
    places = np.ravel(np.array(ax, object)).tolist()
    if ax is not None and not (places and all(isinstance(axes, Axes) for axes in places)):
        raise InputError("plot(): ax is a matplotlib Axes, or a list of them.")
    given = list(run) if isinstance(run, list | tuple) else [run]
    if not given:
        raise InputError("plot(): the list of runs is empty. Give at least one.")
    with ExitStack() as stack:
        runs, stems = [], []
        for one in given:
            if isinstance(one, str | os.PathLike):
                runs.append(stack.enter_context(open_run(one, indexed=False)))
                stems.append(Path(one).stem)
            else:
                runs.append(as_run(one, "plot()"))
                stems.append(str(runs[-1].attrs["name"]))
        named, selection = distinct_names(runs, stems), choices(at, "plot()")
        path = None if measured is None else Path(measured)
        line = (None if value is None else str(value) for value in (cable, velocity))
        with in_python("plot()") as note:
            request = FigureRequest(
                kind and kind.lower(), var, selection, path, next(line), next(line), note
            )
            if ax is None:
                return draw(named, request)
            draw_on(places, named, request)
    return cast(Figure, places[0].get_figure(root=True))
