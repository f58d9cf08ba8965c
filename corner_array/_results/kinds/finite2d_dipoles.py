"""Dipoles over a finite screen, from one in a corner reflector to rows in many grooves."""

from ..._keys import Kinds
from ..._solver.problems.finite2d_dipoles import Finite2dDipoles
from ..results import rows
from .kind import BEAM, DIPOLE_CHECKS, DIPOLE_TOLERANCES, NOT_FOR_DIPOLES, Kind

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
        *rows("gain directivity impedance reflection impedance_matrix scattering"),
        *rows("pattern elevation_pattern back_elevation_pattern full_pattern embedded_pattern"),
        *rows("wire_current weight"),
        *BEAM,
        *rows("elevation_beamwidth elevation_beam_angle elevation_side_lobe"),
        *rows("peak_gain peak_phi peak_elevation"),
        *rows("front_to_back_30 xpd_sector sector_power squint upper_side_lobe"),
        *rows("element_impedance total_efficiency"),
        *DIPOLE_CHECKS,
    ),
)
