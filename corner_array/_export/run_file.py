"""A dataset as a run file."""

import os
from pathlib import Path
from typing import BinaryIO

import h5py
import numpy as np
import xarray as xr

from .._endings import not_a_run_file
from .._errors import InputError
from .._input.sweep.sweep import Sweep
from .._numerics.arrays import Array
from .._results.results import COMPLEX, Result
from .._results.table import ALWAYS_SAVED
from .._runfile import checksums, metadata
from .._runfile.dataset import sweep_of
from .._runfile.disk import exists
from .output import whole_file

_PART = "# This file holds a selection from the sweep. Its axes say which.\n"
_TEXTS = ("program_version", "name", "problem", "sweep", "time_convention", "start_time")
_AS_SOLVED = "Save it as solve or load gave it, or a selection by sel, isel or drop_vars."


def save(run: xr.Dataset, path: str | os.PathLike[str]) -> None:
    """Writes a dataset from `solve` or `load` as a run file, for `load`, plot, show and export.

    It may be a selection, by `sel`, `isel` or `drop_vars`. One whose axes or results no longer fit
    its sweep raises InputError. A file of that name is replaced, once the new one is whole.
    """
    if not isinstance(run, xr.Dataset) or not isinstance(path, str | os.PathLike):
        raise InputError('save(): takes a dataset and then a path, as in save(run, "run.h5").')
    target = Path(path)
    if advice := not_a_run_file(target):
        raise InputError(f"save(): {path}: {advice}")
    if os.fspath(path).endswith(os.sep) or (exists(target) and not target.is_file()):
        raise InputError(f"save(): {path}: is not a file's name. Give one such as run.h5.")
    sweep = _sweep(run)
    _check_results(run, sweep)
    results = [result for result in sweep.results if result.name in run]
    used = {axis for result in results for axis in sweep.dimensions(result)}
    axes = {name: _axis(run, sweep, name) for name in sweep.coordinates if name in used}
    for result in results:
        _check_layout(run, sweep, result)
    with whole_file(target, replace=True) as file:
        _write(run, sweep, axes, file)


def _refusal(problem: str, fix: str = _AS_SOLVED) -> InputError:
    return InputError(f"save(): {problem}. {fix}")


def _sweep(run: xr.Dataset) -> Sweep:
    versions = [str(number + 1) for number in range(metadata.FORMAT_VERSION)]
    ours = {"program": [metadata.PROGRAM], "format_version": versions}
    lost = [name for name in _TEXTS if not isinstance(run.attrs.get(name), str)]
    lost += [name for name, values in ours.items() if str(run.attrs.get(name)) not in values]
    if lost:
        raise _refusal(f'the dataset lacks a run\'s attribute "{lost[0]}"')
    for name, value in run.attrs.items():
        is_text = isinstance(value, str) and "\0" not in value
        if not isinstance(name, str) or not (is_text or np.asarray(value).dtype.kind in "iuf"):
            raise _refusal(f'the attribute "{name}" is not text or numbers', "Remove it.")
    sweep = sweep_of(run)
    if sweep.kind.name != run.attrs["problem"]:
        raise _refusal('the attributes "problem" and "sweep" disagree')
    return sweep


def _axis(run: xr.Dataset, sweep: Sweep, name: str) -> Array:
    if name not in run.coords or run[name].dims not in ((), (name,)):
        raise _refusal(f'the axis "{name}" was dropped, renamed or reduced')
    values = np.atleast_1d(run[name].values)
    if not len(values):
        raise _refusal(f'the axis "{name}" is empty', "Select at least one value.")
    if (
        len(np.unique(values)) < len(values)
        or not np.isin(values, sweep.coordinates[name][:]).all()
    ):
        raise _refusal(f'the axis "{name}" has values that are repeated, or not in the sweep')
    return values.astype(metadata.axis_dtype(name))


def _check_results(run: xr.Dataset, sweep: Sweep) -> None:
    known = (*sweep.save, *sweep.coordinates)
    if extra := [str(name) for name in run.variables if name not in known]:
        raise _refusal(f'"{extra[0]}" is not part of this run', "Remove it with drop_vars.")
    if lost := [name for name in ALWAYS_SAVED if name not in run]:
        raise _refusal(f'"{lost[0]}" is missing', 'Keep "error" and "status" in a selection.')


def _check_layout(run: xr.Dataset, sweep: Sweep, result: Result) -> None:
    stored = run.variables[result.name]
    if (
        set(stored.dims) != {axis for axis in sweep.dimensions(result) if run[axis].ndim}
        or stored.dtype != result.dtype
        or stored.attrs.get("units", result.units) != result.units
    ):
        raise _refusal(f'"{result.name}" no longer has its axes, its type or its unit')


def _write(run: xr.Dataset, sweep: Sweep, axes: dict[str, Array], file: BinaryIO) -> None:
    """An axis that a selection made a scalar gets its place back."""
    attributes = dict(run.attrs)
    if any(len(values) < len(sweep.coordinates[name]) for name, values in axes.items()):
        attributes["sweep"] = _PART + run.attrs["sweep"].removeprefix(_PART)
    with h5py.File(file, "w", track_order=True) as root:
        root["complex"] = np.dtype(COMPLEX)  # ncdump skips datasets whose type is not committed
        for name, values in axes.items():
            scale = root.create_dataset(name, data=values, track_order=True)
            scale.attrs.update(metadata.axis_attributes(sweep, name))
            scale.make_scale(name)
            _seal(scale, name, attributes)
        for result in (result for result in sweep.results if result.name in run):
            sizes = {axis: len(axes[axis]) for axis in sweep.dimensions(result)}
            stored = root["complex"] if result.dtype == COMPLEX else result.dtype
            dataset = root.create_dataset(
                result.name, tuple(sizes.values()), stored, track_order=True
            )
            texts = {k: v for k, v in run[result.name].attrs.items() if isinstance(v, str)}
            dataset.attrs.update(metadata.result_attributes(result) | texts)
            for index, axis in enumerate(sizes):
                dataset.dims[index].attach_scale(root[axis])
            for block in checksums.blocks(dataset.shape):
                spans = dict(zip(sizes, block, strict=True))
                part = run.variables[result.name].isel(spans, missing_dims="ignore")
                dataset[block] = part.compute().set_dims(list(sizes)).values
            _seal(dataset, result.name, attributes)
        root.attrs.update(attributes)


def _seal(dataset: h5py.Dataset, name: str, root: dict[str, object]) -> None:
    values = checksums.of_dataset(dataset)
    texts = checksums.of_texts(name, dataset.attrs["units"], root)
    dataset.file[checksums.HOLDER].attrs[name] = checksums.record(texts, values)
