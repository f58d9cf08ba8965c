"""Periodic arrays of slanted, crossed and wire elements."""

import json

import numpy as np
import pytest

import corner_array
from corner_array._solver.periodic_elements.array import PeriodicElements
from corner_array._solver.periodic_elements.columns import lerch_sums
from tests.support import DATA, DIPOLES, gap, solved

REFERENCE = json.loads((DATA / "element_reference.json").read_text())["periodic"]
ROUGH = DIPOLES | {"radius": 0.002, "tolerance": 1e-3}
TRAY = ROUGH | {"psi": 180, "d": 0.55, "fence": 0.1, "b": 0.3, "pitch": 0.7, "slant": 45}


@pytest.mark.parametrize("case", REFERENCE)
def test_results_match_an_independent_solver(case):
    run = solved(**case["keys"])
    assert run.power_balance.max() < 1e-5
    for name, values in case["values"].items():
        exact = np.dot(values, [1, 1j])
        assert gap(run[name], exact) < 3e-5 * max(np.abs(exact).max(), 1), name


def test_the_tail_of_a_column_sums_to_a_logarithm():
    cycles = np.array([0.3, -0.5, 1e-15])
    assert gap(lerch_sums(cycles, 1, 1)[:, 0], -np.log(-np.expm1(-2j * np.pi * cycles))) < 1e-11


def test_a_dipole_along_the_grooves_is_the_same_in_both_solvers():
    keys = ROUGH | {"psi": 100, "d": 0.8, "b": 0.35, "pitch": 0.9, "phi0": 35, "elevation0": 20}
    plain, general = solved(**keys, slant=0), solved(**keys, slant=1e-9)
    assert gap(general.impedance / plain.impedance, 1) < 1e-4
    assert gap(general.scan_pattern, plain.scan_pattern) < 1e-4
    assert gap(general.efficiency, plain.efficiency) < 1e-4
    assert gap(general.wire_current, plain.wire_current) < 1e-3 * abs(plain.wire_current).max()
    assert general.cross_level == plain.cross_level == 0


@pytest.mark.parametrize(
    ("d", "pitch", "angle"), [(0.6, 0.7, 20), (2 / 3, 0.6, 30), (0.6, 1, 0), (0.5, 0.1, 40)]
)
def test_over_a_flat_screen_slant_90_is_slant_0_with_the_lattice_turned(d, pitch, angle):
    """The second and third are at a Wood anomaly, across the grooves and along them."""
    keys = ROUGH | {"psi": 180, "b": 0.25}
    across = solved(**keys, slant=90, d=d, pitch=pitch, phi0=angle)
    along = solved(**keys, d=pitch, pitch=d, elevation0=angle)
    assert gap(across.impedance / along.impedance, 1) < 1e-4
    assert gap(across.scan_pattern, along.scan_pattern) < 2e-4


def test_dipoles_longer_than_the_period_interleave_as_on_the_turned_lattice():
    keys = ROUGH | {"psi": 180, "b": 0.25, "length": 0.7}
    wide = solved(**keys, slant=70, d=0.3, pitch=0.8, phi0=25)
    tall = solved(**keys, slant=20, d=0.8, pitch=0.3, elevation0=25)
    assert gap(wide.impedance / tall.impedance, 1) < 1e-4


def test_a_folded_dipole_at_a_wood_anomaly_is_the_limit_of_the_angles_beside_it():
    keys = ROUGH | {"psi": 180, "d": 2 / 3, "pitch": 0.6, "b": 0.25, "slant": 60}
    run = solved(**keys, element="folded", spacing=0.03, phi0=[30, 30 + 1e-11])
    assert gap(run.impedance[0] / run.impedance[1], 1) < 1e-4


def test_both_polarisations_of_every_order_carry_the_power():
    run = solved(
        **TRAY | {"d": 0.9, "pitch": 0.9}, crossed="dual", phi0=[-35, 35], elevation0=[-25, 25]
    )
    assert (run.efficiency > 1e-3).sum(["order", "order_z"]).min() >= 3
    assert run.power_balance.max() < 1e-4
    area = 4 * np.pi * 0.81 * np.cos(np.radians(35)) * np.cos(np.radians(25))
    accepted = 1 - (abs(run.scattering) ** 2).sum("port").rename(source="input")
    assert gap(run.gain, area * run.efficiency.sel(order=0, order_z=0) * accepted) < 1e-3
    z = run.impedance_matrix.values
    assert gap(z[0, 0], z[1, 1].T) < 1e-4 * np.abs(z).max()


