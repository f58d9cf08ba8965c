"""Joining runs of ridges gives what the dense solve gives."""

import numpy as np
import pytest

import corner_array
from corner_array._model.groove import Groove, Points
from corner_array._solver.finite2d import responses
from corner_array._solver.finite2d.cost import SolveCost
from corner_array._solver.finite2d.embedded import KERNEL, family_of
from corner_array._solver.finite2d.family import MeshFamily
from corner_array._solver.finite2d.field import total_field
from corner_array._solver.kernels import Evanescent, Propagating
from tests.support import BETA, OHMS, SCREEN, gap, solved

from .twins import both_ways

GROOVES = {
    "V": Groove.folded(90, 0.75),
    "flat, with a grazing order": Groove.folded(180, 1),
    "deep": Groove.folded(35, 0.5),
    "trough with fences": Groove.folded(100, 1, 0.3, 0.2),
    "profile that dips": Groove((0j, 0.15 - 0.1j, 0.25 + 0.2j), 0.1),
}
B, DECAY = 0.45, 23


def twins(groove, cells, kernel, terms):
    reflector = MeshFamily(groove, B, cells, kernel[-1:]).graded(4)
    (joined,) = responses.joined(reflector, kernel, B, terms, DECAY)
    (dense,) = responses.dense(reflector, kernel, B, terms)
    return reflector, joined, dense


@pytest.mark.parametrize(("groove", "cells"), list(zip(GROOVES, [17, 16, 7, 6, 9], strict=True)))
def test_every_groove_has_the_dense_fields_patterns_and_currents(groove, cells):
    reflector, joined, dense = twins(GROOVES[groove], cells, KERNEL, 41)
    assert gap(joined.u, dense.u) < 1e-8
    assert gap(joined.patterns, dense.patterns) < 1e-8
    currents = np.random.default_rng(0).normal(size=(cells, 4)).view(complex)
    ours, theirs = (
        responses.unknowns(reflector, one.interior, currents) for one in (joined, dense)
    )
    assert gap(ours, theirs) < 1e-7 * np.abs(theirs).max()


@pytest.mark.parametrize("cells", range(2, 14))
def test_any_count_is_made_of_doublings(cells):
    _, joined, dense = twins(GROOVES["flat, with a grazing order"], cells, KERNEL, 21)
    assert gap(joined.u, dense.u) < 1e-8
    assert gap(joined.patterns, dense.patterns) < 1e-8


@pytest.mark.parametrize(
    "kernel",
    [Propagating(np.linspace(5.5, BETA, 16)), Evanescent(np.geomspace(0.01, 12, 5))],
    ids=["interpolated", "evanescent"],
)
def test_many_wavenumbers_are_joined_at_once(kernel):
    _, joined, dense = twins(GROOVES["V"], 6, kernel, 0)
    sizes = np.abs(dense.u).max(axis=(1, 2), keepdims=True)
    assert gap(joined.u / sizes, dense.u / sizes) < 1e-7


@pytest.mark.parametrize(
    "keys",
    [
        {"psi": 120, "d": 0.5, "b": 0.25, "cells": 7, "phi0": [0, 90], "tolerance": 1e-7},
        {"psi": 100, "d": 1, "b": 0.3, "base": 0.3, "fence": 0.2, "cells": 8, "phi0": [0, 30]},
        SCREEN | {"cells": 11, "Q": 11, "taper": {"taylor": 30}, "phi0": [0, 19.47]},
    ],
    ids=["endfire", "grazing", "pulses"],
)
def test_line_currents_have_the_dense_results(keys):
    ours, theirs = both_ways(lambda: solved(**keys))
    allowed = keys.get("tolerance", 1e-6)
    assert gap(ours.pattern, theirs.pattern) < allowed
    assert gap(ours.impedance, theirs.impedance) < allowed * OHMS
    assert gap(ours.impedance_matrix, theirs.impedance_matrix) < allowed * OHMS
    assert gap(ours.current, theirs.current) < allowed**0.5 * abs(theirs.current).max()
    assert gap(ours.beamwidth.fillna(0), theirs.beamwidth.fillna(0)) < 1e-3
    assert gap(np.log(ours.error), np.log(theirs.error)) < 1


def test_the_near_field_is_the_dense_one():
    x, y = np.linspace(-4, 4, 9)[:, None] + 0.1, [-0.5, 0.2, 3]
    ours, theirs = both_ways(lambda: corner_array.field(x, y, **SCREEN, cells=9, phi0=25))
    assert gap(ours, theirs) < 1e-6


def test_a_wide_reflectors_field_is_the_plain_sum_over_its_ridges():
    cells, random = 90, np.random.default_rng(0)
    reflector = family_of(GROOVES["trough with fences"], B, cells).graded(5)
    currents = random.normal(size=(cells, 2)).view(complex)
    (joined,) = responses.joined(reflector, KERNEL, B, 0, DECAY)
    unknowns = responses.unknowns(reflector, joined.interior, currents)[0, :, 0]
    places = random.uniform(-60, 60, 40) + 1j * random.choice([-3, -0.1, 0.3, 0.9, 40], 40)
    plain = reflector.fields(KERNEL, Points.at(places), (cells - 1) / 2)[0] @ unknowns
    plain += KERNEL(np.abs(places[:, None] - reflector.vertices - 1j * B))[0] @ currents[:, 0]
    ours = total_field(reflector, KERNEL, B, currents[:, 0], unknowns, places)
    assert gap(ours, plain) < 100 * np.exp(-reflector.inner.decay)


def test_one_groove_is_dense_and_many_are_joined():
    reflectors = (family_of(GROOVES["V"], 0.3, cells).graded(8) for cells in (1, 24))
    assert [SolveCost.of(reflector, 0.3).is_dense for reflector in reflectors] == [True, False]


def test_a_screen_too_long_for_the_dense_solve_meets_its_tolerance():
    keys = {"psi": 120, "d": 0.5, "b": 0.25, "cells": 201, "phi0": [0, 90]}
    keys |= {"save": ["pattern", "impedance", "impedance_matrix", "power_balance"]}
    run, finer = (solved(**keys, pattern_angles=[0, 1, 60, 90], tolerance=t) for t in (1e-4, 1e-7))
    assert (abs(run.pattern - finer.pattern).max("phi") <= run.error).all()
    assert gap(run.impedance, finer.impedance) < 1e-4 * OHMS
    assert gap(finer.impedance_matrix, finer.impedance_matrix.T) < 1e-7 * OHMS
    assert finer.power_balance.max() < 1e-7
