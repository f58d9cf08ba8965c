"""The options and help of corner-solve plot."""

import click

from .exits import guarded
from .options import AT, PATH

PLOT_KINDS = (
    "scan",
    "element",
    "pattern",
    "current",
    "efficiency",
    "impedance",
    "gain",
    "vswr",
    "smith",
    "coupling",
    "beam",
    "geometry",
    "map",
    "field",
)

_FIGURES = """\b
Kinds. One that does not apply to a run is refused with the reason:
  gain        realised gain: dBi for dipoles, 2D for line currents
  scan        the field or the level in the scan direction
  pattern     level against direction; for dipoles, in both planes
  element     an infinite array of line currents' element pattern
  beam        beamwidth, side lobe and front to back
  impedance   resistance and reactance
  vswr        VSWR at the feed
  smith       a Smith chart
  coupling    between a finite array's sources, in dB
  efficiency  each Floquet order's share of the power
  current     on the screen, or on the dipoles
  geometry    the screen and its wires or dipoles, to scale
  map         a result over two axes, chosen by --var
  field       the near field of one case, solved afresh; not for dipoles

\b
  corner-solve plot RUN.h5 --kind pattern --at phi=-30..30
  corner-solve plot RUN.h5 --var vswr -o vswr.pdf
"""


@click.command(epilog=_FIGURES)
@click.argument("runs", nargs=-1, required=True, type=PATH, metavar="RUN.h5...")
@click.option(
    "--kind",
    type=click.Choice(PLOT_KINDS, case_sensitive=False),
    metavar="KIND",
    help="One of those below. Default: an overview that suits the run.",
)
@AT
@click.option(
    "--var",
    "variable",
    metavar="NAME",
    help="Draw a map of a result, vswr, or NAME_db, NAME_abs or NAME_deg.",
)
@click.option(
    "-o",
    "--output",
    type=PATH,
    metavar="FILE",
    help=".png, .svg or .pdf. Default: beside the run.",
)
@click.option("--show", is_flag=True, help="Open the figure in a window too.")
def plot(**options: object) -> None:
    """Draw runs, and print the figure's path.

    Swept axes become labelled curves, and several runs overlay.
    """
    guarded("plot", options)
