"""A check of HDF5's global heaps, which hold a file's texts.

They have no checksum, and the library loops for ever on one whose objects' sizes are damaged. So
they are walked here before it reads any. The layout is "Global Heap" in the HDF5 File Format
Specification, with lengths of 8 bytes.
"""

import mmap
import struct
from collections.abc import Iterator
from pathlib import Path

import h5py

_SIGNATURE = b"GCOL\x01"
_HEAP = struct.Struct("<8xQ")
"""The heap's size, with this header."""
_OBJECT = struct.Struct("<H6xQ")
"""An object's index, which is 0 for the free space, and its size."""


def heaps_are_sound(path: Path, root: h5py.File) -> bool:
    if root.id.get_create_plist().get_sizes()[1] != 8:
        return True
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        for start, stop in _between_datasets(root, len(content)):
            while (heap := content.find(_SIGNATURE, start, stop)) >= 0:
                if (start := _walk(content, heap)) < 0:
                    return False
    return True


def _between_datasets(root: h5py.File, size: int) -> Iterator[tuple[int, int]]:
    datasets = (item.id for item in root.values() if isinstance(item, h5py.Dataset))
    start = 0
    for offset, length in sorted((d.get_offset() or 0, d.get_storage_size()) for d in datasets):
        if offset:
            yield start, min(offset, size)
            start = min(offset + length, size)
    yield start, size


def _walk(content: mmap.mmap, start: int) -> int:
    """Where the heap ends, or -1 if its objects do not fill it."""
    at = start + _HEAP.size
    if at > len(content) or (end := start + _HEAP.unpack(content[start:at])[0]) > len(content):
        return -1
    while at + _OBJECT.size <= end:
        index, size = _OBJECT.unpack(content[at : at + _OBJECT.size])
        step = _OBJECT.size + -(-size // 8) * 8 if index else size
        if step < _OBJECT.size:
            return -1
        at += step
    return end if at <= end else -1
