"""What Python gets of the commands: `run.corner`, typed keywords, and errors that name keywords."""

import csv
import inspect
import io

import numpy as np
import pytest

import corner_array
from corner_array._input.keywords import SweepKeys
from corner_array._keys import KEYS
from corner_array._tables.given import as_keywords
from tests.support import gap, invoke

PAIR = {
    **{"excitation": "dipole", "cells": 2, "psi": 120, "d": "70 mm", "b": ["25 mm", "30 mm"]},
    **{"length": "45 mm", "radius": "1 mm", "feed": 75, "tolerance": 1e-2, "phi0": [0, 10]},
    "frequency": ["2.9 GHz", "3 GHz", "3.1 GHz"],
}


@pytest.fixture(scope="module")
def run():
    return corner_array.solve(**PAIR)


def test_the_typed_keywords_are_the_table_of_keys():
    assert set(SweepKeys.__annotations__) == set(KEYS)
    assert set(KEYS) < set(inspect.signature(corner_array.solve).parameters)


def test_a_form_keeps_the_axes_of_any_selection(run):
    part = run.sel(phi0=10).squeeze()
    size = abs(part.reflection)
    assert part.corner["vswr"].dims == size.dims
    assert gap(part.corner["vswr"], (1 + size) / (1 - size)) < 1e-12
    assert gap(part.corner["Gain dB"], 10 * np.log10(part.gain)) < 1e-12
    assert part.corner["gain_db"].units == "dBi"


def test_a_table_is_what_show_prints(run):
    corner_array.save(run, "run.h5")
    options = "--var gain_db --var vswr --worst-over phi0 --best vswr --at frequency=3GHz.. --csv"
    header, *body = csv.reader(io.StringIO(invoke("show", "run.h5", *options.split()).stdout))
    with corner_array.load("run.h5") as stored:
        table = stored.corner.table(
            "gain_db", var="vswr", worst_over="phi0", best="vswr", frequency="3GHz.."
        )
    assert list(table) == header
    assert table.values.tolist() == np.array(body, float).tolist()
    assert table.attrs["units"]["gain_db"] == "dBi"


def test_the_default_table_has_levels_and_every_row(run):
    table = run.sel(b=0.03).corner.table()
    assert {"gain_db", "vswr", "impedance", "front_to_back_db", "status"} < set(table)
    assert len(table) == 6


def test_a_network_has_the_runs_impedance_matrix(run):
    network = run.corner.to_network(b="30 mm")
    assert network.f.tolist() == run.frequency.values.tolist()
    assert gap(network.z, run.impedance_matrix.sel(b=0.03).squeeze()) < 1e-9


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda corner: corner["gian"], '"gain"'),
        (lambda corner: corner["isolation_db"], "coupling"),
        (lambda corner: corner.table("gian"), 'var="gian"'),
        (lambda corner: corner.table(worst_over="Q"), 'worst_over="Q"'),
        (lambda corner: corner.table(best="impedance"), 'best="impedance"'),
        (lambda corner: corner.table(max_vswr=1.5), "band=True"),
        (lambda corner: corner.table(band=True, best="gain"), "Leave out best"),
        (lambda corner: corner.table(datasheet=True), 'b="25mm"'),
        (lambda corner: corner.table(cable="2 m"), "Add measured"),
        (lambda corner: corner.table(frequency=3), "3GHz"),
        (lambda corner: corner.table(phi0="0, 10"), "list"),
        (lambda corner: corner.to_network(), 'b="25mm"'),
    ],
)
def test_an_error_names_keywords_and_no_flags(run, call, named):
    with pytest.raises(corner_array.InputError) as refusal:
        call(run.corner)
    assert named in str(refusal.value)
    assert "--" not in str(refusal.value)


def test_solve_names_no_flags():
    with pytest.raises(corner_array.InputError, match="zzz") as refusal:
        corner_array.solve(**PAIR, zzz=1)
    assert "--" not in str(refusal.value)


def test_a_files_name_is_not_taken_for_a_flag():
    assert as_keywords("runs/a--band.s1p: add --force.") == "runs/a--band.s1p: add force=True."


def test_a_dataset_that_is_no_run_is_refused(run):
    with pytest.raises(corner_array.InputError, match="not a run"):
        run.drop_attrs().corner["vswr"]
