"""Reading goals, and those that arithmetic rules out."""

import numpy as np
import pytest
from pytest import approx  # noqa: PT013

from corner_array._design import measures
from tests.support import ROOT, files

from .support import CORNER, DIPOLES, LINES, command, goal


@pytest.mark.parametrize(
    ("line", "reflection"),
    [
        ("max_vswr: 3", 0.5),
        ("max_vswr: 1.5:1", 0.2),
        ("max_vswr: 1:1.5", 0.2),
        ("max_reflection: -20 dB", 0.1),
        ("max_reflection: 0.25", 0.25),
        ("", 1 / 3),
    ],
)
def test_a_limit_on_the_reflection_in_any_form(line, reflection):
    assert goal(LINES + line).limits[0].bound == approx(reflection)


@pytest.mark.parametrize(
    "path", sorted((ROOT / "configs").rglob("*goal.yaml")), ids=lambda p: p.stem
)
def test_every_shipped_goal_leaves_something_to_search(path):
    assert any(low < high for low, high in goal(path.read_text("utf-8")).spans.values())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LINES + "max_vswr: 2\nmax_reflection: 0.3", "are one limit"),
        (LINES + "max_reflection: 10 dB", "a return loss of 10 dB is -10 dB"),
        (LINES + "max_vswr: 0.5", "1.002 ≤ max_vswr"),
        (LINES + "a: 1", '"a" and "d" cannot both'),
        (LINES + "length: 0.5", 'add "excitation: dipole"'),
        (LINES + "elevation_sector: 10", "does not apply to line currents"),
        (LINES + "taper: {taylor: 30}", 'add "cells"'),
        (LINES + "cells: 3\ntaper: [1, 1]", "2 weights for 3 cells"),
        (LINES + "excitation: plane-wave", "is not one of line, dipole"),
        (DIPOLES + "min_resistance: 50", "does not apply to dipoles"),
        (DIPOLES + "match_phi0: 10", "does not apply to a fixed feed"),
        (DIPOLES + "cells: 4\nfeed: matched", "only an infinite array"),
        (DIPOLES + "cells: 1000\nrows: 3\nheight: 2", "3,000 ports"),
        (DIPOLES.replace("pitch: 0.5", "pitch: 0.4"), "overlap end to end"),
        (DIPOLES.replace("pitch: 0.5", ""), 'Add "pitch: {min: 0.5, max: 0.9}"'),
        (DIPOLES.replace("sector: 20", ""), 'Add "sector: 20"'),
        (CORNER + "pitch: 0.5", "does not apply to a single corner"),
        (CORNER + "height: {min: 0.01, max: 1}", "0.1 ≤ height ≤ 20"),
        (CORNER + "height: 1\nslant: {min: 0, max: 45}", "slant: is not searched"),
        (CORNER + "height: 1\nrods: 9", '"rod_radius" ('),
        (CORNER + "profile: [[0, 0], [0.5, 0.2]]", '"profile" and "psi" cannot both'),
        (CORNER + "elevation0: [0, 5]", "Give one tilt"),
        (CORNER + "beamwidth: 65", "takes a range"),
        (CORNER + "min_front_to_back: -20 dB", "a back lobe of -20 dB is 20 dB"),
        (CORNER + "max_side_lobe: 15 dB", "as in -15 dB"),
        (CORNER + "build_error: 0.5", "is not less than b"),
        (LINES + "beamwidth: 60 ± 3", 'design "cells: 1"'),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_a_bad_goal_is_told_what_to_change(text, message):
    assert message in command(text, status=2).stderr


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "sector: 60\npsi: {min: 60, max: 180}\nd: {min: 0.7, max: 1}\nb: 0.3",
            f"max_grating_lobe binds: a grating lobe is in sight unless d ≤ {2 / (2 + 3**0.5):.4f}",
        ),
        (
            "sector: 20\npsi: {min: 60, max: 90}\nd: {min: 0.6, max: 1}\nb: 0.3\nmax_depth: 0.2",
            "max_depth binds: the shallowest groove that the rest allows is 0.3 λ",
        ),
        (
            "sector: 20\npsi: {min: 60, max: 180}\na: 0.6\nb: 0.3\nmax_depth: 0.1",
            f"rest allows is {np.sqrt(0.36 - (0.5 / (1 + np.sin(np.pi / 9))) ** 2):.4f} λ",
        ),
        (DIPOLES.replace("0.5", "0.7") + "elevation_sector: 30", "unless pitch ≤ 0.6667 λ"),
        (LINES.replace("20", "30") + "cells: 4", "cells binds: the skirt of a grating lobe"),
    ],
    ids=range(5),
)
def test_what_arithmetic_rules_out_is_not_solved(text, message, monkeypatch):
    monkeypatch.delattr(measures, "solve_part")
    assert message in command(text, status=3).stderr
    assert files() == ["goal.yaml"]
