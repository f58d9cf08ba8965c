"""Where a row is drawn: in a figure of ours, or on a caller's axes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Protocol

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure
from matplotlib.legend import Legend

from ..._errors import InputError
from ..._input.notation.display import counted
from ..data import quantities as p
from ..words.labels import wrapped
from .menus import Placed, Row

LETTERS_AN_INCH = 12
"""Of a caption."""


class Canvas(Protocol):
    @property
    def is_whole_figure(self) -> bool: ...

    def axes(self, widths: Sequence[float], *, polar: bool = False) -> list[Axes]: ...

    def caption(self, shared: Sequence[str], notes: Sequence[str]) -> None: ...

    def legend(
        self, axes: Axes, row: Row, lines: Sequence[Artist], labels: Sequence[str]
    ) -> Legend:
        """`axes` are the row's last."""


@dataclass(frozen=True)
class OwnRow:
    """A row of a figure of ours, so many inches wide."""

    figure: SubFigure
    inches: float

    @property
    def is_whole_figure(self) -> bool:
        return len(self.figure.figure.subfigs) == 1

    def axes(self, widths: Sequence[float], *, polar: bool = False) -> list[Axes]:
        places = self.figure.add_gridspec(1, len(widths) or 1, width_ratios=widths or None)
        projection = "polar" if polar else None
        return [
            self.figure.add_subplot(places[n], projection=projection) for n in range(len(widths))
        ]

    def caption(self, shared: Sequence[str], notes: Sequence[str]) -> None:
        self.figure.suptitle(_caption(shared, notes, self.inches), fontsize="medium")

    def legend(
        self, axes: Axes, row: Row, lines: Sequence[Artist], labels: Sequence[str]
    ) -> Legend:
        if row.up:
            return self.figure.legend(lines, labels, loc="outside lower center", ncols=2)
        return axes.legend(lines, labels, loc=2, bbox_to_anchor=(1.12 if row.polar else 1.02, 1))


@dataclass(frozen=True)
class GivenAxes:
    """A caller's axes, which take one plot."""

    given: Axes
    is_whole_figure = True

    def axes(self, widths: Sequence[float], *, polar: bool = False) -> list[Axes]:
        self.given.grid(visible=True, alpha=0.3)
        self.given.title.set_parse_math(False)  # a run's name is text
        return [self.given]

    def caption(self, shared: Sequence[str], notes: Sequence[str]) -> None:
        inches = self.given.bbox.width / self.given.figure.dpi
        self.given.set_title(_caption(shared, notes, max(4, inches)), fontsize="small")

    def legend(
        self, axes: Axes, row: Row, lines: Sequence[Artist], labels: Sequence[str]
    ) -> Legend:
        if row.polar or axes.get_aspect() != "auto":  # a round chart has no free corner
            return axes.legend(lines, labels, loc=2, bbox_to_anchor=(1.1, 1))
        return axes.legend(lines, labels, loc="best", frameon=bool(row.up))


def _caption(shared: Sequence[str], notes: Sequence[str], inches: float) -> str:
    width = int(LETTERS_AN_INCH * inches)
    lines = (wrapped(shared, width), wrapped(dict.fromkeys(notes), width, "; "))
    return "\n".join(filter(None, lines))


def one_plot_each(rows: Sequence[Placed], polar: Sequence[bool]) -> list[Placed]:
    """The first plots of a figure, for a caller's axes, of which these are polar."""
    plots: list[Placed] = []
    for row, sources in rows:
        if row.panels[:2] == (p.RESISTANCE, p.REACTANCE) and len(polar) == 1:
            row = replace(row, panels=(p.IMPEDANCE,))
        owners = [sources[0]] * len(row.views) if row.panels else sources
        plots += [(Row((), views=(v,)), [s]) for v, s in zip(row.views, owners, strict=True)]
        for panel in row.panels:
            plot = (Row((panel,), row.along, row.up), sources)
            plots += [plot] * (plot not in plots)
    if len(polar) > len(plots):
        count = counted(len(plots), "plot")
        raise InputError(f"ax: has {len(polar)} axes, and this kind has {count}. Give fewer.")
    for number, is_polar in enumerate(polar):
        row, sources = plots[number]
        if is_polar and (row.along != "phi" or row.up):
            raise InputError("ax: is polar, which suits only a pattern. Give rectangular axes.")
        plots[number] = (replace(row, polar=is_polar), sources)
    return plots[: len(polar)]
