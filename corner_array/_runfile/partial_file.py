"""A run file in the making, which survives a kill at any moment.

Two hidden files stand beside the destination. The partial file gets the results, and becomes the
run file by a rename. The journal names the work that it belongs to, then lists finished chunks,
each with a checksum of its results. A chunk counts only if the partial file still matches that
checksum, so nothing depends on the order in which writes reach the disk. A claim on the journal
keeps other writers out. Some disks grant a lock to two machines at once, so a writer also checks
before each step that the files are still its own. Long chunks keep their pieces in a checkpoint.
"""

import errno
import math
import os
import struct
import zlib
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, closing, suppress
from datetime import datetime
from pathlib import Path

import numpy as np

from .._errors import RunError
from .._input.sweep.sweep import Box, Sweep
from .._numerics.arrays import Array
from . import checksums
from .checkpoint import Checkpoint, remove
from .claim import BusyError, Claim, Lease, is_named
from .disk import disk_bytes, free_bytes, sync_file, sync_folder, write_at
from .layout import lay_out

_RECORD = struct.Struct("<QI")
AXIS_BLOCK = 1 << 16
WRITE_BACK_BYTES = 1 << 24
"""The system is asked to start writing after each such amount, so that the last sync is short."""


class PartialFile:
    def __init__(self, stem: Path) -> None:
        """Claims the files `stem`.journal and `stem`.partial, or raises BusyError."""
        self.journal_path = stem.with_name(stem.name + ".journal")
        self.partial_path = stem.with_name(stem.name + ".partial")
        self._checkpoint_path = stem.with_name(stem.name + ".pieces")
        self._claim = Claim(self.journal_path)
        self._journal = self._claim.descriptor
        self._partial = -1
        self._unflushed = 0
        self._journal_end = 0

    def open(self, identity: bytes, sweep: Sweep, started: datetime) -> None:
        """Keeps earlier work only if it has the same identity."""
        self.sweep, self._started, self._start = sweep, started, len(identity)
        self.layout = lay_out(sweep, started)
        # With a second link, the partial file is a finished run: a kill came as it was named.
        alone = self.partial_path.exists() and self.partial_path.stat().st_nlink == 1
        if not alone or os.pread(self._journal, len(identity), 0) != identity:
            self.partial_path.unlink(missing_ok=True)
            os.ftruncate(self._journal, 0)
            write_at(self._journal, identity, 0)
        self._partial = os.open(self.partial_path, os.O_RDWR | os.O_CREAT, 0o666)
        records = (os.fstat(self._journal).st_size - self._start) // _RECORD.size
        self._journal_end = self._start + records * _RECORD.size

    def checkpoint(self, identity: bytes) -> AbstractContextManager[Checkpoint]:
        def room() -> float:
            to_come = max(0, self.layout.size - disk_bytes(self.partial_path))
            return free_bytes(self.partial_path.parent) - to_come

        return closing(Checkpoint(self._checkpoint_path, identity, room))

    def read(self, name: str, start: int, count: int) -> Array:
        """Values of a stored result, as they lie in C order."""
        extent = self.layout.extents[name]
        size = np.dtype(extent.dtype).itemsize
        data = os.pread(self._partial, count * size, extent.offset + start * size)
        return np.frombuffer(data, extent.dtype)

    def recorded(self) -> Iterator[tuple[int, int]]:
        """The chunks that earlier commands claim to have finished, with their checksums."""
        for offset in range(self._start, self._journal_end, _RECORD.size):
            yield _RECORD.unpack(os.pread(self._journal, _RECORD.size, offset))

    def _pieces(self, name: str, box: Box, values: Array) -> Iterator[tuple[int, Array]]:
        result = next(result for result in self.sweep.results if result.name == name)
        spans = [box[axis] for axis in self.sweep.dimensions(result) if axis in box]
        offsets = list(self.layout.extents[name].runs(spans))
        return zip(offsets, values.reshape(len(offsets), -1).view(np.uint8), strict=True)

    def recover(self, chunk: int, box: Box, checksum: int, into: Mapping[str, Array]) -> bool:
        """Reads a chunk's results back, and tells whether they are intact."""
        for name, values in into.items():
            for offset, piece in self._pieces(name, box, values):
                data = os.pread(self._partial, len(piece), offset)
                if len(data) < len(piece):
                    return False
                piece[:] = np.frombuffer(data, np.uint8)
        return _checksum(chunk, into) == checksum

    def store(self, chunk: int, box: Box, results: Mapping[str, Array]) -> None:
        self._check_ownership()
        for name, values in results.items():
            for offset, piece in self._pieces(name, box, values):
                write_at(self._partial, piece.data, offset)
            self._unflushed += values.nbytes
        write_at(self._journal, _RECORD.pack(chunk, _checksum(chunk, results)), self._journal_end)
        self._journal_end += _RECORD.size
        if self._unflushed > WRITE_BACK_BYTES and hasattr(os, "posix_fadvise"):
            with suppress(OSError):  # it is only advice
                os.posix_fadvise(self._partial, 0, 0, os.POSIX_FADV_DONTNEED)
            self._unflushed = 0

    def complete(self) -> None:
        """Makes the partial file a whole run file, safely on the disk."""
        self._check_ownership()
        for name, axis in self.sweep.coordinates.items():
            extent = self.layout.extents[name]
            for start in range(0, len(axis), AXIS_BLOCK):
                values = axis[start : start + AXIS_BLOCK].astype(extent.dtype)
                write_at(self._partial, values.tobytes(), extent.offset + start * values.itemsize)
        sums = {name: list(self._block_checksums(name)) for name in self.layout.extents}
        for offset, data in lay_out(self.sweep, self._started, sums).structure:
            write_at(self._partial, data, offset)
        os.ftruncate(self._partial, self.layout.size)
        sync_file(self._partial)

    def _block_checksums(self, name: str) -> Iterator[int]:
        start = 0
        for block in checksums.blocks(self.layout.extents[name].shape):
            count = math.prod(span.stop - span.start for span in block)
            yield checksums.of_values(self.read(name, start, count))
            start += count

    def publish(self, path: Path, *, replace: bool) -> None:
        """Gives the file its name. Without `replace`, a name in use raises FileExistsError."""
        self._check_ownership()
        if replace:
            self.partial_path.replace(path)
        else:
            try:
                os.link(self.partial_path, path)
            except OSError:
                # The name is taken, or the disk has no hard links, or NFS lost its own reply.
                if not is_named(self._partial, path):
                    _rename_if_free(self.partial_path, path)
        sync_folder(path.parent)
        self.discard()

    def _check_ownership(self) -> None:
        if not (self._claim.holds() and is_named(self._partial, self.partial_path)):
            raise RunError(
                f"{self.partial_path}: was removed, or taken over by another command with the "
                "same output. This one has stopped, and has written no run file."
            )

    def discard(self) -> None:
        remove(self._checkpoint_path)
        self.partial_path.unlink(missing_ok=True)
        self.journal_path.unlink(missing_ok=True)

    def close(self) -> None:
        with suppress(OSError):
            os.close(self._partial)
        self._claim.close()


def _rename_if_free(source: Path, path: Path) -> None:
    """A rename replaces what it finds. So those who want one name take turns to look first."""
    with suppress(BusyError):
        turn = path.with_name(f".{zlib.crc32(os.fsencode(path.name)):08x}.name")
        with closing(Lease(turn)):
            if not os.path.lexists(path):
                source.rename(path)
                return
    raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST))


def _checksum(chunk: int, results: Mapping[str, Array]) -> int:
    """A CRC. Bulk data enters as sums of 61 words each, which is ten times faster."""
    checksum = chunk & 0xFFFFFFFF
    for values in results.values():
        data = values.reshape(-1).view(np.uint8)
        bulk = len(data) // 488 * 488 if len(data) > 1 << 16 else 0
        sums = data[:bulk].view(np.uint64).reshape(-1, 61).sum(axis=1)
        checksum = zlib.crc32(data[bulk:].data, zlib.crc32(sums.data, checksum))
    return checksum
