"""corner_array.export"""

import os
from contextlib import ExitStack
from numbers import Real
from pathlib import Path

import xarray as xr

from .._errors import InputError
from .._runfile.dataset import open_run
from .._tables.given import as_run, choices, in_python
from .formats import write
from .request import ExportRequest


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
    with ExitStack() as stack:
        if isinstance(run, str | os.PathLike):
            source, whole = os.fspath(run), stack.enter_context(open_run(run, indexed=False))
        else:
            source, whole = "-", as_run(run, "export()")
        height = None if "height" in whole.coords else at.pop("height", None)
        height, selection = None if height is None else str(height), choices(at, "export()")
        with in_python("export()") as note:
            request = ExportRequest(Path(path), height, force, note, float(roll))
            written = write(whole, source, selection, request)
    return request.output if written == [request.output] else written
