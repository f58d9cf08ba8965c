"""Dipoles before a finite reflector: a sheet or rods of real height."""

from dataclasses import replace

from ..._keys import Kinds
from ..._solver.problems.finite3d_dipoles import Finite3dDipoles
from ..results import RESULTS, rows
from .finite2d_dipoles import FINITE2D_DIPOLES
from .kind import DIPOLE_CHECKS

_SHARED = tuple(row for row in FINITE2D_DIPOLES.rows if row not in DIPOLE_CHECKS)
_CROSS = tuple(RESULTS[f"cross_{row.name}"] for row in _SHARED if row.is_pattern)

FINITE3D_DIPOLES = replace(
    FINITE2D_DIPOLES,
    name="bounded dipole array",
    problem=Finite3dDipoles,
    flag=Kinds.FINITE3D_DIPOLES,
    tolerances=(1e-5, 1e-4, 1e-2),
    rows=(*_SHARED, *_CROSS, *rows("cross_level coupling axial_ratio"), *DIPOLE_CHECKS),
)
