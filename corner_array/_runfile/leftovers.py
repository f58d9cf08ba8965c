"""Telling of the hidden work that stopped runs have left in a folder."""

import re
import shlex
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from .claim import is_claimed
from .destination import byte_size, draft_bytes, file_stem

MOST_LISTED = 5

_PARTIAL = re.compile(r"\.(?P<name>.+)-[0-9a-f]{12}(?P<slot>-\d+)?\.partial")


def leftover_lines(folder: Path, own_stem: str, *, named_too: bool) -> list[str]:
    """Of the drafts that nobody is writing, less those that this command will take up.

    Those of runs with -o are told only if `named_too`: the next run to that name clears them.
    """
    found = []
    for path in folder.glob(".*.partial"):
        match = _PARTIAL.fullmatch(path.name)
        if not match or file_stem(match["name"]) != match["name"] or path.name.startswith(own_stem):
            continue
        if (named_too or match["slot"]) and not is_claimed(path.with_suffix(".journal")):
            with suppress(OSError):  # it has just been finished
                found.append((draft_bytes(path), path.stat().st_mtime, path))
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
