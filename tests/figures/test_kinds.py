"""Each kind of problem draws each kind of figure, or says why not."""

import pytest

from corner_array import InputError, plot, solve
from corner_array._cli.plot_options import PLOT_KINDS
from corner_array._plots.layout.menus import FIGURES
from corner_array._results.kinds import KINDS
from tests.support import ROOT

SCREEN = {"psi": [90, 120], "a": 0.45, "phi0": [0, 20], "tolerance": 1e-2}
DIPOLES = {"excitation": "dipole", "b": 0.3, "length": 0.44}
ELEMENTS = {"save": "all", "pattern_angles": range(-180, 181, 5)}
PROBLEMS = {
    "infinite array": {"b": 0.3},
    "plane wave": {"excitation": "plane-wave"},
    "finite screen": {"b": 0.3, "cells": 2},
    "infinite dipole array": DIPOLES | {"pitch": 0.55, "slant": 0},
    "finite dipole array": DIPOLES | {"cells": 2} | ELEMENTS,
    "bounded dipole array": DIPOLES | {"cells": 2, "height": 0.7} | ELEMENTS,
}


@pytest.mark.parametrize("problem", KINDS)
def test_a_figure_is_drawn_with_its_polarisation_or_refused_with_a_reason(problem):
    run, refusals = solve(**SCREEN, **PROBLEMS[problem]), FIGURES[problem].refusals
    assert run.attrs["problem"] == problem
    for kind in PLOT_KINDS:
        if kind in refusals:
            with pytest.raises(InputError, match="Choose from") as error:
                plot(run, kind)
            assert refusals[kind].split(".")[0] in str(error.value)
        elif kind == "polarization" and "cross_level" not in run:
            with pytest.raises(InputError, match="one polarisation"):
                plot(run, kind)
        elif kind != "field":  # it is slow, and has tests of its own
            figure = plot(run, kind)
            assert all(axes.has_data() for axes in figure.axes), kind
            assert "polar" in figure.get_supxlabel()


def test_the_manual_has_a_dash_for_each_figure_that_is_refused():
    page = (ROOT / "docs" / "figures.md").read_text(encoding="utf-8")
    lines = page.split("\n| `--kind` |")[1].split("\n\n")[0].splitlines()[2:]
    rows = {line.split("`")[1]: line.split(" | ")[2:] for line in lines}
    assert sorted(rows) == sorted(PLOT_KINDS)
    for column, problem in zip([0, 1, 2, 3, 4, 4], PROBLEMS, strict=True):
        dashes = {kind for kind, row in rows.items() if row[column].startswith("–")}
        assert dashes == set(FIGURES[problem].refusals)
