"""What must hold of wire elements before a finite reflector, whatever the method."""

import numpy as np
import pytest
from scipy import special

from corner_array._input.sweep.problems import problems
from corner_array._input.sweep.reader import read_keywords
from corner_array._solver.finite3d import half_turn, network
from tests.studies.elements import trial
from tests.studies.trial import faults
from tests.support import gap, solved

ONE = {"excitation": "dipole", "cells": 1, "radius": 0.002}
PLATE = ONE | {"psi": 180, "d": 0.6, "height": 0.6, "b": 0.25}
BOWTIE = {"element": "bowtie", "length": 0.36, "flare": 40}
HOOK = [[0, 0, -0.2], [0, 0, 0.1], [0.1, 0.05, 0.15]]
SLEEVE = {"excitation": "dipole", "cells": 1, "frequency": "145 MHz", "length": "955 mm"}
SLEEVE |= {"diameter": "6 mm", "rod_diameter": "6 mm"}


def test_a_dipole_given_as_two_wires_is_the_plain_dipole():
    plain = solved(**PLATE, length=0.47, gap=0.02, slant=20)
    wires = [[[0, 0, -0.1], [0, 0, 0.1], [0, 0, 0.235]]]
    ours = solved(**PLATE, wires=wires, mirror="z", gap=0.02, slant=20)
    assert gap(ours.impedance / plain.impedance, 1) < 2e-5
    assert gap(ours.pattern, plain.pattern) < 5e-5


def test_ports_are_reciprocal_and_the_power_fed_is_radiated():
    sines, weights = special.roots_legendre(16)
    sphere = {"pattern_elevations": np.degrees(np.arcsin(sines)), "save": "all"}
    sphere |= {"pattern_angles": np.arange(-175, 180, 10), "radius": 0.0005, "tolerance": 1e-3}
    run = solved(**PLATE | sphere, wires=[HOOK], rows=2, pitch=0.4, crossed="rhcp", slant=25)
    power = abs(run.full_pattern) ** 2 + abs(run.cross_full_pattern) ** 2
    fed = 1 - (abs(run.reflection) ** 2).mean()
    assert gap(power.mean("phi").values @ weights / 2 / fed, 1) < 1e-4
    assert gap(run.impedance_matrix, run.impedance_matrix.values.T) < 1e-6


def test_upright_crossed_elements_do_not_couple_and_the_two_hands_are_mirror_images():
    keys = PLATE | {
        "length": 0.47,
        "tolerance": 1e-2,
        "pattern_angles": [-50, 0, 50],
        "elevation0": 20,
    }
    assert solved(**keys, crossed="dual").coupling < 1e-20
    right, left = (solved(**keys, crossed=hand) for hand in ("rhcp", "lhcp"))
    assert gap(right.pattern, left.pattern[::-1].values) < 1e-6
    assert gap(right.pattern, left.pattern) > 0.1


def test_an_element_entered_already_turned_is_the_element_at_that_slant():
    turned = [[z, y, -x] for x, y, z in HOOK]
    slanted, entered = solved(**PLATE, wires=[HOOK], slant=90), solved(**PLATE, wires=[turned])
    assert gap(entered.impedance / slanted.impedance, 1) < 1e-5
    assert gap(entered.cross_pattern, slanted.pattern) < 1e-4


def test_the_currents_obey_kirchhoffs_law_and_the_port_has_their_mean_over_the_gap():
    run = solved(**PLATE | BOWTIE, tolerance=1e-3)
    ((_, problem),) = problems(read_keywords(PLATE | BOWTIE, "test"))
    current, links = run.wire_current.values[0], problem.elements[0].links
    outflow = np.zeros(links.max() + 1, complex)
    np.add.at(outflow, links, current[:, [0, -1]] * [1, -1])
    assert gap(outflow, 0) < 1e-12
    assert gap(np.trapezoid(current[0], run.z) / 2 * (run.impedance + 50), 1) < 1e-4


def test_sizes_that_share_a_screen_and_a_band_give_what_each_gives_alone():
    keys = ONE | {"psi": 180, "d": "0.6 m", "height": "0.6 m", "b": "0.25 m", "radius": "2 mm"}
    keys |= {"element": "folded", "tolerance": 1e-3}
    band = np.linspace(250e6, 340e6, 13)
    run = solved(**keys, length="0.44 m", spacing=["1 cm", "3 cm"], frequency=band)
    one = run.isel(frequency=7, spacing=0)
    alone = solved(**keys, length="0.44 m", spacing="1 cm", frequency=band[7])
    assert gap(one.impedance / alone.impedance, 1) < one.error + alone.error


@pytest.mark.parametrize("keys", [{"length": 0.45, "crossed": "dual"}, BOWTIE], ids=str)
def test_the_two_halves_of_an_array_give_what_the_whole_gives(keys, monkeypatch):
    keys = (
        PLATE | keys | {"rows": 2, "pitch": 0.5, "slant": 30, "elevation0": 10, "tolerance": 1e-2}
    )
    whole = solved(**keys)
    network.kept_networks.cache_clear()
    monkeypatch.setattr(half_turn, "FEWEST_TERMS", 1)
    monkeypatch.setattr(half_turn, "_by_halves", counted := Counted(half_turn._by_halves))
    halves = solved(**keys)
    assert counted.calls
    assert gap(halves.impedance_matrix, whole.impedance_matrix) < 1e-9
    assert gap(halves.pattern, whole.pattern) < 1e-9


class Counted:
    def __init__(self, function):
        self.function, self.calls = function, 0

    def __call__(self, *arguments):
        self.calls += 1
        return self.function(*arguments)


def test_an_open_sleeve_dipole_is_near_what_nec_gives():
    rods = [["0 mm", "0 mm", "1040 mm"], ["0 mm", "425 mm", "322 mm"]]
    run = solved(**SLEEVE, b="400 mm", rods=rods)
    assert gap(run.impedance, 63.3 + 13.6j) < 3
    assert gap(10 * np.log10(run.directivity), 5.91) < 0.1


@pytest.mark.parametrize("apart", [0.006, 0.03], ids=["solved with the dipole", "as a reflector"])
def test_a_rod_is_a_parasitic_wire_however_close_and_on_either_side(apart):
    keys = ONE | {"rod_radius": 0.002, "gap": 0.02, "b": -0.2}
    rods = solved(**keys, length=0.47, rods=[[0, 0, 0.5], [0, apart - 0.2, 0.3]])
    wires = [[[0, y, -h], [0, y, h]] for y, h in ((0, 0.235), (apart, 0.15))]
    element = solved(**keys, wires=wires, rods=[[0, 0, 0.5]])
    assert gap(rods.impedance / element.impedance, 1) < 3e-5
    assert gap(rods.pattern, element.pattern) < 1e-4


def test_close_rods_alone_radiate_what_is_fed_and_keep_their_currents_for_pictures():
    keys = ONE | {"length": 0.47, "b": 0, "rows": 2, "pitch": 0.5, "rod_radius": 0.001}
    keys |= {"rods": [[0.008, 0, 0.3]], "elevation0": 10, "tolerance": 1e-3}
    assert solved(**keys).power_balance < 1e-5
    ((_, problem),) = problems(read_keywords(keys, "test"))
    left, right = problem.metal_currents()
    assert (left.points.item(), right.points.item()) == (-0.008, 0.008)
    assert gap(left.axial, right.axial) < 1e-9 < abs(left.axial).max()


@pytest.mark.parametrize("number", [1, 3, 4, 5])
def test_a_slice_of_the_random_study(number):
    assert not faults([trial(number, largest=350)])
