"""The options and help of corner-solve show."""

import click

from .exits import guarded
from .options import AT, PATH


@click.command()
@click.argument("path", type=PATH, metavar="RUN.h5")
@AT
@click.option(
    "--var",
    "names",
    multiple=True,
    metavar="NAME",
    help="A result, vswr, or NAME_db, NAME_abs or NAME_deg. Repeat for more.",
)
@click.option(
    "--worst-over",
    multiple=True,
    metavar="AXIS",
    help="Keep each result's worst value along this axis. Repeat for more.",
)
@click.option("--best", metavar="NAME", help="Put the rows that are best in this result first.")
@click.option("--csv", "as_csv", is_flag=True, help="Print every selected row, as CSV.")
def show(**options: object) -> None:
    """Print what a run is, and a table of its results.

    \b
    Which geometry is best over the scan?
      corner-solve show RUN.h5 --worst-over phi0 --best gain
    """
    guarded("show", options)
