"""What `show` says about a run and about its table."""

import textwrap
from collections import Counter

import numpy as np
import xarray as xr

from .._notation.display import axis_summary, counted
from .._notation.tree import to_yaml
from .._results import AXES, STATUS_MEANINGS
from .._runfile.dataset import sweep_of
from .._sweep.reader import open_text
from .derived import GAINS, PATTERNS
from .rows import Listing
from .selection import axis_bounds, blocks, printable
from .worst import Worst, worst_rule

_SETTINGS = "cells rows tolerance radius gap taper row_taper"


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
    """The keys that the sweep gave, of those that no axis shows. VSWR needs its feed stated."""
    given = open_text(run.attrs["sweep"], "the run's sweep").nodes
    shown = {
        name: textwrap.shorten(to_yaml(given[name]), 80, placeholder=" ...")
        for name in _SETTINGS.split()
        if name in given
    }
    sweep = sweep_of(run)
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


def _references(listing: Listing) -> str:
    """What the levels are against."""
    forms = [listing.form(name) for name in listing.names]
    flat = {form.source for form in forms if form.units == "2D dB"}
    parts = []
    if flat & set(GAINS):
        parts.append("against a line source that radiates equally all round, and so not dBi")
    if flat & set(PATTERNS):
        parts.append("a pattern is against one unit current alone in free space")
    return "; ".join(parts)


def worst_values(listing: Listing) -> str:
    """Which value each column keeps."""
    rules: dict[Worst, list[str]] = {}
    for source in dict.fromkeys(listing.form(name).source for name in listing.names):
        if set(listing.over) & set(listing.run[source].dims):
            rules.setdefault(worst_rule(listing.run, source), []).append(source)
    kept = "; ".join(rule.value.format(", ".join(rules[rule])) for rule in Worst if rule in rules)
    return kept and f"over {' and '.join(listing.over)}: {kept}"


def scans_left(listing: Listing) -> list[str]:
    """A pattern's direction is easily typed for the scan angle, whose name only adds a 0."""
    return [
        f"{axis} is a pattern's direction. For the worst over the scan, use --worst-over {axis}0."
        for axis in ("phi", "elevation")
        if axis in listing.over and listing.sizes.get(f"{axis}0", 1) > 1
    ]


def legend(listing: Listing) -> dict[str, str]:
    """What a reader of the table must know."""
    rows = {
        "2D dB": _references(listing),
        "worst": worst_values(listing),
        "sorted": f"the best {listing.best} first, and NaN last" if listing.best else "",
    }
    return {name: text for name, text in rows.items() if text}


def as_lines(rows: dict[str, str]) -> str:
    return "\n".join(f"{name:<10} {printable(value)}" for name, value in rows.items())
