"""Calls to the file system whose answers differ between disks, or between versions of Python."""

import errno
import math
import os
import shutil
from contextlib import suppress
from pathlib import Path

_UNSUPPORTED = (errno.EINVAL, errno.ENOSYS, errno.ENOTSUP, errno.EOPNOTSUPP)


def exists(path: Path) -> bool:
    """Raises OSError for a name that no file could have, where `Path.exists` may say False."""
    try:
        path.stat()
    except (FileNotFoundError, NotADirectoryError):
        folder = existing_folder(path)
        for name in path.relative_to(folder).parts:  # the system stops at the first missing one
            try:
                (folder / name).lstat()
            except OSError as error:
                if error.errno == errno.ENAMETOOLONG:
                    raise OSError(error.errno, error.strerror, str(path)) from None
        return False
    return True


def existing_folder(path: Path) -> Path:
    """The path itself, or the nearest above it that is there."""
    return next(place for place in (path, *path.parents) if os.path.lexists(place))


def free_bytes(folder: Path) -> float:
    """Infinite on the many network and user-space disks that do not tell their size."""
    with suppress(OSError):
        total, _, free = shutil.disk_usage(folder)
        if total:
            return free
    return math.inf


def disk_bytes(path: Path) -> int:
    """What a file with holes takes, or the files in a folder. Some disks count no blocks."""
    with suppress(OSError):
        if path.is_dir() and not path.is_symlink():
            return sum(map(disk_bytes, path.iterdir()))
        facts = path.lstat()
        return facts.st_blocks * 512 or facts.st_size
    return 0


def sync_file(descriptor: int) -> None:
    """Puts a file safely on the disk, if the disk has a way to ask for that."""
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in _UNSUPPORTED:
            raise


def sync_folder(folder: Path) -> None:
    """Puts a new name safely on the disk, if the disk and the folder's permissions allow that."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def write_at(descriptor: int, data: bytes | memoryview, offset: int) -> None:
    view = memoryview(data)
    while view:
        written = os.pwrite(descriptor, view, offset)
        view, offset = view[written:], offset + written
