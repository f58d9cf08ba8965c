"""A selection as a MAT-file of version 5, which both MATLAB and Octave load."""

import re
import struct
import sys
from pathlib import Path
from typing import BinaryIO

import numpy as np
import xarray as xr
from scipy.io import savemat

from .._errors import InputError
from .._runfile.destination import byte_size

LARGEST_VARIABLE = 2**31 - 1024
"""In bytes. MATLAB reads less than 2 GiB a variable from this version, its header included."""

_SIZES = ("profile_", "rod_", "wires", "cross_offset")
_TEXTS = ("name", "problem", "sweep", "time_convention", "crossed", "polarization", "network")
"""Of the run's attributes. `element` is left to `sweep`, since it may name an axis too."""

_INT8, _INT32, _UINT32, _MATRIX, _UTF16 = 1, 5, 6, 14, 17
_CHAR_CLASS = 4
_TWO_UNITS = re.compile("[\U00010000-\U0010ffff]")


def _element(kind: int, data: bytes) -> bytes:
    return struct.pack("=II", kind, len(data)) + data + bytes(-len(data) % 8)


def _text_variable(name: str, text: str) -> bytes:
    """A row of UTF-16. SciPy writes UTF-8, and Octave then drops the end of a text with a ° in it.

    Readers disagree on the length of a character that takes two units, so it is replaced.
    """
    codec = "utf-16-le" if sys.byteorder == "little" else "utf-16-be"
    data = _TWO_UNITS.sub("\ufffd", text).encode(codec, "replace")
    parts = (
        _element(_UINT32, struct.pack("=II", _CHAR_CLASS, 0)),
        _element(_INT32, struct.pack("=ii", 1, len(data) // 2)),
        _element(_INT8, name.encode()),
        _element(_UTF16, data),
    )
    return _element(_MATRIX, b"".join(parts))


def check_size(run: xr.Dataset, output: Path) -> None:
    for name, values in run.variables.items():
        if (size := values.size * max(8, values.dtype.itemsize)) > LARGEST_VARIABLE:
            raise InputError(
                f"{output}: {name} takes {byte_size(size)}, over this format's limit of 2 GB "
                "a variable. Choose a part with --at."
            )


def write_matlab(run: xr.Dataset, file: BinaryIO) -> None:
    """Each axis, result and fixed size is a variable. The structs `dims` and `units` tell more."""
    sizes = {name: run.attrs[name] for name in run.attrs if name.startswith(_SIZES)}
    about = {
        "dims": {str(name): np.array([run[name].dims], object) for name in run.data_vars},
        "units": {str(name): values.attrs["units"] for name, values in run.variables.items()}
        | dict.fromkeys(sizes, run.attrs.get("length_units")),
    }
    savemat(file, about | sizes, oned_as="column")
    for key in filter(run.attrs.__contains__, _TEXTS):
        file.write(_text_variable(key, run.attrs[key]))
    # One at a time, to hold one in memory. As doubles, since MATLAB's integers round a quotient.
    for name, stored in run.variables.items():
        values = stored.values
        savemat(
            file, {name: values.astype(np.result_type(values, 1.0), copy=False)}, oned_as="column"
        )
