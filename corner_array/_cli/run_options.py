"""The options and help of corner-solve run."""

import click

from .exits import guarded
from .options import FORCE, JOBS, QUIET, RUN_OUTPUT, SETTINGS

_SWEEP_KEYS = """\b
A sweep for a corner reflector antenna across a band:
  excitation: dipole
  cells: 1
  psi: 90
  a: 700 mm
  b: [200 mm, 240 mm]
  length: 300 mm
  radius: 3 mm
  frequency: {start: 420 MHz, stop: 450 MHz, step: 10 MHz}

\b
A key with * is an axis: a number, a list, 99 +- 2 mm, {start, stop, step}
or {start, stop, num}. Every combination is solved. Defaults are in [].
Angles are in degrees. Lengths are in wavelengths; with a frequency they
need a unit: m, cm, mm, um, nm, ft, in or mil, as in [97, 99] mm or 3/8 in.

\b
The screen:
  psi *         groove angle, 180 for a flat screen
  d * or a *    period, or a face's length: d = base + 2 a sin(psi/2)
  base *        width of the groove's flat floor [0]
  fence *       height of a wall on each ridge and both outer edges [0]
  profile       in place of psi, d, a and base: up to 33 points [x, y],
                from [0, 0] to the right ridge
  cells         infinite, or a number of grooves [infinite]

\b
A screen of real height, for dipoles with cells:
  height *      its size along the grooves [endless]
  width *       a sheet's whole width [cells x d]
  rods *        in place of a sheet, so many rods a groove; or for cells: 1
                the whole screen, as [[x, y], [x, y, length]] with x >= 0
  rod_spacing   in place of a count
  rod_radius    or rod_diameter; needed with rods

\b
What drives it:
  b *           from the vertex to the wire; not for a plane wave
  excitation    line (endless wires), dipole or plane-wave [line]
  frequency *   such as 3 GHz
  radius        of a wire [0.001 wavelengths]; dipoles with a frequency
                need it, or diameter
  phi0 *        scan angle across the grooves [0]
  match_phi0    infinite: scan angle at which a matched feed is tuned [0]
  taper         finite: a weight for each groove, as [1, 0.5j, 0.7@90],
                or {taylor: 30} or {chebyshev: 30} [uniform]
  weights       in place of the tapers: one a port, or a list a groove
  dead          finite: ports that are not driven, from 0 [none]

\b
Dipoles, which lie along the grooves:
  length *      from end to end
  pitch *       from centre to centre; needed if infinite, or with rows
  rows          finite: dipoles in each groove [1]
  row_taper     as taper, for each row [uniform]
  slant *       with a height or rods: turn from +z towards +x [0]
  elevation0 *  scan angle along the grooves [0]
  feed          in ohms [50]; an infinite array also takes matched
  gap           the feed's width [length / 20]

\b
Accuracy, and what is kept:
  tolerance     absolute [1e-6]; for dipoles, relative [1e-4]
  Q *           in its place, the paper's pulses a face; for a plain V
                without dipoles
  save          results to keep, as [gain, impedance], or all
                [all but the full and embedded patterns]
  pattern_angles, pattern_elevations
                where patterns are sampled, written as an axis
                [each degree, or finer]
  current_points
                where the screen's current is sampled, in (-1, 1), or to
                +-2 up a fence; not for dipoles [every 0.02]
  name          of the run [the file's stem]
"""


@click.command(epilog=_SWEEP_KEYS)
@click.argument("sweep", metavar="SWEEP.yaml")
@RUN_OUTPUT
@SETTINGS
@JOBS
@click.option(
    "--scheduler",
    "--scheduler-file",
    metavar="ADDRESS|FILE",
    help="Solve on a dask.distributed cluster: its scheduler's address, or its scheduler file.",
)
@click.option("--dry-run", is_flag=True, help="Check the sweep, and estimate its time and size.")
@FORCE
@QUIET
def run(**options: object) -> None:
    """Solve a sweep, and print the run file's path.

    SWEEP.yaml may be - for standard input. After any interruption, the same command resumes.
    """
    guarded(
        "run", options, interrupted="No work had begun. Any that was kept before is still there."
    )
