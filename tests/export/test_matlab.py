"""export to .mat."""

import numpy as np
import pytest
from scipy.io import loadmat

from corner_array._export import matlab
from tests.support import DATA, SWEEP, files, invoke, loaded, run_file

from .runs import saved


@pytest.mark.parametrize("name", ["array", "finite", "wave"])
def test_every_result_and_axis_is_kept_with_its_order_and_unit(name):
    path = DATA / f"format-1-{name}.h5"
    invoke("export", path, "-o", "a.mat")
    run, read = loaded(path), loadmat("a.mat")
    for key, stored in run.variables.items():
        assert read[key].shape == (stored.shape if stored.ndim > 1 else (stored.size, 1))
        assert read[key].dtype == (complex if stored.dtype.kind == "c" else float)
        np.testing.assert_array_equal(read[key].ravel(), stored.values.ravel())
        assert read["units"][key].item().item() == stored.attrs["units"]
    for key in run.data_vars:
        assert tuple(axis.item() for axis in read["dims"][key].item()[0]) == run[key].dims


def test_a_selection_keeps_its_axes_and_its_name():
    run = loaded(run_file(f"{SWEEP}name: ψ = 90°'; exit\n"))
    invoke("export", "run.h5", "-o", "a.mat", "--at", "phi0=10..")
    read = loadmat("a.mat")
    assert read["phi0"].tolist() == [[10], [20]]
    np.testing.assert_array_equal(read["impedance"], run.impedance.sel(phi0=[10, 20]))
    assert (read["name"].item(), read["sweep"].item()) == ("ψ = 90°'; exit", run.attrs["sweep"])


def test_dipoles_keep_their_ports_and_their_ohms():
    run = saved(cells=2, rows=2, pitch="50 mm", row_taper=[1, 0.5j])
    invoke("export", "run.h5", "-o", "a.mat")
    read = loadmat("a.mat")
    for key in ("impedance", "scattering", "wire_current"):
        np.testing.assert_array_equal(read[key], run[key], strict=True)
    assert read["units"]["impedance"].item().item() == "ohm"


def test_a_shaped_screen_keeps_its_profile_its_rods_and_its_new_axes():
    profile = [["0 mm", "0 mm"], ["10 mm", "0 mm"], ["40 mm", "20 mm"]]
    rods = {"rods": [5, 7], "rod_radius": "0.5 mm", "height": "60 mm", "slant": 45}
    run = saved(cells=1, psi=None, d=None, profile=profile, **rods)
    invoke("export", "run.h5", "-o", "a.mat")
    read = loadmat("a.mat")
    assert np.hstack([read["profile_x"], read["profile_y"]]).tolist()[1:] == [
        [0.01, 0],
        [0.04, 0.02],
    ]
    assert (read["rod_radius"].item(), read["units"]["rod_radius"].item().item()) == (5e-4, "m")
    assert (read["rods"].tolist(), read["slant"].item()) == ([[5], [7]], 45)
    np.testing.assert_array_equal(read["cross_pattern"], run.cross_pattern, strict=True)


def test_a_variable_too_large_for_the_format_is_refused(monkeypatch):
    monkeypatch.setattr(matlab, "LARGEST_VARIABLE", 100)
    refusal = invoke("export", DATA / "format-1-array.h5", "-o", "a.mat", status=2).stderr
    assert "Choose a part with --at" in refusal
    assert files() == []


def test_a_height_is_only_for_a_deck():
    refusal = invoke("export", run_file(), "-o", "a.mat", "--height", 3, status=2).stderr
    assert "only to a .nec deck" in refusal


@pytest.mark.parametrize("name", ["radar.s12p", "radar.NEC", "radar.mat"])
def test_run_points_to_export(name):
    assert "corner-solve export" in invoke("run", "-", "-o", name, stdin=SWEEP, status=2).stderr
    assert files() == []
