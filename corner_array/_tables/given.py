"""What a Python caller gives: a dataset however it was selected, and keywords in place of --at."""

import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

import numpy as np
import xarray as xr

from .._errors import InputError
from .._results.kinds import KINDS
from .._results.table import AXES
from .._runfile import metadata
from .._runfile.dataset import sweep_of

_KEYWORDS = (
    ("corner-solve run --help", "help(corner_array.solve)"),
    ("corner-solve design --help", "help(corner_array.design)"),
    (r"export --roll (\d+)", r"export(..., roll=\1)"),
    ("--set KEY=null", "None"),
    (r'--at "(\w+)=([^"]*)"', r'\1="\2"'),
    (r"--at (\w+)=(\.\.\.|\S*[^\s.,:])", r'\1="\2"'),
    (r"Repeat --at for each|give --at twice", "give a list"),
    (r"\. give", ". Give"),
    (r"--at\b", "keywords"),
    (r'--(var|kind|best|worst-over) (?:"([^"]*)"|(?!and |or |is )(\w+))', r'--\1="\2\3"'),
    (r"--(height|roll|cable|velocity) (\d\S*[^\s.,:]|\d)", r'--\1="\2"'),
    (r'(?<=") (?=(--)?[\w-]+=")', ", "),
    (r"(?<![\w/.-])--(force|band|datasheet|all)\b", r"--\1=True"),
    (r"(?<![\w/.-])--([a-z]+)-([a-z]+)", r"\1_\2"),
    (r"(?<![\w/.-])--(?=[a-z])", ""),
    (r"(?<= )-o(?=[ .])", "path"),
)
"""From a command's flags to a function's keywords, in the order that they are applied."""


def as_keywords(message: str) -> str:
    """A command's message, as a caller in Python would follow it."""
    for flag, keyword in _KEYWORDS:
        message = re.sub(flag, keyword, message)
    return message


@contextmanager
def in_python(caller: str) -> Iterator[Callable[[str], None]]:
    """Runs a command's work for a public function. Errors then name the function and its
    keywords, and the notes given to the yielded function become warnings."""
    notes: list[str] = []
    try:
        yield notes.append
    except InputError as error:
        message = as_keywords(str(error))
        raise InputError(f"{caller}: {message.removeprefix(f'{caller}: ')}") from None
    for note in notes:
        warnings.warn(as_keywords(note), stacklevel=4)


def choices(at: Mapping[str, object], caller: str) -> list[str]:
    """AXIS=TEXT for each number, string, span or list of these."""
    return [f"{axis}={text}" for axis, value in at.items() for text in _texts(axis, value, caller)]


def _texts(axis: str, value: object, caller: str) -> Iterator[str]:
    if isinstance(value, slice) and value.step is None:
        yield "..".join("" if end is None else str(end) for end in (value.start, value.stop))
    elif isinstance(value, xr.DataArray | np.ndarray):
        yield from _texts(axis, np.asarray(value).ravel().tolist(), caller)
    elif isinstance(value, list | tuple | range):
        if not value:
            raise InputError(f"{caller}: {axis} is an empty list. Give a value, or leave it out.")
        for item in value:
            yield from _texts(axis, item, caller)
    elif value is not None:
        yield str(value)


def check_is_run(run: object, caller: str) -> xr.Dataset:
    ours = isinstance(run, xr.Dataset) and {"sweep", "name", "problem"} <= run.attrs.keys()
    if not isinstance(run, xr.Dataset) or not ours or run.attrs["problem"] not in KINDS:
        raise InputError(
            f"{caller}: this {type(run).__name__} is not a run. Give a dataset from solve() or "
            "load(), with its attributes, or the path of a run file."
        )
    return run


def as_run(given: object, caller: str) -> xr.Dataset:
    """Undoes what sel, squeeze and transpose do to the layout of a run."""
    run = check_is_run(given, caller)
    sweep = sweep_of(run)
    results = [result for result in sweep.results if result.name in run.data_vars]
    if not results:
        raise InputError(f"{caller}: this dataset has none of a run's results. Keep at least one.")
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
                f'{caller}: the axis "{axis}" is empty, or was dropped or merged. '
                "Select stored values with sel or isel, and without drop=True."
            )
        coordinates[axis] = (axis, values, metadata.axis_attributes(sweep, axis))
    for result in results:
        axes, variable = sweep.dimensions(result), run[result.name].variable
        lost = [a for a in axes if a not in variable.dims and len(coordinates[a][1]) > 1]
        is_complex = np.dtype(result.dtype).kind == "c"
        if lost or set(variable.dims) - set(axes) or is_complex != (variable.dtype.kind == "c"):
            raise InputError(
                f'{caller}: "{result.name}" no longer has the axes or the type that it was solved '
                "with. Give the run as it was, or a selection of it."
            )
        variable = variable.copy(deep=False) if variable.dims == axes else variable.set_dims(axes)
        variable.attrs = metadata.result_attributes(result)
        variables[result.name] = variable
    return xr.Dataset(variables, coordinates, run.attrs)
