"""The options and help of corner-solve export."""

import click

from .exits import guarded
from .options import AT, FORCE, PATH

_FORMATS = """\b
The ending chooses the format:
  .sNp  Touchstone: the S-parameters at N connectors over the run's frequencies,
        or a periodic array's scan reflection as .s1p
  .nec  a NEC-2 deck of one finite antenna, with a sheet as a wire grid
  .msi  that case's two cuts for radio planning, in Planet's format
  .ant  the same for Radio Mobile
  .ffd  the whole sphere's complex field over frequency, for HFSS
  .mat  every selected result and axis, for MATLAB and Octave

\b
  corner-solve export RUN.h5 -o array.s4p --at b=30mm
  corner-solve export RUN.h5 -o corner.nec --at frequency=435MHz
  corner-solve export RUN.h5 -o panel.msi --at frequency=2440MHz
  corner-solve export RUN.h5 -o 'panel_{elevation0}.msi'   # a file a tilt
"""


@click.command(epilog=_FORMATS)
@click.argument("path", type=PATH, metavar="RUN.h5")
@click.option(
    "-o",
    "--output",
    required=True,
    type=PATH,
    metavar="FILE",
    help=".sNp, .nec, .msi, .ant, .ffd or .mat. An axis in braces gives a file for each value.",
)
@AT
@click.option(
    "--height",
    metavar="LENGTH",
    help="For .nec, if the run has none: the screen's size along the grooves.",
)
@click.option(
    "--roll",
    type=float,
    default=0,
    metavar="DEGREES",
    help="For .msi, .ant and .ffd: turn the whole antenna about its boresight. "
    "90 makes a corner reflector horizontally polarised.",
)
@FORCE
def export(**options: object) -> None:
    """Write a run for another program, and print the file's path."""
    guarded("export", options)