def test_a_circular_pair_at_slant_0_has_mirrored_hands_and_uncoupled_ports():
    keys = TRAY | {"slant": 0, "elevation0": 15, "phi0": 0}
    right, left, dual = (solved(**keys, crossed=drive) for drive in ("rhcp", "lhcp", "dual"))
    assert dual.coupling < 1e-12
    assert gap(right.scan_pattern, left.scan_pattern) < 1e-6
    sizes = abs(dual.scan_pattern[0]), abs(dual.scan_pattern[1])
    assert gap(right.gain, (sizes[0] ** 2 + sizes[1] ** 2) / 2) < 1e-6
    assert right.axial_ratio >= max(sizes) / min(sizes) > 1
    assert right.cross_level < 0.1


def test_a_dense_scan_agrees_with_single_angles_across_a_blind_angle():
    """A surface wave on the fences blinds this array over 0.4°, with no grating lobe in sight."""
    keys = ROUGH | {"psi": 180, "d": 0.45, "fence": 0.22, "b": 0.45, "pitch": 0.7}
    keys |= {"slant": 90, "length": 0.42, "elevation0": 28}
    dense = solved(**keys, phi0=np.arange(0, 60, 0.1), save=["reflection", "gain"])
    blind = int(dense.gain.argmin("phi0"))
    assert dense.gain[blind] < 1e-2 * dense.gain[[blind - 20, blind + 20]].min()
    near = dense.isel(phi0=blind + np.array([-3, -1, 0, 1, 3]))
    assert gap(solved(**keys, phi0=near.phi0.values).reflection, near.reflection) < 1e-3


def test_a_scan_in_elevation_agrees_with_single_angles_across_a_grating_lobes_birth():
    keys = TRAY | {"pitch": 0.8, "phi0": 10, "save": ["reflection", "scan_pattern", "efficiency"]}
    dense = solved(**keys, elevation0=np.arange(-5, 40, 0.5))
    alone = solved(**keys, elevation0=[3.5, 15, 15.5, 16, 39])
    for name in keys["save"]:
        assert gap(dense[name].sel(elevation0=alone.elevation0), alone[name]) < 3e-4, name


def test_a_map_agrees_with_directions_solved_alone():
    dense = solved(**TRAY, phi0=np.arange(-60, 61, 10), elevation0=np.arange(-30, 31, 10))
    alone = solved(**TRAY, phi0=[-40, 50], elevation0=-20)
    assert gap(dense.impedance.sel(phi0=alone.phi0, elevation0=-20) / alone.impedance, 1) < 3e-4


def test_a_network_is_applied_without_solving_the_array_again(monkeypatch):
    bare = solved(**TRAY, phi0=12, feed=100)
    monkeypatch.setattr(PeriodicElements, "solve", None)
    fed = solved(**TRAY, phi0=12, feed=25, network=[{"transformer": "4:1"}])
    assert gap(fed.impedance, bare.impedance / 4) < 1e-9
    assert gap(fed.element_impedance, bare.impedance) < 1e-9
    assert gap(fed.gain, bare.gain) < 1e-9
    assert gap(fed.total_efficiency, 1 - abs(bare.reflection) ** 2) < 1e-9


def test_elements_that_touch_the_screen_or_each_other_get_a_status():
    keys = TRAY | {"d": 0.45, "b": [0.1, 0.3], "slant": [45, 90]}
    with pytest.warns(UserWarning, match="with status 2"):
        run = corner_array.solve(**keys).squeeze()
    assert run.status.values.tolist() == [[0, 2], [0, 2]]
    with pytest.raises(corner_array.InputError, match="behind"):
        corner_array.solve(**TRAY | {"psi": 60, "b": 0.1, "slant": 90})


def test_a_folded_dipoles_current_runs_on_from_wire_to_wire():
    run = solved(**TRAY, element="folded", spacing=0.02, feed=300, phi0=20)
    fed = run.wire_current.isel(wire=0)
    assert gap(fed.sel(z=0) * (run.impedance + 300), 1) < 0.02  # the port's is the gap's mean
    assert gap(fed[-1], run.wire_current.isel(wire=1, z=0)) < 1e-12 < abs(fed[-1])
