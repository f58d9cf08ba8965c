"""What a run says about itself, the same in a file and in a dataset from `solve`."""

from datetime import datetime

import numpy as np

from .._input.sweep.sweep import Sweep
from .._results.results import Result
from .._results.table import AXES, WHOLE_AXES
from .._version import __version__
from . import formats

PROGRAM = "corner-solve"
FORMAT_VERSION = formats.NEWEST


def root_attributes(sweep: Sweep, started: datetime) -> dict[str, object]:
    return {
        "format_version": formats.format_version(sweep),
        "program": PROGRAM,
        "program_version": __version__,
        "name": sweep.name,
        "problem": sweep.kind.name,
        "sweep": sweep.text,
        "time_convention": "exp(+j omega t)",
        "start_time": started.strftime("%Y-%m-%dT%H:%M:%SZ"),
        **_antenna_attributes(sweep),
        **_size_attributes(sweep),
    }


def _antenna_attributes(sweep: Sweep) -> dict[str, str]:
    """Those that differ from the defaults."""
    texts = {
        "element": sweep.element_shape.name,
        "crossed": sweep.crossed,
        "polarization": sweep.polarization,
        "network": sweep.network.describe() if sweep.network else None,
    }
    return {name: text for name, text in texts.items() if text and text not in ("dipole", "E")}


def _size_attributes(sweep: Sweep) -> dict[str, object]:
    """The sizes that are on no axis. As in netCDF, a list of one is that number."""
    shape, element = sweep.shape, sweep.element_shape
    sizes = {
        "profile_x": [point.real for point in shape.profile],
        "profile_y": [point.imag for point in shape.profile],
        "rod_x": [rod.position.real for rod in shape.rod_list],
        "rod_y": [rod.position.imag for rod in shape.rod_list],
        "rod_length": [rod.length or np.nan for rod in shape.rod_list],
        "rod_spacing": [shape.rod_spacing] if shape.rod_spacing else [],
        "rod_radius": [shape.rod_radius] if shape.rod_radius else [],
        "wires": np.ravel(element.wires).tolist(),
        "cross_offset": [element.cross_offset] if element.cross_offset else [],
    }
    given = {name: np.squeeze(values)[()] for name, values in sizes.items() if values}
    return given | {"length_units": sweep.units("d")} if given else {}


def axis_attributes(sweep: Sweep, axis: str) -> dict[str, str]:
    return {"units": sweep.units(axis), "long_name": AXES[axis][1]}


def result_attributes(result: Result) -> dict[str, str]:
    return {"units": result.units, "long_name": result.long_name}


def axis_dtype(axis: str) -> str:
    return "<i8" if axis in WHOLE_AXES else "<f8"
