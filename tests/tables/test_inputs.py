"""Tables of a dual-polarised panel, whose results have the axis `input`, and its data sheet."""

import numpy as np
import pytest

import corner_array
from tests.support import gap, invoke

PANEL = {
    **{"excitation": "dipole", "cells": 1, "rows": 2, "psi": 180, "d": "120 mm"},
    **{"height": "170 mm", "b": "28 mm", "length": "54 mm", "diameter": "2 mm", "pitch": "85 mm"},
    **{"slant": 45, "crossed": "dual", "feed": 75, "elevation0": [0, -8], "tolerance": 1e-2},
    "frequency": {"start": "2.1 GHz", "stop": "2.9 GHz", "num": 11},
}


@pytest.fixture(scope="module")
def panel():
    return corner_array.solve(**PANEL)


def worst_vswr(run):
    size = abs(run.reflection).max("port")
    return (1 + size) / (1 - size)


def test_each_input_has_a_row_with_its_worst_port_and_the_isolation(panel):
    table = panel.corner.table()
    assert table.input.tolist() == [0, 1] * 22
    assert gap(table.vswr, worst_vswr(panel).values.ravel()) < 1e-12
    assert gap(table.isolation_db[::2], -10 * np.log10(panel.coupling).values.ravel()) < 1e-12
    corner_array.save(panel, "run.h5")
    names = invoke("show", "run.h5").stdout.split("\n\n")[1].splitlines()[0].split()
    assert {"input", "gain", "vswr", "isolation"} < set(names)


def test_the_worst_over_inputs_is_the_least_gain_and_isolation(panel):
    over = ["input", "frequency"]
    table = panel.corner.table("gain", "isolation_db", worst_over=over)
    assert table.gain.tolist() == panel.gain.min(over).values.ravel().tolist()
    assert (
        gap(table.isolation_db, -10 * np.log10(panel.coupling.max("frequency")).squeeze()) < 1e-12
    )
    assert panel.corner.table("gain", input=1).gain.tolist() == list(panel.gain[..., 1].values.flat)


@pytest.mark.filterwarnings("ignore:The stored frequencies were too few")
def test_each_input_has_a_band_and_both_share_the_narrowest(panel):
    each = panel.corner.table(band=True, elevation0=0)
    both = panel.corner.table(band=True, elevation0=0, worst_over="input")
    assert each.input.tolist() == [0, 1]
    assert each.band_low.nunique() == 2
    shared = [each.band_low.max(), each.band_high.min()]
    assert gap(both[["band_low", "band_high"]], shared) < 1e5


def test_the_data_sheet_spans_frequencies_tilts_and_inputs(panel):
    sheet = panel.corner.table(datasheet=True, frequency="2.3GHz..2.6GHz")
    part = panel.sel(frequency=slice(2.3e9, 2.6e9))
    expected = {
        "gain_db": 10 * np.log10(part.gain),
        "vswr": worst_vswr(part),
        "isolation_db": -10 * np.log10(part.coupling),
        "elevation_beam_angle": part.elevation_beam_angle,
        "xpd_sector_db": 10 * np.log10(part.xpd_sector),
    }
    for name, values in expected.items():
        found = sheet.loc[name, ["least", "mean", "greatest"]]
        assert gap(found, [values.min(), values.mean(), values.max()]) < 1e-9


def test_a_case_that_was_not_solved_leaves_no_data_sheet(panel):
    broken = panel.copy(deep=True)
    broken.status.loc[{"frequency": 2.1e9}] = 3
    with pytest.warns(UserWarning, match="status 3"):
        assert broken.corner.table(datasheet=True).least.isna().all()


def test_behind_dividers_a_connector_is_an_input_and_its_matrix_depends_on_the_tilt():
    run = corner_array.solve(**PANEL | {"network": [{"join": "divider"}], "frequency": "2.4 GHz"})
    network = run.corner.to_network(elevation0=-8)
    table = run.corner.table("vswr", "isolation_db", elevation0=-8)
    assert gap(table.vswr, network.s_vswr[0].diagonal()) < 1e-9
    assert gap(table.isolation_db, -network.s_db[0, 1, 0]) < 1e-9


def test_an_axial_ratios_level_is_of_a_field():
    run = corner_array.solve(**PANEL | {"crossed": "rhcp", "frequency": "2.4 GHz"})
    assert gap(run.corner["axial_ratio_db"], 20 * np.log10(run.axial_ratio)) < 1e-12
