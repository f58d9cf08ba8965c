"""show --worst-over and --best, and the table for people."""

import csv
import io
import tracemalloc

import numpy as np
import pytest

from corner_array._tables import listing, worst
from tests.support import DATA, invoke, loaded, run_file

STUDY = "psi: [90, 120, 150]\nd: 0.75\nb: [0.3, 0.4]\nphi0: [0, 20, 10]\nQ: 5\n"


def columns(*arguments):
    header, *body = csv.reader(io.StringIO(invoke("show", *arguments, "--csv").stdout))
    return dict(zip(header, np.array(body, float).T, strict=True))


def table(*arguments):
    """The lines under the description, split into words."""
    return [
        line.split() for line in invoke("show", *arguments).stdout.split("\n\n")[1].splitlines()
    ]


@pytest.fixture(params=[2, 1000], ids=["small blocks", "one block"])
def any_blocks(request, monkeypatch):
    for name in ("BLOCK_ROWS", "SORTED_ROWS", "BLOCK_VALUES"):
        monkeypatch.setattr(listing, name, request.param)
    monkeypatch.setattr(worst, "BLOCK_VALUES", request.param)


@pytest.mark.parametrize("axes", [["phi0"], ["psi"], ["phi0", "b"], ["psi", "d", "b", "phi0"]])
def test_the_worst_is_least_gain_and_most_reflection(axes, any_blocks):
    run = loaded(run_file(STUDY))
    found = columns("run.h5", *(f"--worst-over={axis}" for axis in axes))
    assert not set(axes) & set(found)
    assert found["gain"].tolist() == run.gain.min(axes).values.ravel().tolist()
    assert found["error"].tolist() == run.error.max(axes).values.ravel().tolist()
    mismatched = run.isel(abs(run.reflection).argmax(axes))
    for name in ("reflection", "impedance"):
        values = found[f"{name}_re"] + 1j * found[f"{name}_im"]
        assert values.tolist() == mismatched[name].values.ravel().tolist()


def test_the_last_columns_say_where_each_worst_value_is(any_blocks):
    run = loaded(run_file(STUDY))
    options = ("run.h5", "--var=gain_db", "--var=vswr", "--worst-over=phi0", "--worst-over=b")
    found = columns(*options)
    places = [f"{name}_at_{axis}" for name in ("gain_db", "vswr") for axis in ("phi0", "b")]
    assert list(found)[-6:] == ["gain_db", "vswr", *places]
    for name, badness in (("gain_db", -run.gain), ("vswr", abs(run.reflection))):
        for axis, index in badness.argmax(["phi0", "b"]).items():
            assert found[f"{name}_at_{axis}"].tolist() == run[axis][index].values.ravel().tolist()
    assert table(*options)[0][-4:-2] == ["gain_at_phi0", "gain_at_b"]


def test_rounding_does_not_choose_where_the_worst_is(any_blocks):
    path = run_file(
        "psi: 90\nd: 0.6\nb: {start: 0.2, stop: 0.4, num: 8}\ncells: 2\nQ: 3\nphi0: [-40, 0, 40]"
    )
    found = columns(path, "--worst-over=phi0", "--var=directivity")
    assert set(found["directivity_at_phi0"]) == {-40}


@pytest.mark.parametrize(("name", "sign"), [("gain", -1), ("vswr", 1), ("reflection_db", 1)])
def test_the_best_rows_come_first(name, sign, any_blocks):
    options = (run_file(STUDY), "--var", "directivity", "--var", name)
    plain, ranked = columns(*options), columns(*options, "--best", name)
    order = np.argsort(sign * plain[name], kind="stable")
    assert {k: v.tolist() for k, v in ranked.items()} == {
        k: v[order].tolist() for k, v in plain.items()
    }
    first = table(*options, "--best", name)[2]
    assert list(map(float, first[:3])) == [ranked[axis][0] for axis in ("psi", "b", "phi0")]


@pytest.mark.parametrize("name", ["gain", "vswr", "unknowns", "error"])
def test_a_failed_case_is_the_worst_and_comes_last(name, any_blocks):
    path = run_file("psi: [180, 20]\nd: 0.75\nb: [0.1, 0.3]\nradius: 0.02\nQ: 5", status=3)
    found = columns(path, "--worst-over", "b", "--best", name)
    assert (found["psi"].tolist(), found["status"].tolist()) == ([180, 20], [0, 2])
    assert np.isnan(found["gain"]).tolist() == [False, True]


def test_an_undriven_wire_does_not_hide_the_others():
    run = loaded(run_file("psi: 90\nd: 0.75\nb: 0.3\nQ: 5\ncells: 3\ntaper: [1, 0, 0.5]"))
    found = columns("run.h5", "--worst-over", "cell", "--var", "impedance")
    assert found["impedance_re"].tolist() == [np.nanmin(run.impedance.real)]


@pytest.mark.parametrize(
    "options", [("--best", "impedance"), ("--best", "reflection_deg"), ("--worst-over", "Q")]
)
def test_a_ranking_without_meaning_is_refused(options):
    (line,) = invoke("show", run_file(), *options, status=2).stderr.splitlines()
    assert line.startswith(options[0])


@pytest.mark.slow
def test_memory_does_not_grow_with_the_run(monkeypatch):
    monkeypatch.setattr(listing, "SORTED_ROWS", 20_000)
    for module in (listing, worst):
        monkeypatch.setattr(module, "BLOCK_VALUES", 20_000)
    path = run_file("psi: 90\nd: 0.75\nb: 0.3\nQ: 3\nphi0: {start: 0, stop: 60, num: 5000}")
    invoke("show", path)
    tracemalloc.start()
    for options in (("--best", "element_pattern"), ("--worst-over", "phi0")):
        invoke("show", path, "--var", "element_pattern_db", *options)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5000 * 181 * 16 / 3


def test_line_currents_are_tabulated_in_2d_decibels():
    names, units, broadside, grazing = table(run_file("psi: 90\nd: 0.75\nb: 0.3\nphi0: [0, 90]"))
    gain = names.index("gain")
    assert float(broadside[gain]) == pytest.approx(10 * np.log10(2 * np.pi * 0.75), abs=0.005)
    assert grazing[gain] == "-inf"
    assert " ".join(units) == "° 2D dB Ω/λ dB 2D dB 2D dB"


CHECKS = "power_balance,unknowns,error,status"


@pytest.mark.parametrize(
    ("name", "header"),
    [
        ("finite", f"psi,d,b,phi0,directivity,{CHECKS}"),
        ("wave", f"psi,d,frequency,phi0,order,amplitude_re,amplitude_im,efficiency,{CHECKS}"),
        (
            "array",
            "psi,d,b,Q,phi0,scan_pattern_re,scan_pattern_im,impedance_re,impedance_im,"
            f"reflection_re,reflection_im,gain,directivity,{CHECKS}",
        ),
    ],
)
def test_released_csv_columns_keep_their_places(name, header):
    assert ",".join(columns(DATA / f"format-1-{name}.h5")) == header


def test_the_worst_over_a_patterns_direction_is_not_taken_for_the_worst_over_the_scan():
    show = ["show", run_file(), "--best", "gain", "--worst-over"]
    assert "use --worst-over phi0" in invoke(*show, "phi").stderr
    assert not invoke(*show, "phi0").stderr
    assert not invoke(*show, "phi", "--at", "phi0=10").stderr
