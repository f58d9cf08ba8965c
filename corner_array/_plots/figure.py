"""Builds a figure of the kind asked for, and saves it."""

import io
import textwrap
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import matplotlib
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from .._errors import InputError, RunError
from .._export.output import whole_file
from .._tables.measured import check_cable_options, read_measurement
from .._tables.selection import printable, select
from .backend import window_figure
from .charts.curves import COLOURS
from .data.quantities import Scale
from .data.source import Source, in_order
from .layout.canvas import GivenAxes, OwnRow, one_plot_each
from .layout.menus import Placed
from .layout.overlay import arrange, arrange_measured, check_kind
from .layout.rows import draw_row
from .layout.variables import arrange_map, arrange_variable
from .pictures.near_field import draw_field, draw_field_on
from .words.captions import model_note
from .words.labels import run_name

FORMATS = (".png", ".svg", ".pdf")
DPI = 130


class _Figure(Figure):
    def _repr_png_(self) -> bytes:
        """A notebook shows this, also if pyplot has never been used there."""
        image = io.BytesIO()
        self.savefig(image, format="png")
        return image.getvalue()


@contextmanager
def _style() -> Iterator[None]:
    with warnings.catch_warnings(), matplotlib.rc_context():
        matplotlib.rc("text", parse_math=False, usetex=False)  # a name such as $\frac is text
        matplotlib.rc("axes", grid=True, **{"formatter.use_mathtext": False})
        matplotlib.rc("grid", alpha=0.3)
        matplotlib.rc("legend", fontsize="small", frameon=False, handlelength=2.6)
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def distinct_names(runs: Sequence[xr.Dataset], stems: Sequence[str]) -> dict[str, xr.Dataset]:
    """The runs by their own names, or by their files' if those repeat."""
    numbered = [f"{number}: {stem}" for number, stem in enumerate(stems, 1)]
    choices = ([str(run.attrs["name"]) for run in runs], stems, numbered)
    return dict(zip(next(c for c in choices if len(set(c)) == len(runs)), runs, strict=True))


def _run_colours(count: int) -> Sequence[str | None]:
    if count <= len(COLOURS):
        return COLOURS[:count] if count > 1 else [None]
    return [to_hex(matplotlib.colormaps["turbo"]((n + 0.5) / count)) for n in range(count)]


@dataclass(frozen=True)
class FigureRequest:
    """What a figure is asked for, as the command's options have it."""

    kind: str | None = None
    variable: str | None = None
    at: Sequence[str] = ()
    measured: Path | None = None
    cable: str | None = None
    velocity: str | None = None
    note: Callable[[str], None] = warnings.warn

    def check(self, runs: int) -> None:
        check_cable_options(self.measured, self.cable, self.velocity)
        if self.variable and self.kind not in ("map", None):
            raise InputError("--var: chooses a curve or a map of its own. Remove --kind.")
        if self.variable and self.measured:
            raise InputError("--measured: has its own figure of the match. Remove --var.")
        if self.kind in ("map", "field") and runs > 1:
            raise InputError(f"--kind {self.kind}: shows one run. Give one file.")


def _arranged(
    runs: Mapping[str, xr.Dataset], request: FigureRequest
) -> tuple[list[Source], list[Placed]]:
    """The near field has no rows."""
    request.check(len(runs))
    kind, wholes = request.kind, list(runs.values())
    parts = map(in_order, select(wholes, request.at, request.note))
    sources = list(map(Source, runs, parts, wholes, _run_colours(len(runs))))
    for source in sources if kind else ():
        check_kind(source, str(kind))
    if request.measured:
        cable = (request.cable, request.velocity)
        measured = read_measurement(sources[0].data, request.measured, *cable, request.note)
        sources[0] = replace(sources[0], measured=measured)
        return sources, arrange_measured(sources, kind)
    if kind == "map":
        return sources, [arrange_map(sources[0], request.variable)]
    if request.variable:
        return sources, arrange_variable(sources, request.variable)
    return sources, [] if kind == "field" else arrange(sources, kind)


