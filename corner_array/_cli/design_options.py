"""The options and help of corner-solve design."""

import click

from .exits import guarded
from .options import FORCE, JOBS, QUIET, RUN_OUTPUT, SETTINGS

_GOAL_KEYS = """\b
A goal for a corner reflector of real height, on a 50 ohm feed:
  excitation: dipole
  cells: 1
  frequency: [430, 435, 440] MHz
  a: 700 mm
  psi: {min: 60, max: 120}
  height: {min: 600 mm, max: 1200 mm}
  b: {min: 150 mm, max: 350 mm}
  length: {min: 280 mm, max: 330 mm}
  diameter: 6 mm
  max_vswr: 1.5
  min_front_to_back: 25 dB

\b
What is searched, each {min, max} or one value:
  psi, d or a, b    as in a sweep
  base, fence       a groove's flat floor, and the walls on its ridges
  height            the screen's size along the grooves
  length, pitch     for dipoles

\b
What must hold, at every frequency. Defaults are in [].
  sector            scan to ± this angle; not needed with cells: 1
  elevation0        dipoles: a fixed tilt, negative for down [0]
  elevation_sector  dipoles: ± this angle about that tilt [0]
  max_reflection    |Γ|, as 0.3 or -10 dB [1/3]
  max_vswr          in its place
  max_grating_lobe  against the beam's power, as -15 dB [no lobe]
  min_resistance    line currents: ohms per wavelength, matched [100]
  max_depth         of a groove, with its fences [none]
  build_error       the gain and the limits are the worst with b and the
                    length each this far off, as 1 mm [0]

\b
And with cells: 1 only:
  beamwidth         in phi, as {min: 62, max: 68} or 65 ± 3
  min_front_to_back as 25 dB
  max_side_lobe     in both cuts, as -15 dB

\b
What is built:
  cells             1 designs a single corner or panel. With more, the
                    periodic array is searched, its grating lobe's skirt
                    is kept out of sight, and the table adds the whole
                    screen's own figures [infinite]
  rows              dipoles in each groove; more than 1 need a pitch [1]

It also takes one value of excitation, profile, width, rods, rod_spacing,
rod_radius, rod_diameter, slant, taper, row_taper, radius, diameter, gap, feed,
match_phi0 and name, and any values of frequency, as in corner-solve run --help.
"""


@click.command(epilog=_GOAL_KEYS)
@click.argument("goal", metavar="GOAL.yaml")
@RUN_OUTPUT
@SETTINGS
@click.option("--json", "as_json", is_flag=True, help="Print the comparison as JSON.")
@JOBS
@FORCE
@QUIET
def design(**options: object) -> None:
    """Find the screen with the best worst-case gain over a sector and a band.

    The winner is compared with flat screens and printed as a sweep file. Its scan is written as a
    run file. GOAL.yaml may be - for standard input.
    """
    guarded("design", options)
