"""Where a run goes: a named file, or a new name under runs/."""

import hashlib
import os
import unicodedata
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from pathlib import Path

from .._errors import InputError, RunError
from .._input.sweep.sweep import Sweep
from .claim import BusyError
from .disk import disk_bytes, existing_folder, exists, free_bytes, sync_folder
from .partial_file import Draft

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


def draft_bytes(partial: Path) -> int:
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
        kept = max(map(draft_bytes, self._kept(sweep)), default=0)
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
                with closing(Draft(stem)) as draft:
                    if not draft.partial_path.exists() or draft.partial_path.samefile(self.output):
                        draft.discard()

    def claim(self, sweep: Sweep) -> Draft:
        """Claims a draft. Without -o, equal commands that run at once each get their own."""
        missing = [path for path in (self.folder, *self.folder.parents) if not path.exists()]
        self.folder.mkdir(parents=True, exist_ok=True)
        for folder in missing:
            sync_folder(folder.parent)
        stem = self.folder / self.stem(sweep)
        if self.output:
            try:
                return Draft(stem)
            except BusyError:
                raise RunError(
                    f"{self.output}: is in use by another command. Wait, or use another -o."
                ) from None
        for path in self._kept(sweep):
            with suppress(BusyError):
                return Draft(path.with_suffix(""))
        slots = count()
        while True:
            with suppress(BusyError):
                return Draft(Path(f"{stem}-{next(slots)}"))

    def publish(self, draft: Draft, started: datetime) -> Path:
        if self.output and self._target:
            try:
                draft.publish(self._target, replace=self.force)
            except FileExistsError:
                raise RunError(
                    f"{self.output}: appeared meanwhile. The work is kept: --force replaces it."
                ) from None
            return self.output
        stem = f"{file_stem(draft.sweep.name)}-{started:%Y%m%dT%H%M%SZ}"
        copies = count(2)
        path = RUNS / f"{stem}.h5"
        while True:
            with suppress(FileExistsError):
                draft.publish(path, replace=False)
                return path
            path = RUNS / f"{stem}-{next(copies)}.h5"
