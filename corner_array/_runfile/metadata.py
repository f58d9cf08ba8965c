"""What a run says about itself, the same in a file and in a dataset from `solve`."""

from datetime import datetime

from .._results import AXES, WHOLE_AXES, Result
from .._sweep.sweep import Sweep
from .._version import __version__

PROGRAM = "corner-solve"
FORMAT_VERSION = 2
FIRST_FORMAT_AXES = {"psi", "d", "b", "frequency", "Q", "phi0"}
"""A run with no other case axes is still written in format 1, which older programs can read."""


def root_attributes(sweep: Sweep, started: datetime) -> dict[str, str | int]:
    return {
        "format_version": 1 if sweep.axes.keys() <= FIRST_FORMAT_AXES else FORMAT_VERSION,
        "program": PROGRAM,
        "program_version": __version__,
        "name": sweep.name,
        "problem": sweep.kind.name,
        "sweep": sweep.text,
        "time_convention": "exp(+j omega t)",
        "start_time": started.strftime("%Y-%m-%dT%H:%M:%SZ"),
    }


def axis_attributes(sweep: Sweep, axis: str) -> dict[str, str]:
    return {"units": sweep.units(axis), "long_name": AXES[axis][1]}


def result_attributes(result: Result) -> dict[str, str]:
    return {"units": result.units, "long_name": result.long_name}


def axis_dtype(axis: str) -> str:
    return "<i8" if axis in WHOLE_AXES else "<f8"
