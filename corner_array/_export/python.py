"""corner_array.export"""

import os
import re
import warnings
from contextlib import ExitStack
from numbers import Real
from pathlib import Path

import xarray as xr

from .._errors import InputError
from .._runfile.dataset import open_run
from .._tables.given import as_run, choices
from .formats import write
from .request import Request

_KEYWORDS = (
    (r"--at (\w+)=(\.\.\.|\S*[^\s.,:])", r'\1="\2"'),
    (r'(?<=") (?=\w+=")', ", "),
    (r"--height (\d\S*[^\s.:]|\d)", r'height="\1"'),
    ("--(height|roll)", r"\1"),
    ("--at", "keywords"),
    ("--force", "force=True"),
    (r"(?<= )-o(?=[ .])", "path"),
)


def export(
    run: xr.Dataset | str | os.PathLike[str],
    path: str | os.PathLike[str],
    *,
    force: bool = False,
    roll: float = 0,
    **at: object,
) -> Path | list[Path]:
    """Writes a dataset from `solve` or `load`, or a run file, as `corner-solve export` does.

    The path's ending chooses the format: .sNp, .nec, .msi, .ant, .ffd or .mat. `roll` is in
    degrees. The other keywords select as --at does. For a run with no axis of that name, `height`
    is the command's --height.

        export(run, "panel.msi", frequency="2440 MHz")

    Returns the path, or a list of them if it has an axis's name in braces. A file that exists is
    replaced only with `force`. Bad input raises InputError, and the command's notes are warnings.
    """
    if not isinstance(path, str | os.PathLike) or os.fspath(path).endswith(os.sep):
        raise InputError('export(): takes a run and then a file, as in export(run, "a.nec").')
    if isinstance(roll, bool) or not isinstance(roll, Real):
        raise InputError("export(): roll is a number of degrees, as in roll=90.")
    notes: list[str] = []
    with ExitStack() as stack:
        if isinstance(run, str | os.PathLike):
            source, whole = os.fspath(run), stack.enter_context(open_run(run, indexed=False))
        else:
            source, whole = "-", as_run(run, "export()")
        height = None if "height" in whole.coords else at.pop("height", None)
        height = None if height is None else str(height)
        request = Request(Path(path), height, force, notes.append, float(roll))
        selection = choices(at, "export()")
        try:
            written = write(whole, source, selection, request)
        except InputError as error:
            raise InputError(f"export(): {_as_keywords(str(error))}") from None
    for note in notes:
        warnings.warn(_as_keywords(note), stacklevel=2)
    return request.output if written == [request.output] else written


def _as_keywords(message: str) -> str:
    """The command's advice, as a caller in Python would follow it."""
    for option, keyword in _KEYWORDS:
        message = re.sub(option, keyword, message)
    return message
