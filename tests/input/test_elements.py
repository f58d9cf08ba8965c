"""The keys of wire elements and crossed pairs: the geometry that they give, and what is refused."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from corner_array._input.sweep.reader import read_file, read_keywords
from corner_array._model.wires import distances
from tests.support import files, gap, invoke, solved, write

PLATE = {"excitation": "dipole", "cells": 1, "psi": 180, "d": 1, "height": 1, "b": 0.25}
TEXT = "".join(f"{key}: {value}\n" for key, value in PLATE.items())
SIZED = TEXT + "length: 0.45\n"
FED = [[0, 0, -0.2], [0, 0, 0.2]]


def antenna(**keys):
    sweep = read_keywords(PLATE | keys, "test")
    return sweep.antenna({name: float(axis[:][0]) for name, axis in sweep.axes.items()})


def element(**keys):
    return antenna(**keys).elements.element


def wire_length(one):
    return np.linalg.norm(np.diff(one.segments, axis=1), axis=-1).sum()


def test_a_folded_dipole_is_one_loop_with_its_unfed_wire_in_front():
    folded = element(element="Folded Dipole", length=0.44, spacing=0.03)
    assert wire_length(folded) == pytest.approx(2 * (0.44 + 0.03))
    assert np.bincount(folded.links.ravel()).tolist() == [2] * 4
    assert folded.nodes[:, 1].tolist() == [0, 0, 0.03, 0.03]
    assert gap(folded.gap_ends, [[0, 0, -0.011], [0, 0, 0.011]]) < 1e-15


def test_a_bent_bow_tie_has_its_flare_and_opens_forwards():
    bowtie = element(element="bow-tie", length=0.4, flare=60, bend=90, gap=0.04)
    corners = bowtie.nodes[(bowtie.nodes[:, 0] != 0) & (bowtie.nodes[:, 2] > 0)]
    reach = 0.18 * math.tan(math.radians(30)) / math.sqrt(2)
    assert gap(corners, [[reach, reach, 0.2], [-reach, reach, 0.2]]) < 1e-15
    assert len(bowtie.segments) == 11


def test_a_biquad_of_a_side_is_two_squares():
    biquad = element(element="bi-quad", side=0.25, gap=0.004)
    assert biquad.length == pytest.approx(0.25 * math.sqrt(2))
    assert wire_length(biquad) == pytest.approx(8 * 0.25, abs=0.002)
    assert np.ptp(biquad.nodes[:, 0]) == pytest.approx(2 * biquad.length)


def test_a_wire_that_is_its_own_image_or_is_given_twice_counts_once():
    loop = element(wires=[[*FED, [0.1, 0, 0.2]], FED[::-1]], mirror="xz")
    assert len(loop.wires) == 5


def test_an_end_on_another_wire_joins_it_and_a_free_wire_is_parasitic():
    stub, director = [[0, 0, 0.1], [0.1, 0, 0.1]], [[0, 0.2, -0.2], [0, 0.2, 0.2]]
    joined = element(wires=[FED, stub, director])
    assert joined.segment_wires.tolist() == [0, 0, 1, 2]
    assert joined.conductors.tolist() == [0, 0, 0, 1]


def test_four_digits_make_a_junction_on_a_sloping_wire():
    slope, stub = [[0, 0, 0.2], [0.1, 0, 0.5]], [[0.0333, 0, 0.3], [0.2, 0, 0.3]]
    assert not element(wires=[FED, slope, stub], height=2).conductors.any()


@pytest.mark.parametrize(("first", "assumed"), [(0.2, 0.04), (0.005, 0.02)])
def test_the_gap_of_wires_is_a_twentieth_of_their_size_or_the_first_wire(first, assumed):
    wires = [[[0, 0, -first], [0, 0, first]], *[[[0, 0, first], [0, 0, 0.2]]] * (first < 0.2)]
    assert element(wires=wires, mirror="z", scale=2, b=0.3).gap == pytest.approx(assumed)


def test_wires_take_one_unit_for_all_their_points_and_numpy_arrays():
    sizes = {"frequency": 1e9, "d": "30 cm", "height": "30 cm", "b": "7 cm", "radius": "1 mm"}
    given = element(wires=(np.array([[[0, 0, -70], [0, 0, 70]]]), "mm"), **sizes)
    assert given.wires == (((0, 0, -0.07), (0, 0, 0.07)),)


def test_the_second_element_of_a_pair_is_at_the_slant_less_90_and_in_front():
    pairs = antenna(length=0.4, crossed="dual", slant=45, radius=0.002, rows=2, pitch=0.6).elements
    wires = pairs.placed()[:, 0]
    half = 0.2 / math.sqrt(2)
    assert gap(wires[0, 1], [half, 0.25, half - 0.3]) < 1e-15
    assert gap(wires[3, 1], [-half, 0.258, half + 0.3]) < 1e-15


_POINTS = st.lists(st.integers(-3, 3), min_size=12, max_size=12)


@settings(max_examples=60)
@given(_POINTS)
def test_the_distance_between_wires_is_the_least_between_their_points(values):
    first, second = np.reshape(values, (2, 2, 3)).astype(float)
    t = np.linspace(0, 1, 201)[:, None]
    one, other = (start + t * (end - start) for start, end in (first, second))
    sampled = np.linalg.norm(one[:, None] - other, axis=-1).min()
    assert sampled - 0.06 <= distances(first, second) <= sampled + 1e-12


def refusal(text):
    (line,) = invoke("run", write(text), status=2).stderr.splitlines()
    assert files() == ["sweep.yaml"]
    return line


@pytest.mark.parametrize(
    ("start", "line", "cause"),
    [
        (SIZED, "element: yagi", '"wires"'),
        (SIZED, "element: folded", 'Add "spacing'),
        (SIZED, "element: bowtie", 'Add "flare'),
        (SIZED, "flare: 60", '"element: bowtie"'),
        (SIZED + "element: biquad\n", "spacing: 0.02", '"element: folded"'),
        (SIZED + "element: biquad\n", "side: 0.25", "cannot both"),
        (SIZED + "element: bowtie\n", "flare: 180", "flare ≤ 150°"),
        (SIZED, "mirror: x", '"wires"'),
        (SIZED, "cross_offset: 0.01", '"crossed"'),
        (SIZED, "crossed: yes", "dual, rhcp, lhcp"),
        (SIZED, "save: [coupling]", '"crossed: dual"'),
        (SIZED, "polarization: H", '"slant"'),
        (SIZED + "network: [series: 5 ohm]\n", "feed: matched", "resistance"),
        (SIZED.replace("height: 1\n", ""), "crossed: dual", 'add "height"'),
        (SIZED.replace("height: 1\n", ""), "element: biquad", 'Add "height"'),
        (TEXT.replace("height: 1\n", ""), f"wires: [{FED}]", 'add "height"'),
        (f"{TEXT}wires: [{FED}]\n", "length: 0.4", '"scale"'),
        (f"{TEXT}wires: [{FED}]\n", "element: dipole", "cannot both"),
        (f"{TEXT}wires: [{FED}]\n", "mirror: y", "x, z, xz"),
        (TEXT, "wires: []", "no wires"),
        (TEXT, "wires: [[[0, 0, 0]]]", "two points"),
        (TEXT, "wires: [[[0, 0], [0, 1]]]", "[x, y, z]"),
        (TEXT, f"wires: [{[[0, n % 2, n] for n in range(202)]}]", "201 wires"),
        ("excitation: plane-wave\npsi: 90\nd: 1\n", "polarization: TE", '"H"'),
        ("excitation: plane-wave\npsi: 90\nd: 1\npolarization: H\n", "Q: 11", '"tolerance"'),
    ],
    ids=lambda text: text[-20:],
)
def test_a_bad_element_key_is_refused_at_its_line(start, line, cause):
    said = refusal(start + line)
    assert said.startswith(f"sweep.yaml:{len(start.splitlines()) + 1}: ")
    assert cause in said


@pytest.mark.parametrize(
    ("wire", "mirror", "cause"),
    [
        ([[0.1, 0, 0], [0.1, 0, 0]], "", "wire 2 has no length"),
        ([[-0.1, 0, 0.1], [0.1, 0, 0.1]], "", "wire 1 and wire 2 cross"),
        ([[0, 0, 0.1], [0, 0, 0.3]], "", "wire 1 and wire 2 overlap"),
        ([[0, 0, 0], [0, 0, 0.1]], "", "wire 1 and wire 2 overlap"),
        ([[0.1, 0, -0.1], [0.2, 0, 0.2]], "z", "wire 2 and the mirror image of wire 2 cross"),
    ],
    ids=str,
)
def test_a_bad_wire_is_refused_by_name_at_its_own_line(wire, mirror, cause):
    text = f"{TEXT}wires:\n  - {FED}\n  - {wire}\n" + f"mirror: {mirror}" * bool(mirror)
    assert refusal(text).startswith(f"sweep.yaml:9: wires: {cause}")


def test_one_gap_or_feed_makes_no_axis_and_each_case_of_several_is_that_one_alone():
    keys = PLATE | {"tolerance": 1e-2, "save": ["reflection"]}
    swept = solved(**keys, length=[0.45, 0.47], gap=[0.02, 0.04, 0.06], feed=[50, 75])
    assert swept.reflection.dims == ("length", "gap", "feed", "port")
    alone = solved(**keys, length=0.47, gap=0.04, feed=75)
    assert not {"gap", "feed"} & {*alone.coords}
    assert gap(swept.reflection[1, 1, 1], alone.reflection) < 1e-3


RODS = (
    "excitation: dipole\ncells: 1\npsi: 90\na: 1\nheight: 1\nrods: 15\nrod_radius: 0.005\nb: 0.35\n"
)


@pytest.mark.parametrize(
    ("lines", "share"),
    [
        ("length: 0.47\nslant: 90", "100%"),
        ("length: 0.47\nslant: [0, 45]", "50%"),
        ("length: 0.47\ncrossed: dual", "100%"),
        ("wires: [[[-0.2, 0, 0], [0.2, 0, 0]]]", "100%"),
    ],
)
def test_an_element_across_the_rods_gets_a_warning(lines, share):
    (note,) = read_file(write(RODS + lines)).notes
    assert share in note
    assert "turn the whole antenna" in note


@pytest.mark.parametrize("text", [RODS + "length: 0.47\nslant: 10", SIZED + "slant: 90"])
def test_an_element_along_the_rods_or_before_a_sheet_gets_none(text):
    assert not read_file(write(text)).notes
