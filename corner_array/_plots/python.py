"""corner_array.plot: figures of datasets, however they were selected, and of run files."""

import os
import warnings
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

import xarray as xr
from matplotlib.figure import Figure

from .._errors import InputError
from .._runfile.dataset import open_run
from .._tables.given import as_run, choices
from .figure import distinct_names, draw

Run = xr.Dataset | str | os.PathLike[str]


def plot(
    run: Run | Sequence[Run], kind: str | None = None, *, var: str | None = None, **at: object
) -> Figure:
    """Draws a dataset from `solve` or `load`, or a run file, as `corner-solve plot` does.

    A list of runs is overlaid. `kind` and `var` are the command's --kind and --var. The other
    keywords select as --at does: a number, a string with a unit, a span, or a list of these.

        plot(run, "pattern", frequency="3 GHz", phi0=[0, 20], phi="-30..30").savefig("beam.png")

    The figure does not belong to pyplot, and needs no display. Bad input raises InputError.
    """
    if not isinstance(kind, str | None) or not isinstance(var, str | None):
        raise InputError('plot(): kind and var are names, such as "gain".')
    given = list(run) if isinstance(run, list | tuple) else [run]
    if not given:
        raise InputError("plot(): the list of runs is empty. Give at least one.")
    notes: list[str] = []
    with ExitStack() as stack:
        runs, stems = [], []
        for one in given:
            if isinstance(one, str | os.PathLike):
                runs.append(stack.enter_context(open_run(one, indexed=False)))
                stems.append(Path(one).stem)
            else:
                runs.append(as_run(one, "plot()"))
                stems.append(str(runs[-1].attrs["name"]))
        named = distinct_names(runs, stems)
        figure = draw(named, kind and kind.lower(), var, False, choices(at, "plot()"), notes.append)
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return figure
