"""The band and the resonance, against a resonant circuit's closed forms and through `show`."""

import csv
import io

import numpy as np
import pytest

import corner_array
from corner_array._tables import extra_solves
from corner_array._tables.band import band_of
from corner_array._tables.band_table import NAMES
from tests.support import gap, invoke

Q = 8


def circuit(frequency, resonance=100.0):
    """The reflection of a matched series circuit: (frequencies, resonances)."""
    ratio = frequency[:, None] / np.atleast_1d(resonance)
    z = 1 + 1j * Q * (ratio - 1 / ratio)
    return (z - 1) / (z + 1)


def edges(vswr, resonance=100):
    half = (vswr - 1) / np.sqrt(vswr) / (2 * Q)
    return resonance * (np.hypot(1, half) + np.array([-half, half]))


def marks(band):
    return [band.low.frequency, band.high.frequency, band.resonance.frequency]


@pytest.mark.parametrize("vswr", [1.5, 2, 3])
def test_a_resonant_circuit_has_its_closed_form_between_coarse_steps(vswr):
    frequency = np.random.default_rng(0).permutation(np.arange(85.3, 115, 2))
    assert gap(marks(band_of(frequency, circuit(frequency), vswr)), [*edges(vswr), 100]) < 0.01


def test_the_worst_curve_sets_each_edge_and_an_undriven_port_none():
    frequency = np.arange(85.0, 115)
    reflection = circuit(frequency, [99, 100, 101.5])
    reflection[:, 1] = np.nan
    band = band_of(frequency, reflection)
    assert gap(marks(band)[:2], [edges(2, 101.5)[0], edges(2, 99)[1]]) < 1e-3
    assert (band.low.curve, band.high.curve) == (2, 0)


def test_nothing_is_known_past_an_end_a_hole_or_a_failed_case():
    whole = np.array([*range(98, 103), *range(150, 155)], float)
    band = band_of(whole, circuit(whole))
    assert band.kept
    assert np.isnan(marks(band)).tolist() == [True, True, False]
    frequency = np.arange(90.0, 110)
    reflection = circuit(frequency)
    reflection[frequency == 103] = np.nan
    assert np.isnan(marks(band_of(frequency, reflection))).tolist() == [False, True, False]


def test_a_limit_that_is_never_kept_gives_no_band():
    frequency = np.arange(120.0, 130)
    band = band_of(frequency, np.stack([circuit(frequency), np.nan * circuit(frequency)]))
    assert not band.kept.any()
    assert np.isnan(marks(band)).all()


@pytest.fixture(scope="module")
def corner():
    return corner_array.solve(
        **{"excitation": "dipole", "cells": 1, "psi": 96, "a": "700 mm", "b": "203 mm"},
        length=["293 mm", "295 mm", "297 mm"],
        radius="3 mm",
        frequency={"start": "410 MHz", "stop": "460 MHz", "step": "5 MHz"},
        save="reflection",
    )


def band(run, *options, status=0):
    corner_array.save(run, "run.h5")
    shown = invoke("show", "run.h5", "--band", "--csv", *options, status=status)
    rows = csv.DictReader(io.StringIO(shown.stdout))
    return [{name: float(cell) for name, cell in row.items()} for row in rows], shown.stderr


def test_the_corner_keeps_its_vswr_over_37_megahertz(corner):
    rows, notes = band(corner)
    assert gap([rows[1][name] / 1e6 for name in NAMES], [416.7, 453.9, 432.0]) < 0.05
    assert (len(rows), notes) == (3, "")
    table = invoke("show", "run.h5", "--band", "--at", "length=295mm").stdout.splitlines()
    assert table[-2].split() == ["°", "MHz", "MHz", "MHz"]
    assert gap(np.array(table[-1].split(), float), [0, 416.7, 453.9, 432.0]) < 0.05


def test_the_worst_band_is_the_one_that_all_lengths_share(corner):
    (short, _, long), _ = band(corner)
    (row,), _ = band(corner, "--worst-over", "length")
    assert gap([row["band_low"], row["band_high"]], [short["band_low"], long["band_high"]]) < 1
    assert (row["band_low_at_length"], row["band_high_at_length"]) == (0.293, 0.297)


def test_a_case_that_was_not_solved_leaves_no_shared_band(corner):
    broken = corner.copy(deep=True)
    broken.status.loc[{"length": 0.293}], broken.reflection.loc[{"length": 0.293}] = 2, np.nan
    (row,), _ = band(broken, "--worst-over", "length")
    assert np.isnan([row[name] for name in NAMES]).all()


