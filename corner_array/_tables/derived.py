"""What --var can name: a stored result, `vswr`, or a form of a result such as NAME_db.

    name = find_result(run, "Gain_dB")    # "gain_db", or an InputError
    values = result(run, name)            # with `units` and `long_name`, and not yet read

`units` is as in a run file, or "dB", "dBi", "2D dB" or "dB re 1 UNIT".
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr
from xarray.backends import BackendArray
from xarray.core import indexing

from .._errors import InputError
from .._input.notation.spelling import Guess, guess, match_name
from .._input.notation.tree import quoted
from .._numerics.arrays import Array
from .._results.kinds import KINDS
from .._runfile.dataset import kind_of

GAINS = ("gain", "directivity", "peak_gain")
PATTERNS = tuple({n: n for k in KINDS.values() for n in k.results if n.endswith("pattern")})
POWERS = (*GAINS, "efficiency", "side_lobe", "elevation_side_lobe", "front_to_back", "cross_level")
"""Their level is 10 log. Every complex result is a field, and its level is 20 log."""

_SUFFIXES = ("db", "abs", "deg", "re", "im")


@dataclass(frozen=True)
class Form:
    """A way to show the stored result `source`, value by value."""

    source: str
    convert: Callable[[Array], Array]
    units: str
    long_name: str


def is_three_dimensional(run: xr.Dataset) -> bool:
    """Whether the sources have ends, so that impedance is in ohms and gain is over isotropic."""
    return any(row.units == "ohm" for row in kind_of(run).rows)


def split_name(name: str) -> tuple[str, str]:
    """The stored result behind a name, and the form: a suffix, "vswr" or ""."""
    source, _, suffix = name.rpartition("_")
    if name == "vswr":
        return "reflection", "vswr"
    return (source, suffix) if suffix in _SUFFIXES else (name, "")


def _vswr(reflection: Array) -> Array:
    """Infinite from |Γ| = 1 on. An active |Γ| can pass 1, where the formula turns negative."""
    size = np.abs(reflection)
    return np.asarray((1 + size) / np.maximum(1 - size, 0))


def _level(run: xr.Dataset, source: str, units: str, meaning: str) -> Form:
    factor, level = 10 if source in POWERS else 20, "dB" if units == "1" else f"dB re 1 {units}"
    if source in (*GAINS, *PATTERNS) and is_three_dimensional(run):
        level = "dBi"
    elif source in (*GAINS, *PATTERNS):
        level = "2D dB"
        meaning += ", against a lone unit current" if source in PATTERNS else ""
    return Form(source, lambda values: factor * np.log10(np.abs(values)), level, meaning)


def form_of(run: xr.Dataset, name: str) -> Form | None:
    """None if the run lacks the result, or the result has no such form."""
    source, suffix = split_name(name)
    if source not in run.data_vars:
        return None
    row = kind_of(run).results.get(source)
    labels = run[source].attrs
    units = row.units if row else labels.get("units", "1")
    meaning = row.long_name if row else labels.get("long_name", source)
    is_complex = run[source].dtype.kind == "c"
    forms = {
        "": Form(source, np.asarray, units, meaning),
        "abs": Form(source, np.abs, units, f"size of the {meaning}" if is_complex else meaning),
    }
    if is_complex or source in POWERS:
        forms["db"] = _level(run, source, units, meaning)
    if is_complex:
        forms |= {
            "deg": Form(source, lambda z: np.angle(z, deg=True), "degree", f"phase of {source}"),
            "re": Form(source, np.real, units, f"real part of {source}"),
            "im": Form(source, np.imag, units, f"imaginary part of {source}"),
            "vswr": Form(source, _vswr, "1", "voltage standing wave ratio"),
        }
    return forms.get(suffix)


def find_result(run: xr.Dataset, text: str, option: str = "--var") -> str:
    """The name that `text` spells, if the run can give it."""
    stored = [str(name) for name in run.data_vars]
    known = dict.fromkeys([*stored, *(name for kind in KINDS.values() for name in kind.results)])
    name = match_name(text, [*known, "vswr", *(f"{n}_{s}" for n in known for s in _SUFFIXES)])
    if name and form_of(run, name):
        return name
    where, (source, suffix) = f"{option} {quoted(text)}", split_name(name or "")
    if source in stored:
        lack = "no level in dB" if suffix == "db" else "only real values"
        raise InputError(f"{where}: {source} has {lack}. Write {option} {source}.")
    cause = f"needs {source}, which is not in this run" if suffix else "is not in this run"
    offered = [*stored, *(["vswr"] if "reflection" in stored else [])]
    meant = Guess(None if name else guess(text, offered).name)
    if source in kind_of(run).results:
        meant = Guess(remark=f'To get it, solve again with {source} in "save".')
    raise InputError(
        f"{where}: {cause}.{meant.sentences()} Choose from {', '.join(offered)}, "
        "or a form such as NAME_db, NAME_abs or NAME_deg."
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


def result(run: xr.Dataset, text: str) -> xr.DataArray:
    """A stored or derived result. Select from it freely: only what is then used is read."""
    name = find_result(run, text)
    form = form_of(run, name)
    assert form
    stored = run[form.source].variable
    values = indexing.LazilyIndexedArray(_Converted(stored, form))
    labels = {"units": form.units, "long_name": form.long_name}
    return run.assign({name: xr.Variable(stored.dims, values, labels)})[name]
