"""The command corner-solve.

Each command imports what it needs when it runs. So `run` loads neither matplotlib nor xarray, and
a signal is handled from the start.
"""

import os
from pathlib import Path

import click

from .._endings import not_a_run_file
from .._version import __version__
from .exits import Commands, guarded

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

_EPILOG = """\b
Start with a file corner.yaml:
  excitation: dipole
  cells: 1         # one corner reflector
  psi: 96          # the corner's angle, degrees
  a: 700 mm        # each side
  b: 203 mm        # from the vertex to the dipole
  length: 295 mm
  radius: 3 mm
  frequency: [430 MHz, 435 MHz, 440 MHz]

\b
and then:
  corner-solve run corner.yaml -o corner.h5
  corner-solve show corner.h5
  corner-solve plot corner.h5

For arrays, scans and every other key, see corner-solve run --help.

\b
Exit status: 0 done; 1 could not finish, work kept; 2 bad input;
3 done, but some cases failed; 130 or 143 interrupted, work kept.
"""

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
A key with * is an axis: a number, a list, {start, stop, step} or
{start, stop, num}. Every combination is solved. Defaults are in [].
Angles are in degrees. Lengths are in wavelengths; with a frequency they
need a unit: m, cm, mm, um, nm, ft, in or mil.

\b
The screen, and what drives it:
  psi *         groove angle, 180 for a flat screen
  d * or a *    period, or the length of a face: d = 2 a sin(psi/2)
  b *           from the vertex to the wire; not for a plane wave
  cells         infinite, or a number of grooves [infinite]
  excitation    line (endless wires), dipole or plane-wave [line]
  frequency *   such as 3 GHz
  radius        of a wire [0.001 wavelengths]; dipoles with a frequency
                need it
  phi0 *        scan angle across the grooves [0]
  match_phi0    infinite: scan angle at which a matched feed is tuned [0]
  taper         finite: a weight for each groove, as [1, 0.5j, 0.7@90],
                or {taylor: 30} or {chebyshev: 30} [uniform]

\b
Dipoles, which lie along the grooves:
  length *      from end to end
  pitch *       from centre to centre; needed if infinite, or with rows
  rows          finite: dipoles in each groove [1]
  row_taper     as taper, for each row [uniform]
  elevation0 *  scan angle along the grooves [0]
  feed          in ohms [50]; an infinite array also takes matched
  gap           the feed's width [length / 20]

\b
Accuracy, and what is kept:
  tolerance     absolute [1e-6]; for dipoles, relative [1e-4]
  Q *           in its place, the paper's pulses a face; not for dipoles
  save          results to keep, as [gain, impedance], or all
                [all but full_pattern]
  pattern_angles, pattern_elevations
                where patterns are sampled, written as an axis
                [each degree, or finer]
  current_points
                where the screen's current is sampled, in (-1, 1); not
                for dipoles [100 points]
  name          of the run [the file's stem]
"""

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

_FORMATS = """\b
The ending chooses the format:
  .sNp  Touchstone: the S-parameters of N dipoles over the run's frequencies,
        or an infinite array's scan reflection as .s1p
  .nec  a NEC-2 deck of one finite dipole case, with rods for the screen
  .mat  every selected result and axis, for MATLAB and Octave

\b
  corner-solve export RUN.h5 -o array.s4p --at b=30mm
  corner-solve export RUN.h5 -o corner.nec --at frequency=435MHz --height 1m
"""


def _run_path(_context: click.Context, _option: click.Parameter, text: str | None) -> Path | None:
    if text is None:
        return None
    if text in ("", "-") or text.endswith(os.sep):
        raise click.BadParameter("needs a file's name, such as run.h5.")
    if advice := not_a_run_file(Path(text)):
        raise click.BadParameter(advice)
    return Path(text)


_path = click.Path(path_type=Path, readable=False)
_run_output = click.option(
    "-o", "--output", callback=_run_path, metavar="RUN.h5", help="Default: runs/NAME-TIME.h5."
)
_force = click.option("--force", is_flag=True, help="Replace the output file if it exists.")
_jobs = click.option(
    "-j",
    "--jobs",
    type=click.IntRange(1, 1024),
    metavar="WORKERS",
    help="Processes to use. Default: all usable cores.",
)
_at = click.option(
    "--at",
    multiple=True,
    metavar="AXIS=VALUE",
    help="Keep the nearest stored value, as in frequency=3GHz, or a span, as in phi0=0..25. "
    "Repeat for more.",
)


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]}, epilog=_EPILOG)
@click.version_option(__version__, prog_name="corner-solve")
def main() -> None:
    """Analyse and design dipoles or line currents over a screen of V-grooves."""
    # Read when NumPy loads. It saves starting threads that would then be turned off.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"


@main.command(epilog=_SWEEP_KEYS)
@click.argument("sweep", metavar="SWEEP.yaml")
@_run_output
@click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="KEY=VALUE",
    help="Override a key with a YAML value. KEY=null removes it.",
)
@_jobs
@click.option(
    "--scheduler",
    "--scheduler-file",
    metavar="ADDRESS|FILE",
    help="Solve on a dask.distributed cluster: its scheduler's address, or its scheduler file.",
)
@click.option("--dry-run", is_flag=True, help="Check the sweep, and estimate its time and size.")
@_force
@click.option("-q", "--quiet", is_flag=True, help="Print only the path and problems.")
def run(**options: object) -> None:
    """Solve a sweep, and print the run file's path.

    SWEEP.yaml may be - for standard input. After any interruption, the same command resumes.
    """
    guarded("run", options, interrupted="Finished work is kept: the same command resumes.")


@main.command(epilog=_FIGURES)
@click.argument("runs", nargs=-1, required=True, type=_path, metavar="RUN.h5...")
@click.option(
    "--kind",
    type=click.Choice(PLOT_KINDS, case_sensitive=False),
    metavar="KIND",
    help="One of those below. Default: an overview that suits the run.",
)
@_at
@click.option(
    "--var",
    "variable",
    metavar="NAME",
    help="Draw a map of a result, vswr, or NAME_db, NAME_abs or NAME_deg.",
)
@click.option(
    "-o",
    "--output",
    type=_path,
    metavar="FILE",
    help=".png, .svg or .pdf. Default: beside the run.",
)
@click.option("--show", is_flag=True, help="Open the figure in a window too.")
def plot(**options: object) -> None:
    """Draw runs, and print the figure's path.

    Swept axes become labelled curves, and several runs overlay.
    """
    guarded("plot", options)


@main.command()
@click.argument("path", type=_path, metavar="RUN.h5")
@_at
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


@main.command(epilog=_FORMATS)
@click.argument("path", type=_path, metavar="RUN.h5")
@click.option(
    "-o", "--output", required=True, type=_path, metavar="FILE", help=".sNp, .nec or .mat."
)
@_at
@click.option("--height", metavar="LENGTH", help="For .nec: the screen's size along the grooves.")
@_force
def export(**options: object) -> None:
    """Write a run for another program, and print the file's path."""
    guarded("export", options)


@main.command(epilog=_GOAL_KEYS)
@click.argument("goal", metavar="GOAL.yaml")
@_run_output
@click.option("--json", "as_json", is_flag=True, help="Print the comparison as JSON.")
@_jobs
@_force
def design(**options: object) -> None:
    """Find the screen with the best worst-case gain over a sector and a band.

    The winner is compared with flat screens, and its scan is written as a run file.
    """
    guarded("design", options)
