"""`run.corner`: what `show` and `export` make of a run, for a dataset in Python."""

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

import pandas as pd
import xarray as xr

from ._errors import InputError
from ._tables import legend
from ._tables.derived import form_names, result, row_of, split_name
from ._tables.figure_table import FigureTable
from ._tables.formatting import data_frame
from ._tables.given import as_run, check_is_run, choices, in_python
from ._tables.report import Query, report
from ._tables.selection import select

if TYPE_CHECKING:
    import skrf

Names = str | Sequence[str]


@xr.register_dataset_accessor("corner")
class Corner:
    """A run's tables, derived results and S-parameters. It may be a selection of one."""

    def __init__(self, run: xr.Dataset) -> None:
        self._run = run

    def __getitem__(self, name: str) -> xr.DataArray:
        """A result or a form of one, such as "vswr" or "gain_db", with all of its axes."""
        with in_python("corner[]") as note:
            check_is_run(self._run, "corner[]")
            values = result(self._run, str(name), option="name")
            if row_of(self._run, split_name(str(values.name))[0]).of_beam:
                for sentence in legend.beam_notes(as_run(self._run, "corner[]")):
                    note(sentence)
        return values

    def _ipython_key_completions_(self) -> list[str]:
        return form_names(self._run)

    def table(
        self,
        *names: Names,
        var: Names = (),
        worst_over: Names = (),
        best: str | None = None,
        band: bool = False,
        max_vswr: float | str | None = None,
        datasheet: bool = False,
        measured: str | os.PathLike[str] | None = None,
        cable: str | None = None,
        velocity: float | str | None = None,
        **at: object,
    ) -> pd.DataFrame:
        """`corner-solve show` as a DataFrame, with every row.

        The keywords are that command's options, and the rest select as in `plot`. The columns are
        the axes and the results that are named, by position or in `var`, or else those of
        `show --all`. `attrs["units"]` has their units.

            run.corner.table("gain_db", "vswr", worst_over="phi0", best="gain_db")
            run.corner.table(band=True, max_vswr=1.5, b="200 mm")

        Bad input raises InputError, and the command's notes are warnings.
        """
        with in_python("table()") as note:
            if not isinstance(measured, str | os.PathLike | None):
                raise InputError('measured: is the path of a file, such as "antenna.s1p".')
            query = Query(
                at=choices(at, "table()"),
                names=[name for given in (*names, var) for name in _listed(given)],
                worst_over=_listed(worst_over),
                best=_text(best),
                band=band,
                max_vswr=_text(max_vswr),
                datasheet=datasheet,
                measured=measured,
                cable=_text(cable),
                velocity=_text(velocity),
            )
            found = report(as_run(self._run, "table()"), query, note, for_people=not query.names)
            table = found.table
            frame = table.frame() if isinstance(table, FigureTable) else data_frame(table)
            frame.attrs |= (
                found.about if isinstance(table, FigureTable) or band else legend.legend(table)
            )
            for line in found.notes:
                note(line)
        return frame

    def to_network(self, **at: object) -> "skrf.Network":
        """The S-parameters against frequency, as `export` writes them to a Touchstone file.

        The keywords select one antenna, as in `plot`.
        """
        from ._export.touchstone import network

        with in_python("to_network()") as note:
            whole = as_run(self._run, "to_network()")
            (run,) = select([whole], choices(at, "to_network()"), note)
            return network(run, note)


def _listed(names: object) -> list[str]:
    if isinstance(names, list | tuple):
        return [str(name) for name in names]
    return [] if names is None else [str(names)]


def _text(value: object) -> str | None:
    return None if value is None else str(value)
