"""Dipoles over a finite screen, from one in a corner reflector to rows in many grooves."""

from ..._keys import Kinds
from ..._solver.problems.finite2d_dipoles import Finite2dDipoles
from ..table import Result
from .kind import (
    BEAM,
    COMPLEX,
    DIPOLE_CHECKS,
    DIPOLE_TOLERANCES,
    NETWORK,
    NOT_FOR_DIPOLES,
    REAL,
    Kind,
)

_PORTS = ("port", "source")
_EMBEDDED = "pattern at elevation0 with one port driven"
_DATASHEET = tuple(
    Result(name, (), REAL, units, meaning, needs="datasheet")
    for name, units, meaning in (
        (
            "front_to_back_30",
            "1",
            "co-polar peak over the most power within 30 degrees of the back",
        ),
        ("xpd_sector", "1", "least co- over cross-polar power within 60 degrees of the normal"),
        ("sector_power", "1", "power outside 60 degrees of the normal over that inside"),
        ("squint", "degree", "middle of the half-power points less phi0"),
        ("upper_side_lobe", "1", "first side lobe above the beam over the beam's peak"),
    )
)

FINITE2D_DIPOLES = Kind(
    name="finite dipole array",
    excitation="dipole",
    finite=True,
    problem=Finite2dDipoles,
    flag=Kinds.FINITE2D_DIPOLES,
    requires=("b", "length"),
    refuses=NOT_FOR_DIPOLES,
    tolerances=DIPOLE_TOLERANCES,
    rows=(
        Result("gain", (), REAL, "1", "realised gain over isotropic in the scan direction"),
        Result("directivity", (), REAL, "1", "directivity over isotropic in the scan direction"),
        Result("impedance", ("port",), COMPLEX, "ohm", "active impedance"),
        Result("reflection", ("port",), COMPLEX, "1", "active reflection coefficient"),
        Result(
            "impedance_matrix",
            _PORTS,
            COMPLEX,
            "ohm",
            "impedance matrix",
            scanned=False,
            driven=False,
        ),
        Result(
            "scattering", _PORTS, COMPLEX, "1", "scattering matrix", scanned=False, driven=False
        ),
        Result("pattern", ("phi",), COMPLEX, "1", "pattern at elevation0; its square is the gain"),
        Result("elevation_pattern", ("elevation",), COMPLEX, "1", "pattern at phi0"),
        Result("back_elevation_pattern", ("elevation",), COMPLEX, "1", "pattern opposite phi0"),
        Result("full_pattern", ("elevation", "phi"), COMPLEX, "1", "pattern", by_default=False),
        Result(
            "embedded_pattern",
            ("port", "phi"),
            COMPLEX,
            "1",
            _EMBEDDED,
            by_default=False,
            driven=False,
        ),
        Result("wire_current", ("element", "wire", "z"), COMPLEX, "A", "current on each dipole"),
        Result("weight", ("element",), COMPLEX, "1", "weight of each port", scanned=False),
        *BEAM,
        Result("elevation_beamwidth", (), REAL, "degree", "half-power width in elevation"),
        Result("elevation_beam_angle", (), REAL, "degree", "direction of the beam in elevation"),
        Result("elevation_side_lobe", (), REAL, "1", "highest side lobe in elevation, in front"),
        Result("peak_gain", (), REAL, "1", "highest realised gain over isotropic on the sphere"),
        Result("peak_phi", (), REAL, "degree", "phi of the highest gain"),
        Result("peak_elevation", (), REAL, "degree", "elevation of the highest gain"),
        *_DATASHEET,
        *NETWORK,
        *DIPOLE_CHECKS,
    ),
)
