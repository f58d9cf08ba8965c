"""What --var can name: a stored result, or a form of one, such as NAME_db or `vswr`.

    name = find_result(run, "Gain_dB")    # "gain_db", or an InputError
    values = result(run, name)            # with `units` and `long_name`, and not yet read

`units` is as in a run file, or "dB", "dBi", "2D dB" or "dB re 1 UNIT".
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any

import numpy as np
import xarray as xr
from xarray.backends import BackendArray
from xarray.core import indexing

from .._errors import InputError
from .._input.notation.spelling import Guess, guess, match_name
from .._input.notation.tree import quoted
from .._numerics.arrays import Array
from .._results.results import FIELD, NEEDS, RESULTS, Result
from .._runfile.dataset import kind_of, sweep_of

GAINS = tuple(name for name, row in RESULTS.items() if row.isotropic and not row.is_pattern)

_NAMED = {"vswr": "reflection", "isolation_db": "coupling"}
"""The forms with names of their own, and the results that they are of."""

_SUFFIXES = ("db", "abs", "deg", "re", "im")

MOST_OFFERED = 5
"""Names in the message for one that is wrong."""


@dataclass(frozen=True)
class Form:
    """A way to show the stored result `source`, value by value."""

    source: str
    convert: Callable[[Array], Array]
    units: str
    long_name: str
    label: str
    """Short, and without the unit."""


def is_three_dimensional(run: xr.Dataset) -> bool:
    """Whether the sources have ends, so that impedance is in ohms and gain is over isotropic."""
    return any(row.units == "ohm" for row in kind_of(run).rows)


def split_name(name: str) -> tuple[str, str]:
    """The stored result behind a name, and the form: a suffix, a name of its own or ""."""
    source, _, suffix = name.rpartition("_")
    if name in _NAMED:
        return _NAMED[name], name
    return (source, suffix) if suffix in _SUFFIXES else (name, "")


def vswr(reflection: Array) -> Array:
    """Infinite from |Γ| = 1 on. An active |Γ| can exceed 1, where the formula turns negative."""
    size = np.abs(reflection)
    with np.errstate(divide="ignore"):
        return np.asarray((1 + size) / np.maximum(1 - size, 0))


def row_of(run: xr.Dataset, source: str) -> Result:
    """A variable that the user has added to a run gets a row from its attributes."""
    if row := kind_of(run).results.get(source):
        return row
    labels, is_complex = run[source].attrs, run[source].dtype.kind == "c"
    meaning, units = labels.get("long_name", source), labels.get("units", "1")
    return Result(source, source, meaning, FIELD if is_complex else None, units=units)


def _level(run: xr.Dataset, row: Result) -> Form:
    units, meaning = "dB" if row.units == "1" else f"dB re 1 {row.units}", row.long_name
    if row.isotropic and is_three_dimensional(run):
        units = "dBi"
    elif row.isotropic:
        units = "2D dB"
        meaning += ", against an isolated unit current" * row.is_pattern
    return Form(row.name, row.level, units, meaning, row.label)


def form_of(run: xr.Dataset, name: str) -> Form | None:
    """None if the run lacks the result, or the result has no such form."""
    source, suffix = split_name(name)
    if source not in run.data_vars:
        return None
    row = row_of(run, source)
    plain = Form(source, np.asarray, row.units, row.long_name, row.label)
    forms = {"": plain, "abs": replace(plain, convert=np.abs)}

    def part(convert: Callable[[Array], Array], units: str, what: str) -> Form:
        return Form(source, convert, units, f"{what} of {source}", f"{what} of the {row.label}")

    if row.decibels:
        forms["db"] = _level(run, row)
        forms["isolation_db"] = Form(
            source, lambda power: -row.level(power), "dB", "isolation of the inputs", "isolation"
        )
    if run[source].dtype.kind == "c":
        forms |= {
            "abs": replace(
                part(np.abs, row.units, "size"), long_name=f"size of the {row.long_name}"
            ),
            "deg": part(lambda z: np.angle(z, deg=True), "degree", "phase"),
            "re": part(np.real, row.units, "real part"),
            "im": part(np.imag, row.units, "imaginary part"),
            "vswr": Form(source, vswr, "1", "voltage standing wave ratio", "VSWR"),
        }
    return forms.get(suffix)


def _names(sources: Iterable[str]) -> list[str]:
    sources = list(dict.fromkeys(sources))
    return [*sources, *_NAMED, *(f"{name}_{form}" for name in sources for form in _SUFFIXES)]


def form_names(run: xr.Dataset) -> list[str]:
    """Every name that the run can give."""
    return [name for name in _names(map(str, run.data_vars)) if form_of(run, name)]


def find_result(run: xr.Dataset, text: str, option: str = "--var") -> str:
    """The name that `text` spells, if the run can give it."""
    stored = [str(name) for name in run.data_vars]
    name = match_name(text, _names([*stored, *RESULTS]))
    if name and form_of(run, name):
        return name
    where, (source, suffix) = f"{option} {quoted(text)}", split_name(name or "")
    if source in stored:
        lack = "no level in dB" if suffix == "db" else "only real values"
        raise InputError(f"{where}: {source} has {lack}. Write {option} {source}.")
    cause = f"needs {source}, which is not in this run" if suffix else "is not in this run"
    offered = [*stored, *(name for name in _NAMED if _NAMED[name] in stored)]
    meant = Guess(None if name else guess(text, offered).name)
    if row := kind_of(run).results.get(source, RESULTS.get(source)):
        if any(other.name == source for other in sweep_of(run).available):
            raise InputError(f'{where}: {cause}. To get it, solve again with {source} in "save".')
        if row.needs:
            raise InputError(f"{where}: {cause}. It needs dipoles with {NEEDS[row.needs]}.")
    nearest = get_close_matches(text.lower(), offered, MOST_OFFERED, cutoff=0)
    choice = "Choose from" if len(offered) <= MOST_OFFERED else "The nearest results are"
    raise InputError(
        f"{where}: {cause}.{meant.sentences()} {choice} {', '.join(nearest)}; "
        "forms are written NAME_db, NAME_abs or NAME_deg."
    )


def converted(form: Form, values: Array) -> Array:
    """Zero is -inf in dB, with no warning."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(form.convert(values))


class _Converted(BackendArray):
    """Converts only the part that is asked for, as xarray's own file readers do."""

    def __init__(self, stored: xr.Variable, form: Form) -> None:
        self.stored, self.form, self.shape = stored, form, stored.shape
        self.dtype = converted(form, np.ones(1, stored.dtype)).dtype

    def __getitem__(self, key: indexing.ExplicitIndexer) -> Any:
        def read(parts: tuple[Any, ...]) -> Array:
            return converted(self.form, self.stored[parts].values)

        return indexing.explicit_indexing_adapter(
            key, self.shape, indexing.IndexingSupport.OUTER, read
        )


def result(run: xr.Dataset, text: str, option: str = "--var") -> xr.DataArray:
    """A stored or derived result. Select from it freely: only what is then used is read."""
    name = find_result(run, text, option)
    form = form_of(run, name)
    assert form
    stored = run[form.source].variable
    values = indexing.LazilyIndexedArray(_Converted(stored, form))
    labels = {"units": form.units, "long_name": form.long_name}
    return run.assign({name: xr.Variable(stored.dims, values, labels)})[name]
