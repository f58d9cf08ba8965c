"""The options and help of corner-solve design."""

import click

from .exits import guarded
from .options import FORCE, JOBS, RUN_OUTPUT

_GOAL_KEYS = """\b
A goal for an array of dipoles on a 50 ohm feed:
  excitation: dipole
  frequency: [2.85 GHz, 3 GHz, 3.15 GHz]
  sector: 20
  psi: {min: 60, max: 180}
  d: {min: 50 mm, max: 100 mm}
  b: {min: 15 mm, max: 60 mm}
  length: {min: 35 mm, max: 48 mm}
  pitch: 50 mm
  radius: 1 mm
  max_vswr: 2

\b
What is searched, each {min, max} or one value:
  psi, d or a, b    as in a sweep
  length, pitch     for dipoles

\b
What must hold, at every frequency. Defaults are in [].
  sector            scan to ± this angle; not needed with cells: 1
  elevation_sector  dipoles: the same along the grooves [0]
  max_reflection    |Γ|, as 0.3 or -10 dB [1/3]
  max_vswr          in its place
  max_grating_lobe  against the beam's power, as -15 dB [no lobe]
  min_resistance    line currents: ohms per wavelength, matched [100]
  max_depth         of a groove [none]

\b
What is built:
  cells             1 designs a single corner reflector, with no pitch.
                    More keep the grating lobe's skirt out of sight, and
                    the table adds that screen's own figures [infinite]
  taper, rows, row_taper
                    of that screen, as in a sweep

It also takes excitation, frequency, radius, gap, feed, match_phi0 and name, as
in corner-solve run --help.
"""


@click.command(epilog=_GOAL_KEYS)
@click.argument("goal", metavar="GOAL.yaml")
@RUN_OUTPUT
@click.option("--json", "as_json", is_flag=True, help="Print the comparison as JSON.")
@JOBS
@FORCE
def design(**options: object) -> None:
    """Find the screen with the best worst-case gain over a sector and a band.

    The winner is compared with flat screens, and its scan is written as a run file.
    """
    guarded("design", options)
