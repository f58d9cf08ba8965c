"""Where each byte of a run file goes.

HDF5 lays the file out in memory, with contiguous datasets that it never fills. The results are
then plain writes at known offsets. So no kill can leave HDF5's own structures half updated, and a
full disk is an ordinary OSError.
"""

import io
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from itertools import product
from typing import Any

import h5py
import numpy as np

from .._input.sweep.sweep import Sweep
from .._numerics.arrays import Array
from . import checksums, metadata


@dataclass(frozen=True)
class Extent:
    """One dataset's place in the file."""

    offset: int
    shape: tuple[int, ...]
    dtype: str

    def runs(self, spans: list[slice]) -> Iterator[int]:
        """The offsets of a block's contiguous pieces, which are of equal size, in C order.

        `spans` cover the leading axes. The rest are whole.
        """
        ranges = [range(size)[span] for size, span in zip(self.shape, spans, strict=False)]
        while len(ranges) > 1 and len(ranges[-1]) == self.shape[len(ranges) - 1]:
            ranges.pop()
        item = np.dtype(self.dtype).itemsize
        strides = [item * math.prod(self.shape[axis + 1 :]) for axis in range(len(ranges))]
        for index in product(*ranges[:-1], ranges[-1][:1]):
            yield self.offset + sum(i * stride for i, stride in zip(index, strides, strict=True))


@dataclass(frozen=True)
class FileLayout:
    structure: list[tuple[int, bytes]]
    """All that HDF5 itself writes, as offsets and bytes, in order."""
    extents: dict[str, Extent]
    size: int


class _Recorder(io.RawIOBase):
    """A file that keeps only what is written to it, however far apart."""

    def __init__(self) -> None:
        self.writes: list[tuple[int, bytes]] = []
        self.position = self.size = 0

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self.position = offset + (0, self.position, self.size)[whence]
        return self.position

    def tell(self) -> int:
        return self.position

    def write(self, data: Any) -> int:
        self.writes.append((self.position, bytes(data)))
        self.position += len(data)
        self.size = max(self.size, self.position)
        return len(data)

    def readinto(self, buffer: Any) -> int:
        start, content = self.position, bytearray(len(buffer))
        for offset, data in self.writes:
            low, high = max(start, offset), min(start + len(content), offset + len(data))
            if low < high:
                content[low - start : high - start] = data[low - offset : high - offset]
        memoryview(buffer).cast("B")[:] = content
        self.position += len(content)
        return len(content)

    def truncate(self, size: int | None = None) -> int:
        self.size = self.position if size is None else size
        return self.size


def lay_out(
    sweep: Sweep, started: datetime, sums: Mapping[str, list[int]] | None = None
) -> FileLayout:
    """`sums` are the checksums of each dataset's blocks. They do not move anything."""
    recorder, extents, root = _Recorder(), {}, metadata.root_attributes(sweep, started)
    sizes = {name: len(axis) for name, axis in sweep.coordinates.items()}
    records: dict[str, Array] = {}
    with h5py.File(recorder, "w", track_order=True) as file:

        def create(name: str, axes: tuple[str, ...], dtype: str, labels: dict[str, str]) -> Any:
            shape = tuple(sizes[axis] for axis in axes)
            plan = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
            plan.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
            stored = file["complex"] if dtype == "<c16" else dtype
            dataset = file.create_dataset(
                name, shape, stored, dcpl=plan, fill_time="never", track_order=True
            )
            values = sums[name] if sums else [0 for _ in checksums.blocks(shape)]
            texts = checksums.of_texts(name, labels["units"], root)
            dataset.attrs.update(labels)
            records[name] = checksums.record(texts, values)
            extents[name] = Extent(dataset.id.get_offset(), shape, dtype)
            return dataset

        file["complex"] = np.dtype("<c16")  # ncdump skips datasets whose type is not committed
        scales = {}
        for name in sizes:
            labels = metadata.axis_attributes(sweep, name)
            scales[name] = create(name, (name,), metadata.axis_dtype(name), labels)
            scales[name].make_scale(name)
        for result in sweep.results:
            labels = metadata.result_attributes(result)
            dataset = create(result.name, sweep.dimensions(result), result.dtype, labels)
            for index, name in enumerate(sweep.dimensions(result)):
                h5py.h5ds.attach_scale(dataset.id, scales[name].id, index)
        # Last, so that the length of the sweep's comments does not move the datasets.
        file.attrs.update(root)
        file[checksums.HOLDER].attrs.update(records)
    return FileLayout(recorder.writes, extents, recorder.size)
