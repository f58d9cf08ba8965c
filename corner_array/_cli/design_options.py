"""The options and help of corner-solve design."""

from collections.abc import Iterable

import click

from .._input.goal.keys import OF_AN_ARRAY, OF_ONE_GROOVE, SHARED, WANTED
from .._keys import Key
from .exits import guarded
from .options import FORCE, JOBS, QUIET, RUN_OUTPUT, SETTINGS
from .run_options import key_help

_INTRODUCTION = """\b
The smallest corner reflector that gives 13 dBi:
  excitation: dipole
  cells: 1
  frequency: 1296 MHz
  diameter: 3 mm
  min_gain: 13 dBi
  minimize: area

With cells: 1, a size that is left out gets a default range. With more cells, or none, the
periodic array is searched. Limits hold across the band. Defaults are in []."""


def _section(title: str, keys: Iterable[Key]) -> str:
    return "\n".join(["\b", f"{title}:", *(key_help(key, " ") for key in keys)])


_GOAL_KEYS = "\n\n".join(
    [
        _INTRODUCTION,
        _section("What is wanted", WANTED),
        _section("With cells: 1 only", OF_ONE_GROOVE),
        _section("For arrays and line currents", OF_AN_ARRAY),
        _section(
            "Searched, each as {min, max} or one value. So is any number in a network",
            (key for key in SHARED if key.ranged),
        ),
        _section("Fixed, as in a sweep", (key for key in SHARED if not key.ranged)),
    ]
)


@click.command(epilog=_GOAL_KEYS)
@click.argument("goal", metavar="GOAL.yaml")
@RUN_OUTPUT
@SETTINGS
@click.option("--json", "as_json", is_flag=True, help="Print the comparison as JSON.")
@JOBS
@FORCE
@QUIET
def design(**options: object) -> None:
    """Find the antenna with the best gain, or the smallest with enough, that keeps your limits.

    Its sizes are printed rounded for cutting, and as a sweep file. Its scan is written as a run
    file. GOAL.yaml may be - for standard input.
    """
    guarded("design", options)
