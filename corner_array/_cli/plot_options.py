"""The options and help of corner-solve plot."""

import click

from .exits import guarded
from .options import AT, PATH
from .show_options import MEASURED

PLOT_KINDS = (
    "scan",
    "element",
    "pattern",
    "current",
    "efficiency",
    "impedance",
    "gain",
    "vswr",
    "s11",
    "smith",
    "coupling",
    "beam",
    "polarization",
    "geometry",
    "map",
    "field",
)

_FIGURES = """\b
Kinds. One that does not apply to a run is refused with the reason:
  gain          realised gain: dBi for dipoles, 2D for line currents
  scan          the field or the level in the scan direction
  pattern       level against direction; for dipoles, both cuts, co and cross
  element       one element's pattern; of finite dipoles, the embedded ones
  beam          beamwidth and side lobe in each cut, and front to back
  impedance     resistance and reactance
  vswr          VSWR at the feed, with the band that keeps VSWR 2
  s11           S11 in dB, which is minus the return loss
  smith         a Smith chart
  coupling      between a finite array's sources, in dB
  polarization  isolation, axial ratio and cross-polar level
  efficiency    each Floquet order's share of the power
  current       on the screen or the elements; with a height, on both
  geometry      the antenna to scale, with the sizes to cut and the feed point
  map           a result over two axes, chosen by --var
  field         the near field of one case, solved afresh; not for dipoles

\b
  corner-solve plot RUN.h5 --kind pattern --at phi=-30..30
  corner-solve plot RUN.h5 --var vswr -o vswr.pdf
  corner-solve plot RUN.h5 --measured vna.s1p --cable 2m --velocity 0.66
  corner-solve plot PERIODIC.h5 FINITE.h5 --kind scan   # embedded pattern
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
    help="A result, vswr, or NAME_db, NAME_abs or NAME_deg: a curve along one swept axis, "
    "or a map over two.",
)
@MEASURED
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
