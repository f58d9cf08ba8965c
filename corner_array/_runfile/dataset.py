"""Runs as xarray datasets: from results in memory, or lazily from a file."""

import atexit
import errno
import os
from collections.abc import Mapping
from contextlib import ExitStack
from datetime import datetime
from pathlib import Path

import h5netcdf  # type: ignore[import-untyped]
import h5py
import numpy as np
import xarray as xr
from xarray.backends import CachingFileManager, H5NetCDFStore

from .._errors import InputError
from .._input.sweep.reader import read_text
from .._input.sweep.sweep import Sweep
from .._interrupts import killable
from .._numerics.arrays import Array
from .._results.kinds import KINDS
from .._results.kinds.kind import Kind
from .._results.table import ALWAYS_SAVED
from . import metadata
from .heaps import heaps_are_sound
from .verified import Records, checked_records, guard

DAMAGE = (OSError, LookupError, ValueError, RuntimeError, TypeError, AttributeError, OverflowError)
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
    file = Path(path).absolute()
    try:
        with file.open("rb") as raw:
            signature = raw.read(4)
    except OSError as error:
        advice = " Check the path." * (error.errno not in (errno.EMFILE, errno.ENFILE, errno.EIO))
        raise InputError(f"{path}: cannot be read: {error.strerror}.{advice}") from None
    if signature != b"\x89HDF":
        raise _foreign(path)
    with killable():
        return _opened(file, os.fspath(path), indexed)


def _opened(file: Path, path: str, indexed: bool) -> xr.Dataset:
    source: Path | H5NetCDFStore = file
    in_use = False
    try:
        try:
            with h5py.File(file) as root:
                records = _records(root, file, path)
        except OSError as error:
            in_use = error.errno == errno.EAGAIN
            with file.open("rb") as raw, h5py.File(raw) as root:
                records = _records(root, file, path)
            source = H5NetCDFStore(CachingFileManager(_Unlocked, file, mode="r"))
        with ExitStack() as on_failure:
            run = xr.open_dataset(
                source,
                engine="h5netcdf" if source is file else "store",
                cache=False,
                create_default_indexes=indexed,
            )
            on_failure.callback(run.close)
            kind_of(run)
            for name in (*ALWAYS_SAVED, *run["status"].dims, "phi0"):
                run.variables[name]
            guard(run, records, path, file.stat().st_size)
            on_failure.pop_all()
    except InputError:
        raise
    except DAMAGE as error:
        raise InputError(f"{path}: {_cause(error, in_use=in_use)}") from None
    return run


class _Unlocked(h5netcdf.File):  # type: ignore[misc]
    """A run read without HDF5's lock, which a writer or a disk with no locks refuses.

    HDF5 takes none on a file that is handed to it open. Its own switch for that yields to the
    environment, and clashes with other readers in this process.
    """

    def __init__(self, path: Path, mode: str) -> None:
        self._stream = path.open("rb")
        super().__init__(self._stream, mode, decode_vlen_strings=True)
        atexit.register(self.close)  # or HDF5 calls into Python after it has ended, and crashes

    def close(self) -> None:
        atexit.unregister(self.close)
        super().close()
        self._stream.close()


def _foreign(path: str | os.PathLike[str]) -> InputError:
    return InputError(f"{path}: is not a run file. Make one with corner-solve run SWEEP.yaml.")


def _records(root: h5py.File, file: Path, path: str) -> Records:
    """The once the file is known to be a run that we can read."""
    if not heaps_are_sound(file, root):
        raise ValueError("a damaged global heap")
    attributes = root.attrs
    version = attributes.get("format_version")
    if attributes.get("program") != metadata.PROGRAM or not isinstance(version, int | np.integer):
        raise _foreign(path)
    if version > metadata.FORMAT_VERSION:
        raise InputError(
            f"{path}: has format version {version}, newer than this program's "
            f"{metadata.FORMAT_VERSION}. Upgrade corner-solve."
        )
    return checked_records(root, path)


def _cause(error: Exception, *, in_use: bool) -> str:
    if in_use:
        return "another program has it open for writing, and is changing it. Close it there."
    # EINVAL is what the system says of a damaged file's impossible offsets.
    if isinstance(error, OSError) and error.errno and error.errno != errno.EINVAL:
        return f"cannot be read: {os.strerror(error.errno)}."
    return "is truncated or damaged. Copy it again, or rerun it."


def kind_of(run: xr.Dataset) -> Kind:
    return KINDS[run.attrs["problem"]]


def sweep_of(run: xr.Dataset) -> Sweep:
    return read_text(run.attrs["sweep"], "the run's sweep")
