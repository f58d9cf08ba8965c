"""The plain V against the last release, which had a solver for that shape alone."""

import compileall
import statistics
import subprocess
from pathlib import Path

ROOT = Path(__file__).parents[1]
RELEASE = "b1fd9ec"
MOST = 1.15
"""Of the release's time."""


def checked_out(folder):
    """Puts the release's package in a new folder. Gives None outside a checkout that has it."""
    command = ["git", "-C", ROOT, "archive", RELEASE, "corner_array"]
    try:
        archive = subprocess.run(command, check=True, capture_output=True).stdout
    except (OSError, subprocess.CalledProcessError):
        print(f"No comparison with the release: git finds no commit {RELEASE} here.\n")
        return None
    folder.mkdir()
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    compileall.compile_dir(folder, quiet=1)
    return folder


def ratio(ours, theirs):
    """From the times of whole commands, run back to back in each round, so that drift cancels."""
    return statistics.median(new / old for new, old in zip(ours, theirs, strict=True))
