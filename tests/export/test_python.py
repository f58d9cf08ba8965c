"""corner_array.export, and the disks that it and save write on."""

import errno
import os
import re
from pathlib import Path

import pytest

import corner_array
from corner_array import InputError, export
from tests.support import files, invoke

from .runs import DIPOLES


@pytest.fixture(scope="module")
def run():
    return corner_array.solve(**DIPOLES | {"cells": 1, "b": ["30 mm", "35 mm"], "psi": [80, 90]})


@pytest.mark.parametrize("ending", ["s1p", "nec", "msi", "ant"])
def test_a_dataset_a_selection_and_a_file_give_what_the_command_gives(run, ending):
    corner_array.save(run, "run.h5")
    height = {"height": "10 cm"} if ending == "nec" else {}
    options = ["--at=b=35mm", "--at=psi=90", *["--height=10cm"] * len(height)]
    invoke("export", "run.h5", "-o", f"command.{ending}", *options)
    written = [
        export(run, f"whole.{ending}", b="35 mm", psi=90, **height),
        export(run.sel(b=0.035, psi=90), Path(f"part.{ending}"), **height),
        export("run.h5", f"file.{ending}", b="35 mm", psi=90, **height),
    ]
    assert {path.read_bytes() for path in written} == {Path(f"command.{ending}").read_bytes()}


def test_a_file_is_replaced_only_by_force(run):
    Path("a.mat").write_text("old")
    with pytest.raises(InputError, match="force=True"):
        export(run, "a.mat")
    assert export(run, "a.mat", force=True).read_bytes().startswith(b"MATLAB")


@pytest.mark.parametrize(
    ("name", "at", "message"),
    [
        ("a.msi", {}, 'as with psi="80", b="30mm".'),
        ("a.nec", {"psi": 90, "b": "30 mm"}, 'as in height="0.2m".'),
        ("a.txt", {}, "names no format"),
        ("a.mat/", {}, "takes a run and then a file"),
        ("a.mat", {"bee": 1}, "no such axis"),
        ("new/" + "a" * 300 + ".mat", {}, "too long"),
    ],
)
def test_advice_is_in_keywords(run, name, at, message):
    with pytest.raises(InputError, match=r"^export\(\): ") as refusal:
        export(run, name, **at)
    assert message in str(refusal.value)
    assert (files(), re.search("--at|--height| -o", str(refusal.value))) == ([], None)


def test_a_note_is_a_warning(run):
    with pytest.warns(UserWarning, match="using the nearest value, 90"):
        export(run, "a.mat", psi=89)


@pytest.mark.parametrize("write", [export, corner_array.save])
def test_a_disk_need_not_sync_but_one_that_fails_to_is_reported(run, write, monkeypatch):
    def fsync(_descriptor):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr(os, "fsync", fsync)
    name, number = "a.mat" if write is export else "a.h5", errno.EIO
    with pytest.raises(OSError, match="Input/output error"):
        write(run, name)
    assert files() == []
    number = errno.EINVAL
    write(run, name)
    assert files() == [name]
