"""vswr and the forms NAME_db, NAME_abs and NAME_deg."""

import tracemalloc

import numpy as np
import pytest

import corner_array
from corner_array._tables.derived import result
from tests.support import DATA, SCREEN, gap, run_file


@pytest.fixture(scope="module")
def run():
    return corner_array.solve(**SCREEN, phi0=[5, 10, 30])


def test_powers_take_10_log_and_fields_20_log(run):
    assert gap(result(run, "gain_db"), 10 * np.log10(run.gain)) < 1e-12
    assert gap(result(run, "Reflection_dB"), 10 * np.log10(abs(run.reflection) ** 2)) < 1e-12
    assert gap(result(run, "scan_pattern_db"), 20 * np.log10(abs(run.scan_pattern))) < 1e-12
    assert result(run, "efficiency_db").sel(order=-1).values.ravel()[0] == -np.inf


def test_size_and_phase_rebuild_the_value(run):
    size, phase = result(run, "impedance_abs"), result(run, "impedance_deg")
    assert gap(size * np.exp(1j * np.radians(phase)), run.impedance) < 1e-10
    assert (size.units, phase.units) == ("ohm/wavelength", "degree")


def test_vswr_is_never_below_one(run):
    altered = run.assign(reflection=run.reflection.copy(data=[[[[0.5j, -1.5, np.nan]]]]))
    np.testing.assert_equal(result(altered, "vswr").values.ravel(), [3, np.inf, np.nan])


def test_line_currents_levels_are_2d(run):
    units = [result(run, f"{name}_db").units for name in ("gain", "directivity", "reflection")]
    assert units == ["2D dB", "2D dB", "dB"]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("vswr", "needs reflection, which is not in this run"),
        ("directivity_deg", "directivity has only real values"),
        ("status_db", "status has no level in dB"),
        ("beamwidth", "is not in this run"),
    ],
)
def test_a_form_that_does_not_exist_is_refused(name, message):
    with (
        corner_array.load(DATA / "format-1-finite.h5") as run,
        pytest.raises(corner_array.InputError, match=message),
    ):
        result(run, name)


def test_only_the_selected_part_is_read():
    path = run_file("psi: 90\nd: 0.75\nb: 0.3\nQ: 3\nphi0: {start: 0, stop: 60, num: 2000}")
    with corner_array.load(path) as run:
        tracemalloc.start()
        part = result(run, "element_pattern_db").isel(phi0=[7, 3], phi=slice(5, 9), b=0).values
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < run.element_pattern.nbytes / 10
        whole = 20 * np.log10(abs(run.element_pattern.values))
    assert gap(part, whole[:, :, 0][..., [7, 3], 5:9]) < 1e-12
