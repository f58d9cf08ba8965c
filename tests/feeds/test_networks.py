"""Whole runs with a `network`."""

from pathlib import Path

import numpy as np
import pytest

import corner_array
from corner_array._input.notation.from_yaml import parse
from corner_array._input.notation.tree import to_yaml
from corner_array._input.sweep.network_reader import network_node, read_network, read_network_ranges
from corner_array._input.sweep.reader import read_file, read_text
from corner_array._model.network import Line, Lumped, Transformer
from corner_array._solver.finite2d_dipoles.table import table
from tests.running.clusters import Cluster
from tests.running.processes import completed, ended, paused, resumed_cases, started, wait_until
from tests.support import DIPOLES, SCREEN, files, gap, invoke, loaded, run_file, solved, write

PAIR = SCREEN | DIPOLES | {"cells": 2, "tolerance": 1e-2}
CORNER = """excitation: dipole
cells: 1
psi: 90
a: 400 mm
b: 200 mm
length: 310 mm
diameter: 6 mm
frequency: [430, 440] MHz
tolerance: 0.01
network:
"""
PAD = "# MHz S MA R 50\n400 0 0 0.5 -30 0.5 -30 0 0\n500 0 0 0.5 -30 0.5 -30 0 0\n"


def test_cebiks_joined_pair():
    """L. B. Cebik's NEC model, whose screen is a mesh, has 10.85 dBi and 51.1 + 0.9j ohms."""
    run = solved(
        **{"excitation": "dipole", "cells": 2, "psi": 180, "d": 0.5, "width": 1.6, "height": 1.2},
        **{"b": 0.25, "length": 0.466, "radius": 0.004, "tolerance": 1e-3},
        network=[{"line": {"impedance": 100, "length": 0.25}}, {"join": "parallel"}],
    )
    assert gap(10 * np.log10(run.gain), 10.85) < 0.1
    assert gap(run.element_impedance, 98.1 - 3.9j) < 0.2
    assert gap(run.impedance, 51.1 + 0.9j) < 1.5


def test_a_matched_line_only_delays_and_attenuates():
    keys = PAIR | {"weights": [1, "0.5@70"], "phi0": 20, "save": "all"}
    cable = {"impedance": 50, "length": 1.1, "velocity": 0.66, "loss": "2 dB/wavelength"}
    bare, run = solved(**keys), solved(**keys, network=[{"line": cable}])
    passed = 10 ** (-2.2 / 20) * np.exp(-2j * np.pi * 1.1 / 0.66)
    for name in ("pattern", "embedded_pattern", "wire_current"):
        assert gap(run[name], passed * bare[name]) < 1e-9
    for name in ("reflection", "scattering"):
        assert gap(run[name], passed**2 * bare[name]) < 1e-9
    assert gap(run.element_impedance, bare.impedance) < 1e-9
    assert gap(run.directivity, bare.directivity) < 1e-9
    assert gap(run.total_efficiency, run.gain / run.directivity) < 1e-12


def test_a_divider_steers_as_the_generators_did_and_returns_w_s_w():
    keys = PAIR | {"weights": [1, "0.5@70"], "phi0": [0, 25]}
    bare, run = solved(**keys), solved(**keys, network=[{"join": "divider"}])
    assert gap(run.pattern, bare.pattern) < 1e-9
    assert gap(run.wire_current, bare.wire_current) < 1e-9
    lags = 2 * np.pi * np.outer(np.sin(np.radians([0, 25])), [-0.375, 0.375])
    w = bare.weight.values * np.exp(-1j * lags) / np.sqrt(1.25)
    expected = np.einsum("sp,pq,sq->s", w, bare.scattering, w)
    assert gap([run.reflection[:, 0], run.scattering[:, 0, 0]], expected) < 1e-9


def test_a_lossless_harness_radiates_all_that_the_connector_accepts():
    stub = {"impedance": 75, "length": 0.2, "end": "short"}
    steps = [{"series": "-30j ohm"}, {"join": "parallel"}, {"stub": stub}, {"transformer": "1:2"}]
    run = solved(**PAIR, network=steps)
    assert gap(run.total_efficiency, 1 - abs(run.reflection) ** 2) < run.error


def test_another_network_or_feed_does_not_solve_the_antenna_again():
    solved(**PAIR)
    solves = table.cache_info().misses
    solved(**PAIR, feed=[50, 75], network=[{"transformer": "4:1"}])
    assert table.cache_info().misses == solves


def test_a_run_stands_without_its_networks_file():
    Path("antenna").mkdir()
    write(PAD, "antenna/pad.s2p")
    invoke("run", write(CORNER + "- file: pad.s2p", "antenna/sweep.yaml"), "-o", "pad.h5", "-j", 1)
    network = read_file("antenna/sweep.yaml").network
    Path("antenna/pad.s2p").unlink()
    run, bare = loaded("pad.h5"), loaded(run_file(CORNER.removesuffix("network:\n")))
    assert gap(run.reflection, bare.reflection * 0.25 * np.exp(-1j * np.pi / 3)) < 1e-9
    assert gap(run.gain, bare.gain / 4) < 1e-9
    assert read_text(run.attrs["sweep"], "the run").network == network


