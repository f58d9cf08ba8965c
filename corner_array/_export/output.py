"""Files that appear whole or not at all."""

import errno
import os
import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from .._runfile.disk import sync_file, sync_folder


@contextmanager
def whole_files(*, replace: bool) -> Iterator[Callable[[Path], BinaryIO]]:
    """Gives a function that opens hidden files, one at a time. All get their names at the end,
    once they are on the disk. A link's target is written.

    Without `replace`, a name in use raises FileExistsError.
    """
    opened: list[tuple[Path, Path, BinaryIO]] = []

    def finish_last() -> None:
        for _, _, file in opened[-1:]:
            with file:
                file.flush()
                sync_file(file.fileno())

    def create(path: Path) -> BinaryIO:
        finish_last()
        target = Path(os.path.realpath(path))
        target.parent.mkdir(parents=True, exist_ok=True)
        partial = target.with_name(f".export-{secrets.token_hex(6)}.partial")
        opened.append((target, partial, partial.open("x+b")))
        return opened[-1][2]

    try:
        yield create
        finish_last()
        for target, _, _ in opened:
            if not replace and os.path.lexists(target):
                raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST), str(target))
        for target, partial, _ in opened:
            partial.replace(target)
        for folder in {target.parent for target, _, _ in opened}:
            sync_folder(folder)
    finally:
        for _, partial, file in opened:
            partial.unlink(missing_ok=True)
            with suppress(OSError):  # a full disk fails again when the buffer is flushed
                file.close()


@contextmanager
def whole_file(path: Path, *, replace: bool) -> Iterator[BinaryIO]:
    with whole_files(replace=replace) as create:
        yield create(path)
