"""The checksums that a run file keeps for each result and axis.

A dataset is cut into blocks with a CRC-32 each, so that reading a little of a large file checks
only a little. Its record is the CRC of its texts, and then those of its blocks.
"""

import math
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product

import h5py
import numpy as np

from .._numerics.arrays import Array

HOLDER = "complex"
"""The records are attributes of this named type, under their datasets' names. netCDF readers and
earlier releases do not see them there, so no selection or copy carries stale ones."""

LEAST_BLOCK, USUAL_BLOCKS = 1 << 16, 1024
"""A block may hold the first number of values, or this share of the dataset if that is more."""

Block = tuple[slice, ...]


def block_shape(shape: Sequence[int]) -> list[int]:
    """Whole along the last axes, so that a block is contiguous in C order."""
    room, steps = max(LEAST_BLOCK, math.prod(shape) // USUAL_BLOCKS), []
    for size in reversed(shape):
        steps.append(max(1, min(size, room)))
        room //= size
    return steps[::-1]


def blocks(shape: Sequence[int]) -> Iterator[Block]:
    """In C order."""
    return product(
        *(
            [slice(start, min(start + step, size)) for start in range(0, size, step)]
            for size, step in zip(shape, block_shape(shape), strict=True)
        )
    )


def of_values(values: Array) -> int:
    return zlib.crc32(np.ascontiguousarray(values, values.dtype.newbyteorder("<")).data)


def of_dataset(dataset: h5py.Dataset) -> list[int]:
    return [of_values(dataset[block]) for block in blocks(dataset.shape)]


def of_texts(name: str, units: object, root: Mapping[str, object]) -> int:
    """`status`, which every run has, also vouches for the sweep and the kind of problem."""
    texts = [name, units]
    if name == "status":
        texts += [root["problem"], root["sweep"]]
    return zlib.crc32("\n".join(map(str, texts)).encode(errors="replace"))


def record(texts: int, values: Iterable[int]) -> Array:
    return np.array([texts, *values], "<u4")
