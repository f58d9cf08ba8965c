"""Each result of the paper, from the sweep files that `make paper` runs."""

import numpy as np
import pytest
from pytest import approx  # noqa: PT013

from tests.support import BETA, ROOT, WOOD, gap, invoke, loaded

CONVERGED = ("--set", "Q=null", "--set", "tolerance=1e-8")


def paper(name, *options):
    sweep = ROOT / "configs" / "paper" / f"{name}.yaml"
    return loaded(invoke("run", sweep, "-j", 1, *options).stdout.strip()).squeeze()


def test_flat_test():
    run = paper("flat")
    assert gap(run.scan_pattern, 2j * np.sin(BETA * 0.25 * np.cos(np.radians(run.phi0)))) < 1e-4


def test_echelette_test():
    assert abs(paper("echelette", *CONVERGED).amplitude.sel(order=0)) == approx(0.5208, abs=5e-5)
    assert abs(paper("echelette").amplitude.sel(order=0)) == approx(0.5208, rel=0.03)


def test_figure_3_peaks_at_the_wood_angle_above_the_flat_screen():
    values = abs(paper("fig3-wood", *CONVERGED).scan_pattern.values)
    assert values == approx([2.4304, 2.9189], abs=5e-5)
    lone = paper("fig3-reflector", *CONVERGED).pattern.sel(phi=0)
    assert abs(lone) == approx(2.6871, abs=5e-5)
    scan = abs(paper("fig3-screen").scan_pattern)
    assert scan.idxmax() == approx(WOOD, abs=0.05)
    assert scan.sel(phi0=slice(0, 20)).min() > abs(paper("fig3-flat").scan_pattern).max()


def test_figure_4_current_favours_the_far_face_and_follows_the_steering():
    size = abs(paper("fig4", *CONVERGED).current.sel(phi0=[10, 20]))
    assert np.all(size.sel(t=slice(-1, 0)).mean("t") > 1.1 * size.sel(t=slice(0, 1)).mean("t"))
    assert np.all(size[:, 0] > 1.2 * size[:, 2])
    ends = paper("fig4-ridges", *CONVERGED).current.values
    assert np.angle(ends[:, 0] / ends[:, 1], deg=True) == approx([46.2, 91.8], abs=0.05)


def test_figure_5_peak_moves_towards_the_beam():
    size = abs(paper("fig5", *CONVERGED).element_pattern)
    assert size.idxmax("phi").values.tolist() == [0, 5, 7]
    assert 20 * np.log10(size[0, -1] / size[0].max()) == approx(-12.2, abs=0.05)


def test_figure_6_current_is_symmetric_with_nodes_at_the_ridges():
    current = paper("fig6", *CONVERGED, "--set", "current_points=[-0.99999, -0.5, 0.5, 0.99999]")
    size = abs(current.current.values)
    assert gap(size, size[::-1]) < 1e-6
    assert size[0] < 0.03 * size[1]


@pytest.mark.parametrize(
    ("name", "reported", "true"), [("flat", 2.7, 2.7167), ("corner", 4.4, 4.4066)]
)
def test_directivity(name, reported, true):
    assert paper(name).directivity.sel(phi0=0) == approx(reported, abs=0.05)
    assert paper(name, *CONVERGED).directivity.sel(phi0=0) == approx(true, abs=5e-5)


def test_saving_is_less_than_reported():
    flat, corner = (paper(name, *CONVERGED).gain for name in ("flat", "corner"))
    assert 10 * np.log10([flat.min(), corner.min()]) == approx([4.68, 5.88], abs=5e-3)
    assert corner.min() / flat.min() == approx(1.32, abs=5e-3)
    short = {"phi0": slice(0, 19)}
    assert corner.sel(short).min() / flat.sel(short).min() == approx(1.46, abs=5e-3)
