"""docs/run-file.md against the tables of results and axes."""

import re

import pytest

from corner_array._results.kinds import KINDS
from corner_array._results.results import RESULTS
from corner_array._results.table import AXES
from tests.support import ROOT, loaded, run_file

PAGE = (ROOT / "docs" / "run-file.md").read_text(encoding="utf-8")
EVERY = {"power_balance", "unknowns", "error", "status"}


def table(heading):
    lines = PAGE.split(f"\n| {heading} |")[1].split("\n\n")[0].splitlines()[2:]
    return [line.split("|")[1:-1] for line in lines]


def names(cell):
    return re.findall(r"`(\w+)`", cell)


def first_column(heading):
    return [name for row in table(heading) for name in names(row[0])]


@pytest.mark.parametrize(
    ("heading", "kind"),
    [
        ("Finite dipoles", "bounded dipole array"),
        ("Infinite dipole array", "infinite dipole array"),
        ("Infinite array of line currents", "infinite array"),
        ("Finite screen with line currents", "finite screen"),
        ("Plane wave", "plane wave"),
    ],
)
def test_each_problems_results_are_listed_with_their_axes(heading, kind):
    listed = {
        (name, tuple(names(row[1])), "†" not in row[1])
        for row in table(heading)
        for name in names(row[0])
    }
    rows = [row for row in KINDS[kind].rows if row.name not in EVERY]
    assert listed == {(row.name, row.axes, row.scanned) for row in rows}


def test_every_row_of_the_table_of_results_is_some_problems():
    assert {name for kind in KINDS.values() for name in kind.results} == set(RESULTS)


def test_the_axes_are_listed_in_their_order():
    assert first_column("Axis") == list(AXES)


def test_the_attributes_are_listed():
    assert sorted(first_column("Attribute")) == sorted(loaded(run_file()).attrs)


def test_the_python_examples_run(capsys):
    run_file()
    for example in re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL):
        exec(example, {})
    assert capsys.readouterr().out.split()[-1].endswith("j]")
