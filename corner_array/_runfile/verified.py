"""A run whose values are compared with their checksums as they are read."""

from collections.abc import Hashable, Mapping
from itertools import product
from typing import Any

import h5py
import numpy as np
import xarray as xr
from xarray.backends import BackendArray
from xarray.core import indexing

from .._errors import InputError
from .._numerics.arrays import Array
from . import checksums

WHOLE_BYTES = 64 << 20
"""A run up to this size is checked whole as it is opened, which takes under a tenth of a second."""


Records = Mapping[Hashable, Array]


def checked_records(root: h5py.File, source: str) -> Records:
    """The file's checksums. Its axes are compared with them now, and a small file's results."""
    if checksums.HOLDER not in root:
        return {}
    records, small = dict(root[checksums.HOLDER].attrs), root.id.get_filesize() <= WHOLE_BYTES
    damaged = [
        f'"{name}"'
        for name, dataset in root.items()
        if name in records
        and (small or dataset.is_scale)
        and checksums.of_dataset(dataset) != records[name][1:].tolist()
    ]
    if damaged:
        raise _refusal(source, damaged)
    return records


def guard(run: xr.Dataset, records: Records, source: str, size: int) -> None:
    """Checks the run's texts. If its file's `size` is large, each read of a result is checked."""
    for name in records.keys() & run.variables.keys():
        variable = run.variables[name]
        units = variable.attrs.get("units")
        if records[name][0] != checksums.of_texts(str(name), units, run.attrs):
            about = f'the unit of "{name}"' if name != "status" else "its sweep"
            raise _refusal(source, [about])
        if size > WHOLE_BYTES and name in run.data_vars:
            checked = _CheckedArray(variable.copy(deep=False), records[name][1:], source, str(name))
            variable.data = indexing.LazilyIndexedArray(checked)


def _refusal(source: str, parts: list[str]) -> InputError:
    return InputError(
        f"{source}: is damaged, or was edited: the checksum no longer matches "
        f"{', '.join(parts)}. Copy the file again, or rerun it."
    )


class _CheckedArray(BackendArray):
    def __init__(self, stored: xr.Variable, sums: Array, source: str, name: str) -> None:
        self.shape, self.dtype = stored.shape, stored.dtype
        self._stored, self._source, self._name = stored, source, name
        self._steps = checksums.block_shape(self.shape)
        counts = [-(-size // step) for size, step in zip(self.shape, self._steps, strict=True)]
        self._sums, self._passed = np.reshape(sums, counts), np.zeros(counts, bool)

    def __getitem__(self, key: indexing.ExplicitIndexer) -> Any:
        support = indexing.IndexingSupport.OUTER
        return indexing.explicit_indexing_adapter(key, self.shape, support, self._read)

    def _read(self, key: tuple[Any, ...]) -> Array:
        if not self._is_intact(key):
            raise _refusal(self._source, [f'"{self._name}"'])
        return self._stored[key].values

    def _is_intact(self, key: tuple[Any, ...]) -> bool:
        """Whether all the blocks are that hold these values. None is read twice."""
        for place in product(*map(_touched, key, self.shape, self._steps)):
            if not self._passed[place]:
                block = (slice(n * s, (n + 1) * s) for n, s in zip(place, self._steps, strict=True))
                if checksums.of_values(self._stored[tuple(block)].values) != self._sums[place]:
                    return False
                self._passed[place] = True
        return True


def _touched(index: Any, size: int, step: int) -> list[int]:
    """The blocks along one axis."""
    if isinstance(index, slice):
        index = range(size)[index]
        if index and index.step == 1:
            return list(range(index[0] // step, index[-1] // step + 1))
    return list(np.unique(np.asarray(index, int) % size // step))
