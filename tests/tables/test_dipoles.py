"""show speaks of dipoles in ohms, VSWR and dBi."""

import numpy as np
import pytest

import corner_array
from corner_array._results.off_beam import peak_outside_beam
from tests.support import SCREEN, invoke, run_file

ARRAY = {"excitation": "dipole", **SCREEN, "length": 0.44, "pitch": 0.5, "tolerance": 1e-2}


def shown(run, *options):
    """The description, and each column's unit and cells."""
    corner_array.save(run, "run.h5")
    heading, table = invoke("show", "run.h5", "--all", *options).stdout.split("\n\n")
    names, units, *rows = table.splitlines()
    columns, start = {}, 0
    for name in names.split():
        end = names.index(name, start) + len(name)
        columns[name] = units[start:end].strip(), [row[start:end].strip() for row in rows]
        start = end
    return heading, columns


@pytest.mark.parametrize(
    "screen",
    [{}, {"cells": 1, "pitch": None}, {"cells": 3, "rows": 2, "taper": [1, 1j, 0.5]}],
    ids=str,
)
def test_the_table_has_dbi_and_the_worst_ports_ohms_and_vswr(screen):
    run = corner_array.solve(**ARRAY | screen, feed=75, phi0=[0, 15])
    heading, columns = shown(run)
    z = run.impedance.values.reshape(2, -1)
    size = np.abs((z - 75) / (z + 75))
    worst = size.max(axis=1)
    expected = {
        "impedance": ("Ω", z[[0, 1], size.argmax(axis=1)]),
        "reflection": ("dB", 20 * np.log10(worst)),
        "vswr": ("", (1 + worst) / (1 - worst)),
        "gain": ("dBi", 10 * np.log10(run.gain.values.ravel())),
    }
    for name, (unit, values) in expected.items():
        assert columns[name][0] == unit
        assert list(map(complex, columns[name][1])) == pytest.approx(values, abs=0.0051)
    assert "feed       75 Ω" in heading
    assert ("over port" in heading) == (z.shape[1] > 1)


def test_the_best_length_over_both_planes_comes_first():
    keys = {"length": [0.36, 0.42, 0.48], "phi0": [0, 15], "elevation0": [0, 30]}
    run = corner_array.solve(**ARRAY | keys)
    _, columns = shown(run, "--worst-over=phi0", "--worst-over=elevation0", "--best=gain")
    least = run.gain.min(["phi0", "elevation0"]).squeeze()
    assert list(map(float, columns["length"][1])) == least.sortby(-least).length.values.tolist()


@pytest.mark.parametrize("keys", [SCREEN, ARRAY | {"feed": "matched"}], ids=["lines", "dipoles"])
def test_a_matched_feed_is_not_passed_off_as_one_feed(keys):
    heading, _ = shown(corner_array.solve(**keys, match_phi0=10))
    assert "feed       matched at phi0 = 10°, anew for each geometry" in heading


def test_a_result_that_was_not_saved_says_how_to_get_it():
    run_file(str(ARRAY | {"cells": 1}))
    refusal = invoke("show", "run.h5", "--var", "full_pattern_db", status=2).stderr
    assert 'solve again with full_pattern in "save"' in refusal


def test_vswr_is_the_worst_ports_unless_the_ports_are_asked_for():
    run = corner_array.solve(**ARRAY | {"cells": 3, "pitch": None, "taper": [1, 1j, 0.5]})
    each = shown(run, "--var", "vswr", "--var", "impedance")[1]["vswr"][1]
    assert len(set(each)) == 3
    assert shown(run, "--var", "vswr")[1]["vswr"][1] == [max(each, key=float)]
    assert "worst port's" in invoke("show", "run.h5", "--var", "vswr", "--csv").stderr


def test_a_peak_outside_the_beam_gets_a_note():
    steered = ARRAY | {"cells": 1, "rows": 4, "pitch": 0.6}
    heading, columns = shown(corner_array.solve(**steered, row_taper=[1, -1j, -1, 1j]))
    assert "elevation_side_lobe, upper_side_lobe: in elevation" in " ".join(heading.split())
    assert "front_to_back: in phi" in heading
    peak = columns["peak_gain"][1][0]
    assert f"the peak, {peak} dBi at phi = 0.00°" in invoke("show", "run.h5").stderr
    shown(corner_array.solve(**steered, elevation0=[0, 20]))
    assert not invoke("show", "run.h5").stderr


def test_line_currents_peak_outside_the_beam_only_if_a_lobe_is_higher():
    shown(corner_array.solve(**SCREEN, cells=4, taper=[1, 1, -1, -1], Q=5))
    assert "outside the beam" not in invoke("show", "run.h5").stderr
    shown(corner_array.solve(**SCREEN, cells=6, phi0=[0, -50], Q=5))
    assert "phi0 = -50°: the peak lies outside the beam" in invoke("show", "run.h5").stderr


def test_a_real_height_shows_both_polarisations():
    run = corner_array.solve(
        **ARRAY | {"cells": 1, "pitch": None, "b": 0.45, "height": 0.8, "slant": [0, 45]}
    )
    heading, columns = shown(run, "--var", "pattern_db", "--at", "phi=0", "--at", "slant=45")
    assert "pattern: co-polar" in heading
    co, cross = (float(columns[name][1][0]) for name in ("pattern", "cross_pattern"))
    heading, columns = shown(run)
    assert "count both polarisations" in heading
    assert list(map(float, columns["cross_level"][1])) == pytest.approx(
        [-np.inf, cross - co], abs=0.011
    )


def test_a_difference_pattern_has_its_peak_in_its_beam():
    run = corner_array.solve(**ARRAY | {"cells": 2, "pitch": None, "taper": [1, -1]})
    assert np.isnan(run.elevation_beam_angle.item())
    assert abs(run.peak_phi - run.beam_angle).item() < 0.01
    assert not peak_outside_beam(run).any()
