"""Draws a row: its panels, and the legend and caption that they share."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure
from matplotlib.lines import Line2D

from ..._errors import InputError
from ..charts.curves import Curve, choose
from ..charts.maps import draw_map, held_index, worst_note
from ..charts.polar import draw_polar, draw_smith, polar_range
from ..charts.rectangular import Trace, draw_lines
from ..data.quantities import Panel, Scale, prepared, zero_by_construction
from ..data.source import Source
from ..data.thinning import trace
from ..words.captions import error_notes, hidden_notes, readout, sparse_notes
from ..words.labels import array_labels, feed_label, held_labels, run_name, status_notes, wrapped
from .menus import Row

LETTERS_AN_INCH = 12
"""Of a caption."""

NO_WEIGHT = "a source of weight 0 has no active impedance, and is left out"


def draw_row(figure: SubFigure, row: Row, sources: Sequence[Source], inches: float) -> None:
    """A row of drawings alone has a run for each."""
    if not row.panels:
        for axes, view, source in zip(
            figure.subplots(1, len(row.views), squeeze=False)[0], row.views, sources, strict=True
        ):
            view(axes, source)
        return
    shared, notes = (_draw_maps if row.up else _draw_curves)(figure, row, sources)
    notes += [panel.note for panel in row.panels if panel.note]
    if any(panel.result in ("impedance", "reflection") for panel in row.panels):
        notes += [NO_WEIGHT for s in sources if 0 in s.sweep.weights + s.sweep.row_weights]
    notes += [note for source in sources for note in status_notes(source)]
    width = int(LETTERS_AN_INCH * inches)
    lines = (wrapped(shared, width), wrapped(dict.fromkeys(notes), width, "; "))
    figure.suptitle("\n".join(filter(None, lines)), fontsize="medium")


def _left_out_as_zero(source: Source) -> str:
    return f"|Γ| is 0 by construction ({feed_label(source)})"


def _nothing_to_draw(source: Source) -> InputError:
    return InputError(
        f"{run_name(source)}: {_left_out_as_zero(source)}, so there is nothing to draw. "
        "Sweep phi0, or use --kind impedance."
    )


def _draw_maps(
    figure: SubFigure, row: Row, sources: Sequence[Source]
) -> tuple[list[str], list[str]]:
    (source,), drawn = sources, (row.along, row.up)
    panels = [panel for panel in row.panels if panel.result in source.data]
    index = held_index(source, panels, drawn)
    data, notes = source.data.isel(index), []
    for axes, panel in zip(figure.subplots(1, len(panels), squeeze=False)[0], panels, strict=True):
        if zero_by_construction(panel, [(source, data)]):
            raise _nothing_to_draw(source)
        ready, (part,) = prepared(panel, [(source, data)])
        notes += draw_map(axes, ready, source, part, drawn) + worst_note(source, panel, index)
        notes += sparse_notes(ready, source, part)
    if marks := dict(_marks(axes, ())):
        figure.legend(marks.values(), marks, loc="outside lower center", frameon=False)
    used = [axis for axis in index if any(axis in panel.axes(source.data) for panel in panels)]
    shared = [run_name(source)] * bool(source.colour) + held_labels(data, used, source.data)
    shared += array_labels(source, driven="source" not in (*drawn, *used))
    return shared + [feed_label(source)] * any(panel.is_fed(source) for panel in panels), notes


def _traces(panel: Panel, curves: Sequence[Curve], along: str) -> tuple[Panel, list[Trace]]:
    having = [curve for curve in curves if panel.result in curve.data]
    panel, parts = prepared(panel, [(curve.source, curve.data) for curve in having])
    return panel, [
        Trace(replace(curve, data=part), *trace(panel, part, panel.along or along))
        for curve, part in zip(having, parts, strict=True)
    ]


def _draw_curves(
    figure: SubFigure, row: Row, sources: Sequence[Source]
) -> tuple[list[str], list[str]]:
    curves, shared, notes = choose(sources, row.panels, row.along)
    parts = [(curve.source, curve.data) for curve in curves]
    panels = [panel for panel in row.panels if not zero_by_construction(panel, parts)]
    if len(panels) < len(row.panels):
        if not panels and not row.views and len(figure.figure.subfigs) == 1:
            raise _nothing_to_draw(sources[0])
        notes.append("reflection is left out: it is zero by construction")
    widths = [1.0] * len(row.views) + [_width(row, panel, len(panels)) for panel in panels]
    if not widths:
        return shared, notes
    places = figure.add_gridspec(1, len(widths), width_ratios=widths)
    for number, view in enumerate(row.views):
        view(figure.add_subplot(places[number]), sources[0])
    drawn = [_traces(panel, curves, row.along) for panel in panels]
    marks: dict[str, Artist] = {}
    shown = []
    for number, (panel, traces) in enumerate(drawn, len(row.views)):
        axes = figure.add_subplot(places[number], projection="polar" if row.polar else None)
        along = panel.along or row.along
        if row.polar:
            limits = polar_range([traces for _, traces in drawn])
            draw_polar(axes, panel, traces, along, limits)
        elif panel.scale is Scale.SMITH:
            draw_smith(axes, panel, traces, along)
        else:
            draw_lines(axes, panel, traces, along)
        marks.update(_marks(axes, curves))
        for one in traces:
            notes += sparse_notes(panel, one.curve.source, one.curve.data)
            shown.append((panel, one.curve, axes.get_ylim()[0]))
    if drawn:
        _legend(axes, curves, marks, 1.02 if not row.polar or panel.along else 1.12)
    notes += [*error_notes(shown), *hidden_notes([traces for _, traces in drawn])]
    if len(curves) == 1:
        notes += readout(row.panels, curves[0].source, curves[0].data)
    return shared, notes


def _width(row: Row, panel: Panel, count: int) -> float:
    """Against a drawing's."""
    if row.polar:
        return 0.72 if panel.along else 1
    if panel.scale is Scale.SMITH:
        return 1
    return 2 if count == len(row.views) == 1 else 1.15


def _marks(axes: Axes, curves: Sequence[Curve]) -> Iterator[tuple[str, Artist]]:
    """What has a label and is not a curve."""
    handles, labels = axes.get_legend_handles_labels()
    taken = {curve.label for curve in curves}
    return (
        (label, handle) for label, handle in zip(labels, handles, strict=True) if label not in taken
    )


def _legend(axes: Axes, curves: Sequence[Curve], marks: dict[str, Artist], offset: float) -> None:
    entries: list[tuple[str, Artist]] = []
    for curve in curves:
        if curve.label:
            line = Line2D([], [], color=curve.colour, linestyle=curve.dashes)
            entries.append((wrapped(curve.labels, 28), line))
    entries += marks.items()
    if entries:
        legend = axes.legend(
            [handle for _, handle in entries],
            ["?"] * len(entries),
            loc="upper left",
            bbox_to_anchor=(offset, 1),
            frameon=False,
            handlelength=2.6,
        )
        # Set afterwards, since matplotlib drops a label that starts with an underscore.
        for text, (label, _) in zip(legend.get_texts(), entries, strict=True):
            text.set_text(label)
