"""Building errors, units after lists, inch fractions, diameters, and Python's own forms."""

from pathlib import Path

import numpy as np
import pytest

import corner_array
from corner_array._input.sweep.reader import read_file, read_keywords, read_text
from tests.support import SCREEN, SWEEP, write

START = "psi: 90\nd: 200 mm\nfrequency: 1 GHz\n"
MILLIMETRES = {"psi": 90, "d": "200 mm", "b": "99 mm", "frequency": "1 GHz"}


def values(text, name="b"):
    """They must also survive being written afresh, as they are after --set."""
    sweep = read_file(write(text))
    again = read_text(sweep.canonical, "recorded")
    assert again.axes[name][:].tolist() == sweep.axes[name][:].tolist()
    return sweep.axes[name][:].tolist()


@pytest.mark.parametrize(
    "typed",
    [
        *("99 ± 2 mm", "99 +- 2 mm", "99+/-2mm", "99 mm ± 2", "9.9 cm ± 2 mm", "99 +− 2,0 mm"),
        *("[97, 99, 101] mm", "[97,99,101]mm  # as built", "[97, 99, 0.101 m] mm", "[99 ± 2] mm"),
        *("[97,\n  99, 101,\n ] mm", "{start: 97, stop: 101, num: 3} mm", "[99 ± 2 mm]"),
    ],
)
def test_three_heights_however_they_are_typed(typed):
    assert values(f"{START}b: {typed}\n") == [0.097, 0.099, 0.101]


def test_an_error_may_be_a_share_or_of_any_quantity():
    assert values(f"{START}b: 100 mm ± 2%") == [0.098, 0.1, 0.102]
    assert values(f"{START}b: 100 ± 0 mm") == [0.1]
    assert values("psi: 90 ± 2°\nd: 1\nb: 0.3 ± 0.01", "psi") == [88, 90, 92]
    assert values("psi: 90\nd: 1 m\nb: 1 m\nfrequency: 1 GHz ± 5 MHz", "frequency")[0] == 995e6
    assert values(f"{START}b: 99 ± 2 mm".encode("cp1252")) == [0.097, 0.099, 0.101]


@pytest.mark.parametrize(
    ("typed", "inches"),
    [
        *[("3/8 in", [0.375]), ('1 1/2"', [1.5]), ("1-1/2 inch", [1.5]), ("1½”", [1.5])],
        *[('[3/8, 1 1/2]"', [0.375, 1.5]), ('[3/8", ¾"]', [0.375, 0.75])],
        ("1 1/2 ± 1/16 in", [1.4375, 1.5, 1.5625]),
        ("{start: 1/4, stop: 1/2, step: 1/8} in", [0.25, 0.375, 0.5]),
    ],
)
def test_inches_take_fractions(typed, inches):
    assert values(f"{START}b: {typed}\n") == pytest.approx(0.0254 * np.array(inches), rel=1e-15)


def test_zero_needs_no_unit():
    assert values(f"{START}b: 99 mm\nfence: [0, 5 mm]", "fence") == [0, 0.005]


@pytest.mark.parametrize("name", ["row [1] mm", '"row [1]"', "'a [1] b, c'", "x {2} in"])
def test_a_name_with_brackets_stays_whole_beside_a_unit(name):
    sweep = read_file(write(f"name: {name}\n{START}b: [97, 99] mm  # or [1] cm\n"))
    assert (sweep.name, sweep.axes["b"][0]) == (name.strip("'\""), 0.097)


