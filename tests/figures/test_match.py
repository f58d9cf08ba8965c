"""S11, curves of any result, measurements, a caller's axes, and curves that hide each other."""

from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

from corner_array import InputError, plot, save, solve
from tests.support import gap, invoke

from .reading import decibels, legend, panel, words

MEGAHERTZ = np.arange(2700, 3301, 50)


@pytest.fixture(scope="module")
def run():
    sizes = {"d": "100 mm", "b": "25 mm", "length": "45 mm", "radius": "0.3 mm", "psi": 180}
    band = {"frequency": (MEGAHERTZ, "MHz"), "tolerance": 1e-2, "name": r"$\frac"}
    return solve(excitation="dipole", cells=1, feed=75, **sizes, **band)


@pytest.mark.parametrize("asked", [{"kind": "s11"}, {"var": "reflection_db"}])
def test_s11_is_drawn_in_decibels_against_frequency(run, asked):
    (axes,) = plot(run, **asked).axes
    x, y = axes.lines[0].get_data()
    assert (axes.get_ylabel(), axes.get_ylim()[1]) == ("S11 (dB)", 0)
    assert max(gap(x, MEGAHERTZ / 1e3), gap(y, decibels(run.reflection.squeeze()))) < 1e-12


def test_a_result_along_one_swept_axis_is_a_curve_that_is_named_after_it(run):
    (axes,) = plot(run, var="impedance_im").axes
    assert gap(axes.lines[0].get_ydata(), run.impedance.squeeze().imag) == 0
    save(run, "run.h5")
    assert invoke("plot", "run.h5", "--var", "gain_db").stdout == "run-gain_db.png\n"
    with pytest.raises(InputError, match="one value"):
        plot(run, var="gain", frequency="3 GHz")


def test_a_measurement_less_its_cable_lies_on_the_run_that_it_was_made_from(run):
    z, hertz = run.impedance.values.ravel(), MEGAHERTZ * 1e6
    seen = (z - 50) / (z + 50) * np.exp(-4j * np.pi * hertz * 2 / (0.66 * 299792458))
    np.savetxt("vna.s1p", np.c_[hertz, seen.real, seen.imag], header="Hz S RI R 50")
    with pytest.warns(UserWarning, match="taken as 50"):
        figure = plot(run, measured="vna.s1p", cable="2 m", velocity=0.66)
    for title in ("S11", "VSWR", "Smith"):
        solved, measured = panel(figure, title).lines[:2]
        assert gap(solved.get_xydata(), measured.get_xydata()) < 1e-9
    assert legend(figure.axes[-1])[1].startswith("measured: vna.s1p, less 2 m")
    assert "solved lies under measured" in words(figure)


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"measured": "vna.s1p", "kind": "gain"}, "choose from s11"),
        ({"measured": "absent.s1p"}, "absent.s1p"),
        ({"cable": "2 m"}, "cable"),
        ({"kind": "gain", "var": "gain"}, "var"),
        ({"kind": "field"}, "does not apply"),
        ({"ax": Figure().subplots()}, "one kind"),
        ({"kind": "vswr", "ax": Figure()}, "Axes"),
        ({"kind": "vswr", "ax": Figure().subplots(2)}, "has 1 plot"),
        ({"kind": "vswr", "ax": Figure().add_subplot(projection="polar")}, "polar"),
    ],
)
def test_errors_name_keywords_and_not_flags(run, asked, cause):
    Path("vna.s1p").write_text("# MHz S RI R 75\n2800 0.1 0\n3200 0.2 0\n")
    with pytest.raises(InputError, match=cause) as error:
        plot(run, **asked)
    assert "--" not in str(error.value)


@pytest.mark.parametrize("kind", ["vswr", "gain", "smith", "impedance", "pattern", "geometry"])
def test_a_kind_is_drawn_on_the_callers_axes_and_nowhere_else(run, kind):
    figure = Figure()
    ours, other = figure.subplots(2)
    assert plot(run, kind, ax=ours) is figure
    assert (ours.has_data(), other.has_data(), figure.axes) == (True, False, [ours, other])
    if kind == "impedance":
        drawn = ours.lines[0].get_ydata() + 1j * ours.lines[1].get_ydata()
        assert gap(drawn, run.impedance.squeeze()) == 0


def test_polar_axes_take_the_two_cuts(run):
    figure = Figure()
    both = figure.subplots(1, 2, subplot_kw={"projection": "polar"})
    plot(run, "pattern", ax=both, frequency="3 GHz")
    assert ["(H plane)" in axes.get_xlabel() for axes in both] == [True, False]


def test_curves_that_the_eye_cannot_part_are_named():
    def caption(b):
        return words(plot(solve(psi=90, d=0.75, b=b, phi0=[0, 10, 30], tolerance=1e-3), "scan"))

    assert "b = 0.3 λ lies under b = 0.3001 λ" in caption([0.3, 0.3001])
    assert "all 3 curves lie on top of each other" in caption([0.3, 0.3001, 0.3002])
    assert "under" not in caption([0.3, 0.35])
