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
from .._input.sweep.sweep import Sweep
from .._keys import SCAN_AXES
from .._results.table import AXES, STATUS_MEANINGS
from .._runfile.dataset import sweep_of
from .formatting import WIDTH
from .selection import axis_bounds, blocks, printable

_SETTINGS = "cells rows tolerance taper row_taper weights dead"
_OWN_LINES = ("screen", "element", "feed", "network")
_NO_BREAK = "\N{NO-BREAK SPACE}"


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


def _axes(run: xr.Dataset) -> dict[str, str]:
    return {
        axis: axis_summary(run.sizes[axis], *axis_bounds(run[axis]), run[axis].attrs["units"])
        for axis in AXES
        if axis in run.coords
    }


def _settings(run: xr.Dataset, sweep: Sweep, axes: dict[str, str]) -> dict[str, str]:
    """What no axis shows."""
    given = open_text(run.attrs["sweep"], "the run's sweep").nodes
    shown = {
        name: textwrap.shorten(to_yaml(given[name]), 80, placeholder=" ...")
        for name in _SETTINGS.split()
        if name in given
    }
    selected = {name: np.array(axis_bounds(run[name])) for name in sweep.axes if name in run.coords}
    shown = antenna(replace(sweep, axes=sweep.axes | selected)) | shown
    if "feed" in sweep.kind.takes and sweep.feed is not None:
        shown["feed"] = axes.get("feed", f"{sweep.feed:.10g} Ω") + _connectors(sweep)
    elif "match_phi0" in sweep.kind.takes:
        anew = "geometry and frequency" if "frequency" in sweep.axes else "geometry"
        shown["feed"] = f"matched at phi0 = {sweep.match_phi0:.10g}°, anew for each {anew}"
    if sweep.network:
        shown["network"] = f"from the element: {sweep.network.describe()}"
    return shown


def _connectors(sweep: Sweep) -> str:
    if not sweep.network:
        return ""
    where = "the connector" if sweep.connectors == 1 else f"the {sweep.connectors} connectors"
    return f"; impedance, VSWR and gain are at {where}"


def describe(run: xr.Dataset) -> dict[str, str]:
    """A line for everything."""
    axes = _axes(run)
    return {
        "name": run.attrs["name"],
        "problem": run.attrs["problem"],
        "made": f"{run.attrs['start_time']} by corner-solve {run.attrs['program_version']}",
        **axes,
        **_settings(run, sweep_of(run), axes),
        "cases": f"{run['status'].size:,}",
        "results": ", ".join(map(str, run.data_vars)),
    }


def summarise(run: xr.Dataset) -> dict[str, str]:
    """A few lines: the antenna, what was swept, and the feed that a VSWR is against."""
    sweep, axes = sweep_of(run), _axes(run)
    settings = _settings(run, sweep, axes)
    own_lines = {name: settings.pop(name) for name in _OWN_LINES if name in settings}
    cases = [str(axis) for axis in run["status"].dims if axis != "feed"]
    swept = [f"{axis}: {axes[axis]}" for axis in cases if run.sizes[axis] > 1]
    fixed = {axis: axes[axis] for axis in cases if run.sizes[axis] == 1}
    stored = sweep.coordinates
    chosen = [axis for axis in axes if run.sizes[axis] == 1 < len(stored.get(axis, ()))]
    fixed = {k: text for k, text in fixed.items() if k not in SCAN_AXES or text != "0°"}
    fixed |= {axis: axes[axis] for axis in chosen if axis != "feed"}
    sizes = [
        f"{name} {textwrap.shorten(text.partition(' as [')[0], 60, placeholder=' ...')}"
        for name, text in (fixed | settings).items()
        if name != "tolerance"
    ]
    parts = [own_lines.pop(name) for name in ("screen", "element") if name in own_lines]
    parts.append(", ".join(size.replace(" ", _NO_BREAK) for size in sizes))
    rows = {
        "name": f"{run.attrs['name']}: {run.attrs['problem']}, {counted(run['status'].size)}",
        "antenna" if "b" in axes else "screen": "; ".join(filter(None, parts)),
        "swept": "; ".join(text.replace(" ", _NO_BREAK) for text in swept),
    }
    return {name: text for name, text in (rows | own_lines).items() if text}


def as_lines(rows: dict[str, str]) -> str:
    """Each row's text beside its name, wrapped. The run's name is the user's, and stays whole."""
    width, lines = max(10, *map(len, rows)), []
    for name, value in rows.items():
        wrapped = [value]
        if name != "name":
            wrap = textwrap.TextWrapper(WIDTH - width - 1, break_on_hyphens=False).wrap
            wrapped = [
                line.replace(_NO_BREAK, " ") for part in value.split("\n") for line in wrap(part)
            ]
        lines += [f"{name * (not n):<{width}} {printable(text)}" for n, text in enumerate(wrapped)]
    return "\n".join(lines)
