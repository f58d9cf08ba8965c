"""The sole right to write a partial file: a lock, or a lease on a disk that has no locks.

A lock ends with its process. A lease is an empty file whose name tells its holder, who touches it
every second. On the holder's machine the process itself is looked for. From any other, a lease has
ended when it has lain untouched for long enough.
"""

import errno
import fcntl
import hashlib
import os
import random
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

TOUCH_SECONDS = 1.0

LEASE_SECONDS = 20.0
"""Longer than a file server's usual stall, and short enough to wait for when a job is requeued."""

_HELD = (errno.EACCES, errno.EAGAIN)


class BusyError(Exception):
    """Another process holds the claim."""


class Claim:
    def __init__(self, path: Path) -> None:
        """Opens or makes the file, whose `descriptor` is this process's alone until `close`."""
        self._path = path
        self._lease: Lease | None = None
        while True:
            self.descriptor = -1
            try:
                if _leases(path):  # other machines may lack the locks that this one has
                    self._lease = Lease(path)
                self.descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
                if not _lock(self.descriptor):
                    self._lease = self._lease or Lease(path)
                if self.holds():  # its last holder may have just finished and removed the file
                    return
            except BaseException:
                self.close()
                raise
            self.close()

    def holds(self) -> bool:
        return is_named(self.descriptor, self._path) and (not self._lease or self._lease.holds())

    def close(self) -> None:
        if self._lease:
            self._lease.close()
            self._lease = None
        with suppress(OSError):
            os.close(self.descriptor)


def is_named(descriptor: int, path: Path) -> bool:
    try:
        return os.path.samestat(os.fstat(descriptor), path.stat())
    except OSError as error:
        if error.errno in (errno.ENOENT, errno.ESTALE):
            return False
        raise


def is_claimed(path: Path) -> bool:
    """Disturbs no other process's claim. It would end this one's lock, as any close does."""
    with suppress(OSError), path.open("rb") as file:
        try:
            os.lockf(file.fileno(), os.F_TEST, 0)
        except OSError as error:
            if error.errno in _HELD:
                return True
    for lease in _leases(path):
        running = _holder_runs(lease)
        with suppress(OSError):
            if running or (running is None and time.time() - _touched(lease) < LEASE_SECONDS):
                return True
    return False


def _lock(descriptor: int) -> bool:
    """Whether the disk has locks. Those without answer ENOLCK, ENOSYS, EOPNOTSUPP and more."""
    try:
        # lockf, unlike flock, works over NFS and is not inherited by the workers.
        fcntl.lockf(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno in _HELD:
            raise BusyError from None
        return False
    return True


class Lease:
    def __init__(self, path: Path) -> None:
        """Each rival makes its file before it looks for others, so no two miss each other."""
        holder = f"{_machine()}-{os.getpid()}-{_birth(os.getpid()) or 0}"
        self._file = path.with_name(f"{path.stem}.{holder}.lease")
        self._closed = threading.Event()
        while True:
            for other in _leases(path):
                if self._is_live(other):
                    raise BusyError
                other.unlink(missing_ok=True)
            self._file.touch()
            if set(_leases(path)) <= {self._file}:
                break
            self._file.unlink(missing_ok=True)
            time.sleep(random.uniform(0, 0.1))  # both may have given way
        with suppress(RuntimeError):  # no thread is to be had: `holds` still guards the files
            threading.Thread(target=self._renew, daemon=True).start()

    @staticmethod
    def _is_live(lease: Path) -> bool:
        """Waits for a touch if need be. It compares no clocks, since machines' clocks differ."""
        if (running := _holder_runs(lease)) is not None:
            return running
        with suppress(FileNotFoundError):
            first = _touched(lease)
            for look in range(int(4 * LEASE_SECONDS / TOUCH_SECONDS)):
                if look == 12:  # three touches are overdue
                    print(
                        f"waiting up to {LEASE_SECONDS:g} s: this disk has no locks, and another "
                        "machine may still be writing this run",
                        file=sys.stderr,
                    )
                time.sleep(TOUCH_SECONDS / 4)
                if _touched(lease) != first:
                    return True
        return False

    def _renew(self) -> None:
        while not self._closed.wait(TOUCH_SECONDS):
            with suppress(OSError):
                os.utime(self._file)

    def holds(self) -> bool:
        return self._file.exists()

    def close(self) -> None:
        self._closed.set()
        with suppress(OSError):
            self._file.unlink()


def _leases(path: Path) -> list[Path]:
    return list(path.parent.glob(f"{path.stem}.*-*-*.lease"))


def _touched(lease: Path) -> float:
    with lease.open("rb") as file:  # NFS may answer from its cache, unless the file is opened
        return os.fstat(file.fileno()).st_mtime


def _holder_runs(lease: Path) -> bool | None:
    """None if that cannot be told from here."""
    try:
        machine, number, birth = lease.suffixes[-2][1:].split("-")
        if machine != _machine():
            return None
        os.kill(int(number), 0)
    except ProcessLookupError:
        return False
    except (OSError, ValueError, OverflowError):
        return None
    found = _birth(int(number))
    return None if found is None else found == birth


def _machine() -> str:
    """Names the set of processes among which a process's number means something."""
    facts = [os.uname().nodename]
    with suppress(OSError):
        facts.append(Path("/proc/sys/kernel/random/boot_id").read_text())
        facts.append(str(Path("/proc/self/ns/pid").readlink()))
    return hashlib.sha256(ascii(facts).encode()).hexdigest()[:12]


def _birth(process: int) -> str | None:
    """Its start time, which tells it from a later process of the same number. A zombie has ""."""
    try:
        fields = Path(f"/proc/{process}/stat").read_bytes().rpartition(b")")[2].split()
    except OSError:
        return None
    return "" if fields[0] == b"Z" else fields[19].decode()
