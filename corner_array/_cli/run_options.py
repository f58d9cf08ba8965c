"""The options and help of corner-solve run."""

import textwrap

import click

from .._keys import KEYS, Key, Part
from .exits import guarded
from .options import FORCE, JOBS, QUIET, RUN_OUTPUT, SETTINGS

_INTRODUCTION = """\b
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
"""

_COLUMN, _WIDTH = 16, 76


def key_help(key: Key, mark: str = "") -> str:
    """Its lines in a list of keys."""
    name, indent = f"  {key.name} {mark}".ljust(_COLUMN), " " * _COLUMN
    text = key.meaning + {":": "", "[": " ", "": ""}.get(key.help[:1], ", ") + key.help
    lines = textwrap.fill(text, _WIDTH, initial_indent=indent, subsequent_indent=indent)
    return name + lines[_COLUMN:] if len(name) == _COLUMN else f"{name.rstrip()}\n{lines}"


def _section(part: Part) -> str:
    rows = (key_help(key, "* " * key.axis) for key in KEYS.values() if key.part is part)
    return "\n".join(["\b", f"{part}:", *rows])


_SWEEP_KEYS = "\n".join([_INTRODUCTION, "\n\n".join(map(_section, Part))])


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