def long_run():
    write(PAD, "pad.s2p")
    scan = "\nphi0: {start: 0, stop: 60, num: 150}\nsave: [gain]"
    return write(CORNER + "- file: pad.s2p" + scan), "-o", "run.h5"


@pytest.mark.parametrize("changed", [False, True])
def test_a_run_resumes_only_if_its_networks_file_is_unchanged(changed):
    arguments = *long_run(), "-j", 1
    with paused(*arguments, after=1) as process:
        process.kill()
    write(PAD.replace("0.5", "0.6") if changed else PAD, "pad.s2p")
    assert bool(resumed_cases(completed(*arguments)[1])) != changed


def test_a_clusters_workers_do_not_need_the_networks_file(tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("cluster")) as cluster:
        cluster.start_scheduler()
        with started(*long_run(), "--scheduler", cluster.address) as process:
            wait_until(lambda: "no workers" in process.said())
            Path("pad.s2p").unlink()
            cluster.start_worker()
            ended(process)
    assert (loaded("run.h5").gain > 0).all()


@pytest.mark.parametrize(
    ("steps", "line", "cause"),
    [
        ("- series: 1 nH\n- seris: 1 pF", 12, 'Did you mean "series"'),
        ("- join: parallel\n- join: divider", 12, 'second "join"'),
        ("- join: tee", 11, '"parallel" or "divider"'),
        ("- series: 20", 11, "needs a unit"),
        ("- series: -20 pF", 11, "above 0"),
        ("- shunt: -5+3j ohm", 11, "resistance of 0 or more"),
        ("- series: [1 pF, 2 pF]", 11, "one value"),
        ("- {series: 1 pF, shunt: 1 pF}", 11, "one key"),
        ("- line: {impedance: 75 ohm}", 11, 'no "length"'),
        ("- line: {impedance: 75, length: 1 m, velocity: 66}", 11, "at most 1"),
        ("- stub: {impedance: 75, length: 1 m}", 11, 'no "end"'),
        ("- transformer: 0:1", 11, "ratio"),
        ("- file: none.s2p", 11, "cannot be read"),
        ("- file: narrow.s2p", 11, "435 MHz to 500 MHz"),
        ("- file: cut.s2p", 11, "cut.s2p:3"),
        ("- file: one-way.s2p", 11, "S12"),
        ("- join: parallel\nphi0: 10", 12, '"phi0"'),
    ],
)
def test_a_bad_network_is_refused_at_its_line_and_nothing_is_written(steps, line, cause):
    write(PAD.replace("400", "435"), "narrow.s2p")
    write(PAD[:-8], "cut.s2p")
    write(PAD.replace("0.5 -30 0 0", "0 0 0 0"), "one-way.s2p")
    sweep, before = write(CORNER + steps), files()
    message = invoke("run", sweep, "-o", "run.h5", status=2).output
    assert f"sweep.yaml:{line}: " in message
    assert cause in message
    assert files() == before


@pytest.mark.parametrize("step", [{"series": "20 pF"}, {"shunt": "5 nH"}, {"file": "a.s2p"}])
def test_components_and_files_need_a_frequency(step):
    with pytest.raises(corner_array.InputError, match='needs a "frequency"'):
        corner_array.solve(**PAIR, network=[step])


def test_a_goals_ranges_are_replaced_and_written_back():
    text = """
    - shunt: 5 - j3 Ω
    - series: {min: 1 pF, max: 20 pF}
    - stub: {impedance: 75, length: {min: 1 in, max: 1 m}, velocity: 66%, loss: 20 dB/100m, end: open}
    - transformer: 1:4
    """  # noqa: E501
    band = 4e8, 5e8
    least, ranges = read_network_ranges(parse(text, "goal"), band, Path())
    assert [(one.low, one.high) for one in ranges] == [(1e-12, 20e-12), (0.0254, 1)]
    network = least.with_numbers({one.address: one.high for one in ranges})
    assert network.steps == (
        Lumped("shunt", 5 - 3j, "ohm"),
        Lumped("series", 20e-12, "F"),
        Line(75, 1, "m", 0.66, 0.2, "open"),
        Transformer(0.25),
    )
    assert read_network(parse(to_yaml(network_node(network)), "winner"), band, Path()) == network


@pytest.mark.parametrize(("band", "warned"), [("[430, 440]", True), ("[400, 500]", False)])
def test_a_file_that_is_too_coarse_to_interpolate_gets_a_warning(band, warned):
    write("# MHz S MA R 50\n400 0 0 1 0 1 0 0 0\n500 0 0 1 -80 1 -80 0 0\n", "cable.s2p")
    sweep = write(CORNER.replace("[430, 440]", band) + "- file: cable.s2p")
    assert any("80°" in note for note in read_file(sweep).notes) == warned
