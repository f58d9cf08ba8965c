"""The command corner-solve.

Each command is two modules. NAME_options declares it and imports only click. NAME_command does
the work, and is imported when it runs. So --help is quick, `run` loads neither matplotlib nor
xarray, and a signal is handled from the start.
"""

import os

import click

from .._version import __version__
from .design_options import design
from .exits import Commands
from .export_options import export
from .plot_options import plot
from .run_options import run
from .show_options import show

_EPILOG = """\b
Start with a file corner.yaml:
  excitation: dipole
  cells: 1         # one corner reflector
  psi: 110         # the corner's angle, degrees
  a: 700 mm        # each side
  height: 876 mm   # along the dipole
  b: 194 mm        # from the vertex to the dipole
  length: 294.5 mm
  diameter: 6 mm
  frequency: [430, 435, 440] MHz

\b
and then:
  corner-solve run corner.yaml -o corner.h5
  corner-solve show corner.h5
  corner-solve plot corner.h5

For other elements, rods, arrays and feed networks, see corner-solve run --help.

\b
Exit status: 0 done; 1 could not finish, work kept; 2 bad input;
3 done, but some cases failed; 130 or 143 interrupted, work kept.
"""


@click.group(
    cls=Commands,
    commands=[run, show, plot, export, design],
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog=_EPILOG,
)
@click.version_option(__version__, prog_name="corner-solve")
def main() -> None:
    """Analyse and design corner reflectors, panels and arrays before a folded screen."""
    # Read when NumPy loads. It saves starting threads that would then be turned off.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
