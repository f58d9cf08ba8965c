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
    help="Keep each result's worst value along this axis, and say where it is. Repeat for more.",
)
@click.option("--best", metavar="NAME", help="Put the rows that are best in this result first.")
@click.option("--band", is_flag=True, help="List each case's band and resonance instead.")
@click.option("--max-vswr", metavar="VSWR", help="The limit that the band keeps. Default: 2.")
@click.option("--csv", "as_csv", is_flag=True, help="Print every selected row, as CSV.")
def show(**options: object) -> None:
    """Print what a run is, and a table of its results.

    \b
    Which geometry is best over the scan?
      corner-solve show RUN.h5 --worst-over phi0 --best gain

    \b
    Which band survives an error in b?
      corner-solve show RUN.h5 --band --worst-over b
    """
    guarded("show", options)