def test_an_edge_past_the_stored_frequencies_is_nan_with_a_note(corner):
    (row,), notes = band(corner, "--max-vswr", 2.4, "--at", "length=295mm")
    assert np.isnan([row[name] for name in NAMES]).tolist() == [False, True, False]
    assert "band_high is NaN in 1 row" in notes


def test_a_feed_that_is_matched_anew_is_not_passed_off_as_a_bandwidth():
    run = corner_array.solve(psi=90, d="60 mm", b="30 mm", frequency=["2 GHz", "3 GHz"], Q=3)
    assert "matched anew" in band(run)[1]


@pytest.mark.parametrize(
    "options",
    [
        "--max-vswr=1",
        "--max-vswr=nan",
        "--var=gain",
        "--worst-over=frequency",
        "--at=frequency=4e8",
    ],
)
def test_a_band_without_meaning_is_refused(corner, options):
    assert band(corner, options, status=2)[1].splitlines()[-1].startswith("--")


def two_circuits(frequency):
    """A broad resonance at 100, and a narrow one at 112 in series with it."""
    ratio = frequency[:, None] / [100, 112]
    detuning = ratio - 1 / ratio
    z = 1 + 1j * Q * detuning[:, :1] + 4 / (1 + 60j * detuning[:, 1:])
    return (z - 1) / (z + 1)


def test_too_few_frequencies_give_nan_and_a_step_that_is_enough():
    few, many = np.arange(85.0, 126, 10), np.arange(85, 125, 0.01)
    band, truth = band_of(few, two_circuits(few)), band_of(many, two_circuits(many))
    assert band.coarse
    assert np.isnan(marks(band)).all()
    advised = np.arange(85, 125, band.step)
    assert gap(marks(band_of(advised, two_circuits(advised))), marks(truth)) < 1e-3
    assert gap(marks(band_of(few, two_circuits(few), solve=two_circuits)), marks(truth)) < 1e-3


def test_an_edge_is_right_or_nan_at_any_step():
    random = np.random.default_rng(0)
    many = np.arange(80, 130, 0.01)
    truth = np.array(marks(band_of(many, two_circuits(many))))
    given = 0
    for step in random.uniform(0.2, 3, 80) ** 2:
        few = np.arange(80 + random.uniform(0, 5), 130, step)
        found = np.array(marks(band_of(few, two_circuits(few))))
        assert not (np.abs(found - truth) > 0.01).any(), step
        given += np.isfinite(found).all()
    assert 0 < given < 80


YAGI = {
    **{"excitation": "dipole", "cells": 1, "rod_diameter": "6 mm", "diameter": "6 mm"},
    "rods": ([[0, 0, 1020], [0, 640, 935], [0, 1100, 925]], "mm"),
    **{"b": "330 mm", "length": "970 mm", "feed": 25, "save": "reflection"},
    "frequency": {"start": "130 MHz", "stop": "160 MHz", "step": "10 MHz"},
}


def test_a_yagi_at_four_frequencies_gets_more_solved_or_else_nan(monkeypatch):
    yagi = corner_array.solve(**YAGI)
    (row,), notes = band(yagi)
    assert gap([row[name] / 1e6 for name in NAMES], [139.84, 142.97, 147.93]) < 0.01
    assert "146.46 MHz to 147.59 MHz" in notes
    monkeypatch.setattr(extra_solves, "MOST_SECONDS", 0)
    (row,), notes = band(yagi)
    assert np.isnan([row[name] for name in NAMES]).all()
    assert "a step of" in notes


def test_a_matched_feed_keeps_the_limit_everywhere_and_has_the_fixed_feeds_resonance():
    keys = {"excitation": "dipole", "psi": 180, "d": "60 mm", "b": "12 mm", "pitch": "70 mm"}
    keys |= {"length": "45 mm", "radius": "1 mm", "tolerance": 1e-3}
    keys |= {"frequency": {"start": "2.4 GHz", "stop": "3.4 GHz", "num": 9}}
    (matched,), notes = band(corner_array.solve(**keys, feed="matched"))
    (fixed,), _ = band(corner_array.solve(**keys, feed=70))
    assert "every solved frequency keeps" in notes
    assert matched["resonance"] == pytest.approx(fixed["resonance"], rel=1e-4)
