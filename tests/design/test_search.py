"""Each kind of goal, against sweeps of the screens that it reports."""

import numpy as np
from pytest import approx  # noqa: PT013

from tests.support import loaded, solved

from .support import CORNER, DIPOLES, LINES, command, design

SIZES = ("psi", "d", "b", "length", "pitch")


def sizes(screen, **changes):
    return {name: screen[name] for name in SIZES if screen.get(name)} | changes


def worst_db(gain, dim=...):
    return 10 * np.log10(gain.min(dim).values)


def worst_reflection(run):
    return abs(run.reflection).max().item()


def test_no_dipole_on_a_grid_beats_the_winner_or_the_half_wave_screens_own():
    text = DIPOLES.replace("b: 0.15", "b: {min: 0.1, max: 0.2}") + "max_vswr: 1.3\nfeed: 75"
    found = design(text.replace("length: 0.45", "length: {min: 0.43, max: 0.48}"))
    keys = {"excitation": "dipole", "feed": 75, "phi0": [0, 10, 20], "save": ["gain", "reflection"]}
    best, usual, lengths = found["best"], found["half_wave"], np.linspace(0.44, 0.47, 5)

    own = solved(**sizes(best), **keys)
    assert worst_db(own.gain) == approx(best["worst_gain_db"], abs=1e-3)
    assert worst_reflection(own) == approx(best["worst_reflection"], abs=1e-4)
    assert worst_reflection(own) <= 0.3 / 2.3
    grid = solved(**sizes(best, b=np.linspace(0.1, 0.2, 21), length=lengths), **keys)
    allowed = grid.gain.where(abs(grid.reflection).max("phi0") <= 0.3 / 2.3)
    assert -1e-3 < best["worst_gain_db"] - np.nanmax(worst_db(allowed, dim="phi0")) < 0.05

    assert [usual["d"], usual["b"], usual["pitch"]] == [0.5, 0.25, 0.5]
    rivals = worst_db(solved(**sizes(usual, length=lengths), **keys).gain, dim="phi0")
    assert -1e-3 < usual["worst_gain_db"] - rivals.max() < 0.05


def test_the_worst_case_on_an_anomaly_in_elevation_is_not_missed():
    limits = "elevation_sector: 21\nmax_reflection: 1\nmax_grating_lobe: 0 dB"
    found = design(DIPOLES.replace("20", "0").replace("pitch: 0.5", "pitch: 0.8") + limits)
    best, wood = found["best"], np.degrees(np.arcsin(1 / 0.8 - 1))
    elevations = [*np.linspace(0, 21, 43), wood]
    scan = solved(**sizes(best), excitation="dipole", elevation0=elevations)
    assert best["worst_gain_db"] == approx(worst_db(scan.gain), abs=2e-3)
    assert best["worst_reflection"] == approx(worst_reflection(scan), abs=1e-3)
    assert worst_db(loaded(found["run"]).gain) == approx(best["worst_gain_db"], abs=1e-3)


def test_a_single_corner_is_compared_with_its_own_sheet_unfolded():
    found = design(CORNER + "max_reflection: 1")
    best, flat = found["best"], found["flat"]
    assert [best["a"], best["d"], best["pitch"]] == [1, approx(2**0.5), None]
    assert [flat["psi"], flat["d"]] == [180, 2]
    for screen in (best, flat):
        own = solved(**sizes(screen), excitation="dipole", cells=1, save=["gain"])
        assert worst_db(own.gain) == approx(screen["worst_gain_db"], abs=1e-3)
    assert "pattern" in loaded(found["run"])


def test_one_matched_wire_in_a_corner_has_its_directivity_as_its_gain():
    best = design("cells: 1\npsi: 90\na: 1\nb: {min: 0.15, max: 0.3}\nmin_resistance: 300")["best"]
    own = solved(**sizes(best), cells=1)
    assert worst_db(own.directivity) == approx(best["worst_gain_db"], abs=1e-4)
    assert own.impedance.real.item() >= 300


def test_a_built_screen_keeps_its_tapers_side_lobes():
    built = {"cells": 12, "taper": {"chebyshev": 30}}
    text = (
        "sector: 25\npsi: 180\nd: {min: 0.5, max: 0.7}\nb: 0.2\ncells: 12\ntaper: {chebyshev: 30}"
    )
    best = design(text)["best"]
    keys = {"phi0": np.linspace(0, 25, 101), "save": ["side_lobe", "impedance", "directivity"]}
    own, crowded = (solved(**sizes(best, d=d), **built, **keys) for d in (best["d"], 0.7))
    assert best["built"]["worst_side_lobe_db"] == approx(-worst_db(1 / own.side_lobe), abs=0.02)
    assert own.side_lobe.max() < 10**-2.8 < 10**-2 < crowded.side_lobe.max()

    match = solved(**sizes(best)).impedance.item()
    reflection = abs((own.impedance - match) / (own.impedance + match.conjugate()))
    assert best["built"]["worst_reflection"] == approx(reflection.values.max(), abs=1e-3)
    loss = worst_db(own.directivity) - best["built"]["worst_gain_db"]
    assert 0 < loss < -worst_db(1 - reflection**2)


