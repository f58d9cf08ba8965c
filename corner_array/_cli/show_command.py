"""corner-solve show"""

import sys
from pathlib import Path
from typing import Any

import click

from .._runfile.dataset import open_run
from .._tables import description, formatting, legend
from .._tables.figure_table import FigureTable
from .._tables.report import Query, Report, report
from .exits import say


def show(path: Path, as_csv: bool, everything: bool, **options: Any) -> int:
    query = Query(**options)
    with open_run(path, indexed=False) as whole:
        found = report(whole, query, say, for_people=not as_csv)
        notes = found.notes
        if not as_csv:
            click.echo(_text(found, query, everything=everything))
        elif isinstance(found.table, FigureTable):
            found.table.write_csv(sys.stdout)
            notes = [*notes, *(f"{k}: {v}." for k, v in found.about.items() if k == "trim")]
        else:
            formatting.write_csv(found.table, sys.stdout)
            notes = [*notes, *legend.csv_notes(found.table, query.worst_over)]
        for line in notes:
            say(line)
    return 0


def _text(found: Report, query: Query, *, everything: bool) -> str:
    about = found.about
    if isinstance(found.table, FigureTable):
        body = found.table.text()
    elif query.band:
        body = formatting.table(found.table)[0]
    else:
        brief = not (everything or query.names)
        body, shown = formatting.table(found.table, brief=brief)
        left_out = len(found.table.columns) - len(shown.columns)
        about = legend.brief_legend(shown, left_out) if brief else legend.legend(shown)
    rows = description.describe(found.run) if everything else description.summarise(found.run)
    return f"{description.as_lines(rows | about)}\n\n{body}"
