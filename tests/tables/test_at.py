"""--at: spans, units, and advice that works when it is followed."""

import pytest

import corner_array
from corner_array._tables import selection


@pytest.fixture(scope="module")
def run():
    return corner_array.solve(
        psi=90,
        d=["60 mm", "70 mm"],
        b="30 mm",
        frequency={"start": "1.2 GHz", "stop": "1.4 GHz", "num": 5},
        phi0=[0, 30, -10, 10, 20],
        Q=3,
    )


def kept(run, *choices):
    (part,) = selection.select([run], choices, pytest.fail)
    return part[choices[0].partition("=")[0]].values.tolist()


@pytest.mark.parametrize("block", [2, 1000])
@pytest.mark.parametrize(
    ("choices", "values"),
    [
        (["phi0=0..20"], [0, 10, 20]),
        (["phi0=-10..5°"], [0, -10]),
        (["phi0=15.."], [30, 20]),
        (["phi0=..-1", "phi0=30", "phi0=25..35"], [30, -10]),
        (["phi=-1.5..1.5"], [-1, 0, 1]),
        (["frequency=1.25..1.3GHz"], [1.25e9, 1.3e9]),
        (["frequency=1250 MHz .. 1.3 GHz"], [1.25e9, 1.3e9]),
        (["frequency=1.35e9..1.4e9"], [1.35e9, 1.4e9]),
        (["d=0.06"], [0.06]),
        (['d=2 1/4..2 1/2"'], [0.06]),
    ],
)
def test_a_span_keeps_its_ends_and_all_between(run, choices, values, block, monkeypatch):
    monkeypatch.setattr(selection, "BLOCK", block)
    assert kept(run, *choices) == values


@pytest.mark.parametrize(
    ("choice", "values"),
    [
        ("phi=270", [-90]),
        ("phi=-360", [0]),
        ("phi=180", [180]),
        ("phi=-180", [-180]),
        ("phi=150..210", [-150, 150, 180]),
        ("phi=150..-150", [-150, 150, 180]),
        ("phi=300..30", [-60, -30, 0, 30]),
        ("phi=120..180", [120, 150, 180]),
        ("phi=-180..180", list(range(-180, 181, 30))),
    ],
)
def test_phi_is_an_angle_on_a_circle(choice, values):
    run = corner_array.solve(psi=90, d=1, b=0.3, cells=1, Q=3, pattern_angles=range(-180, 181, 30))
    assert kept(run, choice) == values


@pytest.mark.parametrize(
    ("choice", "fix", "values"),
    [
        ("frequency=1.4", "frequency=1.4GHz", [1.4e9]),
        ("frequency=1300", "frequency=1300MHz", [1.3e9]),
        ("frequency=1.2..1.25", "frequency=1.2GHz..1.25GHz", [1.2e9, 1.25e9]),
        ("d=60", "d=60mm", [0.06]),
        ("d=7", "d=7cm", [0.07]),
        ("d=0..65", "d=0mm..65mm", [0.06]),
        ("phi0=0:25", "phi0=0..25", [0, 10, 20]),
        ("phi0=0-25", "phi0=0..25", [0, 10, 20]),
    ],
)
def test_a_slip_is_refused_with_a_fix_that_works(run, choice, fix, values):
    with pytest.raises(corner_array.InputError) as caught:
        kept(run, choice)
    assert str(caught.value).endswith(f" {fix}.")
    assert kept(run, fix) == values


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ("phi0=20..0", "lower end first"),
        ("phi0=1..9", "phi0 has 5 values from -10° to 30°"),
        ("phi0=0:5:25", "phi0=LOW..HIGH"),
        ("phi0=0...5", "phi0=LOW..HIGH"),
        ("phi0=0,10,20", "Repeat --at"),
        ("phi0=[0, 10]", "Repeat --at"),
        ("phi0=0 10", "Repeat --at"),
        ("phi0=", "Write AXIS=VALUE"),
        ("d=0.3λ", "Write it like 75mm"),
        ("d=3 furlongs", "m, cm, mm, um, nm, ft"),
    ],
)
def test_advice_is_in_the_forms_that_at_takes(run, choice, message):
    with pytest.raises(corner_array.InputError, match=message):
        kept(run, choice)
