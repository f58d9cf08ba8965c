"""Quick dipole runs to export."""

import corner_array

DIPOLES = {
    **{"excitation": "dipole", "psi": 90, "d": "75 mm", "b": "30 mm", "length": "47 mm"},
    **{"radius": "0.1 mm", "frequency": "2.99792458 GHz", "tolerance": 1e-2},
}
"""The wavelength is 100 mm."""


def saved(**keys):
    """Solves DIPOLES with these changes, writes run.h5, and returns the run."""
    run = corner_array.solve(**DIPOLES | keys)
    corner_array.save(run, "run.h5")
    return run
