"""What `show` says about a run."""

import textwrap
from collections import Counter
from dataclasses import replace

import numpy as np
import xarray as xr

from .._input.notation.display import axis_summary, counted
from .._input.notation.tree import to_yaml
from .._input.sweep.description import antenna
from .._input.sweep.reader import open_text
from .._results.table import AXES, STATUS_MEANINGS
from .._runfile.dataset import sweep_of
from .selection import axis_bounds, blocks, printable

_SETTINGS = "cells rows tolerance taper row_taper weights dead"


def failures(run: xr.Dataset) -> list[str]:
    """A line for each status other than 0 among the selected cases."""
    counts: Counter[int] = Counter()
    stored = run.variables["status"]
    for block in blocks({str(axis): size for axis, size in stored.sizes.items()}, 1 << 22):
        status = stored.isel(block).values
        counts.update({code: int(np.count_nonzero(status == code)) for code in STATUS_MEANINGS})
    return [
        f"{counted(count)} with status {code} ({STATUS_MEANINGS[code]})"
        for code, count in counts.items()
        if count
    ]


def _settings(run: xr.Dataset) -> dict[str, str]:
    """What no axis shows. VSWR needs its feed stated."""
    given = open_text(run.attrs["sweep"], "the run's sweep").nodes
    shown = {
        name: textwrap.shorten(to_yaml(given[name]), 80, placeholder=" ...")
        for name in _SETTINGS.split()
        if name in given
    }
    sweep = sweep_of(run)
    selected = {name: np.array(axis_bounds(run[name])) for name in sweep.axes if name in run.coords}
    shown = antenna(replace(sweep, axes=sweep.axes | selected)) | shown
    if "feed" in sweep.kind.takes and sweep.feed is not None:
        shown["feed"] = f"{sweep.feed:.10g} Ω"
    elif "match_phi0" in sweep.kind.takes:
        anew = "geometry and frequency" if "frequency" in sweep.axes else "geometry"
        shown["feed"] = f"matched at phi0 = {sweep.match_phi0:.10g}°, anew for each {anew}"
    return shown


def describe(run: xr.Dataset) -> dict[str, str]:
    return {
        "name": run.attrs["name"],
        "problem": run.attrs["problem"],
        "made": f"{run.attrs['start_time']} by corner-solve {run.attrs['program_version']}",
        **{
            axis: axis_summary(run.sizes[axis], *axis_bounds(run[axis]), run[axis].attrs["units"])
            for axis in AXES
            if axis in run.coords
        },
        **_settings(run),
        "cases": f"{run['status'].size:,}",
        "results": ", ".join(map(str, run.data_vars)),
    }


def as_lines(rows: dict[str, str]) -> str:
    width = max(10, *map(len, rows))
    return "\n".join(f"{name:<{width}} {printable(value)}" for name, value in rows.items())
