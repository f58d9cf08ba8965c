"""Draws a row: its panels, and the legend and caption that they share."""

from collections.abc import Sequence
from dataclasses import replace

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ..._errors import InputError
from ..charts.curves import Curve, choose, measured_curve
from ..charts.maps import draw_map, held_index, worst_note
from ..charts.polar import draw_polar, polar_range
from ..charts.rectangular import draw_lines
from ..charts.smith import draw_smith
from ..charts.traces import CROSS_DASHES, covered, hidden_notes, traces_of
from ..data.quantities import Scale, prepared, zero_by_construction
from ..data.source import Source
from ..words.captions import error_notes, pattern_notes, polarisations, readout, run_notes
from ..words.labels import feed_label, run_name, setting_labels, symbol, wrapped
from .canvas import Canvas
from .menus import Row

Caption = tuple[list[str], list[str]]
"""What a row's curves share, and notes."""


def draw_row(canvas: Canvas, row: Row, sources: Sequence[Source]) -> None:
    """A row of drawings alone has a run for each."""
    if not row.panels:
        places = canvas.axes([1] * len(row.views))
        for axes, view, source in zip(places, row.views, sources, strict=True):
            view(axes, source)
        return
    shared, notes = (_draw_maps if row.up else _draw_curves)(canvas, row, sources)
    canvas.caption(shared, notes + [note for s in sources for note in run_notes(row.panels, s)])


def _nothing_to_draw(source: Source) -> InputError:
    return InputError(
        f"{run_name(source)}: |Γ| is 0 by construction ({feed_label(source)}), so there is nothing "
        "to draw. Sweep phi0, or use --kind impedance."
    )


def _draw_maps(canvas: Canvas, row: Row, sources: Sequence[Source]) -> Caption:
    (source,), drawn, panels = sources, (row.along, row.up), row.panels
    index = held_index(source, panels, drawn)
    data, notes, places = source.data.isel(index), [], canvas.axes([1] * len(panels))
    for axes, panel in zip(places, panels, strict=True):
        if zero_by_construction(panel, [(source, data)]):
            raise _nothing_to_draw(source)
        ready, (part,) = prepared(panel, [(source, data)])
        notes += draw_map(axes, ready, source, part, drawn) + worst_note(source, panel, index)
        notes += pattern_notes(ready, source, part, cut=False)
    _legend(canvas, row, places, ())
    held = {a: i for a, i in index.items() if any(a in p.axes(source.data) for p in panels)}
    return [run_name(source)] * bool(source.colour) + setting_labels(source, panels, held), notes


def _draw_curves(canvas: Canvas, row: Row, sources: Sequence[Source]) -> Caption:
    curves, shared, notes = choose(sources, row.panels, row.along)
    parts = [(curve.source, curve.data) for curve in curves]
    panels = [panel for panel in row.panels if not zero_by_construction(panel, parts)]
    if len(panels) < len(row.panels):
        if not panels and not row.views and canvas.is_whole_figure:
            raise _nothing_to_draw(sources[0])
        notes.append("reflection is left out: it is zero by construction")
    if sources[0].measured and row.along == "frequency":
        measured, cut = measured_curve(sources[0])
        curves = [replace(curve, labels=curve.labels or ("solved",)) for curve in curves]
        curves, notes = [*curves, measured], notes + cut
    widths = [1] * len(row.views) + [1 if p.scale is Scale.SMITH else 1.15 for p in panels]
    places = canvas.axes(widths, polar=row.polar)
    for axes, view in zip(places, row.views, strict=False):
        view(axes, sources[0])
    drawn = [traces_of(panel, curves, row.along) for panel in panels]
    cuts, shown, hidden = [traces for _, traces in drawn], [], []
    for axes, (panel, traces) in zip(places[len(row.views) :], drawn, strict=True):
        along = panel.along or row.along
        if row.polar:
            draw_polar(axes, panel, traces, along, polar_range(cuts))
        else:
            (draw_smith if panel.scale is Scale.SMITH else draw_lines)(axes, panel, traces, along)
        floor = axes.get_ylim()[0]
        shown += [(panel, trace.curve.source, trace.curve.data, floor) for trace in traces]
        hidden.append((panel, covered(axes, traces)))
        if not panel.dotted and (cross := [trace.y for trace in traces if trace.cross]):
            solid, dotted = polarisations(sources)
            axes.plot([], [], color="0.35", label=solid)
            axes.plot([], [], color="0.35", linestyle=CROSS_DASHES, label=dotted)
            if not any((y > floor).any() for y in cross):
                notes.append(f"{dotted} in {symbol(along)} is under the scale")
    _legend(canvas, row, places[len(row.views) :], curves)
    notes += [note for curve in shown for note in pattern_notes(*curve[:3], cut=True)]
    notes += [*error_notes(shown), *hidden_notes(hidden, len(curves))]
    if len(curves) == 1:
        notes += readout(row.panels, curves[0].source, curves[0].data)
    return shared, notes


def _legend(canvas: Canvas, row: Row, places: Sequence[Axes], curves: Sequence[Curve]) -> None:
    """The curves, and then the marks: all else that has a label."""
    pairs = (zip(*axes.get_legend_handles_labels(), strict=True) for axes in places)
    taken = {curve.label for curve in curves}
    marks = {label: mark for own in pairs for mark, label in own if label not in taken}
    named = [curve for curve in curves if curve.label]
    labels = [*(wrapped(curve.labels, 28) for curve in named), *marks]
    lines = [*(Line2D([], [], color=c.colour, linestyle=c.dashes) for c in named), *marks.values()]
    if lines and places:
        legend = canvas.legend(places[-1], row, lines, "?" * len(lines))
        # Set afterwards, since matplotlib drops a label that starts with an underscore.
        for text, label in zip(legend.get_texts(), labels, strict=True):
            text.set_text(label)
