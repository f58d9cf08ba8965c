"""What must hold for any groove, whatever its shape."""

import numpy as np
import pytest

import corner_array
from corner_array._model.groove import Groove
from tests.support import BETA, DIPOLES, OHMS, SCREEN, WOOD, gap, solved

TIGHT = {"tolerance": 1e-9}
WIRES = {"b": 0.3, "phi0": 20}
KINDS = {
    "periodic lines": WIRES | TIGHT,
    "plane wave": {"excitation": "plane-wave", "phi0": 20} | TIGHT,
    "periodic dipoles": WIRES | DIPOLES | {"pitch": 0.6},
    "finite lines": WIRES | TIGHT | {"cells": 2},
    "finite dipoles": WIRES | DIPOLES | {"cells": 2},
}
SHAPES = {
    "fenced trough": {"psi": 70, "d": 0.75, "base": 0.3, "fence": 0.2},
    "convex": {"profile": [[0, 0], [0.2, -0.1], [0.375, -0.5]]},
    "fence in a valley": {"profile": [[0, 0], [0.2, 0.1], [0.375, -0.3]], "fence": 0.25},
    "upright steps": {
        "profile": [[0, 0], [0.1, 0], [0.1, -0.2], [0.3, -0.2], [0.3, 0.1], [0.375, 0.1]]
    },
    "tiny floor and fence": {"psi": 90, "d": 0.75, "base": 1e-5, "fence": 1e-4},
}
kinds = pytest.mark.parametrize("keys", KINDS.values(), ids=KINDS)
shapes = pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)


def assert_same(ours, theirs, allowed=1e-11):
    for name in {"impedance", "amplitude", "scan_pattern", "pattern", "current"} & {*theirs}:
        assert gap(ours[name], theirs[name]) <= allowed * abs(theirs[name]).max(), name


@kinds
def test_a_v_is_the_same_however_it_is_written(keys):
    plain = solved(psi=90, d=0.75, **keys)
    nothing = solved(psi=90, d=0.75, base=0, fence=0, **keys)
    assert_same(nothing.sel(t=plain.t) if "t" in plain.dims else nothing, plain)
    assert_same(solved(profile=[[0, 0], [0.375, 0.375]], **keys), plain)


@kinds
def test_cutting_a_face_in_two_changes_nothing(keys):
    whole = [[0, 0], [0.1, 0], [0.4, 0.21]]
    cut = [[0, 0], [0.03, 0], [0.1, 0], [0.2, 0.07], [0.4, 0.21]]
    assert_same(*(solved(profile=points, fence=0.1, **keys) for points in (cut, whole)))


@pytest.mark.parametrize("cells", [{}, {"cells": 3}])
def test_a_corner_that_barely_turns_is_no_corner(cells):
    keys = WIRES | TIGHT | cells
    bent = solved(profile=[[0, 0], [0.2, 0.2 + 1e-11], [0.375, 0.375]], **keys)
    plain = solved(psi=90, d=0.75, **keys)
    assert bent.unknowns > plain.unknowns
    assert gap(bent.impedance, plain.impedance) < 2e-9 * OHMS


@pytest.mark.parametrize("cells", [{}, {"cells": 2}])
@pytest.mark.parametrize("size", [1e-10, 1e-13, 1e-30])
def test_a_floor_and_a_fence_fade_away_with_their_size(size, cells):
    keys = SCREEN | {"phi0": 20, "tolerance": 1e-8} | cells
    faint, plain = solved(**keys, base=size, fence=size), solved(**keys)
    assert gap(faint.impedance, plain.impedance) < 2e-8 * OHMS


@shapes
@pytest.mark.parametrize("kind", ["periodic lines", "plane wave", "finite lines"])
def test_power_balances(shape, kind):
    run = solved(**shape, **KINDS[kind] | {"phi0": [0, WOOD, 50]})
    assert run.power_balance.max() < 5e-9


@pytest.mark.parametrize("kind", ["periodic dipoles", "finite dipoles"])
def test_power_balances_for_dipoles(kind):
    assert solved(**SHAPES["fence in a valley"], **KINDS[kind]).power_balance.max() < 1e-4


@shapes
def test_a_plane_waves_orders_are_reciprocal(shape):
    """Sent back along order -1, a wave returns along the first, with the same gamma R."""
    back = -np.degrees(np.arcsin(np.sin(np.radians(40)) - 1 / 0.75))
    run = solved(**shape, **KINDS["plane wave"] | {"phi0": [40, back]})
    there, again = run.amplitude.sel(order=-1).values / np.cos(np.radians([40, back]))
    assert abs(there) > 0.01
    assert abs(there - again) < 5e-9


def test_a_screen_is_the_same_from_half_a_period_along():
    """The ridge of one profile is the origin of the other, which lies 0.3 higher."""
    keys = KINDS["plane wave"] | {"phi0": 40}
    first = solved(profile=[[0, 0], [0.1, 0], [0.1, 0.2], [0.375, 0.3]], **keys)
    second = solved(profile=[[0, 0], [0.275, -0.1], [0.275, -0.3], [0.375, -0.3]], **keys)
    gamma = np.sqrt(1 - (np.sin(np.radians(40)) + first.order / 0.75) ** 2)
    moved = (-1.0) ** first.order * np.exp(0.3j * BETA * (gamma + np.cos(np.radians(40))))
    assert gap(first.amplitude, second.amplitude * moved) < 2e-9


def test_deep_fences_under_cutoff_reflect_as_a_row_of_half_planes():
    """Wiener and Hopf's method gives R = -exp(-2j lag) at the edges, at normal incidence."""
    d, n = 0.3, np.arange(1, 200_001)
    guide, free = (np.sum(np.arcsin(x) - x) for x in (d / (n - 0.5), d / n))
    lag = 2 * d * np.log(2) + guide - free
    run = solved(excitation="plane-wave", psi=180, d=d, fence=2, **TIGHT)
    assert gap(run.amplitude.sel(order=0), -np.exp(2j * (2 * BETA - lag))) < 1e-8


@shapes
@pytest.mark.parametrize("cells", [{}, {"cells": 2}])
def test_the_field_vanishes_on_the_metal(shape, cells):
    keys, centre = shape | WIRES | cells | {"tolerance": 1e-6}, 0.375 if cells else 0
    corners = tuple(complex(*point) for point in shape.get("profile", []))
    groove = Groove(corners, shape.get("fence", 0)) if corners else Groove.folded(**shape)
    metal = np.array([0.6 * start + 0.4 * end for start, end in groove.faces]) + 1e-9j
    metal = np.append(metal, -metal.conj()) + centre
    assert np.abs(corner_array.field(metal.real, metal.imag, **keys)).max() < 2e-6


@pytest.mark.filterwarnings("ignore:.*thin wires")
def test_a_wire_that_touches_a_step_or_a_fence_gets_status_2():
    step = {"profile": [[0, 0], [0.05, 0], [0.05, 0.3], [0.4, 0.3]], "radius": 0.06}
    with pytest.warns(UserWarning, match="status 2"):
        assert corner_array.solve(**step, b=[0.2, 0.4]).status.values.ravel().tolist() == [2, 0]
    fenced = {"psi": 180, "d": 0.1, "fence": 0.3, "radius": 0.06, "cells": 1}
    with pytest.warns(UserWarning, match="status 2"):
        assert corner_array.solve(**fenced, b=[0.2, 0.4]).status.values.ravel().tolist() == [2, 0]