def draw(
    runs: Mapping[str, xr.Dataset], request: FigureRequest, *, for_window: bool = False
) -> Figure:
    """`runs` are by the names that a legend gives them. The figure's label says what it shows."""
    sources, rows = _arranged(runs, request)
    with _style():
        figure = (window_figure() if for_window else None) or _Figure(dpi=DPI)
        figure.set_layout_engine("constrained", w_pad=0.08, h_pad=0.06)
        title = ", ".join(map(printable, runs))
        title = title if len(title) <= 160 else f"{title[:159]}…"
        figure.suptitle(textwrap.fill(title, 70), fontweight="bold")
        if request.kind == "field":
            draw_field(figure.add_subfigure(figure.add_gridspec()[0]), sources[0])
        else:
            _draw_rows(figure, rows)
        models = [model_note(source) for source in sources]
        named = [f"{run_name(s)}: {text}" for s, text in zip(sources, models, strict=True)]
        figure.supxlabel("\n".join(named) if len(set(models)) > 1 else models[0], size="small")
    words = [request.kind, "measured" if request.measured else None]
    if request.variable:
        words = ["map" if rows[0][0].up else rows[0][0].panels[0].name]
    figure.set_label("-".join(filter(None, words)))
    return figure


def draw_on(places: Sequence[Axes], runs: Mapping[str, xr.Dataset], request: FigureRequest) -> None:
    """The figure's first plots, one on each of a caller's axes."""
    if not (request.kind or request.variable or request.measured):
        raise InputError('ax: takes one kind of figure. Give a kind, such as "vswr", or a var.')
    sources, rows = _arranged(runs, request)
    with _style():
        if request.kind == "field":
            draw_field_on(places, sources[0])
            return
        plots = one_plot_each(rows, [axes.name == "polar" for axes in places])
        for axes, (row, owners) in zip(places, plots, strict=True):
            draw_row(GivenAxes(axes), row, owners)


def _inches(placed: Placed) -> tuple[float, float]:
    """The width that a row needs, and its height beside other rows."""
    row, count = placed[0], len(placed[0].panels) + len(placed[0].views)
    if row.polar:
        return 3 + 5.2 * count, 7.2
    if row.up:
        return 2 + 5.8 * count, 5.6
    if row.views:
        return 1 + 4.6 * count if count > 1 else 8.5, 5 if row.panels or count > 1 else 6.4
    smith = any(panel.scale is Scale.SMITH for panel in row.panels)
    return max(8.5, 2 + 3.7 * min(count, 3.5)), (4.4 if count > 1 else 6.5) if smith else 3.7


def _draw_rows(figure: Figure, rows: Sequence[Placed]) -> None:
    widths, heights = map(list, zip(*map(_inches, rows), strict=True))
    if len(rows) == len(rows[0][0].panels) == 1:
        heights = [max(heights[0], 4.8)]
    figure.set_size_inches(max(widths), sum(heights) + 0.6)
    parts = figure.subfigures(len(rows), 1, squeeze=False, height_ratios=heights)[:, 0]
    for part, (row, sources) in zip(parts, rows, strict=True):
        draw_row(OwnRow(part, max(widths)), row, sources)


def save(figure: Figure, path: Path) -> None:
    try:
        with _style(), whole_file(path, replace=True) as file:
            figure.savefig(file, format=path.suffix[1:].lower(), dpi=DPI)
    except OSError as error:
        raise RunError(f"{path}: cannot be written: {error.strerror}. Use another -o.") from None


def show_window(figure: Figure) -> bool:
    """Waits until the window is closed. False if the figure has none."""
    if figure.canvas.manager is None:
        return False
    from matplotlib import pyplot

    with _style():
        pyplot.show()
    return True
