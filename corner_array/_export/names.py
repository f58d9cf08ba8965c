"""An axis's name in braces in the output's name, which asks for one file for each of its values."""

import math
import re
from itertools import product
from pathlib import Path

import xarray as xr

from .._errors import InputError
from .._tables.selection import find_axis, typed
from .case import CHOSEN_AXES

MOST_FILES = 1000

_BRACES = re.compile(r"\{([^{}]*)\}")


def each_file(run: xr.Dataset, template: Path) -> list[tuple[Path, xr.Dataset]]:
    """Each file with its part of the run. Braces in a folder that exists are part of its name."""
    folder = next((parent for parent in template.parents if _is_folder(parent)), Path())
    rest = str(template.relative_to(folder))
    offered = [axis for axis in CHOSEN_AXES if axis in run.coords]
    named = {
        text: find_axis(text, offered, f"{template}: {{{text}}}") for text in _BRACES.findall(rest)
    }
    axes = list(dict.fromkeys(named.values()))
    if (count := math.prod(run.sizes[axis] for axis in axes)) > MOST_FILES:
        raise InputError(
            f"{template}: would be {count:,} files, over the limit of {MOST_FILES:,}. "
            "Choose fewer with --at."
        )

    def name_of(part: xr.Dataset) -> Path:
        def value(braces: re.Match[str]) -> str:
            text = re.sub(r"[^-.0-9A-Za-z]", "", typed(part[named[braces[1]]][0]))
            # A shell's commands would take a name that starts with a minus sign for an option.
            return re.sub("^-", "minus", text) if braces.start() == 0 else text

        return folder / _BRACES.sub(value, rest)

    places = product(*(range(run.sizes[axis]) for axis in axes))
    parts = [run.isel({a: [i] for a, i in zip(axes, place, strict=True)}) for place in places]
    files = {name_of(part): part for part in parts}
    if len(files) < len(parts):
        raise InputError(
            f"{template}: two cases would get the same name. Put a letter or _ between the braces."
        )
    return list(files.items())


def _is_folder(path: Path) -> bool:
    try:
        return path.is_dir()
    except OSError:  # such as a name that is too long, which is reported later
        return False
