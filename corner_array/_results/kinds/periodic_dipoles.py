"""An infinite array of dipoles over the periodic screen."""

from dataclasses import replace

from ..._keys import Kinds
from ..._solver.problems.periodic_dipoles import PeriodicDipoles
from ..table import Result
from .kind import (
    COMPLEX,
    CROSS_LEVEL,
    CROSSED,
    DIPOLE_CHECKS,
    DIPOLE_TOLERANCES,
    NETWORK,
    NOT_FOR_DIPOLES,
    REAL,
    Kind,
)

_PORTS = ("port", "source")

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
        Result("scan_pattern", (), COMPLEX, "1", "scan pattern, whose square is the gain"),
        Result("impedance", ("port",), COMPLEX, "ohm", "scan impedance"),
        Result("reflection", ("port",), COMPLEX, "1", "reflection coefficient at the feed"),
        Result("gain", (), REAL, "1", "realised gain per element over isotropic"),
        Result("efficiency", ("order", "order_z"), REAL, "1", "share of power in an order"),
        Result(
            "wire_current",
            ("element", "wire", "z"),
            COMPLEX,
            "A",
            "current on the dipole for an EMF of 1 V",
        ),
        Result(
            "cross_scan_pattern", (), COMPLEX, "1", "cross-polar scan pattern", needs="cross-polar"
        ),
        replace(CROSS_LEVEL, needs="cross-polar"),
        Result(
            "impedance_matrix",
            _PORTS,
            COMPLEX,
            "ohm",
            "scan impedance matrix",
            driven=False,
            needs="crossed",
        ),
        Result(
            "scattering", _PORTS, COMPLEX, "1", "scattering matrix", driven=False, needs="crossed"
        ),
        *CROSSED,
        *NETWORK,
        *DIPOLE_CHECKS,
    ),
)
