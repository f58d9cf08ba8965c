"""Figures of the infinite array of dipoles."""

import numpy as np
import pytest

from corner_array import plot, solve
from tests.support import SCREEN, gap

from .reading import cells, drawn, legend, panel, segments, words

DIPOLES = SCREEN | {"excitation": "dipole", "length": 0.43, "pitch": 0.6, "tolerance": 1e-2}


@pytest.fixture(scope="module")
def two_planes():
    return solve(**DIPOLES, phi0=range(-60, 61, 20), elevation0=range(-48, 49, 12), feed=75)


def test_the_overview_has_gain_vswr_a_smith_chart_and_the_dipoles(two_planes):
    run = two_planes.sel(elevation0=12, phi0=slice(0, None)).squeeze()
    figure, z = plot(run), run.impedance.values
    gamma = (z - 75) / (z + 75)
    gain, ideal = (line.get_ydata() for line in panel(figure, "(dBi)").lines[:2])
    area = 4 * np.pi * 0.75 * 0.6 * np.cos(np.radians(12)) * np.cos(np.radians(run.phi0))
    assert gap([gain, ideal], 10 * np.log10([run.gain, area])) < 1e-9
    vswr = panel(figure, "VSWR").lines[0].get_ydata()
    assert gap(vswr, (1 + abs(gamma)) / (1 - abs(gamma))) < 1e-9
    assert gap(panel(figure, "centred on 75 Ω").lines[0].get_xydata() @ [1, 1j], gamma) < 1e-9
    dipoles = segments(panel(figure, "z (λ)"), 0)
    middle = dipoles[dipoles[:, 0].real == 0].imag
    assert gap(middle, np.add.outer([-0.6, 0, 0.6], [-0.215, 0.215])) < 1e-12


def test_a_scan_in_two_planes_is_a_map_ticked_towards_its_grating_lobes(two_planes):
    axes = plot(two_planes).axes[0]
    assert gap(cells(axes), 10 * np.log10(two_planes.gain.squeeze())) < 1e-9

    def sines(points):
        """Squared, of the orders (∓1, 0) and (0, ∓1) that lie nearest to the normal."""
        phi0, e0 = np.radians(points.T)
        u, w = abs(np.cos(e0) * np.sin(phi0)), abs(np.sin(e0))
        return np.minimum((u - 1 / 0.75) ** 2 + w**2, u**2 + (w - 1 / 0.6) ** 2)

    assert len(axes.collections[1:]) == 4
    for boundary in axes.collections[1:]:
        points = boundary.get_paths()[0].vertices
        assert gap(sines(points), 1) < 1e-3
        ticks = np.radians(boundary.get_path_effects()[1]._angle)
        step = (points[6] - points[4]) @ [1, 1j] * np.exp(1j * ticks)
        assert sines(points[5] + [step.real, step.imag]) < 0.999


def test_of_a_scan_to_both_sides_one_side_is_sampled(two_planes):
    labels = legend(plot(two_planes, "vswr").axes[0])
    assert [label.partition(",")[0] for label in labels[:-1]] == [
        f"e₀ = {angle}°" for angle in range(0, 49, 12)
    ]


def test_a_curve_that_is_hidden_by_its_mirror_image_is_named(two_planes):
    assert "e₀ = −12° lies under e₀ = 12°" in words(plot(two_planes, "gain", elevation0="-12..12"))
    assert "lies under" not in words(plot(two_planes, "gain", elevation0="0..24"))


def test_one_case_is_read_off_in_the_caption(two_planes):
    case = two_planes.sel(phi0=0, elevation0=0).squeeze()
    figure, z = plot(case), case.impedance.item()
    assert f"realised gain {10 * np.log10(case.gain.item()):.2f} dBi" in words(figure)
    assert f"Z = {z.real:.1f} − j{-z.imag:.1f} Ω" in words(figure)
    current = panel(figure, "(mA) at an EMF of 1 V").lines[0].get_ydata()
    assert abs(current[50] * abs(z + 75) / 1e3 - 1) < 0.02


def test_a_run_with_the_side_length_draws_its_period_and_its_anomaly():
    keys = {key: value for key, value in DIPOLES.items() if key != "d"}
    figure = drawn(**keys | {"psi": [80, 100, 120]}, a=0.5, phi0=20)
    wood = 2 * np.degrees(np.arcsin(1 / (1 + np.sin(np.radians(20)))))
    assert gap(panel(figure, "VSWR").lines[1].get_xdata(), wood) < 1e-6
    sides = np.diff(segments(panel(figure, "y (λ)"), 1))
    assert gap(abs(sides), 0.5) < 1e-12
