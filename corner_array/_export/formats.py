"""Writes a selection in the format that the file's ending names."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

import xarray as xr

from .._runfile.destination import Destination
from .._tables.description import failures
from .._tables.selection import select
from . import matlab
from .hfss import far_field_data
from .names import each_file
from .nec.deck import deck
from .output import whole_files
from .planning import planet, radio_mobile
from .request import ExportRequest
from .touchstone import touchstone

_TEXTS = {".nec": deck, ".msi": planet, ".ant": radio_mobile, ".ffd": far_field_data}


def write(whole: xr.Dataset, source: str, at: Sequence[str], request: ExportRequest) -> list[Path]:
    """Writes every file or none, and returns their paths. A disk's failure raises OSError.

    `source` is the run's file, or "-" if it has none.
    """
    request.check()
    if (
        whole.attrs.get("crossed") == "dual"
        and "input" not in whole.coords
        and request.ending != ".mat"
    ):
        whole = whole.assign_coords(input=("input", [0, 1], {"units": "1"}))  # no result has it
    (run,) = select([whole], at, request.note)
    files = each_file(run, request.output)
    for path, _ in files:
        Destination(path, request.force).check_path(source)
    with whole_files(replace=request.force) as create:
        for path, part in files:
            if request.ending == ".mat":
                matlab.check_size(part, path)
                matlab.write_matlab(part, create(path))
                continue
            text = _TEXTS.get(request.ending, touchstone)(part, replace(request, output=path))
            blocks = iter([text] if isinstance(text, str) else text)
            first = next(blocks)  # so that a refusal comes before any folder is made
            create(path).writelines(block.encode("ascii") for block in chain([first], blocks))
    if "status" in run:
        for line in failures(run):
            request.note(line)
    return [path for path, _ in files]
