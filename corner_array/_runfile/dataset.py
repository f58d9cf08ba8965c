"""Runs as xarray datasets: from results in memory, or lazily from a file."""

import os
from collections.abc import Mapping
from datetime import datetime
from pathlib import Path

import h5py
import numpy as np
import xarray as xr

from .._errors import InputError
from .._kinds import KINDS
from .._kinds.kind import Kind
from .._results import ALWAYS_SAVED
from .._solver.numerics.arrays import Array
from .._sweep.reader import read_text
from .._sweep.sweep import Sweep
from . import metadata

DAMAGE = (OSError, KeyError, ValueError, RuntimeError, TypeError, AttributeError, IndexError)
"""What h5py and h5netcdf raise on a damaged file."""


def from_results(sweep: Sweep, results: Mapping[str, Array], started: datetime) -> xr.Dataset:
    variables = {
        result.name: (
            sweep.dimensions(result),
            results[result.name],
            metadata.result_attributes(result),
        )
        for result in sweep.results
    }
    coordinates = {
        name: (
            name,
            axis[:].astype(metadata.axis_dtype(name)),
            metadata.axis_attributes(sweep, name),
        )
        for name, axis in sweep.coordinates.items()
    }
    return xr.Dataset(variables, coordinates, metadata.root_attributes(sweep, started))


def open_run(path: str | os.PathLike[str], *, indexed: bool = True) -> xr.Dataset:
    """Opens a run file. Without indexes, not even its axes are read until they are used."""
    file = Path(path)
    try:
        with file.open("rb") as raw:
            signature = raw.read(4)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}. Check the path.") from None
    foreign = InputError(f"{path}: is not a run file. Make one with corner-solve run SWEEP.yaml.")
    if signature != b"\x89HDF":
        raise foreign
    try:
        with h5py.File(file) as root:
            version = root.attrs.get("format_version")
            ours = root.attrs.get("program") == metadata.PROGRAM
            if not ours or not isinstance(version, int | np.integer):
                raise foreign
            if version > metadata.FORMAT_VERSION:
                raise InputError(
                    f"{path}: has format version {version}, newer than this program's "
                    f"{metadata.FORMAT_VERSION}. Upgrade corner-solve."
                )
        run = xr.open_dataset(
            file.absolute(), engine="h5netcdf", cache=False, create_default_indexes=indexed
        )
        kind_of(run)
        for name in (*ALWAYS_SAVED, "psi", "d", "phi0"):
            run[name]
    except InputError:
        raise
    except DAMAGE:
        raise InputError(f"{path}: is truncated or damaged. Copy it again, or rerun it.") from None
    return run


def kind_of(run: xr.Dataset) -> Kind:
    return KINDS[run.attrs["problem"]]


def sweep_of(run: xr.Dataset) -> Sweep:
    return read_text(run.attrs["sweep"], "the run's sweep")


def cell_count(run: xr.Dataset) -> int:
    """The grooves of a finite screen, whatever part is selected. 0 for an endless one."""
    return len(sweep_of(run).weights or ()) if kind_of(run).finite else 0
