"""A figure is rows of panels. The panels of a row share their curves, legend and fixed values."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.figure import SubFigure

from .._errors import InputError
from .._kinds.line_array import LINE_ARRAY
from .._kinds.line_sheet import LINE_SHEET
from .._kinds.plane_wave import PLANE_WAVE
from .._runfile.dataset import cell_count, kind_of
from .._view.selection import axis_bounds
from . import panels as p
from .curves import MOST_CURVES, Runs, choose, swept_axes
from .geometry import draw_geometry
from .panels import Panel, draw_panel

POLAR_CELLS = 4
"""The lobes of a longer array are too narrow for a polar plot."""


@dataclass(frozen=True)
class Row:
    panels: tuple[Panel, ...]
    along: str
    inner: tuple[str, ...] = ()
    geometry: bool = False
    """Whether a drawing of the screen comes first."""

    @property
    def width(self) -> int:
        return len(self.panels) + self.geometry


def rows_for(kind: str | None, runs: Runs) -> list[tuple[Row, Runs]]:
    """Each row, with the runs that it shows. In an overview, runs that fit none get their own."""
    rows = [(row, _overlaid(row, runs, strict=bool(kind))) for row in _rows_of_first(kind, runs)]
    rest = {name: run for name, run in runs.items() if all(name not in fit for _, fit in rows)}
    return rows + rows_for(kind, rest) if rest else rows


def _rows_of_first(kind: str | None, runs: Runs) -> list[Row]:
    """The rows of a kind of plot, or of the overview, less what the first run has not saved."""
    name, run = next(iter(runs.items()))
    problem, swept = kind_of(run), swept_axes(run)
    along = swept[0] if swept else "phi0"
    cells = ("cell",) if problem is LINE_SHEET else ()
    orders = Row((p.EFFICIENCY,), along, ("order",)) if swept else Row((p.EFFICIENCY,), "order")
    current = Row((p.CURRENT, p.CURRENT_PHASE), "t", cells)
    impedance = (p.RESISTANCE, p.REACTANCE)

    if problem is LINE_ARRAY:
        element = Row((p.ELEMENT,), "phi")
        kinds = {
            "scan": Row((p.SCAN,), along),
            "element": element,
            "pattern": element,
            "efficiency": orders,
            "impedance": Row((*impedance, p.REFLECTION), along),
            "gain": Row((p.GAIN,), along),
        }
        # The feed is matched case by case, so only a scan makes gain and reflection tell much.
        beside = {"phi0": (p.GAIN, p.REFLECTION), "Q": (p.ERROR,)}.get(along, impedance)
        scans = [Row((p.SCAN, *beside), along)] if swept else []
        overview = [*scans, element, current]
    elif problem is PLANE_WAVE:
        kinds = {"scan": replace(orders, panels=(p.AMPLITUDE,)), "efficiency": orders}
        overview = [replace(orders, panels=(p.EFFICIENCY, p.AMPLITUDE)), current]
    else:
        pattern = Row((p.PATTERN,), "phi")
        kinds = {
            "scan": Row((p.DIRECTIVITY,), along),
            "pattern": pattern,
            "impedance": Row(impedance, "cell" if run.sizes.get("cell", 1) > 1 else along, cells),
        }
        lone = kinds["impedance"].along != "cell" and not swept
        overview = [pattern, current if lone else kinds["impedance"]]
        overview += [kinds["scan"]] if run.sizes[along] > MOST_CURVES else []
    kinds["current"] = current

    if kind is None:
        spare = [Row(impedance, along), orders] if problem is LINE_ARRAY else [current]
        spare += [Row((p.DIRECTIVITY,), along), Row((p.ERROR,), along)]
        rows = _saved(overview, run) or _saved(spare, run)[:1]
        narrowest = min(rows, key=lambda row: row.width)
        return [replace(row, geometry=row is narrowest) for row in rows]
    if kind not in kinds:
        raise InputError(
            f"--kind {kind}: does not apply to this run ({problem.name}). "
            f"Choose from {', '.join(kinds)}, map, field."
        )
    if not (rows := _saved([kinds[kind]], run)):
        raise _not_saved(name, kinds[kind].panels[0].result)
    return rows


def _not_saved(name: str, result: str) -> InputError:
    return InputError(
        f'{name}: this run has no "{result}". Choose another --kind, or add it to "save".'
    )


def _saved(rows: Sequence[Row], run: xr.Dataset) -> list[Row]:
    kept = (replace(r, panels=tuple(x for x in r.panels if x.result in run)) for r in rows)
    return [row for row in kept if row.panels]


def _as_scan(run: xr.Dataset, angles: xr.DataArray) -> xr.Dataset:
    """A lone reflector's pattern, named so that it overlays an endless screen's scan pattern."""
    if "pattern" not in run or cell_count(run) > 1 or run.sizes["phi0"] > 1:
        return run
    low, high = axis_bounds(angles) if len(angles) > 1 else (-90, 90)
    front = np.flatnonzero((run["phi"].values >= low) & (run["phi"].values <= high))
    if not len(front):
        return run
    lone = run[["pattern", "status"]].isel(phi0=0, drop=True).isel(phi=front)
    return lone.rename(phi="phi0", pattern="scan_pattern").assign_coords(cell=0)


def _overlaid(row: Row, runs: Runs, *, strict: bool) -> Runs:
    """The runs that can share the row. In an overview the others are left out of it."""
    first, result = next(iter(runs.values())), row.panels[0].result
    fitting = {}
    for name, run in runs.items():
        run = _as_scan(run, first["phi0"]) if result == "scan_pattern" else run
        if result not in run:
            problem = _not_saved(name, result)
        elif (
            row.along not in run[result].dims
            or run[row.along].attrs["units"] != first[row.along].attrs["units"]
            or {"cell", "order"} & set(run[result].dims) - {row.along, *row.inner}
        ):
            problem = InputError(
                f'{name}: its "{result}" has other axes or units than the first. Plot it alone.'
            )
        else:
            fitting[name] = run
            continue
        if strict:
            raise problem
    return fitting


def _wrapped(text: str, width: int) -> str:
    """Broken into lines at commas."""
    lines = [""]
    for part in text.split(", "):
        if lines[-1] and len(lines[-1]) + len(part) > width:
            lines.append("")
        lines[-1] += f"{part}, "
    return "\n".join(line.rstrip() for line in lines).removesuffix(",")


def draw_row(figure: SubFigure, row: Row, runs: Runs, *, named: bool) -> None:
    curves, fixed = choose(runs, row.along, row.inner, named=named)
    fixed += p.caveats(row.panels, runs.values(), [curve.data for curve in curves])
    first = next(iter(runs.values()))
    polar = row.panels[0] is p.PATTERN and cell_count(first) <= POLAR_CELLS
    widths = [1] * row.geometry + [2 if row.width == 2 and row.geometry else 1] * len(row.panels)
    grid = figure.add_gridspec(1, row.width, width_ratios=widths)
    if row.geometry:
        draw_geometry(figure.add_subplot(grid[0]), first)
    legend: dict[str, Artist] = {}
    for place, panel in enumerate(row.panels, row.geometry):
        axes = figure.add_subplot(grid[place], projection="polar" if polar else None)
        draw_panel(axes, panel, curves, row.along)
        handles, labels = axes.get_legend_handles_labels()
        legend.update(zip(labels, handles, strict=True))
    if legend:
        anchor = (1.15 if polar else 1.02, 1)
        axes.legend(
            [*legend.values()],
            [_wrapped(label, 30) for label in legend],
            loc="upper left",
            bbox_to_anchor=anchor,
            frameon=False,
        )
    figure.suptitle(_wrapped(", ".join(fixed), 110), fontsize="medium")
