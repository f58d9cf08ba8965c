"""The near field."""

import numpy as np
import pytest

from corner_array import InputError, field
from tests.support import BETA, SCREEN, WOOD, gap, solved

CASES = [
    SCREEN | {"phi0": 25},
    SCREEN | {"phi0": WOOD},
    {"psi": 90, "d": 0.75, "phi0": 25, "excitation": "plane-wave"},
]


def test_field_over_a_flat_screen_is_the_wires_less_their_images():
    x, y = np.linspace(-2, 2, 7), np.array([[1e-6], [0.1], [0.45], [3], [40]])
    sine = np.sin(np.radians(25)) + np.arange(-100, 101)[:, None, None] / 0.75
    gamma = np.sqrt(1 - sine**2 + 0j).conj()
    wires, images = (np.exp(-1j * BETA * (x * sine + abs(y - b) * gamma)) for b in (0.3, -0.3))
    exact = 2 / (BETA * 0.75) * ((wires - images) / gamma).sum(axis=0)
    assert gap(field(x, y, psi=180, d=0.75, b=0.3, phi0=25, tolerance=1e-10), exact) < 1e-10


@pytest.mark.parametrize("keys", CASES)
def test_field_beside_the_metal_rises_with_the_current(keys):
    """dU/dn = -4j j on the metal, since H0 is 4j times the usual Green's function."""
    t, distance = np.array([-0.8, -0.3, 0.2, 0.9]), 1e-5
    normal = (1j - np.sign(t)) / np.sqrt(2)
    points = 0.375 * (t + 1j * abs(t)) + distance * normal
    current = solved(**keys, current_points=t, tolerance=1e-10).current
    near = field(points.real, points.imag, **keys, tolerance=1e-9)
    assert gap(near / distance, -4j * current) < 1e-3


def test_field_vanishes_on_both_sides_of_a_finite_sheet():
    x = np.array([-1.1, -0.6, 0.1, 0.37, 1.0])
    y = abs(x - 0.75 * np.round(x / 0.75)) + np.array([[-1e-10], [0], [1e-10]])
    assert gap(field(x, y, **SCREEN, cells=3, phi0=10, tolerance=1e-7), 0) < 1e-7


def test_field_far_above_is_the_sum_of_the_orders():
    keys = {"psi": 100, "d": 2.3, "b": 0.8, "phi0": 12, "tolerance": 1e-10}
    run, x, y = solved(**keys), 7.7, 30
    sine = np.sin(np.radians(12)) + run.order / 2.3
    gamma = np.sqrt(1 - sine**2)
    orders = run.amplitude * np.exp(-1j * BETA * (x * sine + y * gamma)) / gamma
    assert gap(field(x, y, **keys), 2 / (BETA * 2.3) * orders.sum()) < 1e-10


def test_field_far_from_a_finite_screen_is_its_pattern():
    phi, r = np.array([-150, -40, 10, 180]), 1e6
    run = solved(**SCREEN, cells=2, phi0=10, pattern_angles=phi)
    far = field(
        r * np.sin(np.radians(phi)), r * np.cos(np.radians(phi)), **SCREEN, cells=2, phi0=10
    )
    spreading = np.sqrt(2j / (np.pi * BETA * r)) * np.exp(-1j * BETA * r)
    assert gap(far / spreading, run.pattern) < 1e-4


def test_field_is_zero_under_the_screen_and_undefined_on_a_wire():
    values = field([0.3, 5, 0, 0.75], [0.2, -1, 0.3, 0.3], **SCREEN)
    assert values[:2].tolist() == [0, 0]
    assert np.isnan(values[2:]).all()


def test_field_takes_metres_with_a_frequency():
    physical = field(0.015, 0.05, psi=90, d="75 mm", b="3 cm", frequency="2.99792458 GHz")
    assert gap(physical, field(0.15, 0.5, **SCREEN)) < 1e-12


@pytest.mark.parametrize(
    ("x", "keys", "message"),
    [
        (0, {"phi0": [0, 10]}, "several values"),
        (0, {"b": 0}, "touches the metal"),
        (np.nan, {}, "finite real"),
        (1j, {}, "finite real"),
        ([1, 2, 3], {}, "broadcast"),
    ],
)
def test_field_refuses(x, keys, message):
    with pytest.raises(InputError, match=message):
        field(x, [1, 2], **SCREEN | keys)
