"""An infinite array of dipoles over the periodic screen."""

from ..._keys import Kinds
from ..._solver.problems.periodic_dipoles import PeriodicDipoles
from ..results import rows
from .kind import DIPOLE_CHECKS, DIPOLE_TOLERANCES, NOT_FOR_DIPOLES, Kind

PERIODIC_DIPOLES = Kind(
    name="infinite dipole array",
    excitation="dipole",
    finite=False,
    problem=PeriodicDipoles,
    flag=Kinds.PERIODIC_DIPOLES,
    requires=("b", "length", "pitch"),
    refuses={
        **NOT_FOR_DIPOLES,
        "rows": 'It has infinitely many rows. Remove it, or add "cells" for a finite screen',
    },
    tolerances=DIPOLE_TOLERANCES,
    rows=(
        *rows("scan_pattern"),
        *rows("impedance", long_name="scan impedance"),
        *rows("reflection", long_name="reflection coefficient at the feed"),
        *rows("gain", long_name="realised gain per element over isotropic"),
        *rows("efficiency", axes=("order", "order_z")),
        *rows("wire_current", long_name="current on the dipole for an EMF of 1 V"),
        *rows("cross_scan_pattern cross_level", needs="cross-polar"),
        *rows("impedance_matrix", long_name="scan impedance matrix", scanned=True, needs="crossed"),
        *rows("scattering", scanned=True, needs="crossed"),
        *rows("coupling axial_ratio element_impedance total_efficiency"),
        *DIPOLE_CHECKS,
    ),
)
