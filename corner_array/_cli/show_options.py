"""The options and help of corner-solve show."""

from collections.abc import Callable

import click

from .exits import guarded
from .options import AT, PATH


def MEASURED(command: Callable[..., None]) -> Callable[..., None]:
    """The options of a measurement, which `plot` has too."""
    for flag, kind, metavar, text in (
        ("--velocity", str, "V", "The cable's velocity factor, such as 0.66. Default: 1."),
        ("--cable", str, "LENGTH", "Take this cable, such as 2m, out of the measurement."),
        ("--measured", PATH, "FILE.s1p", "Compare with a network analyser's Touchstone file."),
    ):
        command = click.option(flag, type=kind, metavar=metavar, help=text)(command)
    return command


@click.command()
@click.argument("path", type=PATH, metavar="RUN.h5")
@AT
@click.option(
    "--var",
    "names",
    multiple=True,
    metavar="NAME",
    help="A result, vswr, isolation_db, or NAME_db, NAME_abs or NAME_deg. Repeat for more.",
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
@click.option(
    "--datasheet", is_flag=True, help="List the data-sheet figures over frequency, tilt and input."
)
@MEASURED
@click.option("--all", "everything", is_flag=True, help="Print every column, and every detail.")
@click.option("--csv", "as_csv", is_flag=True, help="Print every selected row, as CSV.")
def show(**options: object) -> None:
    """Print what a run is, and a table of its results.

    \b
    Which geometry is best over the scan?
      corner-solve show RUN.h5 --worst-over phi0 --best gain

    \b
    Which band survives an error in b?
      corner-solve show RUN.h5 --band --worst-over b

    \b
    How far should the built antenna be trimmed?
      corner-solve show RUN.h5 --measured built.s1p --cable 2m --velocity 0.66
    """
    guarded("show", options)
