"""The figure of one result, as --var and --kind map ask for it."""

from collections.abc import Sequence
from dataclasses import replace

from ..._errors import InputError
from ..._tables.derived import find_result
from ..charts.maps import COUNTED_AXES, map_axes, panel_named
from ..data import quantities as p
from ..data.source import Source, swept_axes
from ..words.labels import run_name
from .menus import FIGURES, Placed, Row


def arrange_variable(sources: Sequence[Source], variable: str) -> list[Placed]:
    """For --var alone: curves if the result runs along one axis, and otherwise a map."""
    rows = []
    for source in sources:
        run = source.data
        panel = panel_named(find_result(run, variable), source, FIGURES[source.kind.name].maps)
        axes = map_axes(panel, run, most=None)
        along = [axis for axis in axes if axis not in COUNTED_AXES] or axes
        if len(sources) == 1 and (len(along) > 1 or {"source"} < {*axes}):  # a matrix is a map
            return [arrange_map(source, variable)]
        if not along:
            raise InputError(
                f"--var {panel.name}: has one value in {run_name(source)}, so there is no curve "
                "or map. Sweep an axis, or print it with show."
            )
        rows.append((Row((panel,), along[0]), run[along[0]].attrs["units"]))
    pairs = list(zip(rows, sources, strict=True))
    return [(key[0], [s for own, s in pairs if own == key]) for key in dict.fromkeys(rows)]


def arrange_map(source: Source, variable: str | None) -> Placed:
    run, usual = source.data, FIGURES[source.kind.name].maps
    panels = [panel for panel in usual if panel.result in run]
    if variable:
        panels = [panel_named(find_result(run, variable), source, usual)]
    elif not swept_axes(run):  # a matrix or a current is not what a map of one case is asked for
        panels = [panel for panel in panels if panel is p.FULL_PATTERN]
    elif len(swept_axes(run)) > 1:
        panels.sort(key=lambda panel: panel is p.FULL_PATTERN)
    # With too few axes for a map of the worst port, the ports themselves make one.
    for panel in (*panels, *(replace(panel, worst_port=False) for panel in panels)):
        if len(axes := map_axes(panel, run)) == 2 and (variable or axes[0] not in ("t", "z")):
            return Row((panel,), axes[0], axes[1]), [source]
    count = len(map_axes(panels[0], run)) if variable else len(swept_axes(run))
    sphere = p.FULL_PATTERN in usual and not variable
    raise InputError(
        f"a map needs two swept axes, and this run has {count}. Sweep another, "
        + 'add full_pattern to "save", ' * sphere
        + "or leave out --kind map."
    )
