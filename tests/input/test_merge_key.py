"""YAML's merge key, in sweeps and goals."""

import pytest
import yaml

from corner_array._input.goal.reader import read_goal
from corner_array._input.sweep.reader import read_file
from tests.support import invoke, loaded, run_file, write

SCREEN = "psi: 90\nd: 0.75\nb: 0.3\n"


@pytest.mark.parametrize(
    "text",
    [
        "<<: {psi: 90, d: 0.75, b: 0.3}",
        "b: 0.3\n<<: {psi: 90, d: 0.75, b: 0.5}",
        "<<: {psi: 90, d: 0.75, b: 0.5}\nb: 0.3",
        "<<: [{psi: 90, b: 0.3}, {psi: 60, d: 0.75}]",
        "<<: {ψ: 60, D: 0.5}\n" + SCREEN,
        "!!merge <<: {psi: 90, d: 0.75}\nb: 0.3",
        "defaults: &base\n  psi: 90\n  d: 0.75\n<<:*base\nb: 0.3",
        "one: &one {psi: 90, d: 1}\ntwo: &two {<<: *one, d: 0.75}\n<<: *two\nb: 0.3",
    ],
)
def test_own_keys_win_and_then_the_earlier_bases(text):
    assert yaml.safe_load(read_file(write(text)).canonical) == yaml.safe_load(SCREEN)


def test_range_can_be_built_on_another():
    text = (
        SCREEN + "phi0: &scan {start: 0, stop: 20, step: 10}\npattern_angles: {<<: *scan, step: 5}"
    )
    run = loaded(run_file(text))
    assert run.phi0.values.tolist() == [0, 10, 20]
    assert run.phi.values.tolist() == [0, 5, 10, 15, 20]
    assert "gain" in invoke("show", "run.h5").stdout


def test_goal_takes_merges_at_the_top_and_in_a_range():
    text = "<<: {sector: 20, psi: 90}\nd: &d {min: 0.5, max: 0.7}\nb: {<<: *d, min: 0.2}"
    goal = read_goal(write(text))
    assert (goal.sector, goal.spans) == (20, {"psi": (90, 90), "d": (0.5, 0.7), "b": (0.2, 0.7)})


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("<<: 5", ':4: "<<" merges keys'),
        ("<<: [{Q: 5}, [7]]", ':4: "<<" merges keys'),
        ("<<: {Q: 5}\n<<: {phi0: 5}", ':5: "<<" is repeated'),
        ("<<: {Q: 5, Q: 7}", ':4: "Q" is repeated'),
        ("<<:\n  tolerence: 1e-3", ':5: unknown key "tolerence"'),
        ("'<<': {Q: 5}", ':4: unknown key "<<"'),
        ("ph0: &r {start: 0, stop: 9, num: 2}\npattern_angles: {<<: *r}", ':4: unknown key "ph0"'),
        ("<<: {" + ", ".join(f"k{n}: 1" for n in range(200)) + "}", ":4: over the limit"),
    ],
)
def test_bad_merge_is_refused_at_its_line(text, problem):
    assert problem in invoke("run", write(SCREEN + text), status=2).stderr
