"""An infinite array of dipoles over the periodic screen."""

from ..._solver.problems.periodic_dipoles import PeriodicDipoles
from ..table import Result
from .kind import (
    COMPLEX,
    DIPOLE_CHECKS,
    DIPOLE_KEYS,
    DIPOLE_TOLERANCES,
    NOT_FOR_DIPOLES,
    REAL,
    Kind,
)

PERIODIC_DIPOLES = Kind(
    name="infinite dipole array",
    excitation="dipole",
    finite=False,
    problem=PeriodicDipoles,
    takes=(*DIPOLE_KEYS, "match_phi0"),
    requires=("b", "length", "pitch"),
    refuses={
        **NOT_FOR_DIPOLES,
        "rows": 'Its rows are endless. Remove it, or add "cells" for a finite screen',
    },
    tolerances=DIPOLE_TOLERANCES,
    rows=(
        Result("scan_pattern", (), COMPLEX, "1", "scan pattern, whose square is the gain"),
        Result("impedance", (), COMPLEX, "ohm", "scan impedance"),
        Result("reflection", (), COMPLEX, "1", "reflection coefficient at the feed"),
        Result("gain", (), REAL, "1", "realised gain per element over isotropic"),
        Result("efficiency", ("order", "order_z"), REAL, "1", "share of power in an order"),
        Result("wire_current", ("z",), COMPLEX, "A", "current on the dipole for an EMF of 1 V"),
        *DIPOLE_CHECKS,
    ),
)
