"""Writes a selection in the format that the file's ending names."""

from collections.abc import Sequence

import xarray as xr

from .._runfile.destination import Destination
from .._tables.description import failures
from .._tables.selection import select
from . import matlab
from .nec.deck import deck
from .output import whole_file
from .planning import planet, radio_mobile
from .request import Request
from .touchstone import touchstone

_TEXTS = {".nec": deck, ".msi": planet, ".ant": radio_mobile}


def write(whole: xr.Dataset, source: str, at: Sequence[str], request: Request) -> None:
    """`source` is the run's file, or "-" if it has none. A disk's failure raises OSError."""
    request.check()
    Destination(request.output, request.force).check_path(source)
    (run,) = select([whole], at, request.note)
    if request.ending == ".mat":
        matlab.check_size(run, request.output)
        with whole_file(request.output, replace=request.force) as file:
            matlab.write_matlab(run, file)
    else:
        text = _TEXTS.get(request.ending, touchstone)(run, request)
        with whole_file(request.output, replace=request.force) as file:
            file.write(text.encode("ascii"))
    if "status" in run:
        for line in failures(run):
            request.note(line)
