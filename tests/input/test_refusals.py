"""Bad input gets its file, line, cause and fix, exit status 2, and no file."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import corner_array
from corner_array._input.goal.reader import GOAL_KEYS, read_goal
from corner_array._input.sweep.reader import read_file
from corner_array._keys import KEYS
from tests.support import SCREEN, SWEEP, files, invoke, write


def refusal(text, *options):
    result = invoke("run", write(text), *options, status=2)
    assert (result.stdout, files()) == ("", ["sweep.yaml"])
    return result.stderr


def with_last(lines):
    """A good sweep whose last lines are these, in place of its own for the same keys."""
    keys = [line.partition(":")[0] for line in lines.splitlines()]
    return "".join(f"{k}: {v}\n" for k, v in SCREEN.items() if k not in keys) + lines


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("phi: 10", 'Did you mean "phi0"'),
        ("phi0: 1\nPHI_0: 2", "is repeated (first at sweep.yaml:4)"),
        ("phi0:", "has no value"),
        ("theta: 10", 'Did you mean "phi0"'),
        ("sector: 20", "Use corner-solve design"),
        ("d: 75", "If you meant millimetres"),
        ("psi: 1.57", '"1.57 rad"'),
        ("cells: 2\ntaper: [1, 1k]", "1k"),
        ("phi0: []", "the list is empty"),
        ("phi0: 0:60:5", "MATLAB's order or in Python's"),
        ("phi0: 0 10 20", "Put several values in brackets"),
        ("d: [0,75]", "one number or two"),
        ("d: [0,5, 0,75]", "one number or two"),
        ("phi0: {start: 0, stop: 1, step: 0,5}", "Use a decimal point"),
        ("phi0: {start: 0, stop: 60, step: 0}", "the step is zero"),
        ("phi0: {start: 0, stop: 60, step: -5}", "Change its sign"),
        ("phi0: {start: 0, stop: 60}", 'one of "step" and "num"'),
        ("phi0: {start: 0, end: 60, step: 5}", 'unknown key "end"'),
        ("phi0: .nan", "not a finite number"),
        ("d: inf", "not a finite number"),
        ("d: 1e999", "too large"),
        ("d: true", "not a number"),
        ("phi0: [0, 10, 1e1]", "the value 10 is repeated"),
        ("phi0: [[0, 10]]", "not a list"),
        ("Q: 11\ntolerance: 1e-6", "cannot both be given"),
        ("Q: 11.5", "not a whole number"),
        ("taper: uniform", "does not apply to an infinite array"),
        ("excitation: plane-wave\nb: 0.3", "does not apply to a plane wave"),
        ("cells: 4\nmatch_phi0: 5", "does not apply to a finite screen"),
        ("excitation: plane", 'Did you mean "plane-wave"?'),
        ("cells: 3\ntaper: [1, 1]", "2 weights for 3 cells"),
        ("cells: 2\ntaper: [0, 0]", "the largest weight"),
        ("save: [gains]", 'Did you mean "gain"?'),
        ("d: 75 mm", 'there is no "frequency"'),
        ("frequency: 3 GHz\nb: 30 mm\nd: 0.75", "needs a unit"),
        ("frequency: 3 GHz\nb: 30 mm\nd: 0.75λ", "is in wavelengths, but there is a"),
        ("d: 75 mm\nb: 30 mm\nfrequency: 3", "needs a unit: Hz"),
        ("psi: 90 mm", "unknown unit"),
        ("phi0: [0, 10", "not valid YAML"),
        ("d: !!python/name:os.getcwd ''", "has no meaning here"),
        # The limits.
        ("psi: 181", "1° ≤ psi ≤ 180°"),
        ("psi: 0.8", '"0.8 rad"'),
        ("d: 0.04", "0.05 ≤ d ≤ 20"),
        ("d: 21", "0.05 ≤ d ≤ 20"),
        ("b: 20.5", "b ≤ 20"),
        ("b: -1", "0 ≤ b"),
        ("psi: 2", "the face's length"),
        ("phi0: 90.1", "phi0 ≤ 90°"),
        ("Q: 2", "3 ≤ Q ≤ 1000"),
        ("Q: 1001", "3 ≤ Q ≤ 1000"),
        ("tolerance: 1e-13", "1e-12 ≤ tolerance ≤ 1e-2"),
        ("tolerance: 0.1", "1e-12 ≤ tolerance ≤ 1e-2"),
        ("cells: 2049", "cells ≤ 2048"),
        ("cells: 2048\nd: 1.5", "limit of 1 for 2,048 cells"),
        ("Q: 1000\ncells: 256", "limit of 500,000"),
        ("radius: 0.4", "radius < d/2"),
        ("current_points: [0, 1]", "-1 < t < 1"),
        ("frequency: 3 GHz\nb: 30 mm\nd: 75 m", "Check the units"),
        ("phi0: {start: 0, stop: 90, step: 1e-9}", "limit of 10^8"),
        ("d: {start: 1, stop: 2, num: 1e4}\nphi0: {start: 0, stop: 9, num: 1e5}", "limit of 10^8"),
        ("phi0: " + "[" * 10_000, "nesting is over the limit"),
        ("phi0: [&a 1" + ", *a" * 101 + "]", "100 aliases"),
    ],
    ids=lambda text: text[:30],
)
def test_refusal_names_the_line_and_the_cause(lines, message):
    text = with_last(lines)
    (line,) = refusal(text).splitlines()
    assert line.startswith(f"sweep.yaml:{len(text.splitlines())}: ")
    assert message in line


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "nothing to read"),
        ("- 1\n- 2", "not a list of keys"),
        ("psi: 90\nd: 0.75", 'is missing. Add "b: '),
        ("psi: 90\nd: 1\nexcitation: plane-wave\ncells: 4", "plane wave on a finite screen"),
        ("psi: 90\nd: 1\nexcitation: plane-wave\nphi0: 90", "|phi0| < 90°"),
        (SWEEP + "---\n" + SWEEP, "a second document"),
        (SWEEP + "#" * 2**20, "limit of 1 MB"),
        (SWEEP.encode() + "name: угол".encode("cp1251"), "Save the file as UTF-8"),
        (b"\x89HDF\r\n", "this is a run file"),
    ],
    ids=lambda text: text[:30],
)
def test_refusals_of_a_whole_file(text, message):
    assert message in refusal(text)


def test_results_too_large_for_the_disk_are_refused_at_once():
    lines = "phi0: {start: 0, stop: 9, num: 1e8}\npattern_angles: {start: 0, stop: 90, num: 1e5}"
    assert "free on this disk" in refusal(with_last(lines))


def test_all_problems_are_reported_at_once():
    lines = refusal("psi: 200\nd: x\nb: 0.3\nphi: 1\nQ: 2\n").splitlines()
    assert [line.split(":")[1] for line in lines] == ["1", "2", "4", "5"]


def test_a_goals_key_hides_no_other_problem():
    lines = refusal(with_last("sector: 20\nQ: 2")).splitlines()
    assert [line.split(":")[1] for line in lines] == ["4", "5"]
    assert "Use corner-solve design" in refusal(SWEEP, "--set", "sector=20")


@pytest.mark.parametrize(
    ("setting", "message"),
    [("d", "--set KEY=VALUE"), ("dd=1", 'Did you mean "d"'), ("d=99", "--set d: d: 99 is past")],
)
def test_bad_overrides(setting, message):
    assert message in refusal(SWEEP, "--set", setting)


def test_a_missing_sweep_file():
    assert "none.yaml: cannot be read" in invoke("run", "none.yaml", status=2).stderr


@pytest.mark.parametrize(
    "keys", [{"phi": 1}, {"d": float("nan")}, {"d": 1j}, {"d": True}, {"d": object()}, {"Q": [[3]]}]
)
def test_python_raises_a_value_error_with_the_same_messages(keys):
    with pytest.raises(ValueError, match=r"^solve\(\): (unknown key|[dQ]: )") as caught:
        corner_array.solve(**SCREEN | keys)
    assert caught.type is corner_array.InputError


_WORDS = "0 1 90 0.5 0,5 -1 1e-8 1e300 1e-300 .nan mm GHz rad dB ° λ [ ] { } , : - &a *a ! | ' \" #"
_VALUES = st.lists(
    st.sampled_from([*_WORDS.split(), " ", "\n", "start: ", "stop: ", "step: ", "num: ", "min: "]),
    max_size=10,
).map("".join)
_NEARLY_VALID = st.dictionaries(st.sampled_from([*KEYS, *GOAL_KEYS]), _VALUES, max_size=3).map(
    lambda keys: "".join(f"{key}: {value}\n" for key, value in (SCREEN | keys).items()).encode()
)
_SPLICED = st.builds(
    lambda at, data: SWEEP.encode()[:at] + data + SWEEP.encode()[at:],
    st.integers(0, len(SWEEP)),
    st.binary(max_size=6),
)


@settings(max_examples=800)
@given(st.binary() | st.text().map(str.encode) | _NEARLY_VALID | _SPLICED)
def test_any_bytes_give_a_sweep_or_our_own_error(data):
    for read, extra in ((read_file, b""), (read_goal, b"\nsector: 20")):
        try:
            found = read(write(data + extra))
            outcome = getattr(found, "sweep", found).name
        except corner_array.InputError as error:
            outcome = str(error).partition(":")[0].removesuffix(".yaml")
        assert outcome == "sweep" or b"name" in data