def test_built_dipoles_are_those_of_a_finite_sweep():
    text = DIPOLES.replace("20", "5").replace("0.6", "0.4") + "cells: 2\ntaper: [1, 0.8@10]\n"
    best = design(text + "max_reflection: 1")["best"]
    built = {"excitation": "dipole", "cells": 2, "taper": [1, "0.8@10"], "phi0": [-5, 0, 5]}
    own = solved(**sizes(best, pitch=None), **built)
    assert best["built"]["worst_gain_db"] == approx(worst_db(own.gain), abs=1e-3)
    assert best["built"]["worst_reflection"] == approx(worst_reflection(own), abs=1e-3)


def test_one_match_keeps_its_ohms_per_metre_over_the_band():
    screen = {"psi": 70, "d": "150 mm", "b": "70 mm", "radius": "1 mm"}
    text = "".join(f"{key}: {value}\n" for key, value in screen.items())
    text += "sector: 25\nfrequency: [1.2 GHz, 1.4 GHz]\n"
    best = design(text)["best"]
    run = solved(**screen, frequency=["1.2 GHz", "1.3 GHz", "1.4 GHz"], phi0=np.linspace(0, 25, 51))
    z = (run.impedance * run.frequency).values
    reflection = np.abs((z - z[1, 0]) / (z + z[1, 0].conj()))[[0, 2]].max()
    assert best["worst_reflection_one_match"] == approx(reflection, abs=1e-5)
    assert reflection > 2 * best["worst_reflection"]


def test_the_winner_is_the_same_for_any_number_of_workers():
    text = LINES.replace("180", "{min: 130, max: 180}").replace("0.25", "{min: 0.2, max: 0.3}")
    one, three = (design(text, "-j", jobs, "-o", "run.h5", "--force") for jobs in (1, 3))
    assert one == three


def test_a_flat_screen_may_have_any_period_that_the_faces_can_give():
    found = design("sector: 20\npsi: 90\na: {min: 0.4, max: 0.5}\nb: 0.3")
    assert found["best"]["d"] == approx(found["best"]["a"] * 2**0.5)
    assert 0.4 * 2**0.5 <= found["flat"]["d"] <= 0.5 * 2**0.5 + 1e-9


def test_a_long_search_says_how_far_it_is_off_a_terminal(monkeypatch):
    monkeypatch.setattr("corner_array._running.meter.FIRST_LINE_SECONDS", 0)
    assert "% of 100 steps" in command(LINES).stderr


def test_a_vswr_that_cannot_be_met_is_named():
    assert "max_vswr binds: its VSWR is" in command(DIPOLES + "max_vswr: 1.01", status=3).stderr


def test_a_blind_angle_between_the_samples_does_not_win_a_sector_near_grazing():
    """Over a flat screen the field is sin(2 pi b cos phi0), so every b above 1/2 is blind."""
    text = "sector: 89.9\npsi: 180\nd: 0.45\nmax_reflection: 1\nmin_resistance: 0\n"
    best = design(text + "b: {min: 0.3, max: 0.95}")["best"]
    own = solved(**sizes(best), phi0=np.linspace(0, 89.9, 900), save=["gain"])
    assert best["b"] < 0.5
    assert best["worst_gain_db"] == approx(worst_db(own.gain), abs=1e-4)

    table = command(text + "b: 0.6").stdout
    assert "nil: it is blind" in table
    assert f"blind near {np.degrees(np.arccos(0.5 / 0.6)):.1f}"[:-1] in table
    assert "times as many elements" not in table


def test_no_trough_on_a_grid_beats_the_winner_among_floors_and_fences():
    text = "sector: 40\npsi: 120\nd: 0.58\nb: 0.2\nmax_reflection: 1\nmin_resistance: 0\n"
    found = design(text + "base: {min: 0, max: 0.2}\nfence: {min: 0, max: 0.15}")
    best, keys = found["best"], {"phi0": [0, 20, 40], "save": ["gain"], "tolerance": 1e-5}
    own = solved(**sizes(best), base=best["base"], fence=best["fence"], **keys)
    grid = solved(**sizes(best), base=[0, 0.1, 0.2], fence=[0, 0.07, 0.15], **keys)
    assert best["worst_gain_db"] == approx(worst_db(own.gain), abs=1e-3)
    assert best["worst_gain_db"] > worst_db(grid.gain, dim="phi0").max() - 1e-3
    assert [found["flat"]["base"], found["flat"]["fence"]] == [0, 0]


def test_a_lobe_that_only_grazes_is_no_lobe():
    best = design("sector: 0\npsi: 90\nd: 1\nb: 0.3")["best"]
    assert best["worst_gain_db"] == approx(10 * np.log10(2 * np.pi), abs=1e-6)
