"""The options that several commands share."""

import os
from pathlib import Path

import click

from .._endings import not_a_run_file


def _run_path(_context: click.Context, _option: click.Parameter, text: str | None) -> Path | None:
    if text is None:
        return None
    if text in ("", "-") or text.endswith(os.sep):
        raise click.BadParameter("needs a file's name, such as run.h5.")
    if advice := not_a_run_file(Path(text)):
        raise click.BadParameter(advice)
    return Path(text)


PATH = click.Path(path_type=Path, readable=False)
RUN_OUTPUT = click.option(
    "-o", "--output", callback=_run_path, metavar="RUN.h5", help="Default: runs/NAME-TIME.h5."
)
FORCE = click.option("--force", is_flag=True, help="Replace the output file if it exists.")
JOBS = click.option(
    "-j",
    "--jobs",
    type=click.IntRange(1, 1024),
    metavar="WORKERS",
    help="Processes to use. Default: all usable cores.",
)
AT = click.option(
    "--at",
    multiple=True,
    metavar="AXIS=VALUE",
    help="Keep the nearest stored value, as in frequency=3GHz, or a span, as in phi0=0..25. "
    "Repeat for more.",
)
SETTINGS = click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="KEY=VALUE",
    help="Override a key with a YAML value. KEY=null removes it.",
)
QUIET = click.option("-q", "--quiet", is_flag=True, help="Print only the path and problems.")
