"""Files that appear whole or not at all."""

import errno
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from .._runfile.disk import sync_file, sync_folder


@contextmanager
def whole_file(path: Path, *, replace: bool) -> Iterator[BinaryIO]:
    """A hidden file, which gets its name once it is on the disk. A link's target is written.

    Without `replace`, a name in use raises FileExistsError.
    """
    target = Path(os.path.realpath(path))
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".export-{secrets.token_hex(6)}.partial")
    try:
        with draft.open("x+b") as file:
            yield file
            file.flush()
            sync_file(file.fileno())
        if not replace and os.path.lexists(target):
            raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST), str(path))
        draft.replace(target)
        sync_folder(target.parent)
    finally:
        draft.unlink(missing_ok=True)
