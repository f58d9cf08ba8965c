"""Dipoles over a finite screen, from one in a corner reflector to rows in many grooves."""

from ..._solver.problems.finite2d_dipoles import Finite2dDipoles
from ..table import Result
from .kind import (
    BEAM,
    COMPLEX,
    DIPOLE_CHECKS,
    DIPOLE_KEYS,
    DIPOLE_TOLERANCES,
    NOT_FOR_DIPOLES,
    REAL,
    WEIGHT_KEYS,
    Kind,
)

_PORTS = ("port", "source")
_EMBEDDED = "pattern at elevation0 with one port driven"

FINITE2D_DIPOLES = Kind(
    name="finite dipole array",
    excitation="dipole",
    finite=True,
    problem=Finite2dDipoles,
    takes=(*DIPOLE_KEYS, *WEIGHT_KEYS, "rows", "row_taper", "pattern_angles", "pattern_elevations"),
    requires=("b", "length"),
    refuses=NOT_FOR_DIPOLES,
    tolerances=DIPOLE_TOLERANCES,
    rows=(
        Result("gain", (), REAL, "1", "realised gain over isotropic in the scan direction"),
        Result("directivity", (), REAL, "1", "directivity over isotropic in the scan direction"),
        Result("impedance", ("port",), COMPLEX, "ohm", "active impedance"),
        Result("reflection", ("port",), COMPLEX, "1", "active reflection coefficient"),
        Result("impedance_matrix", _PORTS, COMPLEX, "ohm", "impedance matrix", scanned=False),
        Result("scattering", _PORTS, COMPLEX, "1", "scattering matrix", scanned=False),
        Result("pattern", ("phi",), COMPLEX, "1", "pattern at elevation0; its square is the gain"),
        Result("elevation_pattern", ("elevation",), COMPLEX, "1", "pattern at phi0"),
        Result("back_elevation_pattern", ("elevation",), COMPLEX, "1", "pattern opposite phi0"),
        Result("full_pattern", ("elevation", "phi"), COMPLEX, "1", "pattern", by_default=False),
        Result("embedded_pattern", ("port", "phi"), COMPLEX, "1", _EMBEDDED, by_default=False),
        Result("wire_current", ("port", "z"), COMPLEX, "A", "current on each dipole"),
        Result("weight", ("port",), COMPLEX, "1", "weight of each port", scanned=False),
        *BEAM,
        Result("elevation_beamwidth", (), REAL, "degree", "half-power width in elevation"),
        Result("elevation_beam_angle", (), REAL, "degree", "direction of the beam in elevation"),
        Result("elevation_side_lobe", (), REAL, "1", "highest side lobe in elevation, in front"),
        Result("peak_gain", (), REAL, "1", "highest realised gain over isotropic on the sphere"),
        Result("peak_phi", (), REAL, "degree", "phi of the highest gain"),
        Result("peak_elevation", (), REAL, "degree", "elevation of the highest gain"),
        *DIPOLE_CHECKS,
    ),
)
