"""Shorthands for solving one case, and for calling the command in this process."""

from pathlib import Path

import numpy as np
from click.testing import CliRunner

import corner_array
from corner_array._cli import main

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"
BETA = 2 * np.pi
OHMS = np.pi * 376.730313412 / 2
WOOD = np.degrees(np.arcsin(1 / 3))
"""The first Wood angle for d = 0.75."""

SCREEN = {"psi": 90, "d": 0.75, "b": 0.3}
DIPOLES = {"excitation": "dipole", "length": 0.47}
SWEEP = "psi: 90\nd: 0.75\nb: 0.3\nphi0: [0, 10, 20]\n"


def solved(**keys):
    """`solve`, less the case axes that have one value. Every case must be good."""
    run = corner_array.solve(**keys)
    assert not run.status.any()
    return run.squeeze([axis for axis in run.status.dims if run.sizes[axis] == 1])


def gap(ours, theirs):
    """The largest difference. NaN anywhere gives NaN, which fails every comparison."""
    return np.abs(np.asarray(ours) - np.asarray(theirs)).max()


def write(text, name="sweep.yaml"):
    Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return name


def invoke(*arguments, status=0, stdin=None):
    result = CliRunner().invoke(main, list(map(str, arguments)), stdin, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def run_file(text=SWEEP, output="run.h5", *options, status=0):
    invoke("run", write(text), "-o", output, "-j", 1, *options, status=status)
    return output


def loaded(path):
    with corner_array.load(path) as run:
        return run.load()


def files(folder="."):
    """Every file under the folder, hidden ones too."""
    return sorted(str(p.relative_to(folder)) for p in Path(folder).rglob("*") if p.is_file())
