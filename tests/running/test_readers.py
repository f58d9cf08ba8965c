"""What the manual says of reading a run with xarray alone, where netCDF4 is installed."""

import pytest
import xarray as xr

from tests.support import loaded, run_file


@pytest.mark.filterwarnings("ignore:numpy.ndarray size changed")  # as NumPy itself does
def test_engine_decides_whether_values_are_complex():
    impedance = loaded(run_file()).impedance.values
    for options in ({"engine": "h5netcdf"}, {"engine": "netcdf4", "auto_complex": True}):
        with xr.open_dataset("run.h5", **options) as run:
            assert (run.impedance.values == impedance).all()
    with xr.open_dataset("run.h5") as run:
        records = run.impedance.values
    assert (records["r"] + 1j * records["i"] == impedance).all()
