"""Touchstone files, as analysers write them and as they get damaged."""

import pickle

import numpy as np
import pytest

from corner_array import InputError
from corner_array._input.touchstone import read_touchstone
from tests.support import files, gap, write

VERSION_2 = """[Version] 2.0
# MHz S RI R 50
[Number of Ports] 1
[Number of Frequencies] 2
[Begin Information]
made by hand
[End Information]
[Network Data]
430 0.1 0
440 0 -1.19
[End]
"""


@pytest.mark.parametrize(
    "text",
    [
        "# Hz S RI R 50\r\n430000000 0.1 0\r\n440000000 0 -1.19\r\n",
        "! 23 \xb0C\n#\tMHZ  S  MA  R  50.0\n430\t0.1\t0 ! first\n\n440\t1.19\t-90".encode(
            "cp1252"
        ),
        "# kHz S DB R 50,0\n430000 -20 0\n440000 1,51093922785 -90\n",
        "# R 50 RI MHz\r430, 0.1, 0\r440, 0, -1.19\r440, 0, -1.19\r",
        "0.43 0.1 0\n0.44 1.19 -90\n".encode("utf-16"),
        VERSION_2,
    ],
)
def test_every_dialect_gives_the_same_data(text):
    file = read_touchstone(write(text, "dipole.S1P"))
    assert gap(file.frequencies, [430e6, 440e6]) < 1e-6
    assert gap(file.scattering[:, 0, 0], [0.1, -1.19j]) < 1e-10
    assert file.resistance == 50


def test_a_two_port_lists_s21_before_s12_and_may_end_with_noise_data():
    text = "# MHz S RI R 75\n430 1 0 2 0 3 0 4 0\n440 1 0 2 0 3 0 4 0\n430 1.5 0.3 20 0.4\n"
    file = read_touchstone(write(text, "amplifier.s2p"))
    assert gap(file.scattering, [[[1, 3], [2, 4]]] * 2) == 0
    assert file.resistance == 75


def test_ports_with_different_references_are_brought_to_one():
    text = "[Version] 2.0\n# MHz S RI\n[Number of Ports] 2\n[Two-Port Data Order] 12_21\n"
    text += "[Reference] 50 200\n[Network Data]\n430 0 0 1 0 1 0 0 0\n[End]\n"
    file = read_touchstone(write(text, "balun.ts"))
    assert gap(file.scattering, np.array([[[-0.6, 0.8], [0.8, 0.6]]])) < 1e-6


def test_a_file_with_no_option_line_says_what_was_assumed():
    assert "GHz and MA" in read_touchstone(write("430000000 0.1 0\n", "a.s1p")).describe_band()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "a.s1p: .*no data"),
        ("# Hz S RI R 50\n1 0 0\n2 0", "a.s1p:3: .*2 numbers"),
        ("# Hz S RI R 50\n1 0 0\n2 nan 0\n", "a.s1p:3: .*nan"),
        ("# Hz S RI R 50\n2 0 0\n1 0 0\n", "a.s1p:3: .*falls"),
        ("# Hz S XY R 50\n1 0 0\n", "a.s1p:1: .*xy"),
        ("# Hz S RI R 0\n1 0 0\n", "resistance"),
        ("<html>\n", "a.s1p:1: "),
        (VERSION_2.replace("440 0 -1.19\n[End]", ""), "1 of its 2"),
        (VERSION_2.replace("-1.19", ""), "damaged"),
        (bytes(range(256)), "not a text file"),
    ],
)
def test_a_damaged_file_is_refused_with_its_place(text, cause):
    with pytest.raises(InputError, match=cause):
        read_touchstone(write(text, "a.s1p"))


class Marker:
    def __reduce__(self):
        return open, ("unpickled", "w")


def test_a_file_is_never_unpickled():
    with pytest.raises(InputError):
        read_touchstone(write(pickle.dumps(Marker(), 0), "a.s1p"))
    assert files() == ["a.s1p"]
