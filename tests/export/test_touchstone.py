"""export to .sNp. The layout is held to the format's own rules, since scikit-rf forgives much."""

from pathlib import Path

import numpy as np
import pytest
import skrf

import corner_array
from tests.support import DATA, files, gap, invoke

from .runs import saved

BAND = ["3.1 GHz", "2.9 GHz", "3 GHz"]


def export(name, *options, status=0):
    return invoke("export", "run.h5", "-o", name, *options, status=status)


def read_strictly(name, ports):
    """The frequencies in Hz, the matrices and the reference, by the rules of Touchstone 1."""
    lines = Path(name).read_bytes().decode("ascii").splitlines()
    assert all(line.isprintable() for line in lines)
    option, *data = filter(None, (line.partition("!")[0].split() for line in lines))
    assert [word.lower() for word in option[:-1]] == ["#", "hz", "s", "ri", "r"]
    # Past two ports each row starts a line, and a line has at most four pairs.
    row = [2 * min(4, ports - start) for start in range(0, ports, 4)]
    widths = row * ports if ports > 2 else [2 * ports**2]
    widths[0] += 1
    assert [len(line) for line in data] == widths * (len(data) // len(widths))
    numbers = np.array([word for line in data for word in line], float).reshape(-1, sum(widths))
    assert (np.diff(numbers[:, 0]) > 0).all()
    matrices = (numbers[:, 1::2] + 1j * numbers[:, 2::2]).reshape(-1, ports, ports)
    # Two ports alone go by columns: S11, S21, S12, S22.
    return numbers[:, 0], matrices.mT if ports == 2 else matrices, float(option[-1])


@pytest.mark.parametrize(("cells", "rows"), [(1, 1), (2, 1), (1, 3), (2, 2), (5, 1), (4, 3)])
def test_the_layout_is_touchstones_and_every_digit_is_kept(cells, rows):
    pitch = "50 mm" if rows > 1 else None
    run = saved(cells=cells, rows=rows, pitch=pitch, frequency=BAND, feed=75, phi0=[0, 10])
    run.scattering[:] += np.triu(np.full(run.scattering.shape, 0.01))  # so that a transpose shows
    corner_array.save(run, "run.h5")
    ports = cells * rows
    name = f"a.s{ports}p"
    assert export(name).stdout == f"{name}\n"
    stored = run.scattering.sortby("frequency").values.reshape(3, ports, ports)
    frequencies, matrices, reference = read_strictly(name, ports)
    assert (frequencies.tolist(), reference) == ([2.9e9, 3e9, 3.1e9], 75)
    assert gap(matrices, stored) == gap(skrf.Network(name).s, stored) == 0


def test_a_simulator_gets_the_impedance_matrix_back():
    run = saved(cells=2, rows=2, pitch="50 mm", feed=75)
    export("a.s4p")
    assert gap(skrf.Network("a.s4p").z[0], run.impedance_matrix.squeeze()) < 1e-9


def test_comments_give_the_radius_and_no_headings_that_miss_their_columns():
    saved(cells=4, radius="0.04 in")
    export("a.s4p")
    comments, data = Path("a.s4p").read_text().split("\n#")
    assert "! radius = 1.016 mm\n" in comments
    assert "!" not in data


def test_comments_give_the_gap_and_say_if_it_was_assumed():
    saved(cells=1)
    export("a.s1p")
    assert "! gap = 2.35 mm (assumed: length/20)\n" in Path("a.s1p").read_text()


def test_comments_give_the_whole_screen():
    profile = [["0 mm", "0 mm"], ["40 mm", "20 mm"]]
    rods = {"rod_spacing": "20 mm", "rod_radius": "1 mm", "height": "60 mm", "gap": "2 mm"}
    saved(cells=1, psi=None, d=None, profile=profile, fence="5 mm", **rods)
    export("a.s1p")
    comments = skrf.Network("a.s1p").comments
    for key, value in (rods | {"fence": "5 mm"}).items():
        assert f"{key} = {value}" in comments
    assert "[40, 20]] mm" in comments


def test_one_dipole_needs_only_its_impedance():
    run = saved(cells=1, feed=75, save="impedance")
    export("a.s1p")
    assert skrf.Network("a.s1p").z.item() == pytest.approx(run.impedance.item(), rel=1e-12)


def test_some_ports_can_be_picked():
    run = saved(cells=2, rows=2, pitch="50 mm")
    export("a.s2p", "--at", "port=3", "--at", "port=1")
    assert gap(read_strictly("a.s2p", 2)[1], run.scattering.sel(port=[1, 3], source=[1, 3])) == 0
    text = Path("a.s2p").read_text()
    assert "Port 2 is the run's port 3: groove 1, row 1" in text
    assert "The other ports end in 50 ohm" in text


def test_a_periodic_array_gives_its_scan_reflection():
    run = saved(pitch="50 mm", frequency=BAND, phi0=[0, 10])
    export("a.s1p", "--at", "phi0=10")
    stored = run.reflection.sel(phi0=10).sortby("frequency")
    assert gap(read_strictly("a.s1p", 1)[1].ravel(), stored.squeeze()) == 0
    assert "phi0 = 10 deg" in Path("a.s1p").read_text()


def test_a_matched_feed_gives_the_same_impedance_against_50_ohms():
    run = saved(pitch="50 mm", feed="matched")
    assert "against 50 Ω" in export("a.s1p").stderr
    assert skrf.Network("a.s1p").z.item() == pytest.approx(run.impedance.item(), rel=1e-12)


@pytest.mark.parametrize("name", ["# GHz Z MA R 1", "Port Impedance 1 2", "gamma ! 角 50 Ω"])
def test_a_name_stays_a_comment(name):
    run = saved(cells=1, name=name)
    export("a.s1p")
    assert read_strictly("a.s1p", 1)[2] == 50
    network = skrf.Network("a.s1p")
    assert (network.s.item(), network.z0.item()) == (run.scattering.item(), 50)
    assert f"Run: {name[:7]}" in network.comments


IN_WAVELENGTHS = {"frequency": None, "radius": None, "d": 0.75, "b": 0.3, "length": 0.47}


@pytest.mark.parametrize(
    ("keys", "name", "message"),
    [
        ({"cells": 3}, "a.s2p", "Name it a.s3p"),
        ({"cells": 3}, "a.sNp", "Name it a.s3p"),
        ({"cells": 1, "b": ["30 mm", "35 mm"], "psi": [80, 90]}, "a.s1p", "psi=80 --at b=30mm"),
        ({"pitch": "50 mm", "phi0": [5, 10]}, "a.s1p", "--at phi0=5."),
        ({"cells": 2, "save": ["gain"]}, "a.s2p", 'needs "scattering"'),
        ({"cells": 1, **IN_WAVELENGTHS}, "a.s1p", "needs frequencies"),
        ({"cells": 1}, "a.csv", "show --csv"),
    ],
)
def test_what_the_format_cannot_hold_is_refused_with_the_fix(keys, name, message):
    saved(**keys)
    assert message in export(name, status=2).stderr
    assert files() == ["run.h5"]


def test_a_frequency_that_failed_is_not_left_out_in_silence():
    with pytest.warns(UserWarning, match="past the limit"):
        saved(cells=1, frequency=["0.1 GHz", "2.9 GHz", "3 GHz"])
    assert "1 of 3 frequencies were not solved (100MHz)" in export("a.s1p", status=2).stderr
    export("a.s1p", "--at", "frequency=1GHz..")
    assert read_strictly("a.s1p", 1)[0].tolist() == [2.9e9, 3e9]


@pytest.mark.parametrize("name", ["array", "finite", "wave"])
def test_a_run_without_dipoles_has_no_ports(name):
    refusal = invoke("export", DATA / f"format-1-{name}.h5", "-o", "a.s1p", status=2).stderr
    assert "no ports" in refusal
    assert files() == []


def test_a_file_is_replaced_only_by_force():
    saved(cells=1)
    Path("a.s1p").write_text("old")
    assert "--force" in export("a.s1p", status=2).stderr
    assert Path("a.s1p").read_text() == "old"
    export("a.s1p", "--force")
    assert read_strictly("a.s1p", 1)[2] == 50
    assert files() == ["a.s1p", "run.h5"]