def test_a_unit_does_not_reach_back_through_an_alias():
    text = SWEEP.replace("[0, 10, 20]", "&scan {start: 0, stop: 1, num: 2}")
    sweep = read_file(write(text + "pattern_angles: {<<: *scan} rad"))
    assert (sweep.axes["phi0"][:][1], sweep.pattern_angles[1]) == (1, pytest.approx(57.29578))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("b: ± 2 mm", "no middle value"),
        ("b: 99 ± mm", "is not a value and its error"),
        ("b: 99 ± -2 mm", "is not a value and its error"),
        ("b: 99 ± 2", "needs a unit"),
        ("b: 1 ± 2 mm", "b must not be negative"),
        ("b: [99 ± 2, 101] mm", "is repeated"),
        ("b: 9 mm\nradius: 1 ± 0.1 mm", "only an axis"),
        ("b: [97, 99 mm]", "goes after the bracket"),
        ("b: [97, 99] yd", "unknown unit"),
        ("b: [0,75] mm", "one number or two"),
        ("b: [97 mm] mm", "follows no bare number"),
        ("b: 9 mm\nsave: [gain] impedance", "follows no bare number"),
        ("b: 11/2 in", "as in 1 1/2 in"),
        ("b: 3/8 mm", "0.375 mm"),
        ("b: 3/0 in", "is not a number"),
        ("b: 9 mm\nradius: 1 mm\ndiameter: 2 mm", "cannot both be given"),
        ("b: 9 mm\ndiameter: 300 mm", "radius < d/2"),
    ],
)
def test_what_has_no_one_reading_is_refused_at_its_line(line, message):
    with pytest.raises(corner_array.InputError) as caught:
        read_file(write(START + line))
    assert str(caught.value).startswith(f"sweep.yaml:{4 + line.count(chr(10))}: ")
    assert message in str(caught.value)


def test_a_diameter_is_twice_the_radius():
    assert read_keywords(MILLIMETRES | {"diameter": "3/8 in"}, "test").radius == 0.0047625


@pytest.mark.parametrize(
    "b",
    [
        (np.array([97.0, 99]), "mm"),
        ([9.7, 9.9], "cm"),
        [range(97, 100, 2), "mm"],
        ({"start": 97, "stop": 99, "num": 2}, "mm"),
        [(97, "mm"), (np.float32(0.099), "m")],
    ],
    ids=str,
)
def test_python_takes_values_and_their_unit_as_a_pair(b):
    sweep = read_keywords(MILLIMETRES | {"b": b}, "test")
    assert read_text(sweep.text, "recorded").axes["b"][:].tolist() == [0.097, 0.099]


def test_a_pair_of_weights_is_not_a_value_and_its_unit():
    sweep = read_keywords(SCREEN | {"cells": 2, "taper": (2, "j")}, "test")
    assert sweep.port_weights.tolist() == [[2], [1j]]


@pytest.mark.parametrize(
    "band", [np.array([1e9, 1e9 + 50]), {"start": 1e9, "stop": 10**9 + 50, "step": 50}]
)
def test_a_high_bare_frequency_is_in_hertz_in_python_alone(band):
    sweep = read_keywords(MILLIMETRES | {"frequency": band}, "test")
    assert read_text(sweep.text, "recorded").axes["frequency"][:].tolist() == [1e9, 1e9 + 50]
    for low in (435, [435, 1e9], 99_999.0):
        with pytest.raises(corner_array.InputError, match="needs a unit"):
            corner_array.solve(**MILLIMETRES | {"frequency": low})
    with pytest.raises(corner_array.InputError, match=r"yaml:4: frequency: .* needs a unit"):
        corner_array.solve(write("psi: 90\nd: 1 m\nb: 1 m\nfrequency: 1e9"), phi0=1)


def test_solve_reads_a_file_and_keywords_override_it():
    path = write(f"# a comment\n{SWEEP}", "my scan.yaml")
    run = corner_array.solve(Path(path))
    assert (run.attrs["name"], run.attrs["sweep"]) == ("my scan", f"# a comment\n{SWEEP}")
    changed = corner_array.solve(path, d=None, a=0.5, phi0=np.array([5]))
    alone = corner_array.solve(psi=90, b=0.3, a=0.5, phi0=5)
    assert changed.equals(alone)
    assert read_text(changed.attrs["sweep"], "recorded").axes.keys() == {"psi", "a", "b", "phi0"}


@pytest.mark.parametrize(
    ("path", "keys", "message"),
    [
        ("none.yaml", {}, "none.yaml: cannot be read"),
        ("sweep.yaml", {"a": 0.5}, r"KEY=None removes a key"),
        ("sweep.yaml", {"phi": 5}, r'solve\(\): unknown key "phi"'),
        (SCREEN, {}, r"as \*\*keys"),
        (SWEEP + "\0", {}, "cannot be read"),
    ],
)
def test_solve_refuses_a_bad_file_or_override(path, keys, message):
    write(SWEEP)
    with pytest.raises(corner_array.InputError, match=message):
        corner_array.solve(path, **keys)
