"""corner_array.plot: figures of datasets, however they were selected, and of run files."""

import os
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from .._errors import InputError
from .._kinds import KINDS
from .._results import AXES
from .._runfile import metadata
from .._runfile.dataset import open_run, sweep_of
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
                runs.append(_with_every_axis(one))
                stems.append(str(runs[-1].attrs["name"]))
        choices = [f"{axis}={text}" for axis, value in at.items() for text in _texts(axis, value)]
        named = distinct_names(runs, stems)
        figure = draw(named, kind and kind.lower(), var, False, choices, notes.append)
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return figure


def _texts(axis: str, value: object) -> Iterator[str]:
    """As --at would have them."""
    if isinstance(value, slice) and value.step is None:
        yield "..".join("" if end is None else str(end) for end in (value.start, value.stop))
    elif isinstance(value, xr.DataArray | np.ndarray):
        yield from _texts(axis, np.asarray(value).ravel().tolist())
    elif isinstance(value, list | tuple | range):
        if not value:
            raise InputError(f"plot(): {axis} is an empty list. Give a value, or leave it out.")
        for item in value:
            yield from _texts(axis, item)
    elif value is not None:
        yield str(value)


def _with_every_axis(run: object) -> xr.Dataset:
    """Undoes what sel, squeeze and transpose do to the layout of a run."""
    ours = isinstance(run, xr.Dataset) and {"sweep", "name", "problem"} <= run.attrs.keys()
    if not isinstance(run, xr.Dataset) or not ours or run.attrs["problem"] not in KINDS:
        raise InputError(
            f"plot(): this {type(run).__name__} is not a run. Give a dataset from solve() or "
            "load(), with its attributes, or the path of a run file."
        )
    sweep = sweep_of(run)
    results = [result for result in sweep.kind.rows if result.name in run.data_vars]
    if not results:
        raise InputError("plot(): this dataset has none of a run's results. Keep at least one.")
    variables, coordinates = {}, {}
    needed = {axis for result in results for axis in sweep.dimensions(result)}
    for axis in (axis for axis in AXES if axis in needed or axis in sweep.axes):
        stored = sweep.coordinates.get(axis, np.empty(0))
        if axis in run.coords and run[axis].dims in ((), (axis,)) and run[axis].size:
            values = np.atleast_1d(run[axis].values)
        elif axis not in run.coords and (len(stored) == 1 or axis not in needed):
            values = np.asarray(stored[:])
        else:
            raise InputError(
                f'plot(): the axis "{axis}" is empty, or was dropped or merged. '
                "Select stored values with sel or isel, and without drop=True."
            )
        coordinates[axis] = (axis, values, metadata.axis_attributes(sweep, axis))
    for result in results:
        axes, variable = sweep.dimensions(result), run[result.name].variable
        lost = [a for a in axes if a not in variable.dims and len(coordinates[a][1]) > 1]
        is_complex = np.dtype(result.dtype).kind == "c"
        if lost or set(variable.dims) - set(axes) or is_complex != (variable.dtype.kind == "c"):
            raise InputError(
                f'plot(): "{result.name}" no longer has the axes or the type that it was solved '
                "with. Give the run as it was, or a selection of it."
            )
        variable = variable.copy(deep=False) if variable.dims == axes else variable.set_dims(axes)
        variable.attrs = metadata.result_attributes(result)
        variables[result.name] = variable
    return xr.Dataset(variables, coordinates, run.attrs)
