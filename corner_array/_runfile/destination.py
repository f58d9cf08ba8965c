"""Where a run goes: a named file, or a new name under runs/."""

import hashlib
import os
import re
import shlex
import unicodedata
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from pathlib import Path

from .._errors import InputError, RunError
from .._input.sweep.sweep import Sweep
from .claim import BusyError, is_claimed
from .disk import disk_bytes, existing_folder, exists, free_bytes, sync_folder
from .partial_file import PartialFile

RUNS = Path("runs")
LONGEST_STEM = 120
"""In bytes. It leaves room for a time and a suffix within the usual 255."""


def file_stem(name: str) -> str:
    """Letters and digits of any script stay. Nothing is left that a path or a shell would read."""
    kept = (c if unicodedata.category(c)[0] in "LNM" or c in "-_." else "_" for c in name)
    stem = "".join(kept).lstrip("-._").encode()[:LONGEST_STEM].decode(errors="ignore")
    return stem or "run"


def byte_size(size: float) -> str:
    power = min(5, (len(str(int(size))) - 1) // 3)
    return f"{size / 1000**power:.3g} {['bytes', 'kB', 'MB', 'GB', 'TB', 'PB'][power]}"


def partial_bytes(partial: Path) -> int:
    """What a partial file and its pieces take."""
    return disk_bytes(partial) + disk_bytes(partial.with_suffix(".pieces"))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="surrogateescape")).hexdigest()[:12]


@dataclass(frozen=True)
class Destination:
    output: Path | None
    force: bool = False

    @property
    def _target(self) -> Path | None:
        return self.output and Path(os.path.realpath(self.output))

    @property
    def folder(self) -> Path:
        return self._target.parent if self._target else RUNS

    def stem(self, sweep: Sweep) -> str:
        """How the names of the run's hidden files begin."""
        if self._target:
            return f".{file_stem(self._target.name)}-{_digest(self._target.name)}"
        return f".{file_stem(sweep.name)}-{_digest(sweep.name + sweep.canonical)}"

    def _kept(self, sweep: Sweep) -> list[Path]:
        return sorted(self.folder.glob(f"{self.stem(sweep)}*.partial"))

    def check_path(self, source: str) -> None:
        """Refuses, before any work, a name that cannot be used."""
        try:
            if self.output and exists(self.output):
                if not self.output.is_file():
                    raise InputError(
                        f"{self.output}: is not a regular file. Give -o a file's name."
                    )
                if source != "-" and self.output.samefile(source):
                    raise InputError(f"{self.output}: is the input file. Give -o another name.")
                if not self.force:
                    raise InputError(f"{self.output}: exists. Use --force to replace it.")
            folder = existing_folder(self.folder)
            if not folder.is_dir() or not os.access(folder, os.W_OK | os.X_OK):
                raise InputError(
                    f"{folder}: is not a folder that you can write in. Use another -o."
                )
        except OSError as error:
            raise InputError(f"{error.filename}: {error.strerror}. Use another -o.") from None

    def check_space(self, sweep: Sweep) -> None:
        """Kept pieces count as free, since they give way to the results."""
        free = free_bytes(existing_folder(self.folder))
        kept = max(map(partial_bytes, self._kept(sweep)), default=0)
        if sweep.bytes > free + kept:
            message = (
                f"{self.folder}: the results need {byte_size(sweep.bytes)}, over the limit of the "
                f"{byte_size(free)} free on this disk. Free some space, take fewer cases, "
                'or keep fewer results with "save".'
            )
            raise (RunError if kept else InputError)(message)

    def clear_leftovers(self, sweep: Sweep) -> None:
        """Removes what a kill left in the instant after an existing output got its name."""
        stem = self.folder / self.stem(sweep)
        with suppress(BusyError, OSError):
            if self.output and Path(f"{stem}.journal").exists():
                with closing(PartialFile(stem)) as partial_file:
                    path = partial_file.partial_path
                    if not path.exists() or path.samefile(self.output):
                        partial_file.discard()

    def claim(self, sweep: Sweep) -> PartialFile:
        """Claims a partial file. Without -o, equal commands that run at once each get their own."""
        missing = [path for path in (self.folder, *self.folder.parents) if not path.exists()]
        self.folder.mkdir(parents=True, exist_ok=True)
        for folder in missing:
            sync_folder(folder.parent)
        stem = self.folder / self.stem(sweep)
        if self.output:
            try:
                return PartialFile(stem)
            except BusyError:
                raise RunError(
                    f"{self.output}: is in use by another command. Wait, or use another -o."
                ) from None
        for path in self._kept(sweep):
            with suppress(BusyError):
                return PartialFile(path.with_suffix(""))
        slots = count()
        while True:
            with suppress(BusyError):
                return PartialFile(Path(f"{stem}-{next(slots)}"))

    def publish(self, partial_file: PartialFile, started: datetime) -> Path:
        if self.output and self._target:
            try:
                partial_file.publish(self._target, replace=self.force)
            except FileExistsError:
                raise RunError(
                    f"{self.output}: appeared meanwhile. The work is kept: --force replaces it."
                ) from None
            return self.output
        stem = f"{file_stem(partial_file.sweep.name)}-{started:%Y%m%dT%H%M%SZ}"
        copies = count(2)
        path = RUNS / f"{stem}.h5"
        while True:
            with suppress(FileExistsError):
                partial_file.publish(path, replace=False)
                return path
            path = RUNS / f"{stem}-{next(copies)}.h5"


MOST_LISTED = 5

_PARTIAL = re.compile(r"\.(?P<name>.+)-[0-9a-f]{12}(?P<slot>-\d+)?\.partial")


def leftover_lines(folder: Path, own_stem: str, *, named_too: bool) -> list[str]:
    """Of the partial files that nobody is writing, less those that this command will take up.

    Those of runs with -o are told only if `named_too`: the next run to that name clears them.
    """
    found = []
    for path in folder.glob(".*.partial"):
        match = _PARTIAL.fullmatch(path.name)
        if not match or file_stem(match["name"]) != match["name"] or path.name.startswith(own_stem):
            continue
        if (named_too or match["slot"]) and not is_claimed(path.with_suffix(".journal")):
            with suppress(OSError):  # it has just been finished
                found.append((partial_bytes(path), path.stat().st_mtime, path))
    if not found:
        return []
    found.sort(reverse=True)
    total, several = byte_size(sum(size for size, _, _ in found)), len(found) > 1
    lines = [
        f"{folder}: {len(found)} stopped run{'s' * several} left {total} of unfinished work in "
        "hidden files. Its own unchanged command resumes a run. To give one up:"
    ]
    for size, changed, path in found[:MOST_LISTED]:
        stem = shlex.quote(str(path.with_suffix("")))
        day = datetime.fromtimestamp(changed).date()
        pieces = f"-r {stem}.pieces " if path.with_suffix(".pieces").exists() else ""
        lines.append(f"  rm {pieces}{stem}.partial {stem}.journal  # {byte_size(size)}, from {day}")
    if len(found) > MOST_LISTED:
        lines.append(f"  and {len(found) - MOST_LISTED} smaller ones, which ls -A lists")
    return lines
