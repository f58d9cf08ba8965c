"""show --measured: an analyser's file behind a cable, and a trim that is right."""

import re
from pathlib import Path

import numpy as np
import pytest

import corner_array
from tests.support import gap, invoke

CORNER = {
    **{"excitation": "dipole", "cells": 1, "psi": 96, "a": "700 mm", "b": "203 mm"},
    **{"length": "295 mm", "radius": "3 mm", "save": "reflection", "tolerance": 1e-3},
    "frequency": {"start": "410 MHz", "stop": "460 MHz", "step": "5 MHz"},
}
WIDE = {"start": "390 MHz", "stop": "490 MHz", "step": "1 MHz"}
CABLE = {"cable": "2 m", "velocity": 0.66}


@pytest.fixture(scope="module")
def run():
    return corner_array.solve(**CORNER)


@pytest.fixture(scope="module")
def built():
    """8 mm too long."""
    return corner_array.solve(**CORNER | {"length": "303 mm", "frequency": WIDE})


def analyser(antenna, metres=0.0, ohms=50, noise=0.0, feed=50, options=None):
    """Writes what an analyser reads through a cable of its own impedance, by the line equation."""
    f, g = antenna.frequency.values, antenna.reflection.values.ravel()
    load, turn = feed * (1 + g) / (1 - g), 1j * np.tan(2 * np.pi * f * metres / 0.66 / 299792458)
    z = ohms * (load + ohms * turn) / (ohms + load * turn)
    s = (z - ohms) / (z + ohms) + noise * np.random.default_rng(1).normal(size=(len(f), 2)) @ [
        1,
        1j,
    ]
    lines = [f"{x:.0f} {y.real:.9f} {y.imag:.9f}" for x, y in zip(f, s, strict=True)]
    options = f"# Hz S RI R {ohms}" if options is None else options
    Path("built.s1p").write_text("\r\n".join([options, *lines]))
    return "built.s1p"


@pytest.mark.parametrize("ohms", [50, 75])
@pytest.mark.filterwarnings("ignore:The cable is taken as 75")
def test_the_cable_comes_out_and_the_built_length_is_found(run, built, ohms):
    table = run.corner.table(measured=analyser(built, 2, ohms), **CABLE)
    for column, antenna in (("run", run), ("measured", built)):
        band = antenna.corner.table(band=True)[["band_low", "band_high", "resonance"]].iloc[0]
        assert gap(table[column][band.index], band) < 1e4
    assert table.measured["length"] == pytest.approx(0.303, abs=2e-5)


def test_the_trim_moves_the_resonance_by_the_amount_wanted(run, built):
    corner_array.save(run, "run.h5")
    options = ("--measured", analyser(built, 2), "--cable", "2m", "--velocity", "66%")
    hint = re.search(
        r"shorten the element's length by (\S+) mm", invoke("show", "run.h5", *options).stdout
    )
    trimmed = corner_array.solve(**CORNER | {"length": (303 - float(hint[1]), "mm")})
    wanted, before, after = (x.corner.table(band=True).resonance[0] for x in (run, built, trimmed))
    assert abs(after - wanted) < 0.005 * abs(before - wanted)


def test_a_short_antenna_is_to_be_lengthened_and_a_right_one_left(run, built):
    assert built.corner.table(measured=analyser(run)).attrs["trim"].startswith("lengthen")
    assert run.corner.table(measured=analyser(run)).attrs["trim"].startswith("none")


def test_noise_gives_one_band_and_nearly_the_same_trim(run, built):
    table = run.corner.table(measured=analyser(built, 2, noise=0.02), **CABLE)
    assert table.measured["length"] == pytest.approx(0.303, abs=1e-3)
    clean = run.corner.table(measured=analyser(built))
    edges = ["band_low", "band_high"]
    assert gap(table.measured[edges], clean.measured[edges]) < 1e6


@pytest.mark.parametrize("metres", [0.11, 0.5, 2, 3.3])
def test_a_cable_that_was_left_in_does_not_spoil_the_trim(run, built, metres, recwarn):
    table = run.corner.table(measured=analyser(built, metres))
    assert table.measured["length"] == pytest.approx(0.303, abs=1e-3)


def test_a_file_with_no_option_line_says_why_its_band_is_missed(run, built):
    with pytest.raises(corner_array.InputError, match=r"built\.s1p: covers .*no option line"):
        run.corner.table(measured=analyser(built, options=""))


@pytest.mark.parametrize(
    ("options", "start"),
    [
        ("--cable 2m", "--cable"),
        ("--measured built.s1p --velocity 0.66", "--velocity"),
        ("--measured built.s1p --cable 2", "--cable"),
        ("--measured built.s1p --cable=-2m", "--cable"),
        ("--measured built.s1p --cable 2m --velocity 66", "--velocity"),
        ("--measured built.s1p --var gain", "--measured"),
        ("--measured built.s1p --at frequency=430MHz", "--measured"),
        ("--measured missing.s1p", "missing.s1p"),
    ],
)
def test_bad_options_get_one_line(run, options, start):
    corner_array.save(run, "run.h5")
    analyser(run)
    (line,) = invoke("show", "run.h5", *options.split(), status=2).stderr.splitlines()
    assert line.startswith(f"{start}:")


def test_one_port_of_several_is_read_with_the_others_terminated():
    pair = corner_array.solve(**CORNER | {"rows": 2, "pitch": "350 mm", "save": "scattering"})
    alone = pair.assign(reflection=pair.scattering.isel(port=1, source=1))
    with pytest.raises(corner_array.InputError, match='port="0"'):
        pair.corner.table(measured=analyser(alone))
    table = pair.corner.table(measured="built.s1p", port=1)
    assert gap(*table.loc["resonance", ["run", "measured"]]) < 1e4


def test_behind_a_network_the_trim_and_the_description_are_at_the_connector():
    line = {"line": {"impedance": "60 ohm", "length": "900 mm", "velocity": 0.66}}
    fed = CORNER | {"network": [line]}
    longer = corner_array.solve(**fed | {"length": "300 mm"})
    corner_array.save(corner_array.solve(**fed), "run.h5")
    text = invoke("show", "run.h5", "--measured", analyser(longer)).stdout
    assert "at the connector" in text
    assert "900 mm of 60 Ω line" in text
    assert float(text.splitlines()[-1].split()[3]) == pytest.approx(300, abs=0.05)


@pytest.mark.parametrize("s11", ["0.999 0", "0.01 0"], ids=["open", "load"])
@pytest.mark.filterwarnings("ignore:The measurement")
def test_what_is_no_antenna_gets_no_trim(run, s11):
    Path("flat.s1p").write_text(
        "\n".join(["# MHz S RI R 50", *(f"{f} {s11}" for f in range(400, 470))])
    )
    assert run.corner.table(measured="flat.s1p").attrs["trim"].startswith("unknown")


@pytest.mark.filterwarnings("ignore:The run's band")
def test_a_networks_file_is_not_extrapolated_for_a_trim(built):
    Path("through.s2p").write_text("# MHz S RI R 50\n425 0 0 1 0 1 0 0 0\n460 0 0 1 0 1 0 0 0\n")
    band = {"start": "425 MHz", "stop": "460 MHz", "step": "5 MHz"}
    run = corner_array.solve(**CORNER | {"frequency": band}, network=[{"file": "through.s2p"}])
    assert "through.s2p does not cover" in run.corner.table(measured=analyser(built)).attrs["trim"]
