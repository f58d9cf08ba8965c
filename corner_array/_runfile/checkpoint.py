"""The finished pieces of unfinished chunks, in a hidden folder beside the partial file.

They are pickles, and loading one runs whatever it says. So they are read only from a folder that
no other user can write in, through the descriptor on which that was checked. Each file has a
checksum over the work's identity, its key and its content. A piece that cannot be kept, or read
back, is only solved again.
"""

import hashlib
import os
import shutil
import stat
import struct
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import BinaryIO, cast

from .._numerics.progress import Span

SPARE_BYTES = 1 << 30
"""Finished chunks' pieces stay up to this, since later chunks may share them. The oldest go first.

If one chunk has more than half of it, twice that chunk's stay.
"""

_HEADER = struct.Struct("<32s32sQdd")
"""The checksum, the work's identity, the chunk, and the piece's span of that chunk's work."""


class Checkpoint:
    def __init__(self, path: Path, identity: bytes, room: Callable[[], float]) -> None:
        """`room` gives the free bytes that the results will not need."""
        self._path, self._identity, self._room = path, identity, room
        self._folder: int | None = None
        self._chunk_of: dict[str, int] = {}
        self._pieces: dict[int, dict[str, tuple[Span, int]]] = {}
        """For each chunk, by key: the span and the bytes."""
        self._retired: dict[int, int] = {}
        """The bytes of each finished chunk's pieces."""
        self._complained = False
        if os.path.lexists(path):
            self._take_stock()

    def _take_stock(self) -> None:
        try:
            names = os.listdir(self._open_folder())  # noqa: PTH208
        except OSError:
            remove(self._path)
            return
        for key in names:
            with suppress(OSError, struct.error), self._open(key, "rb") as file:
                _, identity, chunk, start, end = _HEADER.unpack(file.read(_HEADER.size))
                if identity == self._identity and 0 <= start <= end < 2 and self._room() >= 0:
                    self._note(key, chunk, Span(start, end), os.fstat(file.fileno()).st_size)
                    continue
            self._drop(key)

    def _open_folder(self) -> int:
        if self._folder is None:
            self._path.mkdir(0o700, exist_ok=True)
            folder = os.open(self._path, os.O_RDONLY | os.O_DIRECTORY | os.O_NOFOLLOW)
            facts = os.fstat(folder)
            if facts.st_uid != os.geteuid() or facts.st_mode & (stat.S_IWGRP | stat.S_IWOTH):
                os.close(folder)
                raise OSError(0, "other users could write in it")
            self._folder = folder
        return self._folder

    def _open(self, key: str, mode: str) -> BinaryIO:
        opener = partial(os.open, mode=0o600, dir_fd=self._open_folder())
        return cast(BinaryIO, open(key, mode, opener=opener))

    def _checksum(self, key: str, value: bytes) -> bytes:
        digest = hashlib.sha256(self._identity + key.encode())
        digest.update(value)
        return digest.digest()

    def _note(self, key: str, chunk: int, span: Span, size: int) -> None:
        self._chunk_of[key] = chunk
        self._pieces.setdefault(chunk, {})[key] = span, size

    def _drop(self, key: str) -> None:
        if key in self._chunk_of:
            del self._pieces[self._chunk_of.pop(key)][key]
        with suppress(OSError):
            os.unlink(key, dir_fd=self._open_folder())

    def __contains__(self, key: str) -> bool:
        return key in self._chunk_of

    def get(self, key: str) -> bytes | None:
        """None if it is not there, or is damaged."""
        if key in self:
            with suppress(OSError), self._open(key, "rb") as file:
                header, value = file.read(_HEADER.size), file.read()
                if header.startswith(self._checksum(key, value)):
                    return value
            self._drop(key)
        return None

    def put(
        self, key: str, value: bytes, chunk: int, span: Span, parts: Iterable[str] = ()
    ) -> bool:
        """Whether it could be kept. If so, it replaces the pieces that it was made from."""
        try:
            while self._room() < len(value):
                if not self._retired:
                    raise OSError(0, "the results need the rest of the disk")
                self._drop_oldest()
            with self._open(key, "wb") as file:
                file.write(_HEADER.pack(self._checksum(key, value), self._identity, chunk, *span))
                file.write(value)
        except OSError as error:
            self._drop(key)
            if not self._complained:
                print(
                    f"warning: {self._path}: {error.strerror}, so a stop may lose the whole case "
                    "in hand. Use an -o on another disk to avoid that.",
                    file=sys.stderr,
                )
            self._complained = True
            return False
        self._note(key, chunk, span, _HEADER.size + len(value))
        for part in parts:
            self._drop(part)
        return True

    def retire(self, chunk: int) -> None:
        """The chunk's results are stored."""
        if chunk in self._pieces:
            self._retired[chunk] = sum(size for _, size in self._pieces[chunk].values())
            while sum(self._retired.values()) > max(SPARE_BYTES, 2 * max(self._retired.values())):
                self._drop_oldest()

    def _drop_oldest(self) -> None:
        oldest = next(iter(self._retired))
        for key in list(self._pieces[oldest]):
            self._drop(key)
        del self._pieces[oldest], self._retired[oldest]

    def shares(self) -> dict[int, float]:
        """For each unfinished chunk, the share of its work that is here. Pieces may nest."""
        shares = {}
        for chunk in self._pieces.keys() - self._retired.keys():
            share = reached = 0.0
            for (start, end), _ in sorted(self._pieces[chunk].values()):
                share += max(0.0, end - max(start, reached))
                reached = max(reached, end)
            shares[chunk] = min(share, 1.0)
        return shares

    def close(self) -> None:
        if self._folder is not None:
            os.close(self._folder)
            self._folder = None


def remove(path: Path) -> None:
    """Whatever has the checkpoint's name. A link is not followed."""
    shutil.rmtree(path, ignore_errors=True)
    with suppress(OSError):
        path.unlink()
