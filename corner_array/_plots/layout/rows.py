"""Draws a row: its panels, and the legend and caption that they share."""

from collections.abc import Sequence

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure
from matplotlib.lines import Line2D

from ..._errors import InputError
from ..charts.curves import Curve, choose
from ..charts.maps import draw_map, held_index, worst_note
from ..charts.polar import draw_polar, polar_range
from ..charts.rectangular import draw_lines
from ..charts.smith import draw_smith
from ..charts.traces import CROSS_DASHES, hidden_notes, traces_of
from ..data.quantities import Scale, prepared, zero_by_construction
from ..data.source import Source
from ..words.captions import error_notes, pattern_notes, readout, run_notes
from ..words.labels import feed_label, run_name, setting_labels, symbol, wrapped
from .menus import Row

LETTERS_AN_INCH = 12
"""Of a caption."""

Caption = tuple[list[str], list[str]]
"""What a row's curves share, and notes."""


def draw_row(figure: SubFigure, row: Row, sources: Sequence[Source], inches: float) -> None:
    """A row of drawings alone has a run for each."""
    if not row.panels:
        for number, (view, source) in enumerate(zip(row.views, sources, strict=True), 1):
            view(figure.add_subplot(1, len(sources), number), source)
        return
    shared, notes = (_draw_maps if row.up else _draw_curves)(figure, row, sources)
    notes += [note for source in sources for note in run_notes(row.panels, source)]
    width = int(LETTERS_AN_INCH * inches)
    lines = (wrapped(shared, width), wrapped(dict.fromkeys(notes), width, "; "))
    figure.suptitle("\n".join(filter(None, lines)), fontsize="medium")


def _nothing_to_draw(source: Source) -> InputError:
    return InputError(
        f"{run_name(source)}: |Γ| is 0 by construction ({feed_label(source)}), so there is nothing "
        "to draw. Sweep phi0, or use --kind impedance."
    )


def _draw_maps(figure: SubFigure, row: Row, sources: Sequence[Source]) -> Caption:
    (source,), drawn, panels = sources, (row.along, row.up), row.panels
    index = held_index(source, panels, drawn)
    data, notes = source.data.isel(index), []
    for axes, panel in zip(figure.subplots(1, len(panels), squeeze=False)[0], panels, strict=True):
        if zero_by_construction(panel, [(source, data)]):
            raise _nothing_to_draw(source)
        ready, (part,) = prepared(panel, [(source, data)])
        notes += draw_map(axes, ready, source, part, drawn) + worst_note(source, panel, index)
        notes += pattern_notes(ready, source, part, cut=False)
    if marks := _marks(figure, ()):
        figure.legend(marks.values(), marks, loc="outside lower center", ncols=2)
    held = {a: i for a, i in index.items() if any(a in p.axes(source.data) for p in panels)}
    return [run_name(source)] * bool(source.colour) + setting_labels(source, panels, held), notes


def _draw_curves(figure: SubFigure, row: Row, sources: Sequence[Source]) -> Caption:
    curves, shared, notes = choose(sources, row.panels, row.along)
    parts = [(curve.source, curve.data) for curve in curves]
    panels = [panel for panel in row.panels if not zero_by_construction(panel, parts)]
    if len(panels) < len(row.panels):
        if not panels and not row.views and len(figure.figure.subfigs) == 1:
            raise _nothing_to_draw(sources[0])
        notes.append("reflection is left out: it is zero by construction")
    widths = [1] * len(row.views) + [1 if p.scale is Scale.SMITH else 1.15 for p in panels]
    places = figure.add_gridspec(1, len(widths) or 1, width_ratios=widths or None)
    for number, view in enumerate(row.views):
        view(figure.add_subplot(places[number]), sources[0])
    drawn = [traces_of(panel, curves, row.along) for panel in panels]
    cuts, shown = [traces for _, traces in drawn], []
    for number, (panel, traces) in enumerate(drawn, len(row.views)):
        axes = figure.add_subplot(places[number], projection="polar" if row.polar else None)
        along = panel.along or row.along
        if row.polar:
            draw_polar(axes, panel, traces, along, polar_range(cuts))
        else:
            (draw_smith if panel.scale is Scale.SMITH else draw_lines)(axes, panel, traces, along)
        floor = axes.get_ylim()[0]
        shown += [(panel, trace.curve.source, trace.curve.data, floor) for trace in traces]
        if cross := [trace.y for trace in traces if trace.cross]:
            axes.plot([], [], color="0.35", label="co-polar")
            axes.plot([], [], color="0.35", linestyle=CROSS_DASHES, label="cross-polar")
            if not any((y > floor).any() for y in cross):
                notes.append(f"cross-polar in {symbol(along)} is under the scale")
    if drawn:
        _legend(axes, curves, _marks(figure, curves), 1.12 if row.polar else 1.02)
    notes += [note for curve in shown for note in pattern_notes(*curve[:3], cut=True)]
    notes += [*error_notes(shown), *hidden_notes(cuts)]
    if len(curves) == 1:
        notes += readout(row.panels, curves[0].source, curves[0].data)
    return shared, notes


def _marks(figure: SubFigure, curves: Sequence[Curve]) -> dict[str, Artist]:
    """What has a label and is not a curve."""
    pairs = (zip(*axes.get_legend_handles_labels(), strict=True) for axes in figure.axes)
    taken = {curve.label for curve in curves}
    return {label: mark for own in pairs for mark, label in own if label not in taken}


def _legend(axes: Axes, curves: Sequence[Curve], marks: dict[str, Artist], offset: float) -> None:
    named = [curve for curve in curves if curve.label]
    labels = [*(wrapped(curve.labels, 28) for curve in named), *marks]
    lines = [*(Line2D([], [], color=c.colour, linestyle=c.dashes) for c in named), *marks.values()]
    if lines:
        legend = axes.legend(lines, "?" * len(lines), loc=2, bbox_to_anchor=(offset, 1))
        # Set afterwards, since matplotlib drops a label that starts with an underscore.
        for text, label in zip(legend.get_texts(), labels, strict=True):
            text.set_text(label)
