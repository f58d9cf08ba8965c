"""The solve that uses the grooves' repetition, against the dense solve of the same basis."""

import pickle

import numpy as np
import pytest

import corner_array
from corner_array._input.sweep.problems import problems
from corner_array._input.sweep.reader import read_keywords
from corner_array._solver import pieces
from corner_array._solver.finite3d import dense, scattering
from corner_array._solver.finite3d.repeated import coupling, joins
from corner_array._solver.finite3d.repeated import solve as repeated
from corner_array._solver.wire import loaded
from corner_array._solver.wire.precision import Precision
from tests.panels.study import solved_by_repetition

PANEL = {"excitation": "dipole", "psi": 90, "d": 0.6, "b": 0.3, "length": 0.47, "height": 0.6}
RODS = {"rods": 5, "rod_radius": 0.005}
SCREENS = {
    "sheet": {"cells": 7},
    "fences and slanted rows": {"cells": 4, "psi": 180, "fence": 0.1, "height": 0.3}
    | {"slant": 60, "rows": 2, "pitch": 0.4},
    "wide outer faces": {"cells": 5, "psi": 140, "width": 3.6, "height": 0.3},
    "cut outer faces": {"cells": 4, "psi": 180, "width": 1.9, "height": 0.3, "slant": 90},
    "rods": {"cells": 23, **RODS},
    "rods on fences": {"cells": 6, "fence": 0.15, **RODS, "rods": 6},
    "crossed folded dipoles": {"cells": 4, **RODS, "rods": 3, "element": "folded", "b": 0.5}
    | {"spacing": 0.02, "slant": 30, "crossed": "dual", "cross_offset": 0.1},
}


def problem_of(keys):
    ((_, problem),) = problems(read_keywords(PANEL | keys, "test"))
    return problem


def bases(keys, digits):
    problem, precision = problem_of(keys), Precision(digits, 0)
    antennas = problem.antennas(np.array([0]), [(0,) * len(problem.shape[1:])])
    return antennas.screen(precision), antennas.terms(precision)[0]


def reactions(solved, terms):
    found = np.zeros((1, terms.size, terms.size), complex)
    solved.subtract_from(found)
    return found


def differences(keys, digits):
    """Of the reactions between the terms, and of the reactions of the currents with the terms."""
    (screen, terms), k = bases(keys, digits), np.array([2 * np.pi])
    ours = repeated.scatter(screen, terms, k.item(), 10.0**-digits)
    (twin,) = dense.scatter(screen, (terms,), k, 0)
    true = reactions(twin, terms)
    moments = np.random.default_rng(0).normal(size=(1, 2, terms.size)) + 0j
    currents, gaps = ours.unknowns(moments), [np.abs(reactions(ours, terms) - true).max()]
    for symmetry, values in twin.unknowns(moments).items():
        loads = terms.loads(screen.grids(symmetry), symmetry, k)
        gaps.append(np.abs((currents[symmetry] - values) @ loads).max() / np.sqrt(terms.size))
    return np.array(gaps) / np.abs(true).max()


@pytest.mark.parametrize("keys", SCREENS.values(), ids=SCREENS)
def test_it_agrees_with_the_dense_solve(keys):
    assert differences(keys, 3).max() < 1e-3


def test_what_is_truncated_falls_with_the_precision():
    assert differences({"cells": 30, **RODS, "rods": 3}, 7).max() < 1e-7


def test_single_precision_and_the_cut_grooves_stay_inside_the_default_accuracy():
    assert differences({"cells": 9, "height": 0.3, "slant": 45}, 5).max() < 1e-5


@pytest.mark.parametrize("rank", [9, 4])
def test_many_elements_give_the_same_by_symmetry_as_by_lu(rank, monkeypatch):
    """Even if some terms have no response. The voltages on those then drive no current."""
    random = np.random.default_rng(0)

    def symmetric(size, rank):
        factor = random.normal(size=(2, size, 2 * rank)).view(complex)
        return factor @ factor.swapaxes(1, 2) / size

    isolated, between = symmetric(2 + 7, rank), symmetric(7 * 70, 500)
    expected = loaded.balanced(isolated, between, 2)
    monkeypatch.setattr(loaded, "IN_PLACE", 0)
    found = loaded.balanced(isolated, between, 2, symmetric=True)
    moments, voltages = np.abs(found - expected).max(axis=(1, 2, 3)) / np.abs(expected).max()
    assert 0 < moments < 1e-9
    assert voltages < 1e-9 or rank < 7


def test_a_run_gives_the_dense_results_within_its_error():
    keys = PANEL | RODS | {"cells": 9, "rows": 2, "pitch": 0.55, "height": 1.1, "tolerance": 1e-3}
    runs = []
    for choice in (True, False):
        with solved_by_repetition(choice):
            runs.append(corner_array.solve(**keys, phi0=[0, 25], elevation0=10))
    ours, twin = runs
    for name in ("impedance", "pattern", "elevation_pattern"):
        gap = np.abs(ours[name] - twin[name]).max() / np.abs(twin[name]).max()
        assert 0 < gap < ours.error.min() < 1e-3


def test_long_stages_are_pieces_of_their_own_with_the_same_answer(monkeypatch):
    screen, terms = bases({"cells": 6, **RODS}, 3)
    whole, handed_out = reactions(repeated.scatter(screen, terms, 6.0, 1e-3), terms), set()

    def runner(parts):
        handed_out.update(part.function.__name__ for part in parts)
        return [pieces.solved(pickle.dumps(part)) for part in parts]

    for module in (coupling, repeated):
        monkeypatch.setattr(module, "LONG_STAGE", 0)
    with pieces.run_by(runner):
        staged = reactions(repeated.scatter(screen, terms, 6.0, 1e-3), terms)
    assert handed_out >= {"_start", "_far", "_factors", "grooves"}
    assert np.abs(staged - whole).max() < 1e-10 * np.abs(whole).max()


def test_the_joins_grow_as_the_logarithm_of_the_grooves():
    for cells in (16, 100, 512):
        assert len(joins.spans_of((1, *[0] * (cells - 2), 2))) <= 3 * np.log2(cells) + 5


@pytest.mark.parametrize("slant", [0, 45])
def test_the_outer_grooves_have_the_functions_of_the_inner_ones(slant):
    """Otherwise the blocks between grooves are twice as large."""
    screen, _ = bases({"cells": 16, "d": 0.75, "height": 3, "slant": slant}, 5)
    tiling = screen.tiling(16, 0.75)
    assert len(tiling.targets) == len(tiling.sources) == len(tiling.kinds[0])


def test_each_screen_gets_the_quicker_solve():
    def chosen(keys, frequencies=1):
        screen, terms = bases(keys, 5)
        return scattering.by_repetition(screen, (terms,), np.linspace(6, 6.2, frequencies))

    assert chosen({"cells": 16, "height": 3})
    assert not chosen({"cells": 16, "height": 3}, frequencies=1001)
    assert not chosen({"cells": 2, "height": 3})


def test_512_ports_are_inside_the_limits_and_a_huge_groove_is_not():
    radar = {"cells": 32, "rows": 8, "pitch": 0.7, "d": 0.75, "height": 6, "slant": 45}
    assert not problem_of(radar | {"crossed": "dual"}).screened().any()
    with pytest.raises(corner_array.InputError, match=r"unknowns.*Lower the height"):
        corner_array.solve(**PANEL | {"cells": 8, "d": 3, "b": 0.1, "height": 20})
